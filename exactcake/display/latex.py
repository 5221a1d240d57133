r"""Tables for LaTeX: they need no package, and fit the text of a plain ``article``.

A ``tabular`` cannot break across pages, so a long table is set as several.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain

from gmpy2 import mpq

from exactcake.display.fitting import USUAL_DIGITS, Block, FittedColumn, Page, blocks
from exactcake.display.latex_text import escape, is_foreign, width
from exactcake.display.table import Cell, InDecimals, Table, Time, shown

# Widths are in points.
_TEXT_WIDTH = 345
_GAP = 8
_NARROWEST = 58

_MOST_LINES = 26
_FRACTION = re.compile(r"(-?)(\d+)/(\d+)")
_EXPONENT = re.compile(r"e\+?(-?)0*(\d+)")
# An escaped ~ that starts a word and comes before a rounded number.
_ROUNDING_MARK = re.compile(r"(?<![^\s[(])\\textasciitilde{}(?=-?\d+[.:e%-])")
_CODES = "A code such as [U+5C71] stands for a character that needs XeLaTeX or LuaLaTeX."


def to_latex(table: Table) -> str:
    """Write the title, the table and its notes, as a fragment for a document's body."""
    return "\n".join(
        [
            r"\par\medskip\begingroup\small\raggedright",
            rf"\setlength{{\tabcolsep}}{{{_GAP // 2}pt}}\renewcommand{{\arraystretch}}{{1.45}}",
            rf"\textbf{{{sentence(table.title)}}}\par\nopagebreak\smallskip",
            *_body(table.in_one_notation()),
            *(rf"{note}\par" for note in _notes(table)),
            r"\endgroup\medskip",
            "",
        ]
    )


def to_tabular(table: Table) -> str:
    """Write one ``tabular`` alone, however wide or long, for a paper's own ``table``."""
    columns = [FittedColumn(j, _TEXT_WIDTH, False, USUAL_DIGITS) for j in range(len(table.columns))]
    return _tabular(table.columns, table.in_one_notation().rows, columns) + "\n"


def _body(table: Table) -> Iterator[str]:
    fitted = blocks(table, Page(_TEXT_WIDTH - 2, _GAP, _NARROWEST, _width))
    if fitted is None:  # Some fraction is longer than a line, so each cell becomes a paragraph.
        for row in table.rows:
            for name, cell in zip(table.columns, row):
                yield rf"{sentence(name)}: {sentence(shown(cell))}\par"
            yield r"\smallskip"
        return
    for block in fitted:
        for rows in _pages(table, block):
            yield _tabular(table.columns, rows, block) + r"\par\smallskip"


def _notes(table: Table) -> list[str]:
    """Return the table's notes, and one for pdfLaTeX alone if it cannot set some character."""
    notes = [sentence(note) for note in table.notes]
    cells = chain(table.columns, *table.rows)
    if any(isinstance(cell, str) and is_foreign(cell) for cell in cells):
        notes.append(rf"\ifdefined\Umathchar\else {sentence(_CODES)}\fi")
    return notes


def _tabular(headings: Sequence[str], rows: Sequence[Sequence[Cell]], block: Block) -> str:
    specifiers = "".join(f"p{{{column.width:.0f}pt}}" if column.wraps else "l" for column in block)
    lines = [
        rf"\begin{{tabular}}{{@{{}}{specifiers}@{{}}}}",
        rf"\hline {_row(headings, block)} \hline",
        *(_row(row, block) for row in rows),
        r"\hline\end{tabular}",
    ]
    return "\n".join(lines)


def _pages(table: Table, block: Block) -> list[list[Sequence[Cell]]]:
    """Split the rows into runs that each fit on a page, allowing for cells that wrap."""
    pages: list[list[Sequence[Cell]]] = [[]]
    used = 0
    for row in table.rows:
        lines = max(
            math.ceil(_width(row[column.number], column.digits) / column.width) for column in block
        )
        if pages[-1] and used + lines > _MOST_LINES:
            pages.append([])
            used = 0
        pages[-1].append(row)
        used += max(lines, 1)
    return pages


def _row(cells: Sequence[Cell], block: Block) -> str:
    written = []
    for column in block:
        alignment = r"\raggedright " if column.wraps else ""
        written.append(alignment + _cell(cells[column.number], column))
    # Within a paragraph's cell, \raggedright gives the usual end of a row another meaning.
    end = r" \tabularnewline" if block[-1].wraps else r" \\"
    return " & ".join(written) + end


def _cell(cell: Cell, column: FittedColumn) -> str:
    text = shown(cell, column.digits)
    if isinstance(cell, Time):
        return text.replace("~", r"${\approx}$")
    if isinstance(cell, mpq | InDecimals):
        return _FRACTION.sub(r"\1\\frac{\2}{\3}", formula(text))
    return sentence(text, column.width)


def formula(number: str) -> str:
    """Set a written number, with any mark of rounding or exponent, as mathematics."""
    marked = number.replace("~", r"{\approx}")
    return "$" + _EXPONENT.sub(r"{\\cdot}10^{\1\2}", marked) + "$"


def sentence(text: str, room: float = _TEXT_WIDTH / 2) -> str:
    """Escape text, and turn the mark of a rounded number into the usual sign."""
    return _ROUNDING_MARK.sub(r"${\\approx}$", escape(text, room))


def _width(cell: Cell, digits: int) -> float:
    """Estimate a cell's width in points, from above."""
    text = shown(cell, digits)
    if not isinstance(cell, mpq | InDecimals):
        return width(text)
    fraction = _FRACTION.fullmatch(text)
    if fraction:
        _, top, bottom = fraction.groups()
        return 12 + 3.8 * max(len(top), len(bottom))
    if "e" in text or "-" in text:  # Both are wider in a formula than as text.
        return width(text) + 12
    return width(text)
