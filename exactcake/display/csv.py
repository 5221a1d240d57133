"""Tables as CSV."""

import csv
import io
from collections.abc import Callable

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Cell, Table, Time, number_in


def to_csv(table: Table) -> str:
    """Write whole fractions, each followed by a decimal column. Readable times come last."""
    # Each field of the file has a heading, the table's column behind it, and a way to write a cell.
    fields: list[tuple[str, int, Callable[[Cell], str]]] = []
    times = []
    for j in sorted(range(len(table.columns)), key=lambda j: table.columns[j] in table.added):
        heading = table.columns[j]
        fields.append((heading, j, _exact))
        if table.has(j, mpq, Time):
            fields.append((f"{heading} (decimal)", j, _decimal))
        if table.has(j, Time):
            times.append((f"{heading} (time)", j, _time))
    fields += times

    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(inert(heading) for heading, _, _ in fields)
    for row in table.rows:
        writer.writerow([write(row[j]) for _, j, write in fields])
    return out.getvalue()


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
