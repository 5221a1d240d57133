"""Narrow down where the cuts can be in a partition that beats an l-out-of-k share z.

Let the *threshold* t be the l-th lowest value in such a partition. Then:

- t is at most 1 / (k - l + 1), since so many pieces have t or more;
- t is more than z / l, since the l lowest add up to more than z;
- all but l - 1 *low* pieces have t or more;
- each low piece has more than z - (l - 1) t, since the others of the l lowest have at most t.

So a range for t gives every piece one of two demands. Which pieces are the low ones is not known,
but there are only l - 1. A greedy pass from the left finds, for each cut and each c, its earliest
place if at most c low pieces come before it. A pass from the right finds its latest place if at
most l - 1 - c come after it. For the true c, the cut lies between the two.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.certificates import Squeeze
from exactcake.checker.claims.formulations import Box, Formulation
from exactcake.checker.claims.searches import Search, SearchClaim
from exactcake.checker.lemmas.passes import earliest_end, latest_start, on_laps
from exactcake.model.geometry import Span
from exactcake.model.rational import ONE, ZERO

# On a pie, the range of the last cut also bounds the first piece, so the passes are repeated.
_ROUNDS = 4

_Step: TypeAlias = Callable[[mpq, mpq, Span], mpq | None]
"""For a worth, from one end of a piece to its other, which must lie in a range; or None."""


class Thresholds(NamedTuple):
    """The range in which the l-th lowest value lies."""

    low: mpq
    high: mpq


def all_thresholds(search: Search) -> Thresholds:
    """The range that holds for every partition."""
    return Thresholds(ZERO, ONE / (len(search.pieces) - search.lowest + 1))


def tightest(claim: SearchClaim, thresholds: Thresholds) -> Squeeze:
    """The highest demands that a partition must meet to beat the claim, with such a threshold."""
    lowest = claim.search.lowest
    usual = max(thresholds.low, claim.value / lowest)
    least = max(ZERO, claim.value - (lowest - 1) * thresholds.high)
    return Squeeze(usual, least)


def squeezed(search: Search, formulation: Formulation, box: Box, demands: Squeeze) -> Box | None:
    """The box without the places at which cuts cannot meet the demands; None if none is left."""
    setting = search.setting
    passes = _Passes(search, demands)
    ranges = [
        (cut.kinks[first], cut.kinks[last]) for cut, (first, last) in zip(formulation.cuts, box)
    ]
    narrowed = passes.on_pie(ranges) if setting.is_pie else passes.on_cake(ranges)
    if narrowed is None:
        return None
    smaller = []
    for cut, (first, last), (low, high) in zip(formulation.cuts, box, narrowed):
        first = bisect_right(cut.kinks, low, first + 1, last) - 1
        last = min(last, bisect_left(cut.kinks, high, first + 1, last))
        smaller.append((first, last))
    return smaller


class _Passes:
    """The passes for one pair of demands. They narrow a range for each cut."""

    def __init__(self, search: Search, demands: Squeeze) -> None:
        (v,) = search.agents
        self.v = on_laps(v, search.setting)
        self.usual_piece = demands.usual * v.total
        self.low_piece = demands.least * v.total
        self.lowest = search.lowest
        self.setting = search.setting
        self.s = search.setting.separation

    def on_cake(self, cuts: list[Span]) -> list[Span] | None:
        """The first piece starts as if after a cut s before the cake. The last ends with it."""
        before = self.setting.start - self.s
        end = self.setting.end
        ends = self._narrowed([(before, before), *cuts, (end, end)])
        return None if ends is None else ends[1:-1]

    def on_pie(self, cuts: list[Span]) -> list[Span] | None:
        """The first piece starts after the last cut, so all the cuts are met a lap later."""
        length = self.setting.length
        ends = [cuts[-1], *(_moved(cut, length) for cut in cuts)]
        for _ in range(_ROUNDS):
            narrowed = self._narrowed(ends)
            if narrowed is None:
                return None
            # The first end and the last are one cut, so it lies in both their ranges.
            lows, highs = zip(narrowed[0], _moved(narrowed[-1], -length))
            last_cut = max(lows), min(highs)
            if max(lows) > min(highs):
                return None
            is_settled = last_cut == ends[0]
            ends = [last_cut, *narrowed[1:-1], _moved(last_cut, length)]
            if is_settled:
                break
        return [_moved(end, -length) for end in ends[1:]]

    def _narrowed(self, ends: list[Span]) -> list[Span] | None:
        """Piece j runs from s after ``ends[j]`` to ``ends[j + 1]``. Narrow each of these ranges."""
        first, _ = ends[0]
        _, last = ends[-1]
        earliest = self._pass(first, ends[1:], self._forward, min)
        latest = self._pass(last, ends[-2::-1], self._backward, max)[::-1]
        narrowed = []
        for lefts, rights in zip(earliest, latest):
            # With c low pieces before this end, the rest of the l - 1 may come after it.
            pairs = zip(lefts, reversed(rights))
            possible = [(a, b) for a, b in pairs if a is not None and b is not None and a <= b]
            if not possible:
                return None
            lows, highs = zip(*possible)
            narrowed.append((min(lows), max(highs)))
        return narrowed

    def _pass(
        self, origin: mpq, ranges: Sequence[Span], step: _Step, best: Callable[[list[mpq]], mpq]
    ) -> list[list[mpq | None]]:
        """For each end, its best place after at most 0, 1, ..., l - 1 low pieces, or None."""
        rows: list[list[mpq | None]] = [[origin] * self.lowest]
        for allowed in ranges:
            previous = rows[-1]
            as_usual = [None if x is None else step(self.usual_piece, x, allowed) for x in previous]
            as_low = [
                None if x is None else step(self.low_piece, x, allowed) for x in previous[:-1]
            ]
            row: list[mpq | None] = []
            # Entry c comes from entry c by a usual piece, or from entry c - 1 by a low one.
            for ways in zip(as_usual, [None, *as_low]):
                places = [place for place in ways if place is not None]
                row.append(best(places) if places else None)
            rows.append(row)
        return rows

    def _forward(self, worth: mpq, cut: mpq, allowed: Span) -> mpq | None:
        """The earliest allowed end of the piece that follows this cut."""
        low, high = allowed
        end = earliest_end(self.v, worth, cut + self.s, high)
        return None if end is None else max(low, end)

    def _backward(self, worth: mpq, end: mpq, allowed: Span) -> mpq | None:
        """The latest allowed cut before the piece that has this end."""
        low, high = allowed
        start = latest_start(self.v, worth, end)
        if start is None or start - self.s < low:
            return None
        return min(high, start - self.s)


def _moved(span: Span, by: mpq) -> Span:
    low, high = span
    return low + by, high + by
