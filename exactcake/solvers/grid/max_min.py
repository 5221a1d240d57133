"""The highest ratio r at which every agent i can have the value ``r * weights[i]`` on a grid.

With one agent k times over, that is her maximin share. Pieces on a grid have finitely many values,
so bisection ends exactly: each success raises the lower bound to a ratio that is really reached,
and the search stops when even a little more than that fails.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO
from exactcake.model.slots import GridAgent, GridDemand, Slots
from exactcake.solvers.grid.serving import Runs, Server


class MaxMin(NamedTuple):
    """The best ratio, and a piece for each agent that reaches it."""

    ratio: mpq
    runs: Runs


def max_min(
    slots: Slots,
    floors: Sequence[GridDemand],
    weights: Sequence[mpq],
    order: Sequence[int] | None,
) -> MaxMin | None:
    """Return the best ratio among pieces that meet the floors; None if no pieces do.

    Some weight must be positive. An agent whose weight is 0 has no ratio.
    """
    search = _RatioSearch(Server(slots, order), floors, weights)
    best = None
    found = search.server.first_opening(floors, 0)
    # Only an opening that beats the best so far is solved. The ones before it have failed already.
    while found is not None:
        opening, runs = found
        best = search.best_at(opening, runs)
        found = search.server.first_opening(search.beating(best.ratio), opening + 1)
    return best


def grid_share(slots: Slots, agent: GridAgent, parts: int) -> MaxMin:
    """Return the agent's 1-out-of-`parts` share. It is 0, with no pieces, if they do not fit."""
    floors = [agent.at_least(ZERO)] * parts
    return max_min(slots, floors, [ONE] * parts, range(parts)) or MaxMin(ZERO, [])


class _RatioSearch:
    """Raise the least ratio of value to weight, for as long as a greedy pass can beat it."""

    def __init__(
        self, server: Server, floors: Sequence[GridDemand], weights: Sequence[mpq]
    ) -> None:
        self.server = server
        self.floors = floors
        self.weights = weights
        # A share has one agent many times over, whose demand need be worked out only once.
        first = floors[0]
        self.are_alike = len(set(weights)) == 1 and all(floor is first for floor in floors)

    def beating(self, ratio: mpq) -> list[GridDemand]:
        """The demands for more than this ratio."""
        if self.are_alike:
            return [_above(self.floors[0], ratio, self.weights[0])] * len(self.floors)
        return [_above(floor, ratio, weight) for floor, weight in zip(self.floors, self.weights)]

    def reached(self, runs: Runs) -> MaxMin:
        rated = zip(self.floors, runs, self.weights)
        return MaxMin(min(f.agent.value(*run) / weight for f, run, weight in rated if weight), runs)

    def best_at(self, opening: int, runs: Runs) -> MaxMin:
        """The best ratio at one opening, starting from pieces that meet the floors there."""
        best = self.reached(runs)
        too_high = ONE / max(self.weights)
        while better := self.server.serve_at(self.beating(best.ratio), opening):
            best = self.reached(better)
            middle = (best.ratio + too_high) / 2
            better = self.server.serve_at(self.beating(middle), opening)
            if better is None:
                too_high = middle
            else:
                best = self.reached(better)
        return best


def _above(floor: GridDemand, ratio: mpq, weight: mpq) -> GridDemand:
    if weight == 0:
        return floor
    higher = floor.agent.more_than(ratio * weight)
    return higher if higher.worth > floor.worth else floor
