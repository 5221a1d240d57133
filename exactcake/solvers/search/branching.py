"""Where the branch-and-bound splits a box. These rules affect its speed, and never its score."""

from bisect import bisect_left
from collections.abc import Sequence
from math import prod

from gmpy2 import mpq

from exactcake.checker.claims.formulations import Box
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.proofs.squeezing import Thresholds
from exactcake.model.rational import ceiling
from exactcake.solvers.lp.hulls import Tableau
from exactcake.solvers.search.relaxation import Placement, Relaxation

# The range of the threshold is split down to about one part in so many of its upper end.
_FINEST = 256
# Splitting that range pays if it leaves so many times fewer cells.
_SHRINK = 4


def kink_to_split(
    relaxation: Relaxation, tableau: Tableau, placement: Placement
) -> tuple[int, int]:
    """Return the number of a cut, and that of the kink at which to split its range.

    The bound is too high only because some cuts mix kinks that are not neighbours. Of those, this
    is the most overrated and widely mixed, and the kink parts its mix so that neither half has it.
    """
    cuts = relaxation.formulation.cuts
    mixes = tableau.mixes()
    overratings = relaxation.overratings(tableau, placement)

    def promise(j: int) -> tuple[mpq, int]:
        first = min(mixes[j])
        last = max(mixes[j])
        # Feature 1 is the cumulative value to an agent who judges the piece that ends here.
        spanned = cuts[j].corners[last][1] - cuts[j].corners[first][1]
        return overratings[j] * spanned, last - first

    inexact = [j for j, mix in enumerate(mixes) if max(mix) - min(mix) > 1]
    j = max(inexact, key=promise)
    return j, _kink_between(cuts[j].kinks, min(mixes[j]), max(mixes[j]), placement.cuts[j])


def threshold_to_split(claim: SearchClaim, thresholds: Thresholds, bound: mpq) -> mpq | None:
    """Return a point that halves the range of the threshold, the l-th lowest value.

    Return None if the range is already too narrow to explain much of the gap between the claim and
    the `bound`. That is always so if l is 1.
    """
    lowest = claim.search.lowest
    low = max(thresholds.low, claim.value / lowest)
    high = thresholds.high
    # Not knowing the threshold takes this much off what can be demanded of a low piece.
    loss = (lowest - 1) * (high - low)
    gap = bound - claim.value
    if loss <= max(gap / 4, high / _FINEST):
        return None
    return _short_between(low, high)


def shrinks_enough(box: Box, halves: Sequence[Box | None]) -> bool:
    """Say whether two boxes, with None for an empty one, are much less work than `box`."""
    remaining = [half for half in halves if half is not None]
    if len(remaining) < 2:
        return True
    return _SHRINK * sum(map(_cells, remaining)) <= _cells(box)


def _kink_between(kinks: Sequence[mpq], first: int, last: int, position: mpq) -> int:
    """Return the kink strictly between two that is nearest to midway from `position` to centre."""
    centre = (kinks[first] + kinks[last]) / 2
    aim = (position + centre) / 2
    right = bisect_left(kinks, aim, first + 1, last - 1)
    left = right - 1
    if left > first and aim - kinks[left] < kinks[right] - aim:
        return left
    return right


def _short_between(low: mpq, high: mpq) -> mpq:
    """Return a short fraction near the middle of a range."""
    bits = ceiling(8 / (high - low)).bit_length()
    grain = mpq(1, 2**bits)
    middle = (low + high) / 2
    return grain * (middle // grain)


def _cells(box: Box) -> int:
    """Count the ways to put each cut between two neighbouring kinks of its range."""
    return prod(last - first for first, last in box)
