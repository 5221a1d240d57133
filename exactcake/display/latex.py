r"""Tables for LaTeX: they need no package, and fit the text of a plain ``article``.

A ``tabular`` cannot break across pages, so a long table is set as several.
"""

import math
import re
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactcake.display.fitting import Column, Page, blocks
from exactcake.display.latex_text import escape, is_foreign, width
from exactcake.display.table import Cell, Table, Time, shown

_TEXT_WIDTH, _GAP, _NARROWEST = 345, 8, 58  # points
_MOST_LINES = 26
_FRACTION = re.compile(r"(-?)(\d+)/(\d+)")
_CODES = "A code such as [U+5C71] stands for a character that needs XeLaTeX or LuaLaTeX."


def to_latex(table: Table) -> str:
    fitted = blocks(table, Page(_TEXT_WIDTH - 2, _GAP, _NARROWEST, _width))
    body = (
        _records(table)
        if fitted is None
        else (part for block in fitted for part in _tabulars(table, block))
    )
    texts = [*table.columns, *(cell for row in table.rows for cell in row if isinstance(cell, str))]
    notes = [_sentence(note) for note in table.notes]
    if any(map(is_foreign, texts)):
        notes.append(rf"\ifdefined\Umathchar\else {_sentence(_CODES)}\fi")
    return "\n".join(
        [
            r"\par\medskip\begingroup\small\raggedright",
            rf"\setlength{{\tabcolsep}}{{{_GAP // 2}pt}}\renewcommand{{\arraystretch}}{{1.45}}",
            rf"\textbf{{{_sentence(table.title)}}}\par\nopagebreak\smallskip",
            *body,
            *(rf"{note}\par" for note in notes),
            r"\endgroup\medskip",
            "",
        ]
    )


def _tabulars(table: Table, block: list[Column]) -> Iterator[str]:
    kinds = "".join(f"p{{{column.width:.0f}pt}}" if column.wraps else "l" for column in block)
    for rows in _pages(table, block):
        yield rf"\begin{{tabular}}{{@{{}}{kinds}@{{}}}}"
        yield rf"\hline {_row(table.columns, block)} \hline"
        yield from (_row(row, block) for row in rows)
        yield r"\hline\end{tabular}\par\smallskip"


def _pages(table: Table, block: list[Column]) -> list[list[Sequence[Cell]]]:
    pages: list[list[Sequence[Cell]]] = [[]]
    used = 0.0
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


def _row(cells: Sequence[Cell], block: list[Column]) -> str:
    written = (
        (r"\raggedright " if column.wraps else "") + _cell(cells[column.number], column)
        for column in block
    )
    # Within a paragraph's cell, \raggedright gives the usual end of a row another meaning.
    return " & ".join(written) + (r" \tabularnewline" if block[-1].wraps else r" \\")


def _records(table: Table) -> Iterator[str]:
    """Where a fraction is longer than a line, each cell is a paragraph."""
    for row in table.rows:
        for name, cell in zip(table.columns, row):
            yield rf"{_sentence(name)}: {_sentence(shown(cell))}\par"
        yield r"\smallskip"


def _cell(cell: Cell, column: Column) -> str:
    text = shown(cell, column.digits)
    if not isinstance(cell, mpq | Time):
        return _sentence(text, column.width)
    if isinstance(cell, Time):
        return text.replace("~", r"${\approx}$")
    text = re.sub(r"e\+?(-?)0*(\d+)", r"{\\cdot}10^{\1\2}", text.replace("~", r"{\approx}"))
    return "$" + _FRACTION.sub(r"\1\\frac{\2}{\3}", text) + "$"


def _sentence(text: str, room: float = _TEXT_WIDTH / 2) -> str:
    """Our mark for a rounded number becomes the usual sign."""
    return re.sub(
        r"(?<![^\s[(])\\textasciitilde{}(?=-?\d+[.:e%-])", r"${\\approx}$", escape(text, room)
    )


def _width(cell: Cell, digits: int) -> float:
    text = shown(cell, digits)
    if isinstance(cell, mpq) and (fraction := _FRACTION.fullmatch(text)):
        return 12 + 3.8 * max(len(fraction[2]), len(fraction[3]))
    return width(text) + (12 if isinstance(cell, mpq) and ("e" in text or "-" in text) else 0)
