"""Find which of a table's fields say where its rows lie.

A pair of fields headed as start and end is sought first. Failing that, a single field holds the
positions, perhaps with one of lengths. Either way, fields of dates or weekdays may stand beside it.
"""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions import headings
from exactcake.io.positions.marks import Marks, Notation, read_marks
from exactcake.io.positions.source import Source
from exactcake.io.tables.table import Field, HeadedTable
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.rational import ONE

_NONZERO_TIME = re.compile(
    r"[ T](?!0?0:00(?!:(?!00))|12:00(?::00)? ?[aA])\d\d?(?::\d| ?[aApP][mM])"
)


class Roles(NamedTuple):
    """The fields that say where the rows lie. Each becomes the `Source`'s column of its name."""

    start: Field
    end: Field | None = None
    day: Field | None = None
    end_day: Field | None = None
    length: Field | None = None

    def others(self, table: HeadedTable) -> list[Field]:
        """List the table's fields that have none of these roles."""
        return [field for field in table.fields if field not in self]

    def marks(self, table: HeadedTable) -> Marks:
        """Read the rows' positions from these fields."""
        reading = table.reading
        notation = Notation(table.numbers.read_column, reading.positions, reading.date_order)
        return read_marks(self._as_source(table), notation)

    def _as_source(self, table: HeadedTable) -> Source:
        source = Source(
            start=self.start.column(),
            unit=headings.unit_in(self.start.heading),
            heading_words=frozenset(headings.words(self.start.heading)),
        )
        if self.end is not None:
            source = source._replace(
                start=self.start.column("start"),
                end=self.end.column("end"),
                unit=_shared_unit(table, self.start, self.end),
            )
        if self.day is not None:
            source = source._replace(day=self.day.column())
        if self.end_day is not None:
            source = source._replace(end_day=self.end_day.column())
        if self.length is not None:
            source = source._replace(
                length=self.length.column(),
                length_unit=headings.unit_in(self.length.heading),
                length_scale=_distance_scale(self.start, self.length),
            )
        return source


def _shared_unit(table: HeadedTable, start: Field, end: Field) -> mpq | None:
    """Return the unit of time that either heading names, and refuse units that disagree."""
    units = [headings.unit_in(start.heading)]
    if start.kind == "number":
        units.append(headings.unit_in(end.heading))
    named = {unit for unit in units if unit is not None}
    if len(named) > 1 or _distance_scale(start, end) != 1:
        raise InputError(f"{table.header_place}: the start and the end have different units")
    return named.pop() if named else None


def _distance_scale(start: Field, other: Field) -> mpq:
    """Express the other field's unit of distance in the start's. It is 1 unless both name one."""
    start_metres = headings.metres_in(start.heading)
    other_metres = headings.metres_in(other.heading)
    if start_metres is None or other_metres is None:
        return ONE
    return other_metres / start_metres


def find_roles(table: HeadedTable) -> Roles | None:
    """Find the fields that say where the rows lie, or return None if there are none."""
    starts, ends = _starts_and_ends(table.fields)
    if starts and ends:
        roles = Roles(_only(starts, table), _only(ends, table))
        return _with_days(roles, table)
    fields = [field for field in table.fields if not headings.names_lengths(field.heading)]
    _refuse_ends_alone(fields, table)
    start = _only(starts, table) if starts else _field_of_positions(fields, table)
    if start is None:
        return None
    roles = Roles(start, length=_field_of_lengths(start, table))
    return _with_days(roles, table)


def _starts_and_ends(fields: list[Field]) -> tuple[list[Field], list[Field]]:
    """List the fields headed as starts, and those headed as ends. The plainest headings win."""
    starts = _plainly_headed(fields, "start") or _plainly_headed(fields, "from")
    ends = _plainly_headed(fields, "end") or _plainly_headed(fields, "to")
    if starts and ends:
        return starts, ends
    sides = {}
    for field in fields:
        side = headings.side(field.heading)
        if side and field.kind != "text" and not headings.names_values(field.heading):
            sides[field] = side
    found = [field for field in sides if headings.only_position_words(sides[field].other_words)]
    if not found:
        found = _in_pairs(sides)
    starts = [field for field in found if sides[field].name == "start"]
    ends = [field for field in found if sides[field].name == "end"]
    return starts, ends


def _plainly_headed(fields: list[Field], word: str) -> list[Field]:
    return [field for field in fields if headings.plain_side(field.heading) == word]


def _in_pairs(sides: dict[Field, headings.HeadingSide]) -> list[Field]:
    """List the starts and ends whose other words agree, as in start_plot and end_plot."""
    present = set(sides.values())
    paired = [field for field, side in sides.items() if side.opposite in present]
    if paired:
        note(f"the positions are read from {_headings_of(paired)}")
    return paired


