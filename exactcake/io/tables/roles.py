"""Find which of a table's fields say where its rows lie.

What the user has named comes first. Then content decides: times are positions, whatever their
headings say, and dates or weekdays beside them are their days. Headings tell a start from an end,
and find the positions among plain numbers.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.draft import Reading
from exactcake.io.positions import headings, vocabulary
from exactcake.io.positions.afternoons import question_afternoons
from exactcake.io.positions.column import Column, is_blank
from exactcake.io.positions.marks import Marks, Notation, read_marks
from exactcake.io.positions.source import Source
from exactcake.io.positions.times import Dates
from exactcake.io.tables.bulk import timestamps
from exactcake.io.tables.fields import Field, headings_of
from exactcake.io.tables.table import HeadedTable
from exactcake.model.clock import DAY
from exactcake.model.durations import HOUR
from exactcake.model.errors import InputError, note, option
from exactcake.model.rational import ONE

_LAST_DAY = ["last", "day"]
_SAMPLE_CELLS = 2000
_HOURS = set(map(str, range(1, 25)))


class Roles(NamedTuple):
    """The fields that say where the rows lie. Each becomes the `Source`'s column of its name."""

    start: Field
    end: Field | None = None
    day: Field | None = None
    end_day: Field | None = None
    length: Field | None = None

    def by_field(self) -> dict[Field, str]:
        """Name the role of each of the fields, as the user would."""
        start = "start and end" if self.start.kind == "range" and self.end is None else "start"
        names = (start, "end", "day", "day", "duration")
        return {field: name for field, name in zip(self, names) if field is not None}

    def others(self, table: HeadedTable) -> list[Field]:
        """List the table's fields that have none of these roles."""
        return [field for field in table.fields if field not in self]

    def marks(self, table: HeadedTable) -> Marks:
        """Read the rows' positions from these fields."""
        reading = table.reading
        notation = Notation(
            table.numbers.read_column,
            reading.positions,
            reading.date_order,
            timestamps,
            reading.zone,
            way_out=table.way_out(),
        )
        source = self._as_source(table)
        marks = read_marks(source, notation)
        if marks.axis.is_calendar:  # Without days, `periods` questions such times.
            question_afternoons(source.sides, marks)
        if self.day is not None:
            # A row with no day of its own that is earlier than the one above may be on the next.
            days = self.day.column()
            for i, cell in enumerate(days.cells):
                if i > 0 and is_blank(cell) and marks.starts[i] < marks.starts[i - 1]:
                    raise InputError(f"{days.at(i)}: the time steps back here, so write its day")
        return marks

    def _as_source(self, table: HeadedTable) -> Source:
        source = Source(
            start=self.start.column(),
            unit=headings.unit_in(self.start.caption),
            metres=headings.metres_in(self.start.caption),
            heading_words=frozenset(headings.words(self.start.heading)),
        )
        if self.end is not None:
            source = source._replace(
                start=self.start.column("start"),
                end=self.end.column("end"),
                unit=_shared_unit(table, self.start, self.end),
                metres=source.metres or headings.metres_in(self.end.caption),
            )
        if self.day is not None:
            source = source._replace(day=_filled_down(self.day))
        if self.end_day is not None:
            source = source._replace(end_day=self.end_day.column())
        if self.length is not None:
            source = source._replace(
                length=self.length.column(),
                length_unit=headings.unit_in(self.length.caption),
                length_scale=_distance_scale(self.start, self.length),
            )
        return source


def _filled_down(day: Field) -> Column:
    """People write a day only once, beside the first of its rows."""
    column = day.column()
    if not any(map(is_blank, column.cells)):
        return column
    note(f"where {day.label} is empty, the day is that of the row above")
    cells = [column.cells[0]]
    for cell in column.cells[1:]:
        cells.append(cells[-1] if is_blank(cell) else cell)
    return column._replace(cells=cells)


