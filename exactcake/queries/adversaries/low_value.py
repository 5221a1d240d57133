"""The adversary of HasLowValue, who keeps a cheap arc on the move, and its reduction (4.3, 4.5)."""

from bisect import bisect_left

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.model.valuation import Valuation
from exactcake.queries.adversaries.base import Adversary, strictly_between, through


class LowValueAdversary(Adversary):
    """Lemma 4.3. The task: decide whether some arc of length s is worth at most `q`, for 0 < q < s.

    One arc has the lowest density, q/s, throughout. Its ends are never recorded: it slides a
    little clockwise whenever a query is about to land on one.
    """

    def __init__(self, separation: Number, q: Number) -> None:
        super().__init__()
        self.separation = strictly_between(ZERO, separation, ONE, "separation")
        self.q = strictly_between(ZERO, q, self.separation, "q")
        self._arc_start = (1 - self.separation) / 2
        self._record(1, ONE / 2, ONE / 2)  # the cheap line passes through the middle

    def _arc(self) -> dict[mpq, mpq]:
        """The ends of the cheap arc, with their levels."""
        ends = self._arc_start, self._arc_start + self.separation
        return {x: (x - ONE / 2) * self.q / self.separation + ONE / 2 for x in ends}

    def _slide(self) -> None:
        self._arc_start += (
            min(self._points[bisect_left(self._points, x)] - x for x in self._arc()) / 2
        )

    def _between(self, j: int) -> Valuation:
        """The density between recorded points j - 1 and j."""
        (a, b), (low, high) = self._points[j - 1 : j + 1], self._levels[j - 1 : j + 1]
        inside = {x: level for x, level in self._arc().items() if a < x < b}
        return through({a: low, b: high} | inside)

    def _new_level(self, x: mpq, j: int) -> mpq:
        if x in self._arc():
            self._slide()
        return self._levels[j - 1] + self._between(j).cumulative.level(x)

    def _new_point(self, level: mpq, j: int) -> mpq:
        if level in self._arc().values():
            self._slide()
        x = self._between(j).cumulative.point(level - self._levels[j - 1])
        assert x is not None
        return x

    def refute(self, answer: object) -> Valuation:
        """Refute a truth value. Smoothing over the arc's ends makes it too short."""
        return self._valuation(None if answer else self._arc())


class PieThresholdAdversary(Adversary):
    """Theorem 4.5. The task: decide whether a pie's share is at least `r`, for 1/k - s < r < 1/k.

    The pie is k copies of `LowValueAdversary`, each shrunk k times, with q = 1 - kr.
    """

    def __init__(self, parts: int, separation: Number, r: Number) -> None:
        super().__init__()
        self.parts = k = count(parts, "parts")
        self.separation = strictly_between(ZERO, separation, ONE / k, "separation")
        self.r = strictly_between(ONE / k - self.separation, r, ONE / k, "r")
        self._copy = LowValueAdversary(k * self.separation, 1 - k * self.r)

    def _new_level(self, x: mpq, j: int) -> mpq:
        return (self._copy._level(x * self.parts % 1) + x * self.parts // 1) / self.parts

    def _new_point(self, level: mpq, j: int) -> mpq:
        return (self._copy._point(level * self.parts % 1) + level * self.parts // 1) / self.parts

    def refute(self, answer: object) -> Valuation:
        """Refute a truth value."""
        v, k = self._copy.refute(answer), self.parts
        points = [(x + j) / k for j in range(k) for x in v.breakpoints[:-1]]
        return Valuation([*points, ONE], v.densities * k)
