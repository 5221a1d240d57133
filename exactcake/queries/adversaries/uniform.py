"""Adversaries who answer as if uniform, then bend the density unseen (4.2, 4.7, C.1)."""

from bisect import bisect_right
from itertools import pairwise

from gmpy2 import mpq

from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Piece
from exactcake.model.rational import ONE, ZERO, Number, ceiling, count, rational
from exactcake.model.valuation import Valuation
from exactcake.queries.adversaries.base import Adversary, as_pieces, strictly_between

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
