"""The greedy passes that bound a max-min value from both sides (Theorems 3.5 and 3.8).

Whoever is served first, a piece that ends further left can only help the rest. So demands can be
met in an order exactly if the shortest pieces meet them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.setting import Setting


class Demand(NamedTuple):
    """An agent wants this unscaled `worth`, or with `strict` more than that."""

    agent: Cumulative
    worth: mpq
    strict: bool


def at_least(v: Cumulative, value: mpq) -> Demand:
    return Demand(v, value * v.total, False)


def more_than(v: Cumulative, value: mpq) -> Demand:
    return Demand(v, value * v.total, True)


def earliest_end(demand: Demand, x: mpq, end: mpq) -> mpq | None:
    """Where a piece from `x` can end at the earliest; a strict demand needs a little more."""
    v, worth, strict = demand
    if x > end:
        return None
    y = v.point(v.level(x) + worth, rightmost=strict)
    if y is None or worth > 0:
        return y
    return max(x, y)


def in_order(demands: Sequence[Demand], cake: Setting) -> bool:
    """Whether the demands can be met from left to right."""
    (x, end), s = cake.span, cake.separation
    for demand in demands:
        y = earliest_end(demand, x, end)
        if y is None:
            return False
        x = y + s
    return _ends_in_time(x - s, end, demands)


def in_any_order(demands: Sequence[Demand], cake: Setting) -> bool:
    """Whether the demands can be met in some order: each subset ends as early as it can."""
    s, end = cake.separation, cake.end
    starts = {0: cake.start}  # where the next piece starts, by the bit set of those served
    for _ in demands:
        following: dict[int, mpq] = {}
        for served, x in starts.items():
            for i, demand in enumerate(demands):
                larger = served | (1 << i)
                if larger != served and (y := earliest_end(demand, x, end)) is not None:
                    following[larger] = min(y + s, following.get(larger, y + s))
        starts = following
    return any(_ends_in_time(x - s, end, demands) for x in starts.values())


def _ends_in_time(finish: mpq, end: mpq, demands: Sequence[Demand]) -> bool:
    # After a strict demand, every later position stands for one a little further right.
    return finish < end if any(demand.strict for demand in demands) else finish <= end
