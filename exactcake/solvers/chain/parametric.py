"""The greedy pass while the target and the separation move along a line.

Every quantity is a pair: its value now, and its rate of change with time t. Pairs compare as
tuples, which is how the quantities compare just after t = 0.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Span
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO


class Run(NamedTuple):
    """So many `times` a piece worth ``max(floor, r * weight)`` to the agent, and then a `gap`."""

    agent: Cumulative
    weight: mpq
    gap: mpq
    floor: mpq = ZERO
    times: int = 1


class Outlook(NamedTuple):
    """For all t strictly between 0 and `horizon` (None: for ever), the sign of the cake left."""

    room: int
    horizon: mpq | None


class _Clock:
    """Compares moving quantities with fixed marks, and notes when an answer first changes."""

    def __init__(self) -> None:
        self.horizon: mpq | None = None

    def compare(self, value: mpq, rate: mpq, mark: mpq) -> int:
        if value == mark:
            return 0 if rate == 0 else 1 if rate > 0 else -1
        if rate and (value < mark) == (rate > 0):
            wait = (mark - value) / rate
            self.horizon = wait if self.horizon is None else min(wait, self.horizon)
        return 1 if value > mark else -1

    def segment(self, marks: Sequence[mpq], value: mpq, rate: mpq) -> int:
        j = (bisect_left if rate < 0 else bisect_right)(marks, value) - 1
        self.compare(value, rate, marks[j + 1] if rate > 0 else marks[j])
        return j


def follow(
    runs: Sequence[Run], span: Span, r: mpq, dr: mpq, dgap: mpq = ZERO, rightmost: bool = False
) -> Outlook:
    """Run the pass for the target ``r + t dr``, with gaps that grow by ``t dgap``.

    A piece starts at `x`, needs `worth`, and ends at `cut` with the level `y`.
    """
    clock, (x, end), dx = _Clock(), span, ZERO
    for v, weight, gap, floor, times in runs:
        worth, dworth = r * weight, dr * weight
        if clock.compare(worth, dworth, floor) <= 0:
            worth, dworth = floor, ZERO
        while times > 0:
            times -= 1
            if not worth and not dworth:  # a point serves her
                cut, dcut = x, dx
                x, dx = x + gap, dx + dgap
                continue
            if clock.compare(x, dx, end) >= 0:
                return Outlook(-1, clock.horizon)
            i = clock.segment(v.points, x, dx)
            density = v.densities[i]
            if times > 1 and density and (stride := worth / density + gap) > 0:
                # Equal pieces follow each other through this segment, so go to the last but one.
                skipped = max(0, min(times, int((min(end, v.points[i + 1]) - x) // stride) - 1))
                x, dx = x + skipped * stride, dx + skipped * (dworth / density + dgap)
                times -= skipped
                clock.compare(x, dx, v.points[i + 1])
            y, dy = v.levels[i] + (x - v.points[i]) * density + worth, dx * density + dworth
            if clock.compare(y, dy, v.total) > 0:
                return Outlook(-1, clock.horizon)
            if dy:
                j = clock.segment(v.levels, y, dy)
                cut, dcut = v.points[j] + (y - v.levels[j]) / v.densities[j], dy / v.densities[j]
            else:
                still = v.point(y, rightmost)
                assert still is not None
                cut, dcut = still, ZERO
            x, dx = cut + gap, dcut + dgap
    room = -clock.compare(cut, dcut, end)
    return Outlook(room, clock.horizon)


def highest_target(runs: Sequence[Run], span: Span, low: mpq, high: mpq) -> mpq:
    """Find the best target between `low`, which can be reached, and `high`, without floats.

    The pass is piecewise linear in the target, and the best target ends one of its finitely many
    linear pieces. Bisection gets into that piece and a jump gets to its end.
    """
    r, jumped = low, False
    while (outlook := follow(runs, span, r, ONE)).room >= 0:
        tick(lambda: "an exact search along a chain")
        if outlook.horizon is None:
            raise CertificateError("nothing limits the target of a chain")
        # `low` stays a short fraction; the ends of linear pieces are long ones.
        middle = (low + high) / 2
        if middle <= r or follow(runs, span, middle, ZERO).room >= 0:
            low = middle
        else:
            high = middle
        if jumped and low > r:
            r, jumped = low, False
        else:
            r, jumped = r + outlook.horizon, True
    return r
