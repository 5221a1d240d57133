"""A table as a header and rows, and how to find its header among title rows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from exactcake.io.positions import headings
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.kinds import kind_of
from exactcake.model import limits
from exactcake.model.errors import LimitError

Row = Sequence[object]

NO_HEADER = (
    "found neither JSON nor a table: a table needs a header that names its columns, such as "
    "start and end, and one for each agent"
)
INDEX = "(index)"
"""The heading of a frame's unnamed index, which is used only if nothing else gives positions."""

_SAMPLE_ROWS = 30


class Sheet(NamedTuple):
    """`first_row` is the number of ``rows[0]`` in the file; the header is just above.

    A long, regular table has its `columns` in place of `rows`.
    """

    header: Row
    rows: Sequence[Row]
    first_row: int
    delimiter: str = ""
    columns: Sequence[Sequence[object]] = ()


class Evidence(IntEnum):
    """Why a row is taken for the header, from the weakest reason to the strongest."""

    FIRST_FULL_ROW = 1
    NAMES_POSITIONS = 2
    NAMES_BOTH_SIDES = 3
    START_AND_END = 4


class Header(NamedTuple):
    """`regular` rows at the top have the table's usual number of cells."""

    evidence: Evidence
    regular: int
    number: int
    row: Row


def find_header(source: Iterable[Row]) -> Header | None:
    rows = list(islice(source, limits.TITLE_ROWS + _SAMPLE_ROWS))
    filled = [row for row in rows if has_data(row)]
    ((_, regular),) = Counter(map(len, filled)).most_common(1) or [(0, 0)]
    ((width, _),) = Counter(map(_width, filled[-_SAMPLE_ROWS:][::-1])).most_common(1) or [(0, 0)]
    found = [
        Header(evidence, regular, number, row)
        for number, row in enumerate(rows[: limits.TITLE_ROWS], 1)
        if (evidence := _evidence(row, width))
    ]
    return max(found, key=lambda header: header.evidence, default=None)


def _evidence(row: Row, width: int) -> Evidence | None:
    texts = [cell for cell in row if isinstance(cell, str) and cell.strip()]
    plain = set(map(headings.plain_side, texts))
    if plain & {"start", "from"} and plain & {"end", "to"}:
        return Evidence.START_AND_END
    if _width(row) < max(width, 2) or not has_data(row):
        return None
    cells = [cell for cell in row if not is_blank(cell)]
    if len(cells) < 2 and (width > 2 or not is_blank(row[0])):
        return None
    if all(kind_of(cell) == "text" for cell in cells):
        sides = {side[0] for side in map(headings.side, texts) if side}
        if len(sides) == 2:
            return Evidence.NAMES_BOTH_SIDES
        if any(map(headings.names_positions, texts)):
            return Evidence.NAMES_POSITIONS
    return Evidence.FIRST_FULL_ROW


def _width(row: Row) -> int:
    return max((j for j, cell in enumerate(row, 1) if not is_blank(cell)), default=0)


def has_data(row: Row) -> bool:
    """Whether the row is neither blank nor a comment."""
    if row and type(first := row[0]) is str and first[:1].isdigit():
        return True
    for cell in row:
        if not is_blank(cell):
            return not (isinstance(cell, str) and cell.startswith("# "))
    return False


def require_size(rows: int, cells: int) -> None:
    if rows > limits.SEGMENTS:
        raise LimitError(f"the table is past the limit of {limits.SEGMENTS:,} rows")
    if cells > limits.NUMBERS:
        raise LimitError(f"the table is past the limit of {limits.NUMBERS:,} cells")
