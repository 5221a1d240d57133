"""Read somebody's pieces: a saved result, or a table that is read like any other."""

import re
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.bundles import placed_piece
from exactcake.io.decoding import decode, is_calendar, is_workbook
from exactcake.io.draft import Reading
from exactcake.io.exact_columns import exact_roles, require_no_stale_cells
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.json_fields import parse_json
from exactcake.io.positions import headings
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.points import date_order_of, on_axis
from exactcake.io.positions.zones import zone_on
from exactcake.io.result_json import result_from_json
from exactcake.io.tables.accounting import account_for
from exactcake.io.tables.delimited import sheet_from_text
from exactcake.io.tables.events import sheet_from_calendar
from exactcake.io.tables.fields import Field
from exactcake.io.tables.layouts.lists import unfolded
from exactcake.io.tables.roles import Roles, find_roles, reading_for
from exactcake.io.tables.sheet import Sheet
from exactcake.io.tables.table import HeadedTable, table_of
from exactcake.io.tables.workbooks import sheet_from_workbook
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, holding_notes, how_to, located, note, option, quoted
from exactcake.model.geometry import Piece, Span
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.results.accounts import Layout
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment
from exactcake.results.feasibility import Feasibility
from exactcake.results.ratios import BestRatio

_ROTA = "Rota"
_NEEDED = "the pieces must be a table with the columns agent, start and end, or a saved allocation"


class PieceTable(NamedTuple):
    """A table of pieces, from the file `name`. It can be read only once the instance is known."""

    name: str
    sheet: Sheet
    reading: Reading

    def pieces(
        self,
        instance: Instance,
        ends: str | None = None,
        layout: Layout | None = None,
        any_names: bool = False,
    ) -> dict[str, list[Piece]]:
        """Read each agent's pieces. An agent whose row has no positions has none.

        With `ends` "inclusive", an end takes in its whole day, minute or unit. The `layout` of the
        instance's own table may show its unit of distance. With `any_names`, the table may name
        agents who are not in the instance.
        """
        reading = replace(
            self.reading,
            date_order=date_order_of(instance.axis) or self.reading.date_order,
            zone=zone_on(instance.axis) or self.reading.zone,
            inclusive=self.reading.inclusive if ends is None else ends == "inclusive",
        )
        uses = layout.columns if layout else ()
        start_heading = next((use.text for use in uses if "start" in use.role), "")
        with holding_notes(), located(self.name):
            table = table_of(self.sheet, reading)._replace(columns_option="plan_columns")
            return _read_plan(table, instance, headings.metres_in(start_heading), any_names)


def read_pieces(
    path: PathLike, reading: Reading, content: bytes | None = None
) -> PieceTable | Allocation | Feasibility | BestRatio | Assessment:
    """Read a file that holds either a table of pieces, or a saved result that has pieces.

    A file that has been read already comes with its `content`.
    """
    name = label(path)
    with located(name):
        data = read_bytes(path) if content is None else content
        if is_workbook(data):
            return PieceTable(name, sheet_from_workbook(data, None, preferred=_ROTA), reading)
        text = decode(data, reading.encoding)
        if is_calendar(text):
            sheet = sheet_from_calendar(text, zone_is_given=True)  # It is the instance's.
            return PieceTable(name, sheet, replace(reading, inclusive=False))
        if not text.lstrip().startswith(("{", "[")):
            return PieceTable(name, sheet_from_text(text), reading)
        parsed = parse_json(text)
        result = result_from_json(parsed) if isinstance(parsed, dict) else None
        if not isinstance(result, Allocation | Feasibility | BestRatio | Assessment):
            raise InputError(_NEEDED)
        return result


def _read_plan(
    table: HeadedTable, instance: Instance, metres: mpq | None, any_names: bool
) -> dict[str, list[Piece]]:
    found: dict[str, list[Piece]] = {}
    if key := _key(table, instance):
        found = {name: [] for name in _names(key, instance, any_names)}
    table, _ = unfolded(table)
    key = _key(table, instance)
    if key is None:
        raise InputError(f"has no column of agents; {_NEEDED}")

    others = table._replace(fields=[field for field in table.fields if field is not key])
    roles = exact_roles(others) or find_roles(others)
    if roles is None:
        raise InputError(
            f"no column gives positions; {_NEEDED}. Name the columns with "
            + table.naming(start=None, end=None)
        )
    sides = [field.cells for field in (roles.start, roles.end or roles.length) if field]
    rows = [i for i, cells in enumerate(zip(*sides)) if not all(map(is_blank, cells))]

    if not rows:
        return found
    names = _names(key.subset(rows), instance, any_names)
    table = table._replace(fields=[field.subset(rows) for field in others.fields])
    for name, piece in zip(names, _pieces(table, instance, metres)):
        found.setdefault(name, []).append(piece)
    return found


def _key(table: HeadedTable, instance: Instance) -> Field | None:
    """Find the field of agents: one that is headed so, or else has the instance's names."""

    def evidence(field: Field) -> tuple[bool, bool, bool]:
        has_names = any(str(cell).strip() in instance.names for cell in field.sample)
        is_headed = headings.names_agents(field.heading)
        return is_headed, has_names and field.is_text, headings.is_identifier(field.heading)

    likeliest = max(table.unnamed(), key=evidence, default=None)
    return table.the("agent") or (likeliest if likeliest and any(evidence(likeliest)) else None)


