"""A line on which pieces start and end on a grid. A point is a grid point's number.

Any piece of a pie can be taken as the first, and it starts at a grid point. So one agent goes
first, and every grid point is an opening. Now let all the demands be one, and let them be met
somewhere on the pie. Serve one from the point 0, and let the next piece be free to start at z. If a
piece of the allocation passes over 0, cut it as short as can be. It then ends no later than the one
just served, since the step never falls. So either some piece starts from 0 to z, or the first that
starts from 0 on can be moved back to where it is free to start, which is in that range. Only those
openings are tried.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.line.base import Line, Step
from exactcake.checker.lemmas.turns import Turns, turns_for
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.slots import Slots


class GridLine(Line):
    """The line of a setting that has a grid, whose constraints are the lists of its `slots`."""

    usual_opening = None
    needs_witness = False

    def __init__(self, agents: Sequence[Cumulative], slots: Slots) -> None:
        self.agents = agents
        self.setting = slots.setting
        self.slots = slots

    def step(self, demand: Demand) -> Step:
        agent = self.slots.agents[demand.agent]
        levels, _, first_starts, first_ends = agent
        worth = agent.worth(demand)
        points = len(levels)

        def earliest_end(x: int) -> int | None:
            while x < points:
                # To have the worth and the least length, the piece must reach this far.
                end = max(bisect_left(levels, levels[x] + worth), first_ends[x])
                if end >= points:
                    return None
                if first_starts[end] <= x:
                    return end
                # From a later start it must reach as far, so it cannot start before this.
                x = first_starts[end]
            return None

        return earliest_end

    def latest_start(self, demand: Demand, end: int) -> int | None:
        agent = self.slots.agents[demand.agent]
        return None if end < 0 else agent.last_start(agent.worth(demand), end)

    def point(self, x: mpq) -> int:
        return bisect_left(self.slots.points, x)

    def after(self, end: int) -> int:
        return self.slots.next_starts[end]

    def before(self, start: int) -> int:
        return self.slots.previous_ends[start]

    def last_end(self, opening: int) -> int:
        return self.slots.last_end(opening)

    def signature(self, agent: int) -> Hashable:
        return tuple(self.slots.agents[agent].levels)

    def openings(
        self, demands: Sequence[Demand], kinds: Sequence[Hashable], order: Sequence[int] | None
    ) -> Iterator[tuple[Turns, Sequence[int]]]:
        pinned = self.pinned(demands)
        turns = turns_for(kinds, order, pinned)
        if not self.setting.is_pie:
            yield turns, [0]
            return
        starts = range(self.slots.count)
        if len(set(demands)) == 1 < len(demands):
            end = self.step(demands[0])(0)
            starts = range(0) if end is None else starts[: self.after(end) + 1]
        first = pinned[0] if pinned and order is None else turns.after.index(None)
        yield turns.with_first(first), starts
