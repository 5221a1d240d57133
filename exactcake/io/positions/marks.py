"""Read the cells that hold positions as numbers, and find the axis on which they lie.

The first start decides whether the positions are plain numbers, clock times, times of the week
or dates. Starts and ends are read alike, so the helpers take and return a list of *sides*: the
starts, followed by the ends if there are any.
"""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from exactcake.io.positions import digits, zones
from exactcake.io.positions.column import Column, Places, is_blank, refusing_blanks
from exactcake.io.positions.kinds import CellKind, kind_of, leading_kind
from exactcake.io.positions.source import Source, with_whole_ends
from exactcake.io.positions.times import Dates, Moment, clock_minutes, week_minutes
from exactcake.model.arrays import Scaled, greatest, least, packed
from exactcake.model.axis import CLOCK, Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import HOUR, MINUTE, duration
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import ZERO, rational

T = TypeVar("T")
_DAY_SECONDS = 86_400
_PLURALS = {
    "number": "plain numbers",
    "clock": "clock times",
    "week": "days of the week",
    "date": "dates",
    "range": "ranges",
}


class Notation(NamedTuple):
    """How to read a column of plain numbers, and the user's options for positions."""

    read_numbers: Callable[[Column], Sequence[mpq]] = lambda column: list(column.read(rational))
    positions: str | None = None
    date_order: str | None = None
    read_in_bulk: Callable[[Sequence[object]], Sequence[int] | None] = lambda cells: None
    """Reads many times at once as Unix's seconds, or returns None."""
    zone: object = None
    way_out: str = ""
    """Finishes the advice to "leave a column out"."""


class Marks(NamedTuple):
    """Each row's start on the axis, and its end if the table gives one.

    With a `zone`, the axis has its changes of the clock only as far as these marks reach. Or it
    has no offsets yet, and the marks are the times that the clocks show. `in_zone` settles both.
    """

    starts: Sequence[mpq]
    ends: Sequence[mpq] | None
    axis: Axis
    places: Places
    zone: zones.Zone | None = None


class _SidesOnAxis(NamedTuple):
    axis: Axis
    sides: Sequence[Sequence[mpq]]
    zone: zones.Zone | None = None


def read_marks(source: Source, notation: Notation) -> Marks:
    """Read each row's start, and its end if the source has ends, ranges or lengths."""
    source = with_whole_ends(source)
    if source.day is None:
        axis, sides, zone = _read_sides(source, notation)
    else:
        axis, sides, zone = _read_beside_days(source, source.day, notation)
    starts = sides[0]
    ends = None
    if source.end is not None:
        ends = sides[1]
    elif source.length is not None:
        lengths = _read_lengths(source, source.length, axis, notation)
        ends = _added(starts, lengths)
    return Marks(starts, ends, axis, source.start.places, zone)


def in_zone(marks: Marks) -> Marks:
    """Count the time that elapses in the marks' zone, if they have one, over all of their span."""
    axis = marks.axis
    zone = marks.zone
    if zone is None or axis.origin is None or axis.unit is None:
        return marks

    # First make each mark the minutes that have elapsed since the instant `zero`.
    sides = [side for side in (marks.starts, marks.ends) if side is not None]
    if axis.offsets:
        zero = zones.zero_of(axis)
    else:
        midnight = axis.origin.toordinal() * DAY
        shown = [[midnight + x * axis.unit for x in side] for side in sides]
        instant_at = zones.reading_of_clocks(zone, *_reach(shown), strict=False)
        sides = [list(map(instant_at, side)) for side in shown]
        zero = ZERO

    # Then count from the midnight before the first, on an axis that reaches to the last.
    first, last = _reach(sides)
    whole = zones.axis_in(zone, zero + first, zero + last)
    if shift := zero - zones.zero_of(whole):
        sides = [[x + shift for x in side] for side in sides]
    ends = None if marks.ends is None else sides[1]
    return Marks(sides[0], ends, replace(whole, pattern=axis.pattern), marks.places, zone)


def _reach(sides: Sequence[Sequence[mpq]]) -> tuple[mpq, mpq]:
    """Return the earliest and the latest of all the marks."""
    return min(map(least, sides)), max(map(greatest, sides))


