"""One sequence of owners in a search, as sums of functions of one cut each.

Cut j is where piece j ends and a separator begins. A piece is worth the cumulative value at its end
less that at its start. So every condition is a sum of *features* of single cuts: a cut's position,
and agents' cumulative values at the two ends of its separator. Between neighbouring points of a
cut's *grid*, all its features are linear.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.claims.searches import Search, Term
from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ONE, ZERO

Box: TypeAlias = list[tuple[int, int]]
"""For each cut, the first and the last point of its grid between which it lies."""


class LinearForm(NamedTuple):
    """`constant`, plus each coefficient times the feature that its (cut, feature) names."""

    coefficients: dict[tuple[int, int], mpq]
    constant: mpq


class Inequality(NamedTuple):
    """A `Condition`, in forms."""

    forms: list[LinearForm]
    floor: mpq
    weight: mpq
    picked: int


class Cut:
    """Feature 0 is the position. The cumulative values `before`, then those `after`, follow."""

    def __init__(
        self,
        before: tuple[Cumulative, ...],
        after: tuple[Cumulative, ...],
        s: mpq,
        low: mpq,
        high: mpq,
    ) -> None:
        self.before, self.after, self._s = before, after, s
        kinks = {x for v in before for x in v.kinks}
        kinks |= {x + lap - s for v in after for x in v.kinks for lap in (ZERO, v.length)}
        self.kinks = [low, *sorted(x for x in kinks if low < x < high), high]
        self.corners = [self.features(x) for x in self.kinks]

    def features(self, x: mpq) -> list[mpq]:
        ends = (v.level(x) / v.total for v in self.before)
        return [x, *ends, *(v.lap_level(x + self._s) / v.total for v in self.after)]


class Lineups:
    """Makes the lineups of one search. They share their cuts, which take long to make."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self._cut = cache(Cut)

    def of(self, owners: Sequence[int]) -> "Lineup":
        """The lineup in which the pieces belong to these bundles, from left to right."""
        return Lineup(self.search, owners, self._cut)


class Lineup:
    """`rows` are the search's conditions, then those that keep the cuts in order."""

    def __init__(self, search: Search, owners: Sequence[int], _cut: Callable[..., Cut]) -> None:
        self._search, self._owners, setting = search, owners, search.setting
        self._s, count = setting.separation, setting.separators(len(owners))
        judges: dict[int, dict[Cumulative, None]] = defaultdict(dict)
        for term in (t for c in search.conditions for terms in c.sums for t in terms):
            judges[term.bundle][search.agents[term.agent]] = None
        self.cuts = [
            _cut(
                tuple(judges[owners[j]]),
                tuple(judges[owners[(j + 1) % len(owners)]]),
                self._s,
                setting.start + j * self._s,
                setting.end - (len(owners) - 1 - j) * self._s,
            )
            for j in range(count)
        ]
        self.rows = [
            Inequality(list(map(self._form, c.sums)), c.floor, c.weight, c.picked)
            for c in search.conditions
        ]
        self.rows += [_apart(j, j + 1, self._s) for j in range(count - 1)]
        if setting.is_pie and count > 1:
            self.rows.append(_apart(count - 1, 0, self._s - setting.length))

    def _form(self, terms: Sequence[Term]) -> LinearForm:
        coefficients: dict[tuple[int, int], mpq] = defaultdict(mpq)
        constant, is_pie, count = ZERO, self._search.setting.is_pie, len(self.cuts)
        for agent, bundle, factor in terms:
            v = self._search.agents[agent]
            for j in (j for j, owner in enumerate(self._owners) if owner == bundle):
                if j < count:
                    coefficients[j, 1 + self.cuts[j].before.index(v)] += factor
                if j > 0 or is_pie:
                    previous = self.cuts[j - 1]
                    feature = 1 + len(previous.before) + previous.after.index(v)
                    coefficients[(j - 1) % count, feature] -= factor
                if j == (0 if is_pie else count):  # this piece takes in the cake's end
                    constant += factor
        return LinearForm(coefficients, constant)

    def whole(self) -> Box:
        return [(0, len(cut.kinks) - 1) for cut in self.cuts]

    def halves(self, box: Box, j: int, point: int) -> list[Box]:
        """Cut j lies left of this point of its grid, or right of it. An empty half is left out."""
        first, last = box[j]
        both = ([*box[:j], half, *box[j + 1 :]] for half in ((first, point), (point, last)))
        return [half for half in both if self._narrow(half)]

    def _narrow(self, box: Box) -> bool:
        """Drop what is not a separator clear of the neighbours; False if nothing is left."""
        grids = [cut.kinks for cut in self.cuts]
        for j in range(1, len(box)):
            (first, last), (previous, _) = box[j], box[j - 1]
            earliest = grids[j - 1][previous] + self._s
            if earliest > grids[j][last]:
                return False
            box[j] = bisect_right(grids[j], earliest, first + 1, last) - 1, last
        for j in reversed(range(len(box) - 1)):
            (first, last), (_, following) = box[j], box[j + 1]
            latest = grids[j + 1][following] - self._s
            box[j] = first, bisect_left(grids[j], latest, first + 1, last)
        return True


def _apart(left: int, right: int, distance: mpq) -> Inequality:
    return Inequality([LinearForm({(left, 0): -ONE, (right, 0): ONE}, ZERO)], distance, ZERO, 1)
