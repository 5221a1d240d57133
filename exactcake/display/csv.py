"""Tables for spreadsheets."""

import csv
import io

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Cell, Labelled, Table


def to_csv(table: Table) -> str:
    """Write whole fractions, each followed by a decimal column."""
    numeric = [
        any(isinstance(row[j], mpq | Labelled) for row in table.rows)
        for j in range(len(table.columns))
    ]
    header: list[str] = []
    for column, is_numeric in zip(table.columns, numeric):
        header += [column, f"{column} (decimal)"] if is_numeric else [column]
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_inert, header))
    for row in table.rows:
        fields: list[str] = []
        for cell, is_numeric in zip(row, numeric):
            exact, rounded = _fields(cell)
            fields += [exact, rounded] if is_numeric else [exact]
        writer.writerow(fields)
    return out.getvalue()


def _fields(cell: Cell) -> tuple[str, str]:
    content = cell.number if isinstance(cell, Labelled) else cell
    if isinstance(content, mpq):
        return str(content), decimal(content, 15).lstrip("~")
    return "" if content is None else _inert(str(content)), ""


def _inert(text: str) -> str:
    """Stop a spreadsheet from running text as a formula."""
    return "'" + text if text.lstrip().startswith(tuple("=+-@")) or text[:1].isspace() else text
