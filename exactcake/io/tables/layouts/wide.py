"""Agents in columns: each row is a stretch, and each column but its positions is an agent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactcake.io.draft import Draft
from exactcake.io.positions import headings
from exactcake.io.positions.extents import Extents, extents_of
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.stretches import Stretches
from exactcake.io.positions.vocabulary import MINUTES_IN
from exactcake.io.tables.accounting import (
    account_for,
    is_part_of_date,
    no_worths_error,
    worth_fields,
)
from exactcake.io.tables.fields import Field
from exactcake.io.tables.roles import Roles, find_roles, reading_for
from exactcake.io.tables.sheet import NO_HEADER
from exactcake.io.tables.suspects import (
    SAMPLE_ROWS,
    question_counter,
    question_sides,
    question_together,
)
from exactcake.io.tables.table import HeadedTable, no_heading_error, unit_stretches, without_ignored
from exactcake.io.tables.valuations import question_rates, read_worths, valuation_of
from exactcake.model.arrays import differences, running_sums
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import HOUR
from exactcake.model.errors import InputError, LimitError, located, note, option, quoted
from exactcake.model.instance import within_memory
from exactcake.model.valuation import Valuation
from exactcake.results.accounts import Layout

_SHORTEST_MONTH = 28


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
    if table.the("agent") is not None:
        raise InputError("a wide table has no column with the role agent; each agent's is a value")
    others = roles.others(table)
    marks = roles.marks(table)
    agents = _agent_fields(table, others, marks)
    # Beside answers, a column of ranges that is headed by a name may be one more agent's.
    start = roles.start
    is_name = start.heading and not headings.names_positions(start.heading)
    may_be_agent = start.kind == "range" and is_name and start is not table.the("start")
    if may_be_agent and any(field.holds_answers for field in agents):
        note(f"{start.label} is read as the positions; if it is an agent, give all agents ranges")
    used = roles.by_field() | dict.fromkeys(agents, "value")
    remedy = ""
    if len(others) == 2 and all(field.variety > 1 for field in others if field not in agents):
        remedy = f"; if it names each row's agent, use {option('layout', 'long')}"
    uses = account_for(table, used, marks, remedy)
    draft = read_columns(table, roles, marks, agents)
    return draft._replace(layout=Layout("wide", tuple(uses), ()))


def _refuse_times_both_ways(table: HeadedTable, roles: Roles) -> None:
    heading_kinds = [kind_of(field.title) for field in roles.others(table)]
    times = [kind for kind in heading_kinds if kind not in ("text", "number")]
    if len(times) > 1:
        raise InputError(
            f"{table.header_place}: both {roles.start.label} and the headings hold times; "
            f"say whether the agents are in rows ({option('layout', 'rows')}) or in columns "
            f"({option('layout', 'wide')})"
        )


def read_columns(table: HeadedTable, roles: Roles, marks: Marks, agents: list[Field]) -> Draft:
    """Read an agent from each of these fields, on the `marks` of those that have `roles`."""
    names = [field.heading for field in agents]
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"{table.header_place}: duplicate name: {quoted(name)} is there twice")
        seen.add(name)
    is_pie = table.reading.is_pie
    reading = reading_for(table, roles)
    if reading.step is None and _is_poll_of_days(marks, agents):
        note(f"each date is read as that day alone; if not, use {option('step', ...)}")
        reading = replace(reading, step=1)
    rows = extents_of(marks, reading)
    stretches = Stretches(rows, is_pie, lambda: _remedy_for_overlap(table, roles, rows))
    if is_pie and rows.axis == Axis("number", HOUR):
        points = stretches.breakpoints.points
        if points[-1] - points[0] < 24:
            note("the pie is only as long as these hours; for the whole day, write them as 09:00")
    lacks_a_side = marks.ends is None and reading.step is None and reading.labels is None
    named = table.named("value")

    def valuations() -> Iterator[Valuation]:
        samples = {}
        for field in agents:
            worths = _worths_of_agent(table, field)
            if field not in named:
                if lacks_a_side and len(agents) > 1 and roles.start.number:
                    question_sides(table, field, worths, roles.start, marks)
                question_counter(table, field, worths, field.number < roles.start.number)
            question_rates(table, field, rows)
            with located(f"agent {quoted(field.heading)}"):
                valuation = valuation_of(table, stretches, worths)
            samples[field] = worths[:: len(worths) // SAMPLE_ROWS + 1]
            yield valuation
        question_together(table, samples)

    return Draft(names, within_memory(valuations()), rows.axis)


def _is_poll_of_days(marks: Marks, agents: list[Field]) -> bool:
    """Say whether the agents answer yes or no to dates that are scattered."""
    are_dates = marks.axis.kind == "date" and marks.axis.unit == DAY and marks.ends is None
    if not are_dates or not all(field.holds_answers or not field.sample for field in agents):
        return False
    steps = set(differences(sorted(marks.starts)))
    return len(steps) > 1 and min(steps) < _SHORTEST_MONTH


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
    if not table.fields:
        raise InputError("every column is left out")
    first = table.fields[0]
    for field in [*table.named("duration"), *table.unnamed()]:
        is_length = field is table.the("duration") or headings.names_lengths(field.heading)
        if field.kind == "number" and is_length:
            return _end_to_end(table, field)
    for field in table.fields:
        is_headed = headings.side(field.heading) or headings.names_positions(field.heading)
        if is_headed and field.kind == "text" and not field.is_text:
            return Roles(field)  # It has a faulty cell such as "3 km", which reading it names.
    if table.reading.layout is None:
        if first.kind == "number":
            remedy = f"if {first.label} holds them, use {option('positions', 'number')}"
            remedy += f" or {table.naming(start=None, end=None)}"
        else:
            remedy = f"if each row is an agent, use {option('layout', 'rows')}"
        raise InputError(
            f"{table.header_place}: no column gives positions, as start and end or a time would; "
            f"{remedy}; if the rows are equal stretches in order, use {option('layout', 'wide')}"
        )
    if first.kind == "number":
        note(
            f"{first.label} is an agent; if it holds positions, use {option('positions', 'number')}"
        )
    return Roles(*unit_stretches(len(first.cells), first.places))


def _end_to_end(table: HeadedTable, lengths: Field) -> Roles:
    """Make up the starts and ends of rows that have only lengths, and follow each other from 0."""
    points = running_sums(read_worths(table, lengths.column()))
    unit = " ".join(set(headings.words(lengths.caption)) & MINUTES_IN.keys())
    start = Field(f"start {unit}", 0, points[:-1], lengths.places)
    end = Field("end", 0, points[1:], lengths.places)
    return Roles(start, end, length=lengths)


def _agent_fields(table: HeadedTable, others: list[Field], marks: Marks) -> list[Field]:
    """Choose the agents among the fields that are not positions."""
    agents = []
    others = [field for field in others if not is_part_of_date(table, field, marks)]
    for field in worth_fields(table, others):
        is_first = field is table.fields[0]
        may_be_days = is_first and marks.axis.kind == "clock" and headings.names_days(field.heading)
        if may_be_days and field not in table.named("value"):
            raise InputError(
                f"{field.label} has numbers where weekdays or dates are needed; if it is an agent, "
                f"use {table.naming(value=field)}"
            )
        if field.heading:
            agents.append(field)
            continue
        # Only a first field that numbers the rows may lack a heading.
        numbers = table.numbers.read_column(field.column()) if is_first else []
        if sum(number.denominator == 1 for number in set(numbers)) < len(field.cells):
            raise no_heading_error(field)
    if len(others) == 1 and others[0].heading and not headings.names_remarks(others[0].heading):
        return others  # Even if it is text, reading it names a cell that is at fault.
    if not agents:
        raise no_worths_error(table, "agent")
    return agents


def _worths_of_agent(table: HeadedTable, field: Field) -> Sequence[mpq]:
    """Read an agent's field. If it may not be an agent at all, an error says how to ignore it."""
    agent = f"agent {quoted(field.heading)}"
    ignore = table.ignoring(field)
    try:
        worths = read_worths(table, field.column(agent))
    except LimitError:
        raise
    except InputError as error:
        first = field.column().first
        if kind_of(first) == "number" or not any(map(str.isdigit, str(first))):
            raise
        raise InputError(f"{error}; if it is not an agent, use {ignore}") from None
    if not any(worths):
        raise InputError(f"{agent} values nothing; leave her out with {ignore}")
    return worths
