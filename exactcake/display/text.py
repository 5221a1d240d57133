"""Tables for the terminal."""

import textwrap
import unicodedata
from itertools import zip_longest

from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table


def to_text(table: Table) -> str:
    """Align the table in columns, with each fraction under its decimal."""
    lines = [[printable(column) for column in table.columns]]
    for row in table.rows:
        cells = (cell_lines(table, cell) for cell in row)
        lines += map(list, zip_longest(*cells, fillvalue=""))
    widths = [max(map(_width, column)) for column in zip_longest(*lines, fillvalue="")]
    lines.insert(1, ["-" * width for width in widths])
    body = [
        "  ".join(text + " " * (width - _width(text)) for text, width in zip(line, widths))
        for line in lines
    ]
    notes = ["", *map(printable, table.notes)] if table.notes else []
    return "\n".join([printable(table.title), "", *map(str.rstrip, body), *notes])


def cell_lines(table: Table, cell: Cell) -> list[str]:
    glance, exact = table.forms(cell)
    if exact:
        return [glance, exact]
    if table.wrap and glance:
        return textwrap.wrap(glance, table.wrap, break_on_hyphens=False)
    return [glance]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = [c for c in text if unicodedata.east_asian_width(c) in "WF"]
    accents = [c for c in text if unicodedata.combining(c)]
    return len(text) + len(wide) - len(accents)
