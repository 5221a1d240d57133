"""Agents in columns: each row is a stretch, and each column but its positions is an agent."""

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactcake.io.draft import Draft
from exactcake.io.positions import headings
from exactcake.io.positions.extents import Extents, extents_of
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.stretches import Stretches
from exactcake.io.tables.roles import Roles, find_roles
from exactcake.io.tables.sheet import INDEX, NO_HEADER
from exactcake.io.tables.suspects import (
    SAMPLE_ROWS,
    option_to_ignore,
    question_counter,
    question_together,
)
from exactcake.io.tables.table import (
    Field,
    HeadedTable,
    no_heading_error,
    unit_stretches,
    without_ignored,
)
from exactcake.io.tables.valuations import note_left_out, question_rates, read_worths, valuation_of
from exactcake.model.arrays import running_sums
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import HOUR, UNITS
from exactcake.model.errors import InputError, LimitError, located, note, option, quoted
from exactcake.model.instance import within_memory
from exactcake.model.valuation import Valuation


def read(table: HeadedTable) -> Draft:
    """Read a table whose columns are agents."""
    table = without_ignored(table)
    # The headings of a frame or of JSON are given, above row 1. Those of a file had to be sought,
    # and what was found may be a row of numbers like the rest.
    header_was_sought = table.header_place != "row 0"
    if header_was_sought and not any(kind_of(field.title) == "text" for field in table.fields):
        raise InputError(NO_HEADER)
    roles = find_roles(table) or _roles_without_positions(table)
    if roles.end is None and table.reading.layout is None:
        _refuse_times_both_ways(table, roles)
    return read_columns(table, roles)


def _refuse_times_both_ways(table: HeadedTable, roles: Roles) -> None:
    heading_kinds = [kind_of(field.title) for field in roles.others(table)]
    times = [kind for kind in heading_kinds if kind not in ("text", "number")]
    if len(times) > 1:
        raise InputError(
            f"{table.header_place}: both {roles.start.label} and the headings hold times; "
            f"say whether the agents are in rows ({option('layout', 'rows')}) or in columns "
            f"({option('layout', 'wide')})"
        )


def read_columns(table: HeadedTable, roles: Roles) -> Draft:
    """Read the positions from the fields that have `roles`, and an agent from each other field."""
    is_pie = table.reading.is_pie
    rows = extents_of(roles.marks(table), is_pie, table.reading.inclusive)
    stretches = Stretches(rows, is_pie, lambda: _remedy_for_overlap(table, roles, rows))
    if is_pie and rows.axis == Axis("number", HOUR):
        points = stretches.breakpoints.points
        if points[-1] - points[0] < 24:
            note("the pie is only as long as these hours; for the whole day, write them as 09:00")
    agents = _agent_fields(table, roles)

    def valuations() -> Iterator[Valuation]:
        samples = {}
        for field in agents:
            worths = _worths_of_agent(table, field)
            before_positions = field.number < roles.start.number
            question_counter(table, field, worths, before_positions)
            question_rates(table, field, rows)
            with located(f"agent {quoted(field.heading)}"):
                valuation = valuation_of(table, stretches, worths)
            samples[field] = worths[:SAMPLE_ROWS]
            yield valuation
        question_together(table, samples)

    names = [field.heading for field in agents]
    return Draft(names, within_memory(valuations()), rows.axis)


def _remedy_for_overlap(table: HeadedTable, roles: Roles, rows: Extents) -> str:
    """Suggest another use for a spare field, if a third of the rows or more repeat a start."""
    has_spare_field = len(roles.others(table)) >= 2
    repeats = len(rows.starts) - len(set(rows.starts))
    if not has_spare_field or 3 * repeats < len(rows.starts):
        return ""
    as_key = f"; if each row belongs to one agent, use {option('layout', 'long')}"
    if rows.axis.unit == DAY:
        return f"; if another column has the time of day, head it time or hour{as_key}"
    return as_key


