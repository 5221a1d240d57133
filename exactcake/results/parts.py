"""What several kinds of result have in common."""

from collections.abc import Iterable
from typing import Protocol, TypedDict, TypeVar

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Cell, Time
from exactcake.display.tabular import Caveat, Tabular
from exactcake.model.axis import Axis, as_timedelta, axis_of
from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.setting import Shape
from exactcake.model.valuation import Valuation


class _OfAgent(Protocol):
    @property
    def agent(self) -> str | None: ...


_Entry = TypeVar("_Entry", bound=_OfAgent)


def named(entries: Iterable[_Entry], agent: str) -> _Entry:
    for entry in entries:
        if entry.agent == agent:
            return entry
    raise InputError(f"the result has no agent named {quoted(agent)}")


class Frame(TypedDict):
    """What a result keeps of its instance: what the positions are, and how exact the steps."""

    clock: bool
    calendar: Axis | None
    tolerance: mpq | None


def frame_of(source: "Instance | Framed") -> Frame:
    return {"clock": source.clock, "calendar": source.calendar, "tolerance": source.tolerance}


class Framed(Tabular):
    """A result whose fields include those of a `Frame`."""

    clock: bool
    calendar: Axis | None
    tolerance: mpq | None

    @property
    def axis(self) -> Axis:
        """:meta private:"""
        return axis_of(self.clock, self.calendar)

    def caveat(self) -> Caveat | None:
        """:meta private:"""
        return tolerance_caveat(self.tolerance)


def tolerance_caveat(tolerance: mpq | None) -> Caveat | None:
    if tolerance is None:
        return None
    return Caveat(
        "exact for steps that are within",
        tolerance,
        "These figures are exact for steps that stand in for sloped densities. On the slopes, each "
        f"piece's value and each 1-out-of-k share is within {decimal(tolerance)} of the figure "
        "shown, and a sum or difference of m of them within m times that.",
    )


def describe_setting(shape: Shape, separation: mpq, axis: Axis) -> str:
    return f"a {shape} with separation {axis.length(separation)}"


def position_cell(x: mpq, axis: Axis) -> Cell:
    if axis.kind == "number" or axis.unit is None:
        return x
    return Time(x, axis.position(x), axis.moment(x), axis.kind)


def length_cell(length: mpq, axis: Axis) -> Cell:
    if axis.kind == "number" or axis.unit is None:
        return length
    return Time(length, axis.length(length), as_timedelta(length * axis.unit), "length")


def piece_cells(piece: Piece, axis: Axis) -> list[Cell]:
    return [position_cell(piece.start, axis), position_cell(piece.end, axis)]


def frame_of_valuation(v: Valuation) -> Frame:
    calendar = v.axis if v.axis.is_calendar else None
    return {"clock": v.axis.kind == "clock", "calendar": calendar, "tolerance": v.tolerance}
