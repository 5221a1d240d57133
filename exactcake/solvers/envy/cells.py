"""Within a cell, where no endpoint crosses a breakpoint, envy-freeness is a linear program.

Cut j is where piece j ends, and piece j + 1 starts one separation later. While each of these
endpoints stays in one segment of an agent, her worth for every piece is an affine function of the
cuts. So once it is known who gets which piece, "nobody prefers another piece" is a set of linear
constraints. The searches only propose cells; an answer always comes from this program.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, Span
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.lp import simplex
from exactcake.solvers.lp.elimination import Factors, SingularError
from exactcake.solvers.lp.program import Program, Row, Variable, dot

Ties: TypeAlias = Collection[tuple[int, int]]
"""Pairs of an agent and a piece that she likes as much as her own."""


class Affine(NamedTuple):
    """The function ``terms . cuts + constant``."""

    terms: dict[int, mpq]
    constant: mpq

    def at(self, cuts: Sequence[mpq]) -> mpq:
        """Return what the function comes to at these cuts."""
        return dot(self.terms, cuts) + self.constant

    def minus(self, other: "Affine") -> "Affine":
        """Return this function less the other."""
        terms = dict(self.terms)
        for j, coefficient in other.terms.items():
            terms[j] = terms.get(j, ZERO) - coefficient
        return Affine(terms, self.constant - other.constant)


class Cake(NamedTuple):
    """The agents, and the interval that they divide into one piece each."""

    agents: Sequence[Cumulative]
    setting: Setting

    def cut_range(self, j: int) -> Span:
        """Return the places for cut j that leave room for all the separators."""
        s = self.setting.separation
        later_pieces = len(self.agents) - 1 - j
        return self.setting.start + j * s, self.setting.end - later_pieces * s

    def worth(self, v: Cumulative, piece: int, near: Sequence[mpq], bonus: mpq = ZERO) -> Affine:
        """Return a piece's worth to `v`, as the function of the cuts that holds just after `near`.

        A `bonus` is added to her density everywhere.
        """

        def level_at_cut(j: int, shift: mpq) -> Affine:
            segment = v.segment(near[j] + shift)
            density = v.densities[segment]
            intercept = v.levels[segment] + (shift - v.points[segment]) * density
            return Affine({j: density + bonus}, intercept + bonus * shift)

        def level_at(x: mpq) -> Affine:
            return Affine({}, v.level(x) + bonus * x)

        setting = self.setting
        is_first = piece == 0
        is_last = piece == len(near)
        start = level_at(setting.start) if is_first else level_at_cut(piece - 1, setting.separation)
        end = level_at(setting.end) if is_last else level_at_cut(piece, ZERO)
        return end.minus(start)


class Cell:
    """The closed cell that holds the given cuts. Its `variables` are the cuts, with their ranges.

    >>> from exactcake import Valuation
    >>> even = Valuation([0, 5], [1]).cumulative
    >>> cake = Cake([even, even], Setting(even.span, mpq(1)))
    >>> Cell(cake, [mpq(1)]).solve([1, 0])
    (Piece(start=mpq(3,1), end=mpq(5,1)), Piece(start=mpq(0,1), end=mpq(2,1)))
    """

    def __init__(self, cake: Cake, cuts: Sequence[mpq]) -> None:
        self._cake = cake
        self._cuts = cuts
        self.variables = tuple(self._variable(j) for j in range(len(cuts)))

    def solve(self, assignment: Sequence[int], ties: Ties = ()) -> Partition | None:
        """Return each agent's piece, if some cuts here make ``assignment[i]`` best for agent i.

        Any `ties` are a guess at the program's basis.
        """
        program, tight = self._program(assignment, ties)
        return self._pieces(simplex.solve(program, tight or None).point, assignment)

    def solve_at_ties(self, assignment: Sequence[int], ties: Ties) -> Partition | None:
        """Do the same, but try only the cuts at which these ties hold exactly."""
        program, tight = self._program(assignment, ties)
        rows = [program.constraints[k] for k in tight]
        try:
            cuts = Factors([row.terms for row in rows]).solve([row.bound for row in rows])
        except SingularError:
            return None
        holds = all(dot(row.terms, cuts) <= row.bound for row in program.constraints)
        return self._pieces(cuts if holds else None, assignment)

    def _program(self, assignment: Sequence[int], ties: Ties) -> tuple[Program, list[int]]:
        """Return the program, and the numbers of the constraints that the ties make tight."""
        s = self._cake.setting.separation
        # Each cut comes at least one separation after the one before.
        rows = [Row({j: ONE, j + 1: -ONE}, -s) for j in range(len(self._cuts) - 1)]
        tight = []
        for agent, (v, own) in enumerate(zip(self._cake.agents, assignment)):
            worths = [self._cake.worth(v, piece, self._cuts) for piece in range(len(assignment))]
            for piece, worth in enumerate(worths):
                if piece == own:
                    continue
                if (agent, piece) in ties:
                    tight.append(len(rows))
                envy = worth.minus(worths[own])
                rows.append(Row(envy.terms, -envy.constant))
        program = Program("envy-free search", self.variables, rows, {})
        return program, [program.first_row + k for k in tight]

    def _pieces(self, cuts: Sequence[mpq] | None, assignment: Sequence[int]) -> Partition | None:
        if cuts is None:
            return None
        pieces = self._cake.setting.between_cuts(cuts)
        return tuple(pieces[j] for j in assignment)

    def _variable(self, j: int) -> Variable:
        """Return cut j, kept to where neither end of its separator leaves any agent's segment."""
        low, high = self._cake.cut_range(j)
        for shift in (ZERO, self._cake.setting.separation):
            x = self._cuts[j] + shift
            for v in self._cake.agents:
                segment = v.segment(x)
                low = max(low, v.points[segment] - shift)
                high = min(high, v.points[segment + 1] - shift)
        return Variable(f"x{j}", low, high)


def matching(choices: Sequence[Sequence[int]]) -> list[int] | None:
    """Give each agent i a different piece among ``choices[i]``; None if that cannot be done.

    This is the method of augmenting paths: an agent takes a piece that is free, or whose owner can
    in the same way be moved to another.

    >>> matching([[0, 1], [0]])
    [1, 0]
    """
    owners: dict[int, int] = {}

    def place(agent: int, tried: set[int]) -> bool:
        for piece in choices[agent]:
            if piece in tried:
                continue
            tried.add(piece)
            if piece not in owners or place(owners[piece], tried):
                owners[piece] = agent
                return True
        return False

    for agent in range(len(choices)):
        if not place(agent, set()):
            return None
    return sorted(owners, key=owners.__getitem__)
