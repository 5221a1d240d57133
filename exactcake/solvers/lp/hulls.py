"""The dual simplex method in integers, for programs over convex hulls.

Each *group* has some corners, each a list of features. The program mixes each group's corners with
weights that sum to 1, and maximises z subject to rows that are linear in the mixed features. Rows
are added only when they are violated, and corners can be withdrawn, so a branch-and-bound goes on
from its parent's basis.

The basis inverse is kept as integers over one determinant (Bareiss), so nothing is ever rounded.
Its columns are the groups' equations and then the rows. Each of its rows begins with the value of
its basic variable.
"""

from collections.abc import Sequence
from copy import copy
from operator import mul
from typing import NamedTuple, Self

from gmpy2 import mpz

Ranges = Sequence[tuple[int, int]]
"""The first and last corner that each group may use."""


class HullRow(NamedTuple):
    """Over the groups, ``coefficients[group] . features`` sums to at least floor + weight z."""

    name: tuple[int, tuple[int, ...]]
    coefficients: dict[int, list[int]]
    floor: int
    weight: int


class Variable(NamedTuple):
    """The weight of a group's corner. For z and for a row's slack, the group is negative."""

    group: int
    number: int


_Z, _SLACK = Variable(-2, 0), -1


class Tableau:
    def __init__(self, corners: Sequence[Sequence[Sequence[int]]], goal: HullRow) -> None:
        """Start from the best corners for a row with a positive weight. That is dual feasible."""
        self.corners, self.rows = corners, list[HullRow]()
        self.det: int = mpz(1)
        self.basis = [
            Variable(j, max(range(len(group)), key=lambda k: self._entry(goal, Variable(j, k))))
            for j, group in enumerate(corners)
        ]
        size = len(corners)
        self.inverse: list[list[int]] = [
            [mpz(1), *(mpz(1 if j == k else 0) for k in range(size))] for j in range(size)
        ]
        self.add(goal)
        self._pivot(size, _Z)

    def child(self) -> Self:
        """A copy without the rows that have slack to spare."""
        twin, size = copy(self), len(self.corners)
        loose = {
            v.number for v, row in zip(self.basis, self.inverse) if v.group == _SLACK and row[0] > 0
        }
        kept = [r for r in range(len(self.rows)) if r not in loose]
        columns = [*range(size + 1), *(size + 1 + r for r in kept)]
        twin.rows, twin.basis, twin.inverse = [self.rows[r] for r in kept], [], []
        for variable, row in zip(self.basis, self.inverse):
            if variable.group == _SLACK:
                if variable.number in loose:
                    continue
                variable = Variable(_SLACK, kept.index(variable.number))
            twin.basis.append(variable)
            twin.inverse.append([row[c] for c in columns] if loose else row)
        return twin

    @property
    def objective(self) -> list[int]:
        """The row of z. It begins with z times `det`, a bound that only falls."""
        return self.inverse[self.basis.index(_Z)]

    def mixes(self) -> list[list[tuple[int, int]]]:
        """Each group's corners that have weight, with that weight times `det`."""
        mixes: list[list[tuple[int, int]]] = [[] for _ in self.corners]
        for (group, index), row in zip(self.basis, self.inverse):
            if group >= 0 and row[0]:
                mixes[group].append((index, row[0]))
        return mixes

    def multipliers(self, line: Sequence[int]) -> list[tuple[HullRow, int]]:
        """The multiples of the rows that a line of the inverse adds up."""
        return [(row, -y) for row, y in zip(self.rows, line[len(self.corners) + 1 :]) if y]

    def factors(self, line: Sequence[int]) -> list[list[int]]:
        """For each group, the coefficients of its features in that sum."""
        factors = [[0] * len(group[0]) for group in self.corners]
        for row, y in self.multipliers(line):
            for group, coefficients in row.coefficients.items():
                factors[group] = [f + y * c for f, c in zip(factors[group], coefficients)]
        return factors

    def add(self, row: HullRow) -> None:
        """Add a row, with its slack in the basis."""
        line = [-self.det * row.floor, *[0] * len(self.basis)]
        for variable, other in zip(self.basis, self.inverse):
            if entry := self._entry(row, variable):
                line = [a + entry * b for a, b in zip(line, other)]
        self.inverse = [*([*other, 0] for other in self.inverse), [*line, -self.det]]
        self.basis.append(Variable(_SLACK, len(self.rows)))
        self.rows.append(row)

    def infeasible(self, ranges: Ranges, by_index: bool) -> int | None:
        """A basic variable that is negative, or withdrawn yet positive: the worst, or the first."""
        worst, found = 0, None
        for place, ((group, index), row) in enumerate(zip(self.basis, self.inverse)):
            value = row[0]
            if not value or (group, index) == _Z:
                continue
            if value > 0 and (group == _SLACK or ranges[group][0] <= index <= ranges[group][1]):
                continue
            if by_index:
                if found is None or self.basis[place] < self.basis[found]:
                    found = place
            elif abs(value) > worst:
                worst, found = abs(value), place
        return found

    def step(self, place: int, ranges: Ranges, by_index: bool) -> list[int] | None:
        """Drive a variable out of the basis. If none can enter, return the line that proves it.

        In this hot loop a column's `rate` is how fast it mends the leaving variable, and its `cost`
        how fast it lowers z. With `by_index`, ties go by Bland's rule, which cannot cycle.
        """
        line, objective = self.inverse[place], self.objective
        if line[0] > 0:
            line = [-a for a in line]
        entering, best_cost, best_rate = None, 1, 0
        first_row = len(self.corners) + 1
        for r, (rate, y) in enumerate(zip(line[first_row:], objective[first_row:])):
            if rate > 0 and -y * best_rate < best_cost * rate:
                entering, best_cost, best_rate = Variable(_SLACK, r), -y, rate
        for j, (rising, paying) in enumerate(zip(self.factors(line), self.factors(objective))):
            (first, last), offset, ceiling = ranges[j], line[j + 1], objective[j + 1]
            corners = self.corners[j]
            for k in range(first, last + 1):
                rate = sum(map(mul, rising, corners[k])) - offset
                if rate > 0:
                    cost = ceiling - sum(map(mul, paying, corners[k]))
                    lead = best_cost * rate - cost * best_rate
                    if lead > 0 or (lead == 0 and rate > best_rate and not by_index):
                        entering, best_cost, best_rate = Variable(j, k), cost, rate
        if entering is None:
            return line
        self._pivot(place, entering)
        return None

    def _entry(self, row: HullRow, variable: Variable) -> int:
        if variable == _Z:
            return -row.weight
        coefficients = row.coefficients.get(variable.group)
        if coefficients is None:
            return 0
        entry: int = sum(map(mul, coefficients, self.corners[variable.group][variable.number]))
        return entry

    def _pivot(self, place: int, entering: Variable) -> None:
        first_row, (group, index) = len(self.corners) + 1, entering
        if group == _SLACK:
            column = [(first_row + index, -1)]
        else:
            entries = (self._entry(row, entering) for row in self.rows)
            column = [(c, entry) for c, entry in enumerate(entries, first_row) if entry]
            column += [(group + 1, 1)] if group >= 0 else []
        rates = [sum([line[c] * entry for c, entry in column]) for line in self.inverse]
        pivot, det, pivot_line = rates[place], self.det, self.inverse[place]
        if pivot < 0:
            pivot, pivot_line = -pivot, [-a for a in pivot_line]
        self.inverse = [
            [(a * pivot - rate * b) // det for a, b in zip(line, pivot_line)]
            if rate
            else [a and a * pivot // det for a in line]
            for line, rate in zip(self.inverse, rates)
        ]
        self.inverse[place], self.basis[place], self.det = pivot_line, entering, mpz(pivot)
