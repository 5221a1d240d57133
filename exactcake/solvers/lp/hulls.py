"""The dual simplex method in integers, for programs over convex hulls.

Each *group* has some *corners*, each a list of features. The program mixes each group's corners
with weights that sum to 1, and maximises z subject to rows that are linear in the mixed features.
Its variables are z, the weights, and a slack for each row. Its equations are one for each group's
sum of weights, and one for each row.

The basis is always dual feasible, so its z bounds the optimum from above. Adding a row or
withdrawing a corner keeps that so. Hence rows can wait until they are violated, and a
branch-and-bound can go on from its parent's basis.

The inverse of the basis is kept as integers over one determinant (Bareiss), so nothing is rounded
and no fraction is reduced. It has a *line* for each basic variable::

    [the variable's value, a multiplier for each group ..., a multiplier for each row ...]

The multipliers say how to add up the equations so that no other basic variable remains.
"""

from collections.abc import Sequence
from copy import copy
from functools import partial
from operator import mul
from typing import NamedTuple, Self, TypeAlias

from gmpy2 import mpz

Ranges: TypeAlias = Sequence[tuple[int, int]]
"""The first and last corner that each group may use. The others are *withdrawn*."""


class HullRow(NamedTuple):
    """Over the groups, ``coefficients[group] . features`` sums to at least floor + weight z.

    `family` and `member` are the caller's name for the row, and mean nothing here.
    """

    coefficients: dict[int, list[int]]
    floor: int
    weight: int
    family: int
    member: tuple[int, ...]


class _Variable(NamedTuple):
    """The weight of a group's corner with this number; or a row's slack; or z."""

    group: int
    number: int


# The slacks and z have groups of their own, which come before the true ones in Bland's rule.
_SLACKS = -1
_Z = _Variable(-2, 0)


