"""Find the best opening of a smooth pie in floating point. This decides nothing.

On a smooth density every lap overshoots by very little, so laps rule out almost nothing. Instead
the lap is worked out for all the starts of one window at once, as a polyline. The start with the
least overshoot is a better opening, if there is any, and a few such moves reach the best.
"""

from typing import Any, NamedTuple

import numpy

from exactcake.model.progress import tick
from exactcake.solvers.chain.float_passes import FloatChain
from exactcake.solvers.chain.newton import approach_best_target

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


def likely_best_start(chain: FloatChain, r: float) -> tuple[float, float] | None:
    """Return a start and its share, from a share `r` that some start reaches.

    The chain's links run for two laps. Return None if floats cannot tell the starts apart.
    """
    link = chain.links[0]
    to_level = _FloatMap(numpy.array(link.points), numpy.array(link.levels))
    length = (link.points[-1] - link.points[0]) / 2
    for _ in range(_MOST_MOVES):
        tick(lambda: "composing the laps round a pie")
        step = to_level.then(_FloatMap(to_level.ys - r * link.weight, to_level.xs + link.gap))
        lap = _repeated(step, len(chain.links), step.xs[0], step.ys[0])
        overshoots = lap.ys - lap.xs - length
        if overshoots.max() - overshoots.min() < _CLEAR_SPREAD * length:
            return None
        start = float(lap.xs[overshoots.argmin()])
        end = min(start + length - link.gap, link.points[-1])
        reached = approach_best_target(chain._replace(start=start, end=end), r)
        if reached is None or reached.r <= r + chain.noise:
            return start, r
        r = reached.r
    return None


def _repeated(step: _FloatMap, count: int, low: float, high: float) -> _FloatMap:
    """So many steps, for the starts from `low` to `high`, by halving the count."""
    if count == 1:
        ends = numpy.array([low, high])
        return _FloatMap(ends, ends).then(step)
    first = _repeated(step, count // 2, low, high)
    return first.then(_repeated(step, count - count // 2, first.ys[0], first.ys[-1]))
