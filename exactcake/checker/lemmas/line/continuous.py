"""A line on which a piece may start and end anywhere outside the closed stretches.

A point is a position with a flag for "a little beyond", as in `passes`. Closed stretches are
worthless, so a piece with some worth ends outside them by itself, and can drop closed time at its
start. They change the step only for a demand of nothing, which is met by the first open point.
With pins, the step goes through the agent's rooms until the piece fits in one.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial

from gmpy2 import mpq

from exactcake.checker.lemmas.laps import beating_start
from exactcake.checker.lemmas.line.base import Line, Step
from exactcake.checker.lemmas.openings import line_openings
from exactcake.checker.lemmas.passes import Point, cut, latest_start, on_laps, repeatedly
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.closed import closed_at
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.rooms import rooms
from exactcake.model.setting import Setting


class ContinuousLine(Line):
    """The line of a setting that has no grid."""

    def __init__(self, agents: Sequence[Cumulative], setting: Setting) -> None:
        self.agents = agents
        self.setting = setting
        self.has_pins = bool(setting.constraints.pin)
        self.usual_opening = None if setting.is_pie and self.has_pins else setting.start
        self.needs_witness = setting.is_pie and not self.has_pins

    def step(self, demand: Demand) -> Step:
        v = self.agents[demand.agent]
        anywhere: Step = self._first_open
        if demand.is_positive:
            anywhere = partial(cut, on_laps(v, self.setting), demand.value * v.total, demand.strict)
        if not self.has_pins:
            return anywhere
        own_rooms = rooms(self.setting, demand.agent)

        def in_a_room(start: Point) -> Point | None:
            for room in own_rooms:
                if start > (room.last_start, False):
                    continue
                end = anywhere(max(start, (room.first_start, False)))
                if end is not None and end <= (room.last_end, False):
                    return max((room.first_end, False), end)
            return None

        return in_a_room

    def _first_open(self, start: Point) -> Point:
        closes, opens = closed_at(self.setting, start[0])
        return (opens, False) if (closes, False) < start < (opens, False) else start

    def latest_start(self, demand: Demand, end: Point) -> Point | None:
        v = self.agents[demand.agent]
        x = latest_start(on_laps(v, self.setting), demand.value * v.total, end[0])
        return None if x is None else (x, False)

    def point(self, x: mpq) -> Point:
        return x, False

    def after(self, end: Point) -> Point:
        y, beyond = end
        return y + self.setting.separation, beyond

    def before(self, start: Point) -> Point:
        x, beyond = start
        return x - self.setting.separation, beyond

    def last_end(self, opening: Point) -> Point:
        return self.setting.opened_at(opening[0]).end, False

    def signature(self, agent: int) -> Hashable:
        return self.agents[agent].signature

    def openings(
        self, demands: Sequence[Demand], kinds: Sequence[Hashable], order: Sequence[int] | None
    ) -> Iterator[tuple[Turns, Sequence[Point]]]:
        agents = [demand.agent for demand in demands]
        for turns, starts in line_openings(self.agents, agents, self.setting, order, kinds):
            yield turns, list(map(self.point, starts))

    def can_repeat(self, demand: Demand, times: int) -> bool:
        """Where the constraints make no difference, `passes` and `laps` are far quicker."""
        setting = self.setting
        v = self.agents[demand.agent]
        if self.has_pins:
            return super().can_repeat(demand, times)
        if not setting.fits(times):
            return False
        if not demand.is_positive:
            return not setting.is_constrained or super().can_repeat(demand, times)
        if not setting.is_pie:
            return repeatedly(v, demand.value, demand.strict, times, setting)
        if demand.strict:
            return beating_start(v, times, setting.separation, demand.value) is not None
        return super().can_repeat(demand, times)
