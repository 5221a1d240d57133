"""The best allocation on a grid, by dynamic programming over sets of agents and grid points.

The *table* of a set has, for each point, the best score of its agents' pieces if another may start
there. To add an agent, each end needs its best start within a window that only moves right. A later
start that takes the lead keeps it (see `goals`), so a queue of starts does that in one sweep.

On a pie one agent's piece is taken as the first. One run of the tables bounds a whole range of her
starts, and is exact for a single one. So the range with the highest bound is halved, until it is a
single opening.
"""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import repeat
from math import lcm
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.model import limits
from exactcake.model.demand import Demand
from exactcake.model.errors import LimitError
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ONE
from exactcake.solvers.grid.goals import Goal, SortedWorths
from exactcake.solvers.grid.tidying import Interval, Intervals, handed_out
from exactcake.solvers.line.base import Served
from exactcake.solvers.line.grid import GridLine

# A pie's openings are first put in so many ranges.
_RANGES = 12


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
        tabled = program.tabulate(range(slots.count + 1))
        return None if tabled is None else program.runs(tabled)
    size = -(-slots.count // _RANGES)
    openings = range(slots.count)
    ranges = [openings[low : low + size] for low in range(0, slots.count, size)]
    waiting = [found.without_tables() for found in map(program.tabulate, ranges) if found]
    while waiting:
        best = max(waiting, key=lambda tabled: (tabled.bound, -len(tabled.openings)))
        if len(best.openings) == 1:
            tabled = program.tabulate(best.openings)
            assert tabled is not None
            return program.runs(tabled)
        waiting.remove(best)
        middle = len(best.openings) // 2
        halves = best.openings[:middle], best.openings[middle:]
        waiting += [found.without_tables() for found in map(program.tabulate, halves) if found]
    return None


class _Table(NamedTuple):
    """``scores[k]`` is the best score of a set, if another piece may start at ``first + k``."""

    first: int
    scores: list[Any]


class _Tabled(NamedTuple):
    """The `tables` for first pieces that start at these `openings`, and the `bound` they give."""

    bound: Any
    openings: range
    tables: dict[int, _Table]

    def without_tables(self) -> "_Tabled":
        return self._replace(tables={})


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
        self.turns, _ = next(line.openings(floors, kinds, order))
        self.layers = self.turns.layers()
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

    def tabulate(self, openings: range) -> _Tabled | None:
        """Make the tables of all the sets. Return None if no allocation opens here."""
        slots = self.slots
        is_pie = slots.setting.is_pie
        last_end = slots.last_end(openings[-1])
        if last_end < openings.start:
            return None
        before = self.together[openings.start]
        charges = [self.goal.charge(self.together[x] - before if is_pie else 0) for x in openings]
        tables, by_end = self._tables_from(_Table(openings.start, charges), last_end)
        finished = _running_best(by_end, last_end)
        bounds = [
            self.goal.discharged(finished[slots.last_end(x)], charge)
            for x, charge in zip(openings, charges)
            if slots.last_end(x) in finished
        ]
        return _Tabled(max(bounds), openings, tables) if bounds else None

    def _tables_from(
        self, first: _Table, last_end: int
    ) -> tuple[dict[int, _Table], dict[int, Any]]:
        """From the empty set's table, make the others. Also return everyone's score at each end."""
        latest = self._latest_ends(last_end)
        tables = {0: first}
        by_end: dict[int, dict[int, Any]] = {}
        for layer in self.layers[:-1]:
            by_end = {}
            for served in layer & tables.keys():
                tick(lambda: f"the best on a grid: {len(tables):,} sets", search=len(layer) > 1)
                self._extend(served, tables[served], latest, by_end)
            for served, scores in by_end.items():
                if scores and served != self.turns.everyone:
                    tables[served] = self._by_start(scores, latest[served])
        return tables, by_end.get(self.turns.everyone, {})

    def _extend(
        self, served: int, table: _Table, latest: dict[int, int], by_end: dict[int, dict[int, Any]]
    ) -> None:
        """Let each agent who may come next follow a set, and improve the larger sets' scores."""
        for agent, larger in self.turns.next_agents(served):
            if larger not in latest:
                continue
            scores = by_end.setdefault(larger, {})
            for score, _, end in self._best_pieces(agent, table, latest[larger]):
                if end not in scores or score > scores[end]:
                    scores[end] = score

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

    def _by_start(self, by_end: dict[int, Any], last_end: int) -> _Table:
        slots = self.slots
        best = _running_best(by_end, last_end)
        first = slots.next_starts[min(by_end)]
        ends = slots.previous_ends[first:]
        # From any later start, the others could not meet their floors.
        usable = bisect_right(ends, last_end)
        return _Table(first, [best[end] for end in ends[:usable]])

    def _best_pieces(
        self, agent: int, table: _Table, last_end: int
    ) -> Iterator[tuple[Any, int, int]]:
        """For each end of a piece that the agent accepts: the best score, its start and the end."""
        first, scores = table
        levels = self.scored[agent]
        first_starts = self.slots.agents[agent].first_starts
        last_starts = self.last_starts[agent]
        add = self.goal.add
        takeover = self.goal.takeover
        past_starts = first + len(scores)
        # An entry has the first end at which a start leads, the first at which it is too far, the
        # start itself, and its score and level. Later entries have later starts, and lead later.
        leaders: deque[tuple[int, int, int, tuple[Any, int]]] = deque()

        def enter(start: int, now: int) -> None:
            """Drop the starts that this one beats wherever they would lead, and then queue it."""
            new = scores[start - first], levels[start]
            leads_from = now
            while leaders:
                since, until, _, old = leaders[-1]
                ends = range(max(since, now), until)
                overtaken = takeover(levels, old, new, ends) if ends else ends.start
                if overtaken > ends.start:
                    leads_from = overtaken
                    break
                leaders.pop()
            too_long = bisect_right(first_starts, start, 0, last_end + 1)
            if leads_from < too_long:
                leaders.append((leads_from, too_long, start, new))

        start = first
        for end in range(first, last_end + 1):
            while start <= last_starts[end] and start < past_starts:
                enter(start, end)
                start += 1
            while len(leaders) > 1 and leaders[1][0] <= end:
                leaders.popleft()
            if leaders and end < leaders[0][1]:
                _, _, best_start, (score, level) = leaders[0]
                yield add(score, levels[end] - level), best_start, end

    def runs(self, tabled: _Tabled) -> Intervals:
        """Walk back through the tables of a cake, or of a single opening of a pie."""
        runs = {}
        served = self.turns.everyone
        last_end = self.slots.last_end(tabled.openings.start)
        while served:
            candidates = [
                (score, -end, start, agent, others)
                for others, agent in self._last_turns(served, tabled)
                for score, start, end in self._best_pieces(agent, tabled.tables[others], last_end)
            ]
            _, negated_end, start, agent, served = max(candidates)
            runs[agent] = Interval(start, -negated_end)
            last_end = self.slots.previous_ends[start]
        return [runs[agent] for agent in range(len(runs))]

    def _last_turns(self, served: int, tabled: _Tabled) -> Iterator[tuple[int, int]]:
        """Each agent who can be the last of a set, after the set of the others."""
        for agent in range(len(self.floors)):
            others = served & ~(1 << agent)
            is_tabled = others != served and others in tabled.tables
            if is_tabled and (agent, served) in self.turns.next_agents(others):
                yield others, agent


def _running_best(by_end: dict[int, Any], last_end: int) -> dict[int, Any]:
    """For each point from the first end on, the best score of any end up to it."""
    best: dict[int, Any] = {}
    leader = None
    for end in range(min(by_end, default=last_end + 1), last_end + 1):
        score = by_end.get(end)
        if leader is None or (score is not None and score > leader):
            leader = score
        best[end] = leader
    return best
