"""Ready-made oracles on [0, 1]."""

from collections.abc import Callable, Iterable

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InexactCutError, InputError, OracleError, quoted
from exactcake.model.instance import ValuationLike, as_valuation
from exactcake.model.rational import ONE, ZERO, Number, rational
from exactcake.model.valuation import as_cut_value, require_interval
from exactcake.queries.oracle import exact_answer


class ExplicitOracle:
    """A `Valuation`, scaled to [0, 1], that shows nothing but Eval and Cut.

    Parameters
    ----------
    valuation : Valuation or list of numbers
        The valuation, or the values of equally long segments.

    Examples
    --------
    >>> ExplicitOracle([3, 1]).cut(0, "3/4")
    mpq(1,2)
    """

    def __init__(self, valuation: ValuationLike) -> None:
        self._valuation = as_valuation(valuation)

    def eval(self, x: Number, y: Number) -> mpq:
        """Return the value of [x, y]."""
        return self._valuation.eval(self._unscaled(x), self._unscaled(y))

    def cut(self, x: Number, value: Number) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        y = self._valuation.cut(self._unscaled(x), value)
        if y is None:
            return None
        return (y - self._valuation.cumulative.start) / self._valuation.length

    def _unscaled(self, x: Number) -> mpq:
        return self._valuation.cumulative.start + unit_position(x) * self._valuation.length


class CumulativeOracle:
    """An additive valuation given by its cumulative function and that function's inverse.

    Both receive an ``mpq``. A cut is accepted only if `cumulative` confirms it exactly, so an
    irrational one raises `OracleError` and is never rounded.

    Parameters
    ----------
    cumulative : callable
        The value of [0, x], which rises from 0 at 0 to 1 at 1.
    inverse : callable, optional
        The leftmost point with a given level. The approximate algorithms need no exact cuts, and so
        no inverse.

    Raises
    ------
    InputError
        An argument is not a function.
    OracleError
        `cumulative` is not exactly 0 at 0 and 1 at 1.

    Examples
    --------
    >>> oracle = CumulativeOracle(lambda x: 2 * x / (1 + x), lambda y: y / (2 - y))
    >>> oracle.cut(0, "1/2")
    mpq(1,3)
    """

    def __init__(
        self, cumulative: Callable[[mpq], object], inverse: Callable[[mpq], object] | None = None
    ) -> None:
        if not (callable(cumulative) and (inverse is None or callable(inverse))):
            raise InputError("the cumulative function and its inverse must be functions")
        self._cumulative = cumulative
        self._inverse = inverse
        if self._level(ZERO) != 0 or self._level(ONE) != 1:
            raise OracleError("the cumulative function must be 0 at 0 and 1 at 1")

    def eval(self, x: Number, y: Number) -> mpq:
        """Return the value of [x, y]."""
        left = unit_position(x)
        right = unit_position(y)
        require_interval(left, right)
        return self._level(right) - self._level(left)

    def cut(self, x: Number, value: Number) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        start = unit_position(x)
        wanted = as_cut_value(value)
        level = self._level(start) + wanted
        if wanted == 0:
            return start
        if level > 1:
            return None
        if self._inverse is None:
            raise InexactCutError("an exact cut needs the inverse of the cumulative function")
        answer = self._inverse(level)
        y = exact_answer(answer)
        if y is None or self._level(y) != level:
            raise InexactCutError(
                f"the inverse at {brief(level)} gave {quoted(answer)}, which does not have that "
                "level exactly; the cut may be irrational, and is not rounded"
            )
        return y

    def _level(self, x: mpq) -> mpq:
        answer = self._cumulative(x)
        level = exact_answer(answer)
        if level is None:
            raise OracleError(
                f"the cumulative function at {brief(x)} gave the inexact {quoted(answer)}"
            )
        return level


class BestUseOracle:
    """A monotone valuation that is not additive: a piece is worth the best of several uses.

    Section 6 notes that Theorems 3.1, 3.5, 3.8 and 4.1 need no more than monotonicity.

    Parameters
    ----------
    uses : iterable of Valuation
        At least one ordinary valuation. Each is scaled to [0, 1].

    Examples
    --------
    >>> oracle = BestUseOracle([[1, 0], [0, 1]])
    >>> oracle.eval(0, "1/2"), oracle.eval("1/2", 1), oracle.eval(0, 1)
    (mpq(1,1), mpq(1,1), mpq(1,1))
    """

    additive = False

    def __init__(self, uses: Iterable[ValuationLike]) -> None:
        self._uses = [ExplicitOracle(use) for use in uses] if isinstance(uses, Iterable) else []
        if not self._uses:
            raise InputError("uses must be a list of at least one valuation")

    def eval(self, x: Number, y: Number) -> mpq:
        """Return the value of [x, y]."""
        return max(use.eval(x, y) for use in self._uses)

    def cut(self, x: Number, value: Number) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        cuts = (use.cut(x, value) for use in self._uses)
        return min((y for y in cuts if y is not None), default=None)

    def cut_left(self, y: Number, value: Number) -> mpq | None:
        """Return the leftmost x for which [x, y] is worth `value`, or None."""
        cuts = []
        for use in self._uses:
            spare = use.eval(0, y) - rational(value, "value")
            if spare >= 0:
                cuts.append(use.cut(0, spare))
        return max((x for x in cuts if x is not None), default=None)


def unit_position(x: Number) -> mpq:
    """Read a position, which must lie on [0, 1]."""
    point = rational(x, "position")
    if not 0 <= point <= 1:
        raise InputError(f"{brief(point)} is outside the cake, 0 to 1")
    return point
