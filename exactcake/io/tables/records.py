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
    if isinstance(data, list):
        return _of_rows(data) if _all_are(dict, data) else None
    if not isinstance(data, dict) or _AGENT_KEYS & data.keys():
        return None
    if _all_are(dict, data.values()):
        return _of_labelled_columns(data)
    if not _all_are(list, data.values()):
        return None
    if data.keys() == {"columns", "index", "data"} and _all_are(list, data["data"]):
        return _of_split_frame(data)
    return _of_columns(data)


def _all_are(kind: type, items: Collection[Any]) -> bool:
    return bool(items) and all(isinstance(item, kind) for item in items)


def _keys_in(objects: Iterable[dict[str, Any]]) -> list[str]:
    """List every key of the objects once, in the order in which the keys first appear."""
    return list(dict.fromkeys(chain.from_iterable(objects)))


def _of_rows(rows: list[dict[str, Any]]) -> Sheet | None:
    """Read the form ``[{"hour": 9, "Ann": 5}, ...]``."""
    header = _keys_in(rows)
    if _AGENT_KEYS.intersection(header):
        return None
    cells = [list(map(row.get, header)) for row in rows]
    return Sheet(header, cells, first_row=1)


def _of_labelled_columns(columns: dict[str, dict[str, Any]]) -> Sheet | None:
    """Read the form ``{"Ann": {"09:00": 5, ...}, ...}``."""
    labels = _keys_in(columns.values())
    if _AGENT_KEYS.intersection(labels):
        return None
    rows = []
    for label in labels:
        cells = [column.get(label) for column in columns.values()]
        rows.append([label, *cells])
    return Sheet([INDEX, *columns], rows, first_row=1)


def _of_split_frame(frame: dict[str, list[Any]]) -> Sheet:
    """Read the form ``{"columns": [...], "index": [...], "data": [[...], ...]}``."""
    labels = frame["index"]
    data = frame["data"]
    if len(labels) != len(data):
        raise InputError(f"'index' has {len(labels)} labels, but 'data' has {len(data)} rows")
    rows = [[label, *row] for label, row in zip(labels, data)]
    return Sheet([INDEX, *frame["columns"]], rows, first_row=1)


def _of_columns(columns: dict[str, list[Any]]) -> Sheet | None:
    """Read the form ``{"hour": [9, ...], "Ann": [5, ...]}``, unless every key may be an agent."""
    position_keys = [key for key in columns if headings.names_positions(key)]
    if any(len(key) > 1 for key in position_keys):
        _note_short_columns(columns)
        rows = list(zip_longest(*columns.values()))
        return Sheet(list(columns), rows, first_row=1)
    if position_keys:
        note(f"{position_keys[0]} is read as an agent; if it holds positions, name it position")
    return None


def _note_short_columns(columns: dict[str, list[Any]]) -> None:
    """A list that lacks an entry in its middle would put the later ones in the wrong rows."""
    rows = max(map(len, columns.values()))
    for heading, cells in columns.items():
        if len(cells) < rows:
            note(f"{quoted(heading)} fills {len(cells)} of {rows} rows; the rest are read as blank")
