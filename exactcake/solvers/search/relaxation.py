"""The linear relaxation of a box of cuts: each cut may be any mix of its grid's points in the box.

That is the convex hull of the path that its features follow, and is exact once the box leaves each
cut one stretch of its grid. Everything is scaled to integers for `exactcake.solvers.lp.hulls`.
"""

from collections.abc import Callable, Iterable, Sequence
from math import gcd, lcm
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Leaf, Multiple
from exactcake.checker.claims.lineups import Box, Cut, Inequality, Lineup
from exactcake.checker.claims.searches import SearchClaim
from exactcake.model.progress import Status, tick
from exactcake.model.rational import ZERO
from exactcake.solvers.lp.hulls import HullRow, Tableau

# After so many pivots in one box, the rule that cannot cycle takes over.
_PATIENCE = 500


class _Sum(NamedTuple):
    coefficients: dict[int, list[int]]
    constant: int


class _Family(NamedTuple):
    """A `Inequality`, times `scale`."""

    sums: list[_Sum]
    floor: int
    weight: int
    picked: int
    scale: int


class Point(NamedTuple):
    """The relaxation's best `cuts`, and their true `features`."""

    cuts: list[mpq]
    features: list[list[mpq]]


def _denominator(numbers: Iterable[mpq]) -> int:
    return lcm(*[number.denominator for number in numbers])


def in_integers(cut: Cut) -> tuple[list[int], list[list[int]]]:
    """The scale of each feature, and the corners times those."""
    scales = list(map(_denominator, zip(*cut.corners)))
    return scales, [[(x * scale).numerator for x, scale in zip(c, scales)] for c in cut.corners]


class Relaxation:
    def __init__(
        self, lineup: Lineup, in_integers: Callable[[Cut], tuple[list[int], list[list[int]]]]
    ) -> None:
        self.lineup = lineup
        self._scales = [in_integers(cut)[0] for cut in lineup.cuts]
        self._corners = [in_integers(cut)[1] for cut in lineup.cuts]
        self._families = list(map(self._family, lineup.rows))

    def start(self) -> Tableau:
        number = next(r for r, family in enumerate(self._families) if family.weight > 0)
        return Tableau(self._corners, self._row(number, range(self._families[number].picked)))

    def solve(self, tableau: Tableau, box: Box, claim: SearchClaim, status: Status) -> Leaf | None:
        """Return a leaf that proves the claim in this box; or else stop at the optimum."""
        pivots = 0
        while True:
            tick(status, search=True)
            if claim.follows_from(mpq(tableau.objective[0]), mpq(tableau.det)):
                return self.leaf(tableau, tableau.objective, box)
            place = tableau.infeasible(box, by_index=pivots > _PATIENCE)
            if place is None:
                violated = self._violated(tableau)
                if not violated:
                    return None
                for row in violated:
                    tableau.add(row)
            elif (ray := tableau.step(place, box, by_index=pivots > _PATIENCE)) is not None:
                return self.leaf(tableau, ray, box)
            pivots += 1

    def leaf(self, tableau: Tableau, line: Sequence[int], box: Box) -> Leaf:
        multipliers = tableau.multipliers(line)
        bound = -sum(y * row.floor for row, y in multipliers)
        for factors, corners, (first, last) in zip(tableau.factors(line), self._corners, box):
            bound += max([sum(map(mul, factors, corner)) for corner in corners[first : last + 1]])
        times = [y * self._families[row.name[0]].scale for row, y in multipliers]
        common = gcd(*times) or 1
        multiples = (
            Multiple(*row.name, mpq(y // common)) for (row, _), y in zip(multipliers, times)
        )
        return Leaf(tuple(multiples), mpq(bound, common))

    def point(self, tableau: Tableau) -> Point:
        cuts = [
            mpq(sum(weight * corners[k][0] for k, weight in mix), tableau.det * scales[0])
            for mix, corners, scales in zip(tableau.mixes(), self._corners, self._scales)
        ]
        return Point(cuts, [cut.features(x) for cut, x in zip(self.lineup.cuts, cuts)])

    def score(self, point: Point) -> mpq | None:
        """The true score of the cuts; None if they break a condition that has no weight."""
        scores = []
        for forms, floor, weight, picked in self.lineup.rows:
            values = [
                sum((c * point.features[j][f] for (j, f), c in coefficients.items()), constant)
                for coefficients, constant in forms
            ]
            spare = sum(sorted(values)[:picked], ZERO) - floor
            if weight:
                scores.append(spare / weight)
            elif spare < 0:
                return None
        return min(scores)

    def overrated(self, tableau: Tableau, point: Point) -> list[mpq]:
        """For each cut, how much more its mix adds to the bound than its true place would."""
        gaps = []
        for j, (mix, factors) in enumerate(
            zip(tableau.mixes(), tableau.factors(tableau.objective))
        ):
            index, _ = mix[0]  # every corner in the mix adds the same
            mixed = sum(map(mul, factors, self._corners[j][index]))
            true = sum(map(mul, map(mul, factors, self._scales[j]), point.features[j]), ZERO)
            gaps.append(mixed - true)
        return gaps

    def _family(self, row: Inequality) -> _Family:
        forms = [
            ({(j, f): c / self._scales[j][f] for (j, f), c in coefficients.items()}, constant)
            for coefficients, constant in row.forms
        ]
        numbers = [
            x for coefficients, constant in forms for x in (*coefficients.values(), constant)
        ]
        scale, sums = _denominator([*numbers, row.floor, row.weight]), []
        for coefficients, constant in forms:
            groups = {j: [0] * len(self._scales[j]) for j, _ in coefficients}
            for (j, f), c in coefficients.items():
                groups[j][f] = (c * scale).numerator
            sums.append(_Sum(groups, (constant * scale).numerator))
        floor, weight = (row.floor * scale).numerator, (row.weight * scale).numerator
        return _Family(sums, floor, weight, row.picked, scale)

    def _row(self, number: int, chosen: Iterable[int]) -> HullRow:
        family, chosen = self._families[number], tuple(sorted(chosen))
        groups: dict[int, list[int]] = {}
        floor = family.floor
        for coefficients, constant in (family.sums[k] for k in chosen):
            floor -= constant
            for j, own in coefficients.items():
                groups[j] = [a + b for a, b in zip(own, groups[j])] if j in groups else own
        return HullRow((number, chosen), groups, floor, family.weight)

    def _violated(self, tableau: Tableau) -> list[HullRow]:
        """For each row that the mixed features break, its worst choice of sums."""
        mixed = []
        for mix, corners in zip(tableau.mixes(), self._corners):
            weighted = ([weight * x for x in corners[k]] for k, weight in mix)
            mixed.append(list(map(sum, zip(*weighted))))
        det, z, violated = tableau.det, tableau.objective[0], []
        for number, (sums, floor, weight, picked, _) in enumerate(self._families):
            values = [
                det * constant + sum([sum(map(mul, c, mixed[j])) for j, c in coefficients.items()])
                for coefficients, constant in sums
            ]
            chosen = sorted(range(len(values)), key=values.__getitem__)[:picked]
            if sum([values[k] for k in chosen]) < det * floor + weight * z:
                violated.append(self._row(number, chosen))
        return violated
