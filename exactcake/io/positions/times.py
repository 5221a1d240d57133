"""Read clock times, times of the week and dates as exact numbers of minutes.

dateutil parses the dates that are not in ISO form, but it is never left to guess.
"""

import datetime
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.positions.kinds import NUMERIC_DATE, WEEKDAY, YEAR_AND_MONTH
from exactcake.model.axis import ISO_DATE, WEEKDAYS
from exactcake.model.clock import DAY, time_of_day
from exactcake.model.durations import SECOND, duration
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import ZERO, rational

DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"

_HOUR_BEFORE_AM_OR_PM = re.compile(r"^(\d\d?)(\s*[apAP])")
_SECOND_DECIMALS = re.compile(r"(?<=:\d\d)[.,](\d+)")
_END_OF_DAY = re.compile(r"(?<=[ T])24(?=:00(?!:(?!00)))")
_NAMED_UTC = re.compile(r"(?:UTC|GMT)(?=[+-]\d)", re.I)


def clock_minutes(cell: object) -> mpq:
    """Read a time of day as the minutes since midnight.

    A workbook or a frame may hold it as a duration, which can be longer than a day.

    >>> clock_minutes("1 PM")
    mpq(780,1)
    """
    if isinstance(cell, datetime.datetime):  # This is how a workbook holds 24:00 and later.
        return DAY + time_of_day(str(cell.time()))
    if isinstance(cell, str | datetime.time):
        with_minutes = _HOUR_BEFORE_AM_OR_PM.sub(r"\1:00\2", str(cell).strip())
        return time_of_day(with_minutes)
    time = duration(cell)
    if time is None or time < 0:
        raise InputError(f"{quoted(cell)} is not a clock time such as 06:30")
    return time


def week_minutes(cell: object) -> mpq:
    """Read a weekday, with or without a time, as the minutes since Monday began.

    >>> week_minutes("Tuesday 0:30")
    mpq(1470,1)
    """
    match = WEEKDAY.fullmatch(str(cell).strip())
    if not match:
        raise InputError(f"{quoted(cell)} is not a time of the week such as Mon 08:00")
    day_name, time = match.groups()
    midnight = WEEKDAYS.index(day_name[:3].title()) * DAY
    return midnight + clock_minutes(time) if time else midnight


class Moment(NamedTuple):
    """A date and time as the local clock shows it, with its offset from UTC if it has one.

    Both are in minutes, and `minutes` counts from the day before 0001-01-01.
    """

    minutes: mpq
    offset: mpq | None


class Dates:
    """A reader for the dates of one table.

    Unless the user gives the `order` of day and month, any cell of the `columns` may settle it.
    `pattern` is the `strftime` pattern that writes a date in the way that the table does.
    """

    def __init__(self, columns: Sequence[Column], order: str | None) -> None:
        self._order = order or _order_shown_by(columns)
        self.pattern = _pattern_of(columns[0].first, self._order)

    def read(self, cell: Any) -> Moment:
        """Read a date or a timestamp, from text or from an object."""
        if type(cell).__name__ == "datetime64":
            cell = str(cell)
        if isinstance(cell, datetime.datetime):
            nanoseconds = getattr(cell, "nanosecond", 0)  # Only pandas has these.
            return _moment(cell, mpq(nanoseconds, 10**9) * SECOND)
        if isinstance(cell, datetime.date):
            return Moment(cell.toordinal() * DAY, None)
        text = self._year_first(str(cell).strip())
        # A datetime holds neither 24:00 nor more than six decimals, so those are added exactly.
        extra_minutes = ZERO
        if decimals := _SECOND_DECIMALS.search(text):
            text = _SECOND_DECIMALS.sub("", text)
            extra_minutes += rational(f"0.{decimals[1]}") * SECOND
        if _END_OF_DAY.search(text):
            text = _END_OF_DAY.sub("00", text)
            extra_minutes += DAY
        try:
            return _moment(_parse(text), extra_minutes)
        except InputError as error:
            raise InputError(f"{quoted(cell)} {error}") from None
        except (ValueError, OverflowError):
            raise InputError(f"{quoted(cell)} is not a date such as 2031-07-25 08:00") from None

    def _year_first(self, text: str) -> str:
        """Rewrite a date of numbers in ISO order. Any other text is left as it is."""
        if YEAR_AND_MONTH.fullmatch(text):
            return f"{text}-01"
        match = _match_numeric_date(text)
        if not match:
            return text
        first, _, second, third, time = match.groups()
        if len(first) == 4:
            return f"{first}-{second:0>2}-{third:0>2}{time}"
        if self._order is None and int(first) != int(second):
            raise InputError(
                f"{quoted(text)} could have the day or the month first; say which with "
                f"{option('date_order', DAY_FIRST)} or {option('date_order', MONTH_FIRST)}"
            )
        month = first if self._order == MONTH_FIRST else second
        day = second if self._order == MONTH_FIRST else first
        return f"{_full_year(third)}-{month:0>2}-{day:0>2}{time}"


