"""Lay a table's rows along the cake: sort them, refuse overlaps, and fill the gaps."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.extents import Extents
from exactcake.model.arrays import chained
from exactcake.model.breakpoints import Breakpoints
from exactcake.model.closed import merged
from exactcake.model.durations import MINUTE
from exactcake.model.errors import InputError, option
from exactcake.model.geometry import Span
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE, ZERO


class _RowPart(NamedTuple):
    """The segment from `start` to `end`, which is part of a `row`, or else a gap between rows.

    It is the part between the fractions `first` and `last` of the row's length.
    """

    start: mpq
    end: mpq
    row: int | None
    first: mpq = ZERO
    last: mpq = ONE


class Stretches:
    """The `breakpoints` that a table's rows make, and the row to which each segment belongs.

    A gap between rows is a worthless segment. On a pie of times, a row that runs past the period's
    end is split into two segments. If rows overlap, the text from `remedy` ends the message.
    """

    def __init__(self, rows: Extents, is_pie: bool, remedy: Callable[[], str] = lambda: "") -> None:
        self._rows = rows
        self._is_pie = is_pie
        self._period = rows.axis.period if is_pie else None
        # No parts are made in the usual case, where the rows already are the segments, in order.
        self._parts: list[_RowPart] | None = None
        points = chained(rows.starts, rows.ends)
        wraps = self._period is not None and rows.ends[-1] > self._period
        if points is None or wraps:
            self._parts = self._sorted_with_gaps(remedy)
            points = [self._parts[0].start, *(part.end for part in self._parts)]
        self.breakpoints = Breakpoints(points)

    @cached_property
    def listed(self) -> list[Span] | None:
        """The stretches that the rows cover; None if they leave no gap."""
        if self._parts is None:
            return None
        return merged((part.start, part.end) for part in self._parts if part.row is not None)

    def worths(self, of_rows: Sequence[mpq]) -> Sequence[mpq]:
        """Return each segment's worth, given each row's."""
        if self._parts is None:
            return of_rows
        return [
            ZERO if part.row is None else of_rows[part.row] * (part.last - part.first)
            for part in self._parts
        ]

    def densities(self, of_rows: Sequence[mpq]) -> Sequence[mpq]:
        """Return each segment's density, given each row's."""
        if self._parts is None:
            return of_rows
        return [ZERO if part.row is None else of_rows[part.row] for part in self._parts]

    def slopes(self, lefts: Sequence[mpq], rights: Sequence[mpq]) -> list[tuple[mpq, mpq]]:
        """Return the density at both ends of each segment, given that at both ends of each row."""
        if self._parts is None:
            return list(zip(lefts, rights))

        def density(row: int | None, fraction: mpq) -> mpq:
            if row is None:
                return ZERO
            return lefts[row] + fraction * (rights[row] - lefts[row])

        return [
            (density(part.row, part.first), density(part.row, part.last)) for part in self._parts
        ]

    def _parts_of(self, row: int) -> list[_RowPart]:
        start = self._rows.starts[row]
        end = self._rows.ends[row]
        period = self._period
        if start >= end:
            axis = self._rows.axis
            problem = f"the end, {axis.brief(end)}, is not after the start, {axis.brief(start)}"
            if start == end:
                problem += f"; if ends are inclusive, use {option('inclusive')}"
            elif self._is_pie and axis.kind == "number":
                problem += "; only clock times say where a pie ends, so split this row in two there"
            raise InputError(f"{self._rows.places.at(row)}: {problem}")
        if period is None or end <= period:
            return [_RowPart(start, end, row)]
        if start >= period:
            return [_RowPart(start - period, end - period, row)]
        split = (period - start) / (end - start)
        return [
            _RowPart(start, period, row, ZERO, split),
            _RowPart(ZERO, end - period, row, split, ONE),
        ]

    def _sorted_with_gaps(self, remedy: Callable[[], str]) -> list[_RowPart]:
        """Sort the rows' parts, put a gap between those that do not meet, and refuse overlaps."""
        parts = []
        for row in ticking(range(len(self._rows.starts)), "sorting rows", every=4096):
            parts += self._parts_of(row)
        parts.sort(key=lambda part: (part.start, part.end))
        filled = [parts[0]]
        for before, part in pairwise(parts):
            if part.start < before.end:
                raise InputError(self._describe_overlap(before, part) + remedy())
            if part.start > before.end:
                filled.append(_RowPart(before.end, part.start, None))
            filled.append(part)
        return filled

    def _describe_overlap(self, before: _RowPart, part: _RowPart) -> str:
        axis = self._rows.axis
        places = self._rows.places
        upper, lower = sorted((before.row or 0, part.row or 0))
        start = axis.brief(part.start)
        end = axis.brief(min(before.end, part.end))
        problem = f"{places.at(upper)} and {places.at(lower)} overlap, from {start} to {end}"
        if axis.kind == "date" and axis.unit == MINUTE and not axis.offsets:
            return f"{problem}; if the clocks went back, write offsets such as +01:00"
        return problem
