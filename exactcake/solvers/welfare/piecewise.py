"""Arithmetic on piecewise linear functions that may jump up, held as `Piecewise`.

A function's *line* number i is ``slopes[i] * x + intercepts[i]``, and holds from ``xs[i]`` until
the next line starts. The last has no end of its own, so each operation is told where to stop.
"""

from bisect import bisect_right
from collections.abc import Iterator

from gmpy2 import mpq

from exactcake.checker.certificates import Piecewise
from exactcake.model.rational import ZERO


class PiecewiseBuilder:
    """Collects a function from left to right, in as few lines as it needs."""

    def __init__(self) -> None:
        self._xs: list[mpq] = []
        self._slopes: list[mpq] = []
        self._intercepts: list[mpq] = []

    def add(self, x: mpq, slope: mpq, intercept: mpq) -> None:
        """Start a line at `x`. It replaces one that starts there, and joins one it continues."""
        xs = self._xs
        slopes = self._slopes
        intercepts = self._intercepts
        if xs and xs[-1] == x:
            del xs[-1], slopes[-1], intercepts[-1]
        if not xs or slopes[-1] != slope or intercepts[-1] != intercept:
            xs.append(x)
            slopes.append(slope)
            intercepts.append(intercept)

    def lines(self) -> Piecewise:
        """Return the function collected so far."""
        return Piecewise(self._xs, self._slopes, self._intercepts)


def overlay(f: Piecewise, g: Piecewise, low: mpq, high: mpq) -> Iterator[tuple[mpq, mpq, int, int]]:
    """Yield the stretches from `low` to `high` on which both functions are linear.

    Each is its start, its stop, and the numbers of the lines of f and of g that hold on it. A line
    that starts at `high` gets a stretch of no length, since the function may jump there.
    """
    never = high + 1
    f_starts = f.xs
    g_starts = g.xs
    f_last = len(f_starts) - 1
    g_last = len(g_starts) - 1
    i = bisect_right(f_starts, low) - 1
    j = bisect_right(g_starts, low) - 1
    start = low
    while True:
        f_stop = f_starts[i + 1] if i < f_last else never
        g_stop = g_starts[j + 1] if j < g_last else never
        g_stops_first = g_stop < f_stop
        stop = g_stop if g_stops_first else f_stop
        if stop > high:
            break
        yield start, stop, i, j
        if not g_stops_first:
            i += 1
        if g_stops_first or g_stop == f_stop:
            j += 1
        start = stop
    yield start, high, i, j


def shifted(f: Piecewise, by: mpq) -> Piecewise:
    """Return the function moved so far to the right."""
    xs = [x + by for x in f.xs]
    intercepts = [intercept - slope * by for slope, intercept in zip(f.slopes, f.intercepts)]
    return Piecewise(xs, f.slopes, intercepts)


def added(f: Piecewise, g: Piecewise, low: mpq, high: mpq) -> Piecewise:
    """Return f + g, from `low` to `high`."""
    total = PiecewiseBuilder()
    for start, _, i, j in overlay(f, g, low, high):
        total.add(start, f.slopes[i] + g.slopes[j], f.intercepts[i] + g.intercepts[j])
    return total.lines()


def best_difference(f: Piecewise, g: Piecewise, high: mpq) -> Piecewise:
    """Return the running maximum of f - g from the start of f. Past `high` it stays flat.

    The function g must be continuous. The maximum is either *rising* along with the difference, or
    flat at the `best` so far, until the difference jumps or climbs back to that.
    """
    low = f.xs[0]
    maximum = PiecewiseBuilder()
    best = f.at(low) - g.at(low)
    rising = False
    previous_i = -1
    for start, stop, i, j in overlay(f, g, low, high):
        slope = f.slopes[i] - g.slopes[j]
        intercept = f.intercepts[i] - g.intercepts[j]
        # A flat maximum can be passed at the start of a stretch only by a jump of f.
        if rising or i != previous_i:
            at_start = slope * start + intercept
            if rising or at_start >= best:
                best = at_start
                rising = slope > 0
        previous_i = i
        if rising:
            maximum.add(start, slope, intercept)
            continue
        maximum.add(start, ZERO, best)
        if slope > 0 and slope * stop + intercept > best:
            caught_up = (best - intercept) / slope
            maximum.add(caught_up, slope, intercept)
            rising = True
    if rising:
        best = slope * high + intercept
    maximum.add(high, ZERO, best)
    return maximum.lines()


def upper_envelope(f: Piecewise, g: Piecewise, high: mpq) -> Piecewise:
    """Return the greater of two functions up to `high`. Until both have started, one is alone."""
    if g.xs[0] < f.xs[0]:
        f, g = g, f
    both_started = g.xs[0]
    envelope = PiecewiseBuilder()
    for start, slope, intercept in zip(f.xs, f.slopes, f.intercepts):
        if start >= both_started:
            break
        envelope.add(start, slope, intercept)
    for start, stop, i, j in overlay(f, g, both_started, high):
        # This line is the lead of f over g.
        slope = f.slopes[i] - g.slopes[j]
        intercept = f.intercepts[i] - g.intercepts[j]
        lead_at_start = slope * start + intercept
        lead_at_stop = slope * stop + intercept
        if lead_at_start > 0 or (lead_at_start == 0 and lead_at_stop >= 0):
            envelope.add(start, f.slopes[i], f.intercepts[i])
            if lead_at_stop < 0:
                envelope.add(-intercept / slope, g.slopes[j], g.intercepts[j])
        else:
            envelope.add(start, g.slopes[j], g.intercepts[j])
            if lead_at_stop > 0:
                envelope.add(-intercept / slope, f.slopes[i], f.intercepts[i])
    return envelope.lines()
