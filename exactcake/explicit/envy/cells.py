"""Within a cell, where no endpoint crosses a breakpoint, envy-freeness is a linear program."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.lp import simplex
from exactcake.lp.program import Program, Row, Variable
from exactcake.model.geometry import Partition, Span, between_cuts
from exactcake.model.rational import ONE, ZERO
from exactcake.model.valuation import Valuation

Choices = Sequence[Sequence[int]]
"""For each agent, the pieces that she might be given."""


class Cake(NamedTuple):
    """The agents and the interval that they divide. Cut j is where piece j ends."""

    valuations: Sequence[Valuation]
    separation: mpq
    span: Span
    tick: Callable[[], None] = lambda: None

    def cut_range(self, j: int) -> Span:
        later = len(self.valuations) - 1 - j
        return self.span[0] + j * self.separation, self.span[1] - later * self.separation

    def levels(self, x: mpq) -> list[mpq]:
        """Each agent's unscaled worth left of `x`, which is moved onto the interval."""
        x = min(max(x, self.span[0]), self.span[1])
        return [v._level(x) for v in self.valuations]


class Cell:
    """The closed cell that holds the given cuts."""

    def __init__(self, cake: Cake, cuts: Sequence[mpq]) -> None:
        self._cake, s = cake, cake.separation
        bounds = [list(cake.cut_range(j)) for j in range(len(cuts))]

        def level(v: Valuation, j: int, shift: mpq) -> tuple[mpq, mpq]:
            """The level at cut j plus `shift`, as slope and intercept; narrows the cell to suit."""
            i = bisect_right(v.breakpoints, cuts[j] + shift, 1, len(v.densities)) - 1
            low, high = v.breakpoints[i] - shift, v.breakpoints[i + 1] - shift
            bounds[j] = [max(bounds[j][0], low), min(bounds[j][1], high)]
            return v.densities[i], v._levels[i] - low * v.densities[i]

        # _values[i][j] is agent i's worth for piece j: a constant and terms in the cuts.
        self._values: list[list[tuple[mpq, dict[int, mpq]]]] = []
        for v in cake.valuations:
            constant, terms, row = -v._level(cake.span[0]), dict[int, mpq](), []
            for j in range(len(cuts)):
                slope, intercept = level(v, j, ZERO)
                row.append((constant + intercept, terms | {j: slope}))
                slope, intercept = level(v, j, s)
                constant, terms = -intercept, {j: -slope}
            self._values.append([*row, (constant + v._level(cake.span[1]), terms)])
        self.variables = tuple(Variable(f"x{j}", *bound) for j, bound in enumerate(bounds))

    def solve(self, assignment: Sequence[int]) -> Partition | None:
        """Each agent's piece, if cuts in the cell can make ``assignment[i]`` best for agent i."""
        s = self._cake.separation
        rows = [Row({j: ONE, j + 1: -ONE}, -s) for j in range(len(self.variables) - 1)]
        for values, mine in zip(self._values, assignment):
            own, own_terms = values[mine]
            for other, terms in values[:mine] + values[mine + 1 :]:
                excess = {j: terms.get(j, ZERO) - own_terms.get(j, ZERO) for j in terms | own_terms}
                rows.append(Row(excess, own - other))
        point = simplex.solve(
            Program("envy", self.variables, rows, {}), None, self._cake.tick
        ).point
        if point is None:
            return None
        pieces = between_cuts(point, self._cake.span, s, "cake")
        return tuple(pieces[j] for j in assignment)


def matching(choices: Choices) -> list[int] | None:
    """Give each agent a different one of her choices, by augmenting paths."""
    owner: dict[int, int] = {}

    def place(agent: int, seen: set[int]) -> bool:
        for piece in choices[agent]:
            if piece not in seen:
                seen.add(piece)
                if piece not in owner or place(owner[piece], seen):
                    owner[piece] = agent
                    return True
        return False

    if not all(place(agent, set()) for agent in range(len(choices))):
        return None
    return sorted(owner, key=owner.__getitem__)


def matchings(choices: Choices) -> Iterator[list[int]]:
    """Every way to do so."""
    if not choices:
        yield []
        return
    for piece in choices[0]:
        rest = [[p for p in options if p != piece] for options in choices[1:]]
        if matching(rest) is not None:
            yield from ([piece, *others] for others in matchings(rest))
