"""Find the table in delimited text or a workbook: its header, and the rows below."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, quoted

Row = Sequence[object]

_DELIMITERS = ",;\t|"
_TITLE_ROWS = 100
_NO_HEADER = (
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


def _header(rows: Iterator[Row]) -> tuple[int, Row] | None:
    numbered = enumerate(islice(rows, _TITLE_ROWS), 1)
    return next(((number, row) for number, row in numbered if all(position_columns(row))), None)


def sheet_from_text(text: str) -> Sheet:
    if max(text.count("\n"), text.count("\r")) > limits.SEGMENTS + _TITLE_ROWS:
        raise LimitError(f"the table is past the limit of {limits.SEGMENTS:,} rows")
    usual_limit = csv.field_size_limit(limits.FILE_BYTES)
    try:
        for delimiter in _DELIMITERS:
            lines = io.StringIO(text, newline="")
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
            if found := _header(reader):
                if text.count(delimiter) > limits.NUMBERS:
                    raise LimitError(f"the table is past the limit of {limits.NUMBERS:,} cells")
                return Sheet(found[1], list(map(tuple, reader)), found[0] + 1, delimiter)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    finally:
        csv.field_size_limit(usual_limit)
    raise InputError(_NO_HEADER if text.strip() else "is empty")


def sheet_from_workbook(data: bytes, name: str | None) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles it lacks
            return _read_workbook(data, name)
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip and XML readers
        raise InputError(f"is not a readable .xlsx workbook ({error})") from None


def _read_workbook(data: bytes, name: str | None) -> Sheet:
    from openpyxl import load_workbook

    if (
        sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        > limits.FILE_BYTES
    ):
        raise LimitError(f"unpacks to more than the limit of {limits.FILE_BYTES >> 20} MiB")
    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=d) for d in (True, False)
    )
    titles = [sheet.title for sheet in values.worksheets]
    if name is not None and name not in titles:
        raise InputError(f"has no sheet {quoted(name)}; it has {', '.join(map(quoted, titles))}")
    tables = {
        t: found for t in titles if name in (None, t) and (found := _header(_rows(values[t])))
    }
    if not tables:
        raise InputError(_NO_HEADER)
    if len(tables) > 1:
        raise InputError(
            f"the sheets {', '.join(map(quoted, tables))} all hold tables; choose with --sheet"
        )
    ((title, (number, header)),) = tables.items()
    pairs = islice(
        enumerate(zip(_rows(values[title], False), _rows(formulas[title])), 1), number, None
    )
    return Sheet(header, list(_computed(pairs)), number + 1)


def _rows(worksheet: Any, values_only: bool = True) -> Iterator[Any]:
    worksheet.reset_dimensions()  # some programs record a wrong size
    yield from worksheet.iter_rows(values_only=values_only)


def _computed(pairs: Iterable[tuple[int, tuple[Sequence[Any], Row]]]) -> Iterator[Row]:
    """The rows of values. A formula that was never calculated must not pass for an empty cell."""
    cells = 0
    for number, (values, formulas) in pairs:
        cells += len(values) + 1
        if cells > limits.NUMBERS:
            raise LimitError(f"the table is past the limit of {limits.NUMBERS:,} cells")
        for column, (cell, formula) in enumerate(zip(values, formulas), 1):
            if cell.value is None and cell.data_type == "n" and formula is not None:
                raise InputError(
                    f"row {number}, column {column}: the formula {quoted(formula)} has no saved "
                    "value; open the workbook in a spreadsheet and save it again"
                )
        yield [cell.value for cell in values]
