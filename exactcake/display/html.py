"""Tables for Jupyter."""

import html

from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table


def to_html(table: Table) -> str:
    head = "".join(f"<th>{_escape(column)}</th>" for column in table.columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{_cell(table, cell)}</td>" for cell in row) + "</tr>\n"
        for row in table.rows
    )
    notes = "".join(f"<p>{_escape(note)}</p>" for note in table.notes)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{_escape(table.title)}</strong>'
        f"</p>\n<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
        f"{notes}</div>"
    )


def _cell(table: Table, cell: Cell) -> str:
    glance, exact = table.forms(cell)
    if not exact:
        return _escape(glance)
    top, slash, bottom = exact.partition("/")
    stacked = f"<sup>{top}</sup>&frasl;<sub>{bottom}</sub>" if slash else exact
    return f"{stacked} ({glance})"


def _escape(text: str) -> str:
    # Two dollar signs in one text node would start MathJax in a notebook.
    return html.escape(printable(text)).replace("$", "<span>$</span>")
