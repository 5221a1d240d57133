"""Verify that a cake share follows a straight line between each two stops of a curve.

For one separation, the share is r if two greedy passes say so: the shortest pieces with the value r
fit (Theorem 3.5), and the longest leave nothing over (Theorem 3.8).

Between two stops, the separation and the stated share both change linearly. Each pass is run for
the two stops at once, in the segments that it uses half way between them. If no endpoint leaves its
segment at either stop, it does not in between, so the whole pass is linear. What is left over is
then linear too, and its signs at the two stops settle all the separations strictly between them.
The share is continuous in the separation, so that settles the stops as well.
"""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.checker.certificates import Stops
from exactcake.checker.report import Rejected
from exactcake.display.notation import brief
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import ticking
from exactcake.results.curves import Curve

_Pair: TypeAlias = tuple[mpq, mpq]
"""A quantity at two neighbouring stops."""


def verify_stops(v: Cumulative, curve: Curve, certificate: Stops) -> None:
    """Raise `Rejected` unless the stops prove the curve, whose corners must be right."""
    stops = certificate.stops
    corners = [s for s, _ in curve.points]
    if not set(corners) <= set(stops):
        raise Rejected("its stretches skip a corner")
    if stops[0] != corners[0] or stops[-1] != corners[-1]:
        raise Rejected("its stretches do not run from the first corner to the last")
    if any(a >= b for a, b in pairwise(stops)):
        raise Rejected("its stretches are not in order")
    for a, b in ticking(pairwise(stops), "checking a curve's stretches"):
        if not _holds_between(v, curve.parts, (a, b), (curve(a), curve(b))):
            raise Rejected(f"it does not hold between s = {brief(a)} and s = {brief(b)}")


def _holds_between(v: Cumulative, parts: int, s: _Pair, share: _Pair) -> bool:
    if max(share) == 0:  # The share is 0 at the corner before, and it never rises.
        return True
    worth = share[0] * v.total, share[1] * v.total
    after_shortest = _left_over(v, parts, s, worth, longest=False)
    if after_shortest is None or min(after_shortest) < 0:
        return False
    after_longest = _left_over(v, parts, s, worth, longest=True)
    return after_longest is not None and max(after_longest) <= 0


def _left_over(v: Cumulative, parts: int, s: _Pair, worth: _Pair, longest: bool) -> _Pair | None:
    """The worth left over after the last piece; None if the pass is not linear.

    If the cake runs out early, this is negative wherever the pieces have a worth.
    """
    ran_out = -worth[0], -worth[1]
    level = worth  # The first piece starts at the level 0.
    for _ in range(parts - 1):
        if min(level) >= v.total:
            return ran_out
        end = _points_at(v, level, rightmost=longest)
        if end is None:
            return None
        start = _sum(end, s)
        if min(start) >= v.end:
            return ran_out
        start_level = _levels_at(v, start)
        if start_level is None:
            return None
        level = _sum(start_level, worth)
    return v.total - level[0], v.total - level[1]


def _sum(first: _Pair, second: _Pair) -> _Pair:
    return first[0] + second[0], first[1] + second[1]


def _levels_at(v: Cumulative, points: _Pair) -> _Pair | None:
    """The levels of two points, or None unless they lie in one segment."""
    a, b = points
    j = v.segment((a + b) / 2)
    left = v.points[j]
    if min(a, b) < left or max(a, b) > v.points[j + 1]:
        return None
    return v.levels[j] + (a - left) * v.densities[j], v.levels[j] + (b - left) * v.densities[j]


def _points_at(v: Cumulative, levels: _Pair, rightmost: bool) -> _Pair | None:
    """The points with two levels, or None unless they lie in one segment.

    That is the segment of the leftmost or the rightmost point with the level half way between.
    """
    a, b = levels
    bisect = bisect_right if rightmost else bisect_left
    j = bisect(v.levels, (a + b) / 2, 1, v.segments) - 1
    bottom = v.levels[j]
    if min(a, b) < bottom or max(a, b) > v.levels[j + 1]:
        return None
    return v.points[j] + (a - bottom) / v.densities[j], v.points[j] + (b - bottom) / v.densities[j]
