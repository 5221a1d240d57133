"""Lay a table's rows along the cake: sort them, refuse overlaps, and fill the gaps."""

import operator
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.clock import DAY, clock_time
from exactcake.model.errors import InputError
from exactcake.model.rational import ONE, ZERO
from exactcake.model.valuation import Grid


class Stretches:
    """The `grid` that the rows make. On a pie, a row of clock times may wrap past midnight."""

    def __init__(
        self,
        starts: Sequence[mpq],
        ends: Sequence[mpq],
        rows: Sequence[int],
        clock: bool,
        pie: bool,
    ) -> None:
        self._write = clock_time if clock else brief
        # For each segment, the row that covers it and the part of the row's worth that it gets.
        self._sources: list[tuple[int, mpq]] | None = None
        in_order = all(map(operator.eq, starts[1:], ends)) and all(map(operator.lt, starts, ends))
        if in_order:
            self.grid = Grid([starts[0], *ends])
            return
        parts = []
        for i, (start, end) in enumerate(zip(starts, ends)):
            end = DAY if clock and end == 0 else end
            if start < end:
                parts.append((start, end, i, ONE))
            elif clock and pie and start > end:
                length = DAY - start + end
                parts += [
                    (a, b, i, (b - a) / length) for a, b in ((start, DAY), (ZERO, end)) if a < b
                ]
            else:
                raise InputError(f"row {rows[i]}: {self._backwards(start, end, clock, pie)}")
        parts.sort()
        points = [parts[0][0]]
        self._sources = []
        for start, end, i, share in parts:
            if start < points[-1]:
                first, second = sorted((rows[self._sources[-1][0]], rows[i]))
                overlap = f"{self._write(start)} to {self._write(min(end, points[-1]))}"
                raise InputError(f"row {first} and row {second} overlap, from {overlap}")
            if start > points[-1]:
                points.append(start)
                self._sources.append((i, ZERO))
            points.append(end)
            self._sources.append((i, share))
        self.grid = Grid(points)

    def spread(self, worths: Sequence[mpq]) -> Sequence[mpq]:
        """Each segment's worth, from each row's."""
        return (
            worths if self._sources is None else [worths[i] * share for i, share in self._sources]
        )

    def _backwards(self, start: mpq, end: mpq, clock: bool, pie: bool) -> str:
        problem = f"the end, {self._write(end)}, is not after the start, {self._write(start)}"
        if start == end or not (clock or pie):
            return problem
        if clock:
            return f"{problem}; a row can wrap past midnight only with --shape pie"
        return f"{problem}; only clock times say where a pie ends, so split this row in two there"
