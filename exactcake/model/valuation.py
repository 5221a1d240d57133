"""Piecewise constant valuations, with Eval and Cut in O(log d)."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.cumulative import Cumulative, Rounded
from exactcake.model.errors import InputError, LimitError
from exactcake.model.rational import ZERO, Number, rational, rationals


class Grid:
    """Validated breakpoints. The agents of one table share a single grid."""

    def __init__(self, breakpoints: Iterable[Number]) -> None:
        points = rationals(breakpoints, "breakpoints")
        if len(points) < 2:
            raise InputError("breakpoints: a cake needs at least two, its start and its end")
        if len(points) - 1 > limits.SEGMENTS:
            raise LimitError(f"breakpoints: past the limit of {limits.SEGMENTS:,} segments")
        self.points = points
        self.widths = tuple(map(operator.sub, points[1:], points))
        if min(self.widths) <= 0:
            j = next(j for j, width in enumerate(self.widths, 1) if width <= 0)
            raise InputError(
                f"breakpoints[{j}]: breakpoints must increase, "
                f"but {brief(points[j])} follows {brief(points[j - 1])}"
            )
        self.floats = _floats(points)

    def per_segment(self, numbers: object, name: str) -> tuple[mpq, ...]:
        """Convert one non-negative number for each segment."""
        converted = rationals(numbers, name)
        if len(converted) != len(self.widths):
            raise InputError(
                f"{name}: {len(self.points)} breakpoints need {len(self.widths)} {name}, "
                f"not {len(converted)}"
            )
        if min(converted) < 0:
            j = next(j for j, number in enumerate(converted) if number < 0)
            raise InputError(f"{name}[{j}]: {brief(converted[j])} is negative")
        if not any(converted):
            raise InputError(f"{name}: all are 0, so the agent values nothing")
        return converted


def _floats(increasing: Sequence[mpq]) -> tuple[float, ...] | None:
    """A float copy, unless floats could overflow, or cannot tell the two ends apart."""
    largest = max(abs(increasing[0]), abs(increasing[-1]))
    usable = 1e-100 < largest < 1e100 and float(increasing[0]) < float(increasing[-1])
    return tuple(map(float, increasing)) if usable else None


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Valuation:
    """One agent's density, constant between neighbouring breakpoints.

    Positions are in the user's units. `eval` and `cut` scale values so that the whole cake is
    worth 1; `densities` stay as given.

    Raises `InputError` unless the breakpoints increase, and the densities are one fewer,
    non-negative and not all 0.

    >>> v = Valuation([0, "1/3", "2/3", 1], ["6/5", 0, "9/5"])
    >>> v.eval(0, "1/2"), v.cut(0, "2/5")
    (mpq(2,5), mpq(1,3))
    """

    breakpoints: tuple[mpq, ...]
    densities: tuple[mpq, ...]
    cumulative: Cumulative  #: :meta private:

    def __init__(self, breakpoints: Iterable[Number] | Grid, densities: Iterable[Number]) -> None:
        grid = breakpoints if isinstance(breakpoints, Grid) else Grid(breakpoints)
        heights = grid.per_segment(densities, "densities")
        self._fill(grid, heights, map(operator.mul, heights, grid.widths))

    @classmethod
    def from_values(
        cls, values: Iterable[Number], breakpoints: Iterable[Number] | Grid | None = None
    ) -> Self:
        """Make a valuation from each segment's worth. Segments default to 0-1, 1-2 and so on.

        >>> Valuation.from_values([3, 1]).eval(0, 1)
        mpq(3,4)
        """
        if breakpoints is None:
            values = rationals(values, "values")
            if not values:
                raise InputError("values: the list is empty")
            breakpoints = range(len(values) + 1)
        grid = breakpoints if isinstance(breakpoints, Grid) else Grid(breakpoints)
        worths = grid.per_segment(values, "values")
        valuation = cls.__new__(cls)
        valuation._fill(grid, tuple(map(operator.truediv, worths, grid.widths)), worths)
        return valuation

    def _fill(self, grid: Grid, densities: tuple[mpq, ...], worths: Iterable[mpq]) -> None:
        levels = tuple(accumulate(worths, initial=ZERO))
        floats = _floats(levels)
        rounded = Rounded(grid.floats, floats) if grid.floats and floats else None
        cumulative = Cumulative(grid.points, densities, levels, rounded)
        vars(self).update(breakpoints=grid.points, densities=densities, cumulative=cumulative)

    @property
    def span(self) -> tuple[mpq, mpq]:
        """The start and the end of the cake."""
        return self.cumulative.span

    @property
    def length(self) -> mpq:
        """The length of the cake."""
        return self.cumulative.length

    @property
    def total(self) -> mpq:
        """The integral of the densities as given, by which values are scaled."""
        return self.cumulative.total

    def eval(self, x: Number, y: Number) -> mpq:
        """Return the value of the interval from `x` to `y`."""
        left, right = self._position(x), self._position(y)
        if left > right:
            raise InputError(f"eval: the interval starts at {brief(left)}, after its end")
        return (self.cumulative.level(right) - self.cumulative.level(left)) / self.total

    def cut(self, x: Number, value: Number) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None if there is none."""
        left, wanted = self._position(x), rational(value, "value")
        if wanted < 0:
            raise InputError(f"cut: the value {brief(wanted)} is negative")
        if wanted == 0:
            return left
        return self.cumulative.point(self.cumulative.level(left) + wanted * self.total)

    def _position(self, x: Number) -> mpq:
        point = rational(x, "position")
        start, end = self.span
        if not start <= point <= end:
            raise InputError(f"{brief(point)} is outside the cake, {brief(start)} to {brief(end)}")
        return point

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Valuation):
            return NotImplemented
        return self.breakpoints == other.breakpoints and self.densities == other.densities

    def __hash__(self) -> int:
        return hash((self.span, self.total, len(self.densities)))

    def __repr__(self) -> str:
        if len(self.densities) > 12:
            start, end = map(brief, self.span)
            return f"<Valuation of {len(self.densities):,} segments from {start} to {end}>"
        return f"Valuation({list(map(str, self.breakpoints))}, {list(map(str, self.densities))})"
