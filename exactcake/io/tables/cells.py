"""Numbers as people and spreadsheets write them in a table's cells."""

import datetime
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.tables.bulk import TextColumn, contains, decimals
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.limits import bounded
from exactcake.model.rational import ZERO, plain_rationals, rational

_MONTH = r"[^\W\d_]{3,9}\.?"
_DATE = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?"
    rf"|\d\d?[-/. ] ?{_MONTH}(?:[-/ ]\d+)?|{_MONTH}[-/ ]\d{{1,4}}"
)
_MONTHS = re.compile(
    r"jan|f[eé][bv]|m[aä]r|mrz|a[pbv]r|ma[yi]|ju[nli]|a[ugo]|sep|o[ck]t|nov|d[eéi][cz]|ene", re.I
)
_DAY_AND_MONTH = re.compile(r"0[1-9]\.\d\d\.?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_NUMERIC = re.compile(r"[+-]?[\d ',.]+")
_MISSING = ("na", "n/a", "nan", "null", "none", "-", "#n/a")
_MIXED_FRACTION = re.compile(r"(\d+) +(\d+/\d+)")
_PLAIN = str.maketrans(
    {"\u2212": "-", "\u2044": "/", "\u2019": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
_PLAIN |= {0xFEE0 + ord(c): c for c in "0123456789.,/%"}  # the full-width forms


class Unreadable(NamedTuple):
    """A cell whose value the file does not hold. It is an error only if its column is used."""

    problem: str


class Numbers:
    """Reads the cells of one table. Other cells may settle whether 1,234 has a decimal comma."""

    def __init__(
        self, columns: Sequence[Sequence[object]], delimiter: str, decimal: str | None
    ) -> None:
        self._columns, self._delimiter = columns, delimiter
        self._mark = {"point": ".", "comma": ",", None: None}[decimal]

    def column(self, column: Column) -> Sequence[mpq]:
        plain = self._read_plain(column.cells)
        return bounded(column.read(self.read), len(column.cells)) if plain is None else plain

    def _read_plain(self, cells: Sequence[Any]) -> Sequence[mpq] | None:
        """Read a whole column at once, if none of its cells needs thought."""
        if isinstance(cells, TextColumn):
            mark = self._sure_mark(cells)
            return None if mark is None else decimals(cells, mark)
        numbers = plain_rationals(cells)
        if numbers is None or not isinstance(cells[0], str) or "." not in "".join(cells):
            return numbers
        return numbers if self._decimal_mark == "." and self._delimiter in (",", "") else None

    def _sure_mark(self, cells: TextColumn) -> str | None:
        """The column's decimal mark, if it is beyond doubt."""
        if not (contains(cells, ".") or contains(cells, ",")):
            return "."
        if self._mark is None and self._delimiter == ",":  # an unquoted cell has no comma
            return "."
        certain = self._mark or self._decimal_mark == "," or self._point_is_sure
        return self._decimal_mark if certain else None

    def read(self, cell: object) -> mpq:
        """A blank cell is 0."""
        if isinstance(cell, Unreadable):
            raise InputError(cell.problem)
        if isinstance(cell, datetime.date):
            raise _date(str(cell).removesuffix(" 00:00:00"))
        if not isinstance(cell, str):
            return ZERO if cell is None else rational(cell)
        if cell.isascii() and cell.isdigit():
            return rational(cell)
        text = _tidy(cell)
        if not text:
            return ZERO
        if (
            len(text) < 40
            and (date := _DATE.fullmatch(text))
            and not _GROUPED.fullmatch(text)
            and (date[1] or _MONTHS.search(text))
        ):
            raise _date(text)
        if self._delimiter in (";", "\t") and _DAY_AND_MONTH.fullmatch(text):
            raise InputError(
                f"{quoted(text)} looks like a date or a time; if it is a number, drop the 0"
            )
        number = self._number(text.removesuffix("%").rstrip())
        return number / 100 if text.endswith("%") else number

    def _number(self, text: str) -> mpq:
        if either := _EITHER_WAY.fullmatch(text):
            mark = either[1]
            certain = self._mark or self._decimal_mark == "," or self._point_is_sure
            if self._decimal_mark is None or (self._decimal_mark != mark and not certain):
                raise InputError(
                    f"{quoted(text)} could be {text.replace(mark, '')} or a decimal; say which "
                    f"with {option('decimal', 'point')} or {option('decimal', 'comma')}"
                )
            if not certain and self._delimiter == "\t":
                comma = option("decimal", "comma")
                note(f"numbers such as 1.500 are read as decimals; if not, use {comma}")
            return rational(text.replace(mark, "." if self._decimal_mark == mark else ""))
        if grouped := _GROUPED.fullmatch(text):
            return rational(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
        if mixed := _MIXED_FRACTION.fullmatch(text):
            return rational(mixed[1]) + rational(mixed[2])
        if text.lower() in _MISSING:
            raise InputError(
                f"{quoted(text)} is not a number; for a worth of 0, leave the cell empty"
            )
        return rational(
            text.replace(",", ".") if text.count(",") == 1 and "." not in text else text
        )

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the user named, or the only one that cells use beyond doubt."""
        if self._mark is not None:
            return self._mark
        if self._used_as_decimal(","):
            return None if self._point_is_sure else ","
        # Semicolons suggest a locale in which 1.234 is more than a thousand.
        return "." if self._delimiter != ";" or self._point_is_sure else None

    @cached_property
    def _point_is_sure(self) -> bool:
        return self._used_as_decimal(".")

    def _used_as_decimal(self, mark: str) -> bool:
        """Whether some number has this mark where no grouping of thousands could."""
        columns = (column for column in self._columns if contains(column, mark))
        cells = (c for column in columns for c in column if type(c) is str and mark in c)
        texts = (_tidy(cell).removesuffix("%").rstrip() for cell in cells)
        return any(
            _NUMERIC.fullmatch(text)
            and text.partition(mark)[2].isdigit()
            and not _EITHER_WAY.fullmatch(text)
            for text in texts
        )


def _tidy(cell: str) -> str:
    # A leading apostrophe is how a spreadsheet is told to leave a fraction alone.
    return (cell if cell.isascii() else cell.translate(_PLAIN)).strip().removeprefix("'")


def _date(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} is a date; if a spreadsheet made it from a fraction, format the column "
        "as text and type the fraction again"
    )
