"""Decide whether one piece each can give sorted values that beat given ones, first difference
first.

Say the given values have c copies of t, after some lower ones. A better allocation that first
differs there holds as many agents as before to each lower value, fewer than c to t, and gives the
rest more than t. Each t is tested in turn by greedy passes through a graph whose paths are the ways
to order the agents and hold them. Paths that cannot match the values so far are dropped on the way.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.orders import cakes_that_meet, kinds_of
from exactcake.checker.lemmas.passes import Demand, Reach, at_least, latest_start, next_start
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.setting import Setting


class _Edge(NamedTuple):
    """The agent takes the next piece. `held` is her demand, once she is held to a value."""

    source: Hashable
    agent: int
    held: Demand | None
    target: Hashable


_Graph: TypeAlias = list[list[_Edge]]
"""The edges for the first piece, those for the second, and so on. All paths start at the node 0."""


def leximin_beatable(
    agents: Sequence[Cumulative],
    floors: Sequence[mpq],
    setting: Setting,
    order: Sequence[int] | None,
    values: Sequence[mpq],
) -> bool:
    lowest = [at_least(v, max(floor, min(values))) for v, floor in zip(agents, floors)]
    kinds = list(zip(kinds_of(lowest), (v.signature for v in agents)))
    takers = [v.two_laps if setting.is_pie else v for v in agents]
    for cake, turns in cakes_that_meet(lowest, setting, order, kinds):
        graph = _all_orders(turns)
        for t, copies in sorted(Counter(values).items()):
            hold = [
                Demand(u, max(t, f) * v.total, False) for u, v, f in zip(takers, agents, floors)
            ]
            may_hold = [floor <= t for floor in floors]
            refined = _refined(graph, hold, may_hold, copies, cake)
            if refined is None:
                return True
            graph = refined
    return False


def _all_orders(turns: Turns) -> _Graph:
    graph: _Graph = []
    sets = {0}
    for _ in turns.after:
        steps = [(served, i, larger) for served in sets for i, larger in turns.next_agents(served)]
        graph.append([_Edge(served, i, None, larger) for served, i, larger in steps])
        sets = {larger for _, _, larger in steps}
    return graph


def _refined(
    graph: _Graph, hold: list[Demand], may_hold: list[bool], copies: int, cake: Setting
) -> _Graph | None:
    """The paths that hold `copies` more agents, and free the rest; None if fewer will do.

    A new node is an old one with a count of those held. An agent whose floor is above the value
    is free with just her floor.
    """
    s, end = cake.separation, cake.end
    earliest: dict[Hashable, Reach] = {(0, 0): (cake.start, False)}
    counts: dict[Hashable, set[int]] = {0: {0}}
    layers: _Graph = []
    for edges in graph:
        layers.append([])
        for source, i, held, target in edges:
            tick(lambda: "checking the sorted values", search=len(edges) > 2 * len(hold))
            options = [(held or hold[i]._replace(strict=may_hold[i]), held, 0)]
            if held is None and may_hold[i]:
                options.append((hold[i], hold[i], 1))
            for count in counts.get(source, ()):
                for demand, now_held, more in options:
                    reach, node = (
                        next_start(demand, earliest[source, count], s, end),
                        (target, count + more),
                    )
                    if reach is not None and count + more <= copies:
                        earliest[node] = min(reach, earliest.get(node, reach))
                        counts.setdefault(target, set()).add(count + more)
                        layers[-1].append(_Edge((source, count), i, now_held, node))
    finals = {edge.target for edge in graph[-1]}
    if any(count < copies for final in finals for count in counts.get(final, ())):
        return None
    return _trimmed(layers, hold, earliest, cake)


def _trimmed(
    graph: _Graph, hold: list[Demand], earliest: dict[Hashable, Reach], cake: Setting
) -> _Graph:
    """Going backward, keep the edges after which the rest can still be served.

    Renumber the nodes.
    """
    s = cake.separation
    latest = {edge.target: cake.end + s for edge in graph[-1]}
    numbers: dict[Hashable, int] = {(0, 0): 0}
    kept: _Graph = []
    for edges in reversed(graph):
        kept.append([])
        for source, i, held, target in edges:
            start = latest_start(held or hold[i], latest[target] - s) if target in latest else None
            if start is not None and (start, False) >= earliest[source]:
                latest[source] = max(start, latest.get(source, start))
                ends = (numbers.setdefault(node, len(numbers)) for node in (source, target))
                kept[-1].append(_Edge(next(ends), i, held, next(ends)))
    return kept[::-1]
