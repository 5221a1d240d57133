"""The order of agents that meets their demands soonest, by dynamic programming over subsets.

Whoever is served first, a piece that ends further left can only help the rest (the argument of
Theorem 3.5). So for each subset of the agents, only its soonest way to be served matters.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Piece
from exactcake.model.progress import tick
from exactcake.model.setting import Setting


class Served(NamedTuple):
    """Pieces from left to right, and the number of each one's owner."""

    owners: tuple[int, ...]
    pieces: tuple[Piece, ...]


class Need(NamedTuple):
    """An agent needs `value`. With `rightmost` she takes the longest such piece (Theorem 3.8)."""

    agent: Cumulative
    value: mpq
    rightmost: bool = False


_Layer: TypeAlias = dict[int, tuple[mpq, Served]]
"""For each bit set of agents: where the next piece can start, and how they are served."""


def soonest_order(needs: Sequence[Need], cake: Setting, greedy: bool = False) -> Served | None:
    """Serve everyone and end as far left as possible; None if no order fits.

    With `greedy`, only the subset that ends first is kept at each size, which may miss an order.
    """
    s, end = cake.separation, cake.end
    worths = [need.value * need.agent.total for need in needs]
    layer: _Layer = {0: (cake.start, Served((), ()))}

    def status() -> str:
        return f"orders: {len(layer):,} subsets of {next(iter(layer)).bit_count()} agents"

    for _ in needs:
        following: _Layer = {}
        for subset, (x, served) in layer.items():
            tick(status)
            for i, (v, _, rightmost) in enumerate(needs):
                larger = subset | (1 << i)
                if larger == subset or x > end:
                    continue
                y = v.point(v.level(x) + worths[i], rightmost) if worths[i] or rightmost else x
                if y is None or y > end:
                    continue
                known, _ = following.get(larger, (None, None))
                if known is None or y + s < known:
                    longer = Served((*served.owners, i), (*served.pieces, Piece(x, y)))
                    following[larger] = y + s, longer
        layer = following
        if greedy and layer:
            starts = {subset: x for subset, (x, _) in layer.items()}
            soonest = min(starts, key=starts.__getitem__)
            layer = {soonest: layer[soonest]}
    return next((served for _, served in layer.values()), None)
