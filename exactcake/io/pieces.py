"""Read somebody's pieces: a table with the columns agent, start and end, or a saved result."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from exactcake.io.bundles import as_piece
from exactcake.io.decoding import decode, is_workbook
from exactcake.io.draft import Reading
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.json_fields import parse_json
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.points import as_position
from exactcake.io.positions.times import clock_minutes
from exactcake.io.result_reader import result_from_json
from exactcake.io.tables.cells import Numbers, Unreadable
from exactcake.io.tables.delimited import sheet_from_text
from exactcake.io.tables.sheet import Sheet, has_data
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, holding_notes, located, note, option, quoted
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.results.allocation import Allocation
from exactcake.results.feasibility import Feasibility
from exactcake.results.ratios import BestRatio

_HEADINGS = {
    "agent": ("agent", "name", "owner", "player", "who"),
    "start": ("start (exact)", "start", "from", "begin"),
    "end": ("end (exact)", "end", "to", "finish"),
    "day": ("day", "date", "weekday"),
}
_NEEDED = "the pieces must be a table with the columns agent, start and end, or a saved allocation"


class _Row(NamedTuple):
    number: int
    agent: object
    start: object
    end: object
    day: object


class PieceTable(NamedTuple):
    """A table's rows, which can be read only once the instance is known."""

    name: str
    sheet: Sheet
    reading: Reading

    def pieces(self, instance: Instance, ends: str | None = None) -> dict[str, list[Piece]]:
        """With `ends` "inclusive", an end takes in its whole day, minute or unit."""
        found: dict[str, list[Piece]] = {}
        with holding_notes(), located(self.name):
            rows = self._rows()
            numbers = Numbers(
                [[r.start, r.end] for r in rows], self.sheet.delimiter, self.reading.decimal
            )
            for row in rows:
                with located(f"row {row.number}"):
                    own = found.setdefault(_agent(instance, row.agent), [])
                    if not (is_blank(row.start) and is_blank(row.end)):
                        own.append(self._piece(instance, row, numbers, ends == "inclusive"))
            whole_days = all(_is_whole_day(row.end) for row in rows if not is_blank(row.end))
            if ends is None and whole_days:
                _require_clear_ends(instance, [piece for own in found.values() for piece in own])
        return found

    def _rows(self) -> list[_Row]:
        sheet, rows = self.sheet, []
        columns = [_column(sheet.header, role) for role in _HEADINGS]
        for number, row in enumerate(sheet.rows or zip(*sheet.columns), sheet.first_row):
            if not all(map(is_blank, row[len(sheet.header) :])):
                raise InputError(f"row {number} has more cells than the header")
            if has_data(row):
                cells = (row[j] if j is not None and j < len(row) else None for j in columns)
                rows.append(_Row(number, *cells))
        if not rows:
            raise InputError("has no pieces")
        return rows

    def _piece(self, instance: Instance, row: _Row, numbers: Numbers, inclusive: bool) -> Piece:
        axis = instance.axis
        start, end = (self._cell(cell, numbers, axis) for cell in (row.start, row.end))
        if not is_blank(row.day) and not axis.is_calendar:
            raise InputError("the pieces have days, but the instance has none")
        if axis.is_calendar and axis.unit and not axis.offsets and kind_of(end) == "clock":
            # The day is said only once. An end that is no later than the start is on the next.
            if is_blank(row.day) or kind_of(start) != "clock":
                time = as_position(start, axis) * axis.unit
            else:
                time = as_position(row.day, axis) * axis.unit + clock_minutes(start)
            length = (clock_minutes(end) - time) % DAY or DAY
            start, end = time / axis.unit, (time + length) / axis.unit
        piece = as_piece(instance, start, end)
        step = DAY if _is_whole_day(row.end) else 1
        return Piece(piece.start, piece.end + step / (axis.unit or ONE)) if inclusive else piece

    def _cell(self, cell: object, numbers: Numbers, axis: Axis) -> object:
        if is_blank(cell):
            raise InputError("a piece needs both a start and an end")
        text = cell.strip() if isinstance(cell, str) else ""
        is_time = not isinstance(cell, Unreadable) and kind_of(cell) in ("clock", "week", "date")
        if is_time or text.startswith("~") or text.endswith("+1d"):
            return cell
        is_ours = any(
            str(heading).endswith(("(exact)", "(decimal)")) for heading in self.sheet.header
        )
        if axis.kind != "number" and not is_ours and self.reading.positions != "number":
            digits = text or str(cell)
            if self.reading.positions == "clock" and re.fullmatch(r"\d{3,4}", digits):
                return f"{digits[:-2]}:{digits[-2:]}"
            if re.fullmatch(r"0\d+", text):
                raise InputError(
                    f"{quoted(text)} may be a clock time; if so, write it with a colon"
                )
            unit = "days" if axis.unit == DAY else "minutes"
            note(
                f"{self.name}: plain numbers are read as {unit} since {axis.position(ZERO)}; "
                "if they are times, write them as the instance does"
            )
        return numbers.read(cell)


def read_pieces(
    path: PathLike, reading: Reading
) -> PieceTable | Allocation | Feasibility | BestRatio:
    with located(label(path)):
        data = read_bytes(path)
        if is_workbook(data):
            from exactcake.io.tables.workbooks import sheet_from_workbook

            return PieceTable(label(path), sheet_from_workbook(data, None), reading)
        text = decode(data, reading.encoding)
        if not text.lstrip().startswith(("{", "[")):
            return PieceTable(label(path), sheet_from_text(text), reading)
        parsed = parse_json(text)
        result = result_from_json(parsed) if isinstance(parsed, dict) else None
        if not isinstance(result, Allocation | Feasibility | BestRatio):
            raise InputError(_NEEDED)
        return result


def _column(header: Sequence[object], role: str) -> int | None:
    words = [str(cell).strip().lower() for cell in header]
    for heading in _HEADINGS[role]:
        if words.count(heading) > 1:
            raise InputError(f"two columns are headed {quoted(heading)}")
        if heading in words:
            return words.index(heading)
    if role != "day":
        raise InputError(f"has no column {role}; {_NEEDED}")
    return None


def _is_whole_day(cell: object) -> bool:
    if isinstance(cell, datetime.datetime):
        return cell.time() == datetime.time() and kind_of(cell) == "date"
    return kind_of(cell) in ("week", "date") and not re.search(r":|\d\s*[ap]\.?m", str(cell), re.I)


def _require_clear_ends(instance: Instance, pieces: list[Piece]) -> None:
    """An end on Wed may take in Wednesday, unless a piece starts then or the cake is over."""
    taken = {piece.start for piece in pieces} | {instance.setting.end}
    if pieces and not any(piece.end in taken for piece in pieces):
        raise InputError(
            "the pieces end on whole days; say whether they take in those days, with "
            f"{option('ends', 'inclusive')} or {option('ends', 'exclusive')}"
        )


def _agent(instance: Instance, cell: object) -> str:
    """Our own CSV puts an apostrophe before a name that looks like a formula."""
    text = "" if cell is None else str(cell)
    spellings = (text, text.removeprefix("'"), text.strip())
    name = next((name for name in spellings if name in instance.names), text)
    instance.index(name)
    return name
