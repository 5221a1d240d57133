"""A formulation's cuts and inequalities, scaled to the integers that `lp.hulls` works in."""

from collections.abc import Iterable, Sequence
from math import lcm
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.claims.formulations import Cut, Inequality, LinearForm


class IntegerCut(NamedTuple):
    """A cut's features at each of its kinks, where feature f is multiplied by ``scales[f]``."""

    corners: list[list[int]]
    scales: list[int]


class IntegerForm(NamedTuple):
    """`constant`, plus ``coefficients[j]`` times the scaled features of cut j, for each j."""

    coefficients: dict[int, list[int]]
    constant: int


class IntegerInequality(NamedTuple):
    """Any `picked` of the `forms` add up to at least ``floor + weight * z``.

    This is an `Inequality` of the formulation, multiplied by `scale`.
    """

    forms: list[IntegerForm]
    floor: int
    weight: int
    picked: int
    scale: int


def integer_cut(cut: Cut) -> IntegerCut:
    """Multiply each feature by the least number that makes it whole at every kink."""
    scales = [_common_denominator(feature) for feature in zip(*cut.corners)]
    corners = [list(map(_whole, corner, scales)) for corner in cut.corners]
    return IntegerCut(corners, scales)


def integer_inequality(inequality: Inequality, cuts: Sequence[IntegerCut]) -> IntegerInequality:
    """Restate an inequality in the cuts' scaled features, and clear its denominators."""
    forms = [_in_scaled_features(form, cuts) for form in inequality.forms]
    numbers = [inequality.floor, inequality.weight]
    for form in forms:
        numbers += form.coefficients.values()
        numbers.append(form.constant)
    scale = _common_denominator(numbers)
    return IntegerInequality(
        [_integer_form(form, scale, cuts) for form in forms],
        _whole(inequality.floor, scale),
        _whole(inequality.weight, scale),
        inequality.picked,
        scale,
    )


def _in_scaled_features(form: LinearForm, cuts: Sequence[IntegerCut]) -> LinearForm:
    coefficients = {
        (j, feature): coefficient / cuts[j].scales[feature]
        for (j, feature), coefficient in form.coefficients.items()
    }
    return LinearForm(coefficients, form.constant)


def _integer_form(form: LinearForm, scale: int, cuts: Sequence[IntegerCut]) -> IntegerForm:
    """Multiply a form by `scale`, and gather its coefficients into a list for each cut."""
    by_cut = {j: [0] * len(cuts[j].scales) for j, _ in form.coefficients}
    for (j, feature), coefficient in form.coefficients.items():
        by_cut[j][feature] = _whole(coefficient, scale)
    return IntegerForm(by_cut, _whole(form.constant, scale))


def _common_denominator(numbers: Iterable[mpq]) -> int:
    return lcm(*[number.denominator for number in numbers])


def _whole(number: mpq, scale: int) -> int:
    """Multiply a number by a multiple of its denominator."""
    return (number * scale).numerator
