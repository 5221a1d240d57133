"""Instances and valuations from pandas and sympy. NumPy arrays need no conversion."""

from itertools import pairwise
from typing import Any

from exactcake.io.instances import from_draft
from exactcake.io.sheets import Sheet
from exactcake.io.tables import draft_from_sheet
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import Number, rational
from exactcake.model.valuation import Valuation


def from_frame(frame: Any, separation: Number, shape: str = "cake") -> Instance:
    """Read a pandas frame laid out like a table file: start, end, and a column for each agent.

    A missing value counts as an empty cell, which is 0. Errors count rows from 1.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"start": [0, 2], "end": [1, 3], "Ann": [0.4, 0.6]})
    >>> from_frame(frame, separation=1)["Ann"].eval(0, 2)
    mpq(2,5)
    """
    if not hasattr(frame, "iloc") or frame.ndim != 2:
        raise InputError(f"from_frame needs a pandas DataFrame; got {type(frame).__name__}")
    # Going through each column's own array keeps a float32's shortest decimal.
    columns = [
        [None if missing else cell for cell, missing in zip(series.array, series.isna())]
        for _, series in frame.items()
    ]
    draft = draft_from_sheet(Sheet(list(frame.columns), list(zip(*columns)), 1), shape)
    return from_draft(draft, separation, shape, "the frame")


def from_piecewise(density: Any, start: Number = 0, end: Number = 1) -> Valuation:
    """Make a valuation from a sympy ``Piecewise`` with constant branches, in one symbol.

    >>> from sympy import Piecewise, Rational, Symbol
    >>> x = Symbol("x")
    >>> from_piecewise(Piecewise((2, x < Rational(1, 3)), (1, True)))
    Valuation(['0', '1/3', '1'], ['2', '1'])
    """
    import sympy

    if not isinstance(density, sympy.Piecewise) or len(density.free_symbols) != 1:
        raise InputError("from_piecewise needs a sympy Piecewise in one symbol")
    (x,), low, high = density.free_symbols, rational(start, "start"), rational(end, "end")
    # A sympy Float means its decimal here, as any float does.
    density = density.xreplace({f: sympy.Rational(str(f)) for f in density.atoms(sympy.Float)})
    for branch in density.args:
        if branch.expr.has(x) or branch.cond.atoms(sympy.Function):
            raise InputError(f"the branch {quoted(str(branch))} is not a constant on an interval")
    marks = set()
    for relation in density.atoms(sympy.core.relational.Relational):
        line = (relation.lhs - relation.rhs).as_poly(x)
        if line is None or line.degree() != 1:
            raise InputError(f"the condition {quoted(relation)} is not linear in {x}")
        slope, offset = line.all_coeffs()
        marks.add(rational(-offset / slope, f"the boundary of {relation}"))
    points = [low, *sorted(mark for mark in marks if low < mark < high), high]
    middles = (sympy.Rational(str((a + b) / 2)) for a, b in pairwise(points))
    return Valuation(points, [rational(density.subs(x, m), f"the density at {m}") for m in middles])
