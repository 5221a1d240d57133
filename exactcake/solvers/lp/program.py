"""Linear programs as rational data, and the post-check that proves an answer to one.

Multiples of the constraints, none negative, add up to an inequality that every feasible point
meets. If its left side is the objective, it bounds the optimum (weak duality). If it reads
``0 <= a negative number``, no point is feasible (Farkas' lemma).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO

Vector: TypeAlias = Mapping[int, mpq]
"""A sparse vector, which maps an index to its coefficient."""


class Variable(NamedTuple):
    """An unknown that lies from `low` to `high`."""

    name: str
    low: mpq
    high: mpq


class Row(NamedTuple):
    """The constraint ``terms . x <= bound``."""

    terms: Vector
    bound: mpq
    name: str = ""


def bound_index(variable: int, upper: bool) -> int:
    """Return the place of a variable's lower or upper bound in `Program.constraints`."""
    return 2 * variable + 1 if upper else 2 * variable


def opposite_bound(index: int) -> int:
    """Given the place of one of a variable's bounds, return that of the other."""
    return bound_index(index // 2, upper=index % 2 == 0)


def dot(terms: Vector, point: Sequence[mpq]) -> mpq:
    """Return the scalar product of a sparse vector and a point."""
    total = ZERO
    for j, coefficient in terms.items():
        total += coefficient * point[j]
    return total


@dataclass(frozen=True)
class Program:
    """Maximise ``objective . x`` subject to the rows. Every variable has finite bounds."""

    name: str
    variables: Sequence[Variable]
    rows: Sequence[Row]
    objective: Vector

    @cached_property
    def constraints(self) -> list[Row]:
        """Variable j's lower bound is at index 2j and its upper at 2j + 1. The rows follow."""
        bounds = []
        for j, variable in enumerate(self.variables):
            bounds.append(Row({j: -ONE}, -variable.low))
            bounds.append(Row({j: ONE}, variable.high))
        return [*bounds, *self.rows]

    @property
    def first_row(self) -> int:
        """The index in `constraints` at which the bounds end and the rows begin."""
        return 2 * len(self.variables)

    def __str__(self) -> str:
        lines = [f"{self.name}: maximise{self._written(self.objective)}"]
        lines += [f"  {row.name}:{self._written(row.terms)} <= {row.bound}" for row in self.rows]
        lines += [f"  {low} <= {name} <= {high}" for name, low, high in self.variables]
        return "\n".join(lines)

    def _written(self, terms: Vector) -> str:
        """Write a sum as one would by hand, such as ``3 x - y``, after a space."""
        products = [f"{factor} {self.variables[j].name}" for j, factor in terms.items() if factor]
        if not products:
            return " 0"
        text = " " + " + ".join(products)
        return text.replace("+ -", "- ").replace(" 1 ", " ").replace(" -1 ", " -")


@dataclass(frozen=True)
class Solution:
    """An optimal point and its dual; or, with `point` None, a Farkas proof of infeasibility.

    `multipliers` and `basis` index `Program.constraints`. `repaired` says that the starting
    basis was not enough, and exact pivots finished the job.
    """

    point: tuple[mpq, ...] | None
    optimum: mpq | None
    multipliers: Vector
    basis: tuple[int, ...] = ()
    repaired: bool = False


def proves(program: Program, solution: Solution) -> bool:
    """Say whether the solution's multipliers prove it optimal, or the program infeasible."""
    # The multiples of the constraints add up to the inequality ``terms . x <= bound``.
    terms = [ZERO] * len(program.variables)
    bound = ZERO
    for i, multiplier in solution.multipliers.items():
        if multiplier < 0:
            return False
        row = program.constraints[i]
        bound += multiplier * row.bound
        for j, coefficient in row.terms.items():
            terms[j] += multiplier * coefficient
    if solution.point is None:
        return bound < 0 and not any(terms) and solution.optimum is None
    is_feasible = all(dot(row.terms, solution.point) <= row.bound for row in program.constraints)
    bounds_the_objective = terms == [program.objective.get(j, ZERO) for j in range(len(terms))]
    reaches_the_bound = dot(program.objective, solution.point) == bound == solution.optimum
    return is_feasible and bounds_the_objective and reaches_the_bound
