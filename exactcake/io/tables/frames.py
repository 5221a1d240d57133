"""Read an instance from a pandas frame."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

from exactcake.io.draft import Draft, Reading, reading_of
from exactcake.io.instances import from_draft
from exactcake.io.positions import headings
from exactcake.io.positions.column import Places
from exactcake.io.tables.fields import Field, in_plain_form
from exactcake.io.tables.layouts import draft_from_sheet
from exactcake.io.tables.sheet import INDEX, Row, Sheet, require_size
from exactcake.io.tables.stacks import with_one_header
from exactcake.model.axis import Length
from exactcake.model.errors import InputError, holding_notes
from exactcake.model.instance import Instance, Lengths, Pins
from exactcake.model.progress import watch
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
    zone: str | datetime.tzinfo | None = None,
    answers: str | Mapping[str, Number] | None = None,
    grid: Length | None = None,
    closed: str | Iterable[object] | None = None,
    unbroken: bool | None = None,
    shortest: Lengths | None = None,
    longest: Lengths | None = None,
    pin: Pins | None = None,
    keep: object = None,
    time_limit: Number | None = None,
) -> Instance:
    """Read a pandas frame or Series in any layout of a table file.

    The keywords are those of `load`, but for a file's `encoding` and `sheet`.

    Parameters
    ----------
    frame : pandas.DataFrame or pandas.Series
        The table. Its index counts as a column, where it gives the positions or the agents. A
        missing value is an empty cell, which is 0. Errors count rows from 1.
    separation : length
        The least distance between two pieces.
    shape : {"cake", "pie"}
        A line or a circle.
    decimal : {"point", "comma"}, optional
        The decimal mark in cells of text.
    layout : {"wide", "long", "rows"}, optional
        A column for each agent, a row for each agent and stretch, or a row for each agent.
    ignore : str or list, optional
        The columns to leave out, as "A,B" or as a list.
    densities : bool, optional
        Whether cells are rates per unit of length, not each stretch's worth.
    inclusive : bool, optional
        Whether an end of 10:59 means up to 11:00.
    positions : {"number", "clock", "date"}, optional
        What cells such as 0900 and 20310125 are.
    date_order : {"day-first", "month-first"}, optional
        How to read 03/04/2031.
    pad : bool
        Whether agents whose spans differ value the rest at 0.
    tolerance : number, optional
        How far the steps for a sloped density may be off; by default 1e-6.
    columns : str or dict, optional
        The columns' roles, as "start=Von,end=Bis" or as a dict. The roles are start, end,
        duration, day, agent and value.
    step : length, optional
        How long each row lasts, where one column gives the positions.
    labels : {"start", "end"}, optional
        Which side of its row that one column gives.
    week_starts : str, optional
        The first day of a week that has no dates.
    zone : str or tzinfo, optional
        The time zone, such as "Europe/Berlin", in which dates' clock times are read, closed and
        shown; by default the one that they carry.
    answers : str or dict, optional
        What words or symbols in the cells are worth, as "Ideal=5,Not available=0" or as a dict.
    grid : length or "rows", optional
        The step on which pieces start and end. `Instance` describes the constraints.
    closed : str or list, optional
        The stretches that nobody can use.
    unbroken : bool, optional
        Whether no piece may pause over a closed stretch.
    shortest, longest : length, list or dict, optional
        The least and the greatest open length, for all agents or for each.
    pin : dict or str, optional
        For some agents, a stretch that her piece must contain.
    keep : path, result or dict, optional
        An earlier plan, to whose pieces the agents are pinned.
    time_limit : number, optional
        The most seconds to spend.

    Returns
    -------
    Instance
        The frame's agents, in its order.

    Raises
    ------
    InputError
        For anything malformed or ambiguous. The message names the place.
    TimeLimitError
        When the time is up.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"start": [0, 4], "end": [2, 6], "Ann": [0.4, 0.6]})
    >>> from_frame(frame, separation=1)["Ann"].eval(0, 3)
    mpq(2,5)
    """
    reading = reading_of(locals())
    if not hasattr(frame, "iloc"):
        raise InputError(f"from_frame needs a pandas DataFrame; got {type(frame).__name__}")
    with watch(time_limit), holding_notes():
        return from_draft(draft_from_frame(frame, reading), separation, reading, "the frame")


def draft_from_frame(frame: Any, reading: Reading) -> Draft:
    """Read a frame or a Series as a table, whose first columns are the levels of its index."""
    if frame.ndim == 1:
        frame = frame.to_frame("Agent 1" if frame.name is None else frame.name)
    require_size(rows=len(frame), cells=frame.size)
    indexes = [frame.index.get_level_values(j) for j in range(frame.index.nlevels)]
    if headings.include_start_and_end(map(str, frame.columns)):
        indexes = [index for index in indexes if _matters_beside_positions(index, frame)]
    index_headings = [INDEX if index.name is None else index.name for index in indexes]
    columns = indexes + [column for _, column in frame.items()]
    rows = list(zip(*map(_cells_of, columns)))
    header: Row = [*index_headings, *frame.columns]
    if frame.columns.nlevels > 1:
        *uppers, lowest = zip(*frame.columns)
        above = [[*[None] * len(indexes), *level] for level in uppers]
        stacked = with_one_header(Sheet([*index_headings, *lowest], rows, 1, above=above))
        if stacked.levels:
            header = stacked.header
    return draft_from_sheet(Sheet(header, rows, first_row=1), reading)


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
