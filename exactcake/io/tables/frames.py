"""Read an instance from a pandas frame."""

from collections.abc import Iterable, Mapping
from typing import Any

from exactcake.io.draft import OPTIONS, Draft, Reading, reading_of
from exactcake.io.instances import from_draft
from exactcake.io.positions import headings
from exactcake.io.positions.column import Places
from exactcake.io.tables.fields import Field, in_plain_form
from exactcake.io.tables.layouts import draft_from_sheet
from exactcake.io.tables.sheet import INDEX, Sheet, require_size
from exactcake.io.tables.stacks import with_one_header
from exactcake.model.axis import Length
from exactcake.model.errors import InputError, holding_notes
from exactcake.model.instance import Instance
from exactcake.model.rational import Number


def from_frame(
    frame: Any,
    separation: Length,
    shape: str = "cake",
    *,
    decimal: str | None = None,
    layout: str | None = None,
    ignore: str | Iterable[str] | None = None,
    densities: bool | None = None,
    inclusive: bool | None = None,
    positions: str | None = None,
    date_order: str | None = None,
    pad: bool = False,
    tolerance: Number | None = None,
    columns: str | Mapping[str, object] | None = None,
    step: Length | None = None,
    labels: str | None = None,
    week_starts: str | None = None,
    grid: Length | None = None,
    closed: str | Iterable[object] | None = None,
    unbroken: bool | None = None,
    shortest: Length | None = None,
    longest: Length | Iterable[Length] | Mapping[str, Length] | None = None,
) -> Instance:
    """Read a pandas frame or Series in any layout of a table file, with the options of `load`.

    The index counts as a column, where it gives the positions or the agents. A missing value is
    an empty cell, which is 0. Errors count rows from 1.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"start": [0, 4], "end": [2, 6], "Ann": [0.4, 0.6]})
    >>> from_frame(frame, separation=1)["Ann"].eval(0, 3)
    mpq(2,5)
    """
    options = {name: value for name, value in locals().items() if name in OPTIONS}
    if not hasattr(frame, "iloc"):
        raise InputError(f"from_frame needs a pandas DataFrame; got {type(frame).__name__}")
    reading = reading_of(shape, options)
    with holding_notes():
        return from_draft(draft_from_frame(frame, reading), separation, reading, "the frame")


def draft_from_frame(frame: Any, reading: Reading) -> Draft:
    """Read a frame or a Series as a table."""
    if frame.ndim == 1:
        frame = frame.to_frame("Agent 1" if frame.name is None else frame.name)
    return draft_from_sheet(_sheet_from_frame(frame), reading)


def _sheet_from_frame(frame: Any) -> Sheet:
    """Make a sheet whose first columns are the frame's index, which may have several."""
    require_size(rows=len(frame), cells=frame.size)
    indexes = [frame.index.get_level_values(j) for j in range(frame.index.nlevels)]
    if headings.include_start_and_end(map(str, frame.columns)):
        indexes = [index for index in indexes if _matters_beside_positions(index, frame)]
    index_headings = [INDEX if index.name is None else index.name for index in indexes]
    columns = indexes + [column for _, column in frame.items()]
    rows = list(zip(*map(_cells_of, columns)))
    if frame.columns.nlevels > 1:
        *uppers, lowest = zip(*frame.columns)
        above = [[*[None] * len(indexes), *level] for level in uppers]
        stacked = with_one_header(Sheet([*index_headings, *lowest], rows, 1, above=above))
        if stacked.levels:
            return Sheet(stacked.header, rows, first_row=1)
    return Sheet([*index_headings, *frame.columns], rows, first_row=1)


def _cells_of(column: Any) -> list[object]:
    # Going through the column's own array keeps a float32's shortest decimal.
    return [None if missing else cell for cell, missing in zip(column.array, column.isna())]


def _matters_beside_positions(index: Any, frame: Any) -> bool:
    """Say whether an index names agents, holds times, or has labels that group the rows."""
    if headings.names_agents(str(index.name)):
        return True
    if index.dtype.kind in "iuf":
        return False
    field = in_plain_form(Field(index.name, 1, _cells_of(index), Places(range(len(index)))))
    has_no_values = len(frame.columns) == 2
    return field.holds_times or index.has_duplicates or has_no_values
