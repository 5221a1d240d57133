"""Read somebody's pieces: a table with the columns agent, start and end, or a saved result."""

import datetime
import re
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.bundles import as_piece
from exactcake.io.decoding import decode, is_workbook
from exactcake.io.draft import Reading
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.json_fields import parse_json
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.kinds import TIME_KINDS, kind_of
from exactcake.io.positions.points import as_position
from exactcake.io.positions.times import clock_minutes
from exactcake.io.result_reader import result_from_json
from exactcake.io.tables.cells import Numbers, Unreadable
from exactcake.io.tables.delimited import sheet_from_text
from exactcake.io.tables.sheet import Sheet, has_data
from exactcake.io.twins import disagree, names_another_day
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, holding_notes, located, note, option, quoted
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment
from exactcake.results.feasibility import Feasibility
from exactcake.results.ratios import BestRatio

_LAST_DAY = "last day"
_ROTA = "Rota"
_HEADINGS = {
    "agent": ("agent", "name", "owner", "player", "who"),
    "start": ("start (exact)", "start", "from", "begin", "first day"),
    "end": ("end (exact)", "end", "to", "finish", _LAST_DAY),
    "day": ("day", "date", "weekday"),
}
_TIME_OF_DAY = re.compile(r":|\d\s*[ap]\.?m", re.I)
_NEEDED = "the pieces must be a table with the columns agent, start and end, or a saved allocation"


class _PieceRow(NamedTuple):
    """The cells of one row, and its number in the file."""

    number: int
    agent: object
    start: object
    end: object
    day: object
    cells: Sequence[object]


class PieceTable(NamedTuple):
    """A table of pieces, from the file `name`. It can be read only once the instance is known."""

    name: str
    sheet: Sheet
    reading: Reading

    def pieces(self, instance: Instance, ends: str | None = None) -> dict[str, list[Piece]]:
        """Read each agent's pieces. An agent whose row has no positions has none.

        With `ends` "inclusive", an end takes in its whole day, minute or unit.
        """
        if ends is None and _LAST_DAY in _headings(self.sheet.header):
            ends = "inclusive"
        with holding_notes(), located(self.name):
            rows = _piece_rows(self.sheet)
            found = self._read_rows(rows, instance, inclusive=ends == "inclusive")
            written_ends = [row.end for row in rows if not is_blank(row.end)]
            if ends is None and all(map(_is_whole_day, written_ends)):
                _require_clear_ends(instance, list(chain.from_iterable(found.values())))
        return found

    def _read_rows(
        self, rows: list[_PieceRow], instance: Instance, inclusive: bool
    ) -> dict[str, list[Piece]]:
        cells = [[row.start, row.end] for row in rows]
        numbers = Numbers(cells, self.sheet.delimiter, self.reading.decimal)
        found: dict[str, list[Piece]] = {}
        for row in rows:
            with located(f"row {row.number}"):
                own = found.setdefault(_agent_name(instance, row.agent), [])
                if is_blank(row.start) and is_blank(row.end):
                    continue
                piece = self._read_piece(row, instance, numbers)
                _require_no_stale_cell(self.sheet.header, row, piece, instance.axis)
            if inclusive:
                piece = _including_end(piece, row.end, instance.axis)
            own.append(piece)
        return found

    def _read_piece(self, row: _PieceRow, instance: Instance, numbers: Numbers) -> Piece:
        axis = instance.axis
        start = self._time_or_number(row.start, numbers, axis)
        end = self._time_or_number(row.end, numbers, axis)
        if not is_blank(row.day) and not axis.is_calendar:
            raise InputError("the pieces have days, but the instance has none")
        if axis.is_calendar and axis.unit and not axis.offsets and kind_of(end) == "clock":
            # The day is said only once. An end that is no later than the start is on the next.
            start_minutes = _start_minutes(row.day, start, axis, axis.unit)
            length = (clock_minutes(end) - start_minutes) % DAY
            if length == 0:
                length = DAY
            start = start_minutes / axis.unit
            end = (start_minutes + length) / axis.unit
        elif axis.unit and not axis.offsets and not is_blank(row.day) and kind_of(start) == "clock":
            start = _start_minutes(row.day, start, axis, axis.unit) / axis.unit
        return as_piece(instance, start, end)

    def _time_or_number(self, cell: object, numbers: Numbers, axis: Axis) -> object:
        """Prepare a cell for `as_piece`, which reads times, but not a table's forms of numbers."""
        if is_blank(cell):
            raise InputError("a piece needs both a start and an end")
        text = cell.strip() if isinstance(cell, str) else ""
        is_time = not isinstance(cell, Unreadable) and kind_of(cell) in TIME_KINDS
        if is_time or text.startswith("~") or text.endswith("+1d"):
            return cell
        if axis.kind == "number" or self._numbers_are_meant():
            return numbers.read(cell)
        digits = text or str(cell)
        if self.reading.positions == "clock" and re.fullmatch(r"\d{3,4}", digits):
            return f"{digits[:-2]}:{digits[-2:]}"
        if re.fullmatch(r"0\d+", text):
            raise InputError(f"{quoted(text)} may be a clock time; if so, write it with a colon")
        unit = "days" if axis.unit == DAY else "minutes"
        note(
            f"{self.name}: plain numbers are read as {unit} since {axis.position(ZERO)}; "
            "if they are times, write them as the instance does"
        )
        return numbers.read(cell)

    def _numbers_are_meant(self) -> bool:
        """Say whether the user asks for plain numbers, or the table is one that we wrote."""
        if self.reading.positions == "number":
            return True
        return any(str(heading).endswith(("(exact)", "(decimal)")) for heading in self.sheet.header)


