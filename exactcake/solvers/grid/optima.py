"""The best allocation on a grid, by dynamic programming over sets of agents and grid points.

The *table* of a set has, for each point, the best score of its agents' pieces if another may start
there. To add an agent, each end needs its best start within a window that only moves right. A later
start that takes the lead keeps it (see `goals`), so a stack of starts does that in one sweep.

On a pie one agent's piece is taken as the first. One run of the tables bounds a whole range of her
starts, and is exact for a single one. So the range with the highest bound is halved, until no bound
beats the best allocation found. The order that gives a range its bound is quick to solve by itself,
and usually gives a good allocation early. Only the openings that might beat it are kept.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import accumulate, chain, repeat
from math import lcm
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns
from exactcake.model import limits
from exactcake.model.demand import Demand
from exactcake.model.errors import LimitError
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ONE
from exactcake.solvers.grid.goals import Goal, SortedWorths, Start
from exactcake.solvers.grid.tidying import Interval, Intervals, handed_out
from exactcake.solvers.line.base import Served
from exactcake.solvers.line.grid import GridLine

# A pie's openings are first put in so many ranges. One order has cheaper tables, and takes more.
_RANGES = 4
_RANGES_IN_ORDER = 12

_Scored: TypeAlias = tuple[Any, dict[int, Interval]]
"""A score, and each agent's piece in an allocation that has it."""


def best_on_grid(
    instance: Instance,
    floors: Sequence[Demand],
    order: Sequence[int] | None,
    goal_type: type[Goal],
    shared: bool = False,
) -> Partition | None:
    """Return the best pieces that meet the floors, in `order` if there is one; or None.

    If the score is `shared`, a piece counts with everyone's value for it.
    """
    slots = instance.slots
    program = _Program(GridLine(instance.cumulatives, slots), floors, order, goal_type, shared)
    runs = _best_runs(program)
    return None if runs is None else handed_out(slots, slots.agents, runs, order)


def leximin_in_order(
    line: GridLine, floors: Sequence[Demand], weights: Sequence[mpq], order: Sequence[int]
) -> Served:
    """Serve the floors, which must be possible, with the best sorted values over weights."""
    runs = _best_runs(_Program(line, floors, order, SortedWorths, False, weights))
    assert runs is not None
    return Served(runs[order[0]].start, order, [runs[i].end for i in order])


