"""Adversaries who answer as if uniform, then bend the density unseen (4.2, 4.7, 4.12, C.1)."""

from bisect import bisect_right
from itertools import pairwise

from gmpy2 import mpq

from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Piece
from exactcake.model.rational import ONE, ZERO, Number, ceiling, count, rational
from exactcake.model.valuation import Valuation
from exactcake.queries.adversaries.base import Adversary, as_pieces, strictly_between, through

_HALF = ONE / 2
_QUESTIONS = ("greater", "equal", "share", "partition")


class _Uniform(Adversary):
    """An adversary whose every answer is that of the uniform valuation."""

    def _new_level(self, x: mpq, j: int) -> mpq:
        return x

    def _new_point(self, level: mpq, j: int) -> mpq:
        return level


class PieShareAdversary(_Uniform):
    """Theorem 4.2 and Corollary 4.9, with `r` = 1/k - s, the share of a uniform pie.

    Parameters
    ----------
    parts : int
        The number of pieces, k.
    separation : number
        The separation s, with 0 < s < 1/k.
    question : {"greater", "equal", "share", "partition"}
        The task: decide whether the share is greater than `r` or equal to it, compute the share, or
        compute a maximin partition.
    """

    def __init__(self, parts: int, separation: Number, question: str = "greater") -> None:
        super().__init__()
        if question not in _QUESTIONS:
            raise InputError(
                f"question must be one of {', '.join(_QUESTIONS)}, not {quoted(question)}"
            )
        self.parts = count(parts, "parts")
        self.question = question
        self.separation = strictly_between(ZERO, separation, ONE / self.parts, "separation")
        self.r = ONE / self.parts - self.separation

    def refute(self, answer: object) -> Valuation:
        """Refute a truth value, a share or `parts` pieces, as the question demands."""
        if self.question == "partition":
            # Once recorded, the pieces keep their values while the share rises.
            for piece in as_pieces(answer, self.parts):
                self._level(piece.start % 1)
                self._level(piece.end % 1)
            return self._raised()
        if self.question == "share":
            suits_uniform = rational(answer, "the answer") == self.r
        else:  # A uniform pie's share is equal to r, and not greater.
            suits_uniform = bool(answer) == (self.question == "equal")
        return self._raised() if suits_uniform else self._valuation()

    def _raised(self) -> Valuation:
        """Return a valuation that fits the transcript and has a share above `r`.

        Turn the uniform partition until its ends are clear of the recorded points. Around each end
        there is then room to move some value from the separator into the piece.
        """
        period = ONE / self.parts
        distances = {(x - end) % period for x in self._points for end in (ZERO, self.r)}
        distances.discard(ZERO)
        nudge = min(self.r, *distances) / 4
        extra: dict[mpq, mpq] = {}
        for j in range(self.parts):
            start = j * period + 2 * nudge
            end = start + self.r
            for x in (start - nudge, start + nudge, end - nudge, end + nudge):
                extra[x] = x
            extra[start] = start - nudge
            extra[end] = end + nudge
        return self._valuation(extra)


class FewQueriesAdversary(_Uniform):
    """Theorem 4.7. The task: decide in `budget` queries whether a pie's 1-out-of-2 share is 1/2.

    `budget` is the largest c with (2c + 1) s < 1/2; a further query raises `QueryBudgetError`.

    Parameters
    ----------
    separation : number
        The separation s, with 0 < s < 1/2.
    """

    def __init__(self, separation: Number) -> None:
        super().__init__()
        self.separation = strictly_between(ZERO, separation, _HALF, "separation")
        self.budget = ceiling((_HALF / self.separation - 1) / 2) - 1

    def refute(self, answer: object) -> Valuation:
        """Refute a truth value."""
        if answer:
            return self._valuation()
        # So few queries leave two opposite arcs, longer than s, with no recorded point inside.
        folded = sorted({x % _HALF for x in self._points} | {_HALF})
        gaps = [Piece(x, y) for x, y in pairwise(folded)]
        widest = max(gaps, key=lambda gap: gap.end - gap.start)
        extra: dict[mpq, mpq] = {}
        for shift in (ZERO, _HALF):
            start = widest.start + shift
            end = widest.end + shift
            centre = (start + end) / 2
            # The arc keeps its value, but a separator in its middle is worthless.
            extra[start] = start
            extra[end] = end
            extra[centre - self.separation / 2] = centre
            extra[centre + self.separation / 2] = centre
        return self._valuation(extra)


class PieApproximationAdversary(_Uniform):
    """Question 4.12. The task: approximate a pie's share in `budget` queries.

    As in Theorem 4.10, a right answer is at most the share, and at most `epsilon` below it.
    `budget` is the largest q with (2q + 1) k epsilon < 1; a further query raises
    `QueryBudgetError`. This lower bound is ours, and is not refereed (:doc:`lower-bounds`).

    Parameters
    ----------
    parts : int
        The number of pieces, k.
    separation : number
        The separation s, with 0 < s < 1/k.
    epsilon : number
        The error allowed, with 0 < epsilon < min(s, 1/k - s) / k.

    Examples
    --------
    >>> from exactcake import maximin_share
    >>> adversary = PieApproximationAdversary(2, "1/5", "1/100")
    >>> adversary.budget
    24
    >>> maximin_share(adversary.refute("3/10"), 2, "1/5", "pie").value
    mpq(71,200)
    """

    def __init__(self, parts: int, separation: Number, epsilon: Number) -> None:
        super().__init__()
        k = count(parts, "parts")
        self.parts = k
        self.separation = strictly_between(ZERO, separation, ONE / k, "separation")
        self._uniform_share = ONE / k - self.separation
        self._widest = min(self.separation, self._uniform_share)
        self.epsilon = strictly_between(ZERO, epsilon, self._widest / k, "epsilon")
        self.budget = ceiling((1 / (k * self.epsilon) - 1) / 2) - 1

    def refute(self, share: Number) -> Valuation:
        """Refute an estimate of the share."""
        shortfall = self._uniform_share - rational(share, "the answer")
        if not 0 <= shortfall <= self.epsilon:
            return Valuation.from_values([1])
        # So few queries leave a stretch wider than k epsilon with no recorded point inside.
        start, end = max(pairwise(self._points), key=lambda gap: gap[1] - gap[0])
        width = min(end - start, self._widest)
        # All but delta of its value is heaped on its first delta. A separator after the heap then
        # saves width - 2 delta, which is more than epsilon for each piece.
        delta = (width - self.parts * self.epsilon) / 4
        levels = {x: x for x in (ZERO, start, start + width, ONE)}
        levels[start + delta] = start + width - delta
        return through(levels)


class CutRightAdversary(_Uniform):
    """Theorem C.1. The task: find the rightmost x for which [0, x] is worth `value`.

    Parameters
    ----------
    value : number
        The value of the cut, strictly between 0 and 1.
    """

    def __init__(self, value: Number = "1/2") -> None:
        super().__init__()
        self.value = strictly_between(ZERO, value, ONE, "value")

    def refute(self, answer: Number) -> Valuation:
        """Refute a point."""
        x = self._point(self.value)
        if rational(answer, "the answer") != x:
            return self._valuation()
        # Make the cake worthless just after x, so that the rightmost cut lies further on.
        following = self._points[bisect_right(self._points, x)]
        return self._valuation({(x + following) / 2: self.value})
