"""`draw` and `save_picture`: the picture that suits a result.

matplotlib is optional, so the modules that need it are imported only when something is drawn.
"""

import io
import textwrap
import warnings
from typing import Any

from exactcake.api.certifying import require_instance
from exactcake.api.compare import convergence
from exactcake.display.notation import decimal, printable, shortened
from exactcake.display.units import units_of
from exactcake.io.files import PathLike, write_atomically
from exactcake.model.errors import InputError, missing_extra, quoted
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.plot.days import is_in_rows, rota_of
from exactcake.plot.map_scene import map_of
from exactcake.plot.scene import Pictured, scene_of
from exactcake.plot.style import require_drawable
from exactcake.plot.tikz import FINEST, TikzFigure
from exactcake.results.assessment import Assessment
from exactcake.results.comparison import Comparison
from exactcake.results.curves import Curve, Curves
from exactcake.results.handouts import as_title, faults_of, is_rota
from exactcake.results.kinds import Result
from exactcake.results.network import NetworkResult, NetworkShares
from exactcake.results.parts import instance_fields

Drawable = Result | Comparison | Assessment | NetworkResult
FORMATS = ("png", "svg", "pdf", "tex")
NO_TIKZ = "TikZ is for pictures of cakes and pies; draw a network or a chart as .pdf"
_MOST_INCHES = 60
_FEW_EDGES = 40
_TITLE_WIDTH = 76
_LONGEST_FAULTS = 400


def require_matplotlib() -> None:
    """Raise `InputError`, with advice, unless matplotlib is installed."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise missing_extra("pictures need", "matplotlib") from None


def draw(
    instance: Instance | Network,
    result: Drawable | None = None,
    ax: Any = None,
    *,
    title: bool | str = True,
    own_units: bool = False,
) -> Any:
    """Draw a result with matplotlib.

    Shares, allocations, assessed pieces and met demands appear on the agents' densities: in rows
    for a cake, in rings for a pie. A division of a few days under constraints is drawn as a rota.
    A curve gives the share against the separation, and a comparison the error against the queries.
    A network is drawn as a map.

    Parameters
    ----------
    instance : Instance or Network
        The instance that the result is for.
    result : result, optional
        What to draw. With none there are only the densities, or the bare network.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    title : bool or str
        The heading, in place of the usual one. False leaves it out, for a figure that has a
        caption. A rota's faults stand under its heading.
    own_units : bool
        Show values in each agent's own units, and not as fractions of the whole.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If this kind of result has no picture, or matplotlib is missing.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from exactcake import allocate, example
    >>> fair = example("street-fair")
    >>> draw(fair, allocate(fair), Figure().subplots()).get_xlabel()
    'position'
    """
    with units_of(instance if own_units else None):
        if isinstance(instance, Network):
            return _draw_network(instance, result, ax, title)
        return _draw_instance(instance, result, ax, title)


def save_picture(
    instance: Instance | Network,
    result: Drawable | None,
    path: PathLike,
    *,
    title: bool | str = True,
    own_units: bool = False,
) -> None:
    """Save what `draw` shows, or write it in TikZ, which needs no matplotlib.

    Parameters
    ----------
    instance, result, title, own_units
        As for `draw`.
    path : str or path
        The file, which ends in ``.png``, ``.svg``, ``.pdf`` or ``.tex``.

    Raises
    ------
    InputError
        If there is no such picture, as for a network or a chart in TikZ.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from exactcake import allocate, example
    >>> fair = example("street-fair")
    >>> with TemporaryDirectory() as folder:
    ...     save_picture(fair, allocate(fair), f"{folder}/fair.tex", own_units=True)
    """
    form = picture_form(str(path), "path")
    with units_of(instance if own_units else None):
        write_atomically(path, render(instance, result, form, title))


def _draw_instance(instance: Instance, result: Drawable | None, ax: Any, title: bool | str) -> Any:
    require_instance(instance)
    require_matplotlib()
    from exactcake.plot import cake, charts, fonts, pie, rota

    if isinstance(result, NetworkResult) or not isinstance(result, Drawable | None):
        raise InputError(f"there is no picture for the type {type(result).__name__}")
    if not isinstance(result, Comparison):
        require_drawable(*instance.span)
    heading = as_title(title) if isinstance(title, str) else ""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=_size(instance, result), layout="constrained").subplots()

    if isinstance(result, Curve):
        result = Curves((result,), **instance_fields(instance))
    if isinstance(result, Curves):
        charts.draw_curves(ax, result)
    elif isinstance(result, Comparison):
        epsilons, series = convergence(instance, result.epsilon, result.parts, result.estimated)
        charts.draw_errors(ax, series, list(map(float, epsilons)))
    else:
        scene = scene_of(instance, result)
        if is_in_rows(result, instance):
            rota.draw_rota(ax, instance, result)
        elif instance.setting.is_pie:
            pie.draw_pie(ax, scene)
        else:
            cake.draw_cake(ax, scene)
        heading = heading or scene.title
    if title and heading:
        _set_title(ax, _wrapped(heading) + _fault_lines(result))

    footnotes = instance.axis.about_zone()
    if instance.tolerance:
        footnotes.append(f"exact for steps within {decimal(instance.tolerance)} of the slopes")
    if footnotes:
        style: dict[str, Any] = {"ha": "right", "size": 8, "parse_math": False, "usetex": False}
        ax.annotate(
            " ".join(footnotes), (1, 0), (0, -42), "axes fraction", "offset points", **style
        )
    fonts.find_glyphs(ax)
    return ax


def _draw_network(network: Network, result: object, ax: Any, title: bool | str) -> Any:
    require_matplotlib()
    from exactcake.plot import fonts, maps

    scene = map_of(network, result)
    heading = as_title(title) if isinstance(title, str) else scene.title
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=_size(network, result), layout="constrained").subplots()
    maps.draw_map(ax, scene)
    if title:
        _set_title(ax, _wrapped(heading))
    fonts.find_glyphs(ax)
    return ax


def _set_title(ax: Any, lines: list[str]) -> None:
    style = {"fontsize": "medium", "parse_math": False, "usetex": False}
    ax.set_title("\n".join(lines), loc="left", pad=18, **style)


def _wrapped(text: str) -> list[str]:
    """Break text into lines. matplotlib's own wrapping would read dollar signs as mathematics."""
    return textwrap.wrap(printable(text), _TITLE_WIDTH, break_on_hyphens=False)


