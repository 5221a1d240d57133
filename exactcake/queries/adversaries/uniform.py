"""Adversaries who answer as if uniform, then bend the density unseen (4.2, 4.7, C.1)."""

from bisect import bisect_right
from itertools import pairwise

from gmpy2 import mpq

from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import ONE, ZERO, Number, ceiling, count, rational
from exactcake.model.valuation import Valuation
from exactcake.queries.adversaries.base import Adversary, as_pieces, strictly_between

_HALF = ONE / 2
_QUESTIONS = ("greater", "equal", "share", "partition")


class _Uniform(Adversary):
    def _new_level(self, x: mpq, j: int) -> mpq:
        return x

    def _new_point(self, level: mpq, j: int) -> mpq:
        return level


class PieShareAdversary(_Uniform):
    """Theorem 4.2 and Corollary 4.9, with `r` = 1/k - s, the share of a uniform pie.

    The task depends on `question`: decide whether the share is "greater" than `r` or "equal" to
    it, compute the "share", or compute a maximin "partition".
    """

    def __init__(self, parts: int, separation: Number, question: str = "greater") -> None:
        super().__init__()
        if question not in _QUESTIONS:
            raise InputError(
                f"question must be one of {', '.join(_QUESTIONS)}, not {quoted(question)}"
            )
        self.parts, self.question = count(parts, "parts"), question
        self.separation = strictly_between(ZERO, separation, ONE / self.parts, "separation")
        self.r = ONE / self.parts - self.separation

    def refute(self, answer: object) -> Valuation:
        """Refute a truth value, a share or `parts` pieces, as the question demands."""
        if self.question == "partition":
            pieces = as_pieces(answer, self.parts)
            for x in (x for piece in pieces for x in piece):
                self._level(x % 1)
            suits_uniform = True  # recorded, its pieces keep their values while the share rises
        elif self.question == "share":
            suits_uniform = rational(answer, "the answer") == self.r
        else:
            suits_uniform = bool(answer) == (self.question == "equal")
        return self._raised() if suits_uniform else self._valuation()

    def _raised(self) -> Valuation:
        """Turn the uniform partition clear of recorded points, and pull value into its pieces."""
        period, r = ONE / self.parts, self.r
        gaps = ((x - end) % period for x in self._points for end in (ZERO, r))
        nudge = min(r, *(gap for gap in gaps if gap)) / 4
        extra: dict[mpq, mpq] = {}
        for j in range(self.parts):
            start = j * period + 2 * nudge
            for x, pull in ((start, -nudge), (start + r, nudge)):
                extra |= {x - nudge: x - nudge, x: x + pull, x + nudge: x + nudge}
        return self._valuation(extra)


class FewQueriesAdversary(_Uniform):
    """Theorem 4.7. The task: decide in `budget` queries whether a pie's 1-out-of-2 share is 1/2.

    `budget` is the largest c with (2c + 1) s < 1/2; a further query raises `QueryBudgetError`.
    """

    def __init__(self, separation: Number) -> None:
        super().__init__()
        self.separation = strictly_between(ZERO, separation, _HALF, "separation")
        self.budget = ceiling((_HALF / self.separation - 1) / 2) - 1

    def refute(self, answer: object) -> Valuation:
        """Refute a truth value."""
        if answer:
            return self._valuation()
        folded = sorted({x % _HALF for x in self._points} | {_HALF})
        low, high = max(pairwise(folded), key=lambda gap: gap[1] - gap[0])
        extra: dict[mpq, mpq] = {}
        for turn in (ZERO, _HALF):
            centre, reach = turn + (low + high) / 2, self.separation / 2
            extra |= {x: x for x in (turn + low, turn + high)}
            extra |= {centre - reach: centre, centre + reach: centre}
        return self._valuation(extra)


class CutRightAdversary(_Uniform):
    """Theorem C.1. The task: find the rightmost x for which [0, x] is worth `value`."""

    def __init__(self, value: Number = "1/2") -> None:
        super().__init__()
        self.value = strictly_between(ZERO, value, ONE, "value")

    def refute(self, answer: Number) -> Valuation:
        """Refute a point."""
        x = self._point(self.value)
        if rational(answer, "the answer") != x:
            return self._valuation()
        following = self._points[bisect_right(self._points, x)]
        return self._valuation({(x + following) / 2: self.value})
