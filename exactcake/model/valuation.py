"""Piecewise constant valuations, with Eval and Cut in O(log d)."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self, cast

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import readers
from exactcake.model.arrays import products, quotients, running_sums
from exactcake.model.axis import PLAIN, Axis
from exactcake.model.breakpoints import Breakpoints, rounded_copy
from exactcake.model.cumulative import Cumulative, Rounded
from exactcake.model.errors import InputError
from exactcake.model.geometry import Span
from exactcake.model.rational import ZERO, Number, rational, rationals
from exactcake.model.slopes import as_tolerance, steps


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Valuation:
    """One agent's density, constant between neighbouring breakpoints.

    Positions are in the user's units. `eval` and `cut` scale values so that the whole cake is
    worth 1; `densities` stay as given.

    Parameters
    ----------
    breakpoints : list of numbers
        The ends of the segments, from left to right.
    densities : list of numbers or pairs
        Each segment's worth per unit of length. A pair is a straight slope from the segment's
        start to its end, and is replaced by steps.
    tolerance : number, optional
        How far an interval's value may be off on those steps; by default 1e-6. The attribute
        `tolerance` is None unless there was a slope.

    Raises
    ------
    InputError
        Unless the breakpoints increase, and the densities are one fewer, non-negative and not
        all 0.

    Examples
    --------
    >>> v = Valuation([0, "1/3", "2/3", 1], ["6/5", 0, "9/5"])
    >>> v.eval(0, "1/2"), v.cut(0, "2/5")
    (mpq(2,5), mpq(1,3))
    """

    breakpoints: tuple[mpq, ...]
    densities: tuple[mpq, ...]
    tolerance: mpq | None
    cumulative: Cumulative  #: :meta private:
    axis: Axis  #: :meta private:
    listed: Sequence[Span] | None = field(repr=False)  #: :meta private:

    def __init__(
        self,
        breakpoints: Iterable[Number] | Breakpoints,
        densities: Iterable[Number | Sequence[Number]],
        *,
        tolerance: Number | None = None,
    ) -> None:
        checked = _as_breakpoints(breakpoints)
        if isinstance(densities, Iterator):
            densities = list(densities)
        error_bound = None
        if isinstance(densities, list | tuple) and _has_slopes(densities):
            lines = _lines(checked, densities)
            stepped = steps(checked.points, lines, as_tolerance(tolerance))
            checked = Breakpoints(stepped.breakpoints)
            densities = stepped.densities
            error_bound = stepped.tolerance
        heights = checked.per_segment(densities, "densities")
        self._fill(checked, heights, products(heights, checked.widths))
        vars(self).update(tolerance=error_bound)

    @classmethod
    def from_values(
        cls, values: Iterable[Number], breakpoints: Iterable[Number] | Breakpoints | None = None
    ) -> Self:
        """Make a valuation from each segment's worth.

        Parameters
        ----------
        values : list of numbers, or pandas.Series
            The worth of each whole segment, on any scale.
        breakpoints : list of numbers, optional
            The ends of the segments; by default 0, 1, 2 and so on, or a Series' own index.

        Returns
        -------
        Valuation
            Each worth is spread evenly over its segment.

        Raises
        ------
        InputError
            Unless there is one value for each segment, none is negative, and some is positive.

        Examples
        --------
        >>> Valuation.from_values([3, 1]).eval(0, 1)
        mpq(3,4)
        """
        if breakpoints is None and readers.is_series(values):
            return cast(Self, readers.read_series(values))
        if breakpoints is None:
            values = rationals(values, "values")
            if not values:
                raise InputError("values: the list is empty")
            breakpoints = range(len(values) + 1)
        checked = _as_breakpoints(breakpoints)
        worths = checked.per_segment(values, "values")
        valuation = cls.__new__(cls)
        valuation._fill(checked, quotients(worths, checked.widths), worths)
        return valuation

    def _fill(
        self, breakpoints: Breakpoints, densities: Sequence[mpq], worths: Sequence[mpq]
    ) -> None:
        """Set the attributes from each segment's density and worth. The class is frozen."""
        levels = running_sums(worths)
        float_levels = rounded_copy(levels)
        rounded = None
        if breakpoints.floats is not None and float_levels is not None:
            rounded = Rounded(breakpoints.floats, float_levels)
        cumulative = Cumulative(breakpoints.points, densities, levels, rounded)
        vars(self).update(cumulative=cumulative, tolerance=None, axis=PLAIN, listed=None)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            # A long valuation keeps its numbers packed until somebody asks for all of them.
            if name not in ("breakpoints", "densities"):
                raise AttributeError(f"a Valuation has no attribute {name!r}")
            cumulative = self.cumulative
            numbers = cumulative.points if name == "breakpoints" else cumulative.densities
            return vars(self).setdefault(name, tuple(numbers))

    def annotated(self, axis: Axis, tolerance: mpq | None) -> Self:
        """Return a copy with this axis for its positions and this tolerance for its steps.

        :meta private:
        """
        copied = copy(self)
        vars(copied).update(axis=axis, tolerance=tolerance)
        return copied

    def listing(self, listed: Sequence[Span] | None) -> Self:
        """Return a copy that knows which stretches its table lists. None means all of them.

        :meta private:
        """
        copied = copy(self)
        vars(copied).update(listed=listed)
        return copied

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
        """Answer an Eval query: what is the interval from `x` to `y` worth?

        Parameters
        ----------
        x : number
            The interval's start.
        y : number
            Its end.

        Returns
        -------
        mpq
            Its value, if the whole cake is worth 1.

        Raises
        ------
        InputError
            If an end is outside the cake, or `y` is left of `x`.

        Examples
        --------
        >>> Valuation.from_values([3, 1]).eval("1/2", 2)
        mpq(5,8)
        """
        left = self._position(x)
        right = self._position(y)
        require_interval(left, right)
        return (self.cumulative.level(right) - self.cumulative.level(left)) / self.total

    def cut(self, x: Number, value: Number) -> mpq | None:
        """Answer a Cut query: how far must one go from `x` for this value?

        Parameters
        ----------
        x : number
            The interval's start.
        value : number
            The value wanted, if the whole cake is worth 1.

        Returns
        -------
        mpq or None
            The leftmost y for which [x, y] is worth `value`, or None if too little is left.

        Raises
        ------
        InputError
            If `x` is outside the cake, or `value` is negative.

        Examples
        --------
        >>> v = Valuation.from_values([3, 1])
        >>> v.cut(0, "1/2"), v.cut(1, "1/2")
        (mpq(2,3), None)
        """
        left = self._position(x)
        wanted = as_cut_value(value)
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
        return hash((self.span, self.total, self.cumulative.segments))

    def __repr__(self) -> str:
        if self.cumulative.segments > 12:
            start, end = map(brief, self.span)
            return f"<Valuation of {self.cumulative.segments:,} segments from {start} to {end}>"
        return f"Valuation({list(map(str, self.breakpoints))}, {list(map(str, self.densities))})"