def read_pieces(
    path: PathLike, reading: Reading
) -> PieceTable | Allocation | Feasibility | BestRatio | Assessment:
    """Read a file that holds either a table of pieces, or a saved result that has pieces."""
    name = label(path)
    with located(name):
        data = read_bytes(path)
        if is_workbook(data):
            from exactcake.io.tables.workbooks import sheet_from_workbook

            return PieceTable(name, sheet_from_workbook(data, None, preferred=_ROTA), reading)
        text = decode(data, reading.encoding)
        if not text.lstrip().startswith(("{", "[")):
            return PieceTable(name, sheet_from_text(text), reading)
        parsed = parse_json(text)
        result = result_from_json(parsed) if isinstance(parsed, dict) else None
        if not isinstance(result, Allocation | Feasibility | BestRatio | Assessment):
            raise InputError(_NEEDED)
        return result


def _piece_rows(sheet: Sheet) -> list[_PieceRow]:
    columns = [_find_column(sheet.header, role) for role in _HEADINGS]
    rows = []
    for number, row in enumerate(sheet.rows or zip(*sheet.columns), sheet.first_row):
        if not all(map(is_blank, row[len(sheet.header) :])):
            raise InputError(f"row {number} has more cells than the header")
        if has_data(row):
            agent, start, end, day = (_cell_at(row, column) for column in columns)
            rows.append(_PieceRow(number, agent, start, end, day, row))
    if not rows:
        raise InputError("has no pieces")
    return rows


def _find_column(header: Sequence[object], role: str) -> int | None:
    """Find the column for this role by its heading. Only that of days may be missing."""
    headings = _headings(header)
    for heading in _HEADINGS[role]:
        if headings.count(heading) > 1:
            raise InputError(f"two columns are headed {quoted(heading)}")
        if heading in headings:
            return headings.index(heading)
    if role != "day":
        raise InputError(f"has no column {role}; {_NEEDED}")
    return None


def _headings(header: Sequence[object]) -> list[str]:
    return [str(cell).strip().lower() for cell in header]


def _require_no_stale_cell(
    header: Sequence[object], row: _PieceRow, piece: Piece, axis: Axis
) -> None:
    """Refuse a row of one of our own tables in which only one form of a position was edited."""
    cells = dict(zip(_headings(header), row.cells))
    for role, x in zip(("start", "end"), piece):
        exact = f"{role} (exact)"
        readable = role
        if exact not in cells:
            exact = role
            readable = f"{role} ({'decimal' if axis.kind == 'number' else 'time'})"
        if is_blank(cells.get(readable)):
            continue
        has_moved = role == "start" and names_another_day(str(row.day), x, axis)
        if has_moved or disagree(cells[readable], x, axis):
            raise InputError(
                f"{quoted(exact)} says {axis.brief(x)}, but {quoted(readable)} does not; "
                f"to judge an edited plan, keep only one column for the {role}, headed {role}"
            )


def _cell_at(row: Sequence[object], column: int | None) -> object:
    if column is None or column >= len(row):
        return None
    return row[column]


def _agent_name(instance: Instance, cell: object) -> str:
    """Find the agent whom the cell names, or raise an error that lists the agents."""
    text = "" if cell is None else str(cell)
    # Our own CSV puts an apostrophe before a name that looks like a formula.
    spellings = (text, text.removeprefix("'"), text.strip())
    name = next((name for name in spellings if name in instance.names), text)
    instance.index(name)
    return name


def _start_minutes(day: object, start: object, axis: Axis, unit: mpq) -> mpq:
    """Count the minutes from the axis's 0 to a start, whose day may be in a cell of its own."""
    if is_blank(day) or kind_of(start) != "clock":
        return as_position(start, axis) * unit
    return as_position(day, axis) * unit + clock_minutes(start)


def _including_end(piece: Piece, written_end: object, axis: Axis) -> Piece:
    """Extend the piece by a day, a minute or a plain 1, as suits the way its end is written."""
    step = DAY if _is_whole_day(written_end) else ONE
    return Piece(piece.start, piece.end + step / (axis.unit or ONE))


def _is_whole_day(cell: object) -> bool:
    """Say whether the cell is a date or a weekday with no time of day."""
    if isinstance(cell, datetime.datetime):
        return cell.time() == datetime.time() and kind_of(cell) == "date"
    return kind_of(cell) in ("week", "date") and not _TIME_OF_DAY.search(str(cell))


def _require_clear_ends(instance: Instance, pieces: list[Piece]) -> None:
    """Refuse ends on whole days, unless some piece shows that they are exclusive.

    An end on Wed may take in Wednesday, but not if a piece starts then or the cake is over.
    """
    taken = {piece.start for piece in pieces} | {instance.setting.end}
    if pieces and not any(piece.end in taken for piece in pieces):
        raise InputError(
            "the pieces end on whole days; say whether they take in those days, with "
            f"{option('ends', 'inclusive')} or {option('ends', 'exclusive')}"
        )
