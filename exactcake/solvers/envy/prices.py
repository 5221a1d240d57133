"""Look for envy-free cuts in floating point, by driving the pieces' prices down to nothing.

At any cuts, some *prices* of the pieces make a matching envy-free: they are the dual solution of
the assignment problem. Its basis is a tree of *ties*, each between an agent and a piece that she
likes best at those prices. Scale all the prices by a *factor*, and move the cuts so that the ties
stay. The path is straight until a cut passes a wall or a new tie appears, which replaces an old one
as in the transportation simplex method. Where the factor reaches 0, nobody is envious.

This is Newton's method, followed exactly along its path. It may stray, and then starts again from
near the best cuts that it met. It decides nothing: an answer comes from `cells`.
"""

from collections.abc import Generator, Iterator
from itertools import repeat
from typing import Any

import numpy
from gmpy2 import mpq

from exactcake.model.geometry import Partition
from exactcake.solvers.envy.cells import Cake, Cell
from exactcake.solvers.envy.float_cake import NOISE, FloatCake, by_piece

# A path is given up after so many events for each agent, or once its factor is this high.
_EVENTS_PER_AGENT = 100
_HIGHEST_FACTOR = 3
# A new start changes each piece's length by about this part.
_SHAKE = 0.02
_MOST_ATTEMPTS = 30
_MOST_FAILURES = 3
_MOST_ENTRIES = 10**7


class _TieTree:
    """Tie k is between ``agents[k]`` and ``pieces[k]``, and carries ``flows[k]`` of her one unit.

    The flows are slightly off whole numbers, so that they never fall to 0 together. The last piece
    has the price 0, and so has no equation.
    """

    def __init__(self, n: int, rng: Any) -> None:
        self._n = n
        ties = numpy.arange(2 * n - 1)
        self.agents = ties // 2
        self.pieces = (ties + 1) // 2
        self.flows = numpy.where(self.agents == self.pieces, 1, rng.uniform(5e-5, 1e-4, len(ties)))
        basis = numpy.zeros((2 * n, len(ties)))
        basis[self.agents, ties] = basis[n + self.pieces, ties] = 1
        self.inverse = numpy.linalg.inv(basis[:-1]).round()

    def prices(self, values: Any) -> Any:
        """Return the prices of all the pieces but the last."""
        return (values[self.pieces, self.agents] @ self.inverse)[self._n :]

    def excess(self, values: Any) -> Any:
        """Return by how much each agent prefers each piece to her ties, at the prices."""
        duals = values[self.pieces, self.agents] @ self.inverse
        return values - duals[: self._n] - numpy.append(duals[self._n :], 0)[:, None]

    def replace(self, piece: int, agent: int) -> tuple[int, int]:
        """Take in a new tie, and return the piece and the agent of the one that it replaces."""
        change = self.inverse[:, agent].copy()
        if piece < self._n - 1:
            change += self.inverse[:, self._n + piece]
        k = numpy.where(change > 0, self.flows, numpy.inf).argmin()
        row = self.inverse[k].copy()
        flow = self.flows[k]
        self.inverse -= numpy.outer(change, row)
        self.flows -= change * flow
        self.inverse[k] = row
        self.flows[k] = flow
        old = int(self.pieces[k]), int(self.agents[k])
        self.pieces[k] = piece
        self.agents[k] = agent
        return old

    def assignment(self) -> list[int]:
        """Return the piece into which each agent's unit flows."""
        is_used = self.flows > 0.5
        return [int(j) for _, j in sorted(zip(self.agents[is_used], self.pieces[is_used]))]


