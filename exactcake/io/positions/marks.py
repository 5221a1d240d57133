"""Read the cells that hold positions, and find out what they stand for."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq

from exactcake.io.positions import digits
from exactcake.io.positions.column import Column, Places, is_blank
from exactcake.io.positions.dates import Dates, Moment
from exactcake.io.positions.kinds import CellKind, kind_of, split_range
from exactcake.io.positions.times import clock_minutes, week_minutes
from exactcake.model.axis import CLOCK, Axis, Offset
from exactcake.model.clock import DAY
from exactcake.model.durations import MINUTE, duration
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import ONE, rational

T = TypeVar("T")
_PLURALS = {
    "number": "plain numbers",
    "clock": "clock times",
    "week": "days of the week",
    "date": "dates",
    "range": "ranges",
}


class Source(NamedTuple):
    """The columns that say where the rows lie. `start` may hold ranges.

    `day` and `end_day` hold the dates or weekdays of the times in `start` and `end`. Plain
    numbers count `unit`s of so many minutes, if the headings name one; likewise the lengths.
    A plain length is `length_scale` positions. `words` are those of the start's heading.
    """

    start: Column
    end: Column | None = None
    day: Column | None = None
    end_day: Column | None = None
    length: Column | None = None
    unit: mpq | None = None
    length_unit: mpq | None = None
    length_scale: mpq = ONE
    words: frozenset[str] = frozenset()


class Notation(NamedTuple):
    """How to read a column of numbers, and what the user has settled."""

    numbers: Callable[[Column], Sequence[mpq]] = lambda column: list(column.read(rational))
    positions: str | None = None
    date_order: str | None = None


class Marks(NamedTuple):
    """Each row's start, and its end if the table gives one."""

    starts: Sequence[mpq]
    ends: Sequence[mpq] | None
    axis: Axis
    places: Places


def read_marks(source: Source, notation: Notation) -> Marks:
    if source.end is None and kind_of(source.start.first) == "range":
        source = _split_ranges(source)
    columns = [column for column in (source.start, source.end) if column is not None]
    if source.day is not None:
        axis, marks = _beside_days(source, source.day, columns, notation)
    else:
        axis, marks = _alone(source, columns, notation)
    starts, ends = marks[0], marks[1] if len(marks) > 1 else None
    if source.length is not None and ends is None:
        lengths = _lengths(source, source.length, axis, notation)
        ends = [start + length for start, length in zip(starts, lengths)]
    return Marks(starts, ends, axis, source.start.places)


def _alone(
    source: Source, columns: list[Column], notation: Notation
) -> tuple[Axis, list[Sequence[mpq]]]:
    if notation.positions in ("clock", "date"):
        convert = digits.as_clock_times if notation.positions == "clock" else digits.as_dates
        columns = convert(
            [column._replace(cells=list(column.read(_filled(lambda c: c)))) for column in columns]
        )
    kind = "number" if notation.positions == "number" else _leading_kind(columns)
    if kind == "clock":
        return CLOCK, [_read(column, kind, clock_minutes) for column in columns]
    if kind == "week":
        return _of_the_week([_read(column, kind, week_minutes) for column in columns])
    if kind == "date":
        dates = Dates(columns, notation.date_order)
        return _of_dates(columns, [_read(c, kind, dates.read) for c in columns], dates.pattern)
    marks = [_numbers(column, notation) for column in columns]
    if notation.positions is None:
        digits.question_digits(columns, source.words)
    return Axis("number", source.unit), marks