def _names(key: Field, instance: Instance, any_names: bool) -> list[str]:
    """Find the agent whom each cell names, or raise an error that lists the agents."""
    names = []
    for i, cell in enumerate(key.cells):
        text = "" if cell is None else str(cell)
        # Our own CSV puts an apostrophe before a name that looks like a formula.
        spellings = (text, text.removeprefix("'"), text.strip())
        name = next((name for name in spellings if name in instance.names), text)
        if not (any_names and name.strip()):
            with located(key.places.at(i)):
                instance.index(name)
        names.append(name)
    return names


def _pieces(table: HeadedTable, instance: Instance, metres: mpq | None) -> list[Piece]:
    """Read a piece from each row. A position of 1 in the instance is so many `metres`, if known."""
    axis = instance.axis
    exact = exact_roles(table)
    roles = exact or find_roles(table)
    assert roles is not None
    _refuse_rounded(roles)
    has_plain_numbers = roles.start.start_kind == "number" and roles.day is None
    if has_plain_numbers and (exact or axis.kind == "number"):  # Then they are surely no times.
        table = table._replace(reading=replace(table.reading, positions="number"))
    elif has_plain_numbers and table.reading.positions is None:
        _question_numbers(roles, axis)
    marks = roles.marks(table)
    # A plan may have remarks and figures of any kind, but no times that go unread.
    used = roles.by_field()
    times = [
        field
        for field in table.fields
        if field.holds_times and not headings.names_lengths(field.heading)
    ]
    account_for(
        table._replace(fields=[] if exact else list(dict.fromkeys([*used, *times]))), used, marks
    )
    if marks.ends is None:
        raise InputError(f"a piece needs both a start and an end; {_NEEDED}")
    inclusive = reading_for(table, roles).inclusive
    step = ONE if inclusive else ZERO
    own_metres = headings.metres_in(roles.start.caption)
    if own_metres is not None and metres is None:
        note(f"{roles.start.label} is read in the instance's own unit, which it does not name")
    scale = own_metres / metres if own_metres and metres else ONE
    spans = [(scale * start, scale * (end + step)) for start, end in zip(marks.starts, marks.ends)]
    pieces = _placed(spans, marks, instance)
    if exact:
        require_no_stale_cells(table, exact, pieces, axis)
    elif inclusive is None and roles.length is None and _are_whole_days(marks.axis, roles):
        _require_clear_ends(instance, pieces)
    return pieces


def _refuse_rounded(roles: Roles) -> None:
    for field in roles.by_field():
        for i, cell in enumerate(field.cells):
            if str(cell).strip().startswith("~"):
                problem = f"{quoted(cell)} is rounded; use the exact fraction"
                raise InputError(f"{field.places.at(i)}: {problem}")


def _question_numbers(roles: Roles, axis: Axis) -> None:
    """Say what plain numbers mean, where the instance has times."""
    if headings.unit_in(roles.start.caption):
        return
    for i, cell in enumerate(roles.start.cells):
        if re.fullmatch(r"0\d+", str(cell).strip()):
            raise InputError(
                f"{roles.start.places.at(i)}: {quoted(cell)} may be a clock time; if so, write it "
                "with a colon"
            )
    unit = "days" if axis.unit == DAY else "minutes"
    note(
        f"the pieces' plain numbers are read as {unit} since {axis.position(ZERO)}; "
        "if they are times, write them as the instance does"
    )


def _placed(spans: list[Span], marks: Marks, instance: Instance) -> list[Piece]:
    """Move the rows' spans from the axis of their marks to the instance's."""
    own = marks.axis
    if own.kind == "date" and not instance.axis.origin and instance.axis.period is not None:
        _require_one_period(spans, own, instance.axis)
    comes_round = own.kind != "number" and instance.axis.period is not None
    pieces = []
    for i, span in enumerate(spans):
        with located(marks.places.at(i)):
            start, end = on_axis(span, own, instance.axis)
            pieces.append(placed_piece(instance, start, end, comes_round))
    return pieces


def _require_one_period(spans: list[Span], own: Axis, axis: Axis) -> None:
    """Dates can stand for a week or a day that has none, as they do in a calendar of ours."""
    assert axis.period is not None and axis.unit is not None
    period = "week" if axis.kind == "week" else "day"
    starts, ends = zip(*spans)
    if (max(ends) - min(starts)) * (own.unit or ONE) > axis.period * axis.unit:
        raise InputError(
            f"the pieces have dates in more than one {period}, but the instance has one"
        )
    note(f"the instance is a {period} with no dates, so the pieces' dates only place them in it")
    if own.zone == "UTC":
        note(f"the pieces are placed by their times in UTC; for others, use {option('zone', ...)}")


def _are_whole_days(axis: Axis, roles: Roles) -> bool:
    """Say whether the ends are written as days with no time."""
    written = (roles.end or roles.start).cells
    has_times = any(":" in cell for cell in written if isinstance(cell, str))
    return axis.is_calendar and axis.unit == DAY and roles.day is None and not has_times


def _require_clear_ends(instance: Instance, pieces: list[Piece]) -> None:
    """Refuse ends on whole days, unless some piece shows that they are exclusive.

    An end on Wed may take in Wednesday, but not if a piece starts then or the cake is over.
    """
    taken = {piece.start for piece in pieces} | {instance.setting.end}
    has_single_day = any(piece.start == piece.end for piece in pieces)
    if has_single_day or not any(piece.end in taken for piece in pieces):
        remedy = how_to(
            "say whether they take in those days, with --ends inclusive or --ends exclusive",
            "add times to them, or give the pieces as a dict",
        )
        raise InputError(f"the pieces end on whole days; {remedy}")
