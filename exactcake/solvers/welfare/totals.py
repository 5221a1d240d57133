"""The highest total score with one piece each, over all the openings of a pie.

A cake has one opening, and its `Tabulation` is the answer. A pie has a finite list of openings that
need trying. One tabulation bounds the total for a whole range of them, and is exact for a single
one. So the range with the highest bound is halved, until it is a single opening. That opening
beats the bounds of all the other ranges, and their tables are the proof.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Cover, Tables
from exactcake.checker.claims.welfare import Welfare
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.rational import ceiling
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.welfare.tabulation import Tabulation

# If the order is free, a pie's openings are first put in so many ranges.
_RANGES = 8


class _OpeningRange(NamedTuple):
    """Consecutive `openings`, to be tried in the orders `turns`, which have this `rotation`."""

    rotation: int
    turns: Turns
    openings: Sequence[mpq]

    def halves(self) -> list["_OpeningRange"]:
        middle = len(self.openings) // 2
        return [
            self._replace(openings=self.openings[:middle]),
            self._replace(openings=self.openings[middle:]),
        ]


class _BoundedRange(NamedTuple):
    """These sort by the highest bound, then the fewest openings, and then the first to be made."""

    negated_bound: mpq
    size: int
    serial: int
    opening_range: _OpeningRange
    tabulation: Tabulation


def best_total(welfare: Welfare) -> tuple[Optimum | None, Tables]:
    """Return the best total with each agent's piece, and the tables that prove it best.

    If the floors cannot be met, the total is None, and the tables prove that.
    """
    waiting: list[_BoundedRange] = []
    covers: list[Cover] = []
    serials = count()

    def tabulate(opening_range: _OpeningRange) -> None:
        rotation, turns, openings = opening_range
        tabulation = Tabulation(welfare, turns, openings[0], openings[-1])
        bound = tabulation.total()
        if bound is None:
            covers.append(tabulation.cover(rotation))
            return
        entry = _BoundedRange(-bound, len(openings), next(serials), opening_range, tabulation)
        heapq.heappush(waiting, entry)

    for opening_range in _first_ranges(welfare):
        tabulate(opening_range)
    while waiting:
        best = heapq.heappop(waiting)
        if best.size == 1:
            for entry in (best, *waiting):
                covers.append(entry.tabulation.cover(entry.opening_range.rotation))
            total = -best.negated_bound / welfare.unit
            return Optimum(total, best.tabulation.pieces()), Tables(covers)
        for half in best.opening_range.halves():
            tabulate(half)
    return None, Tables(covers)


def _first_ranges(welfare: Welfare) -> Iterator[_OpeningRange]:
    """Yield ranges that hold all the openings. A fixed order has one for each of its rotations."""
    ranges = _RANGES if welfare.order is None else 1
    for rotation, (turns, openings) in enumerate(welfare.openings()):
        size = ceiling(mpq(len(openings), ranges))
        for first in range(0, len(openings), size):
            yield _OpeningRange(rotation, turns, openings[first : first + size])
