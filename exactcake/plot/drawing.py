"""`draw`: the picture that suits a result.

matplotlib is optional, so the modules that need it are imported only when something is drawn.
"""

import io
import warnings
from typing import Any

from exactcake.api.certifying import require_instance
from exactcake.api.compare import convergence
from exactcake.display.notation import decimal
from exactcake.model.errors import InputError, missing_extra, quoted
from exactcake.model.instance import Instance
from exactcake.plot.days import day_count, is_rota
from exactcake.plot.scene import scene_of
from exactcake.plot.style import require_drawable
from exactcake.results.assessment import Assessment
from exactcake.results.comparison import Comparison
from exactcake.results.curves import Curve, Curves
from exactcake.results.kinds import Result
from exactcake.results.parts import instance_fields

Drawable = Result | Comparison | Assessment
FORMATS = ("png", "svg", "pdf")
_MOST_INCHES = 60


def require_matplotlib() -> None:
    """Raise `InputError`, with advice, unless matplotlib is installed."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise missing_extra("pictures need", "matplotlib") from None


def draw(
    instance: Instance, result: Drawable | None = None, ax: Any = None, *, title: bool = True
) -> Any:
    """Draw a result with matplotlib.

    Shares, allocations, assessed pieces and met demands appear on the agents' densities: in rows
    for a cake, in rings for a pie. A division of a few days under constraints is drawn as a rota.
    A curve gives the share against the separation, and a comparison the error against the queries.

    Parameters
    ----------
    instance : Instance
        The instance that the result is for.
    result : result, optional
        What to draw. With none there are only the densities.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    title : bool
        False leaves the title out, for a figure that has a caption.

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
    require_instance(instance)
    require_matplotlib()
    from exactcake.plot import cake, charts, fonts, pie, rota

    if not isinstance(result, Drawable | None):
        raise InputError(f"there is no picture for the type {type(result).__name__}")
    if not isinstance(result, Comparison):
        require_drawable(*instance.span)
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
        if is_rota(result, instance):
            rota.draw_rota(ax, instance, result)
        elif instance.setting.is_pie:
            pie.draw_pie(ax, scene)
        else:
            cake.draw_cake(ax, scene)
        heading = scene.title if title else ""
        ax.set_title(heading, loc="left", fontsize="medium", pad=18, wrap=True)

    if instance.tolerance:
        caveat = f"exact for steps within {decimal(instance.tolerance)} of the slopes"
        ax.annotate(caveat, (1, 0), (0, -42), "axes fraction", "offset points", ha="right", size=8)
    fonts.find_glyphs(ax)
    return ax


def picture_form(name: str, option: str) -> str:
    """Return the format of the picture file with this `name`. Refuse one that cannot be drawn."""
    form = name.rpartition(".")[2].lower()
    if form not in FORMATS:
        raise InputError(f"{option}: {quoted(name)} must end in .png, .svg or .pdf")
    require_matplotlib()
    return form


def render(instance: Instance, result: Drawable | None, form: str, title: bool) -> bytes:
    """Return the picture as a file's bytes. It needs no screen, and its text stays text."""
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


def _size(instance: Instance, result: object) -> tuple[float, float]:
    """Return the width and height of a new figure, in inches."""
    if is_rota(result, instance):
        return 9.5, 1.3 + 0.55 * max(day_count(instance), 3)
    tracks = 1 if getattr(result, "agent", None) else len(instance.names)
    if isinstance(result, Curve | Curves | Comparison):
        return 7.5, 4
    if instance.setting.is_pie:
        return (8, 5.2) if tracks < 7 else (9.5, 6.7)
    return 7.5, min(1.3 + 0.55 * max(tracks, 2), _MOST_INCHES)
