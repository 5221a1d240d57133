"""Tables as pandas frames and as workbooks.

Both hold floats and times to calculate with. The exact numbers follow, in columns of their own.
"""

import datetime
import io
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactcake.display.notation import decimal, printable
from exactcake.display.table import Cell, Table, Time, number_in

_A_MONDAY, _DAY = datetime.datetime(2001, 1, 1), datetime.timedelta(1)
_FORMATS = {
    "clock": "hh:mm:ss",
    "week": "ddd hh:mm:ss",
    "date": "yyyy-mm-dd hh:mm:ss",
    "length": "[h]:mm:ss",
}
_LONGEST_CELL, _LONGEST_SHEET_NAME, _WIDEST = 32_767, 28, 50


def to_frame(table: Table) -> Any:
    import pandas

    exact = _exact_columns(table)
    rows = [[*map(_native, row), *(_fraction(row[j]) for j in exact)] for row in table.rows]
    frame = pandas.DataFrame(rows, columns=_headings(table, exact))
    frame.attrs |= {"title": table.title, "notes": list(table.notes)}
    return frame


def to_workbook(tables: Sequence[Table]) -> bytes:
    """A sheet for each table, with its headings in the first row, and one for titles and notes."""
    from openpyxl import Workbook

    book, about = Workbook(), list[list[Cell]]()
    book.remove(book.worksheets[0])
    for number, table in enumerate(tables):
        name = re.split(r"[^\w -]", table.title)[0][:_LONGEST_SHEET_NAME].strip()
        sheet = book.create_sheet(name if number else "Result")
        exact = _exact_columns(table)
        rows = [[*row, *(_as_text(row[j]) for j in exact)] for row in table.rows]
        _fill(sheet, [_headings(table, exact), *rows])
        about += ([sheet.title, text] for text in (table.title, *table.notes))
    _fill(book.create_sheet("Notes"), [["sheet", "note"], *about])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, rows: Sequence[Sequence[Cell]]) -> None:
    for i, row in enumerate(rows, 1):
        for j, content in enumerate(row, 1):
            cell = sheet.cell(i, j, _for_excel(content))
            if isinstance(cell.value, str):
                cell.data_type = "s"  # never a formula
            elif isinstance(content, Time):
                cell.number_format = (
                    "[h]:mm:ss"
                    if content.moment == _DAY and content.kind == "clock"
                    else _FORMATS[content.kind]
                )
    for column in sheet.columns:
        widest = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(widest + 2, _WIDEST)
    sheet.freeze_panes = "A2"


def _for_excel(cell: Cell) -> object:
    """Excel has no offsets, so a date is written as the clocks show it."""
    if not isinstance(cell, Time):
        return printable(cell) if isinstance(cell, str) else _native(cell)
    moment = cell.moment
    if isinstance(moment, datetime.datetime):
        return moment.replace(tzinfo=None) if moment.year >= 1900 else cell.label
    if moment is None:
        return cell.label
    return _A_MONDAY + moment if cell.kind == "week" else moment


def _exact_columns(table: Table) -> list[int]:
    return [j for j in range(len(table.columns)) if table.has(j, mpq, Time)]


def _headings(table: Table, exact: list[int]) -> list[str]:
    return [*table.columns, *(f"{table.columns[j]} (exact)" for j in exact)]


def _native(cell: Cell) -> object:
    if isinstance(cell, Time):
        return cell.moment
    return float(decimal(cell, 17).lstrip("~")) if isinstance(cell, mpq) else cell


def _fraction(cell: Cell) -> Fraction | None:
    number = number_in(cell)
    return None if number is None else Fraction(int(number.numerator), int(number.denominator))


def _as_text(cell: Cell) -> str | None:
    number = number_in(cell)
    text = None if number is None else str(number)
    return "too long for a cell; see the JSON" if len(text or "") > _LONGEST_CELL else text
