"""Verify one step of the induction in `tables`: one more piece never beats the next table.

The earlier pieces have the table `before`, and with the new piece they have the table `after`. For
every piece [x, y] that the new agent accepts, this must hold:

    before(x - s) + score(y) - score(x)  <=  after(y).

Call ``before(x - s) - score(x)`` the *gain* of the start x, and ``after(y) - score(y)`` the
*allowance* of the end y. She accepts the piece exactly if x is at most L(y), the latest start from
which a piece to y meets her floor. So the condition is this: for every y, the highest gain up to
L(y), or up to the last possible start if that is earlier, is within the allowance of y. There are
infinitely many y, but finitely many tests settle them.

1. List the *starts*: the first and the last x that are possible, and between them every point at
   which the gain or her density changes. From one start until the next, the gain is linear.
2. List the *ends*: the first and the last y that are possible, and between them the earliest end
   that she accepts for each of the starts, and every point at which the allowance or her density
   changes.
3. Let y run from one end y0 until just before the next, y1. The allowance is linear there. L(y)
   stays from one start, number k, until just before the next, because no further start becomes
   acceptable. Her density is constant around both y and L(y). Around L(y) it is not 0, since a
   start on a plateau would not be the latest. So L is linear too. (With no floor, L(y) is y
   itself.)
4. A piecewise linear function is highest at the end of one of its pieces. So the highest gain up to
   L(y) is either the *peak* over all x up to start k, or the gain at L(y) itself. The second
   matters only if the gain is rising there, and start k is not the last.
5. The peak is a constant, and the gain at L(y) is linear in y. So each is within the allowance all
   the way if it is so at y0, and in the limit at y1.

With no floor and some closed stretches, the ends of those stand in for the changes of her density.
L(y) is then y itself outside them, and constant inside each, so again it is linear.

A table may jump. So the peak also takes in the limit of the gain from the left at each start, and
the very last end is tested by itself.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Piecewise
from exactcake.checker.claims.welfare import Taker
from exactcake.checker.lemmas.passes import earliest_end
from exactcake.model.geometry import Span


class _Gain(NamedTuple):
    """From one start until the next, the gain is ``slope * x + intercept``.

    `peak` is the highest gain up to that first start.
    """

    slope: mpq
    intercept: mpq
    peak: mpq


def step_holds(
    before: Piecewise,
    previous_end: mpq,
    taker: Taker,
    after: Piecewise | None,
    window: Span,
    s: mpq,
) -> bool:
    """Whether no piece that the taker accepts takes the table `before` above the table `after`.

    The earlier pieces end by `previous_end`, and hers ends in the `window`.
    """
    first_end, last_end = window
    # With no floor, her density does not matter.
    kinks = taker.agent.kinks if taker.worth else list(chain(*taker.closed))
    last_start = previous_end + s
    table_starts = [x + s for x in before.xs]
    starts = points_between(table_starts[0], last_start, table_starts, taker.score.xs, kinks)
    earliest = _earliest_ends(taker, starts, last_end)
    if not earliest:
        return True
    first_end = max(first_end, earliest[0])
    if after is None or after.xs[0] > first_end:
        return False
    gains = _gains(before, taker.score, starts[: len(earliest)], s)
    ends = points_between(first_end, last_end, earliest, after.xs, taker.score.xs, kinks)
    k = 0
    for y0, y1 in pairwise([*ends, last_end]):
        while k + 1 < len(earliest) and earliest[k + 1] <= y0:
            k += 1
        allowance = _allowance(after, taker.score, y0)
        if not _peak_is_allowed(gains[k].peak, allowance, y0, y1):
            return False
        latest_start_matters = gains[k].slope > 0 and starts[k] < last_start
        if latest_start_matters and not _latest_is_allowed(gains[k], taker, allowance, y0, y1):
            return False
    return True


def _earliest_ends(taker: Taker, starts: list[mpq], last_end: mpq) -> list[mpq]:
    """For each start, the earliest end that she accepts, for as long as that is by `last_end`."""
    ends = []
    for x in starts:
        _, opens = taker.closed_around(x)
        y = earliest_end(taker.agent, taker.worth, opens, last_end)
        if y is None:
            break
        ends.append(y)
    return ends


def _gains(before: Piecewise, score: Piecewise, starts: list[mpq], s: mpq) -> list[_Gain]:
    """The gain from each of the starts on."""
    gains: list[_Gain] = []
    for x in starts:
        table_slope, table_intercept = before.line(x - s)
        score_slope, score_intercept = score.line(x)
        slope = table_slope - score_slope
        intercept = table_intercept - table_slope * s - score_intercept
        peak = slope * x + intercept
        if gains:
            earlier = gains[-1]
            peak = max(peak, earlier.peak)
            if earlier.slope > 0:  # The gain rose up to x, and may have jumped down there.
                peak = max(peak, earlier.slope * x + earlier.intercept)
        gains.append(_Gain(slope, intercept, peak))
    return gains


def _allowance(after: Piecewise, score: Piecewise, y: mpq) -> tuple[mpq, mpq]:
    """The slope and the intercept of the allowance from `y` on."""
    table_slope, table_intercept = after.line(y)
    score_slope, score_intercept = score.line(y)
    return table_slope - score_slope, table_intercept - score_intercept


def _peak_is_allowed(peak: mpq, allowance: tuple[mpq, mpq], y0: mpq, y1: mpq) -> bool:
    """Whether the allowance is at least the peak from `y0` to `y1`. It is least at one end."""
    slope, intercept = allowance
    lower_end = y1 if slope < 0 else y0
    return peak <= slope * lower_end + intercept


def _latest_is_allowed(
    gain: _Gain, taker: Taker, allowance: tuple[mpq, mpq], y0: mpq, y1: mpq
) -> bool:
    """Whether the allowance is at least the gain at L(y), at `y0` and in the limit at `y1`."""
    slope, intercept = allowance
    for x, y in zip(_latest_starts(taker, y0, y1), (y0, y1)):
        if gain.slope * x + gain.intercept > slope * y + intercept:
            return False
    return True


def _latest_starts(taker: Taker, y0: mpq, y1: mpq) -> tuple[mpq, mpq]:
    """L(y0), and the limit of L(y) as y rises to `y1`.

    If the start's level rises on the way, the start nears the first point with its final level.
    L(y1) itself may lie further on, past a plateau.
    """
    v = taker.agent
    worth = taker.worth
    if worth == 0:
        closes, opens = taker.closed_around((y0 + y1) / 2)
        return (closes, closes) if closes < opens else (y0, y1)
    first_level = v.level(y0) - worth
    final_level = v.level(y1) - worth
    first = v.point(first_level, rightmost=True)
    final = first if final_level == first_level else v.point(final_level)
    assert first is not None and final is not None  # Both levels are below the total.
    return first, final


def points_between(low: mpq, high: mpq, *lists: Sequence[mpq]) -> list[mpq]:
    """`low`, `high`, and the points of the sorted lists between them: in order, and each once."""
    inside = [xs[bisect_right(xs, low) : bisect_left(xs, high)] for xs in lists]
    merged = sorted(chain([low], *inside, [high]))
    return [x for x, _ in groupby(merged)]
