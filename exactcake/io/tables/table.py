"""A sheet as headed columns, without its blank rows, its comments and what the user ignores."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import islice, zip_longest
from typing import NamedTuple

from exactcake.io.draft import Reading
from exactcake.io.positions import headings
from exactcake.io.positions.column import Column, Places, is_blank
from exactcake.io.positions.kinds import CellKind, kind_of
from exactcake.io.tables.cells import Numbers
from exactcake.io.tables.sheet import INDEX, Row, Sheet, has_data
from exactcake.model.errors import InputError, quoted

_SAMPLE = 25
_UNNAMED = re.compile(r"Unnamed: \d+")  # what pandas calls a column with no heading
_STARTS_AS_NUMBER = re.compile(r"[\s'(<>~=+-]*(?:[$\u20ac\u00a3\u00a5]\s*)?[.,]?\d|#[A-Z/0]+[!?A]")


class Field:
    """A column under its heading. `title` is the heading's cell, perhaps a number or a time."""

    def __init__(self, title: object, number: int, cells: Sequence[object], places: Places) -> None:
        self.title, self.number, self.cells, self.places = title, number, cells, places
        self.heading = "" if _is_unheaded(title) else str(title).strip()

    def column(self, name: str | None = None) -> Column:
        """The cells, which messages call `name`, or else by their heading."""
        return Column(name or self.label, self.cells, self.places)

    @property
    def label(self) -> str:
        if self.title is INDEX:
            return "the index"
        if not self.number:
            return "the headings"
        return f"the column {quoted(self.heading)}" if self.heading else f"column {self.number}"

    @cached_property
    def kind(self) -> CellKind:
        """What most of the first cells look like. Agents' names are text, even Sun and May."""
        cells = islice((cell for cell in self.cells if not is_blank(cell)), _SAMPLE)
        tally = Counter(map(kind_of, cells)) or Counter[CellKind](["number"])
        kind = max(tally, key=lambda kind: (tally[kind], kind != "text"))
        return "text" if kind != "number" and headings.names_agents(self.heading) else kind

    @cached_property
    def is_text(self) -> bool:
        """Whether no cell is meant as a number. A slip such as "3 kW" does not make it text."""
        cells = (cell for cell in self.cells if not is_blank(cell))
        if headings.names_remarks(self.heading):
            return all(isinstance(c, str) and any(map(str.isalpha, c)) for c in cells)
        return self.kind != "number" and not any(map(_is_meant_as_number, cells))


class Table(NamedTuple):
    """`header` says where the headings stand."""

    fields: list[Field]
    header: str
    numbers: Numbers
    reading: Reading


def table_of(sheet: Sheet, reading: Reading) -> Table:
    header = f"row {sheet.first_row - 1}"
    if sheet.columns:
        columns = sheet.columns
        rows: Sequence[int] = range(sheet.first_row, sheet.first_row + len(columns[0]))
    else:
        rows = [number for number, row in enumerate(sheet.rows, sheet.first_row) if has_data(row)]
        columns = _columns(sheet, rows)
    if not rows:
        named = any(kind_of(cell) == "text" for cell in sheet.header if not is_blank(cell))
        problem = "there are no rows below the header" if named else "the table has no header"
        raise InputError(f"{header}: {problem}")
    fields = [
        Field(title, number, cells, Places(rows))
        for number, (title, cells) in enumerate(zip(sheet.header, columns), 1)
        if not (_is_unheaded(title) and all(map(is_blank, cells)))
    ]
    numbers = Numbers([f.cells for f in fields if not f.is_text], sheet.delimiter, reading.decimal)
    return Table(fields, header, numbers, reading)


def _columns(sheet: Sheet, rows: Sequence[int]) -> list[Sequence[object]]:
    body, width = [sheet.rows[number - sheet.first_row] for number in rows], len(sheet.header)
    _refuse_overhang(sheet, body, rows)
    columns: list[Sequence[object]] = list(islice(zip_longest(*body), width))
    return columns + [(None,) * len(rows) for _ in range(len(columns), width)]


def without_ignored(table: Table, others: Sequence[str] = ()) -> Table:
    """Leave out the fields that the user names. A name may also be one of the `others`."""
    known = [field.heading or str(field.title or "") for field in table.fields]
    for name in table.reading.ignore:
        if name not in (*known, *others):
            listed = ", ".join(map(quoted, known[:12]))
            raise InputError(f"there is no column {quoted(name)} to leave out; there are {listed}")
    kept = [field for field, name in zip(table.fields, known) if name not in table.reading.ignore]
    return table._replace(fields=kept)


def no_heading(field: Field) -> InputError:
    i = next(i for i, cell in enumerate(field.cells) if not is_blank(cell))
    return InputError(f"{field.column().at(i)}: {quoted(field.cells[i])} has no heading")


def _is_unheaded(title: object) -> bool:
    return is_blank(title) or title is INDEX or _UNNAMED.fullmatch(str(title)) is not None


def _is_meant_as_number(cell: object) -> bool:
    kind = kind_of(cell)
    slip = kind == "text" and _STARTS_AS_NUMBER.match(str(cell)) is not None
    return kind == "number" or slip


def _refuse_overhang(sheet: Sheet, body: list[Row], rows: Sequence[int]) -> None:
    width = len(sheet.header)
    if max(map(len, body), default=0) <= width:
        return
    for number, row in zip(rows, body):
        for column, cell in enumerate(row[width:], width + 1):
            if not is_blank(cell):
                hint = (
                    "; a number with a comma in it needs quotes" if sheet.delimiter == "," else ""
                )
                raise InputError(
                    f"row {number}, column {column}: {quoted(cell)} has no heading{hint}"
                )
