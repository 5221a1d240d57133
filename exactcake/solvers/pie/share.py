"""The exact 1-out-of-k share of a pie, in polynomial time. docs/pie-shares.rst has the proof.

Some maximin partition has a separator that starts or ends on a breakpoint. With d segments, that
gives 2d *candidates* for the opening. Each turns the pie into a cake, and the share is the best
share of those cakes. Greedy laps round the pie rule out nearly all of them unsolved. Where too many
nearly tie for that, the solver moves from opening to better opening until none is left.
"""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactcake.checker.lemmas.laps import beating_start
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.float_passes import in_doubles
from exactcake.solvers.chain.greedy import Chain, Link
from exactcake.solvers.chain.max_min import best_partition
from exactcake.solvers.optimum import Optimum

# From so many segments times parts on, it pays to load NumPy and let floats guess first.
_LARGE = 1000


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
    floats = None
    if v.segments * parts >= _LARGE:
        floats = in_doubles(Chain(solver.links, setting.start, setting.end))
    best = None
    if floats is not None:
        from exactcake.solvers.pie.shortlist import shortlist

        rivals, favourite, likely = shortlist(floats)
        opening = solver.opening(favourite)
        if likely is not None:
            opening = solver.candidate_near_lap(mpq(likely[0]), min(mpq(likely[1]), ONE))
        best = solver.opened_at(opening)
        are_few = len(rivals) < v.segments
        if are_few or likely is not None:
            yield solver.arranged(best)
        if are_few:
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

    def lap(self, x: mpq, r: mpq) -> list[mpq]:
        """Return where each piece starts in the strict pass from `x`, and one start more."""
        v = self.v
        worth = r * v.total
        starts = [x]
        for _ in range(self.parts):
            level = v.lap_level(starts[-1]) + worth
            times_round = level // v.total
            cut = v.point(level - times_round * v.total, rightmost=True)
            assert cut is not None
            starts.append(cut + times_round * v.length + self.pie.separation)
        return starts

    def best_of(self, candidates: Iterable[int], best: Optimum | None) -> Optimum:
        """Return the best partition that these candidates give, or `best` if none beats it.

        An opening beats a target exactly if its lap ends before it has gone once round (Theorem
        3.8). Laps never overtake each other. So if a piece starts further on in the second lap
        than in the first, no opening between the two places beats the target.
        """
        length = self.v.length
        alive = sorted(map(self.opening, candidates))
        draws = _draws(alive)
        best = best or self.opened_at(next(draws))
        for x in draws:
            lap = self.lap(x, best.value)
            if lap[-1] < x + length:
                best = self.opened_at(x)
                continue
            for start, later in zip(lap, self.lap(lap[-1] - length, best.value)):
                for turn in (ZERO, length):
                    del alive[bisect_left(alive, start - turn) : bisect_right(alive, later - turn)]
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
        starts = map(self.pie.turned, self.lap(self.pie.turned(x), r))
        nearby = [candidate for start in starts for candidate in self._candidates_around(start)]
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


def _draws(alive: list[mpq]) -> Iterator[mpq]:
    """Take openings out of the sorted list until it is empty. The caller may delete others.

    The order is random, though the same in every run. Of m openings, only about ln m then beat all
    those before them.
    """
    rng = random.Random(0)
    pool = list(alive)
    while alive:
        tick(lambda: f"the starts on a pie: {len(alive):,} left")
        x = rng.choice(pool)
        place = bisect_left(alive, x)
        if x in alive[place : place + 1]:
            yield alive.pop(place)
        else:
            pool = list(alive)
