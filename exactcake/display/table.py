"""A table of exact numbers, before it is rendered."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief, decimal, percentage, printable, shows_whole_fractions

_LONGEST_FRACTION = 7


class Time(NamedTuple):
    """A number that people read as `label`, such as 390 as 06:30. ``~`` marks a rounded label.

    `moment` is the same for a program: a date, or the time since midnight, since Monday began,
    or that a length lasts. It is None beyond the range of those types.
    """

    number: mpq
    label: str
    moment: datetime.datetime | datetime.timedelta | None
    kind: Literal["clock", "week", "date", "length"]


class InDecimals(NamedTuple):
    """A number that is written as a decimal, or as a percentage, like the rest of its column."""

    number: mpq
    is_percentage: bool = False


Cell: TypeAlias = str | int | mpq | InDecimals | Time | None


@dataclass(frozen=True)
class Table:
    """Rows of cells. The first column names the row.

    CSV puts the columns in `added` last, so that the released ones keep their places. A workbook
    opens on a `handout`, which is kept as plain as it can be. The numbers in the columns
    `values` are fractions of what the whole is worth to the agent of their row.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    added: Sequence[str] = ()
    handout: bool = False
    values: Collection[str] = ()

    def has(self, column: int, *kinds: type) -> bool:
        """Whether some cell in the column is of one of these types."""
        return any(isinstance(row[column], kinds) for row in self.rows)

    def in_one_notation(self) -> "Table":
        """Return the table for people: no column mixes fractions with decimals."""
        columns = range(len(self.columns))
        decimal_columns = {j for j in columns if any(_needs_decimal(row[j]) for row in self.rows)}
        if not decimal_columns:
            return self
        rows = [list(row) for row in self.rows]
        for row in rows:
            for j in decimal_columns:
                if isinstance(cell := row[j], mpq):
                    row[j] = InDecimals(cell)
        return replace(self, rows=rows)

    def in_percentages(self) -> "Table":
        """Return the table with percentages for its values, and decimals for other numbers."""
        rows = [
            [
                InDecimals(cell, column in self.values) if isinstance(cell, mpq) else cell
                for column, cell in zip(self.columns, row)
            ]
            for row in self.rows
        ]
        return self if shows_whole_fractions() else replace(self, rows=rows)

    def is_rounded(self) -> bool:
        """Whether some number is shown rounded, so that the reader needs to be told."""
        numbers = (cell for row in self.rows for cell in row if number_in(cell) is not None)
        return not shows_whole_fractions() and any("~" in shown(cell) for cell in numbers)


def _needs_decimal(cell: Cell) -> bool:
    """Whether the cell is a fraction that is too long to be shown as one."""
    return isinstance(cell, mpq) and cell.denominator > 1 and "/" not in shown(cell)


def number_in(cell: Cell) -> mpq | None:
    """Return the exact number that a cell stands for, or None if it stands for none."""
    if isinstance(cell, Time | InDecimals):
        return cell.number
    return cell if isinstance(cell, mpq) else None


def shown(cell: Cell, digits: int = 6) -> str:
    """Write a cell for people: a short fraction, or a decimal that is marked if it is rounded."""
    if isinstance(cell, Time):
        is_vague = shows_whole_fractions() and "~" in cell.label
        return f"{cell.label} ({cell.number})" if is_vague else cell.label
    if isinstance(cell, InDecimals):
        return percentage(cell.number) if cell.is_percentage else decimal(cell.number, digits)
    if isinstance(cell, mpq):
        return brief(cell, _LONGEST_FRACTION, digits)
    return "" if cell is None else printable(str(cell))
