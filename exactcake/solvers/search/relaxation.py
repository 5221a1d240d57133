"""The linear relaxation of a box of cuts, in which a cut may be any mix of its kinks in the box.

As a cut moves, its features follow a path that is straight between neighbouring kinks. The mixes
are the convex hull of that path, so the best mixes score at least as much as any true cuts do.
Once the box leaves each cut just two neighbouring kinks, the hull is the path, and the bound is
exact.

An inequality about "any l of these k forms" is a family of rows, one for each choice of forms.
Only a family's most violated row is ever added to the program.
"""

from collections.abc import Iterable, Sequence
from math import gcd
from operator import add, mul
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Leaf, Multiple
from exactcake.checker.claims.formulations import Box, Cut, Formulation, Formulations, LinearForm
from exactcake.checker.claims.searches import Search, SearchClaim
from exactcake.model.progress import Status, tick
from exactcake.model.rational import ZERO
from exactcake.solvers.lp.hulls import HullRow, Tableau
from exactcake.solvers.search.integers import (
    IntegerCut,
    IntegerForm,
    integer_cut,
    integer_inequality,
)

# After so many steps in one box, Bland's rule takes over. It is slower, but cannot cycle.
_PATIENCE = 500


class Placement(NamedTuple):
    """The positions of the `cuts`, and the true `features` of each cut there."""

    cuts: list[mpq]
    features: list[list[mpq]]

    def evaluate(self, form: LinearForm) -> mpq:
        """Return what a form comes to at these cuts."""
        total = form.constant
        for (j, feature), coefficient in form.coefficients.items():
            total += coefficient * self.features[j][feature]
        return total