def _beside_days(
    source: Source, day: Column, columns: list[Column], notation: Notation
) -> tuple[Axis, list[Sequence[mpq]]]:
    """Times of day, with their days in columns of their own."""
    times = _times_of_day(day, source, columns, notation)
    if len(times) > 1 and source.end_day is None:  # an end before its start is on the next day
        times[1] = [end + DAY if end < start else end for start, end in zip(*times)]
        _question_night(day, *times)
    days = [day, source.end_day or day][: len(columns)]
    if kind_of(day.first) == "week":
        midnights = [_read(column, "week", week_minutes) for column in days]
        return _of_the_week([[a + b for a, b in zip(*pair)] for pair in zip(midnights, times)])
    dates, moments = Dates(days, notation.date_order), []
    for column, minutes in zip(days, times):
        found = _read(column, "date", dates.read)
        if any(moment.minutes % DAY for moment in found):
            raise InputError(
                f"{column.name} holds times of day too; leave one column out with "
                f"{option('ignore', ...)}"
            )
        moments.append([m._replace(minutes=m.minutes + t) for m, t in zip(found, minutes)])
    return _of_dates(days, moments, dates.pattern)


def _question_night(day: Column, starts: Sequence[mpq], ends: Sequence[mpq]) -> None:
    for i in range(1, len(starts)):
        if ends[i - 1] - DAY == starts[i] and day.cells[i - 1] == day.cells[i]:
            note(f"{day.places.at(i)} is read as early on its own day, before the row above it")
            return


def _times_of_day(
    day: Column, source: Source, columns: list[Column], notation: Notation
) -> list[Sequence[mpq]]:
    axis, marks = _alone(source, columns, notation)
    if axis.unit is None or axis.unit >= DAY or axis.is_calendar:
        raise InputError(
            f"{day.at(0)}: {quoted(day.first)} is a date or a day, but the positions beside it are "
            "not times of day; write them as 09:00 or name their unit (start_hour), or leave the "
            f"column out with {option('ignore', ...)}. If a spreadsheet made the date from a "
            "fraction, format the column as text and type it again"
        )
    times = [[x * axis.unit for x in column] for column in marks]
    for column, minutes in zip(columns, times):
        for i, time in enumerate(minutes):
            if not 0 <= time <= 2 * DAY:
                raise InputError(
                    f"{column.at(i)}: {quoted(column.cells[i])} is not a time of day; for 0930, "
                    f"use {option('positions', 'clock')}"
                )
    return list(times)


def _of_the_week(minutes: list[list[mpq]]) -> tuple[Axis, list[Sequence[mpq]]]:
    unit = _unit_for(minutes)
    return Axis("week", unit), [[x / unit for x in column] for column in minutes]