def _shared_unit(table: HeadedTable, start: Field, end: Field) -> mpq | None:
    """Return the unit of time that either heading names, and refuse units that disagree."""
    units = [headings.unit_in(start.caption)]
    if start.kind == "number":
        units.append(headings.unit_in(end.caption))
    named = {unit for unit in units if unit is not None}
    if len(named) > 1 or _distance_scale(start, end) != 1:
        raise InputError(f"{table.header_place}: the start and the end have different units")
    return named.pop() if named else None


def _distance_scale(start: Field, other: Field) -> mpq:
    """Express the other field's unit of distance in the start's. It is 1 unless both name one."""
    start_metres = headings.metres_in(start.caption)
    other_metres = headings.metres_in(other.caption)
    if start_metres is None or other_metres is None:
        return ONE
    return other_metres / start_metres


def find_roles(table: HeadedTable) -> Roles | None:
    """Find the fields that say where the rows lie, or return None if there are none."""
    unnamed = table.unnamed()
    lengths = [field for field in unnamed if headings.names_lengths(field.heading)]
    fields = [field for field in unnamed if field not in lengths]
    starts, ends = headed_sides(fields)
    # What the user says comes first, then the headings, and last what the cells suggest.
    start = table.the("start") or _only(starts, table)
    length = table.the("duration")
    end = table.the("end")
    if end is None and length is None:
        end = _only(ends, table)
    fields = [field for field in fields if field not in (start, end)]
    if start is None:
        start = _unheaded_start(fields, end, table)
    if start is None:
        alone = end or table.the("day")
        return None if alone is None else _with_days(Roles(alone), table)
    fields = [field for field in fields if field is not start]
    one_side_suffices = table.reading.step is not None or table.reading.labels is not None
    if end is None and length is None and start.kind != "range" and not one_side_suffices:
        start, end = _with_unheaded_end(start, fields, table)
        if end is None:
            length = lengths[0] if lengths else _counted_lengths(start, fields)
    return _with_days(Roles(start, end, length=length), table)


def reading_for(table: HeadedTable, roles: Roles) -> Reading:
    """Return the user's options, with what the headings of the positions settle besides."""
    reading = table.reading
    is_alone = roles.end is None and roles.length is None and roles.start.kind != "range"
    is_end = roles.start is table.the("end") or _side_of(roles.start) == "end"
    is_start = roles.start is table.the("start") or _side_of(roles.start) == "start"
    if is_alone and is_end and reading.labels is None and table.the("start") is None:
        note(f"{roles.start.label} gives each row's end; if not, use {option('labels', 'start')}")
        reading = replace(reading, labels="end")
    elif is_alone and reading.labels is None and not is_start and _counts_hours_from_1(roles.start):
        ends, starts = option("labels", "end"), option("labels", "start")
        note(f"the hours 1 to 24 are read as the rows' ends, as with {ends}; if not, use {starts}")
        reading = replace(reading, labels="end")
    if roles.end and headings.words(roles.end.heading) == _LAST_DAY:
        reading = replace(reading, inclusive=reading.inclusive is not False)
    if roles.length is not None and reading.inclusive is None:  # A length leaves no doubt.
        reading = replace(reading, inclusive=False)
    return reading


def _counts_hours_from_1(field: Field) -> bool:
    are_hours = field.kind == "clock" or headings.unit_in(field.caption) == HOUR
    hours = [re.sub(r"^0|([:.]0+)+$", "", str(x).strip()) for x in field.cells[:_SAMPLE_CELLS]]
    return are_hours and hours[0] == "1" and "24" in hours and _HOURS.issuperset(hours)


def _side_of(field: Field) -> str | None:
    side = headings.side(field.heading)
    return side.name if side else None


def headed_sides(fields: list[Field]) -> tuple[list[Field], list[Field]]:
    """List the fields headed as starts, and those headed as ends. The plainest headings win."""
    candidates = [field for field in fields if _may_be_a_side(field, fields)]
    starts = _plainly_headed(candidates, "start") or _plainly_headed(candidates, "from")
    ends = _plainly_headed(candidates, "end") or _plainly_headed(candidates, "to")
    if starts and ends:
        return starts, ends
    times = [field for field in candidates if field.holds_times and not field.holds_days]
    time_starts, time_ends = _sides_by_words(times)
    starts, ends = _sides_by_words(candidates)
    if time_starts or time_ends:
        return time_starts, time_ends
    # Beside times, numbers are sides only as a pair. Under Fin alone, they are an agent's.
    if times and not (starts and ends):
        return [], []
    return starts, ends


