"""Find the best opening of a smooth pie in floating point. This decides nothing.

On a smooth density every lap overshoots by very little, so laps rule out almost nothing. Instead
the lap is worked out for all the starts of one window at once, as a polyline. The start with the
least overshoot is a better opening, if there is any, and a few such moves reach the best.
"""

from typing import Any, NamedTuple

import numpy

from exactcake.model.progress import tick
from exactcake.solvers.pie.float_pie import FloatPie

_MOST_MOVES = 12
# Overshoots must differ by this part of the pie to be more than rounding noise.
_CLEAR_SPREAD = 2.0**-40


class _FloatMap(NamedTuple):
    """The rising map through the corners ``(xs[k], ys[k])``."""

    xs: Any
    ys: Any

    def at(self, xs: Any) -> Any:
        return numpy.interp(xs, self.xs, self.ys)

    def then(self, other: "_FloatMap") -> "_FloatMap":
        """This map followed by the other, with a corner wherever either has one."""
        first, stop = numpy.searchsorted(other.xs, self.ys[[0, -1]])
        pulled_back = numpy.interp(other.xs[first:stop], self.ys, self.xs)
        # Both lists are sorted, and a stable sort merges such runs quickly.
        xs = numpy.sort(numpy.concatenate([self.xs, pulled_back]), kind="stable")
        return _FloatMap(xs, other.at(self.at(xs)))


def likely_best_start(pie: FloatPie, r: float) -> tuple[float, float] | None:
    """Return a start and its share, from a share `r` that some start reaches.

    Return None if floats cannot tell the starts apart.
    """
    to_level = _FloatMap(pie.points, pie.levels)
    for _ in range(_MOST_MOVES):
        tick(lambda: "composing the laps round a pie")
        step = to_level.then(_FloatMap(pie.levels - r * pie.total, pie.points + pie.gap))
        lap = _repeated(step, len(pie.chain.links), pie.start, step.at(pie.start))
        overshoots = lap.ys - lap.xs - pie.length
        if overshoots.max() - overshoots.min() < _CLEAR_SPREAD * pie.length:
            return None
        start = float(pie.turned(lap.xs[overshoots.argmin()]))
        better = pie.share_from(start, r + pie.chain.noise)
        if not better:
            return start, r
        r = better
    return None


def _repeated(step: _FloatMap, count: int, low: float, high: float) -> _FloatMap:
    """So many steps, for the starts from `low` to `high`, by halving the count."""
    if count == 1:
        ends = numpy.array([low, high])
        return _FloatMap(ends, ends).then(step)
    first = _repeated(step, count // 2, low, high)
    return first.then(_repeated(step, count - count // 2, first.ys[0], first.ys[-1]))
