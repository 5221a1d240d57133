"""Maximise the smallest ratio of value to weight. docs/balanced.rst has the proof.

For one order this is a max-min chain. The strict pass over subsets (Theorem 3.8) then finds an
order that beats that ratio, if there is one. The ratio rises each time, so no order comes twice.
"""

import random
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.openings import openings
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, Piece, by_agent
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.greedy import Chain, Link
from exactcake.solvers.chain.max_min import max_min
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.orders.subsets import Need, soonest_order

# From so many agents on, floats first find a good order.
_MANY = 11


class Balance(NamedTuple):
    """The best ratio, each agent's piece, and where the first of those starts."""

    ratio: mpq
    pieces: Partition
    opening: mpq


def best_order(
    agents: Sequence[Cumulative], weights: Sequence[mpq], cake: Setting, order: Sequence[int]
) -> Sequence[int]:
    """Improve on `order` until no other has a higher ratio."""
    ratio = _ratio(agents, weights, cake, order)
    while len(agents) >= _MANY:
        from exactcake.solvers.orders.rounded import likely_order

        guess = likely_order(_beyond(ratio, agents, weights), cake)
        if guess is None or (higher := _ratio(agents, weights, cake, guess)) <= ratio:
            break
        order, ratio = guess, higher
    while (better := soonest_order(_beyond(ratio, agents, weights), cake)) is not None:
        order, ratio = better.owners, _ratio(agents, weights, cake, better.owners)
    return order


def balanced_anywhere(
    agents: Sequence[Cumulative], weights: Sequence[mpq], setting: Setting
) -> Balance:
    """The best ratio over all orders, and over all the `openings` of a pie."""

    def opened(x: mpq, order: Sequence[int]) -> Balance:
        cake = setting.opened_at(x)
        turned = [v.from_start(x) for v in agents]
        return Balance(
            *balanced(turned, weights, cake, best_order(turned, weights, cake, order)), x
        )

    best = opened(setting.start, range(len(agents)))
    if not setting.is_pie:
        return best
    kinds = [(v.signature, weight) for v, weight in zip(agents, weights)]
    ((turns, starts),) = openings([[v] for v in agents], setting, None, kinds)
    untried, s = set(range(len(starts))), setting.separation
    for k in random.Random(0).sample(range(len(starts)), len(starts)):  # then few beat all before
        if k not in untried:
            continue
        needs = [
            need._replace(agent=need.agent.two_laps)
            for need in _beyond(best.ratio, agents, weights)
        ]
        served = soonest_order(needs, Setting((starts[k], setting.end + setting.length), s), turns)
        overshoot = (
            served.pieces[-1].end - setting.opened_at(starts[k]).end if served else setting.length
        )
        if served is not None and overshoot < 0:
            best = opened(starts[k], served.owners)
        # Starting later ends no sooner, so the starts within the overshoot are no better.
        untried -= set(range(k, bisect_right(starts, starts[k] + overshoot)))
    return best


def _beyond(ratio: mpq, agents: Sequence[Cumulative], weights: Sequence[mpq]) -> list[Need]:
    return [
        Need(v, ratio * weight * v.total, more=weight > 0) for v, weight in zip(agents, weights)
    ]


def balanced(
    agents: Sequence[Cumulative], weights: Sequence[mpq], cake: Setting, order: Sequence[int]
) -> Optimum:
    """Return the best ratio in this order, and each agent's piece.

    Agents whose weight is 0 have no ratio; at least one weight must be positive.
    """
    ratio = _ratio(agents, weights, cake, order)
    if ratio == 0:
        return Optimum(ratio, by_agent(order, cake.equal_lengths(len(order))))
    pieces, x = [], cake.start
    for i in order[:-1]:
        v = agents[i]
        y = v.point(v.level(x) + ratio * weights[i] * v.total) if weights[i] else x
        assert y is not None
        pieces.append(Piece(x, y))
        x = y + cake.separation
    return Optimum(ratio, by_agent(order, [*pieces, Piece(x, cake.end)]))


def _ratio(
    agents: Sequence[Cumulative], weights: Sequence[mpq], cake: Setting, order: Sequence[int]
) -> mpq:
    """The max-min chain with each valuation scaled by its weight."""
    links: list[Link] = []
    s, start, skipped = cake.separation, cake.start, ZERO
    for i in order:
        if not weights[i]:  # a point serves her, so she only lengthens a gap
            skipped += s
            continue
        if links:
            links[-1] = links[-1]._replace(gap=s + skipped)
        else:
            start += skipped
        links.append(Link(agents[i], weights[i] * agents[i].total, s))
        skipped = ZERO
    return max_min(Chain(links, start, cake.end - skipped)).value
