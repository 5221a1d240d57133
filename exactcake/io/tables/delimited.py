"""Find the table in delimited text."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from exactcake.io.tables.bulk import columns_of
from exactcake.io.tables.sheet import NO_HEADER, Evidence, Header, Sheet, find_header, require_size
from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.progress import ticking

# Where two fit equally well, the rarer comes first: commas may be decimal ones.
_DELIMITERS = "\t;|,"
_LINE_END = re.compile(r"\r\n|\r|\n")
_NUMERIC = re.compile(r'[\s"]*[-+]?\d[\d\s.,:/%+TZ-]*[\s"]*')


def sheet_from_text(text: str) -> Sheet:
    usual_limit = csv.field_size_limit(limits.FILE_BYTES)
    try:
        headers = {d: found for d in _DELIMITERS if (found := find_header(_rows(text, d)))}
        if not headers:
            raise InputError(NO_HEADER if text.strip() else "is empty")
        delimiter = max(headers, key=lambda d: _merit(headers[d]))
        header, end = headers[delimiter], len(text.rstrip())
        lines = max(text.count("\n", 0, end), text.count("\r", 0, end)) + 1
        require_size(lines - header.number, text.count(delimiter))
        *above, body = text.split("\n", header.number)
        on_one_line_each = all(line.count('"') % 2 == 0 and "\r" not in line[:-1] for line in above)
        if on_one_line_each and (columns := columns_of(body, delimiter, len(header.row))):
            return Sheet(header.row, [], header.number + 1, delimiter, columns)
        rows = list(map(tuple, ticking(_rows(text, delimiter), "reading rows", every=4096)))
    finally:
        csv.field_size_limit(usual_limit)
    if '"' in text:
        _refuse_swallowed_rows(rows, delimiter, len(header.row))
    return Sheet(header.row, rows[header.number :], header.number + 1, delimiter)


def _merit(header: Header) -> tuple[int, int]:
    return header.evidence, 0 if header.evidence == Evidence.START_AND_END else header.regular


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _lines(text: str) -> Iterator[str]:
    """The lines, a block at a time: the search for the header reads only the first few."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**16) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _refuse_swallowed_rows(rows: Sequence[Sequence[str]], delimiter: str, width: int) -> None:
    """A quote that is left open takes the lines after it into its cell."""
    for number, row in enumerate(rows, 1):
        joined = "".join(row)
        if "\n" not in joined and "\r" not in joined:
            continue
        for column, cell in enumerate(row, 1):
            for line in islice(_LINE_END.split(cell), 1, None):
                if _looks_like_a_row(line.split(delimiter), column, width):
                    raise InputError(
                        f"row {number}, column {column}: a quote opens here and runs on into "
                        f"{quoted(line)}, which looks like a row; close the quote or remove it"
                    )


def _looks_like_a_row(cells: list[str], column: int, width: int) -> bool:
    """The last line that is swallowed stops at the next quote, which is likely in this column."""
    numbers = [cell for cell in cells if _NUMERIC.fullmatch(cell)]
    return len(numbers) >= 2 or (len(numbers) == 1 and len(cells) >= max(2, min(column, width)))
