"""Lay a table's rows along the cake: sort them, refuse overlaps, and fill the gaps."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.extents import Extents
from exactcake.model.arrays import chained
from exactcake.model.breakpoints import Breakpoints
from exactcake.model.durations import MINUTE
from exactcake.model.errors import InputError, option
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE, ZERO


class _Part(NamedTuple):
    """From `start` to `end` lies the part of row `row` between the fractions `first` and `last`.

    A gap has no row.
    """

    start: mpq
    end: mpq
    row: int | None
    first: mpq = ZERO
    last: mpq = ONE


class Stretches:
    """The `grid` that the rows make. On a pie of times, a row may wrap past the period's end."""

    def __init__(self, rows: Extents, is_pie: bool, remedy: Callable[[], str] = str) -> None:
        self._rows, self._is_pie = rows, is_pie
        self._parts: list[_Part] | None = None  # None where each row is one segment, in order
        starts, ends, axis, _ = rows
        period = axis.period if is_pie else None
        points = chained(starts, ends)
        if points is not None and (period is None or ends[-1] <= period):
            self.grid = Breakpoints(points)
            return
        parts = [
            part
            for i in ticking(range(len(starts)), "sorting rows", every=4096)
            for part in self._parts_of(i, period)
        ]
        parts.sort(key=lambda part: (part.start, part.end))
        self._parts = [parts[0]]
        for part in parts[1:]:
            before = self._parts[-1]
            if part.start < before.end:
                raise InputError(self._overlap(before, part) + remedy())
            if part.start > before.end:
                self._parts.append(_Part(before.end, part.start, None))
            self._parts.append(part)
        self.grid = Breakpoints([parts[0].start, *(part.end for part in self._parts)])

    def worths(self, of_rows: Sequence[mpq]) -> Sequence[mpq]:
        """Each segment's worth, from each row's."""
        if self._parts is None:
            return of_rows
        return [ZERO if p.row is None else of_rows[p.row] * (p.last - p.first) for p in self._parts]

    def densities(self, of_rows: Sequence[mpq]) -> Sequence[mpq]:
        if self._parts is None:
            return of_rows
        return [ZERO if part.row is None else of_rows[part.row] for part in self._parts]

    def slopes(self, lefts: Sequence[mpq], rights: Sequence[mpq]) -> list[tuple[mpq, mpq]]:
        """Each segment's density at both ends, from each row's."""
        if self._parts is None:
            return list(zip(lefts, rights))

        def at(row: int | None, t: mpq) -> mpq:
            return ZERO if row is None else lefts[row] + t * (rights[row] - lefts[row])

        return [(at(p.row, p.first), at(p.row, p.last)) for p in self._parts]

    def _parts_of(self, i: int, period: mpq | None) -> list[_Part]:
        start, end = self._rows.starts[i], self._rows.ends[i]
        if start >= end:
            raise InputError(f"{self._rows.places.at(i)}: {self._backwards(start, end)}")
        if period is None or end <= period:
            return [_Part(start, end, i)]
        if start >= period:
            return [_Part(start - period, end - period, i)]
        split = (period - start) / (end - start)
        return [_Part(start, period, i, ZERO, split), _Part(ZERO, end - period, i, split, ONE)]

    def _overlap(self, before: _Part, part: _Part) -> str:
        _, _, axis, places = self._rows
        first, second = (places.at(row) for row in sorted((before.row or 0, part.row or 0)))
        low, high = axis.brief(part.start), axis.brief(min(before.end, part.end))
        overlap = f"{first} and {second} overlap, from {low} to {high}"
        if axis.kind == "date" and axis.unit == MINUTE and not axis.offsets:
            return f"{overlap}; if the clocks went back, write offsets such as +01:00"
        return overlap

    def _backwards(self, start: mpq, end: mpq) -> str:
        write = self._rows.axis.brief
        problem = f"the end, {write(end)}, is not after the start, {write(start)}"
        if start == end:
            return f"{problem}; if ends are inclusive, use {option('inclusive')}"
        if self._is_pie and self._rows.axis.kind == "number":
            return (
                f"{problem}; only clock times say where a pie ends, so split this row in two there"
            )
        return problem
