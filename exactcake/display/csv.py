"""Tables as CSV."""

import csv
import io
from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Cell, Table, Time, number_in


class _CsvField(NamedTuple):
    """A column of the file: its `heading`, the table's `column` behind it, and its writer."""

    heading: str
    column: int
    write: Callable[[Cell], str]


def to_csv(table: Table) -> str:
    """Write whole fractions, each followed by a decimal column. Readable times come last."""
    fields = _fields(table)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(inert(field.heading) for field in fields)
    for row in table.rows:
        writer.writerow([field.write(row[field.column]) for field in fields])
    return out.getvalue()


def _fields(table: Table) -> list[_CsvField]:
    added_last = sorted(range(len(table.columns)), key=lambda j: table.columns[j] in table.added)
    fields = []
    times = []
    for j in added_last:
        heading = table.columns[j]
        fields.append(_CsvField(heading, j, _exact))
        if table.has(j, mpq, Time):
            fields.append(_CsvField(f"{heading} (decimal)", j, _decimal))
        if table.has(j, Time):
            times.append(_CsvField(f"{heading} (time)", j, _time))
    return fields + times


def _exact(cell: Cell) -> str:
    number = number_in(cell)
    if number is not None:
        return str(number)
    return "" if cell is None else inert(str(cell))


def _decimal(cell: Cell) -> str:
    number = number_in(cell)
    return "" if number is None else decimal(number, 15).lstrip("~")


def _time(cell: Cell) -> str:
    return cell.label.lstrip("~") if isinstance(cell, Time) else ""


def inert(text: str) -> str:
    """Stop a spreadsheet from running text as a formula, by putting an apostrophe first."""
    if text.startswith(("=", "+", "-", "@")) or text[:1].isspace():
        return "'" + text
    return text
