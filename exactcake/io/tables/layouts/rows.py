"""Agents in rows: the first column names them, and each further column is a stretch.

The column of names is called the *key*. The table is turned on its side, so that its headings
become a column of positions, and is then read as a wide one.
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
from exactcake.io.tables.table import (
    Field,
    HeadedTable,
    no_heading_error,
    unit_stretches,
    without_ignored,
)
from exactcake.io.tables.valuations import note_left_out
from exactcake.model.errors import InputError, note, option, quoted

# This matches a heading such as h0 or "week 12".
_NUMBERED = re.compile(r"([^\W\d][^\d]{0,30}?)[ _.-]?(\d{1,9})")


def read(table: HeadedTable) -> Draft | None:
    """Read a table whose rows are agents, or return None if it does not look like one."""
    table = _with_names_first(table)
    # Here the user may leave out rows as well as columns.
    row_names = []
    if table.reading.ignore:
        row_names = [str(cell).strip() for cell in table.fields[0].cells]
    table = without_ignored(table, row_names)
    if not table.fields:
        return None
    if table.reading.layout != "rows" and not _is_recognised(table):
        return None

    key = table.fields[0]
    stretches = _stretch_fields(table)
    places = Places([field.number for field in stretches], "column")
    turned_fields = _rows_as_fields(key, stretches, places, table.reading.ignore)
    ignored_rows = tuple(name for name in table.reading.ignore if name in row_names)
    reading = replace(table.reading, ignore=ignored_rows)
    turned = HeadedTable(turned_fields, f"column {key.number}", table.numbers, reading)

    start = _headings_as_positions(key, stretches, places)
    if start is None:
        roles = Roles(*unit_stretches(len(stretches), places))
    else:
        roles = Roles(start, _field_of_ends(turned_fields))
    return wide.read_columns(turned, roles)


def _with_names_first(table: HeadedTable) -> HeadedTable:
    """Bring the one field of text to the front, and drop a frame's row numbers."""
    texts = [field for field in table.fields if field.is_text and field.kind == "text"]
    if len(texts) != 1 or headings.names_agents(table.fields[0].heading):
        return table
    rest = [field for field in table.fields if field not in texts and field.title is not INDEX]
    return table._replace(fields=texts + rest)


def _is_recognised(table: HeadedTable) -> bool:
    """Say whether the first field holds names, and the other headings look like stretches."""
    key, *others = table.fields
    stretches = [field for field in others if not field.is_text]
    headed_as_agents = headings.names_agents(key.heading)
    holds_names = key.kind == "text" or headed_as_agents
    if not stretches or not holds_names or find_roles(table) is not None:
        return False
    if headed_as_agents:
        return True
    heading_kinds = {kind_of(field.title) for field in stretches}
    suits_names = not key.heading or headings.is_identifier(key.heading)
    if heading_kinds == {"number"}:  # After any other first cell, these may be an agent's numbers.
        return suits_names or headings.names_positions(key.heading)
    if heading_kinds == {"text"}:
        return suits_names and _shared_prefix(stretches) is not None
    if "text" in heading_kinds:
        return suits_names
    return True  # The headings are times, dates or ranges.


def _stretch_fields(table: HeadedTable) -> list[Field]:
    """List the fields of numbers after the key."""
    stretches = []
    for field in table.fields[1:]:
        if field.is_text:
            note_left_out(field)
        elif field.heading:
            stretches.append(field)
        else:
            raise no_heading_error(field)
    if not stretches:
        raise InputError(
            f"{table.header_place}: the table needs a column of numbers for each stretch"
        )
    return stretches


def _rows_as_fields(
    key: Field, stretches: list[Field], places: Places, ignored: tuple[str, ...]
) -> list[Field]:
    """Make a field of each row, headed by its cell of the key."""
    rows = zip(*(field.cells for field in stretches))
    fields = []
    for i, (name, cells) in enumerate(zip(key.cells, rows)):
        if is_blank(name):
            raise InputError(f"{key.column().at(i)}: the agent's name is missing")
        if str(name).strip() not in ignored:
            fields.append(Field(name, i + 1, list(cells), places))
    return fields


def _field_of_ends(fields: list[Field]) -> Field | None:
    ends = (field for field in fields if headings.plain_side(field.heading) in ("end", "to"))
    return next(ends, None)


def _headings_as_positions(key: Field, stretches: list[Field], places: Places) -> Field | None:
    """Make a field of positions from the headings, or return None if they are only labels."""
    labelled = [field for field in stretches if kind_of(field.title) == "text"]
    if not labelled:
        _question_header(key, stretches)
        title = key.heading if headings.names_positions(key.heading) else ""
        return Field(title, 0, [field.title for field in stretches], places)
    prefix = _shared_prefix(stretches)
    if prefix is not None and len(stretches) > 1:
        numbers = [int(re.split(r"\D", field.heading)[-1]) for field in stretches]
        # The prefix may name a unit, but of single letters only h is taken for one.
        title = prefix if len(prefix) > 1 or prefix == "h" else "position"
        return Field(title, 0, numbers, places)
    _refuse_strays(labelled, stretches)
    note("the columns are read as equally long stretches, from left to right")
    return None


def _question_header(key: Field, stretches: list[Field]) -> None:
    """Note a header that is a name followed by numbers, as it may be the first agent's row."""
    heading = key.heading
    if not heading or key.kind != "text" or kind_of(stretches[0].title) != "number":
        return
    suits_names = headings.names_agents(heading) or headings.is_identifier(heading)
    if not suits_names and not headings.names_positions(heading):
        note(f"the row of {quoted(heading)} is read as the header, not as an agent")


def _shared_prefix(stretches: list[Field]) -> str | None:
    """Find the word before the number in headings such as h0, h1, h2, but not Agent 1, Agent 2."""
    prefixes = set()
    for field in stretches:
        match = _NUMBERED.fullmatch(field.heading)
        if not match:
            return None
        prefixes.add(match[1])
    if len(prefixes) != 1:
        return None
    (prefix,) = prefixes
    return None if headings.names_agents(prefix) else prefix


def _refuse_strays(labelled: list[Field], stretches: list[Field]) -> None:
    """Refuse a label among headings that are positions, and one such as Total among labels."""
    strays = labelled
    if len(labelled) == len(stretches):
        strays = [field for field in labelled if _is_summary(field)]
    if strays:
        ignore = option("ignore", [field.heading for field in strays[:5]])
        raise InputError(
            f"{strays[0].label} does not seem to be a stretch; leave it out with {ignore}"
        )


def _is_summary(field: Field) -> bool:
    return headings.names_sum(field.heading) or headings.is_identifier(field.heading)
