"""Turn the bottleneck found in floating point into an exact candidate for the best target.

Just below the best target, the two rounded passes name the segment of every endpoint. Within
those segments each position and level is a + b r, kept as the pair (a, b). So "the bottleneck has
no slack" is one linear equation in r. The caller certifies its solution.
"""

from collections.abc import Iterator, Sequence

import gmpy2
from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ZERO
from exactcake.solvers.chain.greedy import Chain
from exactcake.solvers.chain.newton import Bottleneck, best_target
from exactcake.solvers.chain.rounded import Pass, RoundedChain, in_doubles, in_mpfr

_WIDER_BITS = (128, 512)


def guesses(chain: Chain) -> Iterator[mpq]:
    """Yield candidates for the best target, from ever more precise arithmetic."""
    if doubles := in_doubles(chain):
        yield _guess(chain, doubles)
    for bits in _WIDER_BITS:
        with gmpy2.context(precision=bits):
            target = _guess(chain, in_mpfr(chain, bits))
        yield target


def _guess(chain: Chain, rounded: RoundedChain) -> mpq:
    """The target at which the bottleneck has no slack; or, failing that, at which a cut jumps."""
    found = best_target(rounded)
    if found is None:
        return ZERO
    links = chain.links
    if found.slack <= 8 * rounded.noise * found.slope:
        piece = found.piece
        # Going left, a piece takes away its worth and the gap before it.
        mirrored = [
            (links[k].agent, -links[k].weight, -links[k - 1].gap)
            for k in range(len(links) - 1, piece, -1)
        ]
        high, high_slope = _level_after(mirrored, found.right, chain.end, links[piece].agent)
    else:  # several pieces share the slack, and lose it at once as their cuts cross plateaus
        piece = _next_to_leave(rounded, found)
        high, high_slope = links[piece].agent.levels[found.left.exits[piece] + 1], ZERO
    low, low_slope = _level_after(links[:piece], found.left, chain.start, links[piece].agent)
    return max(ZERO, (high - low) / (links[piece].weight + low_slope - high_slope))


def _next_to_leave(rounded: RoundedChain, found: Bottleneck) -> int:
    """The piece whose cut, in the pass from the left, is first to leave its segment."""
    left = found.left
    waits = [
        abs(link.levels[j + 1] - level - found.r * link.weight) / (speed + link.weight)
        for link, level, speed, j in zip(rounded.links, left.levels, left.speeds, left.exits)
    ]
    return waits.index(min(waits))


def _level_after(
    links: Sequence[tuple[Cumulative, mpq, mpq]], route: Pass, x: mpq, following: Cumulative
) -> tuple[mpq, mpq]:
    """Cut the links from `x` in the route's segments; return the level at which the next enters."""
    a, b = x, ZERO
    for (v, weight, gap), i, j in zip(links, route.entries, route.exits):
        a, b = _level(v, i, a, b)
        a, b = v.points[j] + (a - v.levels[j]) / v.densities[j] + gap, (b + weight) / v.densities[j]
    return _level(following, route.entries[len(links)], a, b)


def _level(v: Cumulative, segment: int, a: mpq, b: mpq) -> tuple[mpq, mpq]:
    density = v.densities[segment]
    return v.levels[segment] + (a - v.points[segment]) * density, b * density
