"""The two exact greedy passes that certify a cake share, written plainly.

No exact solver can do less, so the tables call their time "floor".
"""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise

from gmpy2 import mpq

from exactcake import Valuation


class Greedy:
    """A valuation's arrays, made ready outside the timed part."""

    def __init__(self, valuation: Valuation) -> None:
        self.points = valuation.breakpoints
        self.densities = valuation.densities
        widths = (end - start for start, end in pairwise(self.points))
        worths = (density * width for density, width in zip(self.densities, widths))
        self.levels = list(accumulate(worths, initial=mpq(0)))

    def passes(self, parts: int, s: mpq, r: mpq, strict: bool) -> bool:
        """Whether every piece can have the value `r`, or with `strict` more than `r`."""
        points = self.points
        levels = self.levels
        densities = self.densities
        bisect = bisect_right if strict else bisect_left
        demand = r * levels[-1]
        x = points[0]
        for _ in range(parts):
            if x > points[-1]:
                return False
            i = min(bisect_right(points, x), len(densities)) - 1
            level = levels[i] + (x - points[i]) * densities[i] + demand
            j = bisect(levels, level) - 1
            if j == len(densities):
                return False
            if strict or demand:
                x = points[j] + (level - levels[j]) / densities[j]
            x += s
        return True

    def certifies(self, parts: int, s: mpq, share: mpq) -> bool:
        """Whether `share` can be reached and cannot be beaten."""
        reached = self.passes(parts, s, share, strict=False)
        return reached and not self.passes(parts, s, share, strict=True)