def _of_dates(
    columns: list[Column], moments: list[list[Moment]], pattern: str
) -> tuple[Axis, list[Sequence[mpq]]]:
    """Count from the first midnight. With offsets, count the time that has really elapsed."""
    has_offset = moments[0][0].offset is not None
    for column, found in zip(columns, moments):
        for i, moment in enumerate(found):
            if (moment.offset is not None) != has_offset:
                raise InputError(f"{column.at(i)}: some times have an offset and some have none")
    elapsed = [[m.minutes - (m.offset or 0) for m in found] for found in moments]
    in_order = sorted(pair for found, xs in zip(moments, elapsed) for pair in zip(xs, found))
    _, earliest = in_order[0]
    day = int(earliest.minutes // DAY)
    zero = day * DAY - (earliest.offset or 0)
    minutes = [[x - zero for x in column] for column in elapsed]
    offsets: list[Offset] = []
    for x, (_, offset) in in_order:
        if offset is not None and (not offsets or offsets[-1].minutes != offset):
            offsets.append(Offset(x - zero, offset))
    unit = MINUTE if has_offset else _unit_for(minutes)
    axis = Axis("date", unit, datetime.date.fromordinal(day), tuple(offsets), pattern)
    return axis, [[x / unit for x in column] for column in minutes]


def _unit_for(minutes: list[list[mpq]]) -> mpq:
    """Whole days are counted in days."""
    return MINUTE if any(x % DAY for column in minutes for x in column) else DAY


def _leading_kind(columns: list[Column]) -> CellKind:
    kind = kind_of(columns[0].first)
    return kind if kind in ("clock", "week", "date") else "number"


def _filled(parse: Callable[[object], T]) -> Callable[[object], T]:
    def strict(cell: object) -> T:
        if is_blank(cell):
            raise InputError("the cell is empty")
        return parse(cell)

    return strict


def _read(column: Column, kind: CellKind, parse: Callable[[object], T]) -> list[T]:
    def of_the_kind(cell: object) -> T:
        found = kind_of(cell)
        if found not in (kind, "text"):
            mixed = f"{_PLURALS[kind]} and {_PLURALS[found]}"
            raise InputError(f"{quoted(cell)}: the positions mix {mixed}")
        return parse(cell)

    return list(column.read(_filled(of_the_kind)))


def _numbers(column: Column, notation: Notation) -> Sequence[mpq]:
    try:
        numbers = notation.numbers(column)
    except InputError:
        _read(column, "number", lambda cell: cell)  # a mix of kinds has the better message
        raise
    # As a number, a blank cell is 0. The first row often starts there.
    for i, cell in enumerate(column.cells if 0 in numbers[1:] else column.cells[:1]):
        if is_blank(cell):
            raise InputError(f"{column.at(i)}: the cell is empty")
    return numbers


def _lengths(source: Source, column: Column, axis: Axis, notation: Notation) -> Sequence[mpq]:
    """A column of lengths, in the axis's units."""
    if kind_of(column.first) != "number":
        minutes = list(column.read(_filled(_minutes)))
    else:
        numbers, unit = _numbers(column, notation), source.length_unit
        if unit is None and axis.kind == "number":
            return [number * source.length_scale for number in numbers]
        if unit is None:
            raise InputError(f"{column.name}: name its unit in the heading, as in duration (min)")
        minutes = [number * unit for number in numbers]
    if axis.unit is None:
        raise InputError(f"{column.name} is a time, but the positions have no unit of time")
    return [time / axis.unit for time in minutes]


def _minutes(cell: object) -> mpq:
    time = duration(str(cell) if isinstance(cell, datetime.time) else cell)
    if time is None:
        raise InputError(f"{quoted(cell)} is not a length of time such as 1:30 or 90min")
    return time


def _split_ranges(source: Source) -> Source:
    """Make two columns of one. In Mon 08:00-10:00, the day gets a column of its own."""
    column = source.start
    starts, ends = zip(*column.read(_filled(_ends_of_range)))
    day = source.day
    if kind_of(starts[0]) in ("week", "date") and kind_of(ends[0]) == "clock":
        days, starts = zip(*column._replace(cells=starts).read(_day_and_time))
        day = column._replace(cells=days)
    start, end = column._replace(cells=starts), column._replace(cells=ends)
    return source._replace(start=start, end=end, day=day)


def _ends_of_range(cell: Any) -> tuple[object, object]:
    if hasattr(cell, "left"):  # a pandas Interval
        return cell.left, cell.right
    if hasattr(cell, "start_time"):  # a pandas Period
        return cell.start_time, (cell + 1).start_time
    ends = split_range(cell.strip()) if isinstance(cell, str) else None
    if ends is None:
        raise InputError(f"{quoted(cell)} is not a range such as 06:00-06:30 or 2-5")
    start, end = ends
    if end.lower().rstrip(".").endswith("m") and kind_of(end) == "clock" and start[-1].isdigit():
        raise InputError(f"{quoted(cell)}: write am or pm after both times")
    return start, end


def _day_and_time(cell: object) -> tuple[str, str]:
    words = str(cell).replace("T", " ", 1).split() if str(cell)[0].isdigit() else str(cell).split()
    at = next((j for j, word in enumerate(words) if ":" in word), None)
    if not at:
        raise InputError(f"{quoted(cell)} is not a day and a time such as Mon 08:00")
    return " ".join(words[:at]), " ".join(words[at:])
