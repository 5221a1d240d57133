"""The columns that say where a table's rows lie."""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.ranges import on_the_day_of, split_ranges
from exactcake.io.positions.stamps import as_stamp
from exactcake.io.positions.times import clock_minutes
from exactcake.model.clock import clock_time
from exactcake.model.rational import ONE

_SAMPLE_CELLS = 10_000


class Source(NamedTuple):
    """The columns that say where the rows lie, and what their headings say of them."""

    start: Column
    """The rows' starts, or ranges such as 2-5 if there is no `end`."""
    end: Column | None = None
    day: Column | None = None
    """The dates or weekdays, where `start` holds only times of day."""
    end_day: Column | None = None
    """The days of the ends, where they have their own."""
    length: Column | None = None
    unit: mpq | None = None
    """The minutes that a position of 1 stands for, if the headings name a unit of time."""
    length_unit: mpq | None = None
    """The same for a length of 1."""
    metres: mpq | None = None
    """The metres that a position of 1 stands for, if the headings name a unit of distance."""
    length_scale: mpq = ONE
    """A length of 1 in the positions' unit of distance, such as 1/1000 for metres beside km."""
    heading_words: frozenset[str] = frozenset()
    """The words in the heading of `start`."""

    @property
    def sides(self) -> list[Column]:
        """The column of starts, followed by the column of ends if there is one."""
        return [self.start] if self.end is None else [self.start, self.end]


def with_whole_ends(source: Source) -> Source:
    """Split a column of ranges, and give ends that are only times the days of their starts."""
    if source.end is None:
        sides = split_ranges(source.start)
        return source if sides is None else source._replace(start=sides[0], end=sides[1])
    if source.day is None and kind_of(source.start.first) not in ("week", "date"):
        return source
    end_kinds = set(map(kind_of, source.end.cells[:_SAMPLE_CELLS]))
    if source.day is not None and not end_kinds.isdisjoint(("week", "date")):
        # Some ends have a day of their own, so the column of days is only for the starts.
        source = source._replace(start=_paired(source.day, source.start, _day_and_time), day=None)
    if source.day is None and source.end is not None and "clock" in end_kinds:
        return source._replace(end=_paired(source.start, source.end, _end_with_day))
    return source


def _paired(other: Column, column: Column, combine: Callable[[object, object], object]) -> Column:
    """Combine each cell of the `column` with the one beside it in the `other`."""
    pairs = column._replace(cells=list(zip(other.cells, column.cells)))
    return pairs.converted(lambda pair: combine(*pair))


def _day_and_time(day: object, time: object) -> object:
    return f"{as_stamp(str(day)).day} {clock_time(clock_minutes(time))}"


def _end_with_day(start: object, end: object) -> object:
    return on_the_day_of(start, end) if kind_of(end) == "clock" else end
