"""Join a header of several *levels*: days above times, as polls have it, and months above days."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from exactcake.io.positions import headings
from exactcake.io.positions.kinds import kind_of, split_range
from exactcake.io.positions.weekdays import in_english
from exactcake.io.tables.sheet import Row, Sheet, has_data, is_unheaded
from exactcake.model.errors import InputError, quoted

_ROWS_BELOW = 6
_DAY_OF_MONTH = re.compile(r"(?:[^\W\d_]+\.?,? )?\d\d?\.?")
_MONTH_AND_YEAR = re.compile(r"\D+\d{4}")


class _Level(NamedTuple):
    """The `cells` of a row, or of several that are joined, and the number of the `top` one."""

    top: int
    cells: Row


def with_one_header(sheet: Sheet) -> Sheet:
    """Return the sheet with its header in one row. Any of the levels may have been found as it."""
    found_at = sheet.first_row - 1
    below = sheet.rows[:_ROWS_BELOW] or zip(*(column[:_ROWS_BELOW] for column in sheet.columns))
    rows = [*sheet.above, sheet.header, *below]
    numbered = dict(enumerate(rows, found_at - len(sheet.above)))
    filled = [_Level(number, row) for number, row in numbered.items() if has_data(row)]
    for j in reversed(range(1, len(filled) - 1)):
        bottom = filled[j].top
        if bottom < found_at or not _may_be_lowest(
            filled[j].cells, filled[j + 1].cells, bottom == found_at
        ):
            continue
        top, header = _joined(filled[: j + 1])
        if top < bottom and top <= found_at:
            body = sheet.rows or list(zip(*sheet.columns))
            return sheet._replace(
                header=header,
                rows=body[bottom - found_at :],
                columns=(),
                first_row=bottom + 1,
                above=[row for number, row in numbered.items() if number < top],
                levels=[row for number, row in numbered.items() if top <= number <= bottom],
            )
    return sheet


def _may_be_lowest(row: Row, below: Row, was_found_as_header: bool) -> bool:
    """Say whether the row may be the lowest level. Times or numbers beside a name are data."""
    corner = "" if is_unheaded(row[0]) else str(row[0])
    meanings = (headings.names_agents, headings.is_identifier, headings.names_positions)
    has_no_name = was_found_as_header or not corner or any(means(corner) for means in meanings)
    return has_no_name and not _columns_of_times(below)


def _joined(levels: list[_Level]) -> _Level:
    """Join the last level to as many of those above it as belong to it."""
    *uppers, lowest = levels
    header = list(lowest.cells)
    times = _columns_of_times(header)
    columns = times or [j for j, cell in enumerate(header) if j and _is(_DAY_OF_MONTH, cell)]
    if not columns or not uppers:
        return lowest
    upper = _joined(uppers) if times else uppers[-1]  # The days may have months above them.
    days = _days_above(upper, columns, header)
    if days is None:
        return lowest
    header += [None] * (len(upper.cells) - len(header))
    for j, cell in enumerate(upper.cells):
        if is_unheaded(header[j]):  # The column of names may have its heading on any level.
            header[j] = cell
    for j, day in zip(columns, days):
        is_month = not times and _is(_MONTH_AND_YEAR, day)
        day_text = str(day).removesuffix(" 00:00:00")
        header[j] = f"{header[j]} {day_text}" if is_month else f"{day_text} {header[j]}"
    return _Level(upper.top, header)


def _columns_of_times(row: Row) -> list[int]:
    """List the columns, after the first, that have a time or a range of times with no day."""

    def is_time(cell: object) -> bool:
        ends = split_range(cell.strip()) if isinstance(cell, str) else None
        if ends is None:
            return kind_of(cell) == "clock"
        return kind_of(ends[0]) in ("clock", "number") and kind_of(ends[1]) == "clock"

    return [j for j, cell in enumerate(row) if j and is_time(cell)]


def _is(form: re.Pattern[str], cell: object) -> bool:
    return form.fullmatch(str(cell).strip()) is not None


def _days_above(upper: _Level, columns: list[int], header: Row) -> Sequence[object] | None:
    """Find the day above each of these columns, or return None if there are none.

    A blank cell continues the one on its left, as it does where cells were merged.
    """
    spread: list[object] = [None]
    for j in range(1, max(columns) + 1):
        cell = upper.cells[j] if j < len(upper.cells) else None
        spread.append(spread[-1] if is_unheaded(cell) else cell)
    days = in_english([spread[j] for j in columns], are_expected=True)
    lacking = [j for j, day in zip(columns, days) if kind_of(day) not in ("week", "date")]
    if len(lacking) == len(columns):
        return None
    if lacking:
        raise InputError(
            f"row {upper.top}, column {lacking[0] + 1}: there is no day above "
            f"{quoted(header[lacking[0]])}, though others have theirs"
        )
    return days
