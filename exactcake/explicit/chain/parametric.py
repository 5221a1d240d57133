"""The greedy pass while the target and the separation move along a line.

Every quantity is a pair: its value now, and its rate of change with time t. Pairs compare as
tuples, which is how the quantities compare just after t = 0.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.explicit.chain.greedy import Chain
from exactcake.model.rational import ZERO


class Outlook(NamedTuple):
    """For all t strictly between 0 and `horizon` (None: for ever), the sign of the cake left."""

    room: int
    horizon: mpq | None


def follow(chain: Chain, r: mpq, dr: mpq, dgap: mpq = ZERO, rightmost: bool = False) -> Outlook:
    """Run the pass at the positive target ``r + t dr``, with gaps that grow by ``t dgap``."""
    events: list[mpq] = []

    def compare(value: mpq, rate: mpq, mark: mpq) -> int:
        """Compare a moving quantity with a fixed mark, and note when it will get there."""
        if rate and value != mark and (value < mark) == (rate > 0):
            events.append((mark - value) / rate)
        if (value, rate) == (mark, ZERO):
            return 0
        return 1 if (value, rate) > (mark, ZERO) else -1

    def segment(marks: Sequence[mpq], value: mpq, rate: mpq) -> int:
        j = (bisect_left if rate < 0 else bisect_right)(marks, value) - 1
        compare(value, rate, marks[j + 1] if rate > 0 else marks[j])
        return j

    compare(r, dr, ZERO)
    x, dx = chain.start, ZERO
    for v, weight, gap in chain.links:
        if compare(x, dx, chain.end) >= 0:
            return Outlook(-1, min(events, default=None))
        i = segment(v.points, x, dx)
        y = v.levels[i] + (x - v.points[i]) * v.densities[i] + r * weight
        dy = dx * v.densities[i] + dr * weight
        if compare(y, dy, v.total) > 0:
            return Outlook(-1, min(events, default=None))
        if dy:
            j = segment(v.levels, y, dy)
            cut = v.points[j] + (y - v.levels[j]) / v.densities[j]
            dcut = dy / v.densities[j]
        else:
            still = v.point(y, rightmost)
            assert still is not None
            cut, dcut = still, ZERO
        x, dx = cut + gap, dcut + dgap
    room = -compare(cut, dcut, chain.end)
    return Outlook(room, min(events, default=None))
