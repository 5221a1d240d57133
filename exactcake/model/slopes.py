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
from exactcake.model.rational import ZERO, Number, ceiling, rational

Polynomial: TypeAlias = Sequence[mpq]
"""A density on one segment: the coefficients of 1, t, t^2, ..., where t runs from 0 to 1."""

DEFAULT_TOLERANCE = mpq(1, 10**6)


class Steps(NamedTuple):
    """`tolerance` is None if the density was made of steps already."""

    breakpoints: list[mpq]
    densities: list[mpq]
    tolerance: mpq | None


def as_tolerance(tolerance: Number | None) -> mpq:
    bound = DEFAULT_TOLERANCE if tolerance is None else rational(tolerance, "tolerance")
    if not 0 < bound < 1:
        raise InputError(f"tolerance: {brief(bound)} is not strictly between 0 and 1")
    return bound


def steps(points: Sequence[mpq], densities: Sequence[Polynomial], tolerance: mpq) -> Steps:
    """Steps on which no interval's value, as a fraction of the whole, is off by over `tolerance`.

    >>> steps([mpq(0), mpq(4)], [[mpq(0), mpq(4)]], mpq(1, 8)).densities
    [mpq(1,1), mpq(3,1)]
    """
    widths = [b - a for a, b in pairwise(points)]
    total = sum((w * _integral(p, mpq(1)) for p, w in zip(densities, widths)), ZERO)
    if total == 0:
        raise InputError("densities: all are 0, so the agent values nothing")
    counts = [_steps_needed(p, w, tolerance * total) for p, w in zip(densities, widths)]
    if sum(counts) > limits.SEGMENTS:
        raise LimitError(
            f"a tolerance of {brief(tolerance)} needs more steps than the limit of "
            f"{limits.SEGMENTS:,} segments; raise it with {option('tolerance', ...)}"
        )
    breakpoints, heights = [points[0]], []
    for start, width, density, count in zip(points, widths, densities, counts):
        ts = [mpq(j, count) for j in range(count + 1)]
        breakpoints += [start + t * width for t in ts[1:]]
        heights += [(b - a) * count for a, b in pairwise(_integral(density, t) for t in ts)]
    sloped = any(any(density[1:]) for density in densities)
    return Steps(breakpoints, heights, tolerance if sloped else None)


def _steps_needed(density: Polynomial, width: mpq, error: mpq) -> int:
    """The least n with 2 m (width / n)^2 / 8 at most `error`, where m bounds the slope."""
    slope = sum((power * abs(a) for power, a in enumerate(density)), ZERO) / width
    square = ceiling(slope * width * width / (4 * error))
    return isqrt(square - 1) + 1 if square > 0 else 1


def _integral(density: Polynomial, t: mpq) -> mpq:
    return sum((a * t**power / power for power, a in enumerate(density, 1)), ZERO)
