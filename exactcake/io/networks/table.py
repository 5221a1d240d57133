"""Read a table that has a row for each edge."""

import re
from itertools import zip_longest

from exactcake.io.draft import Reading
from exactcake.io.networks.draft import (
    AGENT,
    LABEL,
    NetworkDraft,
    agents_among,
    checked_edge,
    question_series,
    question_spellings,
    uses_of,
)
from exactcake.io.positions.column import is_blank
from exactcake.io.tables.cells import Numbers, Unreadable
from exactcake.io.tables.sheet import Sheet, has_data, is_unheaded, text_of
from exactcake.model.errors import InputError, located, note, option, quoted
from exactcake.model.network import NETWORK
from exactcake.model.progress import ticking
from exactcake.results.accounts import LEFT_OUT, Layout, Use

ROLES = ("from", "to", "length")
_UNIT = re.compile(r"\s*[(\[].*|_k?m$")
_TOTALS = ("total", "sum")


def role_of(heading: object) -> str | None:
    """Say which of `ROLES` a heading names. It may have a unit, as in "Length (m)"."""
    word = _UNIT.sub("", str(heading).strip().lower())
    return word if word in ROLES else None


def draft_from_edge_table(sheet: Sheet, reading: Reading) -> NetworkDraft:
    """Read the columns from, to and length, and one for each agent."""
    listed = list(enumerate(sheet.rows or zip(*sheet.columns), sheet.first_row))
    rows = {number: row for number, row in listed if has_data(row)}
    columns: dict[str, tuple[object, ...]] = {}
    for j, (title, *cells) in enumerate(zip_longest(sheet.header, *rows.values()), 1):
        name = f"column {j}" if is_unheaded(title) else str(title).strip()
        if name in columns:
            raise InputError(f"two columns are headed {quoted(name)}")
        if is_unheaded(title) and name not in reading.ignore and not all(map(is_blank, cells)):
            remedy = option("ignore", [*reading.ignore, name])
            raise InputError(f"{name} has no heading; add one, or use {remedy}")
        columns[name] = tuple(cells)
    uses = uses_of({name: _kind(name, cells) for name, cells in columns.items()}, reading.ignore)
    by_role = {use.role: name for name, use in uses.items()}
    for role in ROLES:
        if sum(use.role == role for use in uses.values()) != 1:
            raise InputError(f"a network's table needs one column headed {role}")
    for name, use in uses.items():
        if use.role in (LABEL, LEFT_OUT) and name not in reading.ignore:
            is_plain = name.lower() in ("name", LABEL, "street") or name.startswith("column ")
            if not is_plain and _kind(name, columns[name]) != AGENT:
                note(f"{quoted(name)} is no agent, since it has no numbers")
    names = agents_among(uses)
    numeric = [by_role["length"], *names]
    numbers = Numbers([columns[name] for name in numeric], sheet.delimiter, reading.decimal)
    edges = []
    for i, number in enumerate(ticking(rows, "reading rows", every=256)):
        read = []
        for name in numeric:
            with located(f"{sheet.row_word} {number}, {name}"):
                read.append(numbers.read(columns[name][i]))
        with located(f"{sheet.row_word} {number}"):
            source, target = (_node(columns[by_role[role]][i], role) for role in ROLES[:2])
            edges.append(checked_edge(source, target, read[0], read[1:]))
    for i, name in enumerate(names):
        question_series(name, [edge[3][i] for edge in edges], reading.ignore)
        if name.lower() in _TOTALS:
            remedy = option("ignore", [*reading.ignore, name])
            note(f"{quoted(name)} is read as an agent; if it only adds the others up, use {remedy}")
    question_spellings(node for edge in edges for node in edge[:2])
    labels = [str(x or "").strip() for x in columns[by_role[LABEL]]] if LABEL in by_role else []
    others = [*enumerate(sheet.above, 1), *(entry for entry in listed if entry[0] not in rows)]
    unused = [Use(k, text_of(row), LEFT_OUT, "it is a title or a comment") for k, row in others]
    layout = Layout(NETWORK, tuple(uses.values()), tuple(use for use in unused if use.text))
    return NetworkDraft(edges, names, labels=labels, layout=layout)


def _kind(name: str, cells: tuple[object, ...]) -> str:
    """One number makes a column an agent's, so that a mistyped cell in it is an error."""
    if role := role_of(name):
        return role
    filled = [cell for cell in cells if not is_blank(cell)]
    if not filled:
        return LEFT_OUT
    has_numbers = any(not isinstance(x, str) or re.fullmatch(r"[\W\d]*\d\W*", x) for x in filled)
    has_numbers = has_numbers or all(str(x)[0].isdigit() for x in filled)
    return AGENT if has_numbers and name.lower() not in ("name", LABEL) else LABEL


def _node(cell: object, role: str) -> str:
    if isinstance(cell, Unreadable):
        raise InputError(cell.problem)
    if is_blank(cell):
        raise InputError(f"the node under {role} is missing")
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
