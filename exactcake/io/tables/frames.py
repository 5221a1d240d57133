"""An instance from pandas."""

from collections.abc import Iterable
from typing import Any

from exactcake.io.draft import Reading, as_names
from exactcake.io.instances import from_draft
from exactcake.io.positions import headings
from exactcake.io.tables.pipeline import draft_from_sheet
from exactcake.io.tables.sheet import INDEX, Sheet, require_size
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
    )
    if frame.ndim == 1:
        frame = frame.to_frame("Agent 1" if frame.name is None else frame.name)
    with holding_notes():
        return from_draft(
            draft_from_sheet(_sheet(frame), reading), separation, reading, "the frame"
        )


def _sheet(frame: Any) -> Sheet:
    require_size(len(frame), frame.size)
    levels = [frame.index.get_level_values(j) for j in range(frame.index.nlevels)]
    sides = {headings.plain_side(str(heading)) for heading in frame.columns}
    if sides & {"start", "from"} and sides & {"end", "to"}:
        levels = [level for level in levels if _matters(level)]
    header = [INDEX if level.name is None else level.name for level in levels]
    columns = [*levels, *(column for _, column in frame.items())]
    # Going through each column's own array keeps a float32's shortest decimal.
    cells = [
        [None if missing else cell for cell, missing in zip(column.array, column.isna())]
        for column in columns
    ]
    return Sheet([*header, *frame.columns], list(zip(*cells)), 1)


def _matters(level: Any) -> bool:
    """Beside start and end, an index matters if it names agents or groups the rows."""
    if headings.names_agents(str(level.name)):
        return True
    return level.dtype.kind not in "iuf" and (level.has_duplicates or level.dtype.kind == "M")
