"""A row for each agent and stretch: one column names the agent, and one has her value.

In place of the column of values, two columns "start value" and "end value" give a sloped density.
With neither, the rows say when each agent is free, and every moment of that is worth the same.
"""

from collections.abc import Iterator
from unicodedata import normalize

from exactcake.io.draft import Draft
from exactcake.io.positions import headings
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.extents import Extents, extents_of
from exactcake.io.positions.stretches import Stretches
from exactcake.io.tables.accounting import account_for, is_part_of_date, worth_fields
from exactcake.io.tables.fields import Field
from exactcake.io.tables.layouts.keys import find_key
from exactcake.io.tables.layouts.lists import unfolded
from exactcake.io.tables.roles import find_roles, reading_for
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import HeadedTable, without_ignored
from exactcake.io.tables.valuations import question_rates, read_worths, valuation_of
from exactcake.model.errors import InputError, located, note, option, quoted
from exactcake.model.instance import within_memory
from exactcake.model.rational import ONE
from exactcake.model.valuation import Valuation
from exactcake.results.accounts import Layout, Use


def read(table: HeadedTable) -> Draft | None:
    """Read a long table, or return None if it has neither a key nor slopes."""
    table, lists = unfolded(without_ignored(table))
    told = table.reading.layout == "long" or table.the("agent") is not None
    roles = find_roles(table)
    if roles is None:
        if told:
            raise InputError(
                f"{table.header_place}: no column gives positions, as start and end would; "
                f"name them with {table.naming(start=None, end=None)}"
            )
        return None
    # Numbers with no heading are passed over, unless the user says that the table is long.
    others = roles.others(table)
    others = [f for f in others if f.heading or f.is_text or (told and f.title is not INDEX)]
    if lists:  # Then no numbers are worths.
        others = [field for field in others if field.is_text and not field.holds_answers]
    slope_fields = _slope_fields(others)
    rest = [field for field in others if field not in slope_fields]
    key = find_key(table, roles, rest, sloped=bool(slope_fields))
    if key is None and not slope_fields:
        if told:
            raise InputError(f"{table.header_place}: a long table needs a column of agents")
        return None
    if key is not None and key.kind == "number" and not told:
        wide = option("layout", "wide")
        note(f"{key.label} is read as each row's agent; if it is an agent's values, use {wide}")
    marks = roles.marks(table)
    rest = [f for f in rest if f is not key and not is_part_of_date(table, f, marks)]
    worths = slope_fields or _value_fields(table, rest)
    used = roles.by_field() | dict.fromkeys(worths, "value")
    if key is not None:
        used[key] = "agent"
    uses = account_for(table, used, marks)
    uses += (Use(field.number, field.heading, "start and end") for field in lists)

    groups = _rows_by_agent(key, len(marks.starts))
    rows = extents_of(marks, reading_for(table, roles), list(groups.values()))
    valuations = within_memory(_valuations(table, rows, groups, worths))
    layout = Layout("long" if worths else "free", tuple(uses), ())
    return Draft(list(groups), valuations, rows.axis, pad=True, layout=layout)


def _slope_fields(fields: list[Field]) -> list[Field]:
    """Return the fields of start values and of end values, or none unless both are there."""
    by_side = {}
    for field in fields:
        side = headings.side(field.heading)
        if side and headings.names_values(field.heading):
            by_side[side.name] = field
    return [by_side["start"], by_side["end"]] if len(by_side) == 2 else []


def _value_fields(table: HeadedTable, fields: list[Field]) -> list[Field]:
    """List the one field of values, or none in a table of free times."""
    numeric = named = table.named("value")
    if not named:
        numeric = worth_fields(table, fields)
        headed_as_values = [field for field in numeric if headings.names_values(field.heading)]
        if len(headed_as_values) == 1:
            return headed_as_values
        # Neither a count of the rows nor a code is a value.
        numeric = [field for field in numeric if field.heading.lower() not in ("#", "no", "nr")]
        numeric = [field for field in numeric if not headings.names_code(field.heading)]
    if len(numeric) > 1:
        raise InputError(
            f"{table.header_place}: {numeric[0].label} and {numeric[1].label} could both hold the "
            f"values; choose with {table.naming(value=None)}, or if they are agents use "
            + option("layout", "wide")
        )
    if numeric and not named:
        note(
            f"{numeric[0].label} is read as each row's value; if the rows only say when each agent "
            f"is free, use {table.ignoring(numeric[0])}"
        )
    return numeric


def _rows_by_agent(key: Field | None, row_count: int) -> dict[str, list[int]]:
    """Group the rows by their agents, in the order in which the agents first appear."""
    if key is None:
        return {"Agent 1": list(range(row_count))}
    groups: dict[str, list[int]] = {}
    for i, cell in enumerate(key.cells):
        if is_blank(cell):
            raise InputError(f"{key.column().at(i)}: the agent's name is missing")
        name = " ".join(cell.split()) if isinstance(cell, str) else str(cell).removesuffix(".0")
        groups.setdefault(normalize("NFC", name), []).append(i)

    # Two names may differ only in case, accents or punctuation, and one may be Total.
    first_spellings: dict[str, str] = {}
    for name in groups:
        letters = "".join(filter(str.isalnum, normalize("NFKD", name).casefold()))
        first_spelling = first_spellings.setdefault(letters, name)
        if first_spelling != name:
            note(f"{quoted(first_spelling)} and {quoted(name)} are read as two agents")
        if headings.names_sum(name):
            note(f"{quoted(name)} is read as an agent; if it is not one, remove its rows")

    return groups


def _valuations(
    table: HeadedTable, rows: Extents, groups: dict[str, list[int]], fields: list[Field]
) -> Iterator[Valuation]:
    """Make each agent's valuation from no field, a field of worths, or the two of a slope."""
    is_pie = table.reading.is_pie
    if len(fields) == 1:
        question_rates(table, fields[0], rows)
    for name, own in groups.items():
        worths = [read_worths(table, field.column().subset(own)) for field in fields]
        with located(f"agent {quoted(name)}"):
            if not worths:
                v = _free_during(rows.subset(own), is_pie)
            elif len(worths) == 1:
                v = valuation_of(table, Stretches(rows.subset(own), is_pie), worths[0])
            else:
                stretches = Stretches(rows.subset(own), is_pie)
                slopes = stretches.slopes(*worths)
                v = Valuation(stretches.breakpoints, slopes, tolerance=table.reading.tolerance)
                v = v.listing(stretches.listed)
        yield v


def _free_during(rows: Extents, is_pie: bool) -> Valuation:
    """Make a density of 1 wherever some row is. Rows that overlap count once."""
    order = sorted(range(len(rows.starts)), key=rows.starts.__getitem__)
    kept: list[int] = []
    ends = list(rows.ends)
    for i in order:
        if kept and rows.starts[i] < min(ends[kept[-1]], ends[i]):
            ends[kept[-1]] = max(ends[kept[-1]], ends[i])
        else:
            kept.append(i)
    stretches = Stretches(rows._replace(ends=ends).subset(kept), is_pie)
    v = Valuation(stretches.breakpoints, stretches.densities([ONE] * len(kept)))
    return v.listing(stretches.listed)