def _headings_of(fields: list[Field]) -> str:
    return ", ".join(quoted(field.heading) for field in fields)


def _only(candidates: list[Field], table: HeadedTable) -> Field:
    """Return the one start, or the one end. Beside a time of day, a field of days is no rival."""
    times = [field for field in candidates if not _holds_days(field)]
    rivals = times or candidates
    if len(rivals) > 1:
        raise InputError(
            f"{table.header_place}: the table needs exactly one start and one end column, but has "
            f"{_headings_of(rivals)}; leave out the rest with {option('ignore', ...)}"
        )
    return rivals[0]


def _refuse_ends_alone(fields: list[Field], table: HeadedTable) -> None:
    for field in fields:
        side = headings.side(field.heading)
        if side is None or side.name != "end" or field.kind == "text":
            continue
        if headings.only_position_words(side.other_words):
            raise InputError(
                f"{table.header_place}: {field.label} has ends, but no column has the starts; "
                "add one. If the steps are even, heading it time or hour gives the same shares, "
                "a step late"
            )


def _field_of_positions(fields: list[Field], table: HeadedTable) -> Field | None:
    """Find the positions in a table that has no field headed as a start.

    Times or ranges are preferred, then numbers that are headed as positions, then days. The last
    resort is a first field of numbers, if it has no heading or the user says what positions are.
    """
    days = [field for field in fields if _holds_days(field)]
    times = [
        field for field in fields if field.kind not in ("number", "text") and field not in days
    ]
    if len(times) > 1:
        raise InputError(
            f"{table.header_place}: {times[0].label} and {times[1].label} could both hold the "
            f"positions; head them start and end, or leave one out with {option('ignore', ...)}"
        )
    if times:
        return times[0]
    numbers = _numbers_headed_as_positions(fields, beside_days=bool(days))
    if numbers is not None:
        return numbers
    if days:
        return _dates_first(days)[0]
    if not fields or fields[0].kind != "number":
        return None
    if table.reading.positions is not None or not fields[0].heading:
        return fields[0]
    return None


def _numbers_headed_as_positions(fields: list[Field], beside_days: bool) -> Field | None:
    """Find a field of numbers with a heading such as hour. Of several, one that increases wins."""
    numeric = [field for field in fields if field.kind == "number"]
    named = [field for field in numeric if headings.names_positions(field.heading)]
    if beside_days:
        named = [field for field in named if _is_within_a_day(field)]
    if len(named) > 1:
        named = [field for field in named if _increases(field.cells)] or named
    return named[0] if named else None


def _is_within_a_day(field: Field) -> bool:
    """Say whether the heading could be that of a time of day."""
    unit = headings.unit_in(field.heading)
    if unit is not None:
        return unit < DAY
    return {"year", "month", "weekday"}.isdisjoint(headings.words(field.heading))


def _field_of_lengths(start: Field, table: HeadedTable) -> Field | None:
    if start.kind == "range":
        return None
    others = (field for field in table.fields if field is not start)
    return next((field for field in others if headings.names_lengths(field.heading)), None)


def _with_days(roles: Roles, table: HeadedTable) -> Roles:
    """Add the fields of dates or weekdays that stand beside times of day."""
    others = roles.others(table)
    days = [field for field in others if _holds_days(field)]
    if not days or days == others or roles.start.kind in ("week", "date"):
        return roles
    days = _dates_first(days)
    by_side: dict[str, Field] = {}
    for field in days:
        side = headings.side(field.heading)
        by_side.setdefault(side.name if side else "start", field)
    # Weekdays beside dates only repeat them, so they are no rivals.
    rivals = [field for field in days if field.kind == days[0].kind]
    if len(rivals) > len(by_side) or "start" not in by_side:
        raise InputError(
            f"{table.header_place}: it is not clear which column has the rows' days; leave out the "
            f"others with {option('ignore', ...)}"
        )
    end_day = by_side.get("end") if roles.end else None
    return roles._replace(day=by_side["start"], end_day=end_day)


def _dates_first(days: list[Field]) -> list[Field]:
    return sorted(days, key=lambda field: field.kind != "date")


def _holds_days(field: Field) -> bool:
    """Say whether the field holds dates or weekdays, with no time but midnight."""
    return field.kind in ("week", "date") and not any(map(_has_time, field.cells))


def _has_time(cell: object) -> bool:
    if isinstance(cell, datetime.datetime):
        return cell.time() != datetime.time()
    return _NONZERO_TIME.search(str(cell)) is not None


def _increases(cells: Sequence[object]) -> bool:
    """Say whether the numbers increase. Floats suffice, as this only chooses between fields."""
    numbers = (float(str(cell)) for cell in cells)
    try:
        return all(earlier < later for earlier, later in pairwise(numbers))
    except ValueError:
        return False
