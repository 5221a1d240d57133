"""The cumulative function of a step density: the primitives on which every algorithm is built.

The *level* of a point is the worth of the cake to its left, before values are scaled to a total
of 1. Unscaled levels keep the fractions short. Nothing here checks its arguments; `Valuation` is
the checked, public face.
"""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import accumulate, compress, islice, pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.model.geometry import Span
from exactcake.model.rational import ZERO


class Rounded(NamedTuple):
    """Float copies of the breakpoints and levels, for guessing."""

    points: Sequence[float]
    levels: Sequence[float]


class Cumulative:
    """The level rises from ``levels[j]`` at ``points[j]`` with the slope ``densities[j]``."""

    def __init__(
        self,
        points: Sequence[mpq],
        densities: Sequence[mpq],
        levels: Sequence[mpq],
        rounded: Rounded | None,
    ) -> None:
        self.points = points
        self.densities = densities
        self.levels = levels
        self.rounded = rounded
        self.start = points[0]
        self.end = points[-1]
        self.length = self.end - self.start
        self.total = levels[-1]
        self.segments = len(densities)

    @property
    def span(self) -> Span:
        """The start and the end of the cake."""
        return self.start, self.end

    def segment(self, x: mpq) -> int:
        """Return the number of the segment just right of `x`, or of the last one at the end."""
        return bisect_right(self.points, x, 1, self.segments) - 1

    def level(self, x: mpq) -> mpq:
        """Return the level of `x`, which must lie on the cake."""
        # This repeats `segment`, to save a call in every algorithm's innermost loop.
        j = bisect_right(self.points, x, 1, self.segments) - 1
        return self.levels[j] + (x - self.points[j]) * self.densities[j]

    def lap_level(self, x: mpq) -> mpq:
        """Return the level of `x` on a pie, where each full lap adds the total."""
        if x <= self.end:
            return self.level(x)
        laps = (x - self.start) // self.length
        return self.level(x - laps * self.length) + laps * self.total

    def value(self, piece: Span) -> mpq:
        """Return the value of a piece, which may wrap round a pie."""
        start, end = piece
        return (self.lap_level(end) - self.lap_level(start)) / self.total

    def bundle_value(self, pieces: Iterable[Span]) -> mpq:
        """Return the value of disjoint pieces together."""
        return sum(map(self.value, pieces), ZERO)

    def point(self, level: mpq, rightmost: bool = False) -> mpq | None:
        """Return the leftmost or rightmost point at a non-negative level, or None past the total.

        The two differ only where a worthless stretch lies at that level.
        """
        levels = self.levels
        j = bisect_left(levels, level)
        if j > self.segments:
            return None
        if levels[j] != level:
            # The level is passed strictly inside segment j - 1, so its density is positive.
            return self.points[j] - (levels[j] - level) / self.densities[j - 1]
        if rightmost:
            j = bisect_right(levels, level, j) - 1
        return self.points[j]

    def from_start(self, x: mpq) -> "Cumulative":
        """Return one lap of a pie, as a cake that starts at `x`."""
        if x == self.start:
            return self
        laps = self.two_laps
        end = x + self.length
        first = self.segment(x)
        level_at_x = self.level(x)
        inner = [j for j in range(first + 1, first + self.segments + 1) if laps.points[j] < end]
        points = [x, *(laps.points[j] for j in inner), end]
        densities = [laps.densities[j] for j in (first, *inner)]
        levels = [ZERO, *(laps.levels[j] - level_at_x for j in inner), self.total]
        rounded = None
        if self.rounded is not None:
            rounded = Rounded(list(map(float, points)), list(map(float, levels)))
        return Cumulative(points, densities, levels, rounded)

    @cached_property
    def kinks(self) -> list[mpq]:
        """The two ends, and the breakpoints at which the density really changes."""
        changes = map(operator.ne, self.densities, islice(self.densities, 1, None))
        return [self.start, *compress(islice(self.points, 1, None), changes), self.end]

    @cached_property
    def signature(self) -> Hashable:
        """A key that two agents share exactly if they give every piece the same value."""
        return frozenset((x, self.level(x) / self.total) for x in self.kinks)

    @cached_property
    def two_laps(self) -> "Cumulative":
        """Two laps of a pie as one cake. Shifting the arrays is cheaper than rebuilding them."""
        rounded = None
        if self.rounded is not None:
            rounded = Rounded(_twice(self.rounded.points), _twice(self.rounded.levels))
        densities = tuple(self.densities) * 2
        return Cumulative(_twice(self.points), densities, _twice(self.levels), rounded)


def _twice(marks: Sequence[Any]) -> tuple[Any, ...]:
    """Continue increasing points or levels for a second lap."""
    once = tuple(marks)
    lap = once[-1] - once[0]
    return (*once, *[mark + lap for mark in once[1:]])


def step_function(points: Sequence[mpq], densities: Sequence[mpq]) -> Cumulative:
    """The cumulative function with ``densities[j]`` between ``points[j]`` and the next point."""
    worths = [density * (b - a) for density, (a, b) in zip(densities, pairwise(points))]
    levels = list(accumulate(worths, initial=ZERO))
    return Cumulative(points, densities, levels, None)
