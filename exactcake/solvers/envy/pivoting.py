"""Follow a path of exact ties to envy-free cuts. There is no mesh, so near-ties cost nothing.

Let each agent spread one unit of *flow* over her favourite pieces. At first piece 0 is the whole
cake and takes all the flow. At stage k the pieces after k are points, pieces 1 to k - 1 take one
unit each, and piece k takes up to one. These states form a path (as in Lemke's method). Along it,
either the cuts move until some agent has a new favourite, or the flow shifts until some agent
leaves a piece. When the last piece is full, the favourites hold a matching.

Each agent also values each piece by a tiny random amount for its length. So nobody likes a point,
and events come one at a time. For small enough amounts, the path ends in a cell that holds cuts
with no envy at all.
"""

import random
from bisect import bisect_left
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.geometry import Partition
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.envy.cells import Cake, Cell, matching
from exactcake.solvers.envy.lexicographic import pivot
from exactcake.solvers.lp.elimination import Factors, SingularError
from exactcake.solvers.lp.program import Vector, dot


class _Edge(NamedTuple):
    """The agent's flow into the piece; or, if the agent is None, the room left in it."""

    agent: int | None
    piece: int


class _Linear(NamedTuple):
    terms: dict[int, mpq]
    constant: mpq


class _LostError(Exception):
    """Two events fell together after all."""


def follow_ties(cake: Cake) -> Iterator[Partition | None]:
    """Yield None for each pivot, and envy-free pieces once a path ends in a cell that has them."""
    scaled = [d / v.total * v.length for v in cake.agents for d in v.densities if d]
    bits = 32 + max(d.denominator.bit_length() for d in scaled)
    for attempt in count():
        path = _Path(cake, mpq(1, 2 ** (bits << attempt)), random.Random(attempt))
        try:
            yield from path.follow()
        except (_LostError, SingularError):
            continue
        yield Cell(cake, path.cuts).solve(path.assignment())


