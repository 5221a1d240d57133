"""Agents in columns: each row is a stretch, and each column but its positions is an agent."""

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactcake.io.draft import Draft
from exactcake.io.positions import headings
from exactcake.io.positions.extents import Extents, extents
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.stretches import Stretches
from exactcake.io.tables.roles import Roles, find_roles
from exactcake.io.tables.sheet import INDEX, NO_HEADER
from exactcake.io.tables.suspects import SAMPLE, ignoring, question_counter, question_together
from exactcake.io.tables.table import Field, Table, no_heading, without_ignored
from exactcake.io.tables.valuations import leave_out, question_rates, read_values, valuation_of
from exactcake.model.arrays import running_sums
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import HOUR, UNITS
from exactcake.model.errors import InputError, LimitError, located, note, option, quoted
from exactcake.model.instance import within_memory
from exactcake.model.valuation import Valuation


def read(table: Table) -> Draft:
    table = without_ignored(table)
    if (
        not any(kind_of(field.title) == "text" for field in table.fields)
        and table.header != "row 0"
    ):
        raise InputError(NO_HEADER)
    roles = find_roles(table) or _numbered_rows(table)
    timed = [f for f in roles.others(table) if kind_of(f.title) not in ("text", "number")]
    if len(timed) > 1 and roles.end is None and table.reading.layout is None:
        raise InputError(
            f"{table.header}: both {roles.start.label} and the headings hold times; say whether "
            f"the agents are in rows ({option('layout', 'rows')}) or in columns "
            f"({option('layout', 'wide')})"
        )
    return read_columns(table, roles)


def read_columns(table: Table, roles: Roles) -> Draft:
    is_pie = table.reading.shape == "pie"
    rows = extents(roles.marks(table), is_pie, table.reading.inclusive)
    stretches = Stretches(rows, is_pie, lambda: _if_overlapping(table, roles, rows))
    if (
        is_pie
        and rows.axis == Axis("number", HOUR)
        and stretches.grid.points[-1] - stretches.grid.points[0] < 24
    ):
        note("the pie is only as long as these hours; for the whole day, write them as 09:00")
    agents = _agents(table, roles)

    def valuations() -> Iterator[Valuation]:
        samples = {}
        for field in agents:
            values = _values(table, field, rows, before_positions=field.number < roles.start.number)
            with located(f"agent {quoted(field.heading)}"):
                valuation = valuation_of(table, stretches, values)
            samples[field] = values[:SAMPLE]
            yield valuation
        question_together(table, samples)

    return Draft([field.heading for field in agents], within_memory(valuations()), rows.axis)


def _if_overlapping(table: Table, roles: Roles, rows: Extents) -> str:
    """A remedy, if most rows overlap and there is a column to spare."""
    if len(roles.others(table)) < 2 or 3 * len(set(rows.starts)) > 2 * len(rows.starts):
        return ""
    timed = (
        "; if another column has the time of day, head it time or hour"
        if rows.axis.unit == DAY
        else ""
    )
    return f"{timed}; if each row belongs to one agent, use {option('layout', 'long')}"


def _numbered_rows(table: Table) -> Roles:
    """With no column of positions, the rows are 0-1, 1-2 and so on, but only on request."""
    first = table.fields[0]
    if lengths := [
        f for f in table.fields if headings.names_lengths(f.heading) and f.kind == "number"
    ]:
        return _end_to_end(table, lengths[0])
    for field in table.fields:
        if (
            field.kind == "text"
            and not field.is_text
            and (headings.side(field.heading) or headings.names_positions(field.heading))
        ):
            return Roles(field)  # reading it shows the cell that is at fault
    if table.reading.layout is None:
        other = (
            f"if {first.label} holds them, use {option('positions', 'number')}"
            if first.kind == "number"
            else f"if each row is an agent, use {option('layout', 'rows')}"
        )
        raise InputError(
            f"{table.header}: no column gives positions, as start and end or a time would; "
            f"{other}; if the rows are equal stretches in order, use {option('layout', 'wide')}"
        )
    if first.kind == "number":
        note(
            f"{first.label} is an agent; if it holds positions, use {option('positions', 'number')}"
        )
    count = len(first.cells)
    starts, ends = range(count), range(1, count + 1)
    return Roles(Field("start", 0, starts, first.places), Field("end", 0, ends, first.places))


def _end_to_end(table: Table, lengths: Field) -> Roles:
    """Rows that have only lengths follow each other from 0."""
    points = running_sums(read_values(table, lengths.column()))
    unit = " ".join(set(headings.words(lengths.heading)) & set(UNITS))
    start, end = (
        Field(f"start {unit}", 0, points[:-1], lengths.places),
        Field("end", 0, points[1:], lengths.places),
    )
    return Roles(start, end, length=lengths)


def _agents(table: Table, roles: Roles) -> list[Field]:
    others, agents = roles.others(table), dict[str, Field]()
    for field in others:
        if field.title is INDEX and not field.is_text:
            continue
        if field.is_text and (len(others) > 1 or headings.names_remarks(field.heading)):
            could_be_key = len(others) == 2 and len(set(map(str, field.cells))) > 1
            long = f"; if it names each row's agent, use {option('layout', 'long')}"
            leave_out(
                field, long if could_be_key and not headings.names_remarks(field.heading) else ""
            )
        elif not field.heading:
            if field is not table.fields[0] or not _are_row_numbers(table, field):
                raise no_heading(field)
            note("the first column has no heading and only numbers the rows, so it is left out")
        elif agents.setdefault(field.heading, field) is not field:
            raise InputError(
                f"{table.header}: duplicate name: {quoted(field.heading)} is there twice"
            )
    if not agents:
        raise InputError(f"{table.header}: the table needs a column of numbers for each agent")
    return list(agents.values())


def _are_row_numbers(table: Table, field: Field) -> bool:
    numbers = table.numbers.column(field.column())
    return len(set(numbers)) == len(numbers) and all(x.denominator == 1 for x in numbers)


def _values(table: Table, field: Field, rows: Extents, before_positions: bool) -> Sequence[mpq]:
    ignore = ignoring(table, field)
    try:
        values = read_values(table, field.column(f"agent {quoted(field.heading)}"))
    except LimitError:
        raise
    except InputError as error:
        if kind_of(field.column().first) == "number":
            raise
        raise InputError(f"{error}; if it is not an agent, use {ignore}") from None
    if not any(values):
        raise InputError(
            f"agent {quoted(field.heading)} values nothing; leave her out with {ignore}"
        )
    question_counter(table, field, values, before_positions)
    question_rates(table, field, rows)
    return values
