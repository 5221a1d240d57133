"""Pages: single files that hold a picture and tables, and load nothing else."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactcake.api.certifying import require_instance
from exactcake.api.compare import convergence
from exactcake.display.html import as_text, to_html
from exactcake.display.notation import printable
from exactcake.display.table import Cell, Table, shown
from exactcake.display.units import in_units, units_of, whole_of
from exactcake.io.files import PathLike, write_atomically
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.plot.days import is_in_rows
from exactcake.plot.map_scene import map_of
from exactcake.plot.scene import Pictured, scene_of
from exactcake.plot.style import require_drawable
from exactcake.plot.web.charts import error_chart, share_chart
from exactcake.plot.web.division import DivisionPicture
from exactcake.plot.web.maps import map_picture
from exactcake.plot.web.markup import attribute, static
from exactcake.plot.web.rota import rota_picture
from exactcake.plot.web.stops import SliderStop, guaranteed_parts, separation_label
from exactcake.results.allocation import Allocation
from exactcake.results.comparison import Comparison
from exactcake.results.curves import Curve, Curves
from exactcake.results.handouts import as_title, faults_of, heading_of, is_rota
from exactcake.results.network import NetworkAssessment, NetworkResult
from exactcake.results.parts import InSetting, describe_setting
from exactcake.results.ratios import BestRatio
from exactcake.results.rota import Dividing
from exactcake.results.shares import Shares
from exactcake.results.tabular import Tabular
from exactcake.results.verdicts import Verdict

# With this, the browser itself refuses to load anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
# A table on a phone has room for about so many characters.
_PHONE_WIDTH = 43
# A list of stretches or nodes is folded past the first number, and cut at the second.
_OPEN_ROWS = 20
_MOST_ROWS = 2000


def save_page(
    instance: Instance | Network,
    result: Tabular | None,
    path: PathLike,
    *,
    title: str | None = None,
    own_units: bool = False,
) -> None:
    """Save a result as one HTML file, with its picture and tables. It needs no matplotlib.

    Parameters
    ----------
    instance : Instance or Network
        The instance that the result is for.
    result : result
        What to show. With None, a network is shown bare.
    path : str or path
        The file to write or to replace.
    title : str, optional
        The page's heading, in place of the usual one.
    own_units : bool
        Show values in each agent's own units, and not as fractions of the whole.

    Raises
    ------
    InputError
        If the result is for another shape or separation, or the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from exactcake import allocate, example
    >>> fair = example("street-fair")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "fair.html")
    ...     save_page(fair, allocate(fair), path)
    ...     "Bakery" in path.read_text(encoding="utf-8")
    True
    """
    if not isinstance(instance, Network):
        _require_result_for(instance, result)
    with units_of(instance if own_units else None):
        write_atomically(path, result_page(instance, result, title=title))


def _require_result_for(instance: Instance, result: object) -> None:
    require_instance(instance)
    if not isinstance(result, Tabular):
        raise InputError(f"a page needs a result; got {type(result).__name__}")
    if isinstance(result, NetworkResult):
        raise InputError(f"the result is for a network, but the instance is a {instance.shape}")
    # The picture takes its gaps from the instance, so they must be those of the tables.
    gaps = (instance.shape, instance.separation)
    if isinstance(result, InSetting) and (result.shape, result.separation) != gaps:
        stated = describe_setting(result.setting, instance.axis)
        given = describe_setting(instance.setting, instance.axis)
        raise InputError(f"the result is for {stated}, but the instance is {given}")


def result_page(
    instance: Instance | Network | None,
    result: Tabular | None,
    more: Sequence[Table] = (),
    footnote: str | None = None,
    title: str | None = None,
) -> str:
    """Write a result's page, which has no script. A plan's faults come first, and then a rota."""
    if isinstance(instance, Network):
        heading, body = _network_body(instance, result, more)
        return _page(heading if title is None else as_title(title), body, footnote)
    if result is None:
        raise InputError("a page needs a result")
    tables = [*_tables_of(result, complete=True), *more]
    body = "".join(f'<p class="ec-fault">{as_text(fault)}</p>' for fault in faults_of(result))
    picture = "" if instance is None else f"<figure>{_picture(instance, result)}</figure>"
    if is_rota(result):
        heading = heading_of(result)
        reasons = [table.in_percentages() for table in tables if not table.handout]
        body += tables_html([_bookings(result)]) + picture
        body += "<h2>How it was decided</h2>" + tables_html(reasons)
    else:
        heading = tables[0].title
        body += picture + tables_html(tables)
    return _page(heading if title is None else as_title(title), body, footnote)


def _network_body(
    network: Network, result: Tabular | None, more: Sequence[Table]
) -> tuple[str, str]:
    """Return a heading, and under it any unmet requirements, the map and the tables."""
    # Tables that only describe the network go with the bare map.
    is_bare = isinstance(result, Tabular) and not isinstance(result, InSetting | NetworkResult)
    scene = map_of(network, None if is_bare else result)
    unmet = result.unmet if isinstance(result, NetworkAssessment) else []
    body = "".join(f'<p class="ec-fault">Not shown to be {as_text(x)}</p>' for x in unmet)
    tables = [*([] if result is None else result.shown(complete=True)), *more]
    short = tables[:1] + [table for table in tables[1:] if len(table.rows) <= _OPEN_ROWS]
    folded = [_folded(table) for table in tables[1:] if len(table.rows) > _OPEN_ROWS]
    body += f"<figure>{map_picture(scene)}</figure>{tables_html(short)}"
    return scene.title, body + "".join(folded)


def _folded(table: Table) -> str:
    summary = f"{table.title} ({len(table.rows):,} rows)"
    if len(table.rows) > _MOST_ROWS:
        note = f"These are the first {_MOST_ROWS:,} rows; JSON has them all."
        table = replace(table, rows=table.rows[:_MOST_ROWS], notes=[*table.notes, note])
    return f"<details><summary>{as_text(summary)}</summary>{tables_html([table])}</details>"


def _tables_of(result: Tabular, complete: bool) -> list[Table]:
    """Return a result's tables, of which the first gets a column for any entitlements."""
    first, *others = result.shown(complete=complete)
    entitled: dict[Cell, mpq] = {}
    if isinstance(result, Allocation | BestRatio):
        entitled = dict(zip(result.owned(), getattr(result, "entitlements", ())))
    elif isinstance(result, Shares):
        entitled = {s.agent: s.entitlements[s.own] for s in result if s.agent and s.entitlements}
    if entitled:
        rows = [[*row, entitled.get(row[0], "")] for row in first.rows]
        first = replace(first, columns=[*first.columns, "entitlement"], rows=rows)
    return [first, *others]