def _read_sides(source: Source, notation: Notation) -> _SidesOnAxis:
    """Read the starts and ends by themselves, without any column of days."""
    columns = source.sides
    if notation.positions in ("clock", "date"):  # Then numbers such as 0930 are rewritten.
        columns = [column.converted(refusing_blanks(lambda cell: cell)) for column in columns]
    if notation.positions == "clock":
        columns = digits.as_clock_times(columns)
    elif notation.positions == "date":
        columns = [column.converted(digits.as_date) for column in columns]
    elif notation.positions is None and source.unit in (None, HOUR) and source.metres is None:
        columns = digits.past_noon(columns)
    kind = "number" if notation.positions == "number" else leading_kind(columns[0].cells)
    if kind == "clock":
        minutes = [_read_kind(column, kind, clock_minutes) for column in columns]
        return _SidesOnAxis(CLOCK, minutes)
    if kind == "week":
        minutes = [_read_kind(column, kind, week_minutes) for column in columns]
        return _on_week_axis(minutes)
    if kind == "date":
        if in_bulk := _dates_in_bulk(columns, notation):
            return in_bulk
        dates = Dates(columns, notation.date_order)
        moments = [_read_kind(column, kind, dates.read) for column in columns]
        return _on_date_axis(columns, moments, dates.pattern, notation.zone)
    numbers = [_read_numbers(column, notation) for column in columns]
    if notation.positions is None:
        digits.question_digits(columns, source.heading_words)
    metres = source.metres if source.unit is None else None
    return _SidesOnAxis(Axis("number", source.unit, metres=metres), numbers)


def _dates_in_bulk(columns: list[Column], notation: Notation) -> _SidesOnAxis | None:
    """Do as `_on_date_axis` does, without making an object for each cell."""
    sides = [side for column in columns if (side := notation.read_in_bulk(column.cells))]
    if len(sides) < len(columns) or not any(x % _DAY_SECONDS for x in sides[0]):
        return None
    first_day = min(map(min, sides)) // _DAY_SECONDS
    zero = first_day * _DAY_SECONDS
    minutes = [Scaled(packed([x - zero for x in side]), 60) for side in sides]
    origin = datetime.date(1970, 1, 1) + datetime.timedelta(first_day)
    if notation.zone is None:
        return _SidesOnAxis(Axis("date", MINUTE, origin), minutes)
    # In a zone, the same positions serve as long as the clocks do not change.
    zone = zones.as_zone(notation.zone)
    midnight = origin.toordinal() * DAY
    earliest, latest = _reach(minutes)
    clocks = zones.axis_in(zone, midnight - DAY, midnight + latest + DAY)
    if len(clocks.offsets) > 1:
        return None
    first = midnight + earliest - clocks.offsets[0].minutes
    return _SidesOnAxis(zones.axis_in(zone, first, first), minutes, zone)


def _read_beside_days(source: Source, day: Column, notation: Notation) -> _SidesOnAxis:
    """Read times of day whose dates or weekdays stand in columns of their own."""
    times = _read_times_of_day(source, day, notation)
    day_columns = [day] if source.end is None else [day, source.end_day or day]
    if source.end is not None and source.end_day is None:
        times[1] = _ends_overnight(day, *times)
    if leading_kind(day.cells) == "week":
        midnights = [_read_kind(column, "week", week_minutes) for column in day_columns]
        return _on_week_axis(list(map(_added, midnights, times)))
    dates = Dates(day_columns, notation.date_order)
    moments = [_on_their_dates(*pair, dates, notation) for pair in zip(times, day_columns)]
    try:
        return _on_date_axis(day_columns, moments, dates.pattern, notation.zone)
    except InputError as error:
        if "twice" not in str(error):
            raise
        raise InputError(f"{error}, with each date and its time in one cell") from None


def _read_times_of_day(source: Source, day: Column, notation: Notation) -> list[list[mpq]]:
    """Read each side as the minutes since the midnight of its day."""
    axis, sides, _ = _read_sides(source, notation)
    if axis.unit is None or axis.unit >= DAY or axis.is_calendar:
        raise InputError(
            f"{day.at(0)}: {quoted(day.first)} is a date or a day, but the positions beside it are "
            "not times of day; write them as 09:00 or name their unit (start_hour), or leave the "
            f"column out {notation.way_out}. If a spreadsheet made the date from a "
            "fraction, format the column as text and type it again"
        )
    times = []
    for column, side in zip(source.sides, sides):
        minutes = [x * axis.unit for x in side]
        for i, time in enumerate(minutes):
            if not 0 <= time <= 2 * DAY:  # Timetables write 25:00 for one o'clock at night.
                raise InputError(
                    f"{column.at(i)}: {quoted(column.cells[i])} is not a time of day; for 0930, "
                    f"use {option('positions', 'clock')}"
                )
        times.append(minutes)
    return times


def _ends_overnight(day: Column, starts: list[mpq], ends: list[mpq]) -> list[mpq]:
    """Put each end that is before its start on the next day.

    A row that seems to continue such a night still belongs to its own day, and gets a note.
    """
    ends = [end + DAY if end < start else end for start, end in zip(starts, ends)]
    for i in range(1, len(starts)):
        if ends[i - 1] - DAY == starts[i] and day.cells[i - 1] == day.cells[i]:
            note(f"{day.places.at(i)} is read as early on its own day, before the row above it")
            break
    return ends


