"""A row for each agent and stretch: one column names the agent, and one has her value.

In place of that one, the columns "start value" and "end value" give a sloped density.
"""

from collections.abc import Iterator
from itertools import pairwise
from unicodedata import normalize

from exactcake.io.draft import Draft
from exactcake.io.positions import headings
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.extents import extents
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.stretches import Stretches
from exactcake.io.tables.roles import Roles, find_roles
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import Field, Table, without_ignored
from exactcake.io.tables.valuations import leave_out, question_rates, read_values, valuation_of
from exactcake.model.errors import InputError, located, note, option, quoted
from exactcake.model.instance import within_memory
from exactcake.model.valuation import Valuation


def read(table: Table) -> Draft | None:
    table, told = without_ignored(table), table.reading.layout == "long"
    roles = find_roles(table)
    if roles is None:
        if told:
            raise InputError(f"{table.header}: no column gives positions, as start and end would")
        return None
    others = [
        field
        for field in roles.others(table)
        if field.heading or field.is_text or (field.title is not INDEX and told)
    ]
    slope = _slope_fields(others)
    key = _key(table, roles, [field for field in others if field not in slope], bool(slope))
    if key is None and not slope:
        return None
    if key is not None and key.kind == "number" and not told:
        wide = option("layout", "wide")
        note(f"{key.label} is read as each row's agent; if it is an agent's values, use {wide}")
    values = slope or [_value_field(table, [field for field in others if field is not key])]
    for field in others:
        if field is not key and field not in values:
            leave_out(field)
    return _read(table, roles.marks(table), key, values)


def _slope_fields(fields: list[Field]) -> list[Field]:
    sides = {
        side[0]: field
        for field in fields
        if (side := headings.side(field.heading)) and headings.names_values(field.heading)
    }
    return [sides["start"], sides["end"]] if len(sides) == 2 else []


def _key(table: Table, roles: Roles, fields: list[Field], sloped: bool) -> Field | None:
    """The column that names each row's agent. None if the table is wide, or has one agent."""
    texts = [f for f in fields if f.is_text and not headings.names_remarks(f.heading)]
    numeric = [field for field in fields if not field.is_text]
    named = [
        field for field in fields if headings.names_agents(field.heading) and _holds_names(field)
    ]
    valued = sloped or any(headings.names_values(field.heading) for field in numeric)
    # A numeric column headed Owner is an agent, unless another is headed like her value.
    if named and (named[0].kind == "text" or valued or table.reading.layout):
        wide = len(numeric) > 1 and not valued and not table.reading.layout
        if not wide or _overlap(roles.marks(table)):
            return named[0]
    identifiers = (
        [f for f in numeric if headings.is_identifier(f.heading) and _holds_names(f)]
        if valued
        else []
    )
    others = [f for f in numeric if not headings.names_values(f.heading)]
    paired = others if len(others) == 1 and valued else named
    candidates = [f for f in texts or identifiers or paired if _distinct(f) > 1]
    if table.reading.layout or sloped:
        candidates = candidates or texts or ([] if sloped else fields[:-1])
        if not candidates and not sloped:
            raise InputError(
                f"{table.header}: a long table needs a column of agents, and of values"
            )
        return _one_of(table, candidates) if candidates else None
    if not candidates or (len(numeric) > 1 and not valued and not named):
        return None
    if _overlap(roles.marks(table)):
        return _one_of(table, candidates)
    if valued and (texts or identifiers) and len(numeric) <= 1 + len(identifiers):
        raise InputError(
            f"{candidates[0].label} could name each row's agent, or only label the rows; say "
            f"which with {option('layout', 'long')} or {option('ignore', [candidates[0].heading])}"
        )
    return None


def _one_of(table: Table, candidates: list[Field]) -> Field:
    if len(candidates) > 1:
        raise InputError(
            f"{table.header}: {candidates[0].label} and {candidates[1].label} could both name the "
            f"agents; head one of them agent, or leave the other out with {option('ignore', ...)}"
        )
    return candidates[0]


def _holds_names(field: Field) -> bool:
    """Text, or whole numbers with none missing."""
    if field.kind == "text":
        return True
    return all(str(cell).strip().removesuffix(".0").isdigit() for cell in set(field.cells))


def _distinct(field: Field) -> int:
    return len(set(map(str, field.cells)))


def _overlap(marks: Marks) -> bool:
    rows = sorted(zip(marks.starts, marks.ends or marks.starts))
    return any(start < end or start == earlier for (earlier, end), (start, _) in pairwise(rows))


def _value_field(table: Table, fields: list[Field]) -> Field:
    numeric = [field for field in fields if not field.is_text]
    valued = [field for field in numeric if headings.names_values(field.heading)]
    chosen = valued if len(valued) == 1 else numeric
    if not chosen:
        raise InputError(f"{table.header}: the table needs a column with each row's value")
    if len(chosen) > 1:
        raise InputError(
            f"{table.header}: {chosen[0].label} and {chosen[1].label} could both hold the values; "
            f"leave one out with {option('ignore', ...)}, or if they are agents use "
            + option("layout", "wide")
        )
    return chosen[0]


def _groups(key: Field | None, count: int) -> dict[str, list[int]]:
    """Each agent's rows, in the order in which the agents first appear."""
    if key is None:
        return {"Agent 1": list(range(count))}
    groups: dict[str, list[int]] = {}
    for i, cell in enumerate(key.cells):
        if is_blank(cell):
            raise InputError(f"{key.column().at(i)}: the agent's name is missing")
        name = cell.strip() if isinstance(cell, str) else str(cell).removesuffix(".0")
        groups.setdefault(normalize("NFC", name), []).append(i)
    spellings: dict[str, str] = {}
    for name in groups:
        letters = "".join(filter(str.isalnum, normalize("NFKD", name).casefold()))
        if (first := spellings.setdefault(letters, name)) != name:
            note(f"{quoted(first)} and {quoted(name)} are read as two agents")
        if headings.names_sum(name):
            note(f"{quoted(name)} is read as an agent; if it is not one, remove its rows")
    return groups


def _read(table: Table, marks: Marks, key: Field | None, fields: list[Field]) -> Draft:
    reading, groups = table.reading, _groups(key, len(marks.starts))
    is_pie = reading.shape == "pie"
    rows = extents(marks, is_pie, reading.inclusive, list(groups.values()))
    if len(fields) == 1:
        question_rates(table, fields[0], rows)

    def valuations() -> Iterator[Valuation]:
        for name, own in groups.items():
            values = [read_values(table, field.column().subset(own)) for field in fields]
            with located(f"agent {quoted(name)}"):
                stretches = Stretches(rows.subset(own), is_pie)
                if len(values) == 1:
                    valuation = valuation_of(table, stretches, *values)
                else:
                    slopes = stretches.slopes(*values)
                    valuation = Valuation(stretches.grid, slopes, tolerance=reading.tolerance)
            yield valuation

    return Draft(list(groups), within_memory(valuations()), rows.axis, pad=True)
