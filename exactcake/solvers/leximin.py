"""The leximin allocation with one piece each: raise everyone, hold those who must stay, repeat.

The values that can be reached are not a convex set, so it matters who is held. All the ways are
kept at once, as the paths of a graph. A path gives the agents their turns from left to right, and
says of each whether she is *held* at some value or still *free*. Each round does two things:

1. It finds the highest value t that the free agents of some path can all have.
2. It holds as few of them as possible at t, so that the others can have more, and keeps just the
   paths that hold so few.

So all the paths that remain hold agents at the same values, and those are the least values of the
leximin allocation. A path is tested by the greedy pass of Theorem 3.5, in which each piece ends as
soon as it can. Values count in proportion to the agents' weights.
A pie is cut open at each of its openings, and the best of those is taken.

A grid has so many ties that a long path can branch in every round. So in a fixed order, where the
agents may be many, the grid's tables find the sorted values instead.
"""

import random
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns
from exactcake.model.demand import Demand, raised
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO
from exactcake.solvers.grid.optima import leximin_in_order
from exactcake.solvers.line.base import Line, Point, Served, Step
from exactcake.solvers.line.grid import GridLine
from exactcake.solvers.max_min import kinds_for, max_min
from exactcake.solvers.orders import first_in_time, openings_to_try, soonest


def leximin(
    line: Line,
    floors: Sequence[Demand],
    weights: Sequence[mpq],
    order: Sequence[int] | None = None,
    opening: mpq | None = None,
) -> Served | None:
    """Serve everyone so that the least value over weight is highest, then the next, and so on.

    The pieces meet the floors, and keep to the `order` and the `opening` if those are given. The
    last takes what is left. Return None if the floors cannot be met.
    """
    least = max_min(line, floors, weights, order, opening)
    if least is None:
        return None
    if order is not None and isinstance(line, GridLine) and line.slots.can_tabulate(len(order)):
        return leximin_in_order(line, raised(floors, weights, least.ratio), weights, order)
    openings = list(openings_to_try(line, floors, kinds_for(line, floors, weights), order, opening))
    is_alive = [bytearray([1]) * len(starts) for _, starts in openings]
    # In a random order, few openings beat all those before them.
    choices = [(j, k) for j, (_, starts) in enumerate(openings) for k in range(len(starts))]
    random.Random(0).shuffle(choices)
    best = None
    best_values: list[mpq] = []
    steps = line.steps(raised(floors, weights, least.ratio))
    for j, k in choices:
        if not is_alive[j][k]:
            continue
        turns, starts = openings[j]
        # One pass dismisses openings that cannot give everyone the best least value.
        served = soonest(line, steps, turns, starts[k], line.last_end(starts[-1]))
        if served is None or served.ends[-1] > line.last_end(starts[k]):
            past = first_in_time(line, starts, k, served)
            is_alive[j][k:past] = bytes(past - k)
        elif found := _Paths(line, floors, weights, turns, starts[k]).better_than(
            best_values, least.ratio
        ):
            best, best_values = found
    assert best is not None
    return line.with_rest(floors, best)


class _Turn(NamedTuple):
    """An edge from node `before` to node `after`, on which the agent takes a piece.

    If she is `held`, that is the number of the round that held her.
    """

    before: int
    agent: int
    held: int | None
    after: int


class _Arrival(NamedTuple):
    """The soonest `end` of a path, its last `turn`, and the arrival before that."""

    end: Point
    next_start: Point
    turn: _Turn | None
    previous: "_Arrival | None"


_Arrivals: TypeAlias = dict[int, dict[int, _Arrival]]
"""The arrivals by node, and then by the number of agents newly held on the way to that node."""


