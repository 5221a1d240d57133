"""Within a cell, where no endpoint crosses a breakpoint, envy-freeness is a linear program."""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, Span
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.lp import simplex
from exactcake.solvers.lp.program import Program, Row, Variable

Choices = Sequence[Sequence[int]]
"""For each agent, the pieces that she might be given."""


class Cake(NamedTuple):
    """The agents and the interval that they divide. Cut j is where piece j ends."""

    agents: Sequence[Cumulative]
    setting: Setting

    def cut_range(self, j: int) -> Span:
        (start, end), s = self.setting.span, self.setting.separation
        later = len(self.agents) - 1 - j
        return start + j * s, end - later * s

    def levels(self, x: mpq) -> list[mpq]:
        """Each agent's unscaled worth left of `x`, which is moved onto the interval."""
        start, end = self.setting.span
        x = min(max(x, start), end)
        return [v.level(x) for v in self.agents]


class Cell:
    """The closed cell that holds the given cuts."""

    def __init__(self, cake: Cake, cuts: Sequence[mpq]) -> None:
        self._cake, s = cake, cake.setting.separation
        bounds = [cake.cut_range(j) for j in range(len(cuts))]

        def level(v: Cumulative, j: int, shift: mpq) -> tuple[mpq, mpq]:
            """The level at cut j plus `shift`, as slope and intercept; narrows the cell to suit."""
            i = v.segment(cuts[j] + shift)
            low, high = v.points[i] - shift, v.points[i + 1] - shift
            earliest, latest = bounds[j]
            bounds[j] = max(earliest, low), min(latest, high)
            return v.densities[i], v.levels[i] - low * v.densities[i]

        # _values[i][j] is agent i's worth for piece j: a constant and terms in the cuts.
        self._values: list[list[tuple[mpq, dict[int, mpq]]]] = []
        for v in cake.agents:
            constant, terms, row = -v.level(cake.setting.start), dict[int, mpq](), []
            for j in range(len(cuts)):
                slope, intercept = level(v, j, ZERO)
                row.append((constant + intercept, terms | {j: slope}))
                slope, intercept = level(v, j, s)
                constant, terms = -intercept, {j: -slope}
            self._values.append([*row, (constant + v.level(cake.setting.end), terms)])
        self.variables = tuple(Variable(f"x{j}", *bound) for j, bound in enumerate(bounds))

    def solve(self, assignment: Sequence[int]) -> Partition | None:
        """Each agent's piece, if cuts in the cell can make ``assignment[i]`` best for agent i."""
        s = self._cake.setting.separation
        rows = [Row({j: ONE, j + 1: -ONE}, -s) for j in range(len(self.variables) - 1)]
        for values, mine in zip(self._values, assignment):
            own, own_terms = values[mine]
            for other, terms in values[:mine] + values[mine + 1 :]:
                excess = {j: terms.get(j, ZERO) - own_terms.get(j, ZERO) for j in terms | own_terms}
                rows.append(Row(excess, own - other))
        point = simplex.solve(Program("envy-free search", self.variables, rows, {})).point
        if point is None:
            return None
        pieces = self._cake.setting.between_cuts(point)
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
