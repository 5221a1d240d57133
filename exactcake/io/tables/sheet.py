"""A table as a header and rows, and how to find its header among title rows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from exactcake.display.notation import shortened
from exactcake.io.positions import headings
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.kinds import kind_of
from exactcake.io.tables.answers import is_answer
from exactcake.model import limits
from exactcake.model.errors import LimitError

Row = Sequence[object]

NO_HEADER = (
    "found neither JSON nor a table: a table needs a header that names its columns, such as "
    f"start and end, and one for each agent, within the limit of {limits.TITLE_ROWS} rows "
    "from the top"
)
INDEX = "(index)"
"""The heading of a frame's unnamed index, which is used only if nothing else gives positions."""

_SAMPLE_ROWS = 30
_LONGEST_TEXT = 50
_UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")


class Sheet(NamedTuple):
    """A table's cells, as they stand in a file or a frame.

    `first_row` is the number in the file of ``rows[0]``, and the header is just above it. A long
    and regular table has `columns` in place of `rows`. Only delimited text has a `delimiter`.
    `above` are the rows before the header. A joined header was made of several `levels`.
    """

    header: Row
    rows: Sequence[Row]
    first_row: int
    delimiter: str = ""
    columns: Sequence[Sequence[object]] = ()
    above: Sequence[Row] = ()
    levels: Sequence[Row] = ()
    row_word: str = "row"


class HeaderEvidence(IntEnum):
    """Why a row is taken for the header, from the weakest reason to the strongest."""

    FIRST_FULL_ROW = 1
    NAMES_POSITIONS = 2
    NAMES_BOTH_SIDES = 3
    START_AND_END = 4


class Header(NamedTuple):
    """A row that may be the header, with its `number` in the file.

    `regular_rows` says how many of the file's first rows have the commonest number of cells.
    """

    evidence: HeaderEvidence
    regular_rows: int
    number: int
    row: Row


def find_header(source: Iterable[Row]) -> Header | None:
    """Among the first rows, find the earliest with the strongest evidence of being the header."""
    rows = list(islice(source, limits.TITLE_ROWS + _SAMPLE_ROWS))
    filled = [row for row in rows if has_data(row)]
    regular_rows = max(Counter(map(len, filled)).values(), default=0)
    # Titles are at the top, so the lower rows give the usual width, and win a tie.
    lowest_first = reversed(filled[-_SAMPLE_ROWS:])
    widths = Counter(map(_width, lowest_first))
    width = max(widths, key=widths.__getitem__, default=0)
    candidates: list[Header] = []
    for number, row in enumerate(rows[: limits.TITLE_ROWS], 1):
        evidence = _evidence(row, width)
        is_weak = evidence == HeaderEvidence.NAMES_POSITIONS
        if evidence and not (is_weak and candidates and _is_like_data(row)):
            candidates.append(Header(evidence, regular_rows, number, row))
    return max(candidates, key=lambda header: header.evidence, default=None)


def _is_like_data(row: Row) -> bool:
    """Say whether a row of words is one of answers or of units, whatever else they could mean."""
    _, *others = [str(cell).strip() for cell in row if not is_blank(cell)]
    are_units = len(others) > 1 and len(set(others)) == 1
    are_bracketed = all(text.startswith(("(", "[")) for text in others)
    return bool(others) and (are_units or are_bracketed or is_answer(others[-1]))


def _evidence(row: Row, usual_width: int) -> HeaderEvidence | None:
    texts = [cell for cell in row if isinstance(cell, str) and cell.strip()]
    if headings.include_start_and_end(texts):
        return HeaderEvidence.START_AND_END
    filled = [cell for cell in row if not is_blank(cell)]
    # In a table of two columns, a lone heading may stand beside an index that has none.
    is_title = len(filled) < 2 and usual_width > 2
    if is_title or _width(row) < max(usual_width, 2) or not has_data(row):
        return None
    if all(kind_of(cell) == "text" for cell in filled):
        sides = {side.name for side in map(headings.side, texts) if side}
        if sides == {"start", "end"}:
            return HeaderEvidence.NAMES_BOTH_SIDES
        if any(map(headings.names_positions, texts)):
            return HeaderEvidence.NAMES_POSITIONS
    return HeaderEvidence.FIRST_FULL_ROW


def _width(row: Row) -> int:
    """Count the row's cells up to the last that is filled."""
    return max((j for j, cell in enumerate(row, 1) if not is_blank(cell)), default=0)


def has_data(row: Row) -> bool:
    """Say whether the row is neither blank nor a comment."""
    first = row[0] if row else None
    if type(first) is str and first[:1].isdigit():  # This settles most rows quickly.
        return True
    for cell in row:
        if not is_blank(cell):
            is_comment = isinstance(cell, str) and cell.startswith("# ")
            return not is_comment
    return False


def is_unheaded(title: object) -> bool:
    """Say whether the cell is no heading, or only what pandas puts in place of one."""
    return is_blank(title) or title is INDEX or _UNNAMED.fullmatch(str(title)) is not None


def text_of(row: Row) -> str:
    """Write the beginning of a row, for the user to know it by."""
    text = ", ".join(str(cell).strip() for cell in row if not is_blank(cell))
    return shortened(text, _LONGEST_TEXT)


def require_size(rows: int, cells: int) -> None:
    """Refuse a table with more rows or more cells than the limits allow."""
    if rows > limits.SEGMENTS:
        raise LimitError(f"the table is past the limit of {limits.SEGMENTS:,} rows")
    if cells > limits.NUMBERS:
        raise LimitError(f"the table is past the limit of {limits.NUMBERS:,} cells")
