"""Tables for LaTeX."""

from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table
from exactcake.display.text import cell_lines

_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {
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


def to_latex(table: Table) -> str:
    """Write a ``tabular`` that needs no package."""
    kinds = "".join(_column_kind(table, j) for j in range(len(table.columns)))
    return "\n".join(
        [
            f"% {printable(table.title)}",
            rf"\begin{{tabular}}{{{kinds}}}",
            r"\hline",
            " & ".join(map(_escape, table.columns)) + r" \\",
            r"\hline",
            *(" & ".join(_cell(table, cell) for cell in row) + r" \\" for row in table.rows),
            r"\hline",
            r"\end{tabular}",
            *(rf"\par {_escape(note)}" for note in table.notes),
            "",
        ]
    )


def _column_kind(table: Table, j: int) -> str:
    long = table.wrap and any(len(cell_lines(table, row[j])) > 1 for row in table.rows)
    return r"p{0.35\linewidth}" if long else "l"


def _cell(table: Table, cell: Cell) -> str:
    glance, exact = table.forms(cell)
    if not exact:
        return _escape(glance)
    top, slash, bottom = exact.replace("...", r"\ldots ").partition("/")
    stacked = rf"\frac{{{top}}}{{{bottom}}}" if slash else top
    rounded = glance.replace("~", r"$\approx$")
    return f"${stacked}$ ({rounded})"


def _escape(text: str) -> str:
    return "".join(_ESCAPES.get(c, c) for c in printable(text))
