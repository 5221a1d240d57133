"""Read a column of values, and make a valuation of it."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.io.positions import headings
from exactcake.io.positions.column import Column
from exactcake.io.positions.extents import Extents
from exactcake.io.positions.stretches import Stretches
from exactcake.io.tables.bulk import contains
from exactcake.io.tables.table import Field, Table
from exactcake.model.arrays import least
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.valuation import Valuation


def read_values(table: Table, column: Column) -> Sequence[mpq]:
    values = table.numbers.column(column)
    if least(values) < 0:
        i = next(i for i, value in enumerate(values) if value < 0)
        raise InputError(f"{column.at(i)}: {brief(values[i])} is negative")
    _refuse_mixed_percentages(column, values)
    return values


def _refuse_mixed_percentages(column: Column, values: Sequence[mpq]) -> None:
    """Beside 50%, a plain 0.5 is clear, but a plain 50 may have lost its sign."""
    if contains(column.cells, "%"):
        for i, (cell, value) in enumerate(zip(column.cells, values)):
            if value > 1 and "%" not in str(cell):
                raise InputError(
                    f"{column.at(i)}: {quoted(cell)} stands among percentages; "
                    "give it a % sign, or use none in the column"
                )


def valuation_of(table: Table, stretches: Stretches, values: Sequence[mpq]) -> Valuation:
    if table.reading.densities:
        return Valuation(stretches.grid, stretches.densities(values))
    return Valuation.from_values(stretches.worths(values), stretches.grid)


def question_rates(table: Table, field: Field, rows: Extents) -> None:
    """A rate is not a stretch's worth. That makes no difference if all rows are equally long."""
    sure = headings.names_rate(field.heading)
    if table.reading.densities is not None or not (sure or headings.hints_at_rate(field.heading)):
        return
    if len({end - start for start, end in zip(rows.starts, rows.ends)}) == 1:
        return
    doubt = f"{field.label} sounds like a rate, and the rows differ in length"
    if sure:
        raise InputError(
            f"{doubt}; if its cells are rates use {option('densities')}, and if each is its "
            f"row's whole worth use {option('densities', False)}"
        )
    note(
        f"{doubt}; each cell is read as its row's whole worth, unless you use {option('densities')}"
    )


def leave_out(field: Field, alternative: str = "") -> None:
    reason = " is text, and" if field.is_text and field.kind in ("text", "number") else ""
    note(f"{field.label}{reason} is left out{alternative}")