class Tableau:
    """A dual feasible basis for the `rows` added so far.

    ``inverse[place]`` is the line of the variable ``basis[place]``, times `determinant`, which is
    positive. Lines are replaced and never changed, so a copy may share them.
    """

    def __init__(self, corners: Sequence[Sequence[Sequence[int]]], goal: HullRow) -> None:
        """Start from the best corners for one row, whose weight must be positive."""
        self.corners = corners
        self.rows: list[HullRow] = []
        self.determinant: int = mpz(1)
        self.basis: list[_Variable] = []
        self.inverse: list[list[int]] = []
        # A line's multipliers for the rows begin here.
        self._first_row = 1 + len(corners)
        for group in range(len(corners)):
            line: list[int] = [mpz(0)] * self._first_row
            line[0] = mpz(1)
            line[1 + group] = mpz(1)
            variables = [_Variable(group, number) for number in range(len(corners[group]))]
            self.basis.append(max(variables, key=partial(self._coefficient, goal)))
            self.inverse.append(line)
        self.add(goal)
        # The goal's slack makes way for z, which is then as high as that one row allows.
        self._pivot(len(corners), _Z)

    @property
    def objective(self) -> list[int]:
        """The line of z."""
        return self.inverse[self.basis.index(_Z)]

    @property
    def z(self) -> int:
        """The bound on the optimum, times `determinant`. No pivot raises that bound."""
        return self.objective[0]

    def child(self) -> Self:
        """Return a copy without the rows that have slack to spare, which keeps the lines short.

        Such a row's slack is in the basis, so its multiplier is 0 in every other line of the
        inverse. Dropping it with its own line leaves the determinant and the optimum as they are.
        """
        lines = zip(self.basis, self.inverse)
        loose = {number for (group, number), line in lines if group == _SLACKS and line[0] > 0}
        kept = [number for number in range(len(self.rows)) if number not in loose]
        columns = list(range(self._first_row))
        columns += [self._first_row + number for number in kept]
        child = copy(self)
        child.rows = [self.rows[number] for number in kept]
        child.basis = []
        child.inverse = []
        for variable, line in zip(self.basis, self.inverse):
            if variable.group == _SLACKS:
                if variable.number in loose:
                    continue
                variable = _Variable(_SLACKS, kept.index(variable.number))
            if loose:
                line = [line[column] for column in columns]
            child.basis.append(variable)
            child.inverse.append(line)
        return child

    def mixes(self) -> list[dict[int, int]]:
        """For each group, map the corners in use to their weights times `determinant`."""
        mixes: list[dict[int, int]] = [{} for _ in self.corners]
        for (group, number), line in zip(self.basis, self.inverse):
            if group >= 0 and line[0]:
                mixes[group][number] = line[0]
        return mixes

    def multipliers(self, line: Sequence[int]) -> list[tuple[HullRow, int]]:
        """Return the rows that a line adds up, each with the number of times that it is taken."""
        return [(row, -entry) for row, entry in zip(self.rows, line[self._first_row :]) if entry]

    def factors(self, line: Sequence[int]) -> list[list[int]]:
        """Return, for each group, the coefficients of its features in a line's sum of rows."""
        factors = [[0] * len(corners[0]) for corners in self.corners]
        for row, times in self.multipliers(line):
            for group, coefficients in row.coefficients.items():
                factors[group] = [
                    factor + times * coefficient
                    for factor, coefficient in zip(factors[group], coefficients)
                ]
        return factors

    def add(self, row: HullRow) -> None:
        """Add a row, with its slack in the basis. The slack is negative if the row is violated."""
        slack_line = [0] * (1 + len(self.basis))
        slack_line[0] = -self.determinant * row.floor
        for variable, line in zip(self.basis, self.inverse):
            coefficient = self._coefficient(row, variable)
            if coefficient:
                slack_line = [own + coefficient * other for own, other in zip(slack_line, line)]
        self.inverse = [[*line, 0] for line in self.inverse]
        self.inverse.append([*slack_line, -self.determinant])
        self.basis.append(_Variable(_SLACKS, len(self.rows)))
        self.rows.append(row)

    def leaving(self, ranges: Ranges, bland: bool) -> int | None:
        """Return the place of a basic variable that has to leave, or None if all may stay.

        One has to leave if it is negative, or withdrawn yet positive. The one furthest from 0 is
        chosen; or with `bland` the first, since Bland's rule cannot cycle.
        """
        errors = {}
        for place, (variable, line) in enumerate(zip(self.basis, self.inverse)):
            value = line[0]
            if value < 0 and variable != _Z:
                errors[place] = -value
            elif value > 0 and variable.group >= 0:
                first, last = ranges[variable.group]
                if not first <= variable.number <= last:
                    errors[place] = value
        if not errors:
            return None
        if bland:
            return min(errors, key=self.basis.__getitem__)
        return max(errors, key=errors.__getitem__)

    def step(self, place: int, ranges: Ranges, bland: bool) -> list[int] | None:
        """Drive the variable at `place` out of the basis, and return None.

        If no variable can move it towards 0, the program is infeasible. Then return the line whose
        sum of rows proves that.
        """
        line = self.inverse[place]
        if line[0] > 0:
            # A withdrawn corner has to fall, which is to say that its negative has to rise.
            line = _negated(line)
        entering = self._entering(line, ranges, bland)
        if entering is None:
            return line
        self._pivot(place, entering)
        return None

    def _entering(self, line: Sequence[int], ranges: Ranges, bland: bool) -> _Variable | None:
        """Return the variable that raises a line's value at the least cost to z, if any raises it.

        A variable's `rate` is how fast it raises the value, and its `cost` is how fast it lowers z.
        Taking the least cost / rate keeps the basis dual feasible. A tie goes to a corner with a
        higher rate; or with `bland`, to the first variable.
        """
        objective = self.objective
        entering = None
        best_cost = 1
        best_rate = 0  # Any variable beats the ratio 1 / 0.
        for number, rate in enumerate(line[self._first_row :]):
            cost = -objective[self._first_row + number]
            if rate > 0 and cost * best_rate < best_cost * rate:
                entering = _Variable(_SLACKS, number)
                best_cost = cost
                best_rate = rate
        rate_factors = self.factors(line)
        cost_factors = self.factors(objective)
        for group, (first, last) in enumerate(ranges):
            corners = self.corners[group]
            rates = rate_factors[group]
            costs = cost_factors[group]
            base_rate = -line[1 + group]
            base_cost = objective[1 + group]
            for number in range(first, last + 1):
                rate = base_rate + sum(map(mul, rates, corners[number]))
                if rate <= 0:
                    continue
                cost = base_cost - sum(map(mul, costs, corners[number]))
                saving = best_cost * rate - cost * best_rate
                if saving > 0 or (saving == 0 and rate > best_rate and not bland):
                    entering = _Variable(group, number)
                    best_cost = cost
                    best_rate = rate
        return entering

    def _pivot(self, place: int, entering: _Variable) -> None:
        """Put a variable at this place of the basis, and clear it from all the other lines."""
        column = self._column(entering).items()
        rates = [sum([line[j] * entry for j, entry in column]) for line in self.inverse]
        pivot = rates[place]
        pivot_line = self.inverse[place]
        if pivot < 0:
            pivot = -pivot
            pivot_line = _negated(pivot_line)
        # Each line loses rate / pivot times the pivot line, and is then over the new determinant,
        # which is the pivot. So by Cramer's rule it is in integers, and every division is exact.
        old = self.determinant
        for i, (line, rate) in enumerate(zip(self.inverse, rates)):
            if rate:
                pairs = zip(line, pivot_line)
                self.inverse[i] = [(own * pivot - rate * other) // old for own, other in pairs]
            else:  # Many entries are 0, and skipping them saves time.
                self.inverse[i] = [own * pivot // old if own else own for own in line]
        self.inverse[place] = pivot_line
        self.basis[place] = entering
        self.determinant = mpz(pivot)

    def _column(self, variable: _Variable) -> dict[int, int]:
        """Return a variable's coefficients in the equations, by their positions in a line."""
        if variable.group == _SLACKS:
            return {self._first_row + variable.number: -1}
        column = {}
        if variable != _Z:
            column[1 + variable.group] = 1
        for position, row in enumerate(self.rows, self._first_row):
            coefficient = self._coefficient(row, variable)
            if coefficient:
                column[position] = coefficient
        return column

    def _coefficient(self, row: HullRow, variable: _Variable) -> int:
        """Return the coefficient in a row of any variable but that row's own slack."""
        if variable == _Z:
            return -row.weight
        coefficients = row.coefficients.get(variable.group)
        if coefficients is None:
            return 0
        total: int = sum(map(mul, coefficients, self.corners[variable.group][variable.number]))
        return total


def _negated(line: Sequence[int]) -> list[int]:
    return [-entry for entry in line]
