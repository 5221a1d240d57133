"""Maximise the smallest ratio of value to guarantee."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.explicit.chain import Chain, Link
from exactcake.explicit.deadline import Deadline
from exactcake.explicit.maxmin import Optimum, max_min
from exactcake.explicit.orders import soonest_order
from exactcake.model.geometry import Piece, Span, by_agent, equal_lengths
from exactcake.model.rational import ZERO
from exactcake.model.valuation import Valuation


def balanced(
    valuations: Sequence[Valuation],
    guarantees: Sequence[mpq],
    s: mpq,
    span: Span,
    order: Sequence[int],
    all_orders: bool,
) -> Optimum:
    """Return the best ratio and each agent's piece, in `order` or over all orders.

    Agents whose guarantee is 0 have no ratio; at least one guarantee must be positive.
    """
    ratio = _best_ratio(valuations, guarantees, s, span, order)
    while all_orders:
        demands = [ratio * guarantee for guarantee in guarantees]
        strict = [bool(guarantee) for guarantee in guarantees]
        served = soonest_order(valuations, demands, s, span, Deadline(), strict=strict)
        if served is None or served[-1][1].end == span[1]:
            break
        order = [i for i, _ in served]
        ratio = _best_ratio(valuations, guarantees, s, span, order)
    if ratio == 0:
        return Optimum(ratio, by_agent(order, equal_lengths(span, len(order), s)))
    pieces, x = [], span[0]
    for i in order:
        y = span[1] if i == order[-1] else valuations[i].cut(x, ratio * guarantees[i])
        assert y is not None
        pieces.append(Piece(x, y))
        x = y + s
    return Optimum(ratio, by_agent(order, pieces))


def _best_ratio(
    valuations: Sequence[Valuation],
    guarantees: Sequence[mpq],
    s: mpq,
    span: Span,
    order: Sequence[int],
) -> mpq:
    """The max-min chain with each valuation scaled by its guarantee."""
    links: list[Link] = []
    start, skipped = span[0], ZERO
    for i in order:
        if not guarantees[i]:  # a point serves her, so she only lengthens a gap
            skipped += s
            continue
        if links:
            links[-1] = links[-1]._replace(gap=s + skipped)
        else:
            start += skipped
        links.append(Link(valuations[i], guarantees[i] * valuations[i].total, s))
        skipped = ZERO
    return max_min(Chain(links, start, span[1] - skipped)).value