class Relaxation:
    """The relaxations of all the boxes of one formulation. `cuts` are its cuts, in integers."""

    def __init__(self, formulation: Formulation, cuts: Sequence[IntegerCut]) -> None:
        self.formulation = formulation
        self._cuts = cuts
        self._families = [integer_inequality(row, cuts) for row in formulation.rows]

    def start(self) -> Tableau:
        """Return a first tableau, whose only row is one that bounds the score."""
        number = next(number for number, family in enumerate(self._families) if family.weight > 0)
        goal = self._row(number, range(self._families[number].picked))
        return Tableau([cut.corners for cut in self._cuts], goal)

    def solve(self, tableau: Tableau, box: Box, claim: SearchClaim, status: Status) -> Leaf | None:
        """Pivot until the claim is proved in this box, and return the leaf that proves it.

        If the relaxation is too weak for that, return None, with the tableau at its optimum.
        """
        steps = 0
        while True:
            tick(status, search=True)
            if claim.follows_from(mpq(tableau.z), mpq(tableau.determinant)):
                return self.leaf(tableau, tableau.objective, box)
            bland = steps > _PATIENCE
            steps += 1
            place = tableau.leaving(box, bland)
            if place is not None:
                contradiction = tableau.step(place, box, bland)
                if contradiction is not None:
                    return self.leaf(tableau, contradiction, box)
                continue
            violated = self._violated(tableau)
            if not violated:
                return None
            for row in violated:
                tableau.add(row)

    def leaf(self, tableau: Tableau, line: Sequence[int], box: Box) -> Leaf:
        """Return the sum of rows in a line of the tableau, with the most it can be in the box."""
        multipliers = tableau.multipliers(line)
        bound = -sum(times * row.floor for row, times in multipliers)
        for factors, cut, (first, last) in zip(tableau.factors(line), self._cuts, box):
            corners = cut.corners[first : last + 1]
            bound += max([sum(map(mul, factors, corner)) for corner in corners])
        # The proof speaks of the formulation's own inequalities, and is shortest in lowest terms.
        unscaled = [times * self._families[row.family].scale for row, times in multipliers]
        common = gcd(*unscaled) or 1
        multiples = [
            Multiple(row.family, row.member, mpq(times // common))
            for (row, _), times in zip(multipliers, unscaled)
        ]
        return Leaf(tuple(multiples), mpq(bound, common))

    def placement(self, tableau: Tableau) -> Placement:
        """Put each cut at the mean position of its mix. The position is feature 0."""
        positions = []
        for mix, cut in zip(tableau.mixes(), self._cuts):
            scaled = sum(weight * cut.corners[kink][0] for kink, weight in mix.items())
            positions.append(mpq(scaled, tableau.determinant * cut.scales[0]))
        features = [cut.features(x) for cut, x in zip(self.formulation.cuts, positions)]
        return Placement(positions, features)

    def score(self, placement: Placement) -> mpq | None:
        """Return the true score of the cuts; None if they break a condition that has no weight."""
        scores = []
        for row in self.formulation.rows:
            values = sorted(map(placement.evaluate, row.forms))
            spare = sum(values[: row.picked], ZERO) - row.floor
            if row.weight:
                scores.append(spare / row.weight)
            elif spare < 0:
                return None
        return min(scores)

    def overratings(self, tableau: Tableau, placement: Placement) -> list[mpq]:
        """Return how much more each cut's mix adds to the bound than its true place would."""
        all_factors = tableau.factors(tableau.objective)
        overratings = []
        for j, mix in enumerate(tableau.mixes()):
            cut = self._cuts[j]
            # At the optimum every corner in a mix adds the same, so any one stands for the mix.
            corner = cut.corners[min(mix)]
            true_features = map(mul, cut.scales, placement.features[j])
            mixed = sum(map(mul, all_factors[j], corner))
            true = sum(map(mul, all_factors[j], true_features), ZERO)
            overratings.append(mixed - true)
        return overratings

    def _violated(self, tableau: Tableau) -> list[HullRow]:
        """Return the most violated row of each family that the tableau's mixes violate.

        Like the tableau's own numbers, all those here are multiplied by its determinant.
        """
        features = list(map(_mixed_features, self._cuts, tableau.mixes()))
        determinant = tableau.determinant
        z = tableau.z
        violated = []
        for number, family in enumerate(self._families):
            values = _mixed_values(family.forms, features, determinant)
            lowest = sorted(range(len(values)), key=values.__getitem__)[: family.picked]
            reached = sum(map(values.__getitem__, lowest))
            if reached < determinant * family.floor + family.weight * z:
                violated.append(self._row(number, lowest))
        return violated

    def _row(self, number: int, chosen: Iterable[int]) -> HullRow:
        """Return the row of the family with this number that adds up the chosen forms."""
        family = self._families[number]
        member = tuple(sorted(chosen))
        by_cut: dict[int, list[int]] = {}
        floor = family.floor
        for index in member:
            form = family.forms[index]
            floor -= form.constant
            for j, coefficients in form.coefficients.items():
                if j in by_cut:
                    coefficients = list(map(add, coefficients, by_cut[j]))
                by_cut[j] = coefficients
        return HullRow(by_cut, floor, family.weight, number, member)


class Relaxations:
    """Makes the relaxations of one search. They share their cuts, so each is scaled only once."""

    def __init__(self, search: Search, places: tuple[mpq, ...]) -> None:
        self._formulations = Formulations(search, places)
        self._integer_cuts: dict[Cut, IntegerCut] = {}

    def of(self, owners: Sequence[int]) -> Relaxation:
        """Return the relaxation in which the pieces belong to these bundles, from left to right."""
        formulation = self._formulations.of(owners)
        for cut in formulation.cuts:
            if cut not in self._integer_cuts:
                self._integer_cuts[cut] = integer_cut(cut)
        return Relaxation(formulation, [self._integer_cuts[cut] for cut in formulation.cuts])


def _mixed_features(cut: IntegerCut, mix: dict[int, int]) -> list[int]:
    """Add up a cut's corners with the weights of a mix."""
    features = [0] * len(cut.scales)
    for kink, weight in mix.items():
        features = [total + weight * own for total, own in zip(features, cut.corners[kink])]
    return features


def _mixed_values(
    forms: Iterable[IntegerForm], features: Sequence[Sequence[int]], determinant: int
) -> list[int]:
    """Evaluate forms at mixed features, whose weights add up to `determinant` for each cut."""
    values = []
    for form in forms:
        value = determinant * form.constant
        for j, coefficients in form.coefficients.items():
            value += sum(map(mul, coefficients, features[j]))
        values.append(value)
    return values
