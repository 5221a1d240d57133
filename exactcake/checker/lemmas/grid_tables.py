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
   later start is as good for the earlier end, it is as good for the later end too. And the range of
   ends that a start allows only moves right. So a later start *takes over* from an earlier one at
   some end, and one sweep over the starts finds the best for every end.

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

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate
from math import lcm
from operator import add
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.line import GridLine
from exactcake.model.demand import Demand
from exactcake.model.progress import tick
from exactcake.model.rational import ONE

_FIRST_RANGES = 4
_FIRST_RANGES_IN_ORDER = 12
_FINENESS = 2**24

_Leader: TypeAlias = tuple[int, int, Any, int]
"""The end from which a start is the best, the first that is too far, and its score and level."""


class Ranking(NamedTuple):
    """`add` gives the score after one more piece with some worth. Every score is above `bottom`.

    `catch_up` takes the scores before an *old* start and a later, *new* one, which is no lower, and
    the worth *between* them. It gives the least w for which ``add(new, w)`` is at least
    ``add(old, between + w)``, or None if there is none.

    `charge` gives a first score, from a *drift*: what the stretch since the range's first opening
    is worth to all the agents together. It also takes the number of agents, and the worth of a
    whole. If the score is `shared`, a piece counts with everyone's worth for it.
    """

    add: Callable[[Any, int], Any]
    bottom: Any
    catch_up: Callable[[Any, Any, int], int | None]
    charge: Callable[[int, int, int], Any]
    shared: bool


def _sum_catch_up(old: int, new: int, between: int) -> int | None:
    return 0 if new >= old + between else None


def _add_factor(score: tuple[int, int], worth: int) -> tuple[int, int]:
    positive, product = score
    return (positive + 1, product * worth) if worth else score


def _product_catch_up(old: tuple[int, int], new: tuple[int, int], between: int) -> int | None:
    """With as many positive worths on both sides, this solves new * w >= old * (between + w)."""
    if new[0] > old[0] or not between:  # Any positive w will do, so only w = 0 is in doubt.
        return 0 if new >= _add_factor(old, between) else 1
    rise = new[1] - old[1]
    return -(-old[1] * between // rise) if rise else None


def _product_charge(drift: int, agents: int, unit: int) -> tuple[int, int]:
    return 0, int(_FINENESS * (1 + mpq(drift, agents * unit)) ** agents)


def _add_in_place(score: tuple[int, ...], worth: int) -> tuple[int, ...]:
    return tuple(sorted((*score, worth)))


def _sorted_catch_up(old: tuple[int, ...], new: tuple[int, ...], between: int) -> int | None:
    """Where the two scores first differ, `old` has the lower worth, which is its weak point.

    The new start loses while w is below that worth, and wins once w is above it.
    """
    if not between:
        return 0
    for worth, rival in zip(old, new):
        if worth != rival:
            is_enough = _add_in_place(new, worth) >= _add_in_place(old, between + worth)
            return worth if is_enough else worth + 1
    return None


SORTED_VALUES = Ranking(
    _add_in_place, (), _sorted_catch_up, lambda drift, agents, unit: (), shared=False
)
SUM = Ranking(add, -1, _sum_catch_up, lambda drift, agents, unit: drift // agents, shared=False)
SHARED_SUM = Ranking(add, -1, _sum_catch_up, lambda drift, agents, unit: drift, shared=True)
PRODUCT = Ranking(_add_factor, (), _product_catch_up, _product_charge, shared=False)


def score_beatable(
    line: GridLine,
    floors: Sequence[Demand],
    order: Sequence[int] | None,
    ranking: Ranking,
    values: Sequence[mpq],
    weights: Sequence[mpq] = (),
) -> bool:
    """Whether pieces that meet the floors score more than allowed pieces with these `values` do.

    If there are `weights`, each agent's value counts divided by hers, as the `values` already are.
    """
    slots = line.slots
    tables = _GridTables(line, floors, order, ranking, weights or [ONE] * len(floors))
    worths = [int(value * tables.unit) for value in values]
    if not slots.setting.is_pie:
        return bool(tables.unsettled(range(slots.count + 1), worths))
    size = 1 + slots.count // (_FIRST_RANGES if order is None else _FIRST_RANGES_IN_ORDER)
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
        self.accepted = [agent.accepted_ends(last) for agent, last in zip(agents, self.last_starts)]

    def unsettled(self, openings: range, worths: Sequence[int]) -> list[int]:
        """The openings at which the tables for this range allow more than the worths score."""
        slots = self.slots
        first = {x: self._charge(x, openings.start) for x in openings}
        latest = self._latest_ends(slots.last_end(openings[-1]))
        tables = {0: first}
        by_end: dict[int, list[Any]] = {}
        for _ in self.floors:
            by_end = self._one_more_served(tables, latest)
            tables = {served: self._by_start(scores) for served, scores in by_end.items()}
        finished = dict(enumerate(by_end[self.turns.everyone]))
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
    ) -> dict[int, list[Any]]:
        """For each larger set, the best score of pieces that end by each point, or the bottom."""
        found: dict[int, list[Any]] = {}
        for served, table in tables.items():
            tick(lambda: f"checking {len(tables):,} tables on the grid", search=len(tables) > 1)
            for i, larger in self.turns.next_agents(served):
                if larger not in found:
                    found[larger] = [self.ranking.bottom] * (latest[larger] + 1)
                self._step(i, table, found[larger])
        return {served: list(accumulate(scores, max)) for served, scores in found.items()}

    def _by_start(self, by_end: list[Any]) -> dict[int, Any]:
        """The table of a set. From a start past these, the others could not meet their floors."""
        ends = self.slots.previous_ends
        first = bisect_left(ends, bisect_right(by_end, self.ranking.bottom))
        return {x: by_end[ends[x]] for x in range(first, bisect_left(ends, len(by_end)))}

    def _step(self, agent: int, table: dict[int, Any], best: list[Any]) -> None:
        """Raise the `best` score at each end to what the agent's piece after this table gives."""
        add = self.ranking.add
        levels = self.scored[agent]
        stop = len(best)
        for since, until, score, level in reversed(self._leaders(agent, table, stop)):
            for end in range(since, min(until, stop)):
                reached = add(score, levels[end] - level)
                if reached > best[end]:
                    best[end] = reached
            stop = since

    def _leaders(self, agent: int, table: dict[int, Any], stop: int) -> list[_Leader]:
        """The best starts for the ends before `stop`. Each leads until the next takes over."""
        catch_up = self.ranking.catch_up
        levels = self.scored[agent]
        accepted = self.accepted[agent]
        leaders: list[_Leader] = []
        for start, score in table.items():
            soonest, until = accepted(start)
            level = levels[start]
            since = soonest
            while leaders and soonest < leaders[-1][1]:
                old_since, old_until, old_score, old_level = leaders[-1]
                # The new start takes over where it catches up, or else where the old is too far.
                worth = catch_up(old_score, score, level - old_level)
                takeover = old_until
                if worth is not None:
                    takeover = bisect_left(levels, level + worth, soonest, old_until)
                if takeover > old_since:
                    since = takeover
                    break
                leaders.pop()
            if since < until and since < stop:
                leaders.append((since, until, score, level))
        return leaders
