"""The order of agents that meets their demands soonest, by dynamic programming over subsets."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.explicit.deadline import Deadline
from exactcake.model.geometry import Piece, Span
from exactcake.model.valuation import Valuation

Served = tuple[tuple[int, Piece], ...]
"""Agents with their pieces, from left to right."""


def soonest_order(
    valuations: Sequence[Valuation],
    demands: Sequence[mpq],
    s: mpq,
    span: Span,
    deadline: Deadline,
    *,
    strict: Sequence[bool] = (),
    greedy: bool = False,
) -> Served | None:
    """Serve everyone her demand and end as far left as possible; None if no order fits.

    Agents marked in `strict` take rightmost cuts, as in the strict pass. With `greedy`,
    only the subset that ends first is kept at each size, which may miss an order.
    """
    n, (start, end) = len(valuations), span
    worths = [demand * v.total for v, demand in zip(valuations, demands)]
    layer: dict[int, tuple[mpq, Served]] = {0: (start, ())}

    def status() -> str:
        return f"orders: {len(layer):,} subsets of {next(iter(layer)).bit_count()} agents"

    for _ in range(n):
        following: dict[int, tuple[mpq, Served]] = {}
        for subset, (x, served) in layer.items():
            deadline.tick(status)
            for i, v in enumerate(valuations):
                if subset >> i & 1 or x > end:
                    continue
                rightmost = bool(strict) and strict[i]
                y = v._point(v._level(x) + worths[i], rightmost) if worths[i] or rightmost else x
                known = following.get(subset | 1 << i)
                if y is not None and y <= end and (known is None or y + s < known[0]):
                    following[subset | 1 << i] = y + s, (*served, (i, Piece(x, y)))
        layer = following
        if greedy and layer:
            layer = dict([min(layer.items(), key=lambda item: item[1][0])])
    return next((served for _, served in layer.values()), None)
