"""The exact greedy pass while the target and the separation change at constant rates.

Think of a time t. Until some endpoint meets a breakpoint, every position and level in the pass is
a linear function of t. It is kept as two numbers: `x` is the quantity at t = 0, and `dx` is its
rate of change. Each comparison is answered as it stands just after t = 0, and a clock notes the
first time at which any answer would change. So one pass settles a whole interval of times.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Span
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.rooms import Room


class Run(NamedTuple):
    """So many `times` in a row, a piece for the `agent` and then a `gap`.

    At the target r, each of those pieces must be worth ``max(least_worth, r * weight)`` to her. If
    that is nothing, the piece is a point, which must not lie inside one of the `closed` stretches.
    With pins, the run is one piece, which lies in the first of her `rooms` that can hold it.
    """

    agent: Cumulative
    weight: mpq
    gap: mpq
    least_worth: mpq = ZERO
    times: int = 1
    closed: Sequence[Span] = ()
    rooms: Sequence[Room] = ()


class Outlook(NamedTuple):
    """How a pass ends at all times strictly between 0 and `horizon`, or for ever if that is None.

    `room` is 1 if cake is left over, 0 if the pieces just fit, and -1 if they do not.
    """

    room: int
    horizon: mpq | None


def follow(
    runs: Sequence[Run], span: Span, r: mpq, dr: mpq, dgap: mpq = ZERO, rightmost: bool = False
) -> Outlook:
    """Run the greedy pass for the target ``r + t * dr``, with gaps that grow by ``t * dgap``.

    With `rightmost` it is the strict pass. Here two pieces of a uniform cake, 1 apart, leave cake
    over until the target has grown from 1/5 by another 1/5:

    >>> from exactcake import Valuation
    >>> v = Valuation([0, 5], [1]).cumulative
    >>> follow([Run(v, v.total, gap=ONE, times=2)], v.span, r=mpq(1, 5), dr=ONE)
    Outlook(room=1, horizon=mpq(1,5))
    """
    clock = _Clock()
    knife = _DriftingKnife(clock, span, dgap, rightmost)
    for run in runs:
        worth = r * run.weight
        dworth = dr * run.weight
        if clock.compare(worth, dworth, run.least_worth) <= 0:
            worth = run.least_worth
            dworth = ZERO
        cut = knife.cut_in_a_room if run.rooms else knife.cut_run
        if not cut(run, worth, dworth):
            return Outlook(-1, clock.horizon)
    # The knife has passed a gap after the last piece, which needs none.
    last_cut = knife.x - runs[-1].gap
    room = -clock.compare(last_cut, knife.dx - dgap, knife.end)
    return Outlook(room, clock.horizon)


def highest_target(runs: Sequence[Run], span: Span, low: mpq, high: mpq) -> mpq:
    """Return the best target, without floats. It must lie between `low` and `high`.

    The pass is piecewise linear in the target, and the best target ends one of its finitely many
    linear stretches. Bisection gets into that stretch, and a jump to the horizon gets to its end.
    The two take turns to raise `r`, which can always be reached, until nothing above it can.
    """
    r = low
    has_jumped = False
    while True:
        outlook = follow(runs, span, r, dr=ONE)
        if outlook.room < 0:
            return r
        tick(lambda: "an exact search along a chain")
        if outlook.horizon is None:
            raise CertificateError("nothing limits the target of a chain")

        # A jump makes `r` a long fraction. The bracket ignores it, and so stays short.
        middle = (low + high) / 2
        if middle <= r or follow(runs, span, middle, dr=ZERO).room >= 0:
            low = middle
        else:
            high = middle

        if has_jumped and low > r:
            r = low
            has_jumped = False
        else:
            r += outlook.horizon
            has_jumped = True


class _Clock:
    """Compares changing quantities with fixed marks. All its answers hold until `horizon`."""

    def __init__(self) -> None:
        self.horizon: mpq | None = None

    def compare(self, quantity: mpq, rate: mpq, mark: mpq) -> int:
        """Return the sign of ``quantity + t * rate - mark`` just after t = 0."""
        if quantity < mark:
            if rate > 0:
                self._expire((mark - quantity) / rate)
            return -1
        if quantity > mark:
            if rate < 0:
                self._expire((mark - quantity) / rate)
            return 1
        if rate == 0:
            return 0
        return 1 if rate > 0 else -1

    def segment(self, marks: Sequence[mpq], quantity: mpq, rate: mpq) -> int:
        """Return the j for which the quantity is between marks j and j + 1 just after t = 0."""
        if rate < 0:
            j = bisect_left(marks, quantity) - 1
            self._expire((marks[j] - quantity) / rate)
            return j
        j = bisect_right(marks, quantity) - 1
        if rate:
            self._expire((marks[j + 1] - quantity) / rate)
        return j

    def _expire(self, time: mpq) -> None:
        """Note that an answer changes at this time."""
        if self.horizon is None or time < self.horizon:
            self.horizon = time


class _DriftingKnife:
    """The knife of a greedy pass. At the time t, the next piece starts at ``x + t * dx``."""

    def __init__(self, clock: _Clock, span: Span, dgap: mpq, rightmost: bool) -> None:
        self.clock = clock
        self.x, self.end = span
        self.dx = ZERO
        self.dgap = dgap
        self.rightmost = rightmost

    def _leave(self, closed: Sequence[Span]) -> None:
        """If the knife is inside one of these stretches, move it to that one's end."""
        j = bisect_right(closed, self.x, key=lambda stretch: stretch[1])
        if j == len(closed):
            return
        closes, opens = closed[j]
        if (
            self.clock.compare(self.x, self.dx, closes)
            > 0
            > self.clock.compare(self.x, self.dx, opens)
        ):
            self.x = opens
            self.dx = ZERO

    def cut_in_a_room(self, run: Run, worth: mpq, dworth: mpq) -> bool:
        """Cut one piece of this worth and its gap, in the first room that can hold it, if any."""
        start = self.x, self.dx
        for room in run.rooms:
            self.x, self.dx = start
            if self.clock.compare(self.x, self.dx, room.last_start) > 0:
                continue
            self._advance_to(room.first_start)
            if not self.cut_run(run, worth, dworth):
                return False
            self._advance_to(room.first_end + run.gap)
            if self.clock.compare(self.x, self.dx, room.last_end + run.gap) <= 0:
                return True
        return False

    def _advance_to(self, x: mpq) -> None:
        if self.clock.compare(self.x, self.dx, x) < 0:
            self.x = x
            self.dx = ZERO

    def cut_run(self, run: Run, worth: mpq, dworth: mpq) -> bool:
        """Cut the run's pieces of this worth, each with its gap. Say whether the cake lasted."""
        v = run.agent
        gap = run.gap
        times = run.times
        if not worth and not dworth:  # Single points serve her.
            self._leave(run.closed)
            self.x += times * gap
            self.dx += times * self.dgap
            return True
        while times > 0:
            if self.clock.compare(self.x, self.dx, self.end) >= 0:
                return False
            i = self.clock.segment(v.points, self.x, self.dx)
            if times > 2:
                times -= self._skip_pieces(v, i, worth, dworth, gap, at_most=times - 1)
            if not self._cut_piece(v, i, worth, dworth, gap):
                return False
            times -= 1
        return True

    def _skip_pieces(
        self, v: Cumulative, i: int, worth: mpq, dworth: mpq, gap: mpq, at_most: int
    ) -> int:
        """Pass all but the last of the pieces that fit in segment `i`, and return how many.

        Within one segment the pieces are equally long, so one multiplication passes them all.
        """
        density = v.densities[i]
        if not density:
            return 0
        stride = worth / density + gap
        if not stride:
            return 0
        segment_end = v.points[i + 1]
        room = min(self.end, segment_end) - self.x
        skipped = min(at_most, int(room // stride) - 1)
        if skipped <= 0:
            return 0
        self.x += skipped * stride
        self.dx += skipped * (dworth / density + self.dgap)
        # The skip is right only for as long as the knife stays in the segment.
        self.clock.compare(self.x, self.dx, segment_end)
        return skipped

    def _cut_piece(self, v: Cumulative, i: int, worth: mpq, dworth: mpq, gap: mpq) -> bool:
        """Cut one piece, which starts in segment `i`, and its gap. Say whether the cake lasted."""
        density = v.densities[i]
        level = v.levels[i] + (self.x - v.points[i]) * density + worth
        dlevel = self.dx * density + dworth
        if self.clock.compare(level, dlevel, v.total) > 0:
            return False
        if dlevel:
            j = self.clock.segment(v.levels, level, dlevel)
            density = v.densities[j]
            self.x = v.points[j] + (level - v.levels[j]) / density + gap
            self.dx = dlevel / density + self.dgap
        else:
            # Only a level that stands still can stay on a worthless stretch, and offer a choice.
            cut = v.point(level, self.rightmost)
            assert cut is not None
            self.x = cut + gap
            self.dx = self.dgap
        return True
