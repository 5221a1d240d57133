"""Rule out starts on a pie by greedy laps. The code runs unchanged on floats and on rationals.

A *lap* for the target r cuts k longest pieces worth r, each followed by a separator. A start
beats r exactly if its lap ends before it has gone once round. Laps never overtake each other, so
a lap that overshoots by some distance also rules out the starts up to that distance ahead of it.
"""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import TypeAlias

from exactcake.model.progress import tick
from exactcake.solvers.chain.rounded import Real, RoundedLink

Stop: TypeAlias = tuple[int, Real]
"""A place on the way round: whole turns, and a position on the pie."""


class Starts:
    """Sorted positions at which a piece might start, of which fewer and fewer stay alive."""

    def __init__(
        self, positions: Sequence[Real], link: RoundedLink, parts: int, most_laps: int
    ) -> None:
        self.positions, self._link, self._parts, self._most_laps = positions, link, parts, most_laps
        self._alive = bytearray([1]) * len(positions)
        self.laps = 0

    def alive(self) -> list[int]:
        return list(compress(range(len(self._alive)), self._alive))

    def draws(self) -> Iterator[int]:
        """Take living starts in random order: then only about ln(2d) beat all before them."""
        rng, pool, misses = random.Random(0), self.alive(), 0
        while pool:
            index = rng.choice(pool)
            if self._alive[index]:
                self._alive[index] = 0
                yield index
                continue
            misses += 1
            if misses > len(pool) // 20:
                pool, misses = self.alive(), 0

    def beats(self, index: int, r: Real) -> bool:
        """Whether this start beats `r`. If not, go on lapping while that rules out others."""
        x = self.positions[index]
        lap = self._lap(r, (0, x))
        if lap[-1] < (1, x):
            return True
        for _ in range(self._most_laps):
            following = self._lap(r, lap[-1])
            if not self._rule_out(lap, following):
                break
            lap = following
        return False

    def _rule_out(self, lap: list[Stop], following: list[Stop]) -> bool:
        """Kill the starts between each stop and the same stop a lap later. Say if any lived."""
        positions, alive, points = self.positions, self._alive, self._link.points
        found = False
        for (before, x), (after, y) in zip(lap, following):
            if after <= before:
                continue
            arcs = [(x, y)] if after == before + 1 else [(x, points[-1]), (points[0], y)]
            for low, high in arcs:
                a = bisect_left(positions, low)
                b = bisect_right(positions, high, a)
                if alive.find(1, a, b) >= 0:
                    alive[a:b], found = bytes(b - a), True
        return found

    def _lap(self, r: Real, origin: Stop) -> list[Stop]:
        """The starts of the lap's pieces, and the one after them.

        In this hot loop `xs` are the breakpoints and `ys` their levels. A piece starts at `x` and
        ends at the level `y`; segment `j` - 1 starts at `left` with the level `low`.
        """
        tick(lambda: f"the starts on a pie: {self.laps:,} laps")
        self.laps += 1
        xs, ys, weight, gap = self._link
        demand, last, end, total = r * weight, len(xs) - 1, xs[-1], ys[-1]
        turns, x = origin
        stops = [origin]
        for _ in range(self._parts):
            j = bisect_right(xs, x, 1, last)
            left, low = xs[j - 1], ys[j - 1]
            y = low + (x - left) / ((xs[j] - left) or 1) * (ys[j] - low) + demand
            while y >= total:
                turns, y = turns + 1, y - total
            j = bisect_right(ys, y)
            left, low = xs[j - 1], ys[j - 1]
            x = left + gap + (y - low) / (ys[j] - low) * (xs[j] - left)
            if x >= end:
                turns, x = turns + 1, xs[0] + (x - end)
            stops.append((turns, x))
        return stops
