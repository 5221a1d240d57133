"""Tables for Jupyter and for pages."""

import html

from gmpy2 import mpq

from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table, number_in, shown


def to_html(table: Table, labelled: bool = False) -> str:
    """Write the title, the table and its notes, in a block that MathJax leaves alone.

    If `labelled`, each cell names its column, for a style sheet that hides the row of headings.
    """
    head = "".join(f"<th>{as_text(column)}</th>" for column in table.columns)
    labels = [
        f' data-column="{html.escape(printable(column))}"' if labelled else ""
        for column in table.columns
    ]
    rows = ("".join(map(_cell, row, labels)) for row in table.in_one_notation().rows)
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    notes = "".join(f"<p>{as_text(note)}</p>" for note in table.notes)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{as_text(table.title)}</strong>'
        f"</p>\n<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
        f"{notes}</div>"
    )


def _cell(cell: Cell, label: str) -> str:
    """Write one cell. A rounded number has its fraction as a tooltip."""
    text = shown(cell)
    number = number_in(cell)
    if number is not None and "~" in text:
        return f'<td{label} title="{number}">{as_text(text)}</td>'
    if isinstance(cell, mpq) and "/" in text:
        top, bottom = text.split("/")
        return f"<td{label}><sup>{top}</sup>&frasl;<sub>{bottom}</sub></td>"
    return f"<td{label}>{as_text(text)}</td>"


def as_text(text: str) -> str:
    """Write text for the inside of an element, so that none of it is taken as markup."""
    # Two dollar signs in one text node would start MathJax in a notebook.
    return html.escape(printable(text)).replace("$", "<span>$</span>")
