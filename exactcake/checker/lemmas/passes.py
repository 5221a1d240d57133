"""Decide whether demands can be met in a given order, by a greedy pass (Theorems 3.5 and 3.8).

A piece that ends further left can only help those who come later. So the demands can be met
exactly if they are met when each piece starts as early as it can and is as short as it can be.

A *strict* demand asks for more than some worth. It has no shortest piece: the piece must pass the
last point at which it has exactly that worth, but by as little as one likes. So a pass keeps, with
each position, a flag that says "a little beyond". There are finitely many pieces and densities, so
the little amounts can be chosen small enough for all of them at once.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.long_passes import start_after
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import ticking
from exactcake.model.setting import Setting

Reach: TypeAlias = tuple[mpq, bool]
"""A position, and whether a point a little beyond it is meant. These compare as the points do."""

# With fewer pieces than this for each segment, `repeatedly` gains nothing by skipping.
_PIECES_PER_SEGMENT = 4


class Demand(NamedTuple):
    """An agent wants this `worth`, which is not negative; or, if `strict`, more than that."""

    agent: Cumulative
    worth: mpq
    strict: bool


def at_least(v: Cumulative, value: mpq) -> Demand:
    """The demand for this value or more."""
    return Demand(v, value * v.total, False)


def more_than(v: Cumulative, value: mpq) -> Demand:
    """The demand for more than this value."""
    return Demand(v, value * v.total, True)


def on_laps(v: Cumulative, setting: Setting) -> Cumulative:
    """The function that a pass needs: on a pie it runs for two laps, so that pieces can wrap."""
    return v.two_laps if setting.is_pie else v


def next_start(demand: Demand, start: Reach, s: mpq, end: mpq) -> Reach | None:
    """Serve a demand from `start`, and return where the next piece can start at the earliest.

    Return None if the piece would have to pass `end`.
    """
    v, worth, strict = demand
    x, beyond = start
    if x > end:
        return None
    y: mpq | None = x
    if worth or strict:
        # Starting a little later costs a little worth, unless the density there is 0.
        beyond = strict or (beyond and v.densities[v.segment(x)] > 0)
        y = v.point(v.level(x) + worth, rightmost=beyond)
    if y is None or y > end or (beyond and y == end):
        return None
    return y + s, beyond


def earliest_end(demand: Demand, x: mpq, end: mpq) -> mpq | None:
    """The first point, up to `end`, at which a piece from `x` meets a demand that is not strict."""
    v, worth, _ = demand
    if x > end:
        return None
    y = v.point(v.level(x) + worth) if worth else x
    return None if y is None or y > end else y


def latest_start(demand: Demand, y: mpq) -> mpq | None:
    """The last point from which a piece that ends at `y` meets a demand that is not strict."""
    v, worth, _ = demand
    if y < v.start:
        return None
    if not worth:
        return y
    level = v.level(y) - worth
    return None if level < 0 else v.point(level, rightmost=True)


def in_order(demands: Sequence[Demand], cake: Setting) -> bool:
    """Whether the demands can be met from left to right."""
    s = cake.separation
    end = cake.end
    start = cake.start, False
    for demand in ticking(demands, "checking a greedy pass", every=64):
        following = next_start(demand, start, s, end)
        if following is None:
            return False
        start = following
    return True


def repeatedly(demand: Demand, times: int, cake: Setting) -> bool:
    """Whether one demand can be met so many times. This is `in_order`, made quick for many."""
    if (start := start_after(demand.agent, demand.worth, times - 1, cake)) is not None:
        return next_start(demand, (start, False), cake.separation, cake.end) is not None
    if times < _PIECES_PER_SEGMENT * demand.agent.segments:
        return in_order([demand] * times, cake)
    x = cake.start
    while times > 0:
        skipped, x = _skip(demand, x, cake.separation, times - 1)
        # No flag is needed: a strict demand sets its own, and any other never has one.
        following = next_start(demand, (x, False), cake.separation, cake.end)
        if following is None:
            return False
        x, _ = following
        times -= skipped + 1
    return True


def _skip(demand: Demand, x: mpq, s: mpq, most: int) -> tuple[int, mpq]:
    """Within a segment the pieces are equally long, so up to `most` of them can be cut at once.

    Return their number and the next start, which is still in that segment.
    """
    v, worth, _ = demand
    j = v.segment(x)
    if v.densities[j] == 0:
        return 0, x
    stride = worth / v.densities[j] + s
    if stride == 0:
        return 0, x
    fitting = int((v.points[j + 1] - x) // stride)
    skipped = max(0, min(most, fitting - 1))
    return skipped, x + skipped * stride
