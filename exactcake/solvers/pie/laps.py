"""Rule out openings of a pie by greedy laps. The code runs unchanged on floats and on rationals.

A *lap* for the target r cuts k pieces worth r, each as long as possible and followed by a
separator. An opening beats r exactly if its lap ends before it has gone once round (Theorem 3.8).
Laps never overtake each other, so a lap that overshoots by some distance also rules out the
openings up to that distance ahead of it. The same holds at the start of each of its pieces.
"""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import TypeAlias

from exactcake.model.progress import tick
from exactcake.solvers.chain.float_passes import ArrayLink, Real

_Place: TypeAlias = tuple[int, Real]
"""How often a lap has passed the pie's end, and its position on the pie.

Such pairs compare in the order in which a lap meets them. A plain tuple keeps the loop quick.
"""


class OpeningSieve:
    """The sorted `positions` at which a pie might be opened, of which fewer and fewer stay alive.

    The `link` describes one lap of the pie. An opening that fails is followed by up to
    `further_laps` more laps, and `laps` counts all that have been run.
    """

    def __init__(
        self, positions: Sequence[Real], link: ArrayLink, parts: int, further_laps: int
    ) -> None:
        self.positions = positions
        self.laps = 0
        self._link = link
        self._parts = parts
        self._further_laps = further_laps
        self._alive = bytearray([1]) * len(positions)

    def alive(self) -> list[int]:
        """Return the indices of the openings that have been neither drawn nor ruled out."""
        return list(compress(range(len(self._alive)), self._alive))

    def living(self) -> int:
        """Count those openings."""
        return self._alive.count(1)

    def draws(self) -> Iterator[int]:
        """Yield the index of a living opening, again and again until none is left.

        The order is random, though the same in every run. Of m openings, only about ln m then
        beat all those before them.
        """
        rng = random.Random(0)
        pool = self.alive()
        misses = 0
        while pool:
            index = rng.choice(pool)
            if self._alive[index]:
                self._alive[index] = 0
                yield index
                continue
            misses += 1
            if misses > len(pool) // 20:  # Listing the living anew has become the cheaper way.
                pool = self.alive()
                misses = 0

    def beats(self, index: int, r: Real) -> bool:
        """Say whether this opening beats `r`. If not, rule out others that cannot beat it."""
        x = self.positions[index]
        lap = self._lap(r, (0, x))
        once_round = (1, x)
        if lap[-1] < once_round:
            return True
        for _ in range(self._further_laps):
            next_lap = self._lap(r, lap[-1])
            if not self._rule_out(lap, next_lap):
                break
            lap = next_lap
        return False

    def _rule_out(self, lap: list[_Place], next_lap: list[_Place]) -> bool:
        """Rule out the arc by which each place overshoots in the next lap. Say if any lived."""
        positions = self.positions
        alive = self._alive
        points = self._link.points
        any_lived = False
        for (rounds, x), (later_rounds, y) in zip(lap, next_lap):
            if later_rounds <= rounds:
                continue
            wraps = later_rounds > rounds + 1
            arcs = [(x, points[-1]), (points[0], y)] if wraps else [(x, y)]
            for arc_start, arc_end in arcs:
                first = bisect_left(positions, arc_start)
                stop = bisect_right(positions, arc_end, first)
                if alive.find(1, first, stop) >= 0:
                    alive[first:stop] = bytes(stop - first)
                    any_lived = True
        return any_lived

    def _lap(self, r: Real, origin: _Place) -> list[_Place]:
        """Return where each piece of the lap starts, and where the next lap would.

        This is the hottest loop of a pie's share, so Eval and Cut are written out.
        """
        tick(lambda: f"the starts on a pie: {self.laps:,} laps")
        self.laps += 1
        points, levels, weight, gap = self._link
        worth = r * weight
        segments = len(points) - 1
        end = points[-1]
        total = levels[-1]
        rounds, x = origin
        places = [origin]
        for _ in range(self._parts):
            # Eval: the piece starts between breakpoints j - 1 and j.
            j = bisect_right(points, x, 1, segments)
            left = points[j - 1]
            base = levels[j - 1]
            width = points[j] - left
            if not width:  # Rounding has merged the two breakpoints.
                width = 1
            level = base + (x - left) / width * (levels[j] - base) + worth
            while level >= total:
                rounds += 1
                level -= total

            # Cut: the piece ends at the rightmost point with that level, and a gap follows.
            j = bisect_right(levels, level)
            left = points[j - 1]
            base = levels[j - 1]
            x = left + gap + (level - base) / (levels[j] - base) * (points[j] - left)
            if x >= end:
                rounds += 1
                x = points[0] + (x - end)
            places.append((rounds, x))
        return places
