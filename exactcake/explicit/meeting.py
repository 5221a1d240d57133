"""Find a chain's best level in floating point, by meeting in the middle.

One greedy pass runs from the left and one from the right. Each is well conditioned as far as the
piece with the least slack between them.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpfr

from exactcake.explicit.chain import Chain

Real: TypeAlias = Any
"""A float or an mpfr; the passes run unchanged on either."""

Lane: TypeAlias = tuple[Sequence[Real], Sequence[Real], Real, Real]
"""A link's breakpoints, levels, weight and gap."""

DOUBLE = 53
# The lowest bits of a pass are rounding noise.
_NOISE_BITS = 7
# Steps that use the average slope, and steps after which every other one bisects.
_COARSE, _PATIENCE = 1, 10


class Sketch(NamedTuple):
    """A chain in floating point, with an upper bound on its level and a margin for noise."""

    lanes: Sequence[Lane]
    start: Real
    end: Real
    ceiling: Real
    margin: Real


Step: TypeAlias = tuple[Real, Real, int, int]
"""The level at which a pass enters a piece, how fast that moves with r, and the segments in
which it enters and leaves."""


class Meeting(NamedTuple):
    """The passes at level `r`. Piece `tight` has `slack` to spare, which falls at `slope`."""

    r: Real
    slack: Real
    slope: Real
    tight: int
    left: list[Step]
    right: list[Step]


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
    ceiling = min([levels[-1] / weight for _, levels, weight, _ in lanes])
    margin = ceiling * 2.0 ** (_NOISE_BITS - DOUBLE)
    end = min(float(chain.end), lanes[0][0][-1])
    return Sketch(lanes, float(chain.start), end, ceiling, margin)


def in_mpfr(chain: Chain, bits: int) -> Sketch:
    # An mpq turns into an mpfr when the two meet, so the exact arrays serve as they are.
    lanes = [(v.breakpoints, v._levels, weight, gap) for v, weight, gap in chain.links]
    ceiling = mpfr(chain.ceiling())
    return Sketch(lanes, chain.start, chain.end, ceiling, ceiling / 2 ** (bits - _NOISE_BITS))


def best_level(sketch: Sketch, low: Real = 0) -> Meeting | None:
    """Find a level just below the best, upwards from `low`; None if `low` seems to be the best.

    The slack of the tightest piece falls through 0 at the best level. Newton's method on it takes
    a few steps, and a bracket keeps them safe.
    """
    lanes, start, end, high, margin = sketch
    xs = lanes[0][0]
    # How fast the slack would fall if all densities were flat, and where it would reach 0.
    demand = sum(weight / ys[-1] for _, ys, weight, _ in lanes)
    free = end - start - sum(lane[3] for lane in lanes[:-1])
    r = low + margin if low else free / (xs[-1] - xs[0]) / demand
    found = None
    for attempt in count():
        if high - low <= margin:
            break
        if not low < r < high or (attempt >= _PATIENCE and attempt % 2):
            r = (low + high) / 2
        meeting = _meet(sketch, r)
        if meeting is None:
            high = r
            continue
        if meeting.slack < 0:
            high = r
        else:
            low, found = r, meeting
            if meeting.slack <= 2 * margin * meeting.slope:
                break
        # Far from the best level, the local slope says little.
        slope = max(meeting.slope, len(lanes)) if attempt < _COARSE else meeting.slope
        r += meeting.slack / slope - margin
        if r <= low and not found and attempt >= _COARSE:
            r = (low + high) / 2 if attempt < _PATIENCE else low + margin / 2
    return found


def _meet(sketch: Sketch, r: Real) -> Meeting | None:
    """Run both passes at level `r`; None if they run out of cake before they meet."""
    lanes = sketch.lanes
    left = _pass(lanes, sketch.start, sketch.end, r, 1)
    # Going left, a gap comes before each piece but the first.
    right = _pass([(*lanes[-1][:3], 0), *lanes[-2::-1]], sketch.end, sketch.start, r, -1)
    first, last = len(lanes) - len(right), len(left)
    if first >= last:
        return None
    right = [right[-1]] * first + right[::-1]  # the padding lines the two lists up
    slacks = [(right[k][0] - left[k][0]) / lanes[k][2] - r for k in range(first, last)]
    # If one piece has slack then all do. Either way the one nearest to 0 is the tightest.
    slack = min(slacks) if slacks[0] >= 0 else max(slacks)
    tight = first + slacks.index(slack)
    slope = 1 + (left[tight][1] + right[tight][1]) / lanes[tight][2]
    return Meeting(r, slack, slope, tight, left, right)


def _pass(lanes: Sequence[Lane], x: Real, limit: Real, r: Real, way: int) -> list[Step]:
    """The greedy pass to the right (`way` 1) or the left (-1), as far as the cake lasts."""
    steps: list[Step] = []
    forward = way > 0
    find, speed, r = bisect_right if forward else bisect_left, 0.0, way * r
    for xs, ys, weight, gap in lanes:
        if not forward:
            x -= gap
        if not (xs[0] <= x < limit if forward else limit < x <= xs[-1]):
            break
        i = find(xs, x) - 1
        left, low = xs[i], ys[i]
        width, rise = xs[i + 1] - left, ys[i + 1] - low
        level, speed = low + (x - left) / width * rise, speed * rise / width
        y = level + r * weight
        if not 0.0 < y < ys[-1]:
            steps.append((level, speed, i, -1))
            break
        j = find(ys, y) - 1
        steps.append((level, speed, i, j))
        left, low = xs[j], ys[j]
        width, rise = xs[j + 1] - left, ys[j + 1] - low
        x, speed = left + (y - low) / rise * width, (speed + weight) * width / rise
        if forward:
            x += gap
    return steps
