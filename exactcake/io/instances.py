"""Load an instance from a file, or one of the examples."""

import datetime
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.io.decoding import decode, is_calendar, is_workbook
from exactcake.io.draft import Draft, Reading, reading_of
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.instance_json import draft_from_json
from exactcake.io.json_fields import parse_json
from exactcake.io.networks.draft import NetworkDraft, network_of, require_network_reading
from exactcake.io.networks.network_json import draft_from_network_json, is_network_json
from exactcake.model import limits
from exactcake.model.axis import CLOCK, Axis, Length, as_length, as_separation
from exactcake.model.clock import is_clock
from exactcake.model.durations import duration
from exactcake.model.errors import (
    InputError,
    LimitError,
    collecting_notes,
    holding_notes,
    located,
    note,
    option,
    quoted,
)
from exactcake.model.instance import Instance, Lengths, Pins
from exactcake.model.names import entries_of
from exactcake.model.network import NETWORK, Network
from exactcake.model.progress import watch
from exactcake.model.rational import Number
from exactcake.results.accounts import Layout

if TYPE_CHECKING:
    from exactcake.io.tables.sheet import Sheet

EXAMPLES = {
    "street-fair": "Three stalls on a street of 100 metres, 4 metres apart.",
    "plateau": "The cake worth 0.4, 0 and 0.6 in thirds, after Theorem 3.5, for two agents.",
    "figure-1": "Figure 1: a pie with no MMS-fair allocation.",
    "figure-4": "Figure 4: no MMS-fair allocation when each agent may have two pieces.",
    "appendix-d": "Appendix D: two agents who prefer different ordinal shares of a pie.",
    "one-half": "With two pieces each, no more than half of each maximin share can be given.",
    "lab-week": "An invented week of six groups on one instrument, 30 minutes apart.",
    "market": "An invented market of 25 stalls on three blocks of a street, 1 metre apart.",
    "harbour": "An invented network of eight streets for three vendors, 20 metres apart.",
    "jfk": "Five airlines' scheduled 2013 departures from JFK by quarter hour, 20 minutes apart "
    "(counted from the nycflights13 data set, CC0).",
}
# A table has no place for a separation, so these examples have theirs here, in minutes.
_TABLE_SEPARATIONS = {"market": mpq(1), "jfk": mpq(20), "lab-week": mpq(30)}
FOR_PLANS_TOO = ("decimal", "encoding", "positions", "date_order", "zone")
"""The options that say how to read a plan's table, as well as the instance's."""
_EXAMPLE_FOLDER = Path(__file__).with_name("examples")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
_OPENS_JSON = re.compile(r"\s*[{\[]")


def load(
    path: PathLike,
    separation: Length | None = None,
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
) -> Instance | Any:
    """Read an instance from JSON, CSV, .xlsx or .ics, or a network from those or from GeoJSON.

    The separation, the shape and the constraints override the file's own. The other keywords
    settle what a file leaves open. What is read on an assumption gets an `InputWarning`, and
    `show` gives the whole reading.

    Parameters
    ----------
    path : str or path
        The file, or ``-`` for standard input.
    separation : length, optional
        The least distance between two pieces; by default the file's.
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
    Instance or Network
        The file's agents, in its order.

    Raises
    ------
    InputError
        For anything malformed or ambiguous. The message names the place.
    TimeLimitError
        When the time is up.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "day.csv")
    ...     _ = path.write_text("start,end,Ann,Ben\\n09:00,12:00,3,1\\n12:00,17:00,1,1")
    ...     instance = load(path, separation="30min")
    >>> instance.names, instance.separation
    (('Ann', 'Ben'), mpq(30,1))
    """
    reading = reading_of(locals())
    with watch(time_limit):
        instance, _ = load_stating(path, separation, reading)
    return instance


