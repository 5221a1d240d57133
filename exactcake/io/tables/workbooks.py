"""Find the table in an .xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from exactcake.io.tables.cells import Unreadable
from exactcake.io.tables.sheet import NO_HEADER, Header, Row, Sheet, find_header, require_size
from exactcake.model import limits
from exactcake.model.errors import ExactCakeError, InputError, LimitError, note, option, quoted
from exactcake.model.progress import ticking
from exactcake.model.rational import rational

_MERGED = re.compile(rb"""mergeCell\s[^>]*?ref\s*=\s*["']([$A-Z]+\d+:[$A-Z]+(\d+))""", re.I)
_UNCALCULATED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.')
# A workbook holds 24:00 as its day 1, which comes back as a date in 1900 or in 1904.
_FIRST_DAYS = (datetime.date(1900, 1, 1), datetime.date(1904, 1, 2))


def sheet_from_workbook(data: bytes, name: str | None, preferred: str | None = None) -> Sheet:
    """Read the worksheet of this `name`; or else any `preferred` one, or the clearest table."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles it lacks.
            return _read_workbook(data, name, preferred)
    except ExactCakeError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in the zip and XML readers.
        raise InputError(f"is not a readable .xlsx workbook ({error})") from None


def _read_workbook(data: bytes, name: str | None, preferred: str | None) -> Sheet:
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
        raise LimitError(f"unpacks to more than the limit of {limits.FILE_BYTES >> 20} MiB")
    # openpyxl gives either the saved values or the formulas, and a cell is judged by both.
    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(data), read_only=True, data_only=False)
    title, header = _find_table(values, name, preferred)
    _refuse_merged(archive, values[title], header.number)
    # A workbook may ask for its formulas to be calculated when it is opened.
    books = (part for part in archive.namelist() if part.endswith("workbook.xml"))
    uncalculated = any(_UNCALCULATED.search(archive.read(part)) for part in books)
    pairs = zip(_rows(values[title], values_only=False), _rows(formulas[title]))
    shown = _shown_rows(pairs, uncalculated)
    *above, header_row = islice(shown, header.number)
    return Sheet(header_row, list(shown), header.number + 1, above=above)


def _find_table(book: Any, name: str | None, preferred: str | None) -> tuple[str, Header]:
    """Return the title of the worksheet to read, and its header."""
    titles = [worksheet.title for worksheet in book.worksheets]
    if name is not None:
        if name not in titles:
            listed = ", ".join(map(quoted, titles))
            raise InputError(f"has no sheet {quoted(name)}; it has {listed}")
        titles = [name]
    headers = {title: header for title in titles if (header := find_header(_rows(book[title])))}
    if not headers:
        raise InputError(NO_HEADER)
    # A hidden sheet is read only if no other holds a table.
    hidden = [title for title in headers if book[title].sheet_state != "visible"]
    merit = {t: (t == preferred, t not in hidden, headers[t].evidence) for t in headers}
    best = [title for title in headers if merit[title] == max(merit.values())]
    if len(best) > 1:
        listed = ", ".join(map(quoted, best))
        remedy = f"choose with {option('sheet', ...)}"
        if preferred is not None:  # Then the option is for another file.
            remedy = f"name the one to read {quoted(preferred)}"
        raise InputError(f"the sheets {listed} all hold tables; {remedy}")
    if name is None and (len(headers) > 1 or hidden):
        note(f"only the sheet {quoted(best[0])} is read")
    return best[0], headers[best[0]]


def _refuse_merged(archive: zipfile.ZipFile, worksheet: Any, header_number: int) -> None:
    """Refuse merged cells below the header, as all but the first of them would be read as 0."""
    # openpyxl's streaming reader does not report them, so they are sought in the XML.
    xml = archive.read(worksheet._worksheet_path)
    for cells, last_row in _MERGED.findall(xml):
        if int(last_row) > header_number:
            raise InputError(f"the cells {cells.decode()} are merged; unmerge them, and fill each")


def _rows(worksheet: Any, values_only: bool = True) -> Iterator[Any]:
    worksheet.reset_dimensions()  # Some programs record a wrong size.
    yield from worksheet.iter_rows(values_only=values_only)


def _shown_rows(pairs: Iterable[tuple[Sequence[Any], Row]], uncalculated: bool) -> Iterator[Row]:
    """Yield what each row shows, given its cells and their formulas."""
    cell_count = 0
    for row_count, (cells, formulas) in enumerate(ticking(pairs, "reading rows", every=256)):
        cell_count += len(cells) + 1
        require_size(row_count, cell_count)
        yield [_shown(cell, formula, uncalculated) for cell, formula in zip(cells, formulas)]


def _shown(cell: Any, formula: object, uncalculated: bool) -> object:
    """Return what a spreadsheet would show. A formula that was never calculated must not be 0.

    Programs that write formulas leave the value out, or store 0 and mark the book `uncalculated`.
    """
    value = cell.value
    left_out = value is None and cell.data_type == "n"
    is_placeholder = left_out or (uncalculated and value == 0)
    if is_placeholder and formula != value:
        return Unreadable(
            f"the formula {quoted(getattr(formula, 'text', formula))} has no saved value; open "
            "the workbook in a spreadsheet, recalculate it and save it again"
        )
    if isinstance(value, datetime.datetime) and value.date() in _FIRST_DAYS:
        return datetime.timedelta(1) + (value - value.combine(value.date(), datetime.time()))
    if type(value) in (int, float) and "%" in _FORMAT_LITERAL.sub("", cell.number_format or ""):
        return f"{100 * rational(value)}%"
    return value
