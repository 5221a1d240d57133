"""A chain in floating point, and its greedy pass. It guides the exact code and decides nothing."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpfr

from exactcake.solvers.chain.greedy import Chain

Real: TypeAlias = Any
"""A float or an mpfr; the passes run unchanged on either."""

_DOUBLE_BITS = 53
# The lowest bits of a pass are rounding noise.
_NOISE_BITS = 7


class RoundedLink(NamedTuple):
    """A link's breakpoints and their levels, its weight, and the gap after it."""

    points: Sequence[Real]
    levels: Sequence[Real]
    weight: Real
    gap: Real


class RoundedChain(NamedTuple):
    """No target beats `ceiling`. Targets closer than `noise` cannot be told apart."""

    links: Sequence[RoundedLink]
    start: Real
    end: Real
    ceiling: Real
    noise: Real


class Pass(NamedTuple):
    """For each piece of a greedy pass: the level at which the pass enters it, the speed at which
    that level moves with the target, and the segments in which the pass enters and leaves."""

    levels: Sequence[Real]
    speeds: Sequence[Real]
    entries: Sequence[int]
    exits: Sequence[int]


def in_doubles(chain: Chain) -> RoundedChain | None:
    """The chain in doubles, or None if its numbers are outside their range."""
    links: list[RoundedLink] = []
    previous = None
    for link in chain.links:
        if link is not previous:
            arrays = link.agent.rounded
            if arrays is None or not 1e-100 < link.weight < 1e100 or link.gap > 1e100:
                return None
            previous, rounded = link, RoundedLink(*arrays, float(link.weight), float(link.gap))
        links.append(rounded)
    ceiling = min([link.levels[-1] / link.weight for link in links])
    end = min(float(chain.end), rounded.points[-1])
    noise = ceiling * 2.0 ** (_NOISE_BITS - _DOUBLE_BITS)
    return RoundedChain(links, float(chain.start), end, ceiling, noise)


def in_mpfr(chain: Chain, bits: int) -> RoundedChain:
    # An mpq turns into an mpfr when the two meet, so the exact arrays serve as they are.
    links = [RoundedLink(v.points, v.levels, weight, gap) for v, weight, gap in chain.links]
    ceiling = mpfr(chain.ceiling())
    return RoundedChain(links, chain.start, chain.end, ceiling, ceiling / 2 ** (bits - _NOISE_BITS))


def from_left(chain: RoundedChain, r: Real) -> Pass:
    """The greedy pass for the target `r`, as far as the cake lasts."""
    return _pass(chain.links, chain.start, chain.end, r, forward=True)


def from_right(chain: RoundedChain, r: Real) -> Pass:
    """Its mirror image. The last piece comes first."""
    *others, last = chain.links
    # Going left, a gap comes before each piece but the first.
    links = [last._replace(gap=0), *reversed(others)]
    return _pass(links, chain.end, chain.start, -r, forward=False)


def _pass(links: Sequence[RoundedLink], x: Real, limit: Real, r: Real, forward: bool) -> Pass:
    """The hot loop. A piece enters segment `i` at `x` with `level`, and leaves segment `j` at the
    level `y`. Each segment starts at `left` with the level `low`, and gains `rise` in `width`."""
    steps = []
    find, speed = bisect_right if forward else bisect_left, 0.0
    for xs, ys, weight, gap in links:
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
    return Pass(*zip(*steps)) if steps else Pass((), (), (), ())
