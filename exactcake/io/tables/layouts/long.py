"""A row for each agent and stretch: one column names the agent, and one has her value.

The column that names the agent is called the *key*. In place of the column of values, two columns
"start value" and "end value" give a sloped density.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

from gmpy2 import mpq

from exactcake.io.draft import Draft
from exactcake.io.positions import headings
from exactcake.io.positions.column import is_blank
from exactcake.io.positions.extents import Extents, extents_of
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.stretches import Stretches
from exactcake.io.tables.roles import Roles, find_roles
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import Field, HeadedTable, without_ignored
from exactcake.io.tables.valuations import note_left_out, question_rates, read_worths, valuation_of
from exactcake.model.errors import InputError, located, note, option, quoted
from exactcake.model.instance import within_memory
from exactcake.model.valuation import Valuation


def read(table: HeadedTable) -> Draft | None:
    """Read a long table, or return None if it has neither a key nor slopes."""
    table = without_ignored(table)
    told = table.reading.layout == "long"
    roles = find_roles(table)
    if roles is None:
        if told:
            raise InputError(
                f"{table.header_place}: no column gives positions, as start and end would"
            )
        return None
    others = [field for field in roles.others(table) if _may_be_used(field, told)]
    slope_fields = _slope_fields(others)
    rest = [field for field in others if field not in slope_fields]
    key = _find_key(table, roles, rest, sloped=bool(slope_fields))
    if key is None and not slope_fields:
        return None
    if key is not None and key.kind == "number" and not told:
        wide = option("layout", "wide")
        note(f"{key.label} is read as each row's agent; if it is an agent's values, use {wide}")
    rest = [field for field in rest if field is not key]
    worth_fields = slope_fields or [_worth_field(table, rest)]
    for field in rest:
        if field not in worth_fields:
            note_left_out(field)
    return _draft(table, roles.marks(table), key, worth_fields)


def _may_be_used(field: Field, told: bool) -> bool:
    """Pass over numbers with no heading, unless the user says that the table is long."""
    if field.heading or field.is_text:
        return True
    return told and field.title is not INDEX


def _slope_fields(fields: list[Field]) -> list[Field]:
    """Return the fields of start values and of end values, or none unless both are there."""
    by_side = {}
    for field in fields:
        side = headings.side(field.heading)
        if side and headings.names_values(field.heading):
            by_side[side.name] = field
    return [by_side["start"], by_side["end"]] if len(by_side) == 2 else []


class _KeyClues(NamedTuple):
    """The fields that do not hold positions, sorted by how they could be the key."""

    texts: list[Field]
    numeric: list[Field]
    named: list[Field]
    """These are headed as agents, and hold names."""
    identifiers: list[Field]
    """These hold whole numbers under a heading such as id, in a table that `has_values`."""
    has_values: bool
    """Whether some field is headed as values, which suggests that the others are not agents."""

    def candidates(self) -> list[Field]:
        """List the fields of the likeliest sort, leaving out those whose cells are all alike."""
        unvalued = [field for field in self.numeric if not headings.names_values(field.heading)]
        beside_values = unvalued if self.has_values and len(unvalued) == 1 else []
        likeliest = self.texts or self.identifiers or beside_values or self.named
        return [field for field in likeliest if field.cells_differ()]


def _key_clues(fields: list[Field], sloped: bool) -> _KeyClues:
    texts = [field for field in fields if field.is_text]
    texts = [field for field in texts if not headings.names_remarks(field.heading)]
    numeric = [field for field in fields if not field.is_text]
    named = _holding_names(fields, headings.names_agents)
    has_values = sloped or any(headings.names_values(field.heading) for field in numeric)
    identifiers = _holding_names(numeric, headings.is_identifier) if has_values else []
    return _KeyClues(texts, numeric, named, identifiers, has_values)


def _holding_names(fields: list[Field], is_headed_so: Callable[[str], bool]) -> list[Field]:
    return [field for field in fields if is_headed_so(field.heading) and _holds_names(field)]


def _holds_names(field: Field) -> bool:
    """Say whether the field holds text, or whole numbers with none missing."""
    if field.kind == "text":
        return True
    return all(str(cell).strip().removesuffix(".0").isdigit() for cell in set(field.cells))


def _find_key(table: HeadedTable, roles: Roles, fields: list[Field], sloped: bool) -> Field | None:
    """Find the field that names each row's agent. A wide table has none, nor has a lone slope."""
    clues = _key_clues(fields, sloped)
    if clues.named and _named_field_is_key(table, roles, clues):
        return clues.named[0]
    if sloped:
        candidates = clues.candidates() or clues.texts
        return _one_of(table, candidates) if candidates else None
    if table.reading.layout is None:
        return _guess_key(table, roles, clues)
    candidates = clues.candidates() or clues.texts or fields[:-1]
    if not candidates:
        raise InputError(
            f"{table.header_place}: a long table needs a column of agents, and of values"
        )
    return _one_of(table, candidates)


