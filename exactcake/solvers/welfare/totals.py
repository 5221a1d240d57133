"""The highest total score with one piece each, over all the openings of a pie.

A cake has one opening, and its `Tabulation` is the answer. A pie has a finite list of openings that
need trying. One tabulation bounds the total for a whole range of them, and is exact for a single
one. So the range with the highest bound is halved, until it is a single opening. That opening
beats the bounds of all the other ranges, and their tables are the proof.

In a large problem, a good total is found first, from a few single openings. Each range then gets a
rounded bound, which is far cheaper than tables, and the windows for the best total that is known.
Most ranges have none, and are settled. The others are halved or tabulated within their windows.
"""

import heapq
from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Cover, Tables
from exactcake.checker.claims.welfare import Welfare, Windows
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.rational import ZERO
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.welfare.tabulation import Tabulation

if TYPE_CHECKING:
    from exactcake.checker.lemmas.windows import RoundedBounds

# A good total is sought from at most so many openings of a pie.
_TRIES = 3


class _OpeningRange(NamedTuple):
    """Consecutive `openings`, to be tried in the orders `turns`, which have this `rotation`."""

    rotation: int
    turns: Turns
    openings: Sequence[mpq]
    windows: Windows | None = None  # No allocation outside these can be the best.

    def halves(self) -> list["_OpeningRange"]:
        middle = len(self.openings) // 2
        return [
            self._replace(openings=self.openings[:middle]),
            self._replace(openings=self.openings[middle:]),
        ]


class _BoundedRange(NamedTuple):
    """These sort by the highest bound, then the fewest openings, and then the first to be made.

    The bound is a rounded one until there is a `tabulation`. In a tie, that comes first.
    """

    negated_bound: mpq
    is_exact: bool
    size: int
    serial: int
    opening_range: _OpeningRange
    tabulation: Tabulation | None


def best_total(welfare: Welfare) -> tuple[Optimum | None, Tables]:
    """Return the best total with each agent's piece, and the tables that prove it best.

    If the floors cannot be met, the total is None, and the tables prove that.
    """
    return _TotalSearch(welfare).run()


class _TotalSearch:
    """The ranges that are still `waiting`, and the `covers` of those that are settled.

    Some allocation has the total `known`, unless that is 0. A rounded bound is too high by up to
    about `slack`, which is never taken to be less than the worth of a few cells.
    """

    def __init__(self, welfare: Welfare) -> None:
        self.welfare = welfare
        self.waiting: list[_BoundedRange] = []
        self.covers: list[Cover] = []
        self.known = ZERO
        self.slack: mpq | None = None
        self._serials = count()

    def run(self) -> tuple[Optimum | None, Tables]:
        rotations = list(self.welfare.openings())
        if self.welfare.setting.is_pie:
            self._find_good_total([turns for turns, _ in rotations])
        for rotation, (turns, openings) in enumerate(rotations):
            size = self.welfare.range_size(openings)
            for first in range(0, len(openings), size):
                self._enter(_OpeningRange(rotation, turns, openings[first : first + size]))
        while self.waiting:
            best = heapq.heappop(self.waiting)
            bound = -best.negated_bound
            if best.tabulation is not None and best.size == 1:
                for entry in (best, *self.waiting):
                    self.covers.append(self._cover(entry.opening_range, entry.tabulation))
                return Optimum(bound, best.tabulation.pieces()), Tables(self.covers)
            if best.is_exact or (best.size > 1 and not self._is_near_known(bound)):
                for half in best.opening_range.halves():
                    self._enter(half)
            else:
                self._tabulate(best.opening_range)
        return None, Tables(self.covers)

    def _find_good_total(self, rotations: Sequence[Turns]) -> None:
        """Open the pie anywhere, and then again at the middle cut of the best allocation so far.

        That allocation is still possible there, and the cut that was forced on it is now free.
        """
        pie = self.welfare.setting
        middle = len(self.welfare.agents) // 2
        opening = pie.start
        for attempt in range(_TRIES):
            turns = rotations[attempt * middle % len(rotations)]
            bounds = self.welfare.bounds(turns, opening, opening)
            if bounds is None:
                return
            earlier = self.known
            tabulation = self._solved(bounds, turns, opening)
            if self.known == earlier:
                return
            opening = pie.turned(sorted(tabulation.pieces())[middle].start)

    def _is_near_known(self, bound: mpq) -> bool:
        """Say whether rounding may hide that a range is no better than what is known."""
        return self.slack is not None and bound <= self.known + self.slack

    def _enter(self, opening_range: _OpeningRange) -> None:
        """Let a range wait with its rounded bound; or, in a small problem, with its exact one."""
        _, turns, openings, within = opening_range
        bounds = self.welfare.bounds(turns, openings[0], openings[-1], within)
        if bounds is None:
            self._tabulate(opening_range)
        elif len(openings) == 1 and self.slack is None:
            self._tabulate(opening_range, bounds)
        elif windows := bounds.windows(self.known):
            self._push(bounds.highest(), opening_range._replace(windows=windows), None)
        else:
            self.covers.append(self._cover(opening_range, None))

    def _tabulate(
        self, opening_range: _OpeningRange, bounds: "RoundedBounds | None" = None
    ) -> None:
        rotation, turns, openings, within = opening_range
        low = openings[0]
        high = openings[-1]
        if low == high and (bounds := bounds or self.welfare.bounds(turns, low, high, within)):
            tabulation = self._solved(bounds, turns, low)
        else:
            windows = self.welfare.windows(turns, low, high, self.known, within)
            tabulation = Tabulation(self.welfare, turns, low, high, windows)
        total = tabulation.total()
        if total is None:
            self.covers.append(tabulation.cover(rotation))
        else:
            self._push(total, opening_range, tabulation)

    def _solved(self, bounds: "RoundedBounds", turns: Turns, opening: mpq) -> Tabulation:
        """Tabulate one opening in the windows for ever lower totals, until one is reached."""
        highest = bounds.highest()
        # Each cut is rounded by about the value of a cell or two.
        margin = self.slack or mpq(2 * len(self.welfare.agents), bounds.cell_count)
        hope = max(self.known, highest - margin)
        while True:
            tabulation = Tabulation(self.welfare, turns, opening, opening, bounds.windows(hope))
            total = tabulation.total()
            is_settled = hope == self.known or (total is not None and total >= hope)
            if total is not None:
                self.known = max(self.known, total)
                self.slack = self.slack or max(margin, 2 * (highest - total))
            if is_settled:
                return tabulation
            margin *= 2
            hope = self.known if total is not None else max(self.known, highest - margin)

    def _push(
        self, bound: mpq, opening_range: _OpeningRange, tabulation: Tabulation | None
    ) -> None:
        size = len(opening_range.openings)
        entry = _BoundedRange(
            -bound, tabulation is not None, size, next(self._serials), opening_range, tabulation
        )
        heapq.heappush(self.waiting, entry)

    def _cover(self, opening_range: _OpeningRange, tabulation: Tabulation | None) -> Cover:
        """A range whose rounded bound is below the best total has no windows to fill."""
        rotation, turns, openings, _ = opening_range
        tabulation = tabulation or Tabulation(self.welfare, turns, openings[0], openings[-1], {})
        return tabulation.cover(rotation)