def _may_be_a_side(field: Field, fields: list[Field]) -> bool:
    """Beside clock times, Start date is only a day. Beside any times, From may be a town."""
    if field.holds_days:
        return all(other.start_kind != "clock" for other in fields)
    is_words = field.kind == "text" and field.is_text
    return not is_words or not any(other.holds_times for other in fields)


def _sides_by_words(fields: list[Field]) -> tuple[list[Field], list[Field]]:
    """List the starts and the ends whose headings have a word for their side, in any language."""
    sides = {}
    for field in fields:
        side = headings.side(field.heading)
        is_words = field.kind == "text" and field.is_text
        if side and not is_words and not headings.names_values(field.heading):
            sides[field] = side
    found = [field for field in sides if headings.only_position_words(sides[field].other_words)]
    if not found:  # Any other words have to agree, as in start_plot and end_plot.
        present = set(sides.values())
        found = [field for field in sides if sides[field].opposite in present]
        if found:
            note(f"the positions are read from {headings_of(found)}")
    if found:
        starts = [field for field in found if sides[field].name == "start"]
        return starts, [field for field in found if field not in starts]
    # Short words, such as De and À, count only in two neighbours.
    for start, end in pairwise(field for field in fields if field.kind != "text"):
        pair = (*headings.words(start.heading)[:1], *headings.words(end.heading)[:1])
        if pair in vocabulary.SHORT_SIDES:
            return [start], [end]
    return [], []


def _plainly_headed(fields: list[Field], word: str) -> list[Field]:
    return [field for field in fields if headings.plain_side(field.heading) == word]


def _only(candidates: list[Field], table: HeadedTable) -> Field | None:
    """Return the one start, or the one end. Beside a time of day, a field of days is no rival."""
    rivals = [field for field in candidates if not field.holds_days] or candidates
    if len(rivals) > 1:
        raise InputError(
            f"{table.header_place}: the table needs exactly one start and one end column, but has "
            f"{headings_of(rivals)}; choose with {table.naming(start=None, end=None)}"
        )
    return rivals[0] if rivals else None


def _unheaded_start(fields: list[Field], end: Field | None, table: HeadedTable) -> Field | None:
    """Find the starts in a table that has no field headed as such.

    Times or ranges are preferred, then numbers that are headed as positions, then days. The last
    resort is a first field of numbers, if it has no heading or the user says what positions are.
    """
    if end is not None:
        fields = [field for field in fields if _are_alike(field, end)]
    days = [field for field in fields if field.holds_days]
    times = [field for field in fields if field.kind not in ("number", "text")]
    times = [field for field in times if field not in days]
    # Times say more than ranges of numbers, and a time of day more than when the row was written.
    times.sort(key=lambda field: (not field.holds_times, field.kind == "date"))
    if times:
        return times[0]
    beside_days = bool(days or table.named("day"))
    numbers = _numbers_headed_as_positions(fields, beside_days)
    if numbers is not None:
        return numbers
    if days:
        return _dates_first(days)[0]
    if end is not None or not fields or fields[0].kind != "number":
        return None
    if table.reading.positions is not None or not fields[0].heading:
        return fields[0]
    return None


def _are_alike(field: Field, other: Field) -> bool:
    """Say whether the fields could be a start and an end. A timestamp is unlike a whole day."""
    return field.kind == other.kind and field.holds_days == other.holds_days


