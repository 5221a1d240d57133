"""Agents in rows: the first column names them, and each further column is a stretch.

The column of names is called the *key*. The table is turned on its side, so that its headings
become a column of positions, and is then read as a wide one.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from exactcake.io.draft import Draft
from exactcake.io.positions import headings, vocabulary
from exactcake.io.positions.column import Places, is_blank
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.weekdays import in_english
from exactcake.io.tables.accounting import account_for, no_worths_error, worth_fields
from exactcake.io.tables.answers import LABELLED_NUMBER
from exactcake.io.tables.fields import Field, in_plain_form
from exactcake.io.tables.layouts import wide
from exactcake.io.tables.layouts.lists import has_lists
from exactcake.io.tables.roles import Roles, find_roles
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import HeadedTable, no_heading_error, unit_stretches, without_ignored
from exactcake.model.errors import InputError, note, quoted
from exactcake.results.accounts import LEFT_OUT, Layout, Use

# This matches a heading such as h0 or "week 12".
_NUMBERED = re.compile(r"([^\W\d][^\d]{0,30}?)[ _.-]?(\d{1,9})")


def read(table: HeadedTable) -> Draft | None:
    """Read a table whose rows are agents, or return None if it does not look like one."""
    # Here the user may leave out rows as well as columns.
    ignored = table.reading.ignore
    row_names = [str(cell).strip() for cell in _key(table).cells] if ignored else []
    table = without_ignored(table, row_names)
    if not table.fields:
        return None
    key = _key(table)
    told = table.reading.layout == "rows"
    if not told and (not _may_be_turned(table, key) or has_lists(table)):
        return None
    stretches = _stretches(table, key)
    titles = _titles(stretches)
    if not told and not _is_recognised(table, key, titles):
        return None
    if not stretches:
        raise no_worths_error(table, "stretch")
    for field in stretches:
        if not field.heading:
            raise no_heading_error(field)

    places = Places([field.number for field in stretches], "column")
    agents = _rows_as_fields(key, stretches, places, ignored)
    reading = replace(table.reading, columns=())
    turned = HeadedTable(agents, f"column {key.number}", table.numbers, reading)
    start = _headings_as_positions(table, key, stretches, titles, places)
    if start is None:
        roles = Roles(*unit_stretches(len(stretches), places))
    else:
        ends = (field for field in agents if headings.plain_side(field.heading) in ("end", "to"))
        roles = Roles(start, next(ends, None))
    marks = roles.marks(turned)
    used = {key: "agent"} | dict.fromkeys(stretches, "stretch")
    uses = account_for(table, used, None)
    draft = wide.read_columns(turned, roles, marks, roles.others(turned))
    skipped = [
        Use(int(str(number)), name, LEFT_OUT, "as asked")
        for number, name in zip(key.places.numbers, row_names)
        if name in ignored
    ]
    return draft._replace(layout=Layout("rows", tuple(uses), tuple(skipped)))


def _stretches(table: HeadedTable, key: Field) -> list[Field]:
    """List the fields of worths. Under a heading that is a time, even n/a and a slip count."""
    others = table.without([key]).fields
    worths = worth_fields(table, others)
    asked = [field for field in others if headings.after_question(field.title) != field.title]
    worths += (field for field, title in zip(asked, _titles(asked)) if _is_time(title))
    return [field for field in others if field in worths or _is_time(field.title)]


def times_in_headings(table: HeadedTable) -> Sequence[object]:
    """Return the stretches' headings, if they are mostly times or the user says that they are."""
    if not table.fields or table.reading.layout == "wide":
        return []
    key = _key(table)
    told = table.reading.layout == "rows"
    titles = _titles(_stretches(table, key)) if told or _may_be_turned(table, key) else []
    return titles if told or _are_times(table, titles) else []


def _are_times(table: HeadedTable, titles: Sequence[object]) -> bool:
    rows_have_times = any(field.start_kind == "clock" for field in table.fields)
    return 2 * sum(map(_is_time, titles)) > len(titles) and not rows_have_times


def _key(table: HeadedTable) -> Field:
    """Choose the field of names: the first, unless it has none and another has."""
    first = table.fields[0]
    if named := table.the("agent"):
        return named
    is_answered = first.holds_answers or _is_graded(first)
    if (first.kind == "text" and not is_answered) or headings.names_agents(first.heading):
        return first
    texts = [field for field in table.fields if field.is_text and field.kind == "text"]
    texts = [field for field in texts if not field.holds_answers]
    return min(texts, key=lambda field: not is_headed_as_names(field), default=first)


