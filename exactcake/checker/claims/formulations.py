"""A *formulation*: a search with the owner of each piece fixed, as inequalities in the cuts.

Cut j is where piece j ends and a separator begins. A piece's value is the cumulative value at its
end less that at its start. So each condition is a sum of *features* of single cuts: the cut's
position, and the agents' cumulative values at the two ends of its separator. Between neighbouring
kinks of a cut, all its features are linear.

On a cake the last piece ends at the cake's end, so it has no cut. On a pie the cuts are numbered
from the pie's start, so piece 0 begins after the last cut and wraps round.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.claims.searches import Condition, Search, Term
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Span
from exactcake.model.rational import ONE, ZERO

Box: TypeAlias = list[tuple[int, int]]
"""For each cut, the numbers of the two kinks between which it lies."""

_POSITION = 0


class LinearForm(NamedTuple):
    """`constant`, plus each coefficient times the feature that its key (cut, feature) names."""

    coefficients: dict[tuple[int, int], mpq]
    constant: mpq


class Inequality(NamedTuple):
    """Any `picked` of the `forms` add up to at least ``floor + weight * z``."""

    forms: list[LinearForm]
    floor: mpq
    weight: mpq
    picked: int


class Cut:
    """A cut that lies from `low` to `high`, and the agents who judge the pieces on its two sides.

    Feature 0 is the position. Then come the cumulative values at the cut to the agents `before`,
    and those at the separator's other end to the agents `after`. ``corners[k]`` lists the features
    at ``kinks[k]``. It does no harm to count further `places` as kinks.
    """

    def __init__(
        self,
        before: tuple[Cumulative, ...],
        after: tuple[Cumulative, ...],
        s: mpq,
        low: mpq,
        high: mpq,
        places: tuple[mpq, ...],
    ) -> None:
        self.before = before
        self.after = after
        self._s = s
        kinks = {*places, *(x for v in before for x in v.kinks)}
        for v in after:
            kinks.update(x - s for x in v.kinks)
            kinks.update(x - s + v.length for x in v.kinks)  # A separator may wrap round a pie.
        self.kinks = [low, *sorted(x for x in kinks if low < x < high), high]
        self.corners = [self.features(x) for x in self.kinks]

    def features(self, x: mpq) -> list[mpq]:
        """The features if the cut lies at `x`."""
        at_the_cut = [v.level(x) / v.total for v in self.before]
        past_the_separator = [v.lap_level(x + self._s) / v.total for v in self.after]
        return [x, *at_the_cut, *past_the_separator]

    def feature_before(self, v: Cumulative) -> int:
        """The number of the feature that is the agent's cumulative value at the cut."""
        return 1 + self.before.index(v)

    def feature_after(self, v: Cumulative) -> int:
        """The number of the feature that is her cumulative value where the next piece starts."""
        return 1 + len(self.before) + self.after.index(v)


class Formulations:
    """Makes the formulations of one search. They share their cuts, which take long to make."""

    def __init__(self, search: Search, places: tuple[mpq, ...] = ()) -> None:
        self.search = search
        self._places = places
        self._judges = _judges(search)
        self._cut = cache(Cut)

    def of(self, owners: Sequence[int]) -> "Formulation":
        """The formulation in which the pieces belong to these bundles, from left to right."""
        setting = self.search.setting
        s = setting.separation
        cuts = []
        for j in range(setting.separators(len(owners))):
            before = self._judges[owners[j]]
            after = self._judges[owners[(j + 1) % len(owners)]]
            low = setting.start + j * s
            high = setting.end - (len(owners) - 1 - j) * s
            if j == 0 and self.search.is_opened:
                high = low
            cuts.append(self._cut(before, after, s, low, high, self._places))
        return Formulation(self.search, owners, cuts)


def _judges(search: Search) -> list[tuple[Cumulative, ...]]:
    """For each bundle, the valuations by which some condition measures it."""
    judges: list[list[Cumulative]] = [[] for _ in search.pieces]
    sums = [terms for condition in search.conditions for terms in condition.sums]
    for terms in sums:
        for term in terms:
            judges[term.bundle].append(search.agents[term.agent])
    return [tuple(dict.fromkeys(agents)) for agents in judges]


