"""Decide whether the 1-out-of-k share of a pie is more than a value r.

Let T(x) lie s after the last point up to which a piece from x has only the value r. If a piece
starts at x and has more than r, the next can start anywhere beyond T(x). T never falls, and it is
continuous from the right. So k pieces from x can all have more than r exactly if the *lap* T^k(x)
falls short of x + length. The *overshoot* of x is the lap less that.

Only the starts in the *window* from the pie's start a to T(a) need be tried. For take exactly
separated pieces that all have more than r, and the last one that starts at or before a. If it
still has more than r from a on, let it start at a. Otherwise the next piece starts by T(a).

The window is swept from left to right, one exact lap at a time. A lap from x that does not fall
short settles two ranges of starts:

- those for which every cut stays in its segment, since the overshoot is linear there;
- those up to x + overshoot, since their laps end no sooner.

If the linear overshoot turns negative within its range, a short lap is found there instead.

Where all starts nearly tie, those ranges are short, so the sweep gives up after some laps. Then
`lap_bounds` rules out most of the window at once, in rounded numbers, and only the ranges that it
leaves in doubt are swept, beginning with the start that looks worst. If it leaves very many, the
bound is made again without rounding. Each of these ways settles the whole window by itself. So
the numbers that choose between them affect the time, and never the answer.
"""

from bisect import bisect_right
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.lap_bounds import magnitude, starts_in_doubt
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Span
from exactcake.model.progress import tick
from exactcake.model.rational import ONE

# After its first laps, a sweep goes on only if it has settled one part in so many of the window.
_FIRST_LAPS = 10
_HEADWAY = 100


class _Image(NamedTuple):
    """Some steps of T take x + h to ``point + slope * h``, for h from 0 to just below `reach`."""

    point: mpq
    slope: mpq
    reach: mpq


class _SweepEnd(NamedTuple):
    """A sweep stopped at `x`, because its lap `falls_short`, or with all before x settled."""

    x: mpq
    falls_short: bool


def beating_start(v: Cumulative, parts: int, s: mpq, value: mpq, sweep: bool = True) -> mpq | None:
    """Return a start from which every piece can have more than `value`; None if there is none.

    The pieces must fit, and the value must not be negative. Without `sweep`, the bound comes first.
    """
    if value >= 1:
        return None
    laps = _Laps(v, parts, s, value * v.total)
    # The sweep gives up after so many laps, which take about as long as one bound.
    patience = _FIRST_LAPS + 15 * v.segments // parts**2
    x, falls_short = laps.sweep(v.start, laps.window_end, _FIRST_LAPS if sweep else 0)
    has_headway = (x - v.start) * _HEADWAY >= laps.window_end - v.start
    if sweep and has_headway and not falls_short:
        x, falls_short = laps.sweep(x, laps.window_end, patience - _FIRST_LAPS)
    if falls_short:
        return x
    if x > laps.window_end:
        return None
    doubtful = laps.in_doubt(exact=False)
    worst = laps.first_short(doubtful[:1])
    if worst is not None:
        return worst
    if len(doubtful) > patience + v.segments // 4:  # These starts tie, and rounding cannot tell.
        doubtful = laps.in_doubt(exact=True)
    return laps.first_short(doubtful[1:])


class _Laps:
    """The laps of `parts` pieces, each of which must have more than this `worth`."""

    def __init__(self, v: Cumulative, parts: int, s: mpq, worth: mpq) -> None:
        self.v = v
        self.parts = parts
        self.s = s
        self.worth = worth
        self.window_end = self.steps(v.start, 1).point

    def in_doubt(self, exact: bool) -> list[Span]:
        """The ranges of the window that a lower bound on the lap does not settle.

        They run from left to right, after a first one that is just the start that looks worst.
        """
        furthest = self.steps(self.window_end, self.parts).point
        return starts_in_doubt(
            self.v, self.parts, self.s, self.worth, self.window_end, furthest, exact
        )

    def first_short(self, ranges: list[Span]) -> mpq | None:
        """A start whose lap falls short, if these ranges, from left to right, hold one."""
        x = self.v.start
        for low, high in ranges:
            x, falls_short = self.sweep(max(x, low), high, None)
            if falls_short:
                return x
        return None

    def sweep(self, x: mpq, last: mpq, most_laps: int | None) -> _SweepEnd:
        """Settle the starts from `x` to `last`, or as many as `most_laps` exact laps can."""
        laps = 0
        while x <= last and laps != most_laps:
            tick(lambda: "checking the starts on a pie")
            laps += 1
            end, slope, reach = self.steps(x, self.parts)
            overshoot = end - x - self.v.length
            if overshoot < 0:
                return _SweepEnd(x, True)
            if overshoot + (slope - 1) * reach < 0:
                root = overshoot / (1 - slope)
                return _SweepEnd(x + (root + reach) / 2, True)
            grain = magnitude(overshoot) / 256  # Rounding down keeps the numbers short.
            x = max(x + reach, grain * ((x + overshoot) // grain))
        return _SweepEnd(x, False)

    def steps(self, x: mpq, count: int) -> _Image:
        """Apply T so many times."""
        v = self.v
        points = v.points
        levels = v.levels
        densities = v.densities
        times_round = 0
        slope = ONE
        reach = v.length
        for _ in range(count):
            while x >= v.end:
                times_round += 1
                x -= v.length
            i = bisect_right(points, x) - 1
            level = levels[i] + (x - points[i]) * densities[i] + self.worth
            if level >= v.total:
                times_round += 1
                level -= v.total
            j = bisect_right(levels, level) - 1
            cut = points[j] + (level - levels[j]) / densities[j]
            # The map is linear until this start or this cut leaves its segment, if they move.
            if slope:
                reach = min(reach, (points[i + 1] - x) / slope)
                slope *= densities[i] / densities[j]
            if slope:
                reach = min(reach, (points[j + 1] - cut) / slope)
            x = cut + self.s
        return _Image(x + times_round * v.length, slope, reach)