def _is_graded(field: Field) -> bool:
    """Say whether the field is a stretch with answers such as 5 - Ideal, which are no names."""
    return _is_time(field.title) and any(LABELLED_NUMBER.fullmatch(str(x)) for x in field.sample)


def is_headed_as_names(field: Field) -> bool:
    """Say whether the heading is one such as Owner or Name."""
    return headings.names_agents(field.heading) or headings.is_identifier(field.heading)


def _may_be_turned(table: HeadedTable, key: Field) -> bool:
    """Say whether the key holds names, and nothing plainly gives the rows' positions."""
    holds_names = (key.kind == "text" and not _is_graded(key)) or headings.names_agents(key.heading)
    has_sides = headings.include_start_and_end(field.heading for field in table.fields)
    has_roles = any(role != "agent" and role != "value" for role, _ in table.reading.columns)
    return (holds_names or key is table.the("agent")) and not has_sides and not has_roles


def _is_time(title: object) -> bool:
    return kind_of(title) not in ("text", "number")


def _titles(stretches: list[Field]) -> Sequence[object]:
    """Return the stretches' headings, with any weekdays in English."""
    titles = [headings.after_question(field.title) for field in stretches]
    english = in_english(titles)
    return english if any(map(_is_time, english)) else [field.title for field in stretches]


def _is_recognised(table: HeadedTable, key: Field, titles: Sequence[object]) -> bool:
    """Say whether the headings of the worths look like stretches."""
    if not titles:
        return False
    if _are_times(table, titles):
        return True
    if find_roles(table._replace(fields=[f for f in table.fields if f.title is not INDEX])):
        return False
    if headings.names_agents(key.heading) or key is table.the("agent"):
        return True
    heading_kinds = set(map(kind_of, titles))
    suits_names = not key.heading or headings.is_identifier(key.heading)
    if heading_kinds == {"number"}:  # After any other first cell, these may be an agent's numbers.
        return suits_names or headings.names_positions(key.heading)
    if heading_kinds == {"text"}:
        return suits_names and _shared_prefix(titles) is not None
    return suits_names or "text" not in heading_kinds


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


def _headings_as_positions(
    table: HeadedTable, key: Field, stretches: list[Field], titles: Sequence[object], places: Places
) -> Field | None:
    """Make a field of positions from the headings, or return None if they are only labels."""
    title = key.heading if headings.names_positions(key.heading) else ""
    positions = in_plain_form(Field(title, 0, titles, places))
    labelled = [field for field, cell in zip(stretches, positions.cells) if kind_of(cell) == "text"]
    if not labelled:
        # A name that is followed by numbers may be the first agent's row.
        is_name = key.heading and key.kind == "text" and not title and not is_headed_as_names(key)
        if is_name and kind_of(stretches[0].title) == "number":
            note(f"the row of {quoted(key.heading)} is read as the header, not as an agent")
        return positions
    prefix = _shared_prefix(titles)
    if prefix is not None and len(stretches) > 1:
        numbers = [int(re.split(r"\D", field.heading)[-1]) for field in stretches]
        # The prefix may name a unit, but of single letters only h is taken for one.
        title = prefix if len(prefix) > 1 or prefix == "h" else "position"
        return Field(title, 0, numbers, places)
    # A label among positions is a stray. Among other labels, so is one such as Total or id.
    strays = labelled
    if len(labelled) == len(stretches):
        strays = [
            field
            for field in labelled
            if headings.names_sum(field.heading) or headings.is_identifier(field.heading)
            if field.heading.lower() not in vocabulary.ADDRESSES
        ]
    if strays:
        ignore = table.ignoring(*strays[:5])
        raise InputError(
            f"{strays[0].label} does not seem to be a stretch; leave it out with {ignore}"
        )
    note("the columns are read as equally long stretches, from left to right")
    return None


def _shared_prefix(titles: Sequence[object]) -> str | None:
    """Find the word before the number in headings such as h0, h1, h2, but not Agent 1, Agent 2."""
    prefixes = set()
    for title in titles:
        match = _NUMBERED.fullmatch(str(title).strip())
        if not match:
            return None
        prefixes.add(match[1])
    if len(prefixes) != 1:
        return None
    (prefix,) = prefixes
    return None if headings.names_agents(prefix) else prefix