class _Path:
    def __init__(self, cake: Cake, tiny: mpq, rng: random.Random) -> None:
        self.cake, self.n, s = cake, len(cake.agents), cake.setting.separation
        n = self.n
        self.extra = [
            [tiny * rng.randrange(2**15, 2**16) / 2**16 * v.total / v.length for _ in range(n)]
            for v in cake.agents
        ]
        self.grid = sorted({x - shift for v in cake.agents for x in v.kinks for shift in (ZERO, s)})
        self.cuts = [cake.cut_range(j)[1] for j in range(n - 1)]
        self.stretches = [bisect_left(self.grid, x) - 1 for x in self.cuts]
        # The flow has a row for each agent, and one for each piece but the first.
        self.basis = [_Edge(i, 0) for i in range(n)] + [_Edge(None, j) for j in range(1, n)]
        size = len(self.basis)
        self.inverse = [[1, *(1 if j == k else 0 for k in range(size))] for j in range(size)]
        self.values = [[self._value(i, j) for j in range(n)] for i in range(n)]

    def follow(self) -> Iterator[None]:
        stage, seen = 1, set()
        rising: Vector = {0: -ONE}  # what grows as the cuts move on; at first, piece 1
        while True:
            state = frozenset(self.basis), tuple(self.stretches), tuple(rising.items())
            if state in seen or stage == 0:
                raise _LostError
            seen.add(state)
            yield None
            entering = self._move(stage, rising)
            if isinstance(entering, dict):
                rising = entering
                continue
            if entering.agent is None:
                stage -= 1
            leaving = self._shift_flow(entering)
            if leaving.agent is not None:
                rising = self._lead(leaving.agent, leaving.piece).terms
            elif stage == self.n - 1:
                return
            else:
                rising, stage = {stage: -ONE}, stage + 1

    def assignment(self) -> list[int]:
        found = matching([self._favourites(i) for i in range(self.n)])
        assert found is not None
        return found

    def _move(self, stage: int, rising: Vector) -> _Edge | dict[int, mpq]:
        """Move the cuts, keeping all ties, up to the next event.

        Return the edge that may now carry flow; or, at a breakpoint, the way to go on.
        """
        ties = [self._lead(i, j).terms for i in range(self.n) for j in self._favourites(i)[1:]]
        rows = [{j: a for j, a in terms.items() if j < stage} for terms in (*ties, rising)]
        speeds = Factors(rows).solve([*[ZERO] * len(ties), ONE])
        speeds += [ZERO] * (self.n - 1 - stage)
        events: list[tuple[mpq, _Edge | int]] = []
        for j, speed in enumerate(speeds):
            if speed:
                mark = self.grid[self.stretches[j] + 1 if speed > 0 else self.stretches[j]]
                events.append(((mark - self.cuts[j]) / speed, j))
        if speeds[stage - 1] > 0:  # the newest piece may shrink to a point again
            _, last = self.cake.cut_range(stage - 1)
            events.insert(
                0, ((last - self.cuts[stage - 1]) / speeds[stage - 1], _Edge(None, stage - 1))
            )
        for i in range(self.n):
            rates = [dot(value.terms, speeds) for value in self.values[i][: stage + 1]]
            best = self._favourites(i)[0]
            for j, rate in enumerate(rates):
                if rate > rates[best]:
                    terms, constant = self._lead(i, j)
                    events.append(
                        ((dot(terms, self.cuts) + constant) / (rate - rates[best]), _Edge(i, j))
                    )
        waits = [wait for wait, _ in events]
        wait, event = events[waits.index(min(waits))]
        self.cuts = [x + wait * speed for x, speed in zip(self.cuts, speeds)]
        if isinstance(event, _Edge):
            if event == (None, 0):
                raise _LostError
            return event
        self.stretches[event] += 1 if speeds[event] > 0 else -1
        if not 0 <= self.stretches[event] < len(self.grid) - 1:
            raise _LostError
        for i, values in enumerate(self.values):
            values[event : event + 2] = self._value(i, event), self._value(i, event + 1)
        return {event: ONE if speeds[event] > 0 else -ONE}

    def _shift_flow(self, entering: _Edge) -> _Edge:
        """Send flow along an edge until another edge runs dry, or a piece is full."""
        column = [0] * (len(self.basis) + 1)
        if entering.agent is not None:
            column[1 + entering.agent] = 1
        if entering.piece > 0:
            column[self.n + entering.piece] = 1
        row = pivot(self.inverse, column)
        leaving, self.basis[row] = self.basis[row], entering
        return leaving

    def _favourites(self, agent: int) -> list[int]:
        return [edge.piece for edge in self.basis if edge.agent == agent]

    def _lead(self, agent: int, piece: int) -> _Linear:
        """How much more the agent's first favourite is worth to her than this piece."""
        own, other = self.values[agent][self._favourites(agent)[0]], self.values[agent][piece]
        terms = {
            j: own.terms.get(j, ZERO) - other.terms.get(j, ZERO) for j in own.terms | other.terms
        }
        return _Linear(terms, own.constant - other.constant)

    def _value(self, agent: int, piece: int) -> _Linear:
        """The piece's worth, with the tiny extra, as a linear function of the cuts."""
        v, extra, setting = self.cake.agents[agent], self.extra[agent][piece], self.cake.setting
        terms, constant = {}, ZERO
        for j, shift, sign in ((piece, ZERO, 1), (piece - 1, setting.separation, -1)):
            if not 0 <= j < self.n - 1:
                x = setting.end if sign > 0 else setting.start
                constant += sign * (v.level(x) + extra * x)
                continue
            i = v.segment(self.grid[self.stretches[j]] + shift)
            terms[j] = sign * (v.densities[i] + extra)
            constant += sign * (
                v.levels[i] + (shift - v.points[i]) * v.densities[i] + extra * shift
            )
        return _Linear(terms, constant)
