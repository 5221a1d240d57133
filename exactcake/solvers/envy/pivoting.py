"""Follow a path of exact ties to envy-free cuts. There is no mesh, so near-ties cost nothing.

Let each agent spread one unit of *flow* over her favourite pieces. At first piece 0 is the whole
cake and takes all the flow. At *stage* k the pieces after k are points, pieces 1 to k - 1 take one
unit each, and piece k takes up to one. These states form a path (as in Lemke's method), on which
two kinds of move alternate:

- The cuts move, keeping every agent indifferent among her favourites, until some agent has a new
  favourite, or piece k has shrunk to a point and the stage goes down.
- The flow shifts, until some agent leaves a piece, or piece k is full and the stage goes up.

When the last piece is full, every piece takes one unit, so the favourites hold a matching.

Each agent also values each piece by a tiny random *bonus* for its length. So nobody likes a point,
and events come one at a time. For small enough bonuses, the path ends in a cell that holds cuts
with no envy at all.
"""

import random
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import count
from operator import attrgetter
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.geometry import Partition
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.envy.cells import Affine, Cake, Cell, matching
from exactcake.solvers.envy.flow import Flow, FlowVariable
from exactcake.solvers.lp.elimination import Factors, SingularError
from exactcake.solvers.lp.program import Vector, dot

# The first bonuses are so many binary digits finer than any density.
_SPARE_BITS = 32


class _WallCrossing(NamedTuple):
    """A cut passes a wall, to the right if `direction` is 1 and to the left if it is -1."""

    cut: int
    direction: int


class _Event(NamedTuple):
    """After the cuts have moved for this long, a cut passes a wall or a variable may enter."""

    wait: mpq
    change: _WallCrossing | FlowVariable


class _LostError(Exception):
    """Two events fell together after all, and the path went astray."""


def follow_ties(cake: Cake) -> Iterator[Partition | None]:
    """Yield None for each pivot, and envy-free pieces once a path ends in a cell that has them.

    After each path that fails, the next has bonuses with twice as many leading zeros.
    """
    means = [v.total / v.length for v in cake.agents]
    densities = (density / mean for v, mean in zip(cake.agents, means) for density in v.densities)
    bits = _SPARE_BITS + max(density.denominator.bit_length() for density in densities)
    for attempt in count():
        tiny = mpq(1, 2 ** (bits * 2**attempt))
        rng = random.Random(attempt)
        bonuses = []
        for mean in means:  # A bonus is from half of `tiny` up to `tiny` times the mean density.
            bonuses.append([tiny * mean * rng.randrange(2**15, 2**16) / 2**16 for _ in cake.agents])
        path = _PathOfTies(cake, bonuses)
        try:
            yield from path.follow()
        except (_LostError, SingularError):
            continue
        assignment = matching(path.flow.favourites())
        assert assignment is not None
        yield Cell(cake, path.cuts).solve(assignment)


