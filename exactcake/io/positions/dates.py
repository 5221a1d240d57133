"""Dates and timestamps. dateutil parses them, but is never left to guess."""

import datetime
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.positions.kinds import NUMERIC_DATE, WEEKDAY, YEAR_AND_MONTH
from exactcake.model.axis import ISO_DATE
from exactcake.model.clock import DAY
from exactcake.model.durations import SECOND, duration
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import ZERO, rational

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"

_FRACTION = re.compile(r"(?<=:\d\d)[.,](\d+)")
_END_OF_DAY = re.compile(r"(?<=[ T])24(?=:00(?!:(?!00)))")
_NAMED_UTC = re.compile(r"(?:UTC|GMT)(?=[+-]\d)", re.I)
# Two dates for dateutil to fill gaps from: if the results differ, the text has a gap.
_FILLERS = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 1, 1)


class Moment(NamedTuple):
    """What a clock shows, in minutes since the day before 0001-01-01; and its offset from UTC."""

    minutes: mpq
    offset: mpq | None


class Dates:
    """Reads the dates of one table. Any of its cells may settle the order of day and month."""

    def __init__(self, columns: Sequence[Column], order: str | None) -> None:
        self._order = order or _settled_order(columns)
        self.pattern = ISO_DATE
        if match := _numeric(columns[0].first):
            fields = ["%m", "%d", "%Y"] if self._order == MONTH_FIRST else ["%d", "%m", "%Y"]
            self.pattern = match[2].join(["%Y", "%m", "%d"] if len(match[1]) == 4 else fields)

    def read(self, cell: Any) -> Moment:
        if type(cell).__name__ == "datetime64":
            cell = str(cell)
        if isinstance(cell, datetime.datetime):
            return _moment(cell, mpq(getattr(cell, "nanosecond", 0), 10**9) * SECOND)
        if isinstance(cell, datetime.date):
            return Moment(cell.toordinal() * DAY, None)
        text, extra = self._year_first(str(cell).strip()), ZERO
        # A datetime holds neither 24:00 nor more than six decimals, so those are added exactly.
        if fraction := _FRACTION.search(text):
            text, extra = _FRACTION.sub("", text), rational(f"0.{fraction[1]}") * SECOND
        if _END_OF_DAY.search(text):
            text, extra = _END_OF_DAY.sub("00", text), extra + DAY
        try:
            return _moment(_parse(text), extra)
        except InputError as error:
            raise InputError(f"{quoted(cell)} {error}") from None
        except (ValueError, OverflowError):
            raise InputError(f"{quoted(cell)} is not a date such as 2031-07-25 08:00") from None

    def _year_first(self, text: str) -> str:
        if YEAR_AND_MONTH.fullmatch(text):
            return f"{text}-01"
        match = _numeric(text)
        if not match:
            return text
        year, _, month, day, rest = match.groups()
        if len(year) != 4:
            year, day = day, year
            if self._order is None and int(day) != int(month):
                raise InputError(
                    f"{quoted(text)} could have the day or the month first; say which with "
                    f"{option('date_order', DAY_FIRST)} or {option('date_order', MONTH_FIRST)}"
                )
            if self._order == MONTH_FIRST:
                day, month = month, day
            if len(year) == 2:
                note("in dates with a year of two digits, the year is taken to come last")
                year = str(datetime.datetime.strptime(year, "%y").year)
        return f"{year}-{month:0>2}-{day:0>2}{rest}"


def _numeric(cell: object) -> re.Match[str] | None:
    if not isinstance(cell, str):
        return None
    weekday = WEEKDAY.fullmatch(cell.strip())
    return NUMERIC_DATE.fullmatch((weekday[2] or "") if weekday else cell.strip())


def _settled_order(columns: Sequence[Column]) -> str | None:
    """A number above 12 can only be the day."""
    evidence: dict[str, str] = {}
    for column in columns:
        for i, cell in enumerate(column.cells):
            match = _numeric(cell)
            if match and len(match[1]) < 4:
                for order, day in ((DAY_FIRST, match[1]), (MONTH_FIRST, match[3])):
                    if int(day) > 12 and order not in evidence:
                        evidence[order] = f"{column.at(i)} has {quoted(cell)}"
    if len(evidence) > 1:
        raise InputError(f"the dates mix two orders: {', but '.join(evidence.values())}")
    return next(iter(evidence), None)


def _parse(text: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(text)
    except ValueError:
        if re.match(r"\d{4}-\d\d-\d\d", text):  # dateutil would swap a month of 13 with the day
            datetime.date.fromisoformat(text[:10])
    from dateutil import parser

    text = _NAMED_UTC.sub("", text)  # dateutil gives UTC+2 the opposite sign
    first, second = (parser.parse(text, default=date, tzinfos=_zone) for date in _FILLERS)
    if first != second:
        raise InputError("has no year; add it")
    return first


def _zone(name: str | None, seconds: int | None) -> datetime.tzinfo | None:
    if seconds is not None:
        return datetime.timezone(datetime.timedelta(seconds=seconds))
    if name is not None:
        raise InputError("names a time zone, which can mean several; write an offset like +01:00")
    return None


def _moment(time: datetime.datetime, extra: mpq) -> Moment:
    seconds = time.second + mpq(time.microsecond, 10**6)
    minutes = time.toordinal() * DAY + 60 * time.hour + time.minute + seconds * SECOND + extra
    return Moment(minutes, duration(time.utcoffset()))
