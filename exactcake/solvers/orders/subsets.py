"""The order of agents that meets their needs soonest, by dynamic programming over subsets.

Whoever is served first, a piece that ends further left can only help the rest (the argument of
Theorem 3.5). So for each subset of the agents, only its soonest way to be served matters.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Piece
from exactcake.model.progress import tick
from exactcake.model.setting import Setting


class Served(NamedTuple):
    """Pieces from left to right, and the number of each one's owner."""

    owners: tuple[int, ...]
    pieces: tuple[Piece, ...]


class Need(NamedTuple):
    """An agent needs this unscaled `worth`; with `more`, a little more (Theorem 3.8)."""

    agent: Cumulative
    worth: mpq
    more: bool = False

    def cut(self, x: mpq, late: bool) -> tuple[mpq, bool] | None:
        """Where her piece from `x` ends. `late` and the flag returned mean "a little after"."""
        v = self.agent
        if x > v.end:
            return None
        if not self.worth and not self.more:
            return x, late
        late = self.more or (late and v.densities[v.segment(x)] != 0)
        y = v.point(v.level(x) + self.worth, rightmost=late)
        return None if y is None else (y, late)

    @property
    def kind(self) -> Hashable:
        return self.agent.signature, self.worth / self.agent.total, self.more


class _Step(NamedTuple):
    """The soonest way to serve a subset: `agent` comes last, after the `previous` step."""

    end: tuple[mpq, bool]
    agent: int
    previous: "_Step | None"


def soonest_order(
    needs: Sequence[Need], cake: Setting, turns: Turns | None = None, greedy: bool = False
) -> Served | None:
    """Serve everyone and end as far left as possible; None if no order fits.

    With `greedy`, only the subset that ends first is kept at each size, which may miss an order.
    """
    s, limit = cake.separation, (cake.end, False)
    turns = turns or Turns.any_order(need.kind for need in needs)
    layer = {0: _Step((cake.start - s, False), -1, None)}

    def status() -> str:
        return f"orders: {len(layer):,} subsets of {next(iter(layer)).bit_count()} agents"

    for _ in needs:
        following: dict[int, _Step] = {}
        for subset, step in layer.items():
            tick(status, search=len(layer) > 1)
            y, late = step.end
            for i, larger in turns.next_agents(subset):
                end = needs[i].cut(y + s, late)
                if (
                    end
                    and end <= limit
                    and (larger not in following or end < following[larger].end)
                ):
                    following[larger] = _Step(end, i, step)
        layer = following
        if greedy and layer:
            soonest = min(layer, key=lambda subset: following[subset].end)
            layer = {soonest: layer[soonest]}
    return _served(layer[turns.everyone], s) if layer else None


def _served(step: _Step, s: mpq) -> Served:
    owners, pieces = [], []
    while step.previous is not None:
        (before, _), (end, _) = step.previous.end, step.end
        owners.append(step.agent)
        pieces.append(Piece(before + s, end))
        step = step.previous
    return Served(tuple(reversed(owners)), tuple(reversed(pieces)))


def serve(needs: Sequence[Need], setting: Setting) -> Served | None:
    """Serve everyone on a cake, or anywhere on a pie; None if that cannot be done."""
    return next(ways_to_serve(needs, setting), None)


def ways_to_serve(needs: Sequence[Need], setting: Setting) -> Iterator[Served]:
    """The soonest order from each of the `openings` of a pie that has one, or on the cake."""
    if not setting.is_pie:
        yield from filter(None, [soonest_order(needs, setting)])
        return
    ((turns, starts),) = openings(
        [[n.agent] for n in needs], setting, None, [n.kind for n in needs]
    )
    lapping = [need._replace(agent=need.agent.two_laps) for need in needs]
    s, strict, k = setting.separation, any(need.more for need in needs), 0
    while k < len(starts):
        served = soonest_order(
            lapping, Setting((starts[k], setting.end + setting.length), s), turns
        )
        if served is None:
            return
        overshoot = served.pieces[-1].end - setting.opened_at(starts[k]).end
        if overshoot < 0 or (overshoot == 0 and not strict):
            yield served
        # Starting later ends no sooner, so the starts within the overshoot fail too.
        k = bisect_left(starts, starts[k] + overshoot, k + 1)
