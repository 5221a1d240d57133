"""What several kinds of result have in common: agents by name, positions, and a setting."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from gmpy2 import mpq

from exactcake.display.notation import brief, decimal
from exactcake.display.table import Cell, Labelled
from exactcake.model.clock import clock_time
from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Piece
from exactcake.model.setting import Shape


class _OfAgent(Protocol):
    @property
    def agent(self) -> str | None: ...


_Entry = TypeVar("_Entry", bound=_OfAgent)


def named(entries: Iterable[_Entry], agent: str) -> _Entry:
    for entry in entries:
        if entry.agent == agent:
            return entry
    raise InputError(f"the result has no agent named {quoted(agent)}")


def describe_setting(shape: Shape, separation: mpq, clock: bool) -> str:
    return f"a {shape} with separation {clock_time(separation) if clock else brief(separation)}"


def position_cell(x: mpq, clock: bool) -> Cell:
    return Labelled(x, clock_time(x) if clock else decimal(x))


def piece_cells(piece: Piece, clock: bool) -> list[Cell]:
    return [position_cell(piece.start, clock), position_cell(piece.end, clock)]