class Stated(NamedTuple):
    """The separation and the shape that a file states, if it does.

    `overridden` names the constraints that it states, and that have been replaced by others. A
    table has a `layout`.
    """

    separation: mpq | None
    shape: str | None
    overridden: tuple[str, ...] = ()
    layout: Layout | None = None


def load_stating(
    path: PathLike, separation: Length | None, reading: Reading
) -> tuple[Instance | Network, Stated]:
    """Load an instance, and return it with the setting that its file states."""
    place = label(path)
    with holding_notes():
        with located(place):
            draft = _read_draft(path, reading)
        if isinstance(draft, NetworkDraft):
            network = network_of(draft, separation, place)
            gap = None
            with suppress(InputError):
                gap = as_separation(draft.separation)
            return network, Stated(gap, NETWORK, layout=draft.layout)
        instance = from_draft(draft, separation, reading, place)
    stated_separation = None
    with suppress(InputError):  # A separation that the user has overridden need not make sense.
        stated_separation = as_separation(draft.separation, draft.axis)
    overridden = _overridden(draft, reading, instance)
    return instance, Stated(stated_separation, draft.shape, overridden, draft.layout)


def _overridden(draft: Draft, reading: Reading, instance: Instance) -> tuple[str, ...]:
    both = [name for name in draft.constraints if name in reading.constraints]
    if not both:
        return ()
    # Constraints that have been overridden need not make sense, and deserve no notes.
    with suppress(InputError), collecting_notes():
        own = instance.replace(**{name: draft.constraints[name] for name in both}).constraints
        both = [name for name in both if getattr(own, name) != getattr(instance.constraints, name)]
    return tuple(both)


# The table readers are imported only where they are needed, so that a run on JSON starts sooner.


def _read_draft(path: PathLike, reading: Reading) -> Draft | NetworkDraft:
    """Read the file by whichever reader suits its content."""
    data = read_bytes(path, _RowCounter())
    if data.startswith(_OLD_EXCEL):
        raise InputError("is an old .xls or a protected workbook; save it as .xlsx or CSV")
    if is_workbook(data):
        from exactcake.io.tables.workbooks import sheet_from_workbook

        return _read_table(sheet_from_workbook(data, reading.sheet), reading)
    text = decode(data, reading.encoding, is_instance=True)
    if _is_json(text, label(path)):
        parsed = parse_json(text)
        if isinstance(parsed, dict) and parsed.get("type") in ("FeatureCollection", "Feature"):
            from exactcake.io.networks.geojson import draft_from_geojson

            require_network_reading(reading)
            return draft_from_geojson(text, reading)
        return _read_json(parsed, reading)
    if is_calendar(text):
        from exactcake.io.tables.events import sheet_from_calendar

        if reading.inclusive is None:  # A calendar's ends are never part of their events.
            reading = replace(reading, inclusive=False)
        return _read_table(sheet_from_calendar(text, reading.zone is not None), reading)
    from exactcake.io.tables.delimited import sheet_from_text

    return _read_table(sheet_from_text(text), reading)


def _read_json(data: object, reading: Reading) -> Draft | NetworkDraft:
    """Read JSON that is a network, a table or an instance."""
    if is_network_json(data):
        require_network_reading(reading)
        if reading.ignore:
            raise InputError(f"{option('ignore', ...)} is for a table or for GeoJSON")
        return draft_from_network_json(data)
    if not (isinstance(data, dict) and "agents" in data):
        from exactcake.io.tables.records import sheet_from_json

        sheet = sheet_from_json(data)
        if sheet is not None:
            return _read_table(sheet, reading)
    if reading.shape == NETWORK:
        raise InputError("is not a network, since it has no edges")
    for name in ("columns", "step", "labels", "week_starts", "answers"):
        if getattr(reading, name) not in (None, ()):
            raise InputError(f"{option(name, ...)} is for a table, but this JSON lists its agents")
    return draft_from_json(data, reading)


