"""An instance from a table: the columns start and end, and one for each agent."""

import datetime
import warnings
from collections.abc import Callable, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.io.cells import Numbers, is_blank
from exactcake.io.draft import Draft
from exactcake.io.sheets import Row, Sheet, position_columns
from exactcake.io.stretches import Stretches
from exactcake.model.clock import DAY, is_clock, time_of_day
from exactcake.model.errors import InputError, InputWarning, located, quoted
from exactcake.model.valuation import Valuation

# Excel stores 24:00 as day 1, which comes back as this date.
_EXCEL_MIDNIGHT = datetime.datetime(1900, 1, 1)
_REMARKS = ("note", "remark", "comment", "description", "label")
_SELDOM_AGENTS = (
    "total",
    "sum",
    "all",
    "id",
    "index",
    "row",
    "no",
    "no.",
    "#",
    "length",
    "duration",
)
_REMEMBERED = 100_000


class _Column(NamedTuple):
    place: str
    cells: Sequence[object]
    rows: Sequence[int]

    def read(self, parse: Callable[[object], mpq], plain: Numbers | None) -> Sequence[mpq]:
        """Parse every cell. Tables repeat their texts, so the first many are remembered."""
        if plain and (column := plain.read_plain(self.cells)) is not None:
            return column
        known: dict[object, mpq] = {}
        numbers = []
        try:
            for cell in self.cells:
                number = known.get(cell) if type(cell) is str else parse(cell)
                if number is None:
                    number = parse(cell)
                    if len(known) < _REMEMBERED:
                        known[cell] = number
                numbers.append(number)
        except InputError as error:
            raise type(error)(f"row {self.rows[len(numbers)]}, {self.place}: {error}") from None
        return numbers


def draft_from_sheet(sheet: Sheet, shape: str | None, decimal: str | None = None) -> Draft:
    starts, ends, agents = _columns(sheet)
    numbers = Numbers([c.cells for c in (starts, ends, *agents.values())], sheet.delimiter, decimal)
    clock = any(_is_time(column.cells[0]) for column in (starts, ends))

    def position(cell: object) -> mpq:
        if is_blank(cell):
            raise InputError("the cell is empty")
        if _is_time(cell) != clock:
            numbers.read(cell if clock else None)  # a date has a better message than this one
            raise InputError(f"{quoted(cell)}: the positions mix clock times and plain numbers")
        return _minutes(cell) if clock else numbers.read(cell)

    plain = None if clock else numbers
    stretches = Stretches(
        starts.read(position, plain), ends.read(position, plain), starts.rows, clock, shape == "pie"
    )
    valuations = []
    for column in agents.values():
        worths = column.read(numbers.read, numbers)
        if min(worths) < 0:
            row, worth = next(pair for pair in zip(column.rows, worths) if pair[1] < 0)
            raise InputError(f"row {row}, {column.place}: {brief(worth)} is negative")
        _refuse_mixed_percentages(column, worths)
        with located(column.place):
            valuations.append(Valuation.from_values(stretches.spread(worths), stretches.grid))
    return Draft(list(agents), valuations, clock=clock)


def _refuse_mixed_percentages(column: _Column, worths: Sequence[mpq]) -> None:
    """Beside 50%, a plain 0.5 is clear, but a plain 50 may have lost its sign."""
    if any("%" in cell for cell in column.cells if type(cell) is str):
        for row, cell, worth in zip(column.rows, column.cells, worths):
            if worth > 1 and "%" not in str(cell):
                raise InputError(
                    f"row {row}, {column.place}: {quoted(cell)} stands among percentages; "
                    "give it a % sign, or use none in the column"
                )


def _columns(sheet: Sheet) -> tuple[_Column, _Column, dict[str, _Column]]:
    """The start, end and agents' columns, without blank rows and comments."""
    header_row = f"row {sheet.first_row - 1}"
    starts, ends = position_columns(sheet.header)
    if len(starts) != 1 or len(ends) != 1:
        raise InputError(f"{header_row}: the table needs exactly one start and one end column")
    rows = [number for number, row in enumerate(sheet.rows, sheet.first_row) if _has_data(row)]
    if not rows:
        raise InputError(f"{header_row}: there are no rows below the header")
    body = [sheet.rows[number - sheet.first_row] for number in rows]
    _refuse_unheaded(sheet, body, rows)
    width = len(sheet.header)
    cells = list(islice(zip_longest(*body), width))
    cells += [(None,) * len(rows)] * (width - len(cells))
    agents: dict[str, _Column] = {}
    for j, heading in enumerate(sheet.header):
        if j not in (*starts, *ends) and not is_blank(heading):
            name = str(heading).strip()
            if _is_remarks(name, cells[j]):
                warnings.warn(
                    f"the column {quoted(name)} is text, and is left out", InputWarning, 2
                )
                continue
            if name.lower() in _SELDOM_AGENTS:
                note = f"the column {quoted(name)} is read as an agent; remove it if it is not one"
                warnings.warn(note, InputWarning, 2)
            if name in agents:
                raise InputError(
                    f"{header_row}: duplicate name: two columns are headed {quoted(name)}"
                )
            agents[name] = _Column(f"agent {quoted(name)}", cells[j], rows)
    if not agents:
        raise InputError(f"{header_row}: the table needs a column for each agent")
    return _Column("start", cells[starts[0]], rows), _Column("end", cells[ends[0]], rows), agents


def _is_remarks(heading: str, cells: Sequence[object]) -> bool:
    """Only a heading such as "Notes" excuses text: in an agent's column it is a mistake."""
    texts = (c for c in cells if not is_blank(c))
    return heading.lower().removesuffix("s") in _REMARKS and all(
        isinstance(c, str) and any(map(str.isalpha, c)) for c in texts
    )


def _has_data(row: Row) -> bool:
    if row and type(first := row[0]) is str and first[:1].isdigit():
        return True
    for cell in row:
        if not is_blank(cell):
            return not (isinstance(cell, str) and cell.startswith("# "))
    return False


def _refuse_unheaded(sheet: Sheet, body: list[Row], rows: list[int]) -> None:
    width = len(sheet.header)
    unheaded = [j for j, heading in enumerate(sheet.header) if is_blank(heading)]
    for number, row in zip(rows, body):
        if unheaded or len(row) > width:
            for j in (*unheaded, *range(width, len(row))):
                if j < len(row) and not is_blank(row[j]):
                    commas = sheet.delimiter == "," and j >= width
                    hint = "; a number with a comma in it needs quotes" if commas else ""
                    raise InputError(
                        f"row {number}, column {j + 1}: {quoted(row[j])} has no heading{hint}"
                    )


def _is_time(cell: object) -> bool:
    if isinstance(cell, str):
        return is_clock(cell)
    return isinstance(cell, datetime.time | datetime.timedelta) or cell == _EXCEL_MIDNIGHT


def _minutes(cell: object) -> mpq:
    if isinstance(cell, datetime.timedelta):
        seconds = round(cell.total_seconds())
        return time_of_day(f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}")
    return DAY if isinstance(cell, datetime.datetime) else time_of_day(str(cell))