def _with_unheaded_end(
    start: Field, fields: list[Field], table: HeadedTable
) -> tuple[Field, Field | None]:
    """Take a second field of times for the ends, as Departure is beside Arrival."""
    alike = [field for field in fields if start.holds_times and _are_alike(field, start)]
    if len(alike) != 1 or alike[0].number < start.number:
        return start, None
    (end,) = alike
    if headings.words(end.heading) == _LAST_DAY:
        return start, end
    if list(end.cells) == list(start.cells):
        return start, None
    if _side_of(start) is None and start is not table.the("start") and _is_later(start, end, table):
        start, end = end, start
    note(
        f"{start.label} is read as the starts, and {end.label} as the ends; "
        f"if not, use {table.naming(start=None, end=None)}"
    )
    return start, end


def _is_later(field: Field, other: Field, table: HeadedTable) -> bool:
    """Say whether the field's first date is later than the other's."""
    with suppress(InputError):
        dates = Dates([field.column(), other.column()], table.reading.date_order)
        return dates.read(field.cells[0]).minutes > dates.read(other.cells[0]).minutes
    return False


def _counted_lengths(start: Field, fields: list[Field]) -> Field | None:
    """Find lengths that have only a unit to show it: under Hours, or in cells such as 90 min."""
    if not start.holds_times and _side_of(start) != "start":
        return None
    for field in fields:
        in_time_units = headings.is_unit(field.unit) and headings.unit_in(field.unit) is not None
        if field.kind == "number" and (
            headings.names_counted_units(field.heading) or in_time_units
        ):
            # If the agents' worths are in hours too, the unit shows nothing.
            return field if sum(other.unit == field.unit != "" for other in fields) < 2 else None
    return None


def _numbers_headed_as_positions(fields: list[Field], beside_days: bool) -> Field | None:
    """Find a field of numbers with a heading such as hour. Of several, one that increases wins."""
    numeric = [field for field in fields if field.kind == "number"]
    named = [field for field in numeric if headings.names_positions(field.heading)]
    named = named or [field for field in numeric[:1] if headings.is_unit(field.unit)]
    if beside_days:
        named = [field for field in named if _is_within_a_day(field)]
    if len(named) > 1:
        named = [field for field in named if _increases(field.cells)] or named
    return named[0] if named else None


def _is_within_a_day(field: Field) -> bool:
    """Say whether the heading could be that of a time of day."""
    unit = headings.unit_in(field.caption)
    if unit is not None:
        return unit < DAY and not (field.unit and not headings.names_positions(field.heading))
    return vocabulary.LONG_PERIODS.isdisjoint(headings.words(field.heading))


def _with_days(roles: Roles, table: HeadedTable) -> Roles:
    """Add the fields of dates or weekdays that stand beside times of day."""
    days = [field for field in table.named("day") if field is not roles.start]
    if not days and roles.start.start_kind not in ("week", "date"):
        unnamed = table.unnamed()
        days = _dates_first([f for f in unnamed if f not in roles and f.holds_days])
        # Weekdays beside dates only repeat them, so they are no rivals.
        days = [field for field in days if field.kind == days[0].kind]
        if days == roles.others(table) and roles.start.kind == "number":
            # No agent would be left. These are more likely her fractions, which a spreadsheet has
            # turned into dates, and reading them as hers says so.
            return roles
        days.sort(key=lambda field: _side_of(field) == "end")
    if not days:
        return roles
    has_ends = roles.end is not None or roles.start.kind == "range"
    if len(days) > 1 + has_ends or (len(days) == 1 and _side_of(days[0]) == "end"):
        raise InputError(
            f"{table.header_place}: it is not clear which column has the rows' days; name it with "
            f"{table.naming(day=None)}, and leave the others out {table.way_out()}"
        )
    if len(days) == 2 and _side_of(days[1]) != "end" and not table.named("day"):
        note(f"{days[0].label} is read as the starts' days, and {days[1].label} as the ends'")
    return roles._replace(day=days[0], end_day=days[1] if len(days) == 2 else None)


def _dates_first(days: list[Field]) -> list[Field]:
    return sorted(days, key=lambda field: field.kind != "date")


def _increases(cells: Sequence[object]) -> bool:
    """Say whether the numbers increase. Floats suffice, as this only chooses between fields."""
    numbers = (float(str(cell)) for cell in cells)
    try:
        return all(earlier < later for earlier, later in pairwise(numbers))
    except ValueError:
        return False
