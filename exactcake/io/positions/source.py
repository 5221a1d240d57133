"""The columns that say where a table's rows lie. One column of ranges is split into two."""

from collections.abc import Callable
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column, refusing_blanks
from exactcake.io.positions.kinds import kind_of, split_range
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import ONE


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
    length_scale: mpq = ONE
    """A length of 1 in the positions' unit of distance, such as 1/1000 for metres beside km."""
    heading_words: frozenset[str] = frozenset()
    """The words in the heading of `start`."""

    @property
    def sides(self) -> list[Column]:
        """The column of starts, followed by the column of ends if there is one."""
        return [self.start] if self.end is None else [self.start, self.end]


def with_ranges_split(source: Source) -> Source:
    """Make a column of starts and one of ends, if the source has a column of ranges instead.

    In ranges such as Mon 08:00-10:00, the day gets a column of its own.
    """
    ranges = source.start
    if source.end is not None or kind_of(ranges.first) != "range":
        return source
    starts, ends = _split(ranges, refusing_blanks(_ends_of_range))
    days = source.day
    if kind_of(starts.cells[0]) in ("week", "date") and kind_of(ends.cells[0]) == "clock":
        days, starts = _split(starts, _day_and_time)
    return source._replace(start=starts, end=ends, day=days)


def _split(
    column: Column, split_cell: Callable[[object], tuple[object, object]]
) -> tuple[Column, Column]:
    lefts, rights = zip(*column.read(split_cell))
    return column._replace(cells=lefts), column._replace(cells=rights)


def _ends_of_range(cell: Any) -> tuple[object, object]:
    if hasattr(cell, "left"):  # This is a pandas Interval.
        return cell.left, cell.right
    if hasattr(cell, "start_time"):  # This is a pandas Period.
        return cell.start_time, (cell + 1).start_time
    ends = split_range(cell.strip()) if isinstance(cell, str) else None
    if ends is None:
        raise InputError(f"{quoted(cell)} is not a range such as 06:00-06:30 or 2-5")
    start, end = ends
    end_has_am_or_pm = end.lower().rstrip(".").endswith("m") and kind_of(end) == "clock"
    if end_has_am_or_pm and start[-1].isdigit():
        raise InputError(f"{quoted(cell)}: write am or pm after both times")
    return start, end


def _day_and_time(cell: object) -> tuple[str, str]:
    text = str(cell)
    if text[0].isdigit():  # ISO puts a T between the date and the time.
        text = text.replace("T", " ", 1)
    words = text.split()
    time_at = next((j for j, word in enumerate(words) if ":" in word), None)
    if time_at is None or time_at == 0:
        raise InputError(f"{quoted(cell)} is not a day and a time such as Mon 08:00")
    return " ".join(words[:time_at]), " ".join(words[time_at:])
