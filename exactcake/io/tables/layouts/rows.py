"""Agents in rows: the first column names them, and each further column is a stretch.

The table is turned on its side, and then read as a wide one.
"""

import re
from dataclasses import replace

from exactcake.io.draft import Draft
from exactcake.io.positions import headings
from exactcake.io.positions.column import Places, is_blank
from exactcake.io.positions.kinds import kind_of
from exactcake.io.tables.layouts import wide
from exactcake.io.tables.roles import Roles, find_roles
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import Field, Table, no_heading, without_ignored
from exactcake.io.tables.valuations import leave_out
from exactcake.model.errors import InputError, note, option, quoted

_NUMBERED = re.compile(r"([^\W\d][^\d]{0,30}?)[ _.-]?(\d{1,9})")  # such as h0 or "week 12"


def read(table: Table) -> Draft | None:
    table = _names_first(table)
    names = [str(cell).strip() for cell in table.fields[0].cells] if table.reading.ignore else []
    told = table.reading.layout == "rows"
    kept = without_ignored(table, names)
    if not kept.fields or not (told or _is_recognised(kept)):
        return None
    key, *others = kept.fields
    for field in others:
        if field.is_text:
            leave_out(field)
        elif not field.heading:
            raise no_heading(field)
    stretches = [field for field in others if not field.is_text]
    if not stretches:
        raise InputError(f"{table.header}: the table needs a column of numbers for each stretch")
    places = Places([field.number for field in stretches], "column")
    agents = _agents(key, stretches, places, table.reading.ignore)
    reading = replace(table.reading, ignore=tuple(n for n in table.reading.ignore if n in names))
    turned = Table(agents, f"column {key.number}", table.numbers, reading)
    start = _positions(key, stretches, places)
    end = next((f for f in agents if headings.plain_side(f.heading) in ("end", "to")), None)
    if start is None:
        count = len(stretches)
        start, end = (
            Field("start", 0, range(count), places),
            Field("end", 0, range(1, count + 1), places),
        )
    return wide.read_columns(turned, Roles(start, end))


def _names_first(table: Table) -> Table:
    """Bring the one column of text to the front, and drop a frame's row numbers."""
    texts = [field for field in table.fields if field.is_text and field.kind == "text"]
    if len(texts) != 1 or headings.names_agents(table.fields[0].heading):
        return table
    rest = [field for field in table.fields if field not in texts and field.title is not INDEX]
    return table._replace(fields=[*texts, *rest])


def _is_recognised(table: Table) -> bool:
    key, *others = table.fields
    stretches = [field for field in others if not field.is_text]
    names_agents = headings.names_agents(key.heading)
    if not stretches or not (key.kind == "text" or names_agents):
        return False
    if find_roles(table) is not None:
        return False
    kinds = {kind_of(field.title) for field in stretches}
    if "text" not in kinds and kinds != {"number"}:  # times, dates or ranges as headings
        return True
    introduced = not key.heading or headings.is_identifier(key.heading)
    if kinds == {"number"}:  # without such a first heading, this may be a row of values
        return names_agents or introduced or headings.names_positions(key.heading)
    return names_agents or (introduced and (_prefix(stretches) is not None or kinds != {"text"}))


def _prefix(stretches: list[Field]) -> str | None:
    """The word before the number, in headings such as h0, h1, h2."""
    matches = [_NUMBERED.fullmatch(field.heading) for field in stretches]
    prefixes = {match[1] if match else None for match in matches}
    prefix = prefixes.pop() if len(prefixes) == 1 else None
    return None if prefix is None or headings.names_agents(prefix) else prefix


def _positions(key: Field, stretches: list[Field], places: Places) -> Field | None:
    """The headings as a column of positions. None if they are only labels."""
    labels = [field for field in stretches if kind_of(field.title) == "text"]
    if not labels:
        if kind_of(stretches[0].title) == "number" and key.kind == "text" and key.heading:
            known = headings.names_agents, headings.is_identifier, headings.names_positions
            if not any(test(key.heading) for test in known):
                note(f"the row of {quoted(key.heading)} is read as the header, not as an agent")
        title = key.heading if headings.names_positions(key.heading) else ""
        return Field(title, 0, [field.title for field in stretches], places)
    prefix = _prefix(stretches)
    if prefix is not None and len(stretches) > 1:
        numbers = [int(re.split(r"\D", field.heading)[-1]) for field in stretches]
        return Field(prefix if len(prefix) > 1 or prefix == "h" else "position", 0, numbers, places)
    odd = labels if len(labels) < len(stretches) else [f for f in labels if _is_summary(f)]
    if odd:
        ignore = option("ignore", [field.heading for field in odd[:5]])
        raise InputError(
            f"{odd[0].label} does not seem to be a stretch; leave it out with {ignore}"
        )
    note("the columns are read as equally long stretches, from left to right")
    return None


def _is_summary(field: Field) -> bool:
    return headings.names_sum(field.heading) or headings.is_identifier(field.heading)


def _agents(
    key: Field, stretches: list[Field], places: Places, ignore: tuple[str, ...]
) -> list[Field]:
    agents = []
    for i, (cell, *cells) in enumerate(zip(key.cells, *(field.cells for field in stretches))):
        if is_blank(cell):
            raise InputError(f"{key.column().at(i)}: the agent's name is missing")
        if str(cell).strip() not in ignore:
            agents.append(Field(cell, i + 1, cells, places))
    return agents