class _Paths:
    """The graph of the paths that may still be best from one opening.

    ``layers[k]`` has the turns that take piece k. At first every agent is free, and a node is the
    set of agents who have been served. Every path starts at the node 0. ``values[r]`` is the value
    of round r, and the last of those is still rising.
    """

    def __init__(
        self,
        line: Line,
        floors: Sequence[Demand],
        weights: Sequence[mpq],
        turns: Turns,
        opening: Point,
    ) -> None:
        self.weights = weights
        self.line = line
        self.floors = floors
        self.opening = opening
        self.values: list[mpq] = []
        self.layers: list[list[_Turn]] = []
        nodes = [0]
        for _ in floors:
            layer = [
                _Turn(node, i, None, to) for node in nodes for i, to in turns.next_agents(node)
            ]
            self.layers.append(layer)
            nodes = list(dict.fromkeys(turn.after for turn in layer))

    def better_than(self, rival: list[mpq], least: mpq) -> tuple[Served, list[mpq]] | None:
        """Return the leximin pieces and their sorted values, if those beat the `rival` values.

        The best least value from this opening is known to be `least`.
        """
        n = len(self.floors)
        reached: list[mpq] = []
        while len(reached) < n:
            t = reached[-1] if reached else least
            if reached == rival[: len(reached)] and len(reached) < len(rival):
                t = rival[len(reached)]  # So far it is a tie, and nothing less than this can win.
            self.values.append(t)

            # While some path beats t, t rises to the best on that path. So no path comes up twice.
            while reached and (arrivals := self.arrivals(most_held=0).get(self.sink)):
                served, demands, weights = self.read_back(arrivals[0])
                best = self.line.best_in_order(demands, weights, served, self.values[-1])
                self.values[-1] = best.ratio

            everywhere = self.arrivals(most_held=n - len(reached))
            if self.sink not in everywhere:
                return None
            fewest = min(everywhere[self.sink])
            reached += [self.values[-1]] * fewest
            if reached < rival[: len(reached)]:
                return None
            self.keep_paths(fewest, everywhere)
        if reached == rival:
            return None
        served, _, _ = self.read_back(self.arrivals(most_held=0)[self.sink][0])
        return served, reached

    @property
    def sink(self) -> int:
        """The node at which every path ends."""
        return self.layers[-1][0].after

    def demand(self, agent: int, held: int | None) -> Demand:
        """Return the value at which an agent is held, or more than t if she is free."""
        if held is None:
            return self.floors[agent].more_than(self.values[-1] * self.weights[agent])
        return self.floors[agent].at_least(self.values[held] * self.weights[agent])

    def ways(self, turn: _Turn, may_hold: bool) -> list[tuple[_Turn, int]]:
        """Return what a turn can become in this round, each with the number that it newly holds."""
        if may_hold and turn.held is None and self.demand(turn.agent, None).strict:
            return [
                (turn, 0),
                (_Turn(turn.before, turn.agent, len(self.values) - 1, turn.after), 1),
            ]
        return [(turn, 0)]

    def arrivals(self, most_held: int) -> _Arrivals:
        """Run the greedy pass along all paths at once, holding up to so many more agents at t.

        An earlier end can only help the rest of a path, so only the soonest arrivals are kept.
        """
        line = self.line
        last_end = line.last_end(self.opening)
        step_for = cache(lambda agent, held: line.step(self.demand(agent, held)))
        arrivals: _Arrivals = {0: {0: _Arrival(None, self.opening, None, None)}}

        def advance(turn: _Turn, newly_held: int, step: Step) -> None:
            for held_before, previous in arrivals[turn.before].items():
                held = held_before + newly_held
                end = step(previous.next_start) if held <= most_held else None
                if end is None or end > last_end:
                    continue
                known = arrivals.setdefault(turn.after, {})
                if held not in known or end < known[held].end:
                    known[held] = _Arrival(end, line.after(end), turn, previous)

        for layer in self.layers:
            is_wide = len(layer) > 2 * len(self.floors)
            for turn in layer:
                if turn.before not in arrivals:
                    continue
                tick(lambda: "leximin: raising the least values", search=is_wide)
                for way, newly_held in self.ways(turn, most_held > 0):
                    advance(way, newly_held, step_for(way.agent, way.held))
        return arrivals

    def read_back(self, arrival: _Arrival) -> tuple[Served, list[Demand], list[mpq]]:
        """Return the path to an arrival, each agent's floor on it, and each free one's weight."""
        order: list[int] = []
        ends: list[Point] = []
        floors = list(self.floors)
        weights = list(self.weights)
        while arrival.turn is not None and arrival.previous is not None:
            _, agent, held, _ = arrival.turn
            order.append(agent)
            ends.append(arrival.end)
            if held is not None:
                floors[agent] = self.demand(agent, held)
                weights[agent] = ZERO
            arrival = arrival.previous
        return Served(self.opening, order[::-1], ends[::-1]), floors, weights

    def keep_paths(self, held: int, arrivals: _Arrivals) -> None:
        """Rebuild the graph so that every path holds just so many more agents at t.

        A new node is an old one together with the number held on the way to it. Its *deadline* is
        the latest that a piece can end there and leave room for the rest of some path. Going
        backward, a turn is kept if the soonest arrival before it can meet the deadline after it.
        That may keep a few too many, which the next forward pass rejects.
        """
        line = self.line
        demand = cache(self.demand)
        deadlines = {self.sink: {held: line.last_end(self.opening)}}
        numbers = {(0, 0): 0}
        for k in reversed(range(len(self.layers))):
            useful = [t for t in self.layers[k] if t.after in deadlines and t.before in arrivals]
            self.layers[k] = []
            for turn, newly_held in (way for old in useful for way in self.ways(old, True)):
                for held_after, end in deadlines[turn.after].items():
                    held_before = held_after - newly_held
                    arrival = arrivals[turn.before].get(held_before)
                    start = arrival and line.latest_start(demand(turn.agent, turn.held), end)
                    if arrival is None or start is None or start < arrival.next_start:
                        continue
                    known = deadlines.setdefault(turn.before, {})
                    deadline = line.before(start)
                    if held_before not in known or deadline > known[held_before]:
                        known[held_before] = deadline
                    before = numbers.setdefault((turn.before, held_before), len(numbers))
                    after = numbers.setdefault((turn.after, held_after), len(numbers))
                    self.layers[k].append(_Turn(before, turn.agent, turn.held, after))
