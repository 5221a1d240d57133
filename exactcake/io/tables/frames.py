"""Read an instance from a pandas frame."""

from collections.abc import Iterable, Mapping
from typing import Any

from exactcake.io.draft import Reading, as_names
from exactcake.io.instances import from_draft
from exactcake.io.positions import headings
from exactcake.io.tables.layouts import draft_from_sheet
from exactcake.io.tables.sheet import INDEX, Sheet, require_size
from exactcake.model.axis import Length
from exactcake.model.constraints import given_options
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
    >>> frame = pd.DataFrame({"start": [0, 2], "end": [1, 3], "Ann": [0.4, 0.6]})
    >>> from_frame(frame, separation=1)["Ann"].eval(0, 2)
    mpq(2,5)
    """
    if not hasattr(frame, "iloc"):
        raise InputError(f"from_frame needs a pandas DataFrame; got {type(frame).__name__}")
    reading = Reading(
        shape=shape,
        decimal=decimal,
        layout=layout,
        ignore=as_names(ignore),
        densities=densities,
        inclusive=inclusive,
        positions=positions,
        date_order=date_order,
        pad=pad,
        tolerance=tolerance,
        constraints=given_options(
            {
                "grid": grid,
                "closed": closed,
                "unbroken": unbroken,
                "shortest": shortest,
                "longest": longest,
            }
        ),
    )
    if frame.ndim == 1:
        name = "Agent 1" if frame.name is None else frame.name
        frame = frame.to_frame(name)
    with holding_notes():
        draft = draft_from_sheet(_sheet_from_frame(frame), reading)
        return from_draft(draft, separation, reading, "the frame")


def _sheet_from_frame(frame: Any) -> Sheet:
    """Make a sheet whose first columns are the frame's index, which may have several."""
    require_size(rows=len(frame), cells=frame.size)
    indexes = [frame.index.get_level_values(j) for j in range(frame.index.nlevels)]
    if headings.include_start_and_end(map(str, frame.columns)):
        indexes = [index for index in indexes if _matters_beside_positions(index)]
    index_headings = [INDEX if index.name is None else index.name for index in indexes]
    columns = indexes + [column for _, column in frame.items()]
    rows = list(zip(*map(_cells_of, columns)))
    return Sheet([*index_headings, *frame.columns], rows, first_row=1)


def _cells_of(column: Any) -> list[object]:
    # Going through the column's own array keeps a float32's shortest decimal.
    return [None if missing else cell for cell, missing in zip(column.array, column.isna())]


def _matters_beside_positions(index: Any) -> bool:
    """Say whether an index names agents, holds dates, or has labels that group the rows."""
    if headings.names_agents(str(index.name)):
        return True
    holds_numbers = index.dtype.kind in "iuf"
    holds_dates = index.dtype.kind == "M"
    return holds_dates or (not holds_numbers and index.has_duplicates)
