"""Find the table in CSV, or in text with tabs, semicolons or bars between its cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from exactcake.io.tables.bulk import TextColumn, columns_of
from exactcake.io.tables.sheet import (
    NO_HEADER,
    Header,
    HeaderEvidence,
    Sheet,
    find_header,
    require_size,
)
from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.progress import ticking

# Where two fit equally well, the rarer comes first: commas may be decimal ones.
_DELIMITERS = "\t;|,"
_LINE_END = re.compile(r"\r\n|\r|\n")
_NUMERIC = re.compile(r'[\s"]*[-+]?\d[\d\s.,:/%+TZ-]*[\s"]*')
_BLOCK = 2**16


def sheet_from_text(text: str) -> Sheet:
    """Find the delimiter and the header, and split the rows below it into cells."""
    usual_limit = csv.field_size_limit(limits.FILE_BYTES)
    try:
        return _read_sheet(text)
    finally:
        csv.field_size_limit(usual_limit)


def _read_sheet(text: str) -> Sheet:
    # The delimiter is the one that gives the most convincing header.
    headers = {}
    for delimiter in _DELIMITERS:
        if found := find_header(_rows(text, delimiter)):
            headers[delimiter] = found
    if not headers:
        raise InputError(NO_HEADER if text.strip() else "is empty")
    delimiter = max(headers, key=lambda delimiter: _merit(headers[delimiter]))
    header = headers[delimiter]

    end = len(text.rstrip())
    line_count = max(text.count("\n", 0, end), text.count("\r", 0, end)) + 1
    require_size(rows=line_count - header.number, cells=text.count(delimiter))
    first_row = header.number + 1
    above = list(islice(_rows(text, delimiter), header.number - 1))
    if columns := _columns_in_bulk(text, delimiter, header):
        return Sheet(header.row, [], first_row, delimiter, columns, above)
    rows = list(map(tuple, ticking(_rows(text, delimiter), "reading rows", every=4096)))
    if '"' in text:
        _refuse_swallowed_rows(rows, delimiter, len(header.row))
    return Sheet(header.row, rows[header.number :], first_row, delimiter, above=above)


def _merit(header: Header) -> tuple[int, int]:
    """Rank a header by its evidence and then, unless that is decisive, by its regular rows."""
    is_decisive = header.evidence == HeaderEvidence.START_AND_END
    return header.evidence, 0 if is_decisive else header.regular_rows


def _columns_in_bulk(text: str, delimiter: str, header: Header) -> list[TextColumn] | None:
    """Take the fast path, if each row down to the header is one line and the rest are plain."""
    *top_lines, body = text.split("\n", header.number)
    for line in top_lines:
        leaves_quote_open = line.count('"') % 2 == 1
        if leaves_quote_open or "\r" in line[:-1]:
            return None
    return columns_of(body, delimiter, len(header.row))


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _lines(text: str) -> Iterator[str]:
    """Yield the lines a block at a time, as the search for the header reads only the first few."""
    start = 0
    while start < len(text):
        line_end = text.find("\n", start + _BLOCK)
        end = len(text) if line_end < 0 else line_end + 1
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _refuse_swallowed_rows(rows: Sequence[Sequence[str]], delimiter: str, width: int) -> None:
    """Refuse a quote that was left open, and so has taken the rows after it into its cell."""
    for number, row in enumerate(rows, 1):
        joined = "".join(row)
        if "\n" not in joined and "\r" not in joined:
            continue
        for column, cell in enumerate(row, 1):
            line = _swallowed_row(cell, delimiter, min(column, width))
            if line is not None:
                raise InputError(
                    f"row {number}, column {column}: a quote opens here and runs on into "
                    f"{quoted(line)}, which looks like a row; close the quote or remove it"
                )


def _swallowed_row(cell: str, delimiter: str, column: int) -> str | None:
    """Find a line of the cell, after its first, that looks like a row of the table."""
    # The last line that is swallowed stops at the next quote, which is likely in the same column.
    fewest_cells = max(2, column)
    for line in _LINE_END.split(cell)[1:]:
        cells = line.split(delimiter)
        numbers = [text for text in cells if _NUMERIC.fullmatch(text)]
        if len(numbers) >= 2 or (numbers and len(cells) >= fewest_cells):
            return line
    return None
