"""The steps of a path as SMT-LIB, in linear real arithmetic."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from exactcake.experiments.proving import linear
from exactcake.experiments.proving.linear import Exact, Linear, SignCondition
from exactcake.experiments.proving.paths import Assumption, Fork, KnownPoint, PathStep, cake_ends

_RELATIONS = {
    linear.NEGATIVE: "<",
    linear.NOT_POSITIVE: "<=",
    linear.NIL: "=",
    linear.NOT_NIL: "distinct",
    linear.NOT_NEGATIVE: ">=",
    linear.POSITIVE: ">",
}
_VARIABLE = re.compile(r"(?<=[ (])(?:s|(?:x|share|lap|F\d+_)\d+)(?=[ )])")


def _numeral(number: Exact) -> str:
    if number < 0:
        return f"(- {_numeral(-number)})"
    if number.denominator == 1:
        return f"{number}.0"
    return f"(/ {number.numerator}.0 {number.denominator}.0)"


@lru_cache(maxsize=4096)
def _term(form: Linear) -> str:
    parts = [name if k == 1 else f"(* {_numeral(k)} {name})" for name, k in form.terms]
    if form.constant or not parts:
        parts.append(_numeral(form.constant))
    return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"


@lru_cache(maxsize=4096)
def formula(condition: SignCondition) -> str:
    """Write a condition."""
    return f"({_RELATIONS[condition.signs]} {_term(condition.form)} 0.0)"


def all_of(formulas: Iterable[str]) -> str:
    """Write a conjunction."""
    return _joined("and", list(formulas))


def any_of(formulas: Iterable[str]) -> str:
    """Write a disjunction."""
    return _joined("or", list(formulas))


def _joined(connective: str, formulas: list[str]) -> str:
    return formulas[0] if len(formulas) == 1 else f"({connective} {' '.join(formulas)})"


def formulas_for(step: PathStep, earlier: Sequence[PathStep]) -> Iterator[str]:
    """Write all that a step says, given the steps before it."""
    if isinstance(step, Fork):
        yield from map(formula, step.taken)
    elif isinstance(step, Assumption):
        yield any_of(map(formula, step.options))
    elif isinstance(step, KnownPoint):
        for other in (*cake_ends(step.agent), *earlier):
            if isinstance(other, KnownPoint) and other.agent == step.agent:
                yield _rising(step, other)
                yield _rising(other, step)


def _rising(left: KnownPoint, right: KnownPoint) -> str:
    """Levels never fall from left to right, and a cut is the first point at its level."""
    x = _term(left.position)
    y = _term(right.position)
    levels = f"{_term(left.level)} {_term(right.level)}"
    never_falls = f"(=> (<= {x} {y}) (<= {levels}))"
    if right.cut_from is None:
        return never_falls
    is_first = f"(=> (and (<= {_term(right.cut_from)} {x}) (< {x} {y})) (< {levels}))"
    return all_of([never_falls, is_first])


def variables_in(text: str) -> set[str]:
    """Find the variables in formulas that this module has written."""
    return set(_VARIABLE.findall(text))
