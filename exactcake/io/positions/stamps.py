"""The grammar of dates and times. A *stamp* is a day, a time of day, or a day and then a time.

Every character has to be explained, so nothing that was written is ignored. This module only takes
a text apart; `times` gives the parts their values.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from exactcake.io.positions.languages import months_named, weekdays_named

# Any sign may be part of a word but these, since some scripts write their vowels as marks.
_WORD = r"[^\s\d.,:;/()\[\]+\N{EN DASH}\N{EM DASH}-]+"
WEEKDAY_WORD = rf"{_WORD}(?:-feira)?"

_ENGLISH_WEEKDAY = re.compile(
    r"(mon(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:r|rs|rsday)?|fri(?:day)?|sat(?:urday)?"
    r"|sun(?:day)?)(?![a-z])\.?",
    re.I,
)
_WEEKDAY_BEFORE = re.compile(rf"({WEEKDAY_WORD})\.?,?\s*(?:(?:the|den|le|el) )?", re.I)
_WEEKDAY_AFTER = re.compile(rf",? ?\(?({WEEKDAY_WORD})\.?\)?(?=[ ,]|$)")
_BEFORE_TIME = re.compile(r"T(?=\d)|,?\s*(?:(?:at|um|à|a las?|@) )?", re.I)
_YEAR_AFTER_TIME = re.compile(r"(.*\d) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})")

_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|º)?"
_MONTH = rf"(?P<name>{_WORD})\.?"
# An hour must not be taken for a year or a day that is missing.
_NO_HOUR = r"(?![\d:h]|\.\d| ?(?:[ap]\.?m|uhr|h\b))"
_YEAR = rf"(?P<year>\d{{4}}|\d\d){_NO_HOUR}"
_YEAR_WORD = r"(?: ?[r\N{CYRILLIC SMALL LETTER GHE}]\.)?"  # Polish and Russian add one.
_DATE_FORMS = [
    re.compile(form, re.I)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)(?!\d)\.?",
        r"(?P<year>\d{4})-(?P<month>0[1-9]|1[0-2])$",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{1,4})(?!\d)\.?",
        r"(?P<year>\d{4}) ?[年년] ?(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日일]",
        rf"(?P<year>\d{{4}})[-/. ]*{_MONTH}[-/ ]*{_DAY}(?!\d)\.?",
        rf"{_DAY}[-/. ]*(?:(?:of|de) )?{_MONTH},?[-/ ]*(?:del? )?{_YEAR}{_YEAR_WORD}",
        rf"{_MONTH}[-/ ]*{_DAY},?[-/ ,]+{_YEAR}",
        rf"{_MONTH},?[-/ ]*(?:del? )?(?P<year>(?:19|20|21)\d\d)$",
        # These lack the year. They are dates all the same, and reading them is an error.
        rf"{_DAY}[-/. ]*(?:(?:of|de) )?{_MONTH}",
        rf"{_MONTH}[-/ ]*{_DAY}{_NO_HOUR}",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?!\d)",
    )
]

_TIME = (
    r"(?P<hour>\d\d?)"
    r"(?:(?P<mark>[:.]| ?h ?)(?P<minute>[0-5]\d)"
    r"(?:(?P=mark)(?P<second>[0-5]\d(?:[.,]\d{1,30})?))?)?"
    r" ?(?P<suffix>(?P<half>[ap])\.? ?m\b\.?|(?:uhr|h|hrs|heures?|horas?)\b)?"
)
_ZONE_NAME = r"[a-z][a-z_/ ]*"
# Beside a name, an offset has to be written in full: EST+5 can mean five hours behind.
_OFFSET = (
    rf"(?:(?:utc|gmt) ?|{_ZONE_NAME}(?=[-+]\d\d:?\d\d))?"
    r"(?P<sign>[-+\N{MINUS SIGN}])(?P<offset_hours>[01]?\d)(?::?(?P<offset_minutes>[0-5]\d))?"
    rf"(?: {_ZONE_NAME}| ?[(\[]{_ZONE_NAME}[)\]])?"
)
TIME = re.compile(
    rf"{_TIME} ?"
    rf"(?:\+(?P<days>\d{{1,3}})d|{_OFFSET}|(?P<utc>z|utc|gmt)|\(?(?P<zone>{_ZONE_NAME})\)?)?",
    re.I,
)
"""A time of day, perhaps with its zone, or with the days that it lies later, as in 02:00 +1d."""


class Stamp(NamedTuple):
    """The text of the `day` and that of the `time`, of which either may be empty.

    The day has a `weekday`, or a `date` with the groups of one of the forms above, or both.
    """

    day: str
    time: str
    weekday: str | None = None
    date: Mapping[str, str] | None = None


@lru_cache(maxsize=4096)
def as_stamp(written: str) -> Stamp:
    """Find any day at the start of the text. All the rest is left for the time.

    >>> as_stamp("Mo., 7. Juli 2031 um 9 Uhr")[:3], as_stamp("Tue 9:00")[:3]
    (('Mo., 7. Juli 2031', '9 Uhr', 'Mo'), ('Tue', '9:00', 'Tue'))
    """
    text = " ".join(written.split())
    if reordered := _YEAR_AFTER_TIME.fullmatch(text):  # This is how C's ctime writes a date.
        text = "{0} {2} {1}".format(*reordered.groups())
    before = _WEEKDAY_BEFORE.match(text)
    if before and (date := _date_at(text, before.end())) and _is_weekday(before[1]):
        return _stamp(text, date.end(), before[1], date)
    if date := _date_at(text, 0):
        if after := _weekday_at(text, date):
            return _stamp(text, after.end(), after[1], date)
        return _stamp(text, date.end(), None, date)
    if weekday := _ENGLISH_WEEKDAY.match(text):
        return _stamp(text, weekday.end(), weekday[1], None)
    return Stamp("", text)


def _stamp(text: str, day_end: int, weekday: str | None, date: re.Match[str] | None) -> Stamp:
    link = _BEFORE_TIME.match(text, day_end)
    time = text[link.end() if link else day_end :]
    return Stamp(text[:day_end], time, weekday, date and date.groupdict())


def _date_at(text: str, start: int) -> re.Match[str] | None:
    for form in _DATE_FORMS:
        match = form.match(text, start)
        if match and ("name" not in form.groupindex or months_in(match.groupdict())):
            return match
    return None


def months_in(date: Mapping[str, str]) -> set[int]:
    """Return each month that the date's word can name. Any language counts in a whole date."""
    return months_named(date["name"], in_any_language="year" in date)


def _weekday_at(text: str, date: re.Match[str]) -> re.Match[str] | None:
    """Match a weekday that follows the date. A word such as "at" is none."""
    link = _BEFORE_TIME.match(text, date.end())
    if link and text[link.end() : link.end() + 1].isdigit():
        return None
    match = _WEEKDAY_AFTER.match(text, date.end())
    return match if match and _is_weekday(match[1]) else None


def _is_weekday(word: str) -> bool:
    return _ENGLISH_WEEKDAY.fullmatch(word) is not None or any(True for _ in weekdays_named(word))