class Formulation:
    """The `rows` are the search's conditions, and then those that keep the `cuts` in order."""

    def __init__(self, search: Search, owners: Sequence[int], cuts: list[Cut]) -> None:
        self._agents = search.agents
        self._setting = search.setting
        self._owners = owners
        self.cuts = cuts
        s = search.setting.separation
        last = len(cuts) - 1
        self.rows = [self._inequality(condition) for condition in search.conditions]
        self.rows += [_apart(j, j + 1, s) for j in range(last)]
        if search.setting.is_pie and last > 0:
            self.rows.append(_apart(last, 0, s - search.setting.length))

    def _inequality(self, condition: Condition) -> Inequality:
        forms = [self._form(terms) for terms in condition.sums]
        return Inequality(forms, condition.floor, condition.weight, condition.picked)

    def _form(self, terms: Sequence[Term]) -> LinearForm:
        """Write a sum of bundles' values in the features of the cuts."""
        is_pie = self._setting.is_pie
        takes_in_the_end = 0 if is_pie else len(self._owners) - 1
        coefficients: dict[tuple[int, int], mpq] = defaultdict(mpq)
        constant = ZERO
        for agent, bundle, factor in terms:
            v = self._agents[agent]
            for j in [j for j, owner in enumerate(self._owners) if owner == bundle]:
                if j < len(self.cuts):
                    coefficients[j, self.cuts[j].feature_before(v)] += factor
                if j > 0 or is_pie:
                    previous = (j - 1) % len(self.cuts)
                    coefficients[previous, self.cuts[previous].feature_after(v)] -= factor
                if j == takes_in_the_end:  # The cumulative value there is 1.
                    constant += factor
        return LinearForm(coefficients, constant)

    def whole(self) -> Box:
        """The box in which each cut may lie anywhere."""
        return [(0, len(cut.kinks) - 1) for cut in self.cuts]

    def halves(self, box: Box, j: int, kink: int) -> list[Box]:
        """The boxes in which cut j lies left of this kink, and right of it, unless one is empty."""
        first, last = box[j]
        halves = []
        for half in ((first, kink), (kink, last)):
            narrowed = self._narrowed([*box[:j], half, *box[j + 1 :]])
            if narrowed is not None:
                halves.append(narrowed)
        return halves

    def outside(self, box: Box, j: int, closed: Span) -> list[Box]:
        """The boxes in which piece j starts by the start of a stretch, and ends from its end on.

        The piece must lie between two cuts, and the stretch on the lap in which the piece ends. A
        box is left out if it is empty.
        """
        closes, opens = closed
        boxes = []
        before = (j - 1) % len(box)
        latest = closes - self._setting.separation + (self._setting.length if j == 0 else 0)
        first, last = box[before]
        kinks = self.cuts[before].kinks
        if kinks[first] <= latest:
            last = bisect_left(kinks, latest, first, last)
            boxes.append([*box[:before], (first, last), *box[before + 1 :]])
        first, last = box[j]
        kinks = self.cuts[j].kinks
        if kinks[last] >= opens:
            first = bisect_right(kinks, opens, first + 1, last + 1) - 1
            boxes.append([*box[:j], (first, last), *box[j + 1 :]])
        return boxes

    def _narrowed(self, box: Box) -> Box | None:
        """Drop the places that are less than s from all those of a neighbouring cut."""
        s = self._setting.separation
        kinks = [cut.kinks for cut in self.cuts]
        firsts = [first for first, _ in box]
        lasts = [last for _, last in box]
        for j in range(1, len(box)):
            earliest = kinks[j - 1][firsts[j - 1]] + s
            if earliest > kinks[j][lasts[j]]:
                return None
            firsts[j] = bisect_right(kinks[j], earliest, firsts[j] + 1, lasts[j]) - 1
        for j in reversed(range(len(box) - 1)):
            latest = kinks[j + 1][lasts[j + 1]] - s
            lasts[j] = min(lasts[j], bisect_left(kinks[j], latest, firsts[j] + 1, lasts[j]))
        return list(zip(firsts, lasts))


def _apart(left: int, right: int, distance: mpq) -> Inequality:
    """Cut number `right` lies at least this distance right of cut number `left`."""
    difference = LinearForm({(left, _POSITION): -ONE, (right, _POSITION): ONE}, ZERO)
    return Inequality([difference], distance, ZERO, 1)
