"""Decide whether some allocation of one piece each has better sorted values than given ones.

Sorted values are compared from the least up. Say the given ones have c copies of the value t. An
allocation that first does better there matches every lower value, with as many agents each. It then
has fewer than c agents at t, and gives all the others more than t. Say that an agent is *held* to t
if she demands only t or more, while the *free* agents demand more than t. Those are demands, so
greedy passes can test them, once it is known who is held to what.

The choices of who is held, and in what order, are kept as the paths through a graph. It starts with
all the orders, and nobody held. Each value t then refines it, from the least up:

1. A forward pass tries every agent who is still free in two ways: held to t, or with more than t.
   A node is split by the number held to t so far. For each, only the soonest finish is kept, as in
   `line.base`.
2. If a path comes through with fewer than c held, the given values can be beaten.
3. Otherwise an allocation that does better later must hold exactly c agents to t. A backward pass
   makes each split node a node of its own, so that the next value counts from 0 again. To save
   time, it also drops the edges that lie on no path that fits.

With entitlements, each value is first divided by its agent's weight.

On a pie, the demands of a better allocation can be met at one of the line's openings. So can the
weaker demands that everyone have her floor and the least given value. Each such opening is tried.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.line.base import Line, Point
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.demand import Demand
from exactcake.model.progress import tick
from exactcake.model.rational import ONE

_Node: TypeAlias = tuple[int, int]
"""A number that names a node, and how many agents are newly held on the way to it."""

_Soonest: TypeAlias = dict[int, dict[int, Point]]
"""For each name, and each number newly held, where the next piece can start at the earliest."""


class _Edge(NamedTuple):
    """The agent takes the next piece. Once she is `held`, that is the number of her round."""

    source: _Node
    agent: int
    held: int | None
    target: _Node


_Graph: TypeAlias = list[list[_Edge]]
"""The edges for the first piece, those for the second, and so on. All paths start at (0, 0)."""


def leximin_beatable(
    line: Line,
    floors: Sequence[Demand],
    order: Sequence[int] | None,
    values: Sequence[mpq],
    weights: Sequence[mpq] = (),
) -> bool:
    """Whether an allocation that meets the floors, in `order` if there is one, beats `values`."""
    weights = weights or [ONE] * len(floors)
    rounds = _Rounds(line, floors, values, weights)
    weakest = [floor.at_least(min(values) * weight) for floor, weight in zip(floors, weights)]
    # Two agents can swap pieces at every value only if their valuations and weights agree.
    kinds = list(zip(line.kinds([demand._replace(strict=True) for demand in weakest]), weights))
    openings = line.openings_that_meet(weakest, kinds, order)
    return any(rounds.beatable(turns, opening) for turns, opening in openings)


class _Rounds:
    """One round for each of the given values, from the least up."""

    def __init__(
        self, line: Line, floors: Sequence[Demand], values: Sequence[mpq], weights: Sequence[mpq]
    ) -> None:
        self.line = line
        self.weights = weights
        self.floors = floors
        self.values, self.copies = zip(*sorted(Counter(values).items()))
        self.step = cache(lambda *asked: line.step(self.demand(*asked)))

    def demand(self, agent: int, round: int, is_held: bool) -> Demand:
        """What an agent demands if she is held in this round, or is still free after it."""
        floor = self.floors[agent]
        t = self.values[round] * self.weights[agent]
        return floor.at_least(t) if is_held else floor.more_than(t)

    def beatable(self, turns: Turns, opening: Point) -> bool:
        """Whether the values can be beaten from this opening."""
        graph = []
        for layer in turns.layers()[:-1]:
            steps = [(served, *step) for served in layer for step in turns.next_agents(served)]
            graph.append([_Edge((served, 0), i, None, (larger, 0)) for served, i, larger in steps])
        for round, copies in enumerate(self.copies):
            graph, soonest = self.forward(graph, round, opening)
            if any(edge.target[1] < copies for edge in graph[-1]):
                return True
            graph = self.backward(graph, round, soonest, opening)
        return False

    def forward(self, graph: _Graph, round: int, opening: Point) -> tuple[_Graph, _Soonest]:
        """Split each node by the number newly held, and keep the edges whose pieces fit."""
        last_end = self.line.last_end(opening)
        soonest: _Soonest = defaultdict(dict)
        soonest[0][0] = opening
        refined: _Graph = []
        for edges in graph:
            refined.append([])
            for (source, _), agent, held, (target, _) in edges:
                tick(lambda: "checking the sorted values", search=len(edges) > 2 * len(graph))
                for before, after, now_held in self.ways(soonest[source], agent, held, round):
                    step = self.step(agent, round if held is None else held, now_held is not None)
                    end = step(soonest[source][before])
                    if end is None or end > last_end:
                        continue
                    start = self.line.after(end)
                    if after not in soonest[target] or start < soonest[target][after]:
                        soonest[target][after] = start
                    refined[-1].append(_Edge((source, before), agent, now_held, (target, after)))
        return refined, soonest

    def ways(
        self, counts: dict[int, Point], agent: int, held: int | None, round: int
    ) -> list[tuple[int, int, int | None]]:
        """The ways to take an edge: the number newly held before and after it, and her own hold.

        She may stay as she is. If she is free and her floor allows it, she may be held instead.
        """
        ways = [(count, count, held) for count in counts]
        if held is None and self.floors[agent].value <= self.values[round] * self.weights[agent]:
            ways += [(count, count + 1, round) for count in counts if count < self.copies[round]]
        return ways

    def backward(self, graph: _Graph, round: int, soonest: _Soonest, opening: Point) -> _Graph:
        """Keep the edges after which the rest can still be served, and give each node a name."""
        line = self.line
        deadlines = {edge.target: line.last_end(opening) for edge in graph[-1]}
        names = {(0, 0): (0, 0)}

        def renamed(node: _Node) -> _Node:
            return names.setdefault(node, (len(names), 0))

        kept: _Graph = []
        for edges in reversed(graph):
            kept.append([])
            for source, agent, held, target in edges:
                if target not in deadlines:
                    continue
                demand = self.demand(agent, round if held is None else held, held is not None)
                start = line.latest_start(demand, deadlines[target])
                name, count = source
                if start is not None and start >= soonest[name][count]:
                    deadline = line.before(start)
                    deadlines[source] = max(deadline, deadlines.setdefault(source, deadline))
                    kept[-1].append(_Edge(renamed(source), agent, held, renamed(target)))
        return kept[::-1]
