"""Tables as CSV."""

import csv
import io
from collections.abc import Callable

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Cell, Table, Time, number_in


def to_csv(table: Table) -> str:
    """Write whole fractions, each followed by a decimal column. Readable times come last."""
    order = sorted(range(len(table.columns)), key=lambda j: table.columns[j] in table.added)
    fields: list[tuple[int, str, Callable[[Cell], str]]] = []
    for j in order:
        fields.append((j, "", _exact))
        if table.has(j, mpq, Time):
            fields.append((j, " (decimal)", _decimal))
    fields += [(j, " (time)", _time) for j in order if table.has(j, Time)]
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(inert(table.columns[j] + suffix) for j, suffix, _ in fields)
    writer.writerows([write(row[j]) for j, _, write in fields] for row in table.rows)
    return out.getvalue()


def _exact(cell: Cell) -> str:
    if (number := number_in(cell)) is not None:
        return str(number)
    return "" if cell is None else inert(str(cell))


def _decimal(cell: Cell) -> str:
    number = number_in(cell)
    return "" if number is None else decimal(number, 15).lstrip("~")


def _time(cell: Cell) -> str:
    return cell.label.lstrip("~") if isinstance(cell, Time) else ""


def inert(text: str) -> str:
    """Stop a spreadsheet from running text as a formula."""
    return "'" + text if text.lstrip().startswith(tuple("=+-@")) or text[:1].isspace() else text
