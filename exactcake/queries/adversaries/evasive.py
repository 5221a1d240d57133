"""Adversaries who never let the recorded points solve an equation (3.2 to 3.4, 5.8, 5.9).

Write g(x) for the value of [0, x]. A right answer to each task solves an equation in g. The
adversary records the answer's points as it does any others, so they do not solve it either.
"""

from abc import abstractmethod
from collections.abc import Iterator
from itertools import count

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO, Number, rational
from exactcake.model.valuation import Valuation
from exactcake.queries.adversaries.base import Adversary, as_pieces, strictly_between


class _Evasive(Adversary):
    """Each new point or level has infinitely many choices, of which finitely many are forbidden."""

    def __init__(self, separation: mpq) -> None:
        super().__init__()
        self.separation = separation

    @abstractmethod
    def _allowed(self, x: mpq, level: mpq) -> bool:
        """Whether recording this point leaves the equation unsolved."""

    def _new_level(self, x: mpq, j: int) -> mpq:
        choices = _inside(self._levels[j - 1], self._levels[j])
        return next(level for level in choices if self._allowed(x, level))

    def _new_point(self, level: mpq, j: int) -> mpq:
        choices = _inside(self._points[j - 1], self._points[j])
        return next(x for x in choices if self._allowed(x, level))


class _OnCake(_Evasive):
    """No recorded x and x + s ever have g(x) + g(x + s) = 1."""

    def __init__(self, separation: Number) -> None:
        super().__init__(strictly_between(ZERO, separation, ONE, "separation"))

    def _allowed(self, x: mpq, level: mpq) -> bool:
        before = self._known(x - self.separation)
        after = self._known(x + self.separation)
        return 1 - level not in (before, after)

    def _spoil(self, x: mpq) -> Valuation:
        """Record both ends of a separator at `x`, which then cannot solve the equation."""
        for point in (x, x + self.separation):
            if 0 <= point <= 1:
                self._level(point)
        return self._valuation()


class FindSum1Adversary(_OnCake):
    """Lemma 3.3. The task: find x with g(x) + g(x + s) = 1, where g(x) is the value of [0, x].

    Parameters
    ----------
    separation : number
        The separation s, with 0 < s < 1.

    Examples
    --------
    >>> adversary = FindSum1Adversary("1/4")
    >>> x = adversary.inverse("3/8")
    >>> v = adversary.refute(x)
    >>> v.eval(0, x) + v.eval(0, x + adversary.separation) == 1
    False
    """

    def g(self, x: Number) -> mpq:
        """Return g(x)."""
        return self.eval(0, x)

    def inverse(self, level: Number) -> mpq | None:
        """Return the x with g(x) = `level`."""
        return self.cut(0, level)

    def refute(self, answer: Number) -> Valuation:
        """Refute a point."""
        return self._spoil(rational(answer, "the answer"))


class CakeShareAdversary(_OnCake):
    """Theorem 3.2. The task: compute the 1-out-of-2 share of a cake.

    Parameters
    ----------
    separation : number
        The separation s, with 0 < s < 1.
    """

    def refute(self, answer: Number) -> Valuation:
        """Refute a share: were it right, the point with that level would solve FindSum1."""
        share = rational(answer, "the answer")
        if not 0 <= share <= 1:
            return self._valuation()
        return self._spoil(self._point(share))


class CakePartitionAdversary(_OnCake):
    """Corollaries 3.4 and 5.8. The task: cut a cake in two for two agents with this valuation.

    The density is positive, so a maximin partition, an MMS-fair allocation, and an exactly
    separated envy-free or equitable one are all the same pair of pieces.

    Parameters
    ----------
    separation : number
        The separation s, with 0 < s < 1.
    """

    def refute(self, answer: object) -> Valuation:
        """Refute two pieces."""
        left_piece = min(as_pieces(answer, 2))
        return self._spoil(left_piece.end)


class EqualPiecesAdversary(_Evasive):
    """Theorem 5.9. The task: cut a pie into two exactly separated pieces of equal value.

    Write h(x) = g(x) + g(x + s), with g rising by 1 each lap. Separators at x and y leave equal
    pieces exactly when h(y) - h(x) = 1, so no two known values of h may differ by 1 modulo 2.
    A new point x reveals h(x - s) and h(x) at most. Those two differ by the value of an arc of
    length 2s < 1, which is less than 1; against each older h, one level is forbidden.

    Parameters
    ----------
    separation : number
        The separation s, with 0 < s < 1/2.
    """

    def __init__(self, separation: Number) -> None:
        super().__init__(strictly_between(ZERO, separation, ONE / 2, "separation"))
        self._sums: set[mpq] = set()  # These are the known values of h.

    def _revealed(self, x: mpq, level: mpq) -> Iterator[mpq]:
        """Yield the values of h that recording this point would make known."""
        # Going once round the pie adds 2 to h, so it is well defined modulo 2.
        for other in (x - self.separation, x + self.separation):
            laps = other // 1
            known = self._known(other % 1)
            if known is not None:
                yield (level + known + laps) % 2

    def _allowed(self, x: mpq, level: mpq) -> bool:
        return all((h + 1) % 2 not in self._sums for h in self._revealed(x, level))

    def _record(self, j: int, x: mpq, level: mpq) -> None:
        self._sums.update(self._revealed(x, level))
        super()._record(j, x, level)

    def refute(self, answer: object) -> Valuation:
        """Refute two pieces."""
        for piece in as_pieces(answer, 2):
            for x in piece:
                self._level(x % 1)
        return self._valuation()


def _inside(low: mpq, high: mpq) -> Iterator[mpq]:
    """Yield different numbers strictly between `low` and `high`, without end."""
    return (low + (high - low) / parts for parts in count(2))