def _bookings(rota: Dividing) -> Table:
    """The table that those who receive a rota look for. It accounts for each of them."""
    table = rota.bookings_table().in_percentages()
    booked = {booking.agent for booking in rota.bookings()}
    others = [agent for agent in rota.owned() if agent not in booked]
    notes = [f"Nothing is booked for {', '.join(others)}."] if others else []
    return replace(table, title="Bookings", columns=[*table.columns[:-1], "who"], notes=notes)


def explorer_page(
    instance: Instance, stops: Sequence[SliderStop], footnote: str | None, title: str | None = None
) -> str:
    """Write a page with a slider, which starts at the instance's own separation."""
    separations = [stop.separation for stop in stops]
    first = separations.index(instance.separation)
    labels = [separation_label(s, instance.axis) for s in separations]
    # The densities are written once, and over them the pieces at each stop.
    pictures = [DivisionPicture(scene_of(stop.instance, stop.allocation)) for stop in stops]
    pieces = _at_each_stop(map(DivisionPicture.pieces, pictures), first)
    stage = pictures[0].staged(pictures[0].densities() + pieces)
    legends = _at_each_stop(map(DivisionPicture.legend, pictures), first)
    body = [
        _slider(labels, first),
        f"<figure>{stage}{legends}</figure>",
        _chart_of_shares(instance, stops, first),
        _at_each_stop(map(_tables_at, stops), first),
        f"<script>{static('slider.js')}</script>",
    ]
    rule = next(stop.allocation.rule for stop in stops if stop.allocation)
    heading = f"Rule {rule} on a {instance.shape}, as the gap grows"
    return _page(heading if title is None else as_title(title), "".join(body), footnote)


