"""Find a chain's best target in floating point, by Newton's method on its bottleneck.

One greedy pass runs from the left and one from the right. Between them each piece has some
*slack*: the worth available to it, less what it needs, over its weight. The piece whose slack is
nearest to 0 is the *bottleneck*, and its slack falls through 0 at the best target, or jumps past it
there if a cut meets a worthless stretch.

One pass over the whole chain could magnify a rounding error at every piece. Two are used because
each is well conditioned as far as the bottleneck.
"""

from itertools import count
from typing import NamedTuple

from exactcake.solvers.chain.float_passes import FloatChain, FloatPass, Real, from_left, from_right

# After this many steps, every other one bisects, so that the search is sure to end.
_PATIENCE = 10


class Bottleneck(NamedTuple):
    """At the target `r`, piece number `piece` has `slack` to spare, which falls at `slope`.

    `left` and `right` are the passes from the two ends for that target.
    """

    r: Real
    piece: int
    slack: Real
    slope: Real
    left: FloatPass
    right: FloatPass


def approach_best_target(chain: FloatChain, low: Real = 0) -> Bottleneck | None:
    """Return the bottleneck at a target just below the best, or None if none above `low` fits.

    The best target stays between `low` and `high`. Where Newton's method would leave that bracket,
    the search bisects it.
    """
    noise = chain.noise
    high = chain.ceiling
    r = low + noise if low else _best_if_flat(chain)
    segment_value = chain.ceiling / len(chain.links[0].points)
    reached = None
    meeting = None
    slack = chain.ceiling
    for attempt in count():
        if high - low <= noise:
            break
        must_bisect = attempt >= _PATIENCE and attempt % 2 == 1
        if must_bisect or not low < r < high:
            r = (low + high) / 2

        bottleneck = _bottleneck(chain, r, meeting)
        if meeting is not None and not (bottleneck and abs(bottleneck.slack) < abs(slack) / 2):
            bottleneck = _bottleneck(chain, r, None)  # The bottleneck has moved to another piece.
        if bottleneck is None:
            high = r
            continue
        slack = bottleneck.slack
        slope = bottleneck.slope
        is_near = abs(slack) < segment_value / 2 and attempt < _PATIENCE
        meeting = bottleneck.piece if is_near else None
        if slack < 0:
            high = r
        else:
            low = r
            reached = bottleneck
            if slack <= 2 * noise * slope:
                break

        # Far from the best target, the local slope says little, as the cuts will change segments.
        # These floors on it were found by trial, and affect only the number of steps.
        if abs(slack) > 2 * segment_value:
            slope = max(slope, len(chain.links) / 3)
        elif attempt == 0 and segment_value > r / 2:
            slope = max(slope, len(chain.links))
        # The step aims a little low, so as to land on a target that can be reached.
        r += slack / slope - noise
        if r <= low and reached is None and attempt > 0:
            # Perhaps nothing above `low` fits. Once patience runs out, one trial settles that.
            r = (low + high) / 2 if attempt < _PATIENCE else low + noise / 2
    return reached


def _best_if_flat(chain: FloatChain) -> Real:
    """Return what the best target would be if every density were constant."""
    points = chain.links[0].points
    length = points[-1] - points[0]
    gaps = sum([link.gap for link in chain.links[:-1]])
    room = chain.end - chain.start - gaps
    cakes_for_target_1 = sum([link.weight / link.levels[-1] for link in chain.links])
    return room / length / cakes_for_target_1


def _bottleneck(chain: FloatChain, r: Real, meeting: int | None) -> Bottleneck | None:
    """Run both passes for the target `r`, or return None if the cake runs out before they meet.

    Near the best target the bottleneck stays put, so the passes can stop at that `meeting` piece.
    """
    links = chain.links
    left = from_left(chain, r, len(links) - 1 if meeting is None else meeting)
    right = from_right(chain, r, meeting or 0)
    # Piece k may run from the level starts[k] to the level ends[last - k].
    starts = left.levels
    ends = right.levels
    last = len(links) - 1
    reached_by_both = range(len(links) - len(ends), len(starts))
    if not reached_by_both:
        return None
    slacks = [(ends[last - k] - starts[k]) / links[k].weight - r for k in reached_by_both]
    # If one piece has slack then all do, so the first slack has the sign of them all.
    slack = min(slacks) if slacks[0] >= 0 else max(slacks)
    piece = reached_by_both[slacks.index(slack)]
    # As the target grows, the piece needs more, and both passes close in on it.
    closing_speed = left.speeds[piece] + right.speeds[last - piece]
    slope = 1 + closing_speed / links[piece].weight
    return Bottleneck(r, piece, slack, slope, left, right)