def _full_year(year: str) -> str:
    if len(year) != 2:
        return year
    note("in dates with a year of two digits, the year is taken to come last")
    return str(datetime.datetime.strptime(year, "%y").year)


def _match_numeric_date(cell: object) -> re.Match[str] | None:
    """Match a date such as 25/07/2031, after any weekday.

    The groups are the first number, the separator, the other two numbers, and the time.
    """
    if not isinstance(cell, str):
        return None
    text = cell.strip()
    if weekday := WEEKDAY.fullmatch(text):
        text = weekday[2] or ""
    return NUMERIC_DATE.fullmatch(text)


def _pattern_of(cell: object, order: str | None) -> str:
    """Return the `strftime` pattern of a date of numbers, and ISO's for any other date."""
    match = _match_numeric_date(cell)
    if not match:
        return ISO_DATE
    separator = match[2]
    if len(match[1]) == 4:
        return separator.join(["%Y", "%m", "%d"])
    if order == MONTH_FIRST:
        return separator.join(["%m", "%d", "%Y"])
    return separator.join(["%d", "%m", "%Y"])


def _order_shown_by(columns: Sequence[Column]) -> str | None:
    """Find whether the day or the month comes first. A number above 12 can only be the day."""
    witnesses: dict[str, str] = {}
    for column in columns:
        for i, cell in enumerate(column.cells):
            match = _match_numeric_date(cell)
            if not match or len(match[1]) == 4:
                continue
            if int(match[1]) > 12 and DAY_FIRST not in witnesses:
                witnesses[DAY_FIRST] = f"{column.at(i)} has {quoted(cell)}"
            if int(match[3]) > 12 and MONTH_FIRST not in witnesses:
                witnesses[MONTH_FIRST] = f"{column.at(i)} has {quoted(cell)}"
    if len(witnesses) > 1:
        raise InputError(f"the dates mix two orders: {', but '.join(witnesses.values())}")
    return next(iter(witnesses), None)


def _parse(text: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(text)
    except ValueError:
        # dateutil would swap a month of 13 with the day, so a bad ISO date has to fail here.
        if re.match(r"\d{4}-\d\d-\d\d", text):
            datetime.date.fromisoformat(text[:10])
    from dateutil import parser

    text = _NAMED_UTC.sub("", text)  # dateutil would give UTC+2 the opposite sign.
    # dateutil takes what is missing from its default, so two defaults show a missing year.
    parsed = parser.parse(text, default=datetime.datetime(2000, 1, 1), tzinfos=_zone)
    parsed_again = parser.parse(text, default=datetime.datetime(2004, 1, 1), tzinfos=_zone)
    if parsed != parsed_again:
        raise InputError("has no year; add it")
    return parsed


def _zone(name: str | None, offset_seconds: int | None) -> datetime.tzinfo | None:
    """Tell dateutil to accept an offset, but no name of a zone."""
    if offset_seconds is not None:
        return datetime.timezone(datetime.timedelta(seconds=offset_seconds))
    if name is not None:
        raise InputError("names a time zone, which can mean several; write an offset like +01:00")
    return None


def _moment(time: datetime.datetime, extra_minutes: mpq) -> Moment:
    seconds = time.second + mpq(time.microsecond, 10**6)
    minutes = time.toordinal() * DAY + 60 * time.hour + time.minute + seconds * SECOND
    return Moment(minutes + extra_minutes, duration(time.utcoffset()))
