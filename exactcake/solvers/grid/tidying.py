"""Make pieces on a grid fit to be handed out: no closed time at their ends, and no idle slots."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from exactcake.model.geometry import Partition
from exactcake.model.progress import tick
from exactcake.model.slots import GridAgent, Slots


class Interval(NamedTuple):
    """The slots from the grid point numbered `start` to that numbered `end`."""

    start: int
    end: int


Intervals: TypeAlias = list[Interval]


def placed(slots: Slots, runs: Intervals) -> Partition:
    """The pieces as positions, without closed time at their ends."""
    return tuple(slots.piece(*_trimmed(slots, run)) for run in runs)


def handed_out(
    slots: Slots, agents: Sequence[GridAgent], runs: Intervals, order: Sequence[int] | None
) -> Partition:
    """Each agent's piece as positions, once it has taken in all the idle slots that it can.

    If the runs were served in an `order`, empty ones that lie at one point keep to it as they grow.
    """
    runs = [_trimmed(slots, run) for run in runs]
    runs = _grown(slots, agents, runs, order or sorted(range(len(runs)), key=runs.__getitem__))
    while True:
        attempts = (
            _grown(slots, agents, runs, other) for other in _other_orders(slots, runs, order)
        )
        larger = next((grown for grown in attempts if grown != runs), None)
        if larger is None:
            return placed(slots, runs)
        runs = larger


def _other_orders(
    slots: Slots, runs: Intervals, order: Sequence[int] | None
) -> Iterator[Sequence[int]]:
    """With no gap, empty pieces may lie at one point. Then any of them can be the first or last."""
    agents = range(len(runs))
    holders = Counter(runs)
    if order is None:
        for agent, side in product((i for i in agents if holders[runs[i]] > 1), (-1, 1)):
            yield sorted(agents, key=lambda i: (runs[i], side if i == agent else 0))
    elif slots.setting.is_pie and len(holders) == 1:
        yield from ([*order[j:], *order[:j]] for j in agents)


def _trimmed(slots: Slots, run: Interval) -> Interval:
    """The piece without a closed stretch at either end. No two closed slots are neighbours."""
    start, end = run
    if start < end and not slots.is_open[end - 1]:
        end -= 1
    if start < end and not slots.is_open[start]:
        start += 1
    return Interval(start, end)


def _grown(
    slots: Slots, agents: Sequence[GridAgent], runs: Intervals, order: Sequence[int]
) -> Intervals:
    """Let the pieces take in idle open slots, one at a time and in turn, until none can.

    The poorest agent goes first. Nobody loses any value, and the order of the pieces is kept.
    """
    growth = _Growth(slots, [agents[i] for i in order], [runs[i] for i in order])
    poorest_first = sorted(range(len(order)), key=lambda k: agents[order[k]].value(*growth.runs[k]))
    growing = poorest_first
    while growing:
        tick(lambda: "sharing out the idle slots")
        growing = [place for place in growing if growth.grow(place)]
        # An empty piece that has moved may have made room for a piece that had stopped.
        growing = growing or [place for place in poorest_first if growth.grow(place)]
    by_agent = dict(zip(order, growth.runs))
    return [growth.on_first_lap(by_agent[i]) for i in range(len(runs))]


class _Growth:
    """The agents and their `runs`, from left to right. On a pie, a run may leave the two laps."""

    def __init__(self, slots: Slots, agents: list[GridAgent], runs: Intervals) -> None:
        self.slots = slots
        self.agents = agents
        self.runs = runs
        self.is_pie = slots.setting.is_pie

    def grow(self, place: int) -> bool:
        """Give the piece at this place the better of its neighbouring open slots, if it may."""
        agent = self.agents[place]
        start, end = self.runs[place]
        later = Interval(start, end + (1 if self._is_open(end) else 2))
        earlier = Interval(start - (1 if self._is_open(start - 1) else 2), end)
        larger = [run for run in (later, earlier) if self._is_allowed(place, run)]
        if not larger:
            return False
        best = max(larger, key=lambda run: agent.value(*self.on_first_lap(run)))
        # An empty piece that reaches over a closed stretch need not keep its old place.
        if start == end and best.end - best.start == 2:
            best = Interval(start + 1, best.end) if best is later else Interval(best.start, end - 1)
        self.runs[place] = best
        return True

    def on_first_lap(self, run: Interval) -> Interval:
        """The same piece, with numbers that the grid's lists have."""
        shift = run.start - run.start % self.slots.count if self.is_pie else 0
        return Interval(run.start - shift, run.end - shift)

    def _is_open(self, slot: int) -> bool:
        return self.slots.is_open[slot % self.slots.count]

    def _is_allowed(self, place: int, run: Interval) -> bool:
        """Whether the agent may have this longer piece, with the others' pieces as they are."""
        count = self.slots.count
        last = len(self.runs) - 1
        if run.end - run.start > count or not (self.is_pie or 0 <= run.start <= run.end <= count):
            return False
        start, end = self.on_first_lap(run)
        if start < self.agents[place].first_starts[end]:
            return False
        neighbours = self.runs if last else [run]
        previous_end = neighbours[place - 1].end - (count if place == 0 else 0)
        next_start = neighbours[(place + 1) % (last + 1)].start + (count if place == last else 0)
        clear_before = (place == 0 and not self.is_pie) or self._are_apart(previous_end, run.start)
        clear_after = (place == last and not self.is_pie) or self._are_apart(run.end, next_start)
        return clear_before and clear_after

    def _are_apart(self, end: int, start: int) -> bool:
        end, start = self.on_first_lap(Interval(end, start))
        return start >= self.slots.next_starts[end]
