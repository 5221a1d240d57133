"""What a cell looks like. This only sorts cells, and reading them is stricter."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, TypeAlias

from exactcake.io.positions.stamps import TIME, as_stamp
from exactcake.model.clock import is_clock

CellKind: TypeAlias = Literal["number", "clock", "week", "date", "range", "text"]

TIME_KINDS = ("clock", "week", "date")

NO_DATE = datetime.date(1900, 1, 1)
"""Python and pandas put a time of day on this date, when they parse one that has none."""

ISO_STAMP = re.compile(
    r"\d{4}-\d\d-\d\d(?:[T ]\d\d|(?:[T ]\d\d:\d\d(?::\d\d)?|T\d{4}(?:\d\d)?)"
    r"(?:Z|\+[01]\d:?[0-5]\d|-(?:0\d|1[0-2]):?[03]0)?)?"
)
LINK_WORDS = "to|until|till|bis|à|a|au|al|hasta"
_RANGE_LINK = re.compile(
    rf"\s+(?:-|{LINK_WORDS})\s+|\s*(?:[\u2013\u2014]|--|\.\.)\s*|\s*[-/]\s*", re.I
)
_RANGE_OPENING = re.compile(r"^(?:from|von|de|du|del) (?=\S)", re.I)
_BRACKETED = re.compile(r"[\[(]\s*([^,]+?)\s*,\s*([^,]+?)\s*[\])]")
_NUMBER = re.compile(r"[-+\u2212']?[.,]?\d[\d\s.,'\u2019/\u2044]*(?:e[-+]?\d+)?\s*%?", re.I)
_DOTTED_MILLIONS = re.compile(r"\d{1,3}\.\d{3}\.\d{3}")
_DOTTED_TIME = re.compile(r"\d\d?\.\d\d")
BARE_HOUR = re.compile(r"\d\d?(?:[:.]\d\d){0,2}")
"""This is a time with no word to say that it is one, or in which half of the day."""
_LIKE_AN_OFFSET = re.compile(r"(?:0\d|1[0-2]):[03]0(?!:)")
_LEADING_CELLS = 100
LONGEST_TIME = 120
"""A longer text is neither a time nor a range."""


def kind_of(cell: object) -> CellKind:
    """Say what the cell looks like. It may be text, or an object from a workbook or a frame.

    >>> [kind_of(cell) for cell in ("1/3", "9h30", "Mon 9:30", "5. März 2031", "9-10", "exit")]
    ['number', 'clock', 'week', 'date', 'range', 'text']
    """
    if isinstance(cell, str):
        text = cell.strip()
        if len(text) > LONGEST_TIME:
            return "number" if _NUMBER.fullmatch(text) else "text"
        if ISO_STAMP.fullmatch(text):  # This only saves time.
            return "date"
        return "range" if split_range(text) else _kind_of_text(text)
    # The types of numpy and pandas are known by name, so that neither has to be imported.
    type_name = type(cell).__name__
    if isinstance(cell, datetime.time | datetime.timedelta) or type_name == "timedelta64":
        return "clock"
    if isinstance(cell, datetime.datetime) and cell.date() == NO_DATE:
        return "clock"
    if isinstance(cell, datetime.date) or type_name == "datetime64":
        return "date"
    if type_name in ("Interval", "Period"):
        return "range"
    return "text" if type_name in ("bool", "bool_") else "number"


def _kind_of_text(text: str) -> CellKind:
    """Say what the text looks like, given that it is not a range."""
    if text.isdigit() or _DOTTED_MILLIONS.fullmatch(text):
        return "number"
    if is_clock(text) or _names_an_hour(text):
        return "clock"
    stamp = as_stamp(text)
    begins_as_time = not stamp.time or stamp.time[0].isdigit()
    # After a date with a year, even a word must be a faulty time. "May 5 club" is only text.
    if stamp.date is not None and (begins_as_time or "year" in stamp.date):
        return "date"
    if stamp.weekday is not None and begins_as_time:
        return "week"
    return "number" if _NUMBER.fullmatch(text) else "text"


def _names_an_hour(text: str) -> bool:
    """Say whether this is a time such as 8 PM, 8h30 or 8.30 Uhr. A length such as 1.25h is none."""
    time = TIME.fullmatch(" ".join(text.split()))
    if time is None or time["zone"]:
        return False
    mark = (time["mark"] or "").strip().lower()
    suffix = (time["suffix"] or "").lower()
    if mark == "." and suffix.startswith("h"):
        return False
    return mark == "h" or bool(suffix)


def leading_kind(cells: Sequence[object]) -> CellKind:
    """Return the kind of the first cell that has one, so that reading names any word before it."""
    kinds = (kind_of(cell) for cell in cells[:_LEADING_CELLS] if cell is not None)
    return next((kind for kind in kinds if kind != "text"), "text")


def is_whole_day(cell: object) -> bool:
    """Say whether the cell is a date or a weekday with no time of day."""
    if kind_of(cell) not in ("week", "date") or isinstance(cell, datetime.datetime):
        return False
    return not as_stamp(str(cell)).time


@lru_cache(maxsize=4096)
def split_range(text: str) -> tuple[str, str] | None:
    """Return the two ends of a range, or None if the text is no range.

    >>> split_range("06:00-06:30"), split_range("Mon 8:00 to 9:00"), split_range("2031-07-05")
    (('06:00', '06:30'), ('Mon 8:00', '9:00'), None)
    """
    if bracketed := _BRACKETED.fullmatch(text):
        return bracketed[1], bracketed[2]
    if re.fullmatch(r"\d{4}-(?:0[1-9]|1[0-2])", text):
        return None
    text = _RANGE_OPENING.sub("", text)
    # A bare hyphen or slash is tried last, as it may belong to a date, a sign or an offset.
    for link in sorted(_RANGE_LINK.finditer(text), key=lambda link: link[0] in "-/"):
        start = text[: link.start()]
        end = text[link.end() :]
        if _make_a_range(start, link[0], end):
            return start, end
    return None


def _make_a_range(start: str, link: str, end: str) -> bool:
    """Say whether these two texts, with `link` between them, are a range."""
    start_kind = _kind_of_text(start)
    end_kind = _kind_of_text(end)
    if start_kind == end_kind == "number":
        return link.strip() != "/"  # With a slash, this is a fraction.
    if start_kind == end_kind:
        return start_kind != "text"
    if start_kind == "number":  # In 9-10am, the end says that the start is a time.
        return end_kind == "clock" and BARE_HOUR.fullmatch(start) is not None
    if start_kind not in ("week", "date") or not as_stamp(start).time or link == "/":
        return False
    if start_kind == "date" and could_be_offset(link, end):
        return False
    return end_kind == "clock" or _DOTTED_TIME.fullmatch(end) is not None


def could_be_offset(link: str, end: str) -> bool:
    """Say whether what follows a date and a time, such as -05:00, may be its offset from UTC."""
    time = TIME.fullmatch(end)
    has_suffix = time is not None and time["suffix"] is not None
    return link.lstrip() == "-" and _LIKE_AN_OFFSET.match(end) is not None and not has_suffix
