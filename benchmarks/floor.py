"""The floor: the two exact greedy passes that certify a cake share, written plainly."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from gmpy2 import mpq

from exactcake import Valuation


class Floor:
    """A valuation's arrays, made ready outside the timed part."""

    def __init__(self, valuation: Valuation) -> None:
        self.points, self.densities = valuation.breakpoints, valuation.densities
        worths = (d * (b - a) for a, b, d in zip(self.points, self.points[1:], self.densities))
        self.levels = list(accumulate(worths, initial=mpq(0)))

    def passes(self, parts: int, s: mpq, r: mpq, strict: bool) -> bool:
        """Whether every piece can be worth `r`, or with `strict` more than `r`."""
        points, levels, densities = self.points, self.levels, self.densities
        demand, x = r * levels[-1], points[0]
        for _ in range(parts):
            if x > points[-1]:
                return False
            i = min(bisect_right(points, x), len(densities)) - 1
            level = levels[i] + (x - points[i]) * densities[i] + demand
            j = (bisect_right if strict else bisect_left)(levels, level) - 1
            if j == len(densities):
                return False
            if strict or demand:
                x = points[j] + (level - levels[j]) / densities[j]
            x += s
        return True

    def certifies(self, parts: int, s: mpq, share: mpq) -> bool:
        return self.passes(parts, s, share, False) and not self.passes(parts, s, share, True)
