"""Maximise the smallest ratio of value to weight. docs/balanced.rst has the proof.

For one order, the best ratio is the best target of a chain. The strict pass over subsets (Theorem
3.8) then finds an order that beats that ratio, if there is one. The ratio rises each time, so no
order comes twice, and the last order is the best.

An agent whose weight is 0 has no ratio, and a single point serves her. At least one weight must be
positive.
"""

import random
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, by_agent
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.greedy import Chain, Link
from exactcake.solvers.chain.max_min import max_min
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.orders.subsets import (
    Need,
    on_two_laps,
    pie_openings,
    soonest_lap,
    soonest_order,
)

# From so many agents on, it pays to load NumPy and let floats find a good order first.
_MANY_AGENTS = 11


class Balance(NamedTuple):
    """The best ratio, each agent's piece, and the opening, where the first of those starts."""

    ratio: mpq
    pieces: Partition
    opening: mpq


def balanced(
    agents: Sequence[Cumulative], weights: Sequence[mpq], cake: Setting, order: Sequence[int]
) -> Optimum:
    """Return the best ratio in this order, and each agent's piece.

    >>> from exactcake import Instance
    >>> instance = Instance([[1, 1, 1, 1], [1, 1, 1, 1]], separation=1)
    >>> weights = [mpq(1, 4), mpq(1, 8)]
    >>> ratio, pieces = balanced(instance.cumulatives, weights, instance.setting, order=[1, 0])
    >>> print(ratio, *(f"[{start}, {end}]" for start, end in pieces))
    2 [2, 4] [0, 1]
    """
    ratio = _ratio(agents, weights, cake, order)
    if ratio == 0:
        return Optimum(ratio, by_agent(order, cake.equal_lengths(len(order))))
    links = [Link(agents[i], weights[i] * agents[i].total, cake.separation) for i in order]
    chain = Chain(links, cake.start, cake.end)
    pieces = chain.greedy(ratio)
    assert pieces is not None
    return Optimum(ratio, by_agent(order, chain.filled(pieces)))


def best_order(
    agents: Sequence[Cumulative], weights: Sequence[mpq], cake: Setting, order: Sequence[int]
) -> Sequence[int]:
    """Improve on `order` until no other order has a higher ratio, and return the result."""
    ratio = _ratio(agents, weights, cake, order)
    if len(agents) >= _MANY_AGENTS:
        order, ratio = _improve_in_floats(agents, weights, cake, order, ratio)
    while True:
        better = soonest_order(_needs_to_beat(ratio, agents, weights), cake)
        if better is None:
            return order
        order = better.owners
        ratio = _ratio(agents, weights, cake, order)


def _improve_in_floats(
    agents: Sequence[Cumulative],
    weights: Sequence[mpq],
    cake: Setting,
    order: Sequence[int],
    ratio: mpq,
) -> tuple[Sequence[int], mpq]:
    """Follow the suggestions of floats while they raise the exact ratio. Return where that ends."""
    from exactcake.solvers.orders.likely_order import likely_order

    while True:
        guess = likely_order(_needs_to_beat(ratio, agents, weights), cake)
        if guess is None:
            return order, ratio
        ratio_of_guess = _ratio(agents, weights, cake, guess)
        if ratio_of_guess <= ratio:
            return order, ratio
        order = guess
        ratio = ratio_of_guess


def balanced_anywhere(
    agents: Sequence[Cumulative], weights: Sequence[mpq], setting: Setting
) -> Balance:
    """Return the best ratio over all orders, and on a pie over all openings too."""
    best = _best_at_opening(agents, weights, setting, setting.start, range(len(agents)))
    if not setting.is_pie:
        return best
    # Every positive ratio has the same openings, and the same agents who are alike.
    turns, starts = pie_openings(_needs_to_beat(ONE, agents, weights), setting)
    # In a random order, only a few openings beat all those before them.
    shuffled = random.Random(0).sample(range(len(starts)), len(starts))
    ruled_out: set[int] = set()
    for k in shuffled:
        if k in ruled_out:
            continue
        needs = on_two_laps(_needs_to_beat(best.ratio, agents, weights))
        lap = soonest_lap(needs, setting, starts[k], turns)
        if lap is not None and lap.overshoot < 0:
            best = _best_at_opening(agents, weights, setting, starts[k], lap.served.owners)
            continue
        # Starting later ends no sooner, so the openings within the overshoot are no better.
        overshoot = setting.length if lap is None else lap.overshoot
        ruled_out.update(range(k, bisect_right(starts, starts[k] + overshoot)))
    return best


def _best_at_opening(
    agents: Sequence[Cumulative],
    weights: Sequence[mpq],
    setting: Setting,
    opening: mpq,
    first_order: Sequence[int],
) -> Balance:
    """Return the best ratio over all orders, on the cake that this opening leaves."""
    cake = setting.opened_at(opening)
    opened = [v.from_start(opening) for v in agents]
    order = best_order(opened, weights, cake, first_order)
    ratio, pieces = balanced(opened, weights, cake, order)
    return Balance(ratio, pieces, opening)


def _needs_to_beat(ratio: mpq, agents: Sequence[Cumulative], weights: Sequence[mpq]) -> list[Need]:
    """Return what each agent needs if the smallest ratio is to be more than `ratio`."""
    return [
        Need(v, ratio * weight * v.total, more=weight > 0) for v, weight in zip(agents, weights)
    ]


def _ratio(
    agents: Sequence[Cumulative], weights: Sequence[mpq], cake: Setting, order: Sequence[int]
) -> mpq:
    """Return the best ratio in this order.

    `max_min` divides by the weights. So an agent whose weight is 0 gets no link, and her separator
    is added to the gap in which her point lies, or is taken off an end of the cake.
    """
    s = cake.separation
    start = cake.start
    links: list[Link] = []
    skipped = ZERO
    for i in order:
        if not weights[i]:
            skipped += s
            continue
        if links:
            links[-1] = links[-1]._replace(gap=s + skipped)
        else:
            start += skipped
        links.append(Link(agents[i], weights[i] * agents[i].total, s))
        skipped = ZERO
    end = cake.end - skipped
    return max_min(Chain(links, start, end)).value
