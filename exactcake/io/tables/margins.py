"""Find the rows of a table that are not data: one of units at the top, and any of totals."""

import re

from gmpy2 import mpq

from exactcake.io.positions import headings
from exactcake.io.positions.kinds import kind_of
from exactcake.io.tables.answers import is_answer, is_missing
from exactcake.io.tables.cells import Numbers
from exactcake.io.tables.fields import Field
from exactcake.io.tables.sheet import INDEX, text_of
from exactcake.model.errors import InputError, note
from exactcake.model.rational import ZERO
from exactcake.results.accounts import LEFT_OUT, Use

_LONGEST_UNIT = 20
_MOST_TOTALS = 3
_TIME_FORMAT = re.compile(r"[hmsdyjtaMDYHJT]+(?:[-:/. ][hmsdyjtaMDYHJT]+)+")
_ROUNDING = mpq(1, 10**9)


def without_margins(fields: list[Field], numbers: Numbers) -> tuple[list[Field], list[Use]]:
    """Take such rows off the fields, and return both. Each field keeps its unit."""
    count = len(fields[0].cells)
    has_units = count > 1 and _has_units_on_top(fields)
    first = 1 if has_units else 0
    rows = range(first, count)
    totals = _rows_of_totals(fields, rows, numbers)
    if not has_units and not totals:
        return fields, []
    uses = [_use(fields, i, LEFT_OUT, "it holds totals") for i in sorted(totals)]
    kept = [i for i in rows if i not in totals]
    trimmed = [field.subset(kept) for field in fields]
    if has_units:
        uses.insert(0, _use(fields, 0, "units", ""))
        for field, whole in zip(trimmed, fields):
            field.unit = str(whole.cells[0] or "").strip().strip("[]()")
        note(f"{fields[0].places.at(0)} is read as the columns' units")
    for i in totals:
        note(f"{fields[0].places.at(i)} holds totals, and is left out")
    return trimmed, uses


def _rows_of_totals(fields: list[Field], rows: range, numbers: Numbers) -> list[int]:
    """Find totals at the foot of the rows, or at their head."""
    totals: list[int] = []
    for i in dict.fromkeys([*rows[::-1][:_MOST_TOTALS], rows[0]]):
        labels = [field.cells[i] for field in fields if _is_word(field.cells[i])]
        is_headed_as_total = len(labels) == 1 and headings.names_totals(str(labels[0]))
        if is_headed_as_total and len(rows) - len(totals) > 1:
            body = [j for j in rows if j != i and j not in totals]
            if _is_total(fields, i, body, numbers):
                totals.append(i)
    return totals


def _use(fields: list[Field], i: int, role: str, reason: str) -> Use:
    number = fields[0].places.numbers[i]
    assert isinstance(number, int)
    return Use(number, text_of([field.cells[i] for field in fields]), role, reason)


def _has_units_on_top(fields: list[Field]) -> bool:
    """Say whether the first row has only short words, above numbers or times."""
    fields = [field for field in fields if field.title is not INDEX]
    cells = [field.cells[0] for field in fields]
    if not all(is_missing(cell) or _may_be_unit(cell) for cell in cells):
        return False
    below = [field.cells[:2][1] for field in fields if not is_missing(field.cells[0])]
    if any(map(_is_word, below[1:])):
        return False
    is_above_name = kind_of(fields[0].cells[:2][1]) == "text"
    # Any other word in the first column is an agent's name, or a position that is at fault.
    corner = str(cells[0] or "").strip()
    is_unit = headings.is_unit(corner) or _TIME_FORMAT.fullmatch(corner) is not None
    return not corner or headings.names_units(corner) or (is_unit and not is_above_name)


def _is_word(cell: object) -> bool:
    return kind_of(cell) == "text" and not is_missing(cell)


def _may_be_unit(cell: object) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_UNIT or is_answer(cell):
        return False
    return kind_of(cell) == "text" and not cell.strip()[0].isdigit()


def _is_total(fields: list[Field], i: int, body: list[int], numbers: Numbers) -> bool:
    """Say whether a row that is headed as a total cannot be an agent who is called Total."""
    sums = []
    for field in fields:
        cell = field.cells[i]
        others = field.subset(body)
        if others.holds_times and kind_of(cell) != others.kind:
            return True
        if others.holds_answers and not is_answer(cell) and not is_missing(cell):
            return True
        if others.kind == "number" and others.sample and _is_word(cell) and not is_answer(cell):
            return True
        if kind_of(cell) == "number" and not is_missing(cell) and field.title is not INDEX:
            sums.append(_is_sum(cell, others, numbers))
    return len(body) > 1 and bool(sums) and all(sums)


def _is_sum(cell: object, others: Field, numbers: Numbers) -> bool:
    """Say whether the cell is their sum, which a program may have taken in floats."""
    try:
        total = sum(numbers.read_worths(others.column()), ZERO)
        return abs(numbers.read(cell) - total) <= total * _ROUNDING
    except InputError:
        return False
