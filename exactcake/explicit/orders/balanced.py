"""Maximise the smallest ratio of value to weight. docs/balanced.rst has the proof.

For one order this is a max-min chain. The strict pass over subsets (Theorem 3.8) then finds an
order that beats that ratio, if there is one. The ratio rises each time, so no order comes twice.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.explicit.chain.greedy import Chain, Link
from exactcake.explicit.chain.max_min import max_min
from exactcake.explicit.optimum import Optimum
from exactcake.explicit.orders.subsets import Need, soonest_order
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Piece, by_agent
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


def best_order(
    agents: Sequence[Cumulative], weights: Sequence[mpq], cake: Setting, order: Sequence[int]
) -> Sequence[int]:
    """Improve on `order` until no other has a higher ratio."""
    while True:
        ratio = _ratio(agents, weights, cake, order)
        needs = [Need(v, ratio * w * v.total, more=w > 0) for v, w in zip(agents, weights)]
        better = soonest_order(needs, cake)
        if better is None:
            return order
        order = better.owners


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
