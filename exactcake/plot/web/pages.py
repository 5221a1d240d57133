"""Pages: single files that hold a picture and tables, and load nothing else."""

import html
from collections.abc import Iterable, Sequence

from exactcake.api.certifying import require_instance
from exactcake.api.compare import convergence
from exactcake.display.html import as_text, to_html
from exactcake.display.notation import printable
from exactcake.display.table import Table
from exactcake.display.tabular import Tabular
from exactcake.io.files import PathLike, write_atomically
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.plot.days import is_rota
from exactcake.plot.scene import Pictured, scene_of
from exactcake.plot.style import require_drawable
from exactcake.plot.web.charts import LineChart, error_chart, share_chart
from exactcake.plot.web.division import DivisionPicture
from exactcake.plot.web.markup import attribute, static
from exactcake.plot.web.stops import SliderStop, separation_label
from exactcake.plot.web.timetable import rota_picture
from exactcake.results.comparison import Comparison
from exactcake.results.curves import Curve, Curves
from exactcake.results.verdicts import Verdict

# With this, the browser itself refuses to load anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def save_page(instance: Instance, result: Tabular, path: PathLike) -> None:
    """Save a result as one HTML file, with its picture and tables. It needs no matplotlib."""
    require_instance(instance)
    if not isinstance(result, Tabular):
        raise InputError(f"a page needs a result; got {type(result).__name__}")
    write_atomically(path, result_page(instance, result))


def result_page(
    instance: Instance | None,
    result: Tabular,
    more: Sequence[Table] = (),
    footnote: str | None = None,
) -> str:
    """Write a result's page, which has no script. A rota comes first, as most readers want that."""
    tables = [*result.shown(complete=True), *more]
    handouts = [table for table in tables if table.handout]
    others = [table for table in tables if not table.handout]
    picture = "" if instance is None else _picture(instance, result)
    body = tables_html(handouts) + f"<figure>{picture}</figure>" + tables_html(others)
    return _page(tables[0].title, body, footnote)


def explorer_page(instance: Instance, stops: Sequence[SliderStop], footnote: str | None) -> str:
    """Write a page with a slider, which starts at the instance's own separation."""
    separations = [stop.instance.separation for stop in stops]
    first = separations.index(instance.separation)

    def at_each_stop(parts: Iterable[str]) -> str:
        return "".join(
            f'<div data-stop="{j}"{"" if j == first else " hidden"}>{part}</div>'
            for j, part in enumerate(parts)
        )

    pictures = [DivisionPicture(scene_of(stop.instance, stop.allocation)) for stop in stops]
    layers = pictures[0].densities() + at_each_stop(picture.pieces() for picture in pictures)
    chart = _chart_of_shares(instance, stops)
    body = [
        _slider([separation_label(s, instance.axis) for s in separations], first),
        f"<figure>{pictures[0].staged(layers)}",
        at_each_stop(picture.key() for picture in pictures),
        "</figure><figure>",
        chart.whole(at_each_stop(chart.marker(float(s)) for s in separations)),
        "<figcaption>The shares were computed and checked at each stop of the slider. Straight "
        "lines join them.</figcaption></figure>",
        at_each_stop(map(_account, stops)),
        f"<script>{static('slider.js')}</script>",
    ]
    rule = next(stop.allocation.rule for stop in stops if stop.allocation)
    return _page(f"Rule {rule} on a {instance.shape}, as the gap grows", "".join(body), footnote)


def tables_html(tables: Sequence[Table]) -> str:
    """Write tables, each of which scrolls sideways if the screen is too narrow for it."""
    written = "".join(f'<section class="ec-table">{to_html(table)}</section>' for table in tables)
    if any(table.is_rounded() for table in tables):
        written += "<p>~ marks a rounded number.</p>"
    return written


def _picture(instance: Instance, result: Tabular) -> str:
    if isinstance(result, Comparison):
        _, series = convergence(instance, result.epsilon, result.parts, result.estimated)
        return error_chart(series).whole()
    require_drawable(*instance.span)
    if isinstance(result, Curve | Curves):
        curves = [result] if isinstance(result, Curve) else list(result)
        points = {curve.agent or "share": curve.points for curve in curves}
        return share_chart(points, curves[0].parts, instance.axis).whole()
    if is_rota(result, instance):
        return rota_picture(instance, result)
    shown = result.assessment if isinstance(result, Verdict) else result
    scene = scene_of(instance, shown if isinstance(shown, Pictured) else None)
    return DivisionPicture(scene).whole()


def _chart_of_shares(instance: Instance, stops: Sequence[SliderStop]) -> LineChart:
    known = [stop.shares for stop in stops if stop.shares]
    curves = {
        name: [(shares.separation, shares.shares[i].value) for shares in known]
        for i, name in enumerate(instance.names)
    }
    parts = instance.setting.guaranteed_share(len(instance.names)).parts
    return share_chart(curves, parts, instance.axis)


def _slider(labels: Sequence[str], first: int) -> str:
    options = "".join(f"<option label={attribute(text)}></option>" for text in labels)
    return (
        '<div class="ec-controls"><label class="ec-wide">Separation '
        f'<input type="range" min="0" max="{len(labels) - 1}" value="{first}"></label>'
        f"<output>{as_text(labels[first])}</output><datalist>{options}</datalist></div>"
    )


def _account(stop: SliderStop) -> str:
    if stop.allocation is None:
        return f'<p class="ec-problem">No allocation: {as_text(stop.refusal)}</p>'
    shares = [stop.shares.table()] if stop.shares else []
    return tables_html([*stop.allocation.shown(complete=False), *shares])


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
