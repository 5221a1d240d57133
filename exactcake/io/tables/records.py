"""A table in JSON: a list of rows that are objects, or an object of columns."""

from itertools import zip_longest

from exactcake.io.tables.sheet import Sheet
from exactcake.model.positions import headings

_AGENT_KEYS = {"values", "densities", "breakpoints"}


def sheet_from_json(data: object) -> Sheet | None:
    """The table, or None if the JSON is an instance in one of its own forms."""
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        keys = list(dict.fromkeys(key for row in data for key in row))
        if not _AGENT_KEYS & set(keys):
            return Sheet(keys, [[row.get(key) for key in keys] for row in data], 1)
    if isinstance(data, dict) and all(isinstance(column, list) for column in data.values()):
        has_positions = any(len(key) > 1 and headings.names_positions(key) for key in data)
        if has_positions and not _AGENT_KEYS & data.keys():
            return Sheet(list(data), list(zip_longest(*data.values())), 1)
    return None
