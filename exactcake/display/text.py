"""Tables for the terminal, drawn by rich."""

import io
import shutil
from collections.abc import Sequence

import rich.table
from rich.box import Box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.text import Text

from exactcake.display.fitting import Column, Page, blocks
from exactcake.display.notation import printable, shows_whole_fractions
from exactcake.display.table import Table, shown

_UNDERLINED = Box("    \n    \n -  \n    \n    \n    \n    \n    \n", ascii=True)
_GAP, _NARROWEST, _LEAST_WIDTH, _LONGEST_LINE = 2, 12, 30, 100
_PYTHON_HINT = "to_text(exact=True)"


def terminal_width() -> int:
    return max(shutil.get_terminal_size().columns, _LEAST_WIDTH)


def to_text(tables: Sequence[Table], width: int | None = None, hint: str = _PYTHON_HINT) -> str:
    """The tables, each within `width`. `hint` says how to ask for whole fractions."""
    width = width or terminal_width()
    parts = [part for table in tables for part in _parts(table, width)]
    if any(table.is_rounded() for table in tables):
        parts.append(
            paragraph(f"~ marks a rounded number; {hint} shows every fraction whole.", width)
        )
    return "\n\n".join(parts)


def paragraph(text: str, width: int | None = None) -> str:
    if shows_whole_fractions() and max(map(len, text.split()), default=0) > _LEAST_WIDTH:
        return printable(text)  # folding would cut a fraction in two
    return _drawn(
        Text(printable(text), overflow="fold"), min(width or terminal_width(), _LONGEST_LINE)
    )


def _parts(table: Table, width: int) -> list[str]:
    fitted = blocks(
        table, Page(width, _GAP, _NARROWEST, lambda cell, digits: cell_len(shown(cell, digits)))
    )
    body = _records(table) if fitted is None else [_block(table, block, width) for block in fitted]
    notes = "\n".join(paragraph(note, width) for note in table.notes)
    return [paragraph(table.title, width), *body, *filter(None, [notes])]


def _block(table: Table, block: list[Column], width: int) -> str:
    # The box puts one space between columns, and the padding another.
    grid = rich.table.Table(box=_UNDERLINED, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
    for column in block:
        heading = Text(printable(table.columns[column.number]))
        grid.add_column(heading, width=int(column.width), overflow="fold", no_wrap=not column.wraps)
    for row in table.rows:
        grid.add_row(*(Text(shown(row[column.number], column.digits)) for column in block))
    return _drawn(grid, width + _GAP)


def _records(table: Table) -> list[str]:
    """A line for each cell, so that a very long fraction can be copied in one piece."""
    return [
        "\n".join(
            f"{printable(name)}: {shown(cell)}".rstrip() for name, cell in zip(table.columns, row)
        )
        for row in table.rows
    ]


def _drawn(item: RenderableType, width: int) -> str:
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
