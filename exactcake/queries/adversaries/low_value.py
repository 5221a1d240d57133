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

    Parameters
    ----------
    separation : number
        The length s of the arc, with 0 < s < 1.
    q : number
        The most that the arc may be worth, with 0 < q < s.
    """

    def __init__(self, separation: Number, q: Number) -> None:
        super().__init__()
        self.separation = strictly_between(ZERO, separation, ONE, "separation")
        self.q = strictly_between(ZERO, q, self.separation, "q")
        self._arc_start = (1 - self.separation) / 2
        self._record(1, ONE / 2, ONE / 2)  # The cheap arc always covers the middle.

    def _arc(self) -> dict[mpq, mpq]:
        """Return the ends of the cheap arc, with their levels."""
        ends = self._arc_start, self._arc_start + self.separation
        density = self.q / self.separation
        return {x: ONE / 2 + (x - ONE / 2) * density for x in ends}

    def _slide(self) -> None:
        """Move the cheap arc clockwise, so little that neither end meets a recorded point."""
        room = min(self._points[bisect_left(self._points, x)] - x for x in self._arc())
        self._arc_start += room / 2

    def _between(self, j: int) -> Valuation:
        """Return the valuation between recorded points j - 1 and j."""
        left = self._points[j - 1]
        right = self._points[j]
        inside = {x: level for x, level in self._arc().items() if left < x < right}
        return through({left: self._levels[j - 1], right: self._levels[j]} | inside)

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
        if answer:
            return self._valuation()
        return self._valuation(self._arc())


class PieThresholdAdversary(Adversary):
    """Theorem 4.5. The task: decide whether a pie's share is at least `r`, for 1/k - s < r < 1/k.

    The pie is k copies of `LowValueAdversary`, each shrunk k times, with q = 1 - kr.

    Parameters
    ----------
    parts : int
        The number of pieces, k.
    separation : number
        The separation s, with 0 < s < 1/k.
    r : number
        The value to compare the share with, where 1/k - s < r < 1/k.
    """

    def __init__(self, parts: int, separation: Number, r: Number) -> None:
        super().__init__()
        k = count(parts, "parts")
        self.parts = k
        self.separation = strictly_between(ZERO, separation, ONE / k, "separation")
        self.r = strictly_between(ONE / k - self.separation, r, ONE / k, "r")
        self._copy = LowValueAdversary(k * self.separation, 1 - k * self.r)

    def _new_level(self, x: mpq, j: int) -> mpq:
        copies = x * self.parts // 1
        point = x * self.parts % 1
        return (copies + self._copy._level(point)) / self.parts

    def _new_point(self, level: mpq, j: int) -> mpq:
        copies = level * self.parts // 1
        level_in_copy = level * self.parts % 1
        return (copies + self._copy._point(level_in_copy)) / self.parts

    def refute(self, answer: object) -> Valuation:
        """Refute a truth value."""
        v = self._copy.refute(answer)
        k = self.parts
        points = [(x + j) / k for j in range(k) for x in v.breakpoints[:-1]]
        return Valuation([*points, ONE], v.densities * k)
