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

# Excel shows a weekday only for a date, so times of the week count from this one.
_A_MONDAY = datetime.datetime(2001, 1, 1)
_DAY = datetime.timedelta(1)
_FORMATS = {
    "clock": "hh:mm:ss",
    "week": "ddd hh:mm:ss",
    "date": "yyyy-mm-dd hh:mm:ss",
    "length": "[h]:mm:ss",
}
_SECONDS_OR_OFFSET = re.compile(r"~|:\d\d[:+-]")
_LONGEST_CELL = 32_767
_LONGEST_SHEET_NAME = 28
_WIDEST_COLUMN = 50


def to_frame(table: Table) -> Any:
    """Return the table as a pandas frame, with its title and notes in ``attrs``."""
    import pandas

    exact = _exact_columns(table)
    rows = [[*map(_native, row), *(_fraction(row[j]) for j in exact)] for row in table.rows]
    frame = pandas.DataFrame(rows, columns=_headings(table, exact))
    frame.attrs |= {"title": table.title, "notes": list(table.notes)}
    return frame


def to_workbook(tables: Sequence[Table]) -> bytes:
    """Return an Excel file with a sheet for each table, and one for the titles and notes."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    notes: list[list[Cell]] = [["sheet", "note"]]
    for number, table in enumerate(tables):
        # Excel forbids some punctuation in a sheet's name, so that ends where any begins.
        name = re.split(r"[^\w -]", table.title)[0][:_LONGEST_SHEET_NAME].strip()
        sheet = book.create_sheet("Result" if number == 0 else name)
        # A plain time is a whole minute, with no offset from UTC for Excel to lose.
        times = (cell.label for row in table.rows for cell in row if isinstance(cell, Time))
        is_plain = table.handout and not any(map(_SECONDS_OR_OFFSET.search, times))
        exact = [] if is_plain else _exact_columns(table)
        rows = [[*row, *(_as_text(row[j]) for j in exact)] for row in table.rows]
        _fill(sheet, [_headings(table, exact), *rows], seconds=not is_plain)
        if table.handout:
            book.worksheets[0].sheet_view.tabSelected = False
            book.active = sheet
        notes += ([sheet.title, text] for text in (table.title, *table.notes))
    _fill(book.create_sheet("Notes"), notes)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, rows: Sequence[Sequence[Cell]], seconds: bool = True) -> None:
    """Write the rows, of which the first holds the headings, and size the columns."""
    for i, row in enumerate(rows, 1):
        for j, content in enumerate(row, 1):
            cell = sheet.cell(i, j, _for_excel(content))
            if isinstance(cell.value, str):
                cell.data_type = "s"  # Text must never become a formula.
            elif isinstance(content, Time):
                # The clock's format would show 24:00 as 00:00.
                ends_the_day = content.kind == "clock" and content.moment == _DAY
                form = _FORMATS["length" if ends_the_day else content.kind]
                cell.number_format = form if seconds else form.removesuffix(":ss")
    for column in sheet.columns:
        widest = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(widest + 2, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"


def _for_excel(cell: Cell) -> object:
    """Convert to a type that Excel has. It knows no offsets, and no dates before 1900."""
    if isinstance(cell, str):
        return printable(cell)
    if not isinstance(cell, Time):
        return _native(cell)
    moment = cell.moment
    if moment is None:
        return cell.label
    if isinstance(moment, datetime.datetime):
        return moment.replace(tzinfo=None) if moment.year >= 1900 else cell.label
    return _A_MONDAY + moment if cell.kind == "week" else moment


def _exact_columns(table: Table) -> list[int]:
    return [j for j in range(len(table.columns)) if table.has(j, mpq, Time)]


def _headings(table: Table, exact: list[int]) -> list[str]:
    return [*table.columns, *(f"{table.columns[j]} (exact)" for j in exact)]


def _native(cell: Cell) -> object:
    """Convert to a type of Python's own. Going through text lets a huge number become infinite."""
    if isinstance(cell, Time):
        return cell.moment
    if isinstance(cell, mpq):
        return float(decimal(cell, 17).lstrip("~"))
    return cell


def _fraction(cell: Cell) -> Fraction | None:
    number = number_in(cell)
    return None if number is None else Fraction(int(number.numerator), int(number.denominator))


def _as_text(cell: Cell) -> str | None:
    number = number_in(cell)
    if number is None:
        return None
    text = str(number)
    return "too long for a cell; see the JSON" if len(text) > _LONGEST_CELL else text
