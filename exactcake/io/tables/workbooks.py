"""Find the table in an .xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from exactcake.io.positions.kinds import EXCEL_MIDNIGHT
from exactcake.io.tables.cells import Unreadable
from exactcake.io.tables.sheet import NO_HEADER, Row, Sheet, find_header, require_size
from exactcake.model import limits
from exactcake.model.errors import ExactCakeError, InputError, LimitError, option, quoted
from exactcake.model.progress import ticking
from exactcake.model.rational import rational

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+(\d+))"')
_UNCALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_LITERAL = re.compile(r'"[^"]*"|\\.')
_MIDNIGHT_1904 = datetime.datetime(1904, 1, 2)


def sheet_from_workbook(data: bytes, name: str | None) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles it lacks
            return _read_workbook(data, name)
    except ExactCakeError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip and XML readers
        raise InputError(f"is not a readable .xlsx workbook ({error})") from None


def _read_workbook(data: bytes, name: str | None) -> Sheet:
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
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
    best = max(header.evidence for header in tables.values())
    tables = {title: header for title, header in tables.items() if header.evidence == best}
    if len(tables) > 1:
        names = ", ".join(map(quoted, tables))
        raise InputError(f"the sheets {names} all hold tables; choose with {option('sheet', ...)}")
    ((title, header),) = tables.items()
    _refuse_merged(archive, values[title], header.number)
    books = (part for part in archive.namelist() if part.endswith("workbook.xml"))
    uncalculated = any(_UNCALCULATED.search(archive.read(part)) for part in books)
    pairs = zip(_rows(values[title], False), _rows(formulas[title]))
    top, *rows = _cells(islice(pairs, header.number - 1, None), uncalculated)
    return Sheet(top, rows, header.number + 1)


def _refuse_merged(archive: zipfile.ZipFile, worksheet: Any, header_row: int) -> None:
    """All but the first of merged cells would read as 0. The streaming reader hides them."""
    source = archive.read(worksheet._worksheet_path)
    for cells, last_row in _MERGED.findall(source):
        if int(last_row) > header_row:
            raise InputError(f"the cells {cells.decode()} are merged; give each its own number")


def _rows(worksheet: Any, values_only: bool = True) -> Iterator[Any]:
    worksheet.reset_dimensions()  # some programs record a wrong size
    yield from worksheet.iter_rows(values_only=values_only)


def _cells(pairs: Iterable[tuple[Sequence[Any], Row]], uncalculated: bool) -> Iterator[Row]:
    count = 0
    for number, (cells, formulas) in enumerate(ticking(pairs, "reading rows", every=256)):
        count += len(cells) + 1
        require_size(number, count)
        yield [_content(cell, formula, uncalculated) for cell, formula in zip(cells, formulas)]


def _content(cell: Any, formula: object, uncalculated: bool) -> object:
    """What a spreadsheet would show. A formula that was never calculated must not pass for 0.

    Programs that write formulas leave the value out, or store 0 and mark the book `uncalculated`.
    """
    value = cell.value
    placeholder = (value is None and cell.data_type == "n") or (uncalculated and value == 0)
    if placeholder and formula != value:
        return Unreadable(
            f"the formula {quoted(getattr(formula, 'text', formula))} has no saved value; open "
            "the workbook in a spreadsheet, recalculate it and save it again"
        )
    if isinstance(value, datetime.datetime) and value.date() == _MIDNIGHT_1904.date():
        return EXCEL_MIDNIGHT + (value - _MIDNIGHT_1904)
    if type(value) in (int, float) and "%" in _LITERAL.sub("", cell.number_format or ""):
        return f"{100 * rational(value)}%"
    return value
