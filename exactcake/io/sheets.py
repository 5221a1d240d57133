"""A table as a header and rows, and how to find one in delimited text."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError

Row = Sequence[object]

_DELIMITERS = ",;\t|"
_TITLE_ROWS = 100
NO_HEADER = (
    "found neither JSON nor a table: a table needs a header with the columns start and end "
    "(or from and to), and one for each agent"
)


class Sheet(NamedTuple):
    """`first_row` is the number of ``rows[0]`` in the file; the header is just above."""

    header: Row
    rows: list[Row]
    first_row: int
    delimiter: str = ""


def position_columns(header: Row) -> tuple[list[int], list[int]]:
    """The columns headed start, and those headed end; or else from and to."""
    words = [
        re.sub(r"[ _-]?time$", "", re.split(r"[(\[]", cell)[0].strip(' \t\xa0"#').strip().lower())
        if isinstance(cell, str)
        else ""
        for cell in header
    ]
    starts, ends = (
        [j for j, word in enumerate(words) if word == (usual if usual in words else other)]
        for usual, other in (("start", "from"), ("end", "to"))
    )
    return starts, ends


def find_header(rows: Iterator[Row]) -> tuple[int, Row] | None:
    numbered = enumerate(islice(rows, _TITLE_ROWS), 1)
    return next(((number, row) for number, row in numbered if all(position_columns(row))), None)


def sheet_from_text(text: str) -> Sheet:
    if max(text.count("\n"), text.count("\r")) > limits.SEGMENTS + _TITLE_ROWS:
        raise LimitError(f"the table is past the limit of {limits.SEGMENTS:,} rows")
    lines = io.StringIO(text, newline="")
    usual_limit = csv.field_size_limit(limits.FILE_BYTES)
    try:
        for delimiter in _DELIMITERS:
            lines.seek(0)
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
            if found := find_header(reader):
                if text.count(delimiter) > limits.NUMBERS:
                    raise LimitError(f"the table is past the limit of {limits.NUMBERS:,} cells")
                return Sheet(found[1], list(map(tuple, reader)), found[0] + 1, delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    finally:
        csv.field_size_limit(usual_limit)
    raise InputError(NO_HEADER if text.strip() else "is empty")
