"""Fit a table's columns into a width, for the terminal and for LaTeX alike.

Text wraps, but a number never does. A table that is too wide gets shorter decimals, and columns
that still do not fit go into a further block, which repeats the first column.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table, shown

USUAL_DIGITS = 6
_FEWER_DIGITS = (4, 3)


class Page(NamedTuple):
    """The room for a table: its `width`, and the `gap` between two columns.

    Text is not squeezed below `narrowest`. `measure` gives the width of a cell whose decimal has
    so many digits.
    """

    width: float
    gap: float
    narrowest: float
    measure: Callable[[Cell, int], float]


class FittedColumn(NamedTuple):
    """The table's column of this `number`. It `wraps` if some cell is wider than `width`."""

    number: int
    width: float
    wraps: bool
    digits: int


Block: TypeAlias = list[FittedColumn]
"""Columns that fit side by side."""


class _Widths(NamedTuple):
    """A column's `natural` width, at which nothing wraps, and the `least` that will do."""

    number: int
    natural: float
    least: float


def blocks(table: Table, page: Page) -> list[Block] | None:
    """Split the columns into few blocks, or return None if a number is too long for the page.

    Digits are given up only where that saves a block.
    """
    best = _blocks(table, page, USUAL_DIGITS)
    if best is None:
        return None
    for digits in _FEWER_DIGITS:
        if len(best) == 1:
            break
        shorter = _blocks(table, page, digits)
        if shorter is not None and len(shorter) < len(best):
            best = shorter
    return best


def _blocks(table: Table, page: Page, digits: int) -> list[Block] | None:
    names, *others = (_widths(table, j, page, digits) for j in range(len(table.columns)))
    widest = max((widths.least for widths in others), default=0)
    if names.least + page.gap + widest > page.width:
        return None
    if _spare([names, *others], page) < 0:
        # Several blocks are needed anyway, so the names need not be squeezed.
        roomy = min(names.natural, page.width - page.gap - widest, page.width // 3)
        names = names._replace(least=max(names.least, roomy))
    groups = [[names]]
    for widths in others:
        if _spare([*groups[-1], widths], page) < 0:
            groups.append([names])
        groups[-1].append(widths)
    return [_widened(group, page, digits) for group in groups]


def _spare(group: list[_Widths], page: Page) -> float:
    """Return the width that is left over when each column has the least that will do."""
    gaps = page.gap * (len(group) - 1)
    return float(page.width - sum(widths.least for widths in group) - gaps)


def _widened(group: list[_Widths], page: Page, digits: int) -> Block:
    """Share out the spare width. Whichever column lacks least is served first."""
    spare = _spare(group, page)
    fitted: Block = []
    for widths in sorted(group, key=lambda widths: widths.natural - widths.least):
        equal_part = spare // (len(group) - len(fitted))
        width = min(widths.natural, widths.least + equal_part)
        spare -= width - widths.least
        fitted.append(FittedColumn(widths.number, width, width < widths.natural, digits))
    return sorted(fitted, key=lambda column: column.number)


def _widths(table: Table, j: int, page: Page, digits: int) -> _Widths:
    """Measure column j. Its numbers must stay whole, and so must words of a modest length."""
    cells = [printable(table.columns[j]), *(row[j] for row in table.rows)]
    natural = page.gap / 2
    widest_number: float = 0
    widest_word: float = 0
    for cell in cells:
        width = page.measure(cell, digits)
        natural = max(width, natural)
        if isinstance(cell, str):
            words = [page.measure(word, digits) for word in shown(cell).split()]
            widest_word = max([widest_word, *words])
        elif cell is not None:
            widest_number = max(widest_number, width)
    least = max(page.narrowest, min(widest_word, 2 * page.narrowest), widest_number)
    return _Widths(j, natural, min(natural, least))
