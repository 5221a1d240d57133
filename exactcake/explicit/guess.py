"""Guess a chain's best level in floating point, by meeting in the middle.

Bisection finds a level just below the best. There one greedy pass runs from the left and one
from the right. Each is well conditioned as far as the piece with the least slack between them,
so together they name the segment of every endpoint, and one exact linear equation gives the
level. The caller certifies it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import gmpy2
from gmpy2 import mpfr, mpq

from exactcake.explicit.chain import Chain, Link
from exactcake.model.rational import ZERO

Real: TypeAlias = Any
"""A float or an mpfr; the passes run unchanged on either."""

Lane: TypeAlias = tuple[Sequence[Real], Sequence[Real], Real, Real]
"""A link's breakpoints, levels, weight and gap."""

DOUBLE = 53
_WIDER = (128, 512)
# The lowest bits of a pass are rounding noise.
_NOISE_BITS = 7


class Sketch(NamedTuple):
    """A chain in floating point, with the level that bounds its bisection and where that stops."""

    lanes: Sequence[Lane]
    start: Real
    end: Real
    ceiling: Real
    resolution: Real


class _Step(NamedTuple):
    """A pass enters a piece in one segment, at some level, and leaves it in another."""

    enters: int
    level: Real
    leaves: int


def guesses(chain: Chain) -> Iterator[mpq]:
    """Yield candidates for the best level, from ever more precise arithmetic."""
    doubles = in_doubles(chain)
    if doubles and (level := _guess(chain, doubles)) is not None:
        yield level
    for bits in _WIDER:
        with gmpy2.context(precision=bits):
            level = _guess(chain, _in_mpfr(chain, bits))
        if level is not None:
            yield level


def in_doubles(chain: Chain) -> Sketch | None:
    """The chain in doubles, or None if its numbers are outside their range."""
    lanes: list[Lane] = []
    previous = None
    for link in chain.links:
        if link is not previous:
            sketch = link.valuation._sketch
            if sketch is None or not 1e-100 < link.weight < 1e100 or link.gap > 1e100:
                return None
            previous, lane = link, (*sketch, float(link.weight), float(link.gap))
        lanes.append(lane)
    ceiling = min(levels[-1] / weight for _, levels, weight, _ in lanes)
    resolution = ceiling * 2.0 ** (_NOISE_BITS - DOUBLE)
    return Sketch(lanes, float(chain.start), float(chain.end), ceiling, resolution)


def _in_mpfr(chain: Chain, bits: int) -> Sketch:
    # An mpq turns into an mpfr when the two meet, so the exact arrays serve as they are.
    lanes = [(v.breakpoints, v._levels, weight, gap) for v, weight, gap in chain.links]
    ceiling = mpfr(chain.ceiling())
    return Sketch(lanes, chain.start, chain.end, ceiling, ceiling / 2 ** (bits - _NOISE_BITS))


def reaches(sketch: Sketch, r: Real) -> bool:
    """Whether the greedy pass at level `r` stays on the cake."""
    x, end = sketch.start, sketch.end
    for xs, ys, weight, gap in sketch.lanes:
        if x >= end:
            return False
        j = bisect_right(xs, x)
        y = ys[j] - (xs[j] - x) / (xs[j] - xs[j - 1]) * (ys[j] - ys[j - 1]) + r * weight
        if not 0 <= y < ys[-1]:
            return False
        j = bisect_right(ys, y)
        x = xs[j - 1] + (y - ys[j - 1]) / (ys[j] - ys[j - 1]) * (xs[j] - xs[j - 1]) + gap
    return bool(x - gap <= end)


def best_level(sketch: Sketch, low: Real = 0) -> Real:
    """Bisect for the highest level that the greedy pass reaches, upwards from `low`."""
    high = sketch.ceiling
    while high - low > sketch.resolution:
        middle = (low + high) / 2
        if reaches(sketch, middle):
            low = middle
        else:
            high = middle
    return low


def _guess(chain: Chain, sketch: Sketch) -> mpq | None:
    r = best_level(sketch) - sketch.resolution
    if r <= 0:
        return ZERO
    left, right = _from_left(sketch, r), _from_right(sketch, r)
    if left is None or right is None:
        return None
    room = [(b.level - a.level) / lane[2] for a, b, lane in zip(left, right, sketch.lanes)]
    return _solve(chain, left, right, room.index(min(room)))


def _from_left(sketch: Sketch, r: Real) -> list[_Step] | None:
    steps = []
    x = sketch.start
    for xs, ys, weight, gap in sketch.lanes:
        if x >= sketch.end:
            return None
        i = bisect_right(xs, x) - 1
        level = ys[i] + (x - xs[i]) / (xs[i + 1] - xs[i]) * (ys[i + 1] - ys[i])
        y = level + r * weight
        if y >= ys[-1]:
            return None
        j = bisect_right(ys, y) - 1
        x = xs[j] + (y - ys[j]) / (ys[j + 1] - ys[j]) * (xs[j + 1] - xs[j]) + gap
        steps.append(_Step(i, level, j))
    return steps


def _from_right(sketch: Sketch, r: Real) -> list[_Step] | None:
    steps: list[_Step] = []
    x = sketch.end
    for xs, ys, weight, gap in reversed(sketch.lanes):
        if steps:
            x -= gap
        if not sketch.start < x <= xs[-1]:
            return None
        i = bisect_left(xs, x) - 1
        level = ys[i] + (x - xs[i]) / (xs[i + 1] - xs[i]) * (ys[i + 1] - ys[i])
        y = level - r * weight
        if not 0 < y <= ys[-1]:
            return None
        j = bisect_left(ys, y) - 1
        x = xs[j] + (y - ys[j]) / (ys[j + 1] - ys[j]) * (xs[j + 1] - xs[j])
        steps.append(_Step(i, level, j))
    return steps[::-1]


def _solve(chain: Chain, left: list[_Step], right: list[_Step], tight: int) -> mpq:
    """The exact level at which piece `tight` has no slack, if all ends keep their segments.

    Positions and levels are carried as pairs (a, b) that stand for a + b r.
    """
    links = chain.links
    a, b = chain.start, ZERO
    for k in range(tight):
        a, b = _across(links[k], left[k], a, b, links[k].weight)
        a += links[k].gap
    low, low_slope = _level(links[tight], left[tight].enters, a, b)
    a, b = chain.end, ZERO
    for k in range(len(links) - 1, tight, -1):
        a, b = _across(links[k], right[k], a, b, -links[k].weight)
        a -= links[k - 1].gap
    high, high_slope = _level(links[tight], right[tight].enters, a, b)
    return max(ZERO, (high - low) / (links[tight].weight + low_slope - high_slope))


def _level(link: Link, segment: int, a: mpq, b: mpq) -> tuple[mpq, mpq]:
    v = link.valuation
    density = v.densities[segment]
    return v._levels[segment] + (a - v.breakpoints[segment]) * density, b * density


def _across(link: Link, step: _Step, a: mpq, b: mpq, weight: mpq) -> tuple[mpq, mpq]:
    v, j = link.valuation, step.leaves
    a, b = _level(link, step.enters, a, b)
    return v.breakpoints[j] + (a - v._levels[j]) / v.densities[j], (b + weight) / v.densities[j]
