"""The order of agents that meets their needs soonest, by dynamic programming over subsets.

Whoever is served first, a piece that ends further left can only help the rest (the argument of
Theorem 3.5). So for each subset of the agents, only its soonest way to be served matters, and
2^n subsets take the place of n! orders. A subset is an integer, in which bit i stands for agent i.

An agent may need strictly more than some worth. Her piece then ends *late*: after a certain point,
but by as little as we like (Theorem 3.8).
"""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Piece
from exactcake.model.progress import tick
from exactcake.model.setting import Setting

PieceEnd: TypeAlias = tuple[mpq, bool]
"""A point, and whether the piece ends late, just after it. Such pairs compare from left to right.

A plain tuple keeps the dynamic program quick.
"""


class Need(NamedTuple):
    """The `agent` needs a piece of this `worth`. With `more`, it must be worth strictly more."""

    agent: Cumulative
    worth: mpq
    more: bool = False

    def cut(self, x: mpq, late: bool) -> PieceEnd | None:
        """Return where her shortest piece from `x` ends, or None if the cake runs out.

        With `late`, the piece starts just after `x`.
        """
        v = self.agent
        if x > v.end:
            return None
        if not self.worth and not self.more:
            return x, late
        if self.more:
            late = True
        elif late:
            # She has to make up for a late start only if what she misses is worth something.
            late = v.densities[v.segment(x)] != 0
        y = v.point(v.level(x) + self.worth, rightmost=late)
        if y is None:
            return None
        return y, late

    @property
    def kind(self) -> Hashable:
        """A key that is equal for two needs if the same pieces meet them."""
        return self.agent.signature, self.worth / self.agent.total, self.more


class Served(NamedTuple):
    """Pieces from left to right, and the number of each one's owner."""

    owners: tuple[int, ...]
    pieces: tuple[Piece, ...]


class ServedLap(NamedTuple):
    """A way to serve everyone on a pie, which needs `overshoot` more length than the pie has."""

    served: Served
    overshoot: mpq


class _Serving(NamedTuple):
    """A way to serve a subset: `agent` comes last, after `previous`, and her piece has this `end`.

    The empty subset has no `previous`, and no real agent.
    """

    end: PieceEnd
    agent: int
    previous: "_Serving | None"


_Layer: TypeAlias = dict[int, _Serving]
"""The soonest serving of each subset of one size that can be served at all."""


def soonest_order(
    needs: Sequence[Need], cake: Setting, turns: Turns | None = None, greedy: bool = False
) -> Served | None:
    """Serve everyone and end as far left as possible, or return None if no order fits.

    `turns` are the orders allowed, by default all. With `greedy`, only the subset that ends first
    is kept at each size, which is quick but may miss an order.

    >>> from exactcake import Instance
    >>> instance = Instance([[0, 0, 1], [1, 0, 0]], separation=1)
    >>> needs = [Need(v, worth=v.total) for v in instance.cumulatives]
    >>> soonest_order(needs, instance.setting).owners
    (1, 0)
    """
    if turns is None:
        turns = Turns.any_order(need.kind for need in needs)
    # The empty subset ends one separation before the cake, so the first piece is like any other.
    nobody = _Serving(end=(cake.start - cake.separation, False), agent=-1, previous=None)
    layer = {0: nobody}
    for _ in needs:
        layer = _serve_one_more(layer, needs, cake, turns)
        if not layer:
            return None
        if greedy:
            layer = _only_the_soonest(layer)
    return _read_back(layer[turns.everyone], cake.separation)


def _serve_one_more(layer: _Layer, needs: Sequence[Need], cake: Setting, turns: Turns) -> _Layer:
    """Return the next layer, by adding to each subset each agent who may come next."""

    def status() -> str:
        size = next(iter(layer)).bit_count()
        return f"orders: {len(layer):,} subsets of {size} agents"

    limit = (cake.end, False)
    next_layer: _Layer = {}
    for subset, serving in layer.items():
        tick(status, search=len(layer) > 1)
        y, late = serving.end
        x = y + cake.separation
        for i, larger in turns.next_agents(subset):
            end = needs[i].cut(x, late)
            if end is None or end > limit:
                continue
            if larger not in next_layer or end < next_layer[larger].end:
                next_layer[larger] = _Serving(end, i, serving)
    return next_layer


def _only_the_soonest(layer: _Layer) -> _Layer:
    soonest = min(layer, key=lambda subset: layer[subset].end)
    return {soonest: layer[soonest]}


def _read_back(serving: _Serving, s: mpq) -> Served:
    """Collect the owners and the pieces of a serving, which knows them from right to left."""
    owners = []
    pieces = []
    while serving.previous is not None:
        previous_end, _ = serving.previous.end
        end, _ = serving.end
        owners.append(serving.agent)
        pieces.append(Piece(previous_end + s, end))
        serving = serving.previous
    return Served(tuple(reversed(owners)), tuple(reversed(pieces)))


def serve(needs: Sequence[Need], setting: Setting) -> Served | None:
    """Serve everyone on a cake, or anywhere on a pie. Return None if that cannot be done."""
    if not setting.is_pie:
        return soonest_order(needs, setting)
    turns, starts = pie_openings(needs, setting)
    lapping = on_two_laps(needs)
    must_leave_room = any(need.more for need in needs)
    k = 0
    while k < len(starts):
        lap = soonest_lap(lapping, setting, starts[k], turns)
        if lap is None:
            return None
        if lap.overshoot < 0 or (lap.overshoot == 0 and not must_leave_room):
            return lap.served
        # Starting later ends no sooner, so the openings within the overshoot fail too.
        k = bisect_left(starts, starts[k] + lap.overshoot, k + 1)
    return None


def pie_openings(needs: Sequence[Need], pie: Setting) -> tuple[Turns, list[mpq]]:
    """Return the orders and the sorted openings that it is enough to try for these needs."""
    valuations = [[need.agent] for need in needs]
    kinds = [need.kind for need in needs]
    return next(openings(valuations, pie, None, kinds))


def on_two_laps(needs: Sequence[Need]) -> list[Need]:
    """Return the same needs on two laps of a pie, so that a piece can pass the pie's end."""
    return [need._replace(agent=need.agent.two_laps) for need in needs]


def soonest_lap(
    lapping: Sequence[Need], pie: Setting, opening: mpq, turns: Turns
) -> ServedLap | None:
    """Serve everyone from this opening on, even if that takes more than one lap of the pie.

    The needs must be `on_two_laps`. Return None if even the end of the second lap is too soon.
    """
    cake = Setting((opening, pie.end + pie.length), pie.separation)
    served = soonest_order(lapping, cake, turns)
    if served is None:
        return None
    overshoot = served.pieces[-1].end - pie.opened_at(opening).end
    return ServedLap(served, overshoot)