def _read_table(sheet: "Sheet", reading: Reading) -> Draft | NetworkDraft:
    from exactcake.io.networks.table import ROLES, draft_from_edge_table, role_of
    from exactcake.io.tables.layouts import draft_from_sheet

    if reading.shape == NETWORK:
        require_network_reading(reading)
        return draft_from_edge_table(sheet, reading)
    if reading.shape or not set(map(role_of, sheet.header)).issuperset(ROLES):
        return draft_from_sheet(sheet, reading)
    advice = f"if the rows are the edges of a network, use {option('shape', NETWORK)}"
    try:
        draft = draft_from_sheet(sheet, reading)
    except InputError as error:
        raise type(error)(f"{error}; {advice}") from None
    note(f"the table is read as one line; {advice}")
    return draft


class _RowCounter:
    """Sees each chunk of a file, and refuses a table with far too many rows before its end."""

    def __init__(self) -> None:
        self._rows = 0
        self._is_delimited: bool | None = None

    def __call__(self, chunk: bytes) -> None:
        if self._is_delimited is None:
            start = chunk.lstrip(_MARKS_AND_SPACE)
            is_excel = is_workbook(start) or start.startswith(_OLD_EXCEL)
            self._is_delimited = not is_excel and not start.startswith((b"{", b"["))
        self._rows += chunk.count(b"\n")
        if self._is_delimited and self._rows > limits.SEGMENTS + limits.TITLE_ROWS:
            raise LimitError(f"the table is past the limit of {limits.SEGMENTS:,} rows")


def _is_json(text: str, file_name: str) -> bool:
    """Go by the first character, unless the file's name says otherwise.

    A table's title may start with a bracket, and faulty JSON may start with a comment.
    """
    file_name = file_name.lower()
    if _OPENS_JSON.match(text):
        return not file_name.endswith((".csv", ".tsv"))
    return file_name.endswith((".json", ".geojson")) and bool(text.strip())


def from_draft(draft: Draft, separation: Length | None, reading: Reading, place: str) -> Instance:
    """Make the instance. The user's separation and shape override those of the draft.

    An error in the draft is said to be at `place`, but one in the user's separation is not.
    """
    axis = draft.axis
    if reading.zone is not None:
        _require_zone_used(reading.zone, axis)
    if separation is None:
        with located(place):
            if draft.separation is None:
                remedy = option("separation", ...)
                raise InputError(f"the separation is missing; give it with {remedy}")
            gap = as_separation(draft.separation, axis)
            if not axis.is_calendar:  # A saved calendar's separation is a number in its own unit.
                _question_separation(draft.separation, gap, axis)
    else:
        gap = as_separation(separation, axis)
        _question_separation(separation, gap, axis)
    stated_shape = "cake" if draft.shape is None else draft.shape
    constraints = {**draft.constraints, **reading.constraints}
    _question_lengths(reading.constraints, axis)
    if isinstance(plan := constraints.get("keep"), str | os.PathLike):
        from exactcake.io.pieces import read_pieces

        shared = {name: getattr(reading, name) for name in FOR_PLANS_TOO}
        with located("keep"):
            constraints["keep"] = read_pieces(plan, Reading(**shared))
    # An error in a constraint is in the file only if the user has not overridden any.
    with nullcontext() if reading.constraints else located(place):
        return Instance(
            [v.annotated(axis, v.tolerance) for v in draft.valuations],
            gap,
            reading.shape or stated_shape,
            names=draft.names,
            clock=axis.kind == "clock",
            pad=draft.pad or reading.pad,
            **constraints,
        )


def _require_zone_used(zone: object, axis: Axis) -> None:
    """Say so if the zone has changed nothing."""
    from exactcake.io.positions.zones import as_zone

    name = as_zone(zone).name
    if axis.period is not None:
        note("the positions have no dates, so the zone is used only for the dates of a plan")
    elif axis.kind != "date":
        raise InputError(f"the positions have no dates, so leave out {option('zone', ...)}")
    elif axis.zone != name:
        raise InputError(f"a saved instance has its own clocks, so leave out {option('zone', ...)}")


