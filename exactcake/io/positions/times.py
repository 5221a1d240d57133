"""Read clock times, times of the week and dates as exact numbers of minutes."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.positions.kinds import ISO_STAMP
from exactcake.io.positions.languages import months_beside, weekdays_named
from exactcake.io.positions.stamps import TIME, Stamp, as_stamp, months_in
from exactcake.model.axis import ISO_DATE, WEEKDAYS
from exactcake.model.clock import DAY
from exactcake.model.durations import SECOND, duration
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO, rational

DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"


class Moment(NamedTuple):
    """What the local clock shows, with its offset from UTC if it has one.

    Both are in minutes. With a date, `minutes` counts from the day before 0001-01-01.
    """

    minutes: mpq
    offset: mpq | None


def clock_minutes(cell: object) -> mpq:
    """Read a time of day as the minutes since midnight.

    A workbook or a frame may hold it as a duration, which can be longer than a day.

    >>> clock_minutes("1 PM"), clock_minutes("14h30"), clock_minutes("02:00 +1d")
    (mpq(780,1), mpq(870,1), mpq(1560,1))
    """
    if isinstance(cell, datetime.datetime):
        return _moment(cell).minutes % DAY
    if isinstance(cell, str | datetime.time):
        return _without_zone(cell, str(cell), "a clock time such as 06:30")
    time = duration(cell)
    if time is None or time < 0:
        raise InputError(f"{quoted(cell)} is not a clock time such as 06:30")
    return time


def week_minutes(cell: object) -> mpq:
    """Read a weekday, with or without a time, as the minutes since Monday began.

    >>> week_minutes("Tuesday 0:30")
    mpq(1470,1)
    """
    expected = "a time of the week such as Mon 08:00"
    stamp = as_stamp(str(cell))
    if stamp.weekday is None or stamp.date is not None:
        raise InputError(f"{quoted(cell)} is not {expected}")
    midnight = WEEKDAYS.index(stamp.weekday[:3].title()) * DAY
    return midnight + _without_zone(cell, stamp.time, expected) if stamp.time else midnight


def _without_zone(cell: object, text: str, expected: str) -> mpq:
    time = _time_of_day(cell, text, expected)
    if time.offset is not None:
        raise InputError(f"{quoted(cell)} has an offset from UTC, so it needs its date before it")
    return time.minutes


def _time_of_day(cell: object, text: str, expected: str) -> Moment:
    """Read the `text` of a time, which is part of the `cell`. An error says what was `expected`."""
    time = TIME.fullmatch(" ".join(text.split()))
    is_plain_number = time is not None and not time["minute"] and not time["suffix"]
    if time is None or is_plain_number or (time["half"] and not 1 <= int(time["hour"]) <= 12):
        raise InputError(f"{quoted(cell)} is not {expected}")
    if time["zone"]:
        raise InputError(
            f"{quoted(cell)} ends in {quoted(time['zone'])}; if that names a time zone, which can "
            "mean several, write an offset like +01:00"
        )
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] in "pP" else 0)
    seconds = rational((time["second"] or "0").replace(",", "."))
    minutes = 60 * hour + int(time["minute"] or 0) + seconds * SECOND
    if minutes > DAY:
        raise InputError(f"{quoted(cell)} is not between 00:00 and 24:00")
    offset = ZERO if time["utc"] else None
    if time["sign"]:
        size = mpq(60 * int(time["offset_hours"]) + int(time["offset_minutes"] or 0))
        offset = size if time["sign"] == "+" else -size
    return Moment(minutes + int(time["days"] or 0) * DAY, offset)


class Dates:
    """A reader for the dates of one table.

    Unless the user gives the `order` of day and month, any cell of the `columns` may settle it.
    `pattern` is the `strftime` pattern that writes a date in the way that the table does.
    """

    def __init__(self, columns: Sequence[Column], order: str | None) -> None:
        self._columns = columns
        self._order = order or _order_shown_by(columns)
        self.pattern = _pattern_of(columns[0].first, self._order)

    def read(self, cell: Any) -> Moment:
        """Read a date or a timestamp, from text or from an object."""
        if isinstance(cell, datetime.datetime):
            return _moment(cell)
        if isinstance(cell, datetime.date):
            return Moment(cell.toordinal() * DAY, None)
        text = str(cell).strip()
        if ISO_STAMP.fullmatch(text):
            with suppress(ValueError):  # The grammar reads 24:00, and names any fault.
                return _moment(datetime.datetime.fromisoformat(text))
        expected = "a date such as 2031-07-25 08:00"
        stamp = as_stamp(text)
        try:
            day = self._day(cell, stamp)
        except InputError:
            raise
        except ValueError:
            raise InputError(f"{quoted(cell)} is not {expected}") from None
        time = _time_of_day(cell, stamp.time, expected) if stamp.time else Moment(ZERO, None)
        return Moment(day.toordinal() * DAY + time.minutes, time.offset)

    def _day(self, cell: object, stamp: Stamp) -> datetime.date:
        """Make the stamp's date, or raise `ValueError` if there is no such date."""
        parts = stamp.date
        if parts is None:
            raise ValueError(cell)
        if "year" not in parts:
            raise InputError(f"{quoted(cell)} has no year; add it")
        month, day = self._month_and_day(cell, parts)
        year = int(parts["year"])
        if len(parts["year"]) != 4:
            year = datetime.datetime.strptime(parts["year"], "%y").year
            note(
                "a year of two digits is taken to come last in its date, "
                "and to be from 1969 to 2068"
            )
        date = datetime.date(year, month, day)
        if stamp.weekday is not None and date.weekday() not in weekdays_named(stamp.weekday):
            raise InputError(f"{quoted(cell)} names the wrong weekday: {date} is a {date:%A}")
        return date

    def _month_and_day(self, cell: object, parts: Mapping[str, str]) -> tuple[int, int]:
        day = int(parts.get("day", 1))
        if "month" in parts:
            return int(parts["month"]), day
        if "name" in parts:
            name = parts["name"]
            if len(months := months_in(parts)) > 1:  # Then the other dates may show the language.
                months = months_beside(name, self._month_names)
                if len(months) != 1:
                    raise InputError(f"{quoted(name)} can name two months; write its number")
                note(f"{quoted(name)} is read as month {min(months)}")
            return min(months), day
        first = int(parts["first"])
        second = int(parts["second"])
        if self._order is None and first != second:
            raise InputError(
                f"{quoted(cell)} could have the day or the month first; say which with "
                f"{option('date_order', DAY_FIRST)} or {option('date_order', MONTH_FIRST)}"
            )
        return (first, second) if self._order == MONTH_FIRST else (second, first)

    @cached_property
    def _month_names(self) -> frozenset[str]:
        dates = (_parts_of_date(cell) for column in self._columns for cell in column.cells)
        return frozenset(date["name"] for date in dates if "name" in date)