def tables_html(tables: Sequence[Table]) -> str:
    """Write tables. On a phone, each row of a wide one becomes a paragraph of labelled cells."""
    written = ""
    for table in tables:
        is_wide = _least_width(table) > _PHONE_WIDTH
        written += f'<section class="ec-table">{to_html(table, labelled=is_wide)}</section>'
    if any(table.in_one_notation().is_rounded() for table in tables):
        written += "<p>~ marks a rounded number.</p>"
    return written


def _least_width(table: Table) -> int:
    """Count the characters across a table in which every cell is broken at each space."""
    width = 0
    for column in zip(table.columns, *table.in_one_notation().rows):
        words = " ".join(map(shown, column)).split()
        width += 1 + max(map(len, words), default=0)
    return width


def refusal_html(reason: str) -> str:
    """Say why there is no allocation."""
    return f'<p class="ec-problem">No allocation: {as_text(reason)}</p>'


def _picture(instance: Instance, result: Tabular) -> str:
    if isinstance(result, Comparison):
        epsilons, series = convergence(instance, result.epsilon, result.parts, result.estimated)
        return error_chart(series, epsilons).whole()
    require_drawable(*instance.span)
    if isinstance(result, Curve | Curves):
        curves = [result] if isinstance(result, Curve) else list(result)
        points = {curve.agent or "share": curve.as_shown().points for curve in curves}
        return share_chart(points, curves[0].parts, instance.axis).whole()
    if is_in_rows(result, instance):
        return rota_picture(instance, result)
    drawn = result.assessment if isinstance(result, Verdict) else result
    scene = scene_of(instance, drawn if isinstance(drawn, Pictured) else None)
    return DivisionPicture(scene).whole()


def _at_each_stop(parts: Iterable[str], first: int) -> str:
    """Write a part for each stop. The script shows one at a time, starting with the `first`."""
    written = ""
    for j, part in enumerate(parts):
        hidden = "" if j == first else " hidden"
        written += f'<div data-stop="{j}"{hidden}>{part}</div>'
    return written


def _chart_of_shares(instance: Instance, stops: Sequence[SliderStop], first: int) -> str:
    known = [stop.shares for stop in stops if stop.shares]
    curves = {
        name: [(shares.separation, shares.shares[i].value * whole_of(name)) for shares in known]
        for i, name in enumerate(instance.names)
    }
    chart = share_chart(curves, guaranteed_parts(instance), instance.axis)
    markers = [chart.marker(float(stop.separation)) for stop in stops]
    pinned = " A pinned agent's share is the value of her pin." if instance.constraints.pin else ""
    return (
        f"<figure>{chart.whole(_at_each_stop(markers, first))}"
        "<figcaption>The shares were computed and checked at each stop of the slider. Straight "
        f"lines join them.{pinned}</figcaption></figure>"
    )


def _slider(labels: Sequence[str], first: int) -> str:
    options = "".join(f"<option label={attribute(text)}></option>" for text in labels)
    return (
        '<div class="ec-controls"><label class="ec-wide">Separation '
        f'<input type="range" min="0" max="{len(labels) - 1}" value="{first}"></label>'
        f"<output>{as_text(labels[first])}</output><datalist>{options}</datalist></div>"
    )


def _tables_at(stop: SliderStop) -> str:
    if stop.allocation is None:
        return refusal_html(stop.refusal)
    shares = [in_units(stop.shares.table())] if stop.shares else []
    return tables_html([*_tables_of(stop.allocation, complete=False), *shares])


def _page(title: str, body: str, footnote: str | None) -> str:
    footer = f"<footer>{as_text(footnote)}</footer>" if footnote else ""
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{html.escape(printable(title))}</title>
<style>{static("style.css")}</style>
</head>
<body>
<main class="exactcake"><h1>{as_text(title)}</h1>
{body}
{footer}</main>
</body>
</html>
"""