class _PathOfTies:
    """The path for the bonuses ``bonuses[agent][piece]``, with its present `cuts` and `flow`.

    The *walls* are the places of a cut at which either end of its separator is on a kink. Cut j
    lies between wall ``_left_walls[j]`` and the next, and until a cut passes a wall, each worth is
    the affine function ``_worths[agent][piece]``.
    """

    def __init__(self, cake: Cake, bonuses: Sequence[Sequence[mpq]]) -> None:
        n = len(cake.agents)
        self._cake = cake
        self._bonuses = bonuses
        self._stage = 1
        self.flow = Flow(n)
        # Every cut starts as far right as it can go.
        self.cuts = [latest for _, latest in map(cake.cut_range, range(n - 1))]
        kinks = {x for v in cake.agents for x in v.kinks}
        self._walls = sorted(kinks | {x - cake.setting.separation for x in kinks})
        self._left_walls = [bisect_left(self._walls, x) - 1 for x in self.cuts]
        self._worths: list[dict[int, Affine]] = [{} for _ in range(n)]
        self._update_worths(range(n))

    def follow(self) -> Iterator[None]:
        """Yield before each move of the cuts, and end when the last piece is full.

        The ties leave the cuts one line to move along. The way to go on it is the one in which the
        linear function `rising` grows, and that always leads away from the last event.
        """
        rising: Vector | None = {0: -ONE}  # Piece 1 opens as cut 0 moves left.
        seen = set()
        while rising is not None:
            state = frozenset(self.flow.basis), tuple(self._left_walls), tuple(rising.items())
            if state in seen:
                raise _LostError
            seen.add(state)
            yield None
            favourites = self.flow.favourites()
            speeds = self._speeds(favourites, rising)
            wait, change = min(self._events(favourites, speeds), key=attrgetter("wait"))
            self.cuts = [x + wait * speed for x, speed in zip(self.cuts, speeds)]
            if isinstance(change, FlowVariable):
                rising = self._shift_flow(change)
                continue
            # A cut passes a wall, and keeps its direction.
            j, direction = change
            self._left_walls[j] += direction
            if not 0 <= self._left_walls[j] < len(self._walls) - 1:
                raise _LostError
            self._update_worths([j, j + 1])
            rising = {j: mpq(direction)}

    def _speeds(self, favourites: Sequence[Sequence[int]], rising: Vector) -> list[mpq]:
        """Return the speeds of the cuts at which all ties stay, and `rising` grows at rate 1.

        At stage k only the first k cuts move, and there are k - 1 ties.
        """
        ties = []
        for agent, (first, *others) in enumerate(favourites):
            ties += [self._lead(agent, first, other).terms for other in others]
        matrix = [{j: row[j] for j in row if j < self._stage} for row in (*ties, rising)]
        rates = [ZERO] * len(ties) + [ONE]
        resting = [ZERO] * (len(self.cuts) - self._stage)
        return Factors(matrix).solve(rates) + resting

    def _events(self, favourites: Sequence[Sequence[int]], speeds: list[mpq]) -> Iterator[_Event]:
        """Yield all that lies ahead if the cuts keep these speeds."""
        # The newest piece becomes a point again, and the one before may have room.
        j = self._stage - 1
        if speeds[j] > 0:
            _, latest = self._cake.cut_range(j)
            yield _Event((latest - self.cuts[j]) / speeds[j], FlowVariable(None, j))
        # A moving cut reaches the wall ahead of it.
        for j, speed in enumerate(speeds):
            if speed > 0:
                wall = self._walls[self._left_walls[j] + 1]
                yield _Event((wall - self.cuts[j]) / speed, _WallCrossing(j, 1))
            elif speed < 0:
                wall = self._walls[self._left_walls[j]]
                yield _Event((wall - self.cuts[j]) / speed, _WallCrossing(j, -1))
        # A piece that is gaining on an agent's favourites ties with them.
        for agent, worths in enumerate(self._worths):
            rates = [dot(worths[piece].terms, speeds) for piece in range(self._stage + 1)]
            favourite = favourites[agent][0]
            best_worth = worths[favourite].at(self.cuts)
            for piece, rate in enumerate(rates):
                if rate > rates[favourite]:
                    lead = best_worth - worths[piece].at(self.cuts)
                    yield _Event(lead / (rate - rates[favourite]), FlowVariable(agent, piece))

    def _shift_flow(self, entering: FlowVariable) -> Vector | None:
        """Let a variable enter the flow, and return what must rise next; None at the path's end."""
        if entering.agent is None:
            self._stage -= 1
        if self._stage == 0:
            # The path has come back to its start.
            raise _LostError
        agent, piece = self.flow.shift(entering)
        if agent is not None:
            # She has left this piece, so her favourites must now pull ahead of it.
            favourite = self.flow.favourites()[agent][0]
            return self._lead(agent, favourite, piece).terms
        if self._stage == len(self.cuts):
            return None
        # The newest piece is full, so the cut at its end moves left to open the next.
        next_cut = self._stage
        self._stage += 1
        return {next_cut: -ONE}

    def _lead(self, agent: int, piece: int, other: int) -> Affine:
        """Return how much more a piece is worth to the agent than another."""
        return self._worths[agent][piece].minus(self._worths[agent][other])

    def _update_worths(self, pieces: Sequence[int]) -> None:
        """Work out these pieces' worths to everyone, for the walls that the cuts lie between."""
        near = [self._walls[wall] for wall in self._left_walls]
        for v, worths, bonuses in zip(self._cake.agents, self._worths, self._bonuses):
            for piece in pieces:
                worths[piece] = self._cake.worth(v, piece, near, bonuses[piece])