def _best_runs(program: "_Program") -> Intervals | None:
    slots = program.slots
    if not slots.setting.is_pie:
        bounds, tables = program.tabulate(range(slots.count + 1))
        runs = program.runs(tables, slots.count) if bounds else {}
    else:
        size = -(-slots.count // (_RANGES if program.has_many_orders else _RANGES_IN_ORDER))
        ranges = [range(low, min(low + size, slots.count)) for low in range(0, slots.count, size)]
        _, runs = _best_on_pie(program, ranges, (program.goal.bottom, {}))
    return [runs[agent] for agent in range(len(runs))] or None


def _best_on_pie(program: "_Program", ranges: list[range], best: _Scored) -> _Scored:
    """The best allocation that opens in these ranges, unless the `best` so far is as good."""
    waiting: list[dict[int, Any]] = []
    while ranges:
        for openings in ranges:
            bounds, tables = program.tabulate(openings)
            top = max(bounds, key=bounds.__getitem__, default=None)
            if top is not None and bounds[top] > best[0]:
                waiting.append(bounds)
                last_end = program.slots.last_end(top)
                if len(openings) == 1:
                    best = bounds[top], program.runs(tables, last_end)
                elif program.has_many_orders:
                    in_order = copy(program)
                    in_order.take_turns(Turns.fixed([*reversed(program.runs(tables, last_end))]))
                    best = _best_on_pie(in_order, [openings], best)
            del tables  # Two runs' tables might not fit in memory together.
        waiting.sort(key=lambda bounds: (max(bounds.values()), -len(bounds)))
        bounds = waiting.pop() if waiting else {}
        hopeful = [x for x in bounds if bounds[x] > best[0]]
        middle = len(hopeful) // 2
        halves = hopeful[:middle], hopeful[middle:]
        ranges = [range(half[0], half[-1] + 1) for half in halves if half]
    return best


class _Table(NamedTuple):
    """``scores[k]`` is the best score of a set, if another piece may start at ``first + k``."""

    first: int
    scores: list[Any]


class _Program:
    """The tables for one goal, and the search over a pie's openings that uses them."""

    def __init__(
        self,
        line: GridLine,
        floors: Sequence[Demand],
        order: Sequence[int] | None,
        goal_type: type[Goal],
        shared: bool,
        weights: Sequence[mpq] = (),
    ) -> None:
        slots = line.slots
        self.slots = slots
        self.floors = floors
        kinds = line.kinds([floor._replace(strict=True) for floor in floors])
        turns, _ = next(line.openings(floors, kinds, order))
        self.take_turns(turns)
        entries = sum(map(len, self.layers)) * slots.count
        if entries > limits.GRID_ENTRIES:
            raise LimitError(
                f"{len(floors)} agents on {slots.count:,} slots need tables past the limit of "
                f"{limits.GRID_ENTRIES:,} entries; use a longer step, or fix the order"
            )
        # Each agent's worth for the whole, times her weight, is scaled to one unit.
        wholes = [agent.total * w for agent, w in zip(slots.agents, weights or repeat(ONE))]
        unit = lcm(*(whole.numerator for whole in wholes))
        scales = [int(unit / whole) for whole in wholes]
        self.goal = goal_type(len(floors), unit)
        self.scored = [[x * scale for x in a.levels] for a, scale in zip(slots.agents, scales)]
        self.together = list(map(sum, zip(*self.scored)))
        if shared:
            self.scored = [self.together] * len(floors)
            # Whoever is first then gains the whole sum, and `Sum.charge` takes an average.
            self.together = [level * len(floors) for level in self.together]
        self.last_starts = [agent.last_starts(floor) for agent, floor in zip(slots.agents, floors)]
        self.accepted = [a.accepted_ends(last) for a, last in zip(slots.agents, self.last_starts)]

    def take_turns(self, turns: Turns) -> None:
        """Keep to these orders. A set's `last_turns` are its possible last agents."""
        self.turns = turns
        self.layers = turns.layers()
        self.has_many_orders = sum(map(len, self.layers)) > 2 * len(self.layers)
        self.last_turns = defaultdict(list)
        for others in chain(*self.layers):
            for agent, served in turns.next_agents(others):
                self.last_turns[served].append((others, agent))

    def tabulate(self, openings: range) -> tuple[dict[int, Any], dict[int, _Table]]:
        """Return a bound for each opening that may have an allocation, and all the sets' tables."""
        slots = self.slots
        is_pie = slots.setting.is_pie
        before = self.together[openings.start]
        charges = [self.goal.charge(self.together[x] - before if is_pie else 0) for x in openings]
        first = _Table(openings.start, charges)
        tables, finished = self._tables_from(first, slots.last_end(openings[-1]))
        bounds = {
            x: self.goal.discharged(finished[end], charge)
            for x, end, charge in zip(openings, map(slots.last_end, openings), charges)
            if 0 <= end < len(finished) and finished[end] != self.goal.bottom
        }
        return bounds, tables

    def _tables_from(self, first: _Table, last_end: int) -> tuple[dict[int, _Table], list[Any]]:
        """From the empty set's table, make the others. Also return everyone's score by each end."""
        latest = self._latest_ends(last_end)
        tables = {0: first}
        by_end: list[Any] = []
        for layer in self.layers[1:]:
            for served in layer & latest.keys():
                tick(lambda: f"the best on a grid: {len(tables):,} sets", search=len(layer) > 1)
                by_end = [self.goal.bottom] * (latest[served] + 1)
                low = len(by_end)
                for others, agent in self.last_turns[served]:
                    if others in tables:
                        self._improve(by_end, agent, tables[others])
                        low = min(low, tables[others].first)
                by_end[low:] = accumulate(by_end[low:], max)
                tables[served] = self._by_start(by_end)
        return tables, by_end

    def _latest_ends(self, last_end: int) -> dict[int, int]:
        """For each set, an end past which the others could not meet their floors."""
        latest = {self.turns.everyone: last_end}
        for layer in reversed(self.layers[1:-1]):
            for served in layer:
                following = self.turns.next_agents(served)
                starts = [self.last_starts[i][latest[to]] for i, to in following if to in latest]
                start = max(starts, default=-1)
                if start >= 0 and self.slots.previous_ends[start] >= 0:
                    latest[served] = self.slots.previous_ends[start]
        return latest

    def _by_start(self, by_end: list[Any]) -> _Table:
        """From any later start than these, the others could not meet their floors."""
        ends = self.slots.previous_ends
        first = bisect_left(ends, bisect_right(by_end, self.goal.bottom))
        return _Table(first, [by_end[end] for end in ends[first : bisect_left(ends, len(by_end))]])

    def _improve(self, by_end: list[Any], agent: int, table: _Table) -> None:
        """Raise the score at each end to what the agent's best piece after this table gives."""
        add = self.goal.add
        levels = self.scored[agent]
        for _, (score, level), ends in self._best_starts(agent, table, len(by_end)):
            for end in ends:
                reached = add(score, levels[end] - level)
                if reached > by_end[end]:
                    by_end[end] = reached

    def _best_starts(
        self, agent: int, table: _Table, stop: int
    ) -> Iterator[tuple[int, Start, range]]:
        """Each start that is the best for some ends before `stop`, with those ends."""
        levels = self.scored[agent]
        accepted = self.accepted[agent]
        takeover = self.goal.takeover
        # An entry has the first end at which a start leads, the first at which it is too far, the
        # start itself, and its score and level. Later entries have later starts, and lead later.
        leaders: list[tuple[int, int, int, Start]] = []
        for start, score in enumerate(table.scores, table.first):
            soonest, until = accepted(start)
            if until > stop:
                until = stop
            new = score, levels[start]
            since = soonest
            while leaders and soonest < leaders[-1][1]:
                old_since, old_until, _, old = leaders[-1]
                overtaken = takeover(levels, old, new, soonest, old_until)
                if overtaken > old_since:
                    since = overtaken
                    break
                leaders.pop()
            if since < until:
                leaders.append((since, until, start, new))
        for since, until, start, new in reversed(leaders):
            yield start, new, range(since, min(until, stop))
            stop = since

    def runs(self, tables: dict[int, _Table], last_end: int) -> dict[int, Interval]:
        """Walk back through the tables for the agents' pieces, from the last to the first."""
        add = self.goal.add
        runs = {}
        served = self.turns.everyone
        while served:
            candidates = [
                (add(score, self.scored[agent][end] - level), -end, start, agent, others)
                for others, agent in self.last_turns[served]
                if others in tables
                for start, (score, level), ends in self._best_starts(
                    agent, tables[others], last_end + 1
                )
                for end in ends
            ]
            _, negated_end, start, agent, served = max(candidates)
            runs[agent] = Interval(start, -negated_end)
            last_end = self.slots.previous_ends[start]
        return runs
