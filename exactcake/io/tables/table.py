"""A sheet as headed columns, without its blank rows, its comments and what the user ignores."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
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

_SAMPLE_CELLS = 25
_UNNAMED = re.compile(r"Unnamed: \d+")  # This is what pandas calls a column with no heading.
_STARTS_AS_NUMBER = re.compile(r"[\s'(<>~=+-]*(?:[$\u20ac\u00a3\u00a5]\s*)?[.,]?\d|#[A-Z/0]+[!?A]")


class Field:
    """A column of a table, under its heading.

    `title` is the heading's own cell, which may be a number or a time, and `heading` is its text.
    `number` counts the columns from 1. It is 0 for a field that a layout has made up.
    """

    def __init__(self, title: object, number: int, cells: Sequence[object], places: Places) -> None:
        self.title = title
        self.heading = "" if _is_unheaded(title) else str(title).strip()
        self.number = number
        self.cells = cells
        self.places = places

    def column(self, name: str | None = None) -> Column:
        """Return the cells as a column, which messages call `name`, or else by its label."""
        return Column(name or self.label, self.cells, self.places)

    @property
    def label(self) -> str:
        """What a message calls the field."""
        if self.title is INDEX:
            return "the index"
        if self.number == 0:
            return "the headings"
        return f"the column {quoted(self.heading)}" if self.heading else f"column {self.number}"

    @cached_property
    def kind(self) -> CellKind:
        """What most of the first cells look like. Agents' names are text, even Sun and May."""
        tally = Counter(map(kind_of, islice(self._filled_cells(), _SAMPLE_CELLS)))
        if not tally:
            return "number"
        commonest = max(tally, key=lambda kind: (tally[kind], kind != "text"))  # Text loses a tie.
        if commonest != "number" and headings.names_agents(self.heading):
            return "text"
        return commonest

    @cached_property
    def is_text(self) -> bool:
        """Whether no cell is meant as a number. A slip such as "3 kW" does not make it text."""
        if headings.names_remarks(self.heading):
            return all(map(_has_letters, self._filled_cells()))
        return self.kind != "number" and not any(map(_is_meant_as_number, self._filled_cells()))

    def cells_differ(self) -> bool:
        """Say whether the cells are not all written alike."""
        return len(set(map(str, self.cells))) > 1

    def _filled_cells(self) -> Iterator[object]:
        return (cell for cell in self.cells if not is_blank(cell))


class HeadedTable(NamedTuple):
    """A table's fields, with the reader for its numbers and the user's options.

    `header_place` tells a message where the headings stand, as in "row 1".
    """

    fields: list[Field]
    header_place: str
    numbers: Numbers
    reading: Reading


def table_of(sheet: Sheet, reading: Reading) -> HeadedTable:
    """Make a field of each column of the sheet that has a heading or any content."""
    header_place = f"row {sheet.first_row - 1}"
    row_numbers = _numbers_of_filled_rows(sheet)
    if not row_numbers:
        has_names = any(kind_of(cell) == "text" for cell in sheet.header if not is_blank(cell))
        problem = "there are no rows below the header" if has_names else "the table has no header"
        raise InputError(f"{header_place}: {problem}")
    columns = sheet.columns or _columns(sheet, row_numbers)
    fields = []
    for number, (title, cells) in enumerate(zip(sheet.header, columns), 1):
        is_margin = _is_unheaded(title) and all(map(is_blank, cells))
        if not is_margin:
            fields.append(Field(title, number, cells, Places(row_numbers)))
    numeric_columns = [field.cells for field in fields if not field.is_text]
    numbers = Numbers(numeric_columns, sheet.delimiter, reading.decimal)
    return HeadedTable(fields, header_place, numbers, reading)


def _numbers_of_filled_rows(sheet: Sheet) -> Sequence[int]:
    if sheet.columns:
        return range(sheet.first_row, sheet.first_row + len(sheet.columns[0]))
    return [number for number, row in enumerate(sheet.rows, sheet.first_row) if has_data(row)]


def _columns(sheet: Sheet, row_numbers: Sequence[int]) -> list[Sequence[object]]:
    """Turn these rows into one column for each heading. Short rows are filled with None."""
    rows = [sheet.rows[number - sheet.first_row] for number in row_numbers]
    width = len(sheet.header)
    if max(map(len, rows)) > width:
        _refuse_cells_past_header(sheet, rows, row_numbers)
    columns: list[Sequence[object]] = list(islice(zip_longest(*rows), width))
    while len(columns) < width:
        columns.append((None,) * len(rows))
    return columns


def _refuse_cells_past_header(sheet: Sheet, rows: list[Row], row_numbers: Sequence[int]) -> None:
    width = len(sheet.header)
    hint = "; a number with a comma in it needs quotes" if sheet.delimiter == "," else ""
    for number, row in zip(row_numbers, rows):
        for column, cell in enumerate(row[width:], width + 1):
            if not is_blank(cell):
                raise InputError(
                    f"row {number}, column {column}: {quoted(cell)} has no heading{hint}"
                )


def without_ignored(table: HeadedTable, row_names: Sequence[str] = ()) -> HeadedTable:
    """Leave out the fields that the user names. Any other name must be among the `row_names`."""
    ignored = table.reading.ignore
    names = [field.heading or str(field.title or "") for field in table.fields]
    for name in ignored:
        if name not in names and name not in row_names:
            listed = ", ".join(map(quoted, names[:12]))
            raise InputError(f"there is no column {quoted(name)} to leave out; there are {listed}")
    kept = [field for field, name in zip(table.fields, names) if name not in ignored]
    return table._replace(fields=kept)


def unit_stretches(count: int, places: Places) -> tuple[Field, Field]:
    """Make up the starts and the ends of the stretches 0-1, 1-2 and so on."""
    starts = Field("start", 0, range(count), places)
    ends = Field("end", 0, range(1, count + 1), places)
    return starts, ends


def no_heading_error(field: Field) -> InputError:
    """Make the error for a field with no heading, which names its first filled cell."""
    i = next(i for i, cell in enumerate(field.cells) if not is_blank(cell))
    return InputError(f"{field.column().at(i)}: {quoted(field.cells[i])} has no heading")


def _is_unheaded(title: object) -> bool:
    return is_blank(title) or title is INDEX or _UNNAMED.fullmatch(str(title)) is not None


def _has_letters(cell: object) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _is_meant_as_number(cell: object) -> bool:
    kind = kind_of(cell)
    if kind == "text":
        return _STARTS_AS_NUMBER.match(str(cell)) is not None
    return kind == "number"
