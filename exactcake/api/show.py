"""`show`: what was read from a file?"""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

from exactcake.io.draft import reading_of
from exactcake.io.instances import from_draft, load_stating
from exactcake.model.axis import Length
from exactcake.model.errors import collecting_notes
from exactcake.model.instance import Lengths, Pins
from exactcake.model.network import Network
from exactcake.model.progress import watch
from exactcake.model.rational import Number
from exactcake.results.accounts import Account, account_of
from exactcake.results.network_account import network_account


def show(
    source: Any,
    separation: Length = 0,
    shape: str | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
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
) -> Account | Any:
    """Read a file or a pandas frame as `load` would, and give an account of it.

    Parameters
    ----------
    source : str, path, pandas.DataFrame or pandas.Series
        What to read.
    separation : length
        The least distance between two pieces.
    shape : {"cake", "pie", "network"}, optional
        By default the file's, or else a cake. A table of edges needs "network".
    decimal : {"point", "comma"}, optional
        The decimal mark in cells of text.
    encoding : str, optional
        The text's encoding, such as "cp1250".
    sheet : str, optional
        The sheet of a workbook.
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
    Account or NetworkAccount
        The agents, the stretches, each column's role, and all that was left out or assumed.

    Raises
    ------
    InputError
        For anything malformed or ambiguous. The message names the place.
    TimeLimitError
        When the time is up.

    Examples
    --------
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"Von": [0, 2], "Bis": [2, 3], "Ida": ["ja", "nein"]})
    >>> [(column.text, column.role) for column in show(frame).columns]
    [('', 'left out'), ('Von', 'start'), ('Bis', 'end'), ('Ida', 'value')]
    """
    reading = reading_of(locals())
    with watch(time_limit), collecting_notes() as notes:
        if hasattr(source, "iloc"):
            from exactcake.io.tables.frames import draft_from_frame

            draft = draft_from_frame(source, reading)
            instance = from_draft(draft, separation, reading, "the frame")
            layout_found = draft.layout
        else:
            found, stated = load_stating(source, separation, reading)
            if isinstance(found, Network):
                return network_account(found, stated.layout, notes)
            instance, layout_found = found, stated.layout
    return account_of(instance, layout_found, notes)
