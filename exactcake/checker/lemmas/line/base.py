"""Decide whether demands can be met with one allowed piece each, on any cake or pie.

All the constraints come down to a *step*: from a point, the earliest end of an allowed piece that
starts there or later, and meets a demand. It never falls as the point moves right. So of all the
ways to give a set of agents the leftmost pieces, the one that ends soonest leaves the most to the
rest (the argument of Theorem 3.5). One end for each set is enough, and it follows by one step from
those of the sets with one agent fewer. A pie is cut open at each of its *openings* in turn.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns, pinned_in_order, turns_for
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.progress import tick
from exactcake.model.setting import Setting

Point: TypeAlias = Any
"""A place on a line. Each line has its own kind, and they compare from left to right."""

Step: TypeAlias = Callable[[Point], Point | None]
"""From a point to the earliest end of a piece; None if the line ends first."""


class Line(ABC):
    """A cake, or two laps of a pie, with its constraints and the valuations of its `agents`."""

    setting: Setting
    agents: Sequence[Cumulative]
    usual_opening: mpq | None
    """Where a rule's first piece starts if it does not say. None means wherever is best."""
    needs_witness: bool
    """Whether a share should come with its partition, since `can_repeat` is slow to find one."""

    @abstractmethod
    def step(self, demand: Demand) -> Step:
        """The step for this demand."""

    @abstractmethod
    def latest_start(self, demand: Demand, end: Point) -> Point | None:
        """No piece that meets the demand by `end` starts after this. None means there is none."""

    @abstractmethod
    def point(self, x: mpq) -> Point:
        """The first point from the position `x` on."""

    @abstractmethod
    def after(self, end: Point) -> Point:
        """The first point at which a piece may start, after one that has this end."""

    @abstractmethod
    def before(self, start: Point) -> Point:
        """The last point at which a piece may end, before one that has this start."""

    @abstractmethod
    def last_end(self, opening: Point) -> Point:
        """The last point at which a piece may end, if the first one starts at `opening`."""

    @abstractmethod
    def signature(self, agent: int) -> Hashable:
        """A key that is equal for two agents only if they give each piece the same value."""

    @abstractmethod
    def openings(
        self, demands: Sequence[Demand], kinds: Sequence[Hashable], order: Sequence[int] | None
    ) -> Iterator[tuple[Turns, Sequence[Point]]]:
        """The orders that it is enough to try, each with the sorted points at which it may open.

        Demands of one kind can swap pieces. Where the demands belong to different agents, the
        answer holds for any higher demands too, as leximin needs.
        """

    def kinds(self, demands: Sequence[Demand]) -> list[Hashable]:
        """Demands are of one kind if the same pieces meet them."""
        kinds: dict[Demand, Hashable] = {}
        for demand in set(demands):
            agent, value, strict = demand
            valuation = self.signature(agent) if demand.is_positive else None
            kinds[demand] = self.setting.constraints.own(agent), valuation, value, strict
        return [kinds[demand] for demand in demands]

    def pinned(self, demands: Sequence[Demand]) -> list[int]:
        """The numbers of the pinned agents' demands, from the leftmost pin on."""
        return pinned_in_order(self.setting, [demand.agent for demand in demands])

    def can_meet(
        self,
        demands: Sequence[Demand],
        order: Sequence[int] | None = None,
        opening: mpq | None = None,
    ) -> bool:
        """Whether the demands can all be met: in `order`, and from `opening`, if they are given."""
        kinds = self.kinds(demands) if len(set(demands)) > 1 else demands
        return any(self.openings_that_meet(demands, kinds, order, opening))

    def can_repeat(self, demand: Demand, times: int) -> bool:
        """Whether one demand can be met so many times. That decides a 1-out-of-k share.

        A pinned agent's share is the value of her pin, whatever k is.
        """
        pin = self.setting.constraints.own(demand.agent).pin
        if pin is not None:
            return demand <= Demand(demand.agent, self.agents[demand.agent].value(pin))
        return self.can_meet([demand] * times)

    def openings_that_meet(
        self,
        demands: Sequence[Demand],
        kinds: Sequence[Hashable],
        order: Sequence[int] | None,
        opening: mpq | None = None,
    ) -> Iterator[tuple[Turns, Point]]:
        """Yield each opening from which the demands can be met, with the orders tried there."""
        step_for = {demand: self.step(demand) for demand in set(demands)}
        steps = [step_for[demand] for demand in demands]
        if opening is None:
            choices = self.openings(demands, kinds, order)
        else:
            # A pie with pins has no sequence of them that holds from every opening.
            pinned = [] if self.setting.is_pie else self.pinned(demands)
            choices = iter([(turns_for(kinds, order, pinned), [self.point(opening)])])
        for turns, starts in choices:
            k = 0
            while k < len(starts):
                end = self._soonest_end(steps, turns, starts[k], self.last_end(starts[-1]))
                if end is None:
                    break
                if end <= self.last_end(starts[k]):
                    yield turns, starts[k]
                # A later opening ends no sooner, so it fails unless this end would be in time.
                k = bisect_left(starts, end, k + 1, key=self.last_end)

    def _soonest_end(
        self, steps: Sequence[Step], turns: Turns, opening: Point, limit: Point
    ) -> Point | None:
        """The earliest point by which everyone can be served; None if that is past the limit."""
        starts = {0: opening}
        ends: dict[int, Point] = {}

        def status() -> str:
            return f"checking the orders: {len(starts):,} sets of one size"

        for _ in steps:
            ends = {}
            for served, start in starts.items():
                tick(status, search=len(starts) > 1)
                for i, larger in turns.next_agents(served):
                    end = steps[i](start)
                    if end is not None and end <= ends.get(larger, limit):
                        ends[larger] = end
            starts = {served: self.after(end) for served, end in ends.items()}
        return ends.get(turns.everyone)
