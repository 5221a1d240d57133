"""Turn the bottleneck found in floating point into an exact guess at a chain's best target.

Just below the best target, the two float passes name the segment of every endpoint. Within those
segments, each position and each level is an exact linear function of the target r. So "the
bottleneck has no slack" is one linear equation in r, whose solution is the guess. Floats may have
named a wrong segment, so the caller has to test it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ZERO
from exactcake.solvers.chain.float_passes import FloatChain, FloatPass, in_doubles, in_mpfr
from exactcake.solvers.chain.greedy import Chain, Link
from exactcake.solvers.chain.newton import Bottleneck, approach_best_target

_WIDER_BITS = (128, 512)


class _LevelByTarget(NamedTuple):
    """The level ``constant + slope * r``, as a function of the target r."""

    constant: mpq
    slope: mpq


def guesses(chain: Chain) -> Iterator[mpq]:
    """Yield guesses at the best target, from ever more precise arithmetic."""
    doubles = in_doubles(chain)
    if doubles is not None:
        yield _guess(chain, doubles)
    for bits in _WIDER_BITS:
        with gmpy2.context(precision=bits):
            guess = _guess(chain, in_mpfr(chain, bits))
        yield guess  # Outside the block, the caller does not inherit the precision.


def _guess(chain: Chain, floats: FloatChain) -> mpq:
    """Return the target at which the bottleneck has no slack, or else at which a cut jumps."""
    bottleneck = approach_best_target(floats)
    if bottleneck is None:
        return ZERO
    slack_runs_out = bottleneck.slack <= 8 * floats.noise * bottleneck.slope
    if slack_runs_out:
        piece = bottleneck.piece
        end = _end_level(chain, piece, bottleneck.right)
    else:
        # The slack is lost all at once, when a cut reaches a worthless stretch and jumps over it.
        piece = _first_to_leave_its_segment(floats, bottleneck)
        segment = bottleneck.left.exits[piece]
        end = _LevelByTarget(chain.links[piece].agent.levels[segment + 1], ZERO)
    start = _start_level(chain, piece, bottleneck.left)
    # This solves start(r) + r * weight = end(r).
    weight = chain.links[piece].weight
    r = (end.constant - start.constant) / (weight + start.slope - end.slope)
    return max(ZERO, r)


def _first_to_leave_its_segment(floats: FloatChain, bottleneck: Bottleneck) -> int:
    """Return the piece whose cut, in the pass from the left, is first to reach a breakpoint."""
    left = bottleneck.left
    waits = []
    for link, level, speed, segment in zip(floats.links, left.levels, left.speeds, left.exits):
        still_to_go = link.levels[segment + 1] - level - bottleneck.r * link.weight
        waits.append(abs(still_to_go) / (speed + link.weight))
    return waits.index(min(waits))


def _start_level(chain: Chain, piece: int, left: FloatPass) -> _LevelByTarget:
    """Return the level at which the pass from the left reaches this piece."""
    return _retrace(left, chain.links[:piece], chain.start, chain.links[piece].agent)


def _end_level(chain: Chain, piece: int, right: FloatPass) -> _LevelByTarget:
    """Return the level at which the pass from the right reaches this piece."""
    links = chain.links
    later = reversed(range(piece + 1, len(links)))
    # Going left, a piece takes away its worth, and then the gap before it.
    mirrored = [Link(links[k].agent, -links[k].weight, -links[k - 1].gap) for k in later]
    return _retrace(right, mirrored, chain.end, links[piece].agent)


def _retrace(
    route: FloatPass, links: Sequence[Link], x: mpq, next_agent: Cumulative
) -> _LevelByTarget:
    """Cut the links from `x` exactly, in the segments that the float pass `route` went through.

    Return the level, for `next_agent`, at which the piece after them begins. At the target r, the
    knife is at ``x + dx * r``.
    """
    dx = ZERO
    for (v, weight, gap), i, j in zip(links, route.entries, route.exits):
        level, dlevel = _level_in_segment(v, i, x, dx)
        density = v.densities[j]
        x = v.points[j] + (level - v.levels[j]) / density + gap
        dx = (dlevel + weight) / density
    level, dlevel = _level_in_segment(next_agent, route.entries[len(links)], x, dx)
    return _LevelByTarget(level, dlevel)


def _level_in_segment(v: Cumulative, segment: int, x: mpq, dx: mpq) -> tuple[mpq, mpq]:
    """Return the level of `x` and its rate of change, by the formula of this segment."""
    density = v.densities[segment]
    level = v.levels[segment] + (x - v.points[segment]) * density
    return level, dx * density
