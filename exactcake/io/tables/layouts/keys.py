"""Find the *key* of a long table: the field that names each row's agent."""

from itertools import pairwise
from typing import NamedTuple

from exactcake.io.positions import headings
from exactcake.io.positions.marks import Marks
from exactcake.io.tables.accounting import worth_fields
from exactcake.io.tables.answers import advice
from exactcake.io.tables.fields import Field
from exactcake.io.tables.roles import Roles
from exactcake.io.tables.table import HeadedTable
from exactcake.model.errors import InputError, option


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
        return [field for field in likeliest if field.variety > 1]


def _key_clues(table: HeadedTable, fields: list[Field], sloped: bool) -> _KeyClues:
    numeric = worth_fields(table, fields)
    texts = [field for field in fields if field.is_text and not field.holds_times]
    texts = [field for field in texts if field not in numeric]
    texts = [field for field in texts if not headings.names_remarks(field.heading)]
    named = [f for f in fields if headings.names_agents(f.heading) and _holds_names(f)]
    headed_as_values = any(headings.names_values(field.heading) for field in numeric)
    has_values = sloped or headed_as_values or len(table.named("value")) == 1
    identifiers = [f for f in numeric if headings.is_identifier(f.heading) and _holds_names(f)]
    return _KeyClues(texts, numeric, named, identifiers if has_values else [], has_values)


def _holds_names(field: Field) -> bool:
    """Say whether the field holds text, or whole numbers with none missing."""
    if field.kind == "text":
        return not field.holds_answers or field.variety == 1 or len(str(field.sample[0])) == 1
    return all(str(cell).strip().removesuffix(".0").isdigit() for cell in set(field.cells))


def find_key(table: HeadedTable, roles: Roles, fields: list[Field], sloped: bool) -> Field | None:
    """Find the field that names each row's agent. A wide table has none, nor has a lone slope."""
    if named := table.the("agent"):
        return named
    clues = _key_clues(table, fields, sloped)
    if not clues.numeric and not sloped:  # Then the rows say when the agents are free.
        named_texts = [field for field in clues.texts if headings.is_identifier(field.heading)]
        candidates = clues.named or named_texts or clues.candidates() or clues.texts
        is_faulty_agent = len(fields) == 1 and not clues.named and not named_texts
        if is_faulty_agent and not _rows_overlap(roles.marks(table)) and not table.reading.layout:
            return None
        return _one_of(table, candidates) if candidates else None
    if clues.named:
        headed = clues.named[0]
        if clues.has_values or table.reading.layout is not None:
            return headed
        # Numbers under a heading such as Owner are an agent's.
        could_be_wide = len(clues.numeric) > 1
        if headed.kind == "text" and (not could_be_wide or _rows_overlap(roles.marks(table))):
            return headed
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
            f"which with {option('layout', 'long')} or {table.ignoring(candidates[0])}"
        )
    return None


def _one_of(table: HeadedTable, candidates: list[Field]) -> Field:
    if len(candidates) > 1:
        first, second, *_ = candidates
        raise InputError(
            f"{table.header_place}: {first.label} and {second.label} could both name the agents; "
            f"choose with {table.naming(agent=None)}{advice(*second.sample)}"
        )
    return candidates[0]


def _rows_overlap(marks: Marks) -> bool:
    rows = sorted(zip(marks.starts, marks.ends or marks.starts))
    for (start, end), (next_start, _) in pairwise(rows):
        if next_start < end or next_start == start:
            return True
    return False