class _PricePath:
    """One path, from the `cuts`. It notes the `best_cuts`, at which the factor was least."""

    def __init__(self, cake: FloatCake, cuts: Any, rng: Any) -> None:
        self._cake = cake
        self.cuts = self.best_cuts = cuts
        self.tree = _TieTree(cake.n, rng)
        values = cake.values(cuts)
        while (excess := self.tree.excess(values)).max() > NOISE:
            self.tree.replace(*divmod(int(excess.argmax()), cake.n))
        self._prices = self.tree.prices(values)
        # The last event was one of these two, or neither at the start. A crossing is a cut and its
        # direction.
        self._old_tie: tuple[int, int] | None = None
        self._crossing: tuple[int, int] | None = None

    def has_doubtful_ties(self) -> bool:
        """Say whether floats see many more ties than the tree has, and cannot tell which hold."""
        excess = self.tree.excess(self._cake.values(self.cuts))
        return bool((excess > -1000 * NOISE).sum() > 3 * self._cake.n)

    def follow(self) -> Generator[None, None, bool]:
        """Yield for each event, and say in the end whether the factor has reached 0."""
        factor = least_factor = 1.0
        for _ in range(_EVENTS_PER_AGENT * self._cake.n):
            yield None
            walls = self._left_walls()
            growth, speeds = self._direction(walls)
            waits = self._until_walls(walls, speeds)
            cut = int(waits.argmin())
            wait = min(waits[cut], factor if growth < 0 else numpy.inf)
            wait, tie = self._first_tie(speeds, wait)
            self.cuts = self.cuts + wait * speeds
            factor += wait * growth
            if factor <= 0:
                return True
            gap = self._cake.gap
            is_on_the_cake = numpy.diff(self.cuts, prepend=-gap, append=1).min() > gap + NOISE
            if not (factor < _HIGHEST_FACTOR and is_on_the_cake):
                break
            if factor < least_factor:
                least_factor = factor
                self.best_cuts = self.cuts
            self._old_tie = self.tree.replace(*tie) if tie else None
            self._crossing = None if tie else (cut, 1 if speeds[cut] > 0 else -1)
        return False

    def _left_walls(self) -> Any:
        """Return the wall left of each cut. One that has just reached a wall counts as past it."""
        cuts = self.cuts.copy()
        if self._crossing is not None:
            cut, direction = self._crossing
            cuts[cut] += direction * NOISE / 2
        return self._cake.left_walls(cuts)

    def _direction(self, walls: Any) -> tuple[int, Any]:
        """Return how fast the factor and the cuts change, away from the last event."""
        tree = self.tree
        end_slopes = self._cake.ends.slope[walls]
        start_slopes = self._cake.starts.slope[walls]
        # A tie's value depends on the cuts at the two ends of its piece.
        cuts = numpy.arange(len(walls))
        by_cut = (tree.pieces[:, None] == cuts) * end_slopes.T[tree.agents]
        by_cut -= (tree.pieces[:, None] == cuts + 1) * start_slopes.T[tree.agents]
        speeds = numpy.linalg.solve(tree.inverse.T[self._cake.n :] @ by_cut, self._prices)
        growth = -1
        if self._old_tie is not None:
            rates = by_piece(end_slopes * speeds[:, None], start_slopes * speeds[:, None], 0.0)
            growth = 1 if tree.excess(rates)[self._old_tie] < 0 else -1
        elif self._crossing is not None:
            cut, direction = self._crossing
            growth = 1 if speeds[cut] * direction > 0 else -1
        return growth, growth * speeds

    def _until_walls(self, walls: Any, speeds: Any) -> Any:
        """Return when each cut will reach a wall that matters to one of the ties beside it."""
        cake = self._cake
        tree = self.tree
        waits = numpy.full(len(walls), numpy.inf)
        for side, cuts in ((cake.ends, tree.pieces), (cake.starts, tree.pieces - 1)):
            is_cut = (cuts >= 0) & (cuts < len(walls))
            cuts = cuts[is_cut]
            entries = walls[cuts], tree.agents[is_cut]
            ahead = numpy.where(speeds[cuts] > 0, side.until[entries], side.since[entries])
            numpy.minimum.at(waits, cuts, abs((cake.walls[ahead] - self.cuts[cuts]) / speeds[cuts]))
        return waits

    def _first_tie(self, speeds: Any, wait: float) -> tuple[float, tuple[int, int] | None]:
        """Return when a new tie appears, with its piece and agent; or else the `wait` and None.

        The other agents' walls may bend the excesses on the way, so this closes in on the tie.
        """

        def excess_at(time: float) -> Any:
            return self.tree.excess(self._cake.values(self.cuts + time * speeds))

        # The tie appears between the times `early` and `late`, which have these excesses.
        late = wait
        after = excess_at(late)
        if not after.max() > NOISE:
            return wait, None
        early = 0.0
        before = excess_at(early)
        for attempt in range(_MOST_ATTEMPTS):
            parts = numpy.where(after > NOISE, before.clip(None, 0) / (before - after), numpy.inf)
            piece, agent = divmod(int(parts.argmin()), self._cake.n)
            # The old tie starts at 0 too, but goes down first.
            must_halve = attempt % 3 == 2 or (early == 0 and (piece, agent) == self._old_tie)
            time = early + (late - early) * (0.5 if must_halve else parts[piece, agent])
            excess = excess_at(time)
            if excess.max() > NOISE:
                late = time
                after = excess
            elif excess[piece, agent] < -NOISE:
                early = time
                before = excess
            else:
                break
        return time, (piece, agent)


def lower_prices(cake: Cake) -> Iterator[Partition | None]:
    """Yield None for each event, and envy-free pieces once a path ends in a cell that has them.

    Where floats are no help, this yields None for ever.
    """
    n = len(cake.agents)
    if 2 * n * sum(v.segments for v in cake.agents) > _MOST_ENTRIES:
        yield from repeat(None)
    floats = FloatCake(cake)
    rng = numpy.random.default_rng(0)
    lengths = numpy.ones(n)
    failures = 0
    while len(floats.walls) > 1 and failures < _MOST_FAILURES:
        lengths *= rng.uniform(1 - _SHAKE, 1 + _SHAKE, n)
        lengths *= (1 - (n - 1) * floats.gap) / lengths.sum()
        path = _PricePath(floats, (lengths + floats.gap).cumsum()[:-1] - floats.gap, rng)
        has_arrived = yield from _quietly(path.follow())
        yield _exactly(cake, path) if has_arrived else None
        # The caller stops at an answer, so a path that arrived and is resumed here had none.
        failures += has_arrived
        if has_arrived and path.has_doubtful_ties():
            break
        edges = numpy.concatenate([[-floats.gap], path.best_cuts, [1]])
        # A piece that has shrunk to nothing gets some length back.
        lengths = (numpy.diff(edges) - floats.gap).clip(lengths.mean() / 100)
    yield from repeat(None)


def _quietly(steps: Generator[None, None, bool]) -> Generator[None, None, bool]:
    """Take the steps with no warning of a division by 0. A singular system ends the path."""
    while True:
        try:
            with numpy.errstate(all="ignore"):
                next(steps)
        except StopIteration as end:
            return bool(end.value)
        except numpy.linalg.LinAlgError:
            return False
        yield None


def _exactly(cake: Cake, path: _PricePath) -> Partition | None:
    """Solve the cell in which the path has ended."""
    cuts = []
    for j, x in enumerate(path.cuts):
        low, high = cake.cut_range(j)
        cuts.append(min(max(cake.setting.start + mpq(float(x)) * cake.setting.length, low), high))
    cell = Cell(cake, cuts)
    ties = set(zip(path.tree.agents.tolist(), path.tree.pieces.tolist()))
    # Among near-ties the cell is likely to be wrong, and pivots would take long to show that.
    solve = cell.solve_at_ties if path.has_doubtful_ties() else cell.solve
    return solve(path.tree.assignment(), ties)
