"""A table in JSON, in the forms that pandas writes: rows, columns, or columns by label."""

from itertools import zip_longest
from typing import Any

from exactcake.io.positions import headings
from exactcake.io.tables.sheet import INDEX, Sheet
from exactcake.model.errors import note

_AGENT_KEYS = {"values", "densities", "breakpoints"}


def sheet_from_json(data: object) -> Sheet | None:
    """The table, or None if the JSON is an instance in one of its own forms."""
    if isinstance(data, list):
        return _of_rows(data) if _all_are(dict, data) else None
    if not isinstance(data, dict) or _AGENT_KEYS & data.keys():
        return None
    if _all_are(dict, list(data.values())):
        return _of_labelled_columns(data)
    if not _all_are(list, list(data.values())):
        return None
    if data.keys() == {"columns", "index", "data"} and _all_are(list, data["data"]):
        rows = [[label, *row] for label, row in zip(data["index"], data["data"])]
        return Sheet([INDEX, *data["columns"]], rows, 1)
    named = [key for key in data if headings.names_positions(key)]
    if any(len(key) > 1 for key in named):
        return Sheet(list(data), list(zip_longest(*data.values())), 1)
    if named:
        note(f"{named[0]} is read as an agent; if it holds positions, name it position")
    return None


def _all_are(kind: type, items: list[Any]) -> bool:
    return bool(items) and all(isinstance(item, kind) for item in items)


def _of_rows(rows: list[dict[str, Any]]) -> Sheet | None:
    keys = list(dict.fromkeys(key for row in rows for key in row))
    if _AGENT_KEYS & set(keys):
        return None
    return Sheet(keys, [[row.get(key) for key in keys] for row in rows], 1)


def _of_labelled_columns(columns: dict[str, dict[str, Any]]) -> Sheet | None:
    labels = list(dict.fromkeys(label for column in columns.values() for label in column))
    if _AGENT_KEYS & set(labels):
        return None
    rows = [[label, *(column.get(label) for column in columns.values())] for label in labels]
    return Sheet([INDEX, *columns], rows, 1)
