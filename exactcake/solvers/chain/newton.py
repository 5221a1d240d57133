"""Find a chain's best target in floating point, by Newton's method on its bottleneck.

One greedy pass runs from the left and one from the right. Between them each piece has some
*slack*: the worth available to it, less what it needs, over its weight. The piece whose slack is
nearest to 0 is the *bottleneck*, and its slack falls through 0 at the best target. Each pass is
well conditioned as far as the bottleneck.
"""

from itertools import count
from typing import NamedTuple

from exactcake.solvers.chain.rounded import Pass, Real, RoundedChain, from_left, from_right

# After this many steps, every other one bisects.
_PATIENCE = 10


class Bottleneck(NamedTuple):
    """At the target `r`, piece number `piece` has `slack` to spare, which falls at `slope`."""

    r: Real
    piece: int
    slack: Real
    slope: Real
    left: Pass
    right: Pass


def best_target(chain: RoundedChain, low: Real = 0) -> Bottleneck | None:
    """Find a target just below the best, upwards from `low`; None if `low` seems to be the best.

    The best target stays between `low` and `high`, which keeps Newton's steps safe.
    """
    high, noise = chain.ceiling, chain.noise
    r = low + noise if low else _best_if_flat(chain)
    found = None
    for attempt in count():
        if high - low <= noise:
            break
        if not low < r < high or (attempt >= _PATIENCE and attempt % 2 == 1):
            r = (low + high) / 2
        bottleneck = _bottleneck(chain, r)
        if bottleneck is None:
            high = r
            continue
        slack, slope = bottleneck.slack, bottleneck.slope
        if slack < 0:
            high = r
        else:
            low, found = r, bottleneck
            if slack <= 2 * noise * slope:
                break
        if attempt == 0:  # far from the best target, the local slope says little
            slope = max(slope, len(chain.links))
        r += slack / slope - noise
        if r <= low and found is None and attempt > 0:
            r = (low + high) / 2 if attempt < _PATIENCE else low + noise / 2
    return found


def _best_if_flat(chain: RoundedChain) -> Real:
    """The best target if every density were constant."""
    points = chain.links[0].points
    needed = sum([link.weight / link.levels[-1] for link in chain.links])
    room = chain.end - chain.start - sum([link.gap for link in chain.links[:-1]])
    return room / (points[-1] - points[0]) / needed


def _bottleneck(chain: RoundedChain, r: Real) -> Bottleneck | None:
    """Run both passes for the target `r`; None if they run out of cake before they meet."""
    links, left, right = chain.links, from_left(chain, r), from_right(chain, r)
    last, starts, ends = len(links) - 1, left.levels, right.levels
    reached_by_both = range(len(links) - len(ends), len(starts))
    if not reached_by_both:
        return None
    slacks = [(ends[last - k] - starts[k]) / links[k].weight - r for k in reached_by_both]
    # If one piece has slack then all do.
    slack = min(slacks) if slacks[0] >= 0 else max(slacks)
    piece = reached_by_both[slacks.index(slack)]
    slope = 1 + (left.speeds[piece] + right.speeds[last - piece]) / links[piece].weight
    return Bottleneck(r, piece, slack, slope, left, right)
