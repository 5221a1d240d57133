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
   `orders`.
2. If a path comes through with fewer than c held, the given values can be beaten.
3. Otherwise an allocation that does better later must hold exactly c agents to t. A backward pass
   makes each split node a node of its own, so that the next value counts from 0 again. To save
   time, it also drops the edges that lie on no path that fits.

On a pie, the demands of a better allocation can be met at one of the `openings`. So can the weaker
demands that everyone have her floor and the least given value. Each such opening is tried.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.orders import cakes_that_meet, kinds_of
from exactcake.checker.lemmas.passes import (
    Demand,
    Reach,
    at_least,
    latest_start,
    next_start,
    on_laps,
)
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.setting import Setting

_Node: TypeAlias = tuple[int, int]
"""A number that names a node, and how many agents are newly held on the way to it."""

_Soonest: TypeAlias = dict[int, dict[int, Reach]]
"""For each name, and each number newly held, where the next piece can start at the earliest."""


class _Edge(NamedTuple):
    """The agent takes the next piece. `held` is her demand, once she is held to a value."""

    source: _Node
    agent: int
    held: Demand | None
    target: _Node


_Graph: TypeAlias = list[list[_Edge]]
"""The edges for the first piece, those for the second, and so on. All paths start at (0, 0)."""


class _Choice(NamedTuple):
    """What an agent who is still free may demand at the value t.

    She stays free with the demand `above`, or is held with the demand `at`. If her floor is more
    than t, she cannot be held, and stays free with just her floor.
    """

    above: Demand
    at: Demand | None


def leximin_beatable(
    agents: Sequence[Cumulative],
    floors: Sequence[mpq],
    setting: Setting,
    order: Sequence[int] | None,
    values: Sequence[mpq],
) -> bool:
    """Whether an allocation that meets the floors, in `order` if there is one, beats `values`."""
    least = min(values)
    weakest = [at_least(v, max(floor, least)) for v, floor in zip(agents, floors)]
    kinds = list(zip(kinds_of(weakest), (v.signature for v in agents)))
    rounds = [
        ([_choice(v, floor, t, setting) for v, floor in zip(agents, floors)], copies)
        for t, copies in sorted(Counter(values).items())
    ]
    cakes = cakes_that_meet(weakest, setting, order, kinds)
    return any(_beatable_on(cake, turns, rounds) for cake, turns in cakes)


def _beatable_on(cake: Setting, turns: Turns, rounds: list[tuple[list[_Choice], int]]) -> bool:
    """Each round is about one value: it has the agents' choices, and the number of copies."""
    graph = _all_orders(turns)
    for choices, copies in rounds:
        refined, soonest = _forward(graph, choices, copies, cake)
        ends = [edge.target for edge in refined[-1]]
        if any(newly_held < copies for _, newly_held in ends):
            return True
        graph = _backward(refined, choices, soonest, cake)
    return False


def _choice(v: Cumulative, floor: mpq, t: mpq, setting: Setting) -> _Choice:
    laps = on_laps(v, setting)
    if floor > t:
        return _Choice(Demand(laps, floor * v.total, False), None)
    worth = t * v.total
    return _Choice(Demand(laps, worth, True), Demand(laps, worth, False))


def _all_orders(turns: Turns) -> _Graph:
    """The graph whose nodes are named by the sets of agents, with nobody held."""
    graph = []
    for layer in turns.layers()[:-1]:
        steps = [(served, *step) for served in layer for step in turns.next_agents(served)]
        graph.append([_Edge((served, 0), i, None, (larger, 0)) for served, i, larger in steps])
    return graph


def _forward(
    graph: _Graph, choices: list[_Choice], copies: int, cake: Setting
) -> tuple[_Graph, _Soonest]:
    """Split each node by the number newly held, and keep the edges whose pieces fit."""
    s = cake.separation
    end = cake.end
    soonest: _Soonest = defaultdict(dict)
    soonest[0][0] = cake.start, False

    def taken(edge: _Edge) -> Iterator[_Edge]:
        source, _ = edge.source
        target, _ = edge.target
        for before, start in soonest[source].items():
            for after, demand, held in _ways(edge, choices[edge.agent], before, copies):
                finish = next_start(demand, start, s, end)
                if finish is not None:
                    soonest[target][after] = min(finish, soonest[target].get(after, finish))
                    yield _Edge((source, before), edge.agent, held, (target, after))

    refined: _Graph = []
    for edges in graph:
        refined.append([])
        for edge in edges:
            tick(lambda: "checking the sorted values", search=len(edges) > 2 * len(choices))
            refined[-1] += taken(edge)
    return refined, soonest


def _ways(
    edge: _Edge, choice: _Choice, before: int, copies: int
) -> list[tuple[int, Demand, Demand | None]]:
    """The ways to take an edge: the number newly held after it, the demand, and what is held."""
    if edge.held is not None:
        return [(before, edge.held, edge.held)]
    if choice.at is None or before == copies:
        return [(before, choice.above, None)]
    return [(before, choice.above, None), (before + 1, choice.at, choice.at)]


def _backward(refined: _Graph, choices: list[_Choice], soonest: _Soonest, cake: Setting) -> _Graph:
    """Keep the edges after which the rest can still be served, and give each node its own name.

    A strict demand is taken here as if it were not, which can only keep too many edges.
    """
    s = cake.separation
    latest = {edge.target: cake.end + s for edge in refined[-1]}
    renamed = {(0, 0): (0, 0)}

    def rename(node: _Node) -> _Node:
        return renamed.setdefault(node, (len(renamed), 0))

    kept: _Graph = []
    for edges in reversed(refined):
        kept.append([])
        for source, agent, held, target in edges:
            if target not in latest:
                continue
            start = latest_start(held or choices[agent].above, latest[target] - s)
            name, number = source
            if start is not None and (start, False) >= soonest[name][number]:
                latest[source] = max(start, latest.get(source, start))
                kept[-1].append(_Edge(rename(source), agent, held, rename(target)))
    return kept[::-1]
