"""Cut many pieces of one worth, where that worth is a fraction with thousands of digits.

Each step of a greedy pass would then be slow. So two passes in short fractions come first. One
rounds the worth and every start down, and the other up. Positions only rise with both, so the true
pass lies between them, and its levels are strictly below those of the second. Suppose that the two
start and cut each piece in the same segments. Then so does the true pass, which cuts strictly
inside them. It never cuts on a plateau, so it is the same for a strict demand as for any other.

In known segments, the next start is a linear function of this start and of the worth. Those
functions are composed in halves, which keeps most of the numbers short, and the worth is put in
only once.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import ticking
from exactcake.model.setting import Setting

_LONG_BITS = 4000
_SHORT_BITS = 200


class _NextStart(NamedTuple):
    """From x, with pieces of the worth w, it is ``x * per_start + w * per_worth + rest``."""

    per_start: mpq
    per_worth: mpq
    rest: mpq


def start_after(v: Cumulative, worth: mpq, times: int, cake: Setting) -> mpq | None:
    """Where a greedy pass starts the next piece after so many; None if this way cannot tell."""
    if times == 0 or worth.denominator.bit_length() < _LONG_BITS:
        return None
    route = _route(v, worth, times, cake, up=False)
    if route is None or route != _route(v, worth, times, cake, up=True):
        return None
    steps = [_step(v, i, j, cake.separation) for i, j in route]
    per_start, per_worth, rest = _composed(steps)
    return cake.start * per_start + worth * per_worth + rest


def _route(
    v: Cumulative, worth: mpq, times: int, cake: Setting, up: bool
) -> list[tuple[int, int]] | None:
    """The segments in which a rounded pass starts and cuts each piece.

    A cut on a breakpoint is in the segment on its left. Return None if the pass leaves the cake.
    """
    grain = mpq(1, 2**_SHORT_BITS)
    short_worth = grain * (worth // grain + up)
    route = []
    x = cake.start
    for _ in ticking(range(times), "checking a greedy pass", every=64):
        level = v.level(x) + short_worth
        j = bisect_left(v.levels, level) - 1
        if x > cake.end or not 0 <= j < v.segments:
            return None
        route.append((v.segment(x), j))
        cut = v.points[j] + (level - v.levels[j]) / v.densities[j]
        x = grain * ((cut + cake.separation) // grain + up)
    return route


def _step(v: Cumulative, i: int, j: int, s: mpq) -> _NextStart:
    """One piece that starts in segment `i` and ends in segment `j`, with the gap after it."""
    level_at_0 = v.levels[i] - v.points[i] * v.densities[i]
    rest = v.points[j] + (level_at_0 - v.levels[j]) / v.densities[j] + s
    return _NextStart(v.densities[i] / v.densities[j], 1 / v.densities[j], rest)


def _composed(steps: Sequence[_NextStart]) -> _NextStart:
    if len(steps) == 1:
        return steps[0]
    first = _composed(steps[: len(steps) // 2])
    then = _composed(steps[len(steps) // 2 :])
    return _NextStart(
        then.per_start * first.per_start,
        then.per_start * first.per_worth + then.per_worth,
        then.per_start * first.rest + then.rest,
    )
