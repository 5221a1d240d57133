"""Serve demands on a grid, each as early as can be.

Everything rests on one primitive: the allowed piece that starts at a point or later, has a given
worth, and ends first. It need not start at that point, since it may be too long from there.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from exactcake.checker.lemmas.grid_passes import followers, turns_for
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.progress import tick
from exactcake.model.slots import GridDemand, Slots


class SlotRun(NamedTuple):
    """The slots from the grid point numbered `start` to that numbered `end`."""

    start: int
    end: int


Runs: TypeAlias = list[SlotRun]
"""A piece for each demand, listed as the demands are."""


def soonest_run(slots: Slots, demand: GridDemand, start: int, last_end: int) -> SlotRun | None:
    """The allowed piece from `start` on that meets the demand and ends first, by `last_end`."""
    levels, _, first_starts = demand.agent
    first_ends = slots.first_ends
    while start <= last_end:
        end = bisect_left(levels, levels[start] + demand.worth, min(first_ends[start], len(levels)))
        if end > last_end:
            return None
        if start >= first_starts[end]:
            return SlotRun(start, end)
        start = first_starts[end]  # No piece that reaches so far can start before this.
    return None


class Server:
    """Serves demands on one grid, in a fixed `order` of them or else in any."""

    def __init__(self, slots: Slots, order: Sequence[int] | None) -> None:
        self.slots = slots
        self.order = order

    def serve(self, demands: Sequence[GridDemand]) -> Runs | None:
        """Return pieces that meet the demands, if there are any."""
        found = self.first_opening(demands, 0)
        return None if found is None else found[1]

    def first_opening(self, demands: Sequence[GridDemand], low: int) -> tuple[int, Runs] | None:
        """The first opening from `low` on at which the demands can be met, with the pieces."""
        slots = self.slots
        is_pie = slots.setting.is_pie
        last_opening = self._last_opening(demands) if is_pie else 0
        opening = low
        while opening <= last_opening:
            runs = self._soonest(demands, opening, len(slots.points) - 1)
            if runs is None:
                return None
            finish = max(run.end for run in runs)
            if finish <= slots.last_end(opening):
                return opening, runs
            # A later opening finishes no sooner, so it must be at most a lap before this finish.
            opening = max(opening + 1, slots.next_starts[finish] - slots.count)
        return None

    def serve_at(self, demands: Sequence[GridDemand], opening: int) -> Runs | None:
        """Return pieces that meet the demands from this opening on, if there are any."""
        return self._soonest(demands, opening, self.slots.last_end(opening))

    def _last_opening(self, demands: Sequence[GridDemand]) -> int:
        """If all the demands are one, some piece starts within a gap of the first one served."""
        slots = self.slots
        first = demands[0]
        if all(demand.agent is first.agent and demand.worth == first.worth for demand in demands):
            run = soonest_run(slots, first, 0, len(slots.points) - 1)
            return -1 if run is None else min(slots.next_starts[run.end], slots.count - 1)
        return slots.count - 1

    def _soonest(self, demands: Sequence[GridDemand], opening: int, last_end: int) -> Runs | None:
        if self.order is None:
            return self._in_any_order(demands, opening, last_end)
        tick(lambda: "a greedy pass on the grid")
        runs: dict[int, SlotRun] = {}
        start = opening
        for i in self.order:
            run = soonest_run(self.slots, demands[i], start, last_end)
            if run is None:
                return None
            runs[i] = run
            start = self.slots.next_starts[run.end]
        return [runs[i] for i in range(len(demands))]

    def _in_any_order(
        self, demands: Sequence[GridDemand], opening: int, last_end: int
    ) -> Runs | None:
        """For each set of agents, keep only the way to serve them that ends first."""
        turns = turns_for(demands, None)
        layer: dict[int, _Way] = {0: _Way(opening, None, -1, SlotRun(0, 0))}
        for _ in demands:
            layer = self._one_more_served(layer, demands, turns, last_end)
        return layer[turns.everyone].runs() if layer else None

    def _one_more_served(
        self, layer: "dict[int, _Way]", demands: Sequence[GridDemand], turns: Turns, last_end: int
    ) -> "dict[int, _Way]":
        following: dict[int, _Way] = {}
        for served, way in layer.items():
            tick(lambda: "the orders of the agents on the grid", search=len(layer) > 1)
            for i, larger in followers(self.slots, turns, served):
                known = following.get(larger)
                limit = last_end if known is None else known.run.end - 1
                run = soonest_run(self.slots, demands[i], way.next_start, limit)
                if run is not None:
                    following[larger] = _Way(self.slots.next_starts[run.end], way, i, run)
        return following


class _Way(NamedTuple):
    """A way to serve a set: the `agent` takes the `run` after the way `before`."""

    next_start: int
    before: "_Way | None"
    agent: int
    run: SlotRun

    def runs(self) -> Runs:
        found = {}
        way = self
        while way.before is not None:
            found[way.agent] = way.run
            way = way.before
        return [found[i] for i in range(len(found))]
