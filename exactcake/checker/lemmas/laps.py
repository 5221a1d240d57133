"""Decide whether a pie's share exceeds a value, by following the first piece's start.

Let T(x) be where the next piece may start if one that starts at x must be worth more than the
value. The share exceeds the value exactly when k steps of T from some x fall short of a full
lap, and then they do so from an x between the pie's start and T of that start.

That window is swept, one exact lap at a time. Where all starts nearly tie, the sweep would be long.
Then a lower bound on the lap, as one function of its start, first settles nearly all of them.
"""

from bisect import bisect_right
from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from exactcake.checker.lemmas.polylines import Polyline, compose, flat_until
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ceiling


def beating_start(v: Cumulative, parts: int, s: mpq, value: mpq, sweep: bool = True) -> mpq | None:
    """A start from which every piece can be worth more than `value`; None if there is none."""
    if value >= 1:
        return None
    pie = _Pie(v, parts, s, value * v.total)
    # About as many exact laps as take the time of one lower bound.
    patience = 10 + 15 * v.segments // parts**2
    last, _, _ = pie.steps(v.start, 1)
    x, beats = pie.sweep(v.start, last, patience if sweep else 0)
    if beats or x > last:
        return x if beats else None
    stretches = pie.unsettled(last, exact=False)
    if (
        len(stretches) > patience
    ):  # unless the worst falls short, they tie, and rounding cannot tell
        x, beats = pie.sweep(*stretches[0], None)
        if beats:
            return x
        stretches = pie.unsettled(last, exact=True)
    sweeps = (pie.sweep(low, high, None) for low, high in stretches)
    return next((x for x, beats in sweeps if beats), None)


class _Pie:
    def __init__(self, v: Cumulative, parts: int, s: mpq, worth: mpq) -> None:
        self.v, self.parts, self.s, self.worth = v, parts, s, worth

    def sweep(self, x: mpq, last: mpq, most_laps: int | None) -> tuple[mpq, bool]:
        """Go on from `x` to `last`. Return where that ended, and whether that start falls short."""
        laps = 0
        while x <= last and laps != most_laps:
            tick(lambda: "checking the starts on a pie")
            end, slope, reach = self.steps(x, self.parts)
            overshoot, laps = end - x - self.v.length, laps + 1
            if overshoot < 0:
                return x, True
            if overshoot + (slope - 1) * reach < 0:
                return x + (overshoot / (1 - slope) + reach) / 2, True
            # Starts up to `reach` on are settled by linearity. As T is monotone, so are those up
            # to `overshoot` on; rounding that down keeps the numbers short.
            grain = _magnitude(overshoot) / 256
            x = max(x + reach, grain * ((x + overshoot) // grain))
        return x, False

    def steps(self, x: mpq, count: int) -> tuple[mpq, mpq, mpq]:
        """T applied `count` times: its value, its slope, and how far right of `x` it is linear."""
        v, worth = self.v, self.worth
        points, levels, densities, length = v.points, v.levels, v.densities, v.length
        laps, slope, reach = 0, ONE, length
        for _ in range(count):
            while x >= v.end:
                laps, x = laps + 1, x - length
            i = bisect_right(points, x) - 1
            level = levels[i] + (x - points[i]) * densities[i] + worth
            if level >= v.total:
                laps, level = laps + 1, level - v.total
            j = bisect_right(levels, level) - 1
            cut = points[j] + (level - levels[j]) / densities[j]
            if slope:
                reach = min(reach, (points[i + 1] - x) / slope)
                slope *= densities[i] / densities[j]
            if slope:
                reach = min(reach, (points[j + 1] - cut) / slope)
            x = cut + self.s
        return x + laps * length, slope, reach

    def unsettled(self, last: mpq, exact: bool) -> list[tuple[mpq, mpq]]:
        """The stretches of starts up to `last` that a bound leaves in doubt; first, its worst.

        Positions are scaled by `across` and levels by `up`. Unless the bound is `exact`, corners
        are then rounded `right` and `down` to integers.
        """
        v = self.v
        sample = v.densities[:: 1 + v.segments // 100]
        bits = 96 + max(d.numerator.bit_length() + d.denominator.bit_length() for d in sample)
        across, up = 2**bits / _magnitude(v.length), 2**bits / _magnitude(v.total)
        down: Callable[[mpq], Any] = (lambda x: x) if exact else lambda x: int(x // 1)
        right: Callable[[mpq], Any] = (lambda x: x) if exact else ceiling
        # Two laps, and no further than a lap from `last` can get.
        count = v.two_laps.segment(self.steps(last, self.parts)[0]) + 2
        points = [(x - v.start) * across for x in v.two_laps.points[:count]]
        levels = [y * up for y in v.two_laps.levels[:count]]
        worth, gap, length = self.worth * up, self.s * across, right(v.length * across)
        to_level = Polyline(list(map(right, points)), list(map(down, levels)))
        to_start = Polyline([right(y - worth) for y in levels], [down(x + gap) for x in points])
        step = compose(to_level, flat_until(to_start, to_level.ys[-1]))
        window = right((last - v.start) * across)
        xs, ys = _lap(flat_until(step, max(step.ys[-1], window)), self.parts, step.xs[0], window)
        overshoots = [y - x - length for x, y in zip(xs, ys)]
        worst = overshoots.index(min(overshoots))
        edges = [(k, k + 1) for k in range(len(xs) - 1) if min(overshoots[k : k + 2]) < 0]
        ends = [(worst, worst), *edges] if edges else []
        return [(v.start + xs[a] / across, v.start + xs[b] / across) for a, b in ends]


def _lap(step: Polyline, count: int, low: Any, high: Any) -> Polyline:
    """`count` steps from the starts from `low` to `high`. Each arc is visited log k times."""
    tick(lambda: "bounding the laps round a pie")
    if count == 1:
        return compose(Polyline([low, high], [low, high]), step)
    first = _lap(step, count // 2, low, high)
    return compose(first, _lap(step, count - count // 2, first.ys[0], first.ys[-1]))


def _magnitude(number: mpq) -> mpq:
    """A power of 2 within a factor of 2 of the number."""
    return mpq(2) ** (number.numerator.bit_length() - number.denominator.bit_length())
