"""Decide whether a pie's share exceeds a value, by sweeping the first piece's start.

Let T(x) be where the next piece may start if one that starts at x must be worth more than the
value. The share exceeds the value exactly when k steps of T from some x fall short of a full
lap, and then they do so from an x between the pie's start and T of that start.
"""

from bisect import bisect_right

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative


def pie_beatable(v: Cumulative, parts: int, s: mpq, value: mpq) -> bool:
    if value >= 1:
        return False
    worth, x = value * v.total, v.start
    last, _, _ = _steps(v, 1, s, worth, x)
    while x <= last:
        end, slope, reach = _steps(v, parts, s, worth, x)
        overshoot = end - x - v.length
        if overshoot < 0 or overshoot + (slope - 1) * reach < 0:
            return True
        # Starts up to `reach` on are settled by linearity. As T is monotone, so are those up to
        # `overshoot` on; rounding that down keeps the numbers short.
        grain = mpq(2) ** (
            overshoot.numerator.bit_length() - overshoot.denominator.bit_length() - 8
        )
        x = max(x + reach, grain * ((x + overshoot) // grain))
    return False


def _steps(v: Cumulative, parts: int, s: mpq, worth: mpq, x: mpq) -> tuple[mpq, mpq, mpq]:
    """T applied `parts` times: its value, its slope, and how far right of `x` it stays linear."""
    points, levels, densities, length = v.points, v.levels, v.densities, v.length
    laps, slope, reach = 0, mpq(1), length
    for _ in range(parts):
        while x >= points[-1]:
            laps, x = laps + 1, x - length
        i = bisect_right(points, x) - 1
        level = levels[i] + (x - points[i]) * densities[i] + worth
        if level >= levels[-1]:
            laps, level = laps + 1, level - levels[-1]
        j = bisect_right(levels, level) - 1
        cut = points[j] + (level - levels[j]) / densities[j]
        if slope:
            reach = min(reach, (points[i + 1] - x) / slope)
            slope *= densities[i] / densities[j]
        if slope:
            reach = min(reach, (points[j + 1] - cut) / slope)
        x = cut + s
    return x + laps * length, slope, reach
