"""A line on which pieces start and end on a grid. A point is a grid point's number.

`model.slots` has turned every constraint into two lists for each agent, and her levels into whole
numbers. So there are finitely many values, and bisection finds a best ratio exactly.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns, turns_for
from exactcake.model import limits
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand, raised
from exactcake.model.geometry import Partition
from exactcake.model.rational import ONE
from exactcake.model.slots import Slots
from exactcake.solvers.grid.tidying import Interval, handed_out, placed
from exactcake.solvers.line.base import Line, MaxMin, Served, Step
from exactcake.solvers.max_min import max_min_share
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.orders import in_order


class GridLine(Line):
    """The line of a setting that has a grid, which is laid out in its `slots`."""

    usual_opening = None

    def __init__(self, agents: Sequence[Cumulative], slots: Slots) -> None:
        self.agents = agents
        self.setting = slots.setting
        self.slots = slots
        self.most_agents = limits.OPTIMUM_AGENTS_GRID

    def step(self, demand: Demand) -> Step:
        agent = self.slots.agents[demand.agent]
        levels, _, first_starts, first_ends = agent
        worth = agent.worth(demand)
        points = len(levels)
        barren = range(0)  # An earlier call has found that no piece from these starts will do.

        def earliest_end(x: int) -> int | None:
            nonlocal barren
            start = barren.stop if x in barren else x
            while start < points:
                end = bisect_left(levels, levels[start] + worth, first_ends[start])
                if end >= points:
                    return None
                if start >= first_starts[end]:
                    if start > x:
                        barren = range(x, start)
                    return end
                start = first_starts[end]  # No piece that reaches so far can start before this.
            return None

        return earliest_end

    def latest_start(self, demand: Demand, end: int) -> int | None:
        agent = self.slots.agents[demand.agent]
        return None if end < 0 else agent.last_start(agent.worth(demand), end)

    def point(self, x: mpq) -> int:
        return bisect_left(self.slots.points, x)

    def position(self, point: int) -> mpq:
        return self.slots.points[point]

    def after(self, end: int) -> int:
        return self.slots.next_starts[end]

    def before(self, start: int) -> int:
        return self.slots.previous_ends[start]

    def last_end(self, opening: int) -> int:
        return self.slots.last_end(opening)

    def openings(
        self, demands: Sequence[Demand], kinds: Sequence[Hashable], order: Sequence[int] | None
    ) -> Iterator[tuple[Turns, Sequence[int]]]:
        """Any piece of a pie can be taken as the first, so one agent goes first, from any point."""
        pinned = self.pinned(demands)
        turns = turns_for(kinds, order, pinned)
        if not self.setting.is_pie:
            yield turns, [0]
            return
        starts = range(self.slots.count)
        if len(set(demands)) == len(set(kinds)) == 1:
            # One agent's worst of k pieces has at most 1/k. So one of them may as well start before
            # a piece with that value, and its gap, are over.
            end = self.step(Demand(demands[0].agent, ONE / len(demands)))(0)
            starts = starts if end is None else starts[: self.after(end) + 1]
        first = pinned[0] if pinned and order is None else turns.after.index(None)
        yield turns.with_first(first), starts

    def all_points(self, opening: int) -> range:
        count = self.slots.count
        return range(opening, opening + count if self.setting.is_pie else count + 1)

    def lowest_alike(self, weights: Sequence[mpq], ratio: mpq) -> mpq:
        """Each agent's values are whole numbers of her own unit."""
        units = [1 / (agent.total * w) for agent, w in zip(self.slots.agents, weights) if w]
        return max(unit * (ratio // unit) for unit in units)

    def signature(self, agent: int) -> Hashable:
        return tuple(self.slots.agents[agent].levels)

    def _runs(self, demands: Sequence[Demand], served: Served) -> list[Interval]:
        runs = {}
        free = served.opening
        for i, end in zip(served.order, served.ends):
            first_start = self.slots.agents[demands[i].agent].first_starts[end]
            runs[i] = Interval(max(free, first_start), end)
            free = self.after(end)
        return [runs[i] for i in range(len(runs))]

    def pieces(self, demands: Sequence[Demand], served: Served) -> Partition:
        return placed(self.slots, self._runs(demands, served))

    def with_rest(self, demands: Sequence[Demand], served: Served) -> Served:
        """Of equally good pieces, she takes the last to end."""
        *earlier, own_end = served.ends
        free = self.after(earlier[-1]) if earlier else served.opening
        levels, _, first_starts, first_ends = self.slots.agents[demands[served.order[-1]].agent]
        ends = range(own_end, self.last_end(served.opening) + 1)
        longest = [Interval(max(free, first_starts[end]), end) for end in ends]
        allowed = [
            run for run in longest if run.start <= run.end and first_ends[run.start] <= run.end
        ]
        _, end = max((levels[end] - levels[start], end) for start, end in allowed)
        return served._replace(ends=[*earlier, end])

    def tidied(
        self, demands: Sequence[Demand], served: Served, in_order: bool = False
    ) -> Partition:
        agents = [self.slots.agents[demand.agent] for demand in demands]
        order = served.order if in_order else None
        return handed_out(self.slots, agents, self._runs(demands, served), order)

    def best_in_order(
        self, floors: Sequence[Demand], weights: Sequence[mpq], served: Served, low: mpq
    ) -> MaxMin:
        """Each success raises the ratio to one that is really reached, so the bisection ends."""
        agents = [self.slots.agents[floor.agent] for floor in floors]

        def rated(served: Served) -> MaxMin:
            pieces = zip(agents, self._runs(floors, served), weights)
            return MaxMin(
                min(a.value(*run) / weight for a, run, weight in pieces if weight), served
            )

        def beating(ratio: mpq) -> Served | None:
            steps = self.steps(raised(floors, weights, ratio, strict=True))
            return in_order(self, steps, served.order, served.opening)

        best = rated(served)
        too_high = ONE / max(weights)
        while better := beating(best.ratio):
            best = rated(better)
            middle = (best.ratio + too_high) / 2
            if better := beating(middle):
                best = rated(better)
            else:
                too_high = middle
        return best

    def share(self, agent: int, parts: int) -> Optimum:
        return max_min_share(self, agent, parts)
