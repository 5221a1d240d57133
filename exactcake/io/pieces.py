"""Read somebody's pieces: a table with the columns agent, start and end, or a saved result."""

from collections.abc import Sequence
from typing import NamedTuple

from exactcake.analysis.bundles import as_piece
from exactcake.files.access import PathLike, label, read_bytes
from exactcake.files.decoding import decode
from exactcake.files.fields import parse_json
from exactcake.io.draft import Reading
from exactcake.io.result_reader import result_from_json
from exactcake.io.tables.cells import Numbers, Unreadable
from exactcake.io.tables.delimited import sheet_from_text
from exactcake.io.tables.sheet import Sheet, has_data
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.positions.column import is_blank
from exactcake.model.positions.kinds import kind_of
from exactcake.results.allocation import Allocation
from exactcake.results.feasibility import Feasibility
from exactcake.results.ratios import BestRatio

_HEADINGS = {
    "agent": ("agent", "name", "owner", "player"),
    "start": ("start (exact)", "start", "from", "begin"),
    "end": ("end (exact)", "end", "to", "finish"),
}
_NEEDED = "the pieces must be a table with the columns agent, start and end, or a saved allocation"


class PieceTable(NamedTuple):
    """A table's rows, which can be read only once the instance is known."""

    name: str
    sheet: Sheet
    decimal: str | None

    def pieces(self, instance: Instance) -> dict[str, list[Piece]]:
        sheet, found = self.sheet, dict[str, list[Piece]]()
        with located(self.name):
            columns = [_column(sheet.header, role) for role in _HEADINGS]
            rows = [
                (number, [row[j] if j < len(row) else None for j in columns])
                for number, row in enumerate(sheet.rows or zip(*sheet.columns), sheet.first_row)
                if has_data(row) and _is_within(row, sheet.header, number)
            ]
            if not rows:
                raise InputError("has no pieces")
            numbers = Numbers([cells[1:] for _, cells in rows], sheet.delimiter, self.decimal)
            for number, (agent, *ends) in rows:
                with located(f"row {number}"):
                    own = found.setdefault(_agent(instance, agent), [])
                    if not all(map(is_blank, ends)):
                        own.append(as_piece(instance, *(_position(x, numbers) for x in ends)))
        return found


def read_pieces(
    path: PathLike, reading: Reading
) -> PieceTable | Allocation | Feasibility | BestRatio:
    with located(label(path)):
        data = read_bytes(path)
        if data.startswith(b"PK\x03\x04"):
            from exactcake.io.tables.workbooks import sheet_from_workbook

            return PieceTable(label(path), sheet_from_workbook(data, None), reading.decimal)
        text = decode(data, reading.encoding)
        if not text.lstrip().startswith(("{", "[")):
            return PieceTable(label(path), sheet_from_text(text), reading.decimal)
        parsed = parse_json(text)
        result = result_from_json(parsed) if isinstance(parsed, dict) else None
        if not isinstance(result, Allocation | Feasibility | BestRatio):
            raise InputError(_NEEDED)
        return result


def _column(header: Sequence[object], role: str) -> int:
    words = [str(cell).strip().lower() for cell in header]
    for heading in _HEADINGS[role]:
        if words.count(heading) > 1:
            raise InputError(f"two columns are headed {quoted(heading)}")
        if heading in words:
            return words.index(heading)
    raise InputError(f"has no column {role}; {_NEEDED}")


def _is_within(row: Sequence[object], header: Sequence[object], number: int) -> bool:
    if not all(map(is_blank, row[len(header) :])):
        raise InputError(f"row {number} has more cells than the header")
    return True


def _agent(instance: Instance, cell: object) -> str:
    """Our own CSV puts an apostrophe before a name that looks like a formula."""
    text = "" if cell is None else str(cell)
    spellings = (text, text.removeprefix("'"), text.strip())
    name = next((name for name in spellings if name in instance.names), text)
    instance.index(name)
    return name


def _position(cell: object, numbers: Numbers) -> object:
    if is_blank(cell):
        raise InputError("a piece needs both a start and an end")
    if isinstance(cell, str) and (cell.strip().startswith("~") or cell.strip().endswith("+1d")):
        return cell
    is_time = not isinstance(cell, Unreadable) and kind_of(cell) in ("clock", "week", "date")
    return cell if is_time else numbers.read(cell)
