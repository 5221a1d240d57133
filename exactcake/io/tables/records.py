"""Find a table in JSON, in the forms that pandas writes: rows, columns, or columns by label."""

from collections.abc import Collection, Iterable
from itertools import chain, zip_longest
from typing import Any

from exactcake.io.positions import headings
from exactcake.io.tables.sheet import INDEX, Sheet
from exactcake.model.errors import InputError, note, quoted

# JSON with one of these keys describes agents, and is no table.
_AGENT_KEYS = {"values", "densities", "breakpoints"}


def sheet_from_json(data: object) -> Sheet | None:
    """Return the table, or None if the JSON is an instance in one of its own forms."""
    if isinstance(data, list) and _all_are(dict, data):  # [{"hour": 9, "Ann": 5}, ...]
        header = _keys_in(data)
        if _AGENT_KEYS.intersection(header):
            return None
        return Sheet(header, [list(map(row.get, header)) for row in data], first_row=1)
    if not isinstance(data, dict) or _AGENT_KEYS & data.keys():
        return None

    if _all_are(dict, data.values()):  # {"Ann": {"09:00": 5, ...}, ...}
        labels = _keys_in(data.values())
        if _AGENT_KEYS.intersection(labels):
            return None
        rows = [[label, *(column.get(label) for column in data.values())] for label in labels]
        return Sheet([INDEX, *data], rows, first_row=1)
    if not _all_are(list, data.values()):
        return None

    if data.keys() == {"columns", "index", "data"} and _all_are(list, data["data"]):
        labels = data["index"]
        rows = data["data"]
        if len(labels) != len(rows):
            raise InputError(f"'index' has {len(labels)} labels, but 'data' has {len(rows)} rows")
        rows = [[label, *row] for label, row in zip(labels, rows)]
        return Sheet([INDEX, *data["columns"]], rows, first_row=1)
    return _of_columns(data)


def _of_columns(columns: dict[str, list[Any]]) -> Sheet | None:
    """Read the form ``{"hour": [9, ...], "Ann": [5, ...]}``, unless every key may be an agent."""
    position_keys = [key for key in columns if headings.names_positions(key)]
    if all(len(key) <= 1 for key in position_keys):
        if position_keys:
            note(f"{position_keys[0]} is read as an agent; if it holds positions, name it position")
        return None
    rows = list(zip_longest(*columns.values()))
    # A list that lacks an entry in its middle would put the later ones in the wrong rows.
    for heading, cells in columns.items():
        if len(cells) < len(rows):
            filled = f"{len(cells)} of {len(rows)} rows"
            note(f"{quoted(heading)} fills {filled}; the rest are read as blank")
    return Sheet(list(columns), rows, first_row=1)


def _all_are(kind: type, items: Collection[Any]) -> bool:
    return bool(items) and all(isinstance(item, kind) for item in items)


def _keys_in(objects: Iterable[dict[str, Any]]) -> list[str]:
    """List every key of the objects once, in the order in which the keys first appear."""
    return list(dict.fromkeys(chain.from_iterable(objects)))
