"""Decide whether some allocation of allowed pieces on a grid has a higher score than given worths.

The goals are a sum, a product and the sorted values. Each ranks allocations just as the sum of f(w)
over the pieces' worths w does, for some rising, concave f. For a sum that is w itself. For a
product it is the logarithm, with a steep fall at 0, so that the number of positive worths counts
first. For sorted values it is any f that flattens quickly enough, such as -1 / (n + 1)^w for n
agents. Two things follow.

1. A higher score stays higher when one more piece is added. So for each set of agents, and each
   point at which the next piece may start, only the best score matters. Those are the set's
   *table*, and it follows from the tables of the sets with one agent fewer.
2. Take two starts and two ends, where each start may go with each end. Since f is concave, if the
   later start is as good for the earlier end, it is as good for the later end too. The window of
   starts that an end allows only moves right. So the last best start never moves left as the end
   moves right. Once it is found for the middle end, each half of the ends has a smaller window.

An end so late that the other agents could not meet their floors is left out of a table.

On a pie, one agent is taken as the first, and her piece starts at some opening. The tables are made
for a whole range of openings at once, with any rising *charge* as the first score at each. An
allocation that opens at x then scores no more than the last table allows a lap after x. If that
does not beat the given worths, added to the same charge, x is settled. The openings that remain are
tried again in smaller ranges. For a single opening the tables are exact, and the charge cancels. So
the choice of the charge affects the time, and never the answer. It must rise only so that the first
table never falls, like all the others. A good one is what an average agent would gain before her
opening.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from math import lcm
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.line import GridLine
from exactcake.model.demand import Demand
from exactcake.model.progress import tick
from exactcake.model.rational import ONE

_FIRST_RANGES = 12
_FINENESS = 2**24


class Ranking(NamedTuple):
    """`add` gives the score after one more piece with some worth.

    `charge` gives a first score, from a *drift*: what the stretch since the range's first opening
    is worth to all the agents together. It also takes the number of agents, and the worth of a
    whole. If the score is `shared`, a piece counts with everyone's worth for it.
    """

    add: Callable[[Any, int], Any]
    charge: Callable[[int, int, int], Any]
    shared: bool


def _add_factor(score: tuple[int, int], worth: int) -> tuple[int, int]:
    positive, product = score
    return (positive + 1, product * worth) if worth else score


def _add_in_place(score: tuple[int, ...], worth: int) -> tuple[int, ...]:
    return tuple(sorted((*score, worth)))


SORTED_VALUES = Ranking(_add_in_place, lambda drift, agents, unit: (), shared=False)
SUM = Ranking(int.__add__, lambda drift, agents, unit: drift // agents, shared=False)
SHARED_SUM = Ranking(int.__add__, lambda drift, agents, unit: drift, shared=True)
PRODUCT = Ranking(
    _add_factor,
    lambda drift, agents, unit: (0, _FINENESS + _FINENESS * drift // unit),
    shared=False,
)


def score_beatable(
    line: GridLine,
    floors: Sequence[Demand],
    order: Sequence[int] | None,
    ranking: Ranking,
    values: Sequence[mpq],
    weights: Sequence[mpq] = (),
) -> bool:
    """Whether pieces that meet the floors score more than allowed pieces with these `values` do.

    If there are `weights`, each agent's value counts divided by hers.
    """
    slots = line.slots
    tables = _GridTables(line, floors, order, ranking, weights or [ONE] * len(floors))
    worths = [int(value * tables.unit) for value in values]
    if not slots.setting.is_pie:
        return bool(tables.unsettled(range(slots.count + 1), worths))
    size = 1 + slots.count // _FIRST_RANGES
    ranges = [range(low, min(low + size, slots.count)) for low in range(0, slots.count, size)]
    while ranges:
        openings = ranges.pop()
        unsettled = tables.unsettled(openings, worths)
        if unsettled and len(openings) == 1:
            return True
        middle = len(unsettled) // 2
        halves = unsettled[:middle], unsettled[middle:]
        ranges += [range(half[0], half[-1] + 1) for half in halves if half]
    return False


class _GridTables:
    """A table maps consecutive starts to scores that never fall."""

    def __init__(
        self,
        line: GridLine,
        floors: Sequence[Demand],
        order: Sequence[int] | None,
        ranking: Ranking,
        weights: Sequence[mpq],
    ) -> None:
        self.slots = line.slots
        self.floors = floors
        self.ranking = ranking
        # Two agents can swap pieces without changing the score only if their valuations agree.
        kinds = line.kinds([floor._replace(strict=True) for floor in floors])
        self.turns, _ = next(line.openings(floors, list(zip(kinds, weights)), order))
        self.layers = self.turns.layers()
        agents = self.slots.agents
        wholes = [agent.total * weight for agent, weight in zip(agents, weights)]
        self.unit = lcm(*(whole.numerator for whole in wholes))
        scales = [int(self.unit / whole) for whole in wholes]
        own = [[level * scale for level in agent.levels] for agent, scale in zip(agents, scales)]
        self.together = [sum(levels) for levels in zip(*own)]
        self.scored = [self.together] * len(own) if ranking.shared else own
        self.last_starts = [agent.last_starts(floor) for agent, floor in zip(agents, floors)]

    def unsettled(self, openings: range, worths: Sequence[int]) -> list[int]:
        """The openings at which the tables for this range allow more than the worths score."""
        slots = self.slots
        first = {x: self._charge(x, openings.start) for x in openings}
        latest = self._latest_ends(slots.last_end(openings[-1]))
        tables = {0: first}
        by_end: dict[int, dict[int, Any]] = {}
        for _ in self.floors:
            by_end = self._one_more_served(tables, latest)
            tables = {served: self._by_start(scores) for served, scores in by_end.items()}
        finished = by_end.get(self.turns.everyone, {})
        return [
            x
            for x in openings
            if slots.last_end(x) in finished
            and finished[slots.last_end(x)] > reduce(self.ranking.add, worths, first[x])
        ]

    def _charge(self, x: int, first_opening: int) -> Any:
        """A cake has no openings to charge for: its first piece may just start anywhere."""
        drift = self.together[x] - self.together[first_opening] if self.slots.setting.is_pie else 0
        return self.ranking.charge(drift, len(self.floors), self.unit)

    def _latest_ends(self, last_end: int) -> dict[int, int]:
        """For each set, an end past which the others could not meet their floors; or -1."""
        latest = {self.turns.everyone: last_end}
        for layer in reversed(self.layers[:-1]):
            for served in layer:
                ends = [(i, latest[larger]) for i, larger in self.turns.next_agents(served)]
                start = max((self.last_starts[i][end] for i, end in ends if end >= 0), default=-1)
                latest[served] = self.slots.previous_ends[start] if start >= 0 else -1
        return latest

    def _one_more_served(
        self, tables: dict[int, dict[int, Any]], latest: dict[int, int]
    ) -> dict[int, dict[int, Any]]:
        """For each larger set, the best score of pieces that end by each point."""
        found: dict[int, dict[int, Any]] = {}
        for served, table in tables.items():
            tick(lambda: f"checking {len(tables):,} tables on the grid", search=len(tables) > 1)
            for i, larger in self.turns.next_agents(served):
                _keep_best(found.setdefault(larger, {}), self._step(i, table, latest[larger]))
        return {served: _running_best(found[served], latest[served]) for served in found}

    def _by_start(self, by_end: dict[int, Any]) -> dict[int, Any]:
        """The table of a set. From a start past these, the others could not meet their floors."""
        ends = enumerate(self.slots.previous_ends)
        return {start: by_end[end] for start, end in ends if end in by_end}

    def _step(self, agent: int, table: dict[int, Any], last_end: int) -> Iterator[tuple[int, Any]]:
        """Each end of a piece that the agent accepts after this table, with its best score."""
        if not table:
            return
        add = self.ranking.add
        levels = self.scored[agent]
        first_starts = self.slots.agents[agent].first_starts
        last_starts = self.last_starts[agent]
        first = min(table)
        last = max(table)
        ends = [
            end
            for end in range(first, last_end + 1)
            if max(first, first_starts[end]) <= min(last, last_starts[end])
        ]
        # The last best starts of ``ends[low:high]`` lie from `left` to `right`.
        waiting = [(0, len(ends), first, last)] if ends else []
        while waiting:
            low, high, left, right = waiting.pop()
            middle = (low + high) // 2
            end = ends[middle]
            level = levels[end]
            starts = range(max(left, first_starts[end]), min(right, last_starts[end]) + 1)
            score, start = max([(add(table[x], level - levels[x]), x) for x in starts])
            yield end, score
            if low < middle:
                waiting.append((low, middle, left, start))
            if middle + 1 < high:
                waiting.append((middle + 1, high, start, right))


def _keep_best(best: dict[int, Any], scores: Iterator[tuple[int, Any]]) -> None:
    for end, score in scores:
        if end not in best or score > best[end]:
            best[end] = score


def _running_best(scores: dict[int, Any], last_end: int) -> dict[int, Any]:
    """For each point from the first end to `last_end`, the best score of any end up to it."""
    if not scores:
        return {}
    best = {}
    leader = scores[min(scores)]
    for end in range(min(scores), last_end + 1):
        leader = max(leader, scores.get(end, leader))
        best[end] = leader
    return best