def _question_separation(given: object, gap: mpq, axis: Axis) -> None:
    """Say what the separation means, where either it or the positions lack a unit."""
    # An mpq comes from an instance or a result, and so is in the axis's unit already.
    is_in_units = isinstance(given, mpq)
    if is_clock(given) and axis.unit is None:
        note(
            f"the separation is read as {brief(gap)}, which is right if the positions are minutes; "
            f"if they are hours, use {option('separation', str(gap / 60))}, or name the unit in "
            "the headings, as in start_hour"
        )
    elif axis.is_calendar and gap != 0 and not is_in_units and duration(given) is None:
        note(f"the separation is read as {axis.length(gap)}; to say which, write 30min, 2h or 1d")


def _question_lengths(constraints: Mapping[str, Any], axis: Axis) -> None:
    """Say what a plain number means for a length among weekdays or dates."""
    for name in ("grid", "shortest", "longest") if axis.is_calendar else ():
        given = constraints.get(name)
        for entry in given.values() if isinstance(given, Mapping) else entries_of(given):
            length = str(entry).rpartition("=")[2]
            is_plain = re.fullmatch(r"[\d./]*[1-9][\d./]*", length)
            if is_plain and isinstance(entry, str | int | float):
                meant = axis.length(as_length(length, axis, name))
                note(f"{name}: {length} is read as {meant}; to say which, write 30min, 2h or 1d")


def example(
    name: str,
    separation: Length | None = None,
    shape: str | None = None,
    *,
    grid: Length | None = None,
    closed: str | Iterable[object] | None = None,
    unbroken: bool | None = None,
    shortest: Lengths | None = None,
    longest: Lengths | None = None,
    pin: Pins | None = None,
    keep: object = None,
) -> Instance | Any:
    """Return a bundled instance. Whatever is given overrides its own setting.

    Parameters
    ----------
    name : str
        One of those that ``exactcake examples`` lists, such as "street-fair" or "lab-week".
    separation : length, optional
        The least distance between two pieces; by default the example's.
    shape : {"cake", "pie"}, optional
        By default the example's, or else a cake.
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

    Returns
    -------
    Instance or Network
        The example.

    Raises
    ------
    InputError
        If there is no such example, or a constraint does not suit it.

    Examples
    --------
    >>> example("figure-1").names
    ('Alice', 'Bob')
    >>> example("lab-week", grid="30min", closed="unlisted").separation
    mpq(30,1)
    """
    instance, _ = example_stating(name, separation, reading_of(locals()))
    return instance


def example_table(name: str) -> str:
    """Return the CSV text of a bundled instance that is kept as a table."""
    return (_EXAMPLE_FOLDER / f"{name}.csv").read_text(encoding="utf-8")


def example_stating(
    name: str, separation: Length | None, reading: Reading
) -> tuple[Instance | Network, Stated]:
    """Load a bundled instance, and return it with the setting that it states."""
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"there is no example {quoted(name)}; try {', '.join(EXAMPLES)}")
    if name not in _TABLE_SEPARATIONS:
        return load_stating(_EXAMPLE_FOLDER / f"{name}.json", separation, reading)
    if reading.shape == NETWORK:
        raise InputError(f"the example {name} is not a network; try harbour")
    stated = _TABLE_SEPARATIONS[name]
    gap = stated if separation is None else as_separation(separation, CLOCK)
    path = _EXAMPLE_FOLDER / f"{name}.csv"
    with holding_notes():
        draft = _read_draft(path, reading)
        assert isinstance(draft, Draft)
        if name == "jfk":  # Its positions are minutes of the day.
            draft = draft._replace(axis=CLOCK)
        instance = from_draft(draft, gap, reading, label(path))
    return instance, Stated(stated, shape=None, layout=draft.layout)
