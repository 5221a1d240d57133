"""Piecewise linear functions that may jump up, as `Lines`. Each runs to an end that is passed in.

In these hot loops a piece is ``slope * x + intercept``, from `x` up to `stop`.
"""

from bisect import bisect_right
from collections.abc import Iterator

from gmpy2 import mpq

from exactcake.checker.certificates import Lines
from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ZERO


class _Builder:
    def __init__(self) -> None:
        self.xs: list[mpq] = []
        self.slopes: list[mpq] = []
        self.intercepts: list[mpq] = []

    def add(self, x: mpq, slope: mpq, intercept: mpq) -> None:
        """Start a piece at `x`.

        It replaces one that starts there, and joins one that it continues.
        """
        xs, slopes, intercepts = self.xs, self.slopes, self.intercepts
        if xs and xs[-1] == x:
            del xs[-1], slopes[-1], intercepts[-1]
        if not xs or slopes[-1] != slope or intercepts[-1] != intercept:
            xs.append(x)
            slopes.append(slope)
            intercepts.append(intercept)

    def lines(self) -> Lines:
        return Lines(self.xs, self.slopes, self.intercepts)


def overlay(f: Lines, g: Lines, low: mpq, high: mpq) -> Iterator[tuple[mpq, mpq, int, int]]:
    """The stretches from `low` to `high` on which both are linear, with the number of each's piece.

    A piece that starts at `high` gets a stretch of no length.
    """
    fs, gs, x = f.xs, g.xs, low
    i, j = bisect_right(fs, low), bisect_right(gs, low)
    while True:
        next_f, next_g = fs[i] if i < len(fs) else None, gs[j] if j < len(gs) else None
        stop = next_g if next_f is None or (next_g is not None and next_g < next_f) else next_f
        if stop is None or stop > high:
            yield x, high, i - 1, j - 1
            return
        yield x, stop, i - 1, j - 1
        if stop is next_f:
            i += 1
        if stop == next_g:
            j += 1
        x = stop


def shifted(f: Lines, by: mpq) -> Lines:
    """The function moved to the right."""
    intercepts = [intercept - slope * by for slope, intercept in zip(f.slopes, f.intercepts)]
    return Lines([x + by for x in f.xs], f.slopes, intercepts)


def added(f: Lines, g: Lines, low: mpq, high: mpq) -> Lines:
    total = _Builder()
    for x, _, i, j in overlay(f, g, low, high):
        total.add(x, f.slopes[i] + g.slopes[j], f.intercepts[i] + g.intercepts[j])
    return total.lines()


def best_difference(f: Lines, g: Lines, high: mpq) -> Lines:
    """The running maximum of f - g from the start of f. Past `high` it stays level."""
    found, best, piece, rising = _Builder(), f.at(f.xs[0]) - g.at(f.xs[0]), -1, False
    for x, stop, i, j in overlay(f, g, f.xs[0], high):
        slope, intercept = f.slopes[i] - g.slopes[j], f.intercepts[i] - g.intercepts[j]
        # `rising` says that the difference is at its best so far. Only f can jump, and only up.
        if rising or i != piece:
            first = slope * x + intercept
            if rising or first >= best:
                best, rising = first, True
        piece = i
        if slope <= 0:
            rising = False
        if not rising:
            found.add(x, ZERO, best)
            if slope <= 0 or slope * stop + intercept <= best:
                continue
            x, rising = (best - intercept) / slope, True
        found.add(x, slope, intercept)
    if rising:
        best = slope * high + intercept
    found.add(high, ZERO, best)
    return found.lines()


def at_latest_start(f: Lines, v: Cumulative, worth: mpq, high: mpq) -> Lines:
    """y -> f(x), where x is the latest start of a piece with this positive worth that ends at y.

    The last piece of f is level. The result has no pieces if none ends by `high`.
    """
    found, points, levels, densities = _Builder(), v.points, v.levels, v.densities
    for k, (x, slope, intercept) in enumerate(zip(*f)):
        i = v.segment(x)
        level = levels[i] + (x - points[i]) * densities[i]
        stop = v.level(f.xs[k + 1]) if slope else level
        while True:  # follow the level of the start upward, through the segments of both ends
            y = v.point(level + worth)
            if y is None or y > high:
                return found.lines()
            if slope and (latest := v.point(level, rightmost=True)) is not None:
                x = latest
            if not slope or level == stop:
                found.add(y, ZERO, slope * x + intercept)
                break
            i, j = v.segment(x), bisect_right(levels, level + worth) - 1
            if j == v.segments or points[j] > y:  # the end is on a plateau, so the start waits
                found.add(y, ZERO, slope * x + intercept)
                if j == v.segments or points[j] > high:
                    return found.lines()
                y = points[j]
            pace = slope * densities[j] / densities[i]
            found.add(y, pace, slope * x + intercept - pace * y)
            level = min(levels[i + 1], levels[j + 1] - worth)
            if level >= stop:
                break
    return found.lines()


def upper_envelope(f: Lines, g: Lines, high: mpq) -> Lines:
    if g.xs[0] < f.xs[0]:
        f, g = g, f
    found = _Builder()
    for x, slope, intercept in zip(*f):
        if x >= g.xs[0]:
            break
        found.add(x, slope, intercept)
    for x, stop, i, j in overlay(f, g, g.xs[0], high):
        ours, theirs = (f.slopes[i], f.intercepts[i]), (g.slopes[j], g.intercepts[j])
        slope, intercept = f.slopes[i] - g.slopes[j], f.intercepts[i] - g.intercepts[j]
        lead_first, lead_last = slope * x + intercept, slope * stop + intercept
        if lead_first < 0 or (lead_first == 0 and lead_last < 0):
            ours, theirs, lead_last = theirs, ours, -lead_last
        found.add(x, *ours)
        if lead_last < 0:
            found.add(-intercept / slope, *theirs)
    return found.lines()