def _fault_lines(result: object) -> list[str]:
    faults = faults_of(result) if is_rota(result) else []
    return _wrapped(shortened(" ".join(faults), _LONGEST_FAULTS))


def picture_form(name: str, option: str) -> str:
    """Return the format of the picture file with this `name`. Refuse one that cannot be drawn."""
    form = name.rpartition(".")[2].lower()
    if form not in FORMATS:
        raise InputError(f"{option}: {quoted(name)} must end in .png, .svg, .pdf or .tex")
    if form != "tex":
        require_matplotlib()
    return form


def render(
    instance: Instance | Network, result: Drawable | None, form: str, title: bool | str
) -> bytes:
    """Return the picture as a file's bytes. It needs no screen, and its text stays text."""
    if form == "tex":
        return _in_tikz(instance, result, title).encode()
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=_size(instance, result), layout="constrained")
    file = io.BytesIO()
    with (
        warnings.catch_warnings(),
        matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42, "hatch.linewidth": 0.5}),
    ):
        draw(instance, result, figure.subplots(), title=title)
        # `draw` has already given one note for all the missing characters.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        figure.savefig(file, format=form, dpi=150, bbox_inches="tight")
    return file.getvalue()


def _in_tikz(instance: Instance | Network, result: object, title: bool | str) -> str:
    if isinstance(instance, Network) or not isinstance(result, Pictured | None):
        raise InputError(NO_TIKZ)
    require_instance(instance)
    require_drawable(*instance.span)
    scene = scene_of(instance, result, FINEST)
    heading = as_title(title) if isinstance(title, str) else scene.title
    return TikzFigure(scene).written(heading if title else "", faults_of(result))


def _size(instance: Instance | Network, result: object) -> tuple[float, float]:
    """Return the width and height of a new figure, in inches."""
    if isinstance(instance, Network):
        is_large = len(instance.edges) > _FEW_EDGES or isinstance(result, NetworkShares)
        return (10, 9) if is_large else (7.5, 5.5)
    faults = 0.2 * len(_fault_lines(result))
    if is_in_rows(result, instance):
        rows = max(len(rota_of(instance, result).rows), len(instance.names) // 3, 3)
        return 9.5, min(1.3 + faults + 0.55 * rows, _MOST_INCHES)
    tracks = 1 if getattr(result, "agent", None) else len(instance.names)
    if isinstance(result, Curve | Curves | Comparison):
        return 7.5, 4
    if instance.setting.is_pie:
        return (8, 5.2 + faults) if tracks < 7 else (9.5, 6.7 + faults)
    return 7.5, min(1.3 + faults + 0.55 * max(tracks, 2), _MOST_INCHES)
