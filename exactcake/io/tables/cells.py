"""Read numbers as people and spreadsheets write them in a table's cells.

Besides decimals and fractions, these are percentages, mixed fractions, decimal commas and grouped
thousands. Only a cell such as 1,234 can be read in two ways. It is read by the decimal mark that
the rest of the table uses, and refused if that is not clear.
"""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.positions.kinds import kind_of
from exactcake.io.tables.answers import worth_of_word
from exactcake.io.tables.bulk import TextColumn, contains, decimals
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.limits import bounded
from exactcake.model.rational import ZERO, plain_rationals, rational

_PLAIN = re.compile(r"[-+]?\d*[.,/]?\d*")
_DAY_AND_MONTH = re.compile(r"0[1-9]\.\d\d\.?")
# The groups are the whole part, the mark between its thousands, and the decimals.
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_NUMERIC = re.compile(r"[+-]?[\d ',.]+")
_MARKS: dict[str | None, str] = {"point": ".", "comma": ","}
_MIXED_FRACTION = re.compile(r"(\d+) +(\d+/\d+)")
_TO_ASCII = str.maketrans(
    {"\u2212": "-", "\u2044": "/", "\u2019": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
_TO_ASCII |= {0xFEE0 + ord(c): c for c in "0123456789.,/%"}  # These are the full-width forms.


class Unreadable(NamedTuple):
    """A cell whose value the file does not hold. It is an error only if its column is used."""

    problem: str


class Numbers:
    """A reader for the numbers of one table.

    Unless the user names the `decimal` mark, the `columns` and the `delimiter` may settle it.
    """

    def __init__(
        self, columns: Sequence[Sequence[object]], delimiter: str, decimal: str | None
    ) -> None:
        self._columns = columns
        self._delimiter = delimiter
        self._named_mark = _MARKS.get(decimal)

    def read_column(self, column: Column) -> Sequence[mpq]:
        """Read every cell of the column as a number."""
        return self._read_all(column, self.read)

    def read_worths(self, column: Column) -> Sequence[mpq]:
        """Read every cell of the column as a number, an answer or a mark for a missing number."""
        return self._read_all(column, self._read_worth)

    def _read_worth(self, cell: object) -> mpq:
        worth = worth_of_word(cell)
        return self.read(cell) if worth is None else worth

    def _read_all(self, column: Column, read_cell: Callable[[object], mpq]) -> Sequence[mpq]:
        """Read the column, all at once where that is possible."""
        if isinstance(column.cells, TextColumn):
            numbers = self._read_in_bulk(column.cells)
        else:
            numbers = self._read_plain(column.cells)
        if numbers is None:
            return bounded(column.read(read_cell), len(column.cells))
        return numbers

    def _read_in_bulk(self, cells: TextColumn) -> Sequence[mpq] | None:
        """Read a long column of decimals, or return None if its decimal mark is in doubt."""
        if not (contains(cells, ".") or contains(cells, ",")):
            return decimals(cells, ".")
        if self._named_mark is None and self._delimiter == ",":  # An unquoted cell has no comma.
            return decimals(cells, ".")
        if self._decimal_mark is not None and self._mark_is_certain:
            return decimals(cells, self._decimal_mark)
        return None

    def _read_plain(self, cells: Sequence[Any]) -> Sequence[mpq] | None:
        """Read numbers as Python writes them, or return None if a point may group thousands."""
        numbers = plain_rationals(cells)
        if numbers is None:
            return None
        has_points = isinstance(cells[0], str) and "." in "".join(cells)
        if not has_points:
            return numbers
        points_are_decimal = self._decimal_mark == "." and self._delimiter in (",", "")
        return numbers if points_are_decimal else None

    def read(self, cell: object) -> mpq:
        """Read one cell. A blank cell is 0."""
        if isinstance(cell, Unreadable):
            raise InputError(cell.problem)
        if isinstance(cell, datetime.date):
            raise _date_error(str(cell).removesuffix(" 00:00:00"))
        if not isinstance(cell, str):
            return ZERO if cell is None else rational(cell)
        if cell.isascii() and cell.isdigit():
            return rational(cell)
        text = _tidy(cell)
        if not text:
            return ZERO
        if not _PLAIN.fullmatch(text) and kind_of(text) == "date":
            raise _date_error(text)
        if self._delimiter in (";", "\t") and _DAY_AND_MONTH.fullmatch(text):
            raise InputError(
                f"{quoted(text)} looks like a date or a time; if it is a number, drop the 0, "
                f"and for clock times use {option('positions', 'clock')}"
            )
        if text.endswith("%"):
            return self._read_text(text.removesuffix("%").rstrip()) / 100
        return self._read_text(text)

    def _read_text(self, text: str) -> mpq:
        if either_way := _EITHER_WAY.fullmatch(text):
            return self._read_either_way(text, mark=either_way[1])
        if grouped := _GROUPED.fullmatch(text):
            whole, separator, fraction = grouped.groups(default="0")
            return rational(f"{whole.replace(separator, '')}.{fraction}")
        if mixed := _MIXED_FRACTION.fullmatch(text):
            return rational(mixed[1]) + rational(mixed[2])
        if text.count(",") == 1 and "." not in text:
            return rational(text.replace(",", "."))
        return rational(text)

    def _read_either_way(self, text: str, mark: str) -> mpq:
        """Read a number such as 1,234, whose `mark` may be decimal or may group thousands."""
        if mark == self._decimal_mark:
            if not self._mark_is_certain and self._delimiter == "\t":
                comma = option("decimal", "comma")
                note(f"numbers such as 1.500 are read as decimals; if not, use {comma}")
            return rational(text.replace(mark, "."))
        ungrouped = text.replace(mark, "")
        if self._decimal_mark is None or not self._mark_is_certain:
            raise InputError(
                f"{quoted(text)} could be {ungrouped} or a decimal; say which "
                f"with {option('decimal', 'point')} or {option('decimal', 'comma')}"
            )
        return rational(ungrouped)

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the user named, or that the table suggests. None if it is unclear."""
        if self._named_mark is not None:
            return self._named_mark
        if self._is_used_as_decimal(","):
            return None if self._has_decimal_points else ","
        # Semicolons suggest a locale in which 1.234 is more than a thousand.
        if self._delimiter == ";" and not self._has_decimal_points:
            return None
        return "."

    @cached_property
    def _mark_is_certain(self) -> bool:
        """Whether the user or some cell shows the decimal mark, so that it is no assumption."""
        return self._named_mark is not None or self._decimal_mark == "," or self._has_decimal_points

    @cached_property
    def _has_decimal_points(self) -> bool:
        return self._is_used_as_decimal(".")

    def _is_used_as_decimal(self, mark: str) -> bool:
        """Say whether some number has this mark where no grouping of thousands could."""
        columns = (column for column in self._columns if contains(column, mark))
        for cell in chain.from_iterable(columns):
            if type(cell) is not str or mark not in cell:
                continue
            text = _tidy(cell).removesuffix("%").rstrip()
            _, _, after_mark = text.partition(mark)
            if (
                after_mark.isdigit()
                and _NUMERIC.fullmatch(text)
                and not _EITHER_WAY.fullmatch(text)
            ):
                return True
        return False


def _tidy(cell: str) -> str:
    text = cell if cell.isascii() else cell.translate(_TO_ASCII)
    # A leading apostrophe is how a spreadsheet is told to leave a fraction alone.
    return text.strip().removeprefix("'")


def _date_error(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} is a date; if a spreadsheet made it from a fraction, format the column "
        "as text and type the fraction again"
    )
