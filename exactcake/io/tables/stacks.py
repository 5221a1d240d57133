"""Join a header of several rows: days above times, as polls have it, and months above days."""

import re
from collections.abc import Sequence

from exactcake.io.positions import headings
from exactcake.io.positions.kinds import kind_of, split_range
from exactcake.io.positions.weekdays import in_english
from exactcake.io.tables.sheet import Row, Sheet, has_data, is_unheaded
from exactcake.model.errors import InputError, quoted

_MOST_LEVELS = 3
_DAY_OF_MONTH = re.compile(r"(?:[^\W\d_]+\.?,? )?\d\d?\.?")


def with_one_header(sheet: Sheet) -> Sheet:
    """Return the sheet with its header in one row. Any of the levels may have been found as it."""
    below = sheet.top_rows(_MOST_LEVELS)
    rows = [*sheet.above, sheet.header, *below]
    header_at = len(sheet.above)
    for bottom in range(len(rows) - 2, header_at - 1, -1):
        if not _are_headings(rows[bottom], rows[bottom + 1], is_header=bottom == header_at):
            continue
        header, top = _joined(rows, bottom, first_number=sheet.first_row - header_at - 1)
        if top < bottom and top <= header_at:
            taken = bottom - header_at
            body = sheet.rows or list(zip(*sheet.columns))
            return sheet._replace(
                header=header,
                rows=body[taken:],
                columns=(),
                first_row=sheet.first_row + taken,
                above=rows[:top],
                levels=rows[top : bottom + 1],
            )
    return sheet


def _are_headings(row: Row, below: Row, is_header: bool) -> bool:
    """Say whether the row may be the lowest level of the header."""
    corner = "" if not row or is_unheaded(row[0]) else str(row[0])
    meanings = (headings.names_agents, headings.is_identifier, headings.names_positions)
    # Times or numbers beside a name are that agent's.
    has_no_name = is_header or not corner or any(means(corner) for means in meanings)
    return has_no_name and has_data(below) and not _columns_with_times(below)


def _columns_with_times(row: Row) -> list[int]:
    return [j for j, cell in enumerate(row) if j > 0 and _is_time_of_day(cell)]


def _is_time_of_day(cell: object) -> bool:
    ends = split_range(cell.strip()) if kind_of(cell) == "range" and isinstance(cell, str) else None
    return kind_of(cell) == "clock" or (ends is not None and "clock" in map(kind_of, ends[1:]))


def _joined(rows: list[Row], bottom: int, first_number: int) -> tuple[Row, int]:
    """Join the levels that end with the row `bottom`, and say at which row they begin."""
    header = list(rows[bottom])
    top = bottom
    times = [j for j in _columns_with_times(header) if _lacks_day(header[j])]
    numbered = [j for j, cell in enumerate(header) if j > 0 and _is_day_of_month(cell)]
    columns = times or numbered
    if not columns or top == 0:
        return header, top
    upper = _spread(rows[top - 1], columns)
    if not times:  # The row above has either the months of these days, or the days of these hours.
        if _are_days(upper):
            top -= 1
            for j, day in zip(columns, in_english(upper, are_expected=True)):
                header[j] = f"{header[j]} {day}" if _is_month(day) else f"{day} {header[j]}"
        return _with_corner(header, rows[top:bottom], columns), top
    if top > 1 and all(map(_is_day_of_month, upper)):
        months = _spread(rows[top - 2], columns)
        if all(map(_is_month, months)):
            top -= 1
            upper = [f"{day} {month}" for day, month in zip(upper, months)]
    if _are_days(upper):
        top -= 1
        for j, day in zip(columns, in_english(upper, are_expected=True)):
            header[j] = f"{str(day).removesuffix(' 00:00:00')} {header[j]}"
    elif any(kind_of(cell) in ("week", "date") for cell in upper):
        fault = next(j for j, cell in enumerate(upper) if kind_of(cell) not in ("week", "date"))
        raise InputError(
            f"row {first_number + bottom - 1}, column {columns[fault] + 1}: there is no day above "
            f"{quoted(header[columns[fault]])}, though other times have theirs"
        )
    return _with_corner(header, rows[top:bottom], columns), top


def _lacks_day(cell: object) -> bool:
    ends = split_range(cell.strip()) if isinstance(cell, str) else None
    return ends is None or kind_of(ends[0]) in ("clock", "number")


def _is_day_of_month(cell: object) -> bool:
    return _DAY_OF_MONTH.fullmatch(str(cell).strip()) is not None


def _is_month(cell: object) -> bool:
    return kind_of(cell) == "date" and re.fullmatch(r"\D+\d{4}", str(cell).strip()) is not None


def _spread(row: Row, columns: list[int]) -> list[object]:
    """Give each of these columns its cell of the row. A blank one continues that on its left."""
    cells: list[object] = []
    for j in columns:
        cell = row[j] if j < len(row) else None
        cells.append((cells[-1] if cells else None) if is_unheaded(cell) else cell)
    return cells


def _are_days(cells: Sequence[object]) -> bool:
    if None in cells:
        return False
    return all(kind_of(cell) in ("week", "date") for cell in in_english(cells, are_expected=True))


def _with_corner(header: list[object], uppers: list[Row], columns: list[int]) -> Row:
    """Let the other columns, such as that of the names, take their headings from any level."""
    for upper in reversed(uppers):
        header += [None] * (len(upper) - len(header))
        for j, cell in enumerate(upper):
            if j not in columns and is_unheaded(header[j]):
                header[j] = cell
    return header
