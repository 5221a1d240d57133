"""Pick the best of openings whose shares agree to the last bit of a float. This decides nothing.

Far from the bottleneck, a cut can move a long way and hardly change the share. So many partitions
tie: they differ visibly somewhere, and by less than a rounding error at the bottleneck. Two that
are so close run through the same segments, where a step only multiplies their distance by a ratio
of densities. So their distance at the bottleneck is the last visible one times those ratios, and
floats hold that product well, however small it is.
"""

from typing import Any

import numpy

from exactcake.solvers.pie.float_pie import FloatPie

# A distance of this part of the pie is far above rounding noise, and far below a segment's width.
_VISIBLE = 1e-10
_MOST_MOVES = 8


def best_of_ties(pie: FloatPie, left: Any, right: Any) -> int:
    """Return the column of the best opening, given the passes from the left and from the right."""
    parts = len(left) - 1
    length = pie.length
    columns = numpy.arange(left.shape[1])

    # Each pass is accurate as far as the bottleneck. Join them into one lap that starts there.
    slacks = right - left
    best = int(slacks.min(axis=0).argmax())
    bottleneck = pie.turned(left[slacks[:, best].argmin(), best])
    past_it = (left - bottleneck + length / 2) % length - length / 2
    first_row = abs(past_it).argmin(axis=0)  # In each column, this piece is at the bottleneck.
    twice_round = numpy.vstack([right[:-1], left + length])
    laps = twice_round[first_row + numpy.arange(parts + 1)[:, None], columns]
    laps -= length * numpy.round((laps[0] - bottleneck) / length)  # Now all start in one place.

    densities = numpy.diff(pie.levels) / numpy.diff(pie.points)
    for _ in range(_MOST_MOVES):
        lap = laps[:, best]
        at_starts = densities.take(pie.points.searchsorted(lap[:-1]) - 1, mode="clip")
        at_cuts = densities.take(pie.points.searchsorted(lap[1:] - pie.gap) - 1, mode="clip")
        distances = laps - lap[:, None]
        is_visible = abs(distances) > _VISIBLE * length
        first = is_visible.argmax(axis=0)
        last = parts - is_visible[::-1].argmax(axis=0)

        # A lap is better than the best so far if it starts later by more than it ends later.
        with numpy.errstate(all="ignore"):  # A worthless stretch makes a ratio 0 or infinite.
            ratios = at_starts / at_cuts
            growth_to = numpy.cumprod([1, *ratios])
            growth_from = numpy.cumprod([1, *ratios[::-1]])[::-1]
            starts_later = distances[first, columns] / growth_to[first]
            ends_later = distances[last, columns] * growth_from[last]
            gains = numpy.nan_to_num(starts_later - ends_later) * is_visible.any(axis=0)
        if gains.max() <= 0:
            break
        best = int(gains.argmax())
    return best