def _as_breakpoints(breakpoints: Iterable[Number] | Breakpoints) -> Breakpoints:
    return breakpoints if isinstance(breakpoints, Breakpoints) else Breakpoints(breakpoints)


def _has_slopes(densities: Sequence[object]) -> bool:
    types = set(map(type, densities))
    return list in types or tuple in types


def _lines(breakpoints: Breakpoints, densities: Sequence[object]) -> list[tuple[mpq, mpq]]:
    """Return each segment's density at its start, and how much it rises from there."""
    breakpoints.require_one_each(len(densities), "densities")
    lines = []
    for j, density in enumerate(densities):
        name = f"densities[{j}]"
        if isinstance(density, list | tuple):
            ends = rationals(density, name)
        else:
            ends = (rational(density, name),) * 2
        if len(ends) != 2:
            raise InputError(f"{name}: a slope is a pair, the density at its start and at its end")
        if min(ends) < 0:
            raise InputError(f"{name}: {brief(min(ends))} is negative")
        left, right = ends
        lines.append((left, right - left))
    return lines


def padded(v: Valuation, span: Span) -> Valuation:
    """Extend the valuation to a cake that contains its own. What is added is worthless."""
    if v.span == span:
        return v
    start, end = span
    points = list(v.breakpoints)
    densities = list(v.densities)
    if start < points[0]:
        points.insert(0, start)
        densities.insert(0, ZERO)
    if end > points[-1]:
        points.append(end)
        densities.append(ZERO)
    return Valuation(points, densities).annotated(v.axis, v.tolerance)


def round_the_period(v: Valuation, period: mpq) -> Valuation:
    """Extend the valuation to a pie that is the whole day or week, if it is shorter than that."""
    start, end = v.span
    if not 0 <= start < period or v.length >= period:
        return v
    if end <= period:
        return padded(v, (ZERO, period))
    # What lies past the period's end goes to its start.
    j = v.cumulative.segment(period)
    late = [x - period for x in v.breakpoints[j + 1 :]]
    early = [x for x in v.breakpoints if x < period]
    densities = [*v.densities[j:], ZERO, *v.densities[: len(early)]]
    return Valuation([ZERO, *late, *early, period], densities).annotated(v.axis, v.tolerance)


def require_interval(left: mpq, right: mpq) -> None:
    """Refuse an Eval query whose ends are reversed."""
    if left > right:
        raise InputError(f"eval: the interval starts at {brief(left)}, after its end")


def as_cut_value(value: Number) -> mpq:
    """Read the value that a Cut query asks for."""
    wanted = rational(value, "value")
    if wanted < 0:
        raise InputError(f"cut: the value {brief(wanted)} is negative")
    return wanted
