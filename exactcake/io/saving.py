"""Save an instance or a result."""

import csv
import io

from exactcake.display.csv import inert
from exactcake.display.frames import to_workbook
from exactcake.io.files import PathLike, label, require_writable, write_atomically
from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import write_json
from exactcake.io.networks.network_json import network_to_json
from exactcake.io.networks.result_json import network_result_to_json
from exactcake.io.result_json import result_to_json
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, how_to
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.results.kinds import Result
from exactcake.results.network import NetworkResult
from exactcake.results.tabular import Tabular

_NOT_JSON = (".csv", ".tsv", ".xlsx", ".tex", ".ics", ".html", ".geojson")


def save(
    item: Instance | Network | Result | NetworkResult,
    path: PathLike,
    *,
    from_: object = None,
    title: str | None = None,
    repeat: int | None = None,
) -> None:
    r"""Write an instance or a result as JSON, exactly and atomically.

    A result can also be saved for people, as a workbook or as a calendar of its bookings.
    A calendar that is saved over an earlier one of the same rota updates its events.

    Parameters
    ----------
    item : Instance, Network or result
        What to save. `load` reads an instance back, and `load_result` a result.
    path : str or path-like
        The file, which is replaced if it exists. With ``.xlsx`` it is a workbook, and with ``.ics``
        a calendar. Only JSON can be read back as a result.
    from\_ : date or str, optional
        The date of a calendar's first day. It is needed where the positions are times of a week
        or of a day.
    title : str, optional
        A calendar's name, which is also each event's description.
    repeat : int, optional
        The number of weeks in all for which a week's rota recurs in a calendar.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the file cannot be written, if its suffix names a form that `item` cannot be saved in,
        if `from_` is missing, or if a calendar's keyword is out of place.
    LimitError
        If a table does not fit on a workbook's sheet.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from exactcake import example, load
    >>> fair = example("street-fair")
    >>> with TemporaryDirectory() as folder:
    ...     save(fair, f"{folder}/fair.json")
    ...     load(f"{folder}/fair.json") == fair
    True
    """
    if label(path).lower().endswith(".ics"):
        from exactcake.io.calendar_events import save_calendar

        save_calendar(item, path, from_, title, repeat)
        return
    if label(path).lower().endswith(".html"):
        raise InputError(f"{label(path)}: a page needs the instance too; use plot.save_page")
    for name, given in {"a first day": from_, "a title": title, "a repeat": repeat}.items():
        if given is not None:
            raise InputError(f"{name} is only for a calendar, whose path ends in .ics")
    if label(path).lower().endswith(".xlsx") and not isinstance(item, Instance | Network):
        save_workbook(item, path)
        return
    if not isinstance(item, Instance | Network | Result | NetworkResult):
        raise InputError(f"save needs an instance or a result; got {type(item).__name__}")
    require_json_path(path)
    if isinstance(item, Network):
        data = network_to_json(item)
    elif isinstance(item, NetworkResult):
        data = network_result_to_json(item)
    else:
        data = instance_to_json(item) if isinstance(item, Instance) else result_to_json(item)
    write_atomically(path, write_json(data))


def require_json_path(path: PathLike | None) -> None:
    """Refuse a path that cannot be written, or whose suffix promises something other than JSON."""
    require_writable(path)
    if path is not None and label(path).lower().endswith(_NOT_JSON):
        advice = how_to("name a .json file", "results also have to_csv and to_latex")
        raise InputError(f"{label(path)}: save writes JSON; {advice}")


def save_workbook(result: object, path: PathLike) -> None:
    """Write a result's tables as the sheets of a workbook."""
    if not isinstance(result, Tabular):
        raise InputError(f"{label(path)}: only a result can be saved as a workbook")
    tables = result.shown(complete=True)
    for table in tables:
        # A sheet also has a row of headings, and may repeat each column in exact form.
        if len(table.rows) >= limits.SHEET_ROWS or 2 * len(table.columns) > limits.SHEET_COLUMNS:
            raise LimitError(
                f"{label(path)}: a table of {len(table.rows):,} rows and {len(table.columns):,} "
                "columns does not fit on a workbook's sheet; save it as JSON or CSV"
            )
    write_atomically(path, to_workbook(tables))


def instance_to_csv(instance: Instance) -> str:
    """The wide layout, with each stretch's worth. It leaves out the separation and the shape."""
    write = instance.axis.position if instance.clock else str
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["start", "end", *map(inert, instance.names)])
    writer.writerows([*map(write, piece), *worths] for piece, worths in instance.stretches())
    return file.getvalue()
