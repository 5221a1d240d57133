"""Make a valuation from a sympy expression for its density.

Every condition must be linear, so it changes at one rational point. Between two such points a
single branch holds, and the branch at the midpoint is that one. `model.slopes` then makes steps.
"""

from fractions import Fraction
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.breakpoints import Breakpoints
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import Number, as_sympy, rational
from exactcake.model.slopes import as_tolerance, steps
from exactcake.model.valuation import Valuation

_DOUBLE_BITS = 53


def from_piecewise(
    density: Any, start: Number = 0, end: Number = 1, *, tolerance: Number | None = None
) -> Valuation:
    """Make a valuation from a density that is written in sympy.

    Parameters
    ----------
    density : sympy expression or number
        A polynomial in one symbol, or a ``Piecewise`` of such with linear conditions.
    start : number
        The cake's start.
    end : number
        The cake's end.
    tolerance : number, optional
        Branches that are not constant are replaced by steps, on which no interval's value is off
        by more than this; by default 1e-6.

    Returns
    -------
    Valuation
        The density itself if it is piecewise constant, and otherwise the steps.

    Raises
    ------
    InputError
        If the density has another form, or is negative or undefined somewhere on the cake.

    Examples
    --------
    >>> from sympy import Piecewise, Rational, Symbol
    >>> x = Symbol("x")
    >>> from_piecewise(Piecewise((2, x < Rational(1, 3)), (1, True)))
    Valuation(['0', '1/3', '1'], ['2', '1'])
    >>> from_piecewise(2 * x, tolerance="1/8")
    Valuation(['0', '1/2', '1'], ['1/2', '3/2'])
    """
    import sympy

    if isinstance(density, int | float | Fraction | mpq):
        density = as_sympy(rational(density, "density"))
    if not isinstance(density, sympy.Expr) or len(density.free_symbols) > 1:
        raise InputError("from_piecewise needs a sympy Piecewise or polynomial in one symbol")
    (x,) = density.free_symbols or [sympy.Symbol("x")]
    span_start = rational(start, "start")
    span_end = rational(end, "end")
    decimals = {number: _shortest_decimal(number) for number in density.atoms(sympy.Float)}
    density = density.xreplace(decimals).replace(sympy.Contains, _as_relations)
    inner = sorted(point for point in _boundaries(density, x) if span_start < point < span_end)
    points = Breakpoints([span_start, *inner, span_end]).points
    branches = [_coefficients(density, x, left, right) for left, right in pairwise(points)]
    breakpoints, heights, bound = steps(points, branches, as_tolerance(tolerance))
    valuation = Valuation(breakpoints, heights)
    return valuation.annotated(valuation.axis, bound)


def _shortest_decimal(number: Any) -> Any:
    """Read a sympy Float as the decimal that was typed. Its own text has only 15 digits."""
    import sympy

    is_double = number == sympy.Float(float(number), precision=_DOUBLE_BITS)
    text = repr(float(number)) if is_double else str(number)
    return sympy.Rational(text)


def _as_relations(element: Any, region: Any) -> Any:
    """Rewrite the condition that `element` lies in `region` as inequalities."""
    if not hasattr(region, "as_relational"):
        raise InputError(f"the set {quoted(str(region))} is not made of intervals")
    return region.as_relational(element)


def _boundaries(density: Any, x: Any) -> set[mpq]:
    """Find the points at which a condition can change."""
    import sympy

    points = set()
    for relation in density.atoms(sympy.core.relational.Relational):
        if relation.lhs.is_infinite or relation.rhs.is_infinite:
            continue
        line = (relation.lhs - relation.rhs).as_poly(x)
        if line is None or line.degree() != 1:
            raise InputError(f"the condition {quoted(relation)} is not linear in {x}")
        slope, offset = line.all_coeffs()
        points.add(rational(-offset / slope, "the boundary of a condition"))
    return points


def _coefficients(density: Any, x: Any, start: mpq, end: mpq) -> list[mpq]:
    """Write the density between two boundaries as a polynomial on [0, 1], lowest power first."""
    import sympy

    left = as_sympy(start)
    right = as_sympy(end)
    where = f"after {brief(start)}"
    branch = _branch_at(density, {x: (left + right) / 2}, where)
    fraction = sympy.Dummy()
    polynomial = branch.subs(x, left + fraction * (right - left)).as_poly(fraction)
    if polynomial is None:
        raise InputError(f"the branch {quoted(str(branch))} is not a polynomial in {x}")
    lowest_first = reversed(polynomial.all_coeffs())
    coefficients = [rational(number, f"the density {where}") for number in lowest_first]
    if _goes_negative(polynomial):
        raise InputError(f"the density {quoted(str(branch))} is negative somewhere {where}")
    return coefficients


def _branch_at(expression: Any, point: dict[Any, Any], where: str) -> Any:
    """Replace each ``Piecewise`` by its branch at the point. One in another branch is not asked."""
    import sympy

    if not expression.has(sympy.Piecewise):
        return expression
    if not isinstance(expression, sympy.Piecewise):
        return expression.func(*(_branch_at(part, point, where) for part in expression.args))
    for branch, condition in expression.args:
        holds = condition.subs(point)
        if holds not in (sympy.true, sympy.false):
            raise InputError(f"the condition {quoted(str(condition))} cannot be decided")
        if holds:
            return _branch_at(branch, point, where)
    raise InputError(f"no branch gives the density {where}")


def _goes_negative(polynomial: Any) -> bool:
    """Say whether the polynomial is negative anywhere between 0 and 1.

    Its sign changes only at a root of odd multiplicity. With no such root inside, its sign is that
    of its integral.
    """
    _, factors = polynomial.sqf_list()
    for factor, multiplicity in factors:
        roots_at_ends = [end for end in (0, 1) if factor.eval(end) == 0]
        if multiplicity % 2 == 1 and factor.count_roots(0, 1) > len(roots_at_ends):
            return True
    return bool(polynomial.integrate().eval(1) < 0)
