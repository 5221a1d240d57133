"""Linear programs as rational data, and the post-check that proves an answer."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO

Vector: TypeAlias = Mapping[int, mpq]
"""A sparse vector: index to coefficient."""


class Variable(NamedTuple):
    name: str
    low: mpq
    high: mpq


class Row(NamedTuple):
    """The constraint ``terms . x <= bound``."""

    terms: Vector
    bound: mpq
    name: str = ""


def bound_index(variable: int, upper: bool) -> int:
    """Where a variable's bound stands in `Program.constraints`."""
    return 2 * variable + 1 if upper else 2 * variable


def dot(terms: Vector, point: Sequence[mpq]) -> mpq:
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
        """Variable j's lower bound at index 2j and its upper bound at 2j + 1, then the rows."""
        bounds: list[Row] = []
        for j, (_, low, high) in enumerate(self.variables):
            bounds += Row({j: -ONE}, -low), Row({j: ONE}, high)
        return [*bounds, *self.rows]

    def __str__(self) -> str:
        def linear(terms: Vector) -> str:
            text = " + ".join(f"{a} {self.variables[j].name}" for j, a in terms.items() if a)
            return f" {text or 0}".replace("+ -", "- ").replace(" 1 ", " ").replace(" -1 ", " -")

        return "\n".join(
            [
                f"{self.name}: maximise{linear(self.objective)}",
                *(f"  {row.name}:{linear(row.terms)} <= {row.bound}" for row in self.rows),
                *(f"  {low} <= {name} <= {high}" for name, low, high in self.variables),
            ]
        )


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
    """The rational post-check: weak duality, or Farkas' lemma."""
    combined: defaultdict[int, mpq] = defaultdict(mpq)
    bound = ZERO
    for i, multiplier in solution.multipliers.items():
        if multiplier < 0:
            return False
        row = program.constraints[i]
        bound += multiplier * row.bound
        for j, coefficient in row.terms.items():
            combined[j] += multiplier * coefficient
    if solution.point is None:
        return solution.optimum is None and bound < 0 and not any(combined.values())
    return (
        all(dot(row.terms, solution.point) <= row.bound for row in program.constraints)
        and all(combined[j] == program.objective.get(j, 0) for j in range(len(program.variables)))
        and dot(program.objective, solution.point) == bound == solution.optimum
    )
