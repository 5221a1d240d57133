"""Tables for Jupyter."""

import html
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table, number_in, shown


def to_html(table: Table) -> str:
    """Write the title, the table and its notes, in a block that MathJax leaves alone."""
    head = "".join(f"<th>{_escape(column)}</th>" for column in table.columns)
    body = "".join(map(_row, table.rows))
    notes = "".join(f"<p>{_escape(note)}</p>" for note in table.notes)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{_escape(table.title)}</strong>'
        f"</p>\n<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
        f"{notes}</div>"
    )


def _row(cells: Sequence[Cell]) -> str:
    return "<tr>" + "".join(map(_cell, cells)) + "</tr>\n"


def _cell(cell: Cell) -> str:
    """Write one cell. A rounded number has its fraction as a tooltip."""
    text = shown(cell)
    number = number_in(cell)
    if number is not None and "~" in text:
        return f'<td title="{number}">{_escape(text)}</td>'
    if isinstance(cell, mpq) and "/" in text:
        top, bottom = text.split("/")
        return f"<td><sup>{top}</sup>&frasl;<sub>{bottom}</sub></td>"
    return f"<td>{_escape(text)}</td>"


def _escape(text: str) -> str:
    # Two dollar signs in one text node would start MathJax in a notebook.
    return html.escape(printable(text)).replace("$", "<span>$</span>")
