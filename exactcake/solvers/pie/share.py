"""The exact 1-out-of-k share of a pie, in polynomial time. docs/pie-shares.rst has the proof.

Some maximin partition has a separator that starts or ends on a breakpoint. With d segments, that
gives 2d *candidates* for the opening. Each turns the pie into a cake, and the share is the best
share of those cakes. Greedy laps round the pie rule out nearly all of them unsolved. Where too many
nearly tie for that, the solver moves from opening to better opening until none is left.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactcake.checker.lemmas.laps import beating_start
from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.float_passes import ArrayLink
from exactcake.solvers.chain.greedy import Chain, Link
from exactcake.solvers.chain.max_min import best_partition
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.pie.laps import OpeningSieve
from exactcake.solvers.pie.shortlist import shortlist

# Exact numbers grow with every further lap, whereas a fresh opening is a short fraction.
_FURTHER_LAPS = 1


def pie_guesses(v: Cumulative, setting: Setting, parts: int) -> Iterator[Optimum]:
    """Yield partitions of the pie with their least values, of which the last is the share.

    Each takes more work than the one before. The first is nearly always the share already, so the
    caller should test each, and stop at one that cannot be beaten.

    >>> from exactcake import Valuation
    >>> v = Valuation.from_values([1, 0, 1, 1]).cumulative
    >>> next(pie_guesses(v, Setting(v.span, mpq(1), "pie"), 2)).value
    mpq(1,3)
    """
    solver = _PieSolver(v, setting, parts)
    chain = Chain(solver.links, setting.start, setting.end)
    favourite, rivals, is_short, likely = shortlist(v, chain)
    if likely is None:
        best = solver.opened_at(solver.opening(favourite))
    else:
        start, value = map(mpq, likely)
        best = solver.opened_at(solver.candidate_near_lap(start, min(value, ONE)))
        yield solver.arranged(best)
    if is_short:
        best = solver.best_of(rivals, best)
        yield solver.arranged(best)
    best = solver.climb(best)
    yield solver.arranged(best)
    best = solver.best_of(solver.candidates, best)
    yield solver.arranged(best)


class _PieSolver:
    """The exact steps towards one share. Pieces may lie past the pie's end until `arranged`."""

    def __init__(self, v: Cumulative, pie: Setting, parts: int) -> None:
        self.v = v
        self.pie = pie
        self.parts = parts
        self.candidates = range(2 * v.segments)
        # Wherever the pie is opened, the cake that is left lies within two laps.
        self.links = [Link(v.two_laps, v.total, pie.separation)] * parts

    def opening(self, candidate: int) -> mpq:
        """Return where a candidate lies: 0 to d - 1 on a breakpoint, the rest a separator later."""
        v = self.v
        if candidate < v.segments:
            return v.points[candidate]
        x = v.points[candidate - v.segments] + self.pie.separation
        return x if x < v.end else x - v.length

    def opened_at(self, opening: mpq) -> Optimum:
        """Return the best partition in which a piece starts at `opening`."""
        cake = self.pie.opened_at(opening)
        return best_partition(Chain(self.links, cake.start, cake.end), self.pie)

    def arranged(self, partition: Optimum) -> Optimum:
        """Return the partition with its pieces in order, each starting on the pie."""
        return Optimum(partition.value, self.pie.arrange(partition.pieces))

    def best_of(self, candidates: Iterable[int], best: Optimum) -> Optimum:
        """Return the best partition that these candidates give, or `best` if none beats it."""
        openings = sorted(map(self.opening, candidates))
        one_lap = ArrayLink.exact(Link(self.v, self.v.total, self.pie.separation))
        sieve = OpeningSieve(openings, one_lap, self.parts, _FURTHER_LAPS)
        for index in sieve.draws():
            if sieve.beats(index, best.value):
                best = self.opened_at(openings[index])
        return best

    def climb(self, best: Optimum) -> Optimum:
        """Improve on `best` for as long as the candidate near some better opening is better too."""
        while True:
            x = beating_start(self.v, self.parts, self.pie.separation, best.value, sweep=False)
            if x is None:
                return best
            nearby = self.opened_at(self.candidate_near_lap(x, best.value))
            if nearby.value <= best.value:
                return best
            best = nearby

    def candidate_near_lap(self, x: mpq, r: mpq) -> mpq:
        """Return the candidate opening that is nearest to the start of a piece of the lap from `x`.

        A partition can be opened at any of its pieces, so all of them are as good as `x`.
        """
        two_laps = self.v.two_laps
        worth = r * self.v.total
        nearby: list[tuple[mpq, mpq]] = []
        for _ in range(self.parts + 1):
            x = self.pie.turned(x)
            nearby.extend(self._candidates_around(x))
            cut = two_laps.point(two_laps.level(x) + worth, rightmost=True)
            assert cut is not None  # A value of at most 1, from the first lap, ends in the second.
            x = cut + self.pie.separation
        _, opening = min(nearby)
        return self.pie.turned(opening)

    def _candidates_around(self, x: mpq) -> Iterator[tuple[mpq, mpq]]:
        """Yield the distance and the place of the next candidates on either side of `x`."""
        points = self.v.points
        for offset in (ZERO, self.pie.separation):
            y = self.pie.turned(x - offset)
            j = bisect_left(points, y, 1)
            for point in points[j - 1 : j + 1]:
                yield abs(point - y), point + offset
