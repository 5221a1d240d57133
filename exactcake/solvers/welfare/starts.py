"""The latest start of a piece that has a given worth, for all its ends at once."""

from bisect import bisect_right
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.certificates import Piecewise
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Span
from exactcake.model.rational import ZERO
from exactcake.solvers.welfare.piecewise import PiecewiseBuilder


def at_latest_start(f: Piecewise, v: Cumulative, worth: mpq, high: mpq) -> Piecewise:
    """Return the function that takes each y up to `high` to ``f(latest_start(v, worth, y))``.

    The worth must be positive, and the last line of f flat. The result begins with the first piece
    that starts where f does, and has no lines if that piece ends after `high`.
    """
    composed = PiecewiseBuilder()
    for k, (x, slope, intercept) in enumerate(zip(f.xs, f.slopes, f.intercepts)):
        level = v.level(x)
        y = v.point(level + worth)
        if y is None or y > high:
            break
        if not slope:
            composed.add(y, ZERO, intercept)
            continue
        levels = level, v.level(f.xs[k + 1])
        _add_sloping_line(composed, slope, intercept, v, worth, levels, high)
    return composed.lines()


def held_over(f: Piecewise, closed: Sequence[Span]) -> Piecewise:
    """Return f at the latest start of a piece that need have no worth, but must not be all closed.

    For an end inside a closed stretch, that start is where the stretch begins.
    """
    held = PiecewiseBuilder()
    low = f.xs[0]
    for closes, opens in closed:
        if closes >= low:
            _copy_lines(held, f, low, closes)
            held.add(closes, ZERO, f.at(closes))
        low = max(low, opens)
    _copy_lines(held, f, low, max(low, f.xs[-1]))
    return held.lines()


def _copy_lines(copy: PiecewiseBuilder, f: Piecewise, low: mpq, high: mpq) -> None:
    for x in (low, *f.xs[bisect_right(f.xs, low) : bisect_right(f.xs, high)]):
        copy.add(x, *f.line(x))


def _add_sloping_line(
    composed: PiecewiseBuilder,
    slope: mpq,
    intercept: mpq,
    v: Cumulative,
    worth: mpq,
    levels: tuple[mpq, mpq],
    high: mpq,
) -> None:
    """Add ``slope * x + intercept`` as a function of y, while x rises between two `levels`.

    The level of the end y stays `worth` above that of the start x. So x is linear in y until either
    of them enters a new segment.
    """
    level, last_level = levels
    while True:
        y = v.point(level + worth)
        if y is None or y > high:
            return
        x = v.point(level, rightmost=True)
        assert x is not None
        height = slope * x + intercept
        if level == last_level:
            # The whole line lies on a plateau, which the latest start passes in one jump.
            composed.add(y, ZERO, height)
            return
        # These are the segments in which the start and the end next gain worth.
        i = v.segment(x)
        j = bisect_right(v.levels, level + worth) - 1
        if j == v.segments or v.points[j] > y:
            # The end has a plateau to cross first, and meanwhile the start waits.
            composed.add(y, ZERO, height)
            y = v.points[j]
            if j == v.segments or y > high:
                return
        pace = slope * v.densities[j] / v.densities[i]
        composed.add(y, pace, height - pace * y)
        level = min(v.levels[i + 1], v.levels[j + 1] - worth)
        if level >= last_level:
            return
