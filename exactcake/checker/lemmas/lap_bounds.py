"""Rule out most starts on a pie at once, by a rounded lower bound on the lap (see `laps`).

The lap T^k is a rising polyline with as many corners as the pie has segments, but their exact
coordinates are very long fractions. So this module computes with integers, and keeps a polyline
that never lies above the true one. That rests on four facts.

1. T is two rising maps in a row: from a start to its level, and from that level to the next
   start. Positions and levels are first multiplied by large constants, which changes nothing.
2. If each corner of a rising polyline moves right or down, then the polyline lies nowhere above
   where it was. So a corner's input is always rounded up, and its output down. `compose` rounds
   its new corners in the same way.
3. A rising map is bounded below by cutting it off at any corner, and going on flat from there.
4. If f <= F and g <= G, and G is rising, then g(f(x)) <= G(f(x)) <= G(F(x)). So composing lower
   bounds gives a lower bound, however often it is done.

At an upright edge, T has the value at the top, so all of the edge is at or below it. Along any edge
of the bound, the bound less x + length is linear. If that is not negative at either end, with the
length rounded up, then no start on that edge falls short. All the other edges are returned as
doubtful, and `laps` sweeps them exactly. So the number of bits decides how much is left in doubt,
and never the answer.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.polylines import Polyline, compose, flat_until
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Span
from exactcake.model.progress import tick
from exactcake.model.rational import ceiling

_SPARE_BITS = 96


class _Scale(NamedTuple):
    """The factors for positions and for levels, and the two ways to round the products."""

    position: mpq
    level: mpq
    up: Callable[[mpq], Any]
    down: Callable[[mpq], Any]


def starts_in_doubt(
    v: Cumulative, parts: int, s: mpq, worth: mpq, window_end: mpq, furthest: mpq, exact: bool
) -> list[Span]:
    """Return ranges that hold every start, up to `window_end`, whose lap falls short.

    The first is the single start that looks worst. With `exact` nothing is rounded, which is slow,
    but settles laps that end exactly on time. T is cut off past `furthest`, where the last start's
    lap ends; any other place would be as sound, but would leave more in doubt or take longer.
    """
    scale = _scale_for(v, exact)
    step = _step_bound(v, s, worth, furthest, scale)
    window = scale.up((window_end - v.start) * scale.position)
    step = flat_until(step, max(step.ys[-1], window))
    lap = _repeated(step, parts, step.xs[0], window)
    length = scale.up(v.length * scale.position)
    overshoots = [y - x - length for x, y in zip(lap.xs, lap.ys)]
    least = min(overshoots)
    if least >= 0:
        return []

    def start(corner: int) -> mpq:
        return mpq(v.start + lap.xs[corner] / scale.position)

    worst = start(overshoots.index(least))
    edges = [k for k in range(len(overshoots) - 1) if min(overshoots[k], overshoots[k + 1]) < 0]
    return [(worst, worst), *((start(k), start(k + 1)) for k in edges)]


def _scale_for(v: Cumulative, exact: bool) -> _Scale:
    """Use more bits than the densities have, so that nearly equal ones can be told apart."""
    sample = v.densities[:: 1 + v.segments // 100]
    bits = _SPARE_BITS + max(d.numerator.bit_length() + d.denominator.bit_length() for d in sample)
    position = 2**bits / magnitude(v.length)
    level = 2**bits / magnitude(v.total)
    if exact:
        return _Scale(position, level, up=mpq, down=mpq)
    return _Scale(position, level, up=ceiling, down=lambda x: int(x // 1))


def _step_bound(v: Cumulative, s: mpq, worth: mpq, furthest: mpq, scale: _Scale) -> Polyline:
    """A lower bound on T. It is cut off after two laps, or after the segment of `furthest`."""
    laps = v.two_laps
    corners = laps.segment(furthest) + 2
    points = [(x - v.start) * scale.position for x in laps.points[:corners]]
    levels = [level * scale.level for level in laps.levels[:corners]]
    scaled_worth = worth * scale.level
    gap = s * scale.position
    to_level = Polyline(list(map(scale.up, points)), list(map(scale.down, levels)))
    to_start = Polyline(
        [scale.up(level - scaled_worth) for level in levels],
        [scale.down(x + gap) for x in points],
    )
    return compose(to_level, flat_until(to_start, to_level.ys[-1]))


def _repeated(step: Polyline, count: int, low: Any, high: Any) -> Polyline:
    """So many steps, for the starts from `low` to `high`.

    By halving the count, each corner of the step is handled only about log(count) times.
    """
    tick(lambda: "bounding the laps round a pie")
    if count == 1:
        return compose(Polyline([low, high], [low, high]), step)
    first = _repeated(step, count // 2, low, high)
    then = _repeated(step, count - count // 2, first.ys[0], first.ys[-1])
    return compose(first, then)


def magnitude(number: mpq) -> mpq:
    """A power of 2 within a factor of 2 of the number, or 1/2 for the number 0."""
    return mpq(2) ** (number.numerator.bit_length() - number.denominator.bit_length())
