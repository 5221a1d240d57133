"""Fit a table's columns into a width, for the terminal and for LaTeX alike.

Text wraps, but a number never does. A table that is too wide gets shorter decimals, and columns
that still do not fit go into a further block, which repeats the first column.
"""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table, Time, shown


class Page(NamedTuple):
    """`measure` gives a cell's width, for so many digits.

    Text is not squeezed below `narrowest`.
    """

    width: float
    gap: float
    narrowest: float
    measure: Callable[[Cell, int], float]


class Column(NamedTuple):
    """The table's column of this `number`. It `wraps` if some cell is wider than `width`."""

    number: int
    width: float
    wraps: bool
    digits: int


def blocks(table: Table, page: Page) -> list[list[Column]] | None:
    """None if a single number is too long for the page."""
    best = _blocks(table, page, 6)
    for digits in (4, 3):
        if (
            best
            and len(best) > 1
            and (other := _blocks(table, page, digits))
            and len(other) < len(best)
        ):
            best = other
    return best


def _blocks(table: Table, page: Page, digits: int) -> list[list[Column]] | None:
    natural, least = map(
        list, zip(*(_range(table, j, page, digits) for j in range(len(table.columns))))
    )
    if least[0] + page.gap + max(least[1:], default=0) > page.width:
        return None

    def spare(group: list[int]) -> float:
        return float(page.width - sum(least[j] for j in group) - page.gap * (len(group) - 1))

    if spare(list(range(len(least)))) < 0:  # blocks are needed anyway, so the names need not wrap
        least[0] = max(
            least[0], min(natural[0], page.width - page.gap - max(least[1:]), page.width // 3)
        )
    groups = [[0]]
    for j in range(1, len(table.columns)):
        if spare([*groups[-1], j]) < 0:
            groups.append([0])
        groups[-1].append(j)
    found = []
    for group in groups:
        # Whichever column lacks least is served first, from an equal part of what is spare.
        left, widths = spare(group), {}
        for served, j in enumerate(sorted(group, key=lambda j: natural[j] - least[j])):
            widths[j] = min(natural[j], least[j] + left // (len(group) - served))
            left -= widths[j] - least[j]
        found.append([Column(j, widths[j], widths[j] < natural[j], digits) for j in group])
    return found


def _range(table: Table, j: int, page: Page, digits: int) -> tuple[float, float]:
    """The width at which nothing wraps, and the least that will do."""
    cells = [printable(table.columns[j]), *(row[j] for row in table.rows)]
    widths = [page.measure(cell, digits) for cell in cells]
    rigid = [width for cell, width in zip(cells, widths) if isinstance(cell, mpq | int | Time)]
    words = [
        page.measure(word, digits)
        for cell in cells
        if isinstance(cell, str)
        for word in shown(cell).split()
    ]
    squeezed = max(page.narrowest, min(max(words, default=0), 2 * page.narrowest))
    natural = max(*widths, page.gap / 2)
    return natural, min(natural, max([squeezed, *rigid]))
