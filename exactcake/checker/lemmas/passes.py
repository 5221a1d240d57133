"""The greedy passes that bound a max-min value from both sides (Theorems 3.5 and 3.8).

Whoever is served first, a piece that ends further left can only help the rest. So demands can be
met in an order exactly if the shortest pieces meet them.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import ticking
from exactcake.model.setting import Setting

Reach: TypeAlias = tuple[mpq, bool]
"""A position, and whether any point a little beyond it is meant. These compare as they should."""


class Demand(NamedTuple):
    """An agent wants this unscaled `worth`, or with `strict` more than that."""

    agent: Cumulative
    worth: mpq
    strict: bool


def at_least(v: Cumulative, value: mpq) -> Demand:
    return Demand(v, value * v.total, False)


def more_than(v: Cumulative, value: mpq) -> Demand:
    return Demand(v, value * v.total, True)


def next_start(demand: Demand, start: Reach, s: mpq, end: mpq) -> Reach | None:
    """Where the piece after this one can start at the earliest; None if this one passes `end`."""
    (v, worth, strict), (x, beyond) = demand, start
    if x > end:
        return None
    if not worth and not strict:
        y: mpq | None = x
    else:
        # Starting a little later costs a little worth, unless the density there is 0.
        beyond = strict or (beyond and v.densities[v.segment(x)] > 0)
        y = v.point(v.level(x) + worth, rightmost=beyond)
    if y is None or y > end or (beyond and y == end):
        return None
    return y + s, beyond


def latest_start(demand: Demand, y: mpq) -> mpq | None:
    """The last point from which a piece that ends at `y` meets a demand that is not strict."""
    v, worth, _ = demand
    if y < v.start or (level := v.level(y) - worth) < 0:
        return None
    return v.point(level, rightmost=True) if worth else y


def in_order(demands: Sequence[Demand], cake: Setting) -> bool:
    """Whether the demands can be met from left to right."""
    start: Reach | None = (cake.start, False)
    for demand in ticking(demands, "checking a greedy pass", every=64):
        start = start and next_start(demand, start, cake.separation, cake.end)
    return start is not None


def repeatedly(demand: Demand, times: int, cake: Setting) -> bool:
    """`in_order` for one demand, so many times. Equal pieces within a segment are cut at once."""
    (v, worth, _), s = demand, cake.separation
    if times < 4 * v.segments:
        return in_order([demand] * times, cake)
    start: Reach | None = (cake.start, False)
    while times > 0 and start is not None:
        x, beyond = start
        j = v.segment(x)
        if v.densities[j] and (stride := worth / v.densities[j] + s) > 0:
            skipped = max(0, min(times, int((v.points[j + 1] - x) // stride)) - 1)
            x, times = x + skipped * stride, times - skipped
        start, times = next_start(demand, (x, beyond), s, cake.end), times - 1
    return start is not None
