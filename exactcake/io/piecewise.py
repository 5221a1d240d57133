"""A valuation from a sympy expression."""

from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.breakpoints import Breakpoints
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import Number, rational
from exactcake.model.slopes import as_tolerance, steps
from exactcake.model.valuation import Valuation

_DOUBLE_BITS = 53


def from_piecewise(
    density: Any, start: Number = 0, end: Number = 1, *, tolerance: Number | None = None
) -> Valuation:
    """Make a valuation from a sympy ``Piecewise`` of polynomials in one symbol, or from one.

    Branches that are not constant are replaced by steps, on which no interval's value is off by
    more than `tolerance`, by default 1e-6.

    >>> from sympy import Piecewise, Rational, Symbol
    >>> x = Symbol("x")
    >>> from_piecewise(Piecewise((2, x < Rational(1, 3)), (1, True)))
    Valuation(['0', '1/3', '1'], ['2', '1'])
    >>> from_piecewise(2 * x, tolerance="1/8")
    Valuation(['0', '1/2', '1'], ['1/2', '3/2'])
    """
    import sympy

    if not isinstance(density, sympy.Expr) or len(density.free_symbols) > 1:
        raise InputError("from_piecewise needs a sympy Piecewise or polynomial in one symbol")
    (x,) = density.free_symbols or [sympy.Symbol("x")]
    low, high = rational(start, "start"), rational(end, "end")
    density = density.xreplace({f: _shortest_decimal(f) for f in density.atoms(sympy.Float)})
    density = density.replace(sympy.Contains, _as_relations)
    inner = sorted(mark for mark in _boundaries(density, x) if low < mark < high)
    points = Breakpoints([low, *inner, high]).points
    branches = [_branch(density, x, a, b) for a, b in pairwise(points)]
    breakpoints, heights, bound = steps(points, branches, as_tolerance(tolerance))
    valuation = Valuation(breakpoints, heights)
    return valuation.annotated(valuation.axis, bound)


def _shortest_decimal(number: Any) -> Any:
    """A sympy Float means its decimal, as any float does. Its own text has only 15 digits."""
    import sympy

    is_double = number == sympy.Float(float(number), precision=_DOUBLE_BITS)
    return sympy.Rational(repr(float(number)) if is_double else str(number))


def _as_relations(element: Any, region: Any) -> Any:
    if not hasattr(region, "as_relational"):
        raise InputError(f"the set {quoted(str(region))} is not made of intervals")
    return region.as_relational(element)


def _boundaries(density: Any, x: Any) -> set[mpq]:
    """The points at which a condition can change."""
    import sympy

    marks = set()
    for relation in density.atoms(sympy.core.relational.Relational):
        if relation.lhs.is_infinite or relation.rhs.is_infinite:
            continue
        line = (relation.lhs - relation.rhs).as_poly(x)
        if line is None or line.degree() != 1:
            raise InputError(f"the condition {quoted(relation)} is not linear in {x}")
        slope, offset = line.all_coeffs()
        marks.add(rational(-offset / slope, f"the boundary of {relation}"))
    return marks


def _branch(density: Any, x: Any, start: mpq, end: mpq) -> list[mpq]:
    """The density between two boundaries, as a polynomial in t from 0 to 1."""
    import sympy

    a, b, where = sympy.Rational(str(start)), sympy.Rational(str(end)), f"after {brief(start)}"

    def chosen(*branches: Any) -> Any:
        for value, condition in branches:
            holds = condition.subs(x, (a + b) / 2)
            if holds not in (sympy.true, sympy.false):
                raise InputError(f"the condition {quoted(str(condition))} cannot be decided")
            if holds:
                return value
        raise InputError(f"no branch gives the density {where}")

    branch, t = density.replace(sympy.Piecewise, chosen), sympy.Dummy()
    polynomial = branch.subs(x, a + t * (b - a)).as_poly(t)
    if polynomial is None:
        raise InputError(f"the branch {quoted(str(branch))} is not a polynomial in {x}")
    coefficients = [rational(c, f"the density {where}") for c in reversed(polynomial.all_coeffs())]
    if _goes_negative(polynomial):
        raise InputError(f"the density {quoted(str(branch))} is negative somewhere {where}")
    return coefficients


def _goes_negative(polynomial: Any) -> bool:
    """Between 0 and 1, the sign changes only at a root of odd multiplicity."""
    _, factors = polynomial.sqf_list()
    for factor, multiplicity in factors:
        at_ends = [end for end in (0, 1) if factor.eval(end) == 0]
        if multiplicity % 2 == 1 and factor.count_roots(0, 1) > len(at_ends):
            return True
    return bool(polynomial.integrate().eval(1) < 0)