def _parts_of_date(cell: object) -> Mapping[str, str]:
    return (as_stamp(cell).date or {}) if isinstance(cell, str) else {}


def _pattern_of(cell: object, order: str | None) -> str:
    """Return the `strftime` pattern of a date of numbers, and ISO's for any other date."""
    parts = _parts_of_date(cell)
    if "mark" not in parts:
        return ISO_DATE
    if "first" not in parts:
        return parts["mark"].join(["%Y", "%m", "%d"])
    if order == MONTH_FIRST:
        return parts["mark"].join(["%m", "%d", "%Y"])
    return parts["mark"].join(["%d", "%m", "%Y"])


def _order_shown_by(columns: Sequence[Column]) -> str | None:
    """Find whether the day or the month comes first. A number above 12 can only be the day."""
    witnesses: dict[str, str] = {}
    for column in columns:
        for i, cell in enumerate(ticking(column.cells, "looking at the dates", every=4096)):
            if not isinstance(cell, str) or cell[:4].isdigit():  # Then any year comes first.
                continue
            parts = _parts_of_date(cell)
            for order, number in ((DAY_FIRST, "first"), (MONTH_FIRST, "second")):
                if int(parts.get(number, 0)) > 12 and order not in witnesses:
                    witnesses[order] = f"{column.at(i)} has {quoted(cell)}"
    if len(witnesses) > 1:
        raise InputError(f"the dates mix two orders: {', but '.join(witnesses.values())}")
    return next(iter(witnesses), None)


def _moment(time: datetime.datetime) -> Moment:
    minutes = mpq(1440 * time.toordinal() + 60 * time.hour + time.minute)
    # Only pandas has nanoseconds.
    nanoseconds = 10**9 * time.second + 1000 * time.microsecond + getattr(time, "nanosecond", 0)
    if nanoseconds:
        minutes += mpq(nanoseconds, 60 * 10**9)
    offset = time.utcoffset()
    return Moment(minutes, None if offset is None else duration(offset))
