"""Tables of exact numbers, for the terminal, Jupyter, CSV and LaTeX.

Every renderer escapes text, so a name stays a name wherever it is shown.
"""

import csv
import io
import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.notation import clock_time, decimal, fraction, printable

_POSITION_WIDTH = 19
_LATEX = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a line break, LaTeX would take a bare [ or * for an option.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}


class Position(NamedTuple):
    """A point of the cake in a table cell; with `clock`, in minutes."""

    x: mpq
    clock: bool = False


Cell: TypeAlias = str | int | mpq | Position | None


@dataclass(frozen=True)
class Table:
    """Rows of cells. Fractions of over `longest` characters are shortened, except in CSV.

    With `wrap`, longer text breaks into lines of that many characters.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    longest: int = 32
    wrap: int | None = None

    def _forms(self, cell: Cell) -> tuple[str, str]:
        """A cell at a glance, and its fraction where that adds something."""
        if isinstance(cell, Position):
            glance = clock_time(cell.x) if cell.clock else decimal(cell.x)
            exact = fraction(cell.x, _POSITION_WIDTH)
            return glance, "" if cell.x.denominator == 1 and "~" not in glance else exact
        if isinstance(cell, mpq):
            glance, exact = decimal(cell), fraction(cell, self.longest)
            return glance, "" if exact == glance else exact
        return "" if cell is None else printable(str(cell)), ""

    def _lines(self, cell: Cell) -> list[str]:
        glance, exact = self._forms(cell)
        if exact:
            return [glance, exact]
        return (self.wrap and textwrap.wrap(glance, self.wrap, break_on_hyphens=False)) or [glance]

    def to_text(self) -> str:
        """Align the table in columns, with each fraction under its decimal."""
        lines = [[printable(column) for column in self.columns]]
        for row in self.rows:
            lines += map(list, zip_longest(*map(self._lines, row), fillvalue=""))
        widths = [max(map(_width, column)) for column in zip_longest(*lines, fillvalue="")]
        lines.insert(1, ["-" * width for width in widths])
        body = [
            "  ".join(text + " " * (width - _width(text)) for text, width in zip(line, widths))
            for line in lines
        ]
        notes = ["", *map(printable, self.notes)] if self.notes else []
        return "\n".join([printable(self.title), "", *map(str.rstrip, body), *notes])

    def to_html(self) -> str:
        def cell_html(cell: Cell) -> str:
            glance, exact = self._forms(cell)
            top, slash, bottom = exact.partition("/")
            stacked = f"<sup>{top}</sup>&frasl;<sub>{bottom}</sub>" if slash else exact
            return f"{stacked} ({glance})" if exact else _html(glance)

        head = "".join(f"<th>{_html(column)}</th>" for column in self.columns)
        body = "".join(
            "<tr>" + "".join(f"<td>{cell_html(cell)}</td>" for cell in row) + "</tr>\n"
            for row in self.rows
        )
        notes = "".join(f"<p>{_html(note)}</p>" for note in self.notes)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{_html(self.title)}</strong>'
            f"</p>\n<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
            f"{notes}</div>"
        )

    def to_csv(self) -> str:
        """Write whole fractions, each followed by a decimal column for spreadsheets."""
        numeric = [
            any(isinstance(row[j], mpq | Position) for row in self.rows)
            for j in range(len(self.columns))
        ]
        header: list[str] = []
        for column, paired in zip(self.columns, numeric):
            header += [column, f"{column} (decimal)"] if paired else [column]
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        writer.writerow(map(_inert, header))
        for row in self.rows:
            writer.writerow(
                text for cell, paired in zip(row, numeric) for text in _csv(cell)[: 1 + paired]
            )
        return out.getvalue()

    def to_latex(self) -> str:
        """Write a ``tabular`` that needs no package."""

        def cell_latex(cell: Cell) -> str:
            glance, exact = self._forms(cell)
            if not exact:
                return _latex(glance)
            top, slash, bottom = exact.replace("...", r"\ldots ").partition("/")
            stacked = rf"\frac{{{top}}}{{{bottom}}}" if slash else top
            rounded = glance.replace("~", r"$\approx$")
            return f"${stacked}$ ({rounded})"

        def kind(j: int) -> str:
            long = self.wrap and any(len(self._lines(row[j])) > 1 for row in self.rows)
            return r"p{0.35\linewidth}" if long else "l"

        head = " & ".join(map(_latex, self.columns))
        return "\n".join(
            [
                f"% {printable(self.title)}",
                rf"\begin{{tabular}}{{{''.join(map(kind, range(len(self.columns))))}}}",
                r"\hline",
                head + r" \\",
                r"\hline",
                *(" & ".join(map(cell_latex, row)) + r" \\" for row in self.rows),
                r"\hline",
                r"\end{tabular}",
                "",
            ]
        )


class Tabular(ABC):
    """A result that shows itself as a table."""

    @abstractmethod
    def _table(self) -> Table: ...

    def _tables(self) -> list[Table]:
        """The main table, then any that add detail."""
        return [self._table()]

    def to_csv(self) -> str:
        """Return the result as CSV, with exact fractions and decimals."""
        return self._table().to_csv()

    def to_latex(self) -> str:
        """Return the result as LaTeX ``tabular`` environments."""
        return "\n".join(table.to_latex() for table in self._tables())

    def __str__(self) -> str:
        return "\n\n".join(table.to_text() for table in self._tables())

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self), "text/html": self._repr_html_()}

    def _repr_html_(self) -> str:
        return "\n".join(table.to_html() for table in self._tables())


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    marks = sum(unicodedata.combining(c) > 0 for c in text)
    return len(text) + sum(unicodedata.east_asian_width(c) in "WF" for c in text) - marks


def _html(text: str) -> str:
    import html

    # Two dollar signs in one text node would start MathJax in a notebook.
    return html.escape(printable(text)).replace("$", "<span>$</span>")


def _latex(text: str) -> str:
    return "".join(_LATEX.get(c, c) for c in printable(text))


def _inert(text: str) -> str:
    """Stop a spreadsheet from running text as a formula."""
    return "'" + text if text.lstrip().startswith(tuple("=+-@")) or text[:1].isspace() else text


def _csv(cell: Cell) -> tuple[str, str]:
    number = cell.x if isinstance(cell, Position) else cell
    if isinstance(number, mpq):
        return str(number), decimal(number, 15).lstrip("~")
    return "" if number is None else _inert(str(number)), ""