def _named_field_is_key(table: HeadedTable, roles: Roles, clues: _KeyClues) -> bool:
    if clues.has_values or table.reading.layout is not None:
        return True
    if clues.named[0].kind != "text":  # Numbers under a heading such as Owner are an agent's.
        return False
    could_be_wide = len(clues.numeric) > 1
    return not could_be_wide or _rows_overlap(roles.marks(table))


def _guess_key(table: HeadedTable, roles: Roles, clues: _KeyClues) -> Field | None:
    """Decide on a key that nothing names. Rows that overlap show that the table is not wide."""
    candidates = clues.candidates()
    looks_wide = len(clues.numeric) > 1 and not clues.has_values and not clues.named
    if not candidates or looks_wide:
        return None
    if _rows_overlap(roles.marks(table)):
        return _one_of(table, candidates)
    has_labels = bool(clues.texts or clues.identifiers)
    worth_field_count = len(clues.numeric) - len(clues.identifiers)
    if clues.has_values and has_labels and worth_field_count <= 1:
        raise InputError(
            f"{candidates[0].label} could name each row's agent, or only label the rows; say "
            f"which with {option('layout', 'long')} or {option('ignore', [candidates[0].heading])}"
        )
    return None


def _one_of(table: HeadedTable, candidates: list[Field]) -> Field:
    if len(candidates) > 1:
        raise InputError(
            f"{table.header_place}: {candidates[0].label} and {candidates[1].label} could both "
            "name the agents; head one of them agent, or leave the other out with "
            + option("ignore", ...)
        )
    return candidates[0]


def _rows_overlap(marks: Marks) -> bool:
    rows = sorted(zip(marks.starts, marks.ends or marks.starts))
    for (start, end), (next_start, _) in pairwise(rows):
        if next_start < end or next_start == start:
            return True
    return False


def _worth_field(table: HeadedTable, fields: list[Field]) -> Field:
    """Find the one field of numbers that is headed as values, or else the one field of numbers."""
    numeric = [field for field in fields if not field.is_text]
    headed_as_values = [field for field in numeric if headings.names_values(field.heading)]
    if len(headed_as_values) == 1:
        return headed_as_values[0]
    if not numeric:
        raise InputError(f"{table.header_place}: the table needs a column with each row's value")
    if len(numeric) > 1:
        raise InputError(
            f"{table.header_place}: {numeric[0].label} and {numeric[1].label} could both hold the "
            f"values; leave one out with {option('ignore', ...)}, or if they are agents use "
            + option("layout", "wide")
        )
    return numeric[0]


def _rows_by_agent(key: Field | None, row_count: int) -> dict[str, list[int]]:
    """Group the rows by their agents, in the order in which the agents first appear."""
    if key is None:
        return {"Agent 1": list(range(row_count))}
    groups: dict[str, list[int]] = {}
    for i, cell in enumerate(key.cells):
        if is_blank(cell):
            raise InputError(f"{key.column().at(i)}: the agent's name is missing")
        name = cell.strip() if isinstance(cell, str) else str(cell).removesuffix(".0")
        groups.setdefault(normalize("NFC", name), []).append(i)
    _question_names(groups)
    return groups


def _question_names(names: Iterable[str]) -> None:
    """Note names that differ only in case, accents or punctuation, and names such as Total."""
    first_spellings: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, normalize("NFKD", name).casefold()))
        first_spelling = first_spellings.setdefault(letters, name)
        if first_spelling != name:
            note(f"{quoted(first_spelling)} and {quoted(name)} are read as two agents")
        if headings.names_sum(name):
            note(f"{quoted(name)} is read as an agent; if it is not one, remove its rows")


def _draft(table: HeadedTable, marks: Marks, key: Field | None, worth_fields: list[Field]) -> Draft:
    groups = _rows_by_agent(key, len(marks.starts))
    reading = table.reading
    rows = extents_of(marks, reading.is_pie, reading.inclusive, list(groups.values()))
    if len(worth_fields) == 1:
        question_rates(table, worth_fields[0], rows)

    def valuations() -> Iterator[Valuation]:
        for name, own in groups.items():
            worths = [read_worths(table, field.column().subset(own)) for field in worth_fields]
            with located(f"agent {quoted(name)}"):
                valuation = _valuation(table, rows.subset(own), worths)
            yield valuation

    return Draft(list(groups), within_memory(valuations()), rows.axis, pad=True)


def _valuation(table: HeadedTable, rows: Extents, columns: list[Sequence[mpq]]) -> Valuation:
    """Make one agent's valuation from a column of worths, or from the two columns of a slope."""
    stretches = Stretches(rows, table.reading.is_pie)
    if len(columns) == 1:
        return valuation_of(table, stretches, columns[0])
    slopes = stretches.slopes(*columns)
    v = Valuation(stretches.breakpoints, slopes, tolerance=table.reading.tolerance)
    return v.listing(stretches.listed)
