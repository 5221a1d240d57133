"""Read an agent's cells, and make her valuation of them.

Each cell is the worth of its row's whole stretch. With the option `densities`, it is the worth of
each unit of the stretch's length.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.io.positions import headings
from exactcake.io.positions.column import Column
from exactcake.io.positions.extents import Extents
from exactcake.io.positions.stretches import Stretches
from exactcake.io.tables.bulk import contains
from exactcake.io.tables.fields import Field
from exactcake.io.tables.table import HeadedTable
from exactcake.model.arrays import least
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.valuation import Valuation


def read_worths(table: HeadedTable, column: Column) -> Sequence[mpq]:
    """Read a column of numbers, of which none may be negative."""
    worths = table.numbers.read_worths(column)
    if least(worths) < 0:
        i = next(i for i, worth in enumerate(worths) if worth < 0)
        raise InputError(f"{column.at(i)}: {brief(worths[i])} is negative")
    if contains(column.cells, "%"):
        # A plain 50 beside 50% may have lost its sign. A plain 0.5 is clear.
        for i, (cell, worth) in enumerate(zip(column.cells, worths)):
            if worth > 1 and "%" not in str(cell):
                raise InputError(
                    f"{column.at(i)}: {quoted(cell)} stands among percentages; "
                    "give it a % sign, or use none in the column"
                )
    return worths


def valuation_of(table: HeadedTable, stretches: Stretches, worths: Sequence[mpq]) -> Valuation:
    """Make a valuation from one number for each row."""
    if table.reading.densities:
        v = Valuation(stretches.breakpoints, stretches.densities(worths))
    else:
        v = Valuation.from_values(stretches.worths(worths), stretches.breakpoints)
    return v.listing(stretches.listed)


def question_rates(table: HeadedTable, field: Field, rows: Extents) -> None:
    """Question a field that is headed like a rate, unless the user has said whether it is one."""
    if table.reading.densities is not None:
        return
    is_surely_rate = headings.names_rate(field.caption)
    if not is_surely_rate and not headings.hints_at_rate(field.caption):
        return
    lengths = {end - start for start, end in zip(rows.starts, rows.ends)}
    if len(lengths) == 1:  # Then rates and worths give the same values.
        return
    doubt = f"{field.label} sounds like a rate, and the rows differ in length"
    if is_surely_rate:
        raise InputError(
            f"{doubt}; if its cells are rates use {option('densities')}, and if each is its "
            f"row's whole worth use {option('densities', False)}"
        )
    note(
        f"{doubt}; each cell is read as its row's whole worth, unless you use {option('densities')}"
    )
