"""Tables for the terminal, drawn by rich."""

import io
import shutil
from collections.abc import Sequence

import rich.table
from rich.box import Box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.text import Text

from exactcake.display.fitting import Block, Page, blocks
from exactcake.display.notation import printable, shows_whole_fractions
from exactcake.display.table import Cell, Table, shown

# The only rule is the one under the headings.
_UNDERLINED = Box("    \n    \n -  \n    \n    \n    \n    \n    \n", ascii=True)
# Widths are in characters.
_GAP = 2
_NARROWEST = 12
_LEAST_WIDTH = 30
_LONGEST_LINE = 100
_PYTHON_HINT = "to_text(exact=True)"


def terminal_width() -> int:
    """Return the terminal's width, or the least in which tables can be drawn."""
    return max(shutil.get_terminal_size().columns, _LEAST_WIDTH)


def to_text(tables: Sequence[Table], width: int | None = None, hint: str = _PYTHON_HINT) -> str:
    """Draw the tables, each within `width`. `hint` says how to ask for whole fractions."""
    width = width or terminal_width()
    tables = [table.in_one_notation() for table in tables]
    parts = []
    for table in tables:
        parts.append(paragraph(table.title, width))
        fitted = blocks(table, Page(width, _GAP, _NARROWEST, _cell_width))
        if fitted is None:
            parts += (_record(table, row) for row in table.rows)
        else:
            parts += (_block(table, block, width) for block in fitted)
        if notes := "\n".join(paragraph(note, width) for note in table.notes):
            parts.append(notes)
    if any(table.is_rounded() for table in tables):
        parts.append(
            paragraph(f"~ marks a rounded number; {hint} shows every fraction whole.", width)
        )
    return "\n\n".join(parts)


def paragraph(text: str, width: int | None = None) -> str:
    """Wrap text to `width`, which is by default the terminal's."""
    longest_word = max(map(len, text.split()), default=0)
    if shows_whole_fractions() and longest_word > _LEAST_WIDTH:
        return printable(text)  # Folding would cut a fraction in two.
    line_length = min(width or terminal_width(), _LONGEST_LINE)
    return _drawn(Text(printable(text), overflow="fold"), line_length)


def _cell_width(cell: Cell, digits: int) -> int:
    return cell_len(shown(cell, digits))


def _block(table: Table, block: Block, width: int) -> str:
    # The box puts one space between columns, and the padding another.
    drawing = rich.table.Table(
        box=_UNDERLINED, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False
    )
    for column in block:
        heading = Text(printable(table.columns[column.number]))
        drawing.add_column(
            heading, width=int(column.width), overflow="fold", no_wrap=not column.wraps
        )
    for row in table.rows:
        drawing.add_row(*(Text(shown(row[column.number], column.digits)) for column in block))
    return _drawn(drawing, width + _GAP)


def _record(table: Table, row: Sequence[Cell]) -> str:
    """Give each cell a line, so that a very long fraction can be copied in one piece."""
    lines = (f"{printable(name)}: {shown(cell)}" for name, cell in zip(table.columns, row))
    return "\n".join(line.rstrip() for line in lines)


def _drawn(item: RenderableType, width: int) -> str:
    """Draw as plain text, in the same way on every terminal and in Jupyter."""
    file = io.StringIO()
    console = Console(
        file=file,
        width=width,
        height=25,
        color_system=None,
        force_jupyter=False,
        legacy_windows=False,
    )
    console.print(item)
    return "\n".join(line.rstrip() for line in file.getvalue().splitlines())
