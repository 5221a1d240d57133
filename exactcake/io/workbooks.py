"""Find the table in an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from exactcake.io.sheets import NO_HEADER, Row, Sheet, find_header
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, quoted

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+(\d+))"')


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
        t: found for t in titles if name in (None, t) and (found := find_header(_rows(values[t])))
    }
    if not tables:
        raise InputError(NO_HEADER)
    if len(tables) > 1:
        raise InputError(
            f"the sheets {', '.join(map(quoted, tables))} all hold tables; choose with --sheet"
        )
    ((title, (number, header)),) = tables.items()
    _refuse_merged(data, values[title], number)
    pairs = islice(
        enumerate(zip(_rows(values[title], False), _rows(formulas[title])), 1), number, None
    )
    return Sheet(header, list(_computed(pairs)), number + 1)


def _refuse_merged(data: bytes, worksheet: Any, header_row: int) -> None:
    """All but the first of merged cells would read as 0. The streaming reader hides them."""
    source = zipfile.ZipFile(io.BytesIO(data)).read(worksheet._worksheet_path)
    for cells, last_row in _MERGED.findall(source):
        if int(last_row) > header_row:
            raise InputError(f"the cells {cells.decode()} are merged; give each its own number")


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
