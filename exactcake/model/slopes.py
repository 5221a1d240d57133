"""Replace a sloped density by rational steps, with a proved bound on every interval's error.

Each step keeps its exact worth, so the steps' cumulative function joins points of the true one by
chords. Where the density's slope is at most m, a chord of width h is never more than m h^2 / 8
from the curve. An interval has two ends, so its worth is off by at most twice that.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import isqrt
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, option
from exactcake.model.rational import ONE, ZERO, Number, ceiling, rational

Polynomial: TypeAlias = Sequence[mpq]
"""A density on one segment: the coefficients of 1, t, t^2, ..., where t runs from 0 to 1."""

DEFAULT_TOLERANCE = mpq(1, 10**6)


class Steps(NamedTuple):
    """A step density. `tolerance` is None if the density was made of steps already."""

    breakpoints: list[mpq]
    densities: list[mpq]
    tolerance: mpq | None


def as_tolerance(tolerance: Number | None) -> mpq:
    """Convert a tolerance strictly between 0 and 1. None stands for the default."""
    if tolerance is None:
        return DEFAULT_TOLERANCE
    bound = rational(tolerance, "tolerance")
    if not 0 < bound < 1:
        raise InputError(f"tolerance: {brief(bound)} is not strictly between 0 and 1")
    return bound


def steps(points: Sequence[mpq], densities: Sequence[Polynomial], tolerance: mpq) -> Steps:
    """Return steps on which no interval's value is off by more than `tolerance`.

    >>> steps([mpq(0), mpq(4)], [[mpq(0), mpq(4)]], mpq(1, 8)).densities
    [mpq(1,1), mpq(3,1)]
    """
    widths = [end - start for start, end in pairwise(points)]
    worths = (width * _integral(density, ONE) for density, width in zip(densities, widths))
    total = sum(worths, ZERO)
    if total == 0:
        raise InputError("densities: all are 0, so the agent values nothing")
    allowed = tolerance * total  # This is the worth by which an interval may be off.
    counts = [_steps_needed(density, width, allowed) for density, width in zip(densities, widths)]
    if sum(counts) > limits.SEGMENTS:
        raise LimitError(
            f"a tolerance of {brief(tolerance)} needs more steps than the limit of "
            f"{limits.SEGMENTS:,} segments; raise it with {option('tolerance', ...)}"
        )
    breakpoints = [points[0]]
    heights = []
    for start, width, density, count in zip(points, widths, densities, counts):
        breakpoints += [start + width * j / count for j in range(1, count + 1)]
        heights += _means(density, count)
    is_sloped = any(any(density[1:]) for density in densities)
    return Steps(breakpoints, heights, tolerance if is_sloped else None)


def _means(density: Polynomial, count: int) -> list[mpq]:
    """Return the density's mean over each of `count` equal steps, so that each keeps its worth."""
    integrals = (_integral(density, mpq(j, count)) for j in range(count + 1))
    return [(after - before) * count for before, after in pairwise(integrals)]


def _steps_needed(density: Polynomial, width: mpq, error: mpq) -> int:
    """Return the least n with 2 m (width / n)^2 / 8 at most `error`, where m bounds the slope."""
    derivative = (power * abs(coefficient) for power, coefficient in enumerate(density))
    steepest = sum(derivative, ZERO) / width
    least_square = ceiling(steepest * width * width / (4 * error))
    if least_square == 0:
        return 1
    return isqrt(least_square - 1) + 1


def _integral(density: Polynomial, t: mpq) -> mpq:
    """Integrate the polynomial from 0 to `t`."""
    terms = (coefficient * t**power / power for power, coefficient in enumerate(density, 1))
    return sum(terms, ZERO)
