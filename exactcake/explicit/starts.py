"""Rule out starts on a pie by greedy laps. The code runs unchanged on floats and on rationals."""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress

from exactcake.explicit.meeting import Lane, Real

Stop = tuple[int, Real]
"""A place on the way round: whole turns, and a position on the pie."""


class Starts:
    """Sorted positions at which a piece might start, of which fewer and fewer stay alive."""

    def __init__(self, positions: Sequence[Real], lane: Lane, parts: int, most_laps: int) -> None:
        self.positions, self._lane, self._parts, self._most_laps = positions, lane, parts, most_laps
        self._alive = bytearray([1]) * len(positions)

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
            elif (misses := misses + 1) > len(pool) // 20:
                pool, misses = self.alive(), 0

    def beats(self, index: int, r: Real) -> bool:
        """Whether this start beats level `r`. If not, rule out all that its orbit shows cannot."""
        lap = self._lap(r, (0, self.positions[index]))
        if lap[-1] < (1, self.positions[index]):
            return True
        for _ in range(self._most_laps):
            following = self._lap(r, lap[-1])
            if not self._rule_out(lap, following):
                break
            lap = following
        return False

    def _rule_out(self, lap: list[Stop], following: list[Stop]) -> bool:
        """A lap from x that overshoots rules out starts as far past x. Say if any were alive."""
        positions, alive, xs = self.positions, self._alive, self._lane[0]
        found = False
        for (before, x), (after, y) in zip(lap, following):
            arcs = [(x, y)] if after == before + 1 else [(x, xs[-1]), (xs[0], y)]
            for low, high in arcs if after > before else ():
                a = bisect_left(positions, low)
                b = bisect_right(positions, high, a)
                if alive.find(1, a, b) >= 0:
                    alive[a:b], found = bytes(b - a), True
        return found

    def _lap(self, r: Real, origin: Stop) -> list[Stop]:
        """The starts of the strict greedy pass, and the one after them."""
        xs, ys, weight, gap = self._lane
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
