"""Which of a table's columns say where its rows lie."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions import headings
from exactcake.io.positions.marks import Marks, Notation, Source, read_marks
from exactcake.io.tables.table import Field, Table
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import ONE

_NONZERO_TIME = re.compile(
    r"[ T](?!0?0:00(?!:(?!00))|12:00(?::00)? ?[aA])\d\d?(?::\d| ?[aApP][mM])"
)


class Roles(NamedTuple):
    """The fields of a `Source`."""

    start: Field
    end: Field | None = None
    day: Field | None = None
    end_day: Field | None = None
    length: Field | None = None

    def others(self, table: Table) -> list[Field]:
        return [field for field in table.fields if field not in self]

    def marks(self, table: Table) -> Marks:
        start, end, day, end_day, length = self
        unit = headings.unit_in(start.heading)
        if end and start.kind == "number" and headings.unit_in(end.heading) not in (None, unit):
            if unit is not None:
                raise InputError(f"{table.header}: the start and the end have different units")
            unit = headings.unit_in(end.heading)
        if end and _in_units_of(start, end) != 1:
            raise InputError(f"{table.header}: the start and the end have different units")
        source = Source(
            start.column("start" if end else None),
            end.column("end") if end else None,
            day.column() if day else None,
            end_day.column() if end_day else None,
            length.column() if length else None,
            unit,
            headings.unit_in(length.heading) if length else None,
            _in_units_of(start, length) if length else ONE,
            frozenset(headings.words(start.heading)),
        )
        reading = table.reading
        return read_marks(
            source, Notation(table.numbers.column, reading.positions, reading.date_order)
        )


def _in_units_of(start: Field, other: Field) -> mpq:
    """The other field's unit of distance, in the start's; 1 unless both name one."""
    own, theirs = headings.metres_in(start.heading), headings.metres_in(other.heading)
    return theirs / own if own and theirs else ONE


def find_roles(table: Table) -> Roles | None:
    """None if no column holds positions."""
    starts, ends = _sides(table.fields)
    if starts and ends:
        roles = Roles(_only(starts, table), _only(ends, table))
    elif (start := _single(table, starts)) is not None:
        lengths = (f for f in table.fields if headings.names_lengths(f.heading) and f is not start)
        roles = Roles(start, length=None if start.kind == "range" else next(lengths, None))
    else:
        return None
    return _with_days(roles, table)


def _sides(fields: list[Field]) -> tuple[list[Field], list[Field]]:
    """The columns of starts and of ends. The plainest headings win."""
    plain = {field: headings.plain_side(field.heading) for field in fields}
    starts, ends = (
        [f for f in fields if plain[f] == (usual if usual in plain.values() else other)]
        for usual, other in (("start", "from"), ("end", "to"))
    )
    if starts and ends:
        return starts, ends
    sides = {
        field: side
        for field in fields
        if (side := headings.side(field.heading))
        and field.kind != "text"
        and not headings.names_values(field.heading)
    }
    found = {f: name for f, (name, rest) in sides.items() if headings.only_position_words(rest)}
    if not found:  # such as first_plot and last_plot: the other words have to agree
        both = set(sides.values())
        found = {
            field: name
            for field, (name, rest) in sides.items()
            if {("start", rest), ("end", rest)} <= both
        }
        if found:
            note(f"the positions are read from {', '.join(quoted(f.heading) for f in found)}")
    return [f for f in found if found[f] == "start"], [f for f in found if found[f] == "end"]


def _only(candidates: list[Field], table: Table) -> Field:
    """The one start or end. Beside a time of day, a column of days is not another."""
    timed = [field for field in candidates if not _holds_days(field)] or candidates
    if len(timed) > 1:
        raise InputError(
            f"{table.header}: the table needs exactly one start and one end column, but has "
            f"{', '.join(quoted(f.heading) for f in timed)}; leave out the rest with "
            + option("ignore", ...)
        )
    return timed[0]


def _single(table: Table, starts: list[Field]) -> Field | None:
    """The one column of positions: by its heading, or because it holds times or ranges."""
    fields = [field for field in table.fields if not headings.names_lengths(field.heading)]
    for field in fields:
        name, rest = headings.side(field.heading) or ("", frozenset())
        if name == "end" and headings.only_position_words(rest) and field.kind != "text":
            raise InputError(
                f"{table.header}: {field.label} has ends, but no column has the starts; add one. "
                "If the steps are even, heading it time or hour gives the same shares, a step late"
            )
    if starts:
        return _only(starts, table)
    timed = [f for f in fields if f.kind in ("clock", "week", "date", "range")]
    days = [field for field in timed if _holds_days(field)]
    times = [field for field in timed if field not in days]
    named = [f for f in fields if f.kind == "number" and headings.names_positions(f.heading)]
    if len(times) > 1:
        raise InputError(
            f"{table.header}: {times[0].label} and {times[1].label} could both hold the positions; "
            f"head them start and end, or leave one out with {option('ignore', ...)}"
        )
    if days:
        named = [f for f in named if _within_a_day(f)]
    candidates = (
        times
        or [f for f in named if len(named) == 1 or _increases(f.cells)]
        or named
        or _dates_first(days)
    )
    if candidates:
        return candidates[0]
    first = fields[0] if fields else None
    told = table.reading.positions is not None
    if first and first.kind == "number" and (told or not first.heading):
        return first
    return None


def _within_a_day(field: Field) -> bool:
    unit = headings.unit_in(field.heading)
    return (
        unit < DAY
        if unit
        else not {"year", "month", "weekday"} & set(headings.words(field.heading))
    )


def _with_days(roles: Roles, table: Table) -> Roles:
    """Add the columns of dates or weekdays that stand beside times of day."""
    days = [field for field in roles.others(table) if _holds_days(field)]
    if not days or days == roles.others(table) or roles.start.kind in ("week", "date"):
        return roles
    days = _dates_first(days)
    sides = {(headings.side(f.heading) or ("start",))[0]: f for f in reversed(days)}
    if len([f for f in days if f.kind == days[0].kind]) > len(sides) or "start" not in sides:
        raise InputError(
            f"{table.header}: it is not clear which column has the rows' days; leave out the "
            f"others with {option('ignore', ...)}"
        )
    return roles._replace(day=sides["start"], end_day=sides.get("end") if roles.end else None)


def _dates_first(days: list[Field]) -> list[Field]:
    return sorted(days, key=lambda field: field.kind != "date")


def _holds_days(field: Field) -> bool:
    return field.kind in ("week", "date") and not any(map(_has_time, field.cells))


def _has_time(cell: object) -> bool:
    if isinstance(cell, datetime.datetime):
        return cell.time() != datetime.time()
    return _NONZERO_TIME.search(str(cell)) is not None


def _increases(cells: Sequence[object]) -> bool:
    """A guess, in floats, that only chooses between columns."""
    try:
        return all(a < b for a, b in pairwise(float(str(cell)) for cell in cells))
    except ValueError:
        return False
