"""A cake share as a function of the separation."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.display.units import in_units, whole_of
from exactcake.model.axis import Axis
from exactcake.model.errors import InputError
from exactcake.model.rational import Number, as_sympy, rational
from exactcake.model.setting import Setting
from exactcake.results.parts import (
    UNSTATED_SETTING,
    OfInstance,
    instance_fields,
    length_cell,
    named,
)


@dataclass(frozen=True)
class Curve(OfInstance):
    """The corners (s, share) of a 1-out-of-`parts` share. Call it with any s that fits."""

    points: tuple[tuple[mpq, mpq], ...]
    parts: int
    agent: str | None = None
    clock: bool = field(default=False, kw_only=True, repr=False, compare=False)
    calendar: Axis | None = field(default=None, kw_only=True, repr=False, compare=False)
    tolerance: mpq | None = field(default=None, kw_only=True)
    #: :meta private:
    setting: Setting = field(default=UNSTATED_SETTING, kw_only=True, compare=False, repr=False)

    def __call__(self, separation: Number) -> mpq:
        s = rational(separation, "separation")
        separations = [corner for corner, _ in self.points]
        largest = separations[-1]
        if not 0 <= s <= largest:
            raise InputError(f"separation: {brief(s)} is not between 0 and {brief(largest)}")
        j = bisect_right(separations, s, 1, len(separations) - 1)
        (s0, c0), (s1, c1) = self.points[j - 1 : j + 1]
        return c0 + (s - s0) * (c1 - c0) / (s1 - s0)

    @property
    def slopes(self) -> tuple[mpq, ...]:
        """The change in the share per unit of separation, after each corner but the last."""
        return tuple((c1 - c0) / (s1 - s0) for (s0, c0), (s1, c1) in pairwise(self.points))

    def to_sympy(self, symbol: str = "s") -> Any:
        """Return a sympy ``Piecewise`` in ``Symbol(symbol)``; ``sympy.latex`` typesets it."""
        import sympy

        s = sympy.Symbol(symbol)
        branches = [
            (as_sympy(c0 - slope * s0) + as_sympy(slope) * s, s <= as_sympy(s1))
            for ((s0, c0), (s1, _)), slope in zip(pairwise(self.points), self.slopes)
        ]
        return sympy.Piecewise(*branches, evaluate=False)

    def as_shown(self) -> "Curve":
        """Return the curve in the units that are shown.

        :meta private:
        """
        whole = whole_of(self.agent)
        return replace(self, points=tuple((s, share * whole) for s, share in self.points))

    def table(self) -> Table:
        return Curves((self,), **instance_fields(self)).table()


@dataclass(frozen=True)
class Curves(OfInstance):
    """The curves of an instance's agents, or of the one that `agent` names. Index by name."""

    curves: tuple[Curve, ...]
    agent: str | None = None
    clock: bool = False
    calendar: Axis | None = field(default=None, kw_only=True, repr=False)
    tolerance: mpq | None = field(default=None, kw_only=True)

    @property
    def setting(self) -> Setting:
        """The setting of the curves. They hold for every separation, so its own is 0.

        :meta private:
        """
        return self.curves[0].setting

    def __iter__(self) -> Iterator[Curve]:
        return iter(self.curves)

    def __len__(self) -> int:
        return len(self.curves)

    def __getitem__(self, agent: str | int) -> Curve:
        return named(self.curves, agent)

    def formulas(self) -> Table:
        """Each linear stretch's coefficients.

        :meta private:
        """
        rows: list[list[Cell]] = [
            [curve.agent, s0, s1, share - slope * s0, -slope]
            for curve in self
            for ((s0, share), (s1, _)), slope in zip(pairwise(curve.points), curve.slopes)
        ]
        title = f"The 1-out-of-{self.curves[0].parts} share is a - b s, for the separation s"
        caveat = self.caveat()
        notes = [caveat.sentence] if caveat else []
        columns = ["agent", "from s", "to s", "a", "b"]
        return in_units(Table(title, columns, rows, notes, values=["a", "b"]))

    def table(self) -> Table:
        rows: list[list[Cell]] = [
            [curve.agent, length_cell(s, self.axis), share, None if slope is None else -slope]
            for curve in self
            for (s, share), slope in zip(curve.points, [*curve.slopes, None])
        ]
        title = f"The 1-out-of-{self.curves[0].parts} share of a cake against the separation"
        unit = {mpq(1): "minute", mpq(1440): "day"}.get(self.axis.unit or mpq(0), "unit")
        note = (
            f"The cost is the share lost to each further {unit} of separation, up to the next row."
        )
        values = ["share", "cost"]
        return Table(title, ["agent", "separation", *values], rows, [note], values=values)
