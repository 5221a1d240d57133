"""Load an instance from a file, or one of the examples."""

import re
import warnings
from pathlib import Path

from exactcake.io.decoding import decode
from exactcake.io.draft import Draft
from exactcake.io.fields import parse_json
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.instance_json import draft_from_json
from exactcake.model.clock import is_clock
from exactcake.model.errors import InputError, InputWarning, located, quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import Number
from exactcake.model.setting import as_separation

EXAMPLES = {
    "street-fair": "Three stalls on a street of 100 metres, 4 metres apart.",
    "plateau": "The cake worth 0.4, 0 and 0.6 in thirds, after Theorem 3.5, for two agents.",
    "figure-1": "Figure 1: a pie with no MMS-fair allocation.",
    "figure-4": "Figure 4: no MMS-fair allocation when each agent may have two pieces.",
    "appendix-d": "Appendix D: two agents who prefer different ordinal shares of a pie.",
    "jfk": "Five airlines' scheduled 2013 departures from JFK by quarter hour, 20 minutes apart "
    "(counted from the nycflights13 data set, CC0).",
}
_JFK_SEPARATION = 20
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENS_JSON = re.compile(r"\s*[{\[]")


def load(
    path: PathLike,
    separation: Number | None = None,
    shape: str | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Instance:
    """Read an instance from JSON, CSV or .xlsx; the path ``-`` is standard input.

    `separation` and `shape` override the file. The rest settle what a file leaves open: whether
    its `decimal` mark is "point" or "comma", its `encoding`, and the `sheet` of a workbook.

    Raises `InputError`, naming the place, for anything malformed or ambiguous.
    """
    with located(label(path)):
        data = read_bytes(path)
        if data.startswith(_OLD_EXCEL):
            raise InputError("is an old .xls or a protected workbook; save it as .xlsx or CSV")
        text = None if data.startswith(_ZIP) else decode(data, encoding)
        if text is not None and _is_json(text, label(path)):
            draft = draft_from_json(parse_json(text))
        else:  # imported here, so that a run on JSON starts sooner
            from exactcake.io.sheets import sheet_from_text
            from exactcake.io.tables import draft_from_sheet

            if text is None:
                from exactcake.io.workbooks import sheet_from_workbook

                table = sheet_from_workbook(data, sheet)
            else:
                table = sheet_from_text(text)
            draft = draft_from_sheet(table, shape, decimal)
    return from_draft(draft, separation, shape, label(path))


def _is_json(text: str, name: str) -> bool:
    """Go by the content, unless a table's title starts with a bracket or JSON's with a comment."""
    if _OPENS_JSON.match(text):
        return not name.lower().endswith((".csv", ".tsv"))
    return name.lower().endswith(".json") and not text.isspace() and bool(text)


def from_draft(draft: Draft, separation: Number | None, shape: str | None, place: str) -> Instance:
    gap = None if separation is None else as_separation(separation)
    with located(place):
        if gap is None and draft.separation is None:
            raise InputError("the separation is missing; give it with --separation")
        gap = as_separation(draft.separation) if gap is None else gap
        if is_clock(draft.separation if separation is None else separation) and not draft.clock:
            note = "the separation is a clock time, so the positions are taken to be minutes"
            warnings.warn(note, InputWarning, stacklevel=3)
        form = shape or draft.shape
        return Instance(draft.valuations, gap, form, names=draft.names, clock=draft.clock)


def example(name: str, separation: Number | None = None, shape: str | None = None) -> Instance:
    """Return a bundled instance. ``exactcake examples`` lists them.

    >>> example("figure-1").names
    ('Alice', 'Bob')
    """
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"there is no example {quoted(name)}; try {', '.join(EXAMPLES)}")
    folder = Path(__file__).with_name("examples")
    if name == "jfk":  # a table has no place for a separation
        gap = _JFK_SEPARATION if separation is None else separation
        return load(folder / "jfk.csv", gap, shape)
    return load(folder / f"{name}.json", separation, shape)
