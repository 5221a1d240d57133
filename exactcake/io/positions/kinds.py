"""What a cell looks like. This only sorts cells, and reading them is stricter."""

import datetime
import re
from typing import Literal, TypeAlias

from exactcake.model.clock import is_clock

CellKind: TypeAlias = Literal["number", "clock", "week", "date", "range", "text"]

TIME_KINDS = ("clock", "week", "date")

# Excel stores 24:00 as day 1, which comes back as this date.
EXCEL_MIDNIGHT = datetime.datetime(1900, 1, 1)

_DAY_NAMES = (
    "mon(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:r|rs|rsday)?|fri(?:day)?"
    "|sat(?:urday)?|sun(?:day)?"
)
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\b\.?"
)
WEEKDAY = re.compile(rf"({_DAY_NAMES})\b\.?,?\s*(\d.*)?", re.I)
NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})((?:[ T,].*)?)", re.I)
YEAR_AND_MONTH = re.compile(r"(\d{4})-(0[1-9]|1[0-2])")
_NAMED_MONTH = re.compile(
    rf"(?:\d{{1,4}}(?:st|nd|rd|th)?[-/. ]*{_MONTH}.*|{_MONTH}[-/ ]*\d.*)", re.I
)
_HOUR_ALONE = re.compile(r"\d\d?\s*[ap]\.?m\.?", re.I)
_RANGE_LINK = re.compile(r"\s+(?:-|to|until)\s+|\s*(?:[\u2013\u2014]|--|\.\.)\s*|[-/]", re.I)
_BRACKETED = re.compile(r"[\[(]\s*([^,]+?)\s*,\s*([^,]+?)\s*[\])]")
_NUMBER = re.compile(r"[-+\u2212']?[.,]?\d[\d\s.,'\u2019/\u2044]*(?:e[-+]?\d+)?\s*%?", re.I)
_LEADING_WEEKDAY = re.compile(rf"^(?:{_DAY_NAMES}),? ", re.I)
_DOTTED_MILLIONS = re.compile(r"\d{1,3}\.\d{3}\.\d{3}")
# A longer text is neither a time nor a range.
_LONGEST_TIME = 100


def kind_of(cell: object) -> CellKind:
    """Say what the cell looks like. It may be text, or an object from a workbook or a frame.

    >>> [kind_of(cell) for cell in ("1/3", "9:30", "Mon 9:30", "2031-07-05", "9-10", "exit")]
    ['number', 'clock', 'week', 'date', 'range', 'text']
    """
    if isinstance(cell, str):
        text = cell.strip()
        if len(text) > _LONGEST_TIME:
            return "number" if _NUMBER.fullmatch(text) else "text"
        return "range" if split_range(text) else _kind_of_text(text)
    # The types of numpy and pandas are known by name, so that neither has to be imported.
    type_name = type(cell).__name__
    if isinstance(cell, datetime.time | datetime.timedelta) or type_name == "timedelta64":
        return "clock"
    if isinstance(cell, datetime.datetime) and cell.date() == EXCEL_MIDNIGHT.date():
        return "clock"
    if isinstance(cell, datetime.date) or type_name == "datetime64":
        return "date"
    if type_name in ("Interval", "Period"):
        return "range"
    return "text" if type_name in ("bool", "bool_") else "number"


def _kind_of_text(text: str) -> CellKind:
    """Say what the text looks like, given that it is not a range."""
    if is_clock(text) or _HOUR_ALONE.fullmatch(text):
        return "clock"
    weekday = WEEKDAY.fullmatch(text)
    after_weekday = (weekday[2] or "") if weekday else _LEADING_WEEKDAY.sub("", text)
    if NUMERIC_DATE.fullmatch(after_weekday) or YEAR_AND_MONTH.fullmatch(after_weekday):
        return "number" if _DOTTED_MILLIONS.fullmatch(after_weekday) else "date"
    if _NAMED_MONTH.fullmatch(after_weekday):
        return "date"
    if weekday:
        return "week"
    return "number" if _NUMBER.fullmatch(text) else "text"


def split_range(text: str) -> tuple[str, str] | None:
    """Return the two ends of a range, or None if the text is no range.

    >>> split_range("06:00-06:30"), split_range("Mon 8:00 to 9:00"), split_range("2031-07-05")
    (('06:00', '06:30'), ('Mon 8:00', '9:00'), None)
    """
    if bracketed := _BRACKETED.fullmatch(text):
        return bracketed[1], bracketed[2]
    if YEAR_AND_MONTH.fullmatch(text):
        return None
    # A bare hyphen or slash is tried last, as it may belong to a date, a sign or an offset.
    for link in sorted(_RANGE_LINK.finditer(text), key=lambda link: link[0] in "-/"):
        start = text[: link.start()]
        end = text[link.end() :]
        if _make_a_range(_kind_of_text(start), link[0], _kind_of_text(end)):
            return start, end
    return None


def _make_a_range(start: CellKind, link: str, end: CellKind) -> bool:
    """Say whether texts of these two kinds, with `link` between them, are a range."""
    if start == end == "number":
        return link != "/"  # With a slash, this is a fraction.
    if start == end:
        return start != "text"
    if start == "date" and end == "clock":
        return link not in ("-", "/")  # After a date, -05:00 is an offset from UTC.
    return start == "week" and end == "clock" and link != "/"