def _on_their_dates(
    times: list[mpq], day: Column, dates: Dates, notation: Notation
) -> list[Moment]:
    midnights = _read_kind(day, "date", dates.read)
    if any(midnight.minutes % DAY for midnight in midnights):
        raise InputError(
            f"{day.name} holds times of day too; leave the other times out {notation.way_out}"
        )
    return [
        Moment(midnight.minutes + time, midnight.offset) for midnight, time in zip(midnights, times)
    ]


def _on_week_axis(minutes: list[list[mpq]]) -> _SidesOnAxis:
    unit = _day_or_minute(minutes)
    return _SidesOnAxis(Axis("week", unit), [[x / unit for x in side] for side in minutes])


def _on_date_axis(
    columns: list[Column], moments: list[list[Moment]], pattern: str, given_zone: object
) -> _SidesOnAxis:
    """Count from the first midnight. Whole dates are counted in days, even in a zone."""
    shown = [[moment.minutes for moment in side] for side in moments]
    unit = _day_or_minute(shown)
    are_dates = unit == DAY and all(x.offset is None for side in moments for x in side)
    zone = zones.own_zone(columns, moments) if given_zone is None else zones.as_zone(given_zone)
    if zone is not None and not are_dates:
        instants = zones.instants_in(zone, columns, moments)
        axis = zones.axis_in(zone, *_reach(instants))
        zero = zones.zero_of(axis)
        sides = [[x - zero for x in side] for side in instants]
        return _SidesOnAxis(replace(axis, pattern=pattern), sides, zone)
    first_day = int(min(map(min, shown)) // DAY)
    axis = Axis("date", unit, datetime.date.fromordinal(first_day), pattern=pattern)
    sides = [[(x - first_day * DAY) / unit for x in side] for side in shown]
    return _SidesOnAxis(axis, sides, zone)


def _day_or_minute(minutes: list[list[mpq]]) -> mpq:
    """Choose the axis's unit: a day if all positions are midnights, and otherwise a minute."""
    return MINUTE if any(x % DAY for side in minutes for x in side) else DAY


def _added(firsts: Sequence[mpq], seconds: Sequence[mpq]) -> list[mpq]:
    return [first + second for first, second in zip(firsts, seconds)]


def _read_kind(column: Column, kind: CellKind, parse: Callable[[object], T]) -> list[T]:
    """Parse a column whose cells must all be of one kind. `parse` judges those of no kind."""

    def parse_if_alike(cell: object) -> T:
        found = kind_of(cell)
        if found not in (kind, "text"):
            mixed = f"{_PLURALS[kind]} and {_PLURALS[found]}"
            raise InputError(f"{quoted(cell)}: the positions mix {mixed}")
        return parse(cell)

    return list(column.read(refusing_blanks(parse_if_alike)))


def _read_numbers(column: Column, notation: Notation) -> Sequence[mpq]:
    """Read a column of plain numbers, of which none may be blank."""
    try:
        numbers = notation.read_numbers(column)
    except InputError:
        _read_kind(column, "number", lambda cell: cell)  # A mix of kinds has a better message.
        raise
    # A blank cell has been read as 0. Often only the first row is at 0, which spares a search.
    suspects = column.cells if 0 in numbers[1:] else column.cells[:1]
    for i, cell in enumerate(suspects):
        if is_blank(cell):
            raise InputError(f"{column.at(i)}: the cell is empty")
    return numbers


def _read_lengths(source: Source, column: Column, axis: Axis, notation: Notation) -> list[mpq]:
    """Read a column of lengths, in the axis's units."""
    if kind_of(column.first) == "number":
        numbers = _read_numbers(column, notation)
        if source.length_unit is None and axis.kind == "number":
            return [number * source.length_scale for number in numbers]
        if source.length_unit is None:
            raise InputError(f"{column.name}: name its unit in the heading, as in duration (min)")
        minutes = [number * source.length_unit for number in numbers]
    else:
        minutes = list(column.read(refusing_blanks(_duration_minutes)))
    if axis.unit is None:
        raise InputError(f"{column.name} is a time, but the positions have no unit of time")
    return [time / axis.unit for time in minutes]


def _duration_minutes(cell: object) -> mpq:
    # A workbook holds a length of 1:30 as a time of day.
    written = str(cell) if isinstance(cell, datetime.time) else cell
    time = duration(written)
    if time is None and kind_of(cell) == "clock":
        time = clock_minutes(cell)
    if time is None:
        raise InputError(f"{quoted(cell)} is not a length of time such as 1:30 or 90min")
    return time
