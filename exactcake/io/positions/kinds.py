"""What a cell looks like. This only sorts cells; reading them is stricter."""

import datetime
import re
from typing import Literal, TypeAlias

from exactcake.model.clock import is_clock

CellKind: TypeAlias = Literal["number", "clock", "week", "date", "range", "text"]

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
_RANGE_MARK = re.compile(r"\s+(?:-|to|until)\s+|\s*(?:[\u2013\u2014]|--|\.\.)\s*|[-/]", re.I)
_BRACKETED = re.compile(r"[\[(]\s*([^,]+?)\s*,\s*([^,]+?)\s*[\])]")
_NUMBER = re.compile(r"[-+\u2212']?[.,]?\d[\d\s.,'\u2019/\u2044]*(?:e[-+]?\d+)?\s*%?", re.I)
_LONGEST = 100


def kind_of(cell: object) -> CellKind:
    """
    >>> [kind_of(cell) for cell in ("1/3", "9:30", "Mon 9:30", "2031-07-05", "9-10", "exit")]
    ['number', 'clock', 'week', 'date', 'range', 'text']
    """
    if isinstance(cell, str):
        text = cell.strip()
        if len(text) > _LONGEST:
            return "number" if _NUMBER.fullmatch(text) else "text"
        return "range" if split_range(text) else _kind_of_text(text)
    name = type(cell).__name__
    if isinstance(cell, datetime.time | datetime.timedelta) or name == "timedelta64":
        return "clock"
    if isinstance(cell, datetime.datetime) and cell.date() == EXCEL_MIDNIGHT.date():
        return "clock"
    if isinstance(cell, datetime.date) or name == "datetime64":
        return "date"
    if name in ("Interval", "Period"):
        return "range"
    return "text" if name in ("bool", "bool_") else "number"


def _kind_of_text(text: str) -> CellKind:
    if is_clock(text) or _HOUR_ALONE.fullmatch(text):
        return "clock"
    weekday = WEEKDAY.fullmatch(text)
    rest = (weekday[2] or "") if weekday else re.sub(rf"^(?:{_DAY_NAMES}),? ", "", text, flags=re.I)
    if NUMERIC_DATE.fullmatch(rest) or YEAR_AND_MONTH.fullmatch(rest):
        grouped = re.fullmatch(r"\d{1,3}\.\d{3}\.\d{3}", rest)
        return "number" if grouped else "date"
    if _NAMED_MONTH.fullmatch(rest):
        return "date"
    if weekday:
        return "week"
    return "number" if _NUMBER.fullmatch(text) else "text"


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of a range, or None if the text is no range.

    >>> split_range("06:00-06:30"), split_range("Mon 8:00 to 9:00"), split_range("2031-07-05")
    (('06:00', '06:30'), ('Mon 8:00', '9:00'), None)
    """
    if bracketed := _BRACKETED.fullmatch(text):
        return bracketed[1], bracketed[2]
    if YEAR_AND_MONTH.fullmatch(text):
        return None
    # A spaced mark comes first: a bare hyphen may belong to a date, a sign or an offset.
    for mark in sorted(_RANGE_MARK.finditer(text), key=lambda mark: mark[0] in "-/"):
        start, end = text[: mark.start()], text[mark.end() :]
        kinds = _kind_of_text(start), _kind_of_text(end)
        if kinds == ("date", "clock") and mark[0] == "-":
            continue  # 08:00-05:00 after a date is an offset from UTC
        if kinds == ("number", "number") and mark[0] == "/":
            continue
        if kinds in (("week", "clock"), ("date", "clock")) and mark[0] != "/":
            return start, end
        if kinds in (("number",) * 2, ("clock",) * 2, ("week",) * 2, ("date",) * 2):
            return start, end
    return None
