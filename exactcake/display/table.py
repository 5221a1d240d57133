"""A table of exact numbers, before it is rendered."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import decimal, fraction, printable

_LABELLED_WIDTH = 19


class Labelled(NamedTuple):
    """A number that people read as `label`, such as 390 as 06:30. ``~`` marks a rounded label."""

    number: mpq
    label: str


Cell: TypeAlias = str | int | mpq | Labelled | None


class Forms(NamedTuple):
    """A cell at a glance, and its fraction where that adds something."""

    glance: str
    exact: str = ""


@dataclass(frozen=True)
class Table:
    """Rows of cells. Fractions of over `longest` characters are shortened, except in CSV.

    With `wrap`, longer text breaks into lines of that many characters.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    longest: int = 32
    wrap: int | None = None

    def forms(self, cell: Cell) -> Forms:
        if cell is None:
            return Forms("")
        if isinstance(cell, Labelled):
            if cell.number.denominator == 1 and "~" not in cell.label:
                return Forms(cell.label)
            return Forms(cell.label, fraction(cell.number, _LABELLED_WIDTH))
        if isinstance(cell, mpq):
            glance, exact = decimal(cell), fraction(cell, self.longest)
            return Forms(glance) if exact == glance else Forms(glance, exact)
        return Forms(printable(str(cell)))
