"""A chain in floating point, and its greedy pass from either end.

These passes guide the exact code and decide nothing. Besides where each piece lies, they note how
fast it moves as the target grows, which is what Newton's method needs.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpfr

from exactcake.solvers.chain.greedy import Chain, Link

Real: TypeAlias = Any
"""A float, an mpfr or an mpq, in code that runs unchanged on each."""

_DOUBLE_BITS = 53
# So many of the lowest bits of a pass are rounding noise.
_NOISE_BITS = 7
# Between these bounds, products and quotients of a few doubles stay in range.
_SMALLEST = 1e-100
_LARGEST = 1e100


class ArrayLink(NamedTuple):
    """A `Link` whose agent is given by just her breakpoints and their levels."""

    points: Sequence[Real]
    levels: Sequence[Real]
    weight: Real
    gap: Real


class FloatChain(NamedTuple):
    """A `Chain` in floating point.

    No target beats `ceiling`, and targets that are closer than `noise` cannot be told apart.
    """

    links: Sequence[ArrayLink]
    start: Real
    end: Real
    ceiling: Real
    noise: Real


class FloatPass(NamedTuple):
    """What a greedy pass met, piece by piece, in the order in which it cut them.

    It enters piece k at the level ``levels[k]`` of that piece's agent, in the segment
    ``entries[k]``, and leaves it in the segment ``exits[k]``, which is -1 if the cake ran out.
    As the target grows, that level moves on, away from where the pass began, at ``speeds[k]``.
    """

    levels: Sequence[Real]
    speeds: Sequence[Real]
    entries: Sequence[int]
    exits: Sequence[int]


def in_doubles(chain: Chain) -> FloatChain | None:
    """Return the chain in doubles, or None if its numbers are outside their range."""
    links = []
    previous = None
    for link in chain.links:
        if link is not previous:  # A share repeats one link, which is converted only once.
            rounded = _link_in_doubles(link)
            previous = link
        if rounded is None:
            return None
        links.append(rounded)
    end = min(float(chain.end), links[-1].points[-1])
    ceiling = min([link.levels[-1] / link.weight for link in links])
    noise = ceiling * 2.0 ** (_NOISE_BITS - _DOUBLE_BITS)
    return FloatChain(links, float(chain.start), end, ceiling, noise)


def _link_in_doubles(link: Link) -> ArrayLink | None:
    rounded = link.agent.rounded
    if rounded is None or not _SMALLEST < link.weight < _LARGEST or link.gap > _LARGEST:
        return None
    return ArrayLink(rounded.points, rounded.levels, float(link.weight), float(link.gap))


def in_mpfr(chain: Chain, bits: int) -> FloatChain:
    """Return the chain for floats of so many `bits`, which must be gmpy2's current precision."""
    # An mpq turns into an mpfr when the two meet, so the exact arrays serve as they are.
    links = [ArrayLink(v.points, v.levels, weight, gap) for v, weight, gap in chain.links]
    ceiling = mpfr(chain.ceiling())
    noise = ceiling / 2 ** (bits - _NOISE_BITS)
    return FloatChain(links, chain.start, chain.end, ceiling, noise)


def from_left(chain: FloatChain, r: Real, last: int) -> FloatPass:
    """Run the greedy pass for the target `r`, up to the piece `last` or the cake's end."""
    return _pass(chain.links[: last + 1], chain.start, chain.end, r, rightward=True)


def from_right(chain: FloatChain, r: Real, first: int) -> FloatPass:
    """Run the mirror image of `from_left`, from the last piece down to the piece `first`."""
    *others, last = chain.links[first:]
    # Going left, each link's gap comes before its piece, and the last link has none.
    links = [last._replace(gap=0), *reversed(others)]
    return _pass(links, chain.end, chain.start, -r, rightward=False)


def _pass(links: Sequence[ArrayLink], x: Real, limit: Real, r: Real, rightward: bool) -> FloatPass:
    """Move a knife from `x` towards `limit`, changing each link's level by ``r * weight``.

    The knife's `speed` is how fast it moves on as the target grows. Like the knife itself, that is
    converted from positions to levels on entering a piece, and back on leaving it. This is the
    hottest loop of a share, so the two conversions are written out.
    """
    entry_levels = []
    speeds = []
    entries = []
    exits = []
    # On a breakpoint, the knife is in the segment that it is about to cross.
    bisect = bisect_right if rightward else bisect_left
    speed = 0.0
    for points, levels, weight, gap in links:
        if rightward:
            if not points[0] <= x < limit:
                break
        else:
            x -= gap
            if not limit < x <= points[-1]:
                break

        # Eval: the knife enters the piece in segment i, which gains `rise` over its `width`.
        i = bisect(points, x) - 1
        left = points[i]
        base = levels[i]
        width = points[i + 1] - left
        rise = levels[i + 1] - base
        level = base + (x - left) / width * rise
        speed = speed * rise / width
        entry_levels.append(level)
        speeds.append(speed)
        entries.append(i)

        level += r * weight
        if not 0.0 < level < levels[-1]:
            exits.append(-1)
            break

        # Cut: the knife leaves the piece in segment j, at the new level.
        j = bisect(levels, level) - 1
        left = points[j]
        base = levels[j]
        width = points[j + 1] - left
        rise = levels[j + 1] - base
        x = left + (level - base) / rise * width
        speed = (speed + weight) * width / rise
        exits.append(j)

        if rightward:
            x += gap
    return FloatPass(entry_levels, speeds, entries, exits)