def _roles_without_positions(table: HeadedTable) -> Roles:
    """Place the rows by their lengths, or on request at 0-1, 1-2 and so on."""
    first = table.fields[0]
    for field in table.fields:
        if field.kind == "number" and headings.names_lengths(field.heading):
            return _end_to_end(table, field)
    for field in table.fields:
        if _holds_faulty_positions(field):
            return Roles(field)  # Reading it names the cell that is at fault.
    if table.reading.layout is None:
        raise _no_positions_error(table)
    if first.kind == "number":
        note(
            f"{first.label} is an agent; if it holds positions, use {option('positions', 'number')}"
        )
    return Roles(*unit_stretches(len(first.cells), first.places))


def _holds_faulty_positions(field: Field) -> bool:
    """Say whether the field is headed as positions, but has cells such as "3 km"."""
    if field.kind != "text" or field.is_text:
        return False
    return headings.side(field.heading) is not None or headings.names_positions(field.heading)


def _no_positions_error(table: HeadedTable) -> InputError:
    first = table.fields[0]
    if first.kind == "number":
        remedy = f"if {first.label} holds them, use {option('positions', 'number')}"
    else:
        remedy = f"if each row is an agent, use {option('layout', 'rows')}"
    return InputError(
        f"{table.header_place}: no column gives positions, as start and end or a time would; "
        f"{remedy}; if the rows are equal stretches in order, use {option('layout', 'wide')}"
    )


def _end_to_end(table: HeadedTable, lengths: Field) -> Roles:
    """Make up the starts and ends of rows that have only lengths, and follow each other from 0."""
    points = running_sums(read_worths(table, lengths.column()))
    unit = " ".join(set(headings.words(lengths.heading)) & set(UNITS))
    start = Field(f"start {unit}", 0, points[:-1], lengths.places)
    end = Field("end", 0, points[1:], lengths.places)
    return Roles(start, end, length=lengths)


def _agent_fields(table: HeadedTable, roles: Roles) -> list[Field]:
    others = roles.others(table)
    by_name: dict[str, Field] = {}
    for field in others:
        if _is_left_out(table, field, len(others)):
            continue
        if field.heading in by_name:
            raise InputError(
                f"{table.header_place}: duplicate name: {quoted(field.heading)} is there twice"
            )
        by_name[field.heading] = field
    if not by_name:
        raise InputError(
            f"{table.header_place}: the table needs a column of numbers for each agent"
        )
    return list(by_name.values())


def _is_left_out(table: HeadedTable, field: Field, field_count: int) -> bool:
    """Decide whether one of the `field_count` fields beside the positions is no agent.

    The user is told of each, except a frame's own row numbers. If the only field is text, it is
    still taken for an agent, so that the error names a cell.
    """
    if field.title is INDEX and not field.is_text:
        return True
    if field.is_text and headings.names_remarks(field.heading):
        note_left_out(field)
        return True
    if field.is_text and field_count > 1:
        alternative = ""
        if field_count == 2 and field.cells_differ():
            alternative = f"; if it names each row's agent, use {option('layout', 'long')}"
        note_left_out(field, alternative)
        return True
    if field.heading:
        return False
    if field is not table.fields[0] or not _holds_row_numbers(table, field):
        raise no_heading_error(field)
    note("the first column has no heading and only numbers the rows, so it is left out")
    return True


def _holds_row_numbers(table: HeadedTable, field: Field) -> bool:
    numbers = table.numbers.read_column(field.column())
    are_distinct = len(set(numbers)) == len(numbers)
    return are_distinct and all(number.denominator == 1 for number in numbers)


def _worths_of_agent(table: HeadedTable, field: Field) -> Sequence[mpq]:
    """Read an agent's field. If it may not be an agent at all, an error says how to ignore it."""
    agent = f"agent {quoted(field.heading)}"
    ignore = option_to_ignore(table, field)
    try:
        worths = read_worths(table, field.column(agent))
    except LimitError:
        raise
    except InputError as error:
        if kind_of(field.column().first) == "number":
            raise
        raise InputError(f"{error}; if it is not an agent, use {ignore}") from None
    if not any(worths):
        raise InputError(f"{agent} values nothing; leave her out with {ignore}")
    return worths
