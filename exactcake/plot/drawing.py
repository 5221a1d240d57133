"""`draw`: the picture that suits a result."""

import io
import warnings
from typing import Any

from exactcake.api.certifying import require_instance
from exactcake.api.compare import convergence
from exactcake.display.notation import decimal
from exactcake.model.errors import InputError, missing_extra
from exactcake.model.instance import Instance
from exactcake.results.assessment import Assessment
from exactcake.results.comparison import Comparison
from exactcake.results.curves import Curve, Curves
from exactcake.results.kinds import Result
from exactcake.results.parts import instance_fields

Drawable = Result | Comparison | Assessment
FORMATS = ("png", "svg", "pdf")
_TALLEST = 60


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise missing_extra("pictures need", "matplotlib") from None


def draw(
    instance: Instance, result: Drawable | None = None, ax: Any = None, *, title: bool = True
) -> Any:
    """Draw onto the matplotlib axes `ax`, or a new figure's, and return the axes.

    Shares, allocations, assessed pieces and met demands appear on the agents' densities: in rows
    for a cake, in rings for a pie. With no result there are only the densities. A curve gives the
    share against the separation, and a comparison the error against the queries. ``title=False``
    leaves the title out, for a figure that has a caption.
    """
    require_instance(instance)
    require_matplotlib()
    from exactcake.plot import cake, charts, fonts, pie, style
    from exactcake.plot.scene import scene_of

    if not isinstance(result, Drawable | None):
        raise InputError(f"there is no picture for the type {type(result).__name__}")
    if not isinstance(result, Comparison):
        style.require_drawable(*instance.span)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=_size(instance, result), layout="constrained").subplots()
    if isinstance(result, Curve | Curves):
        charts.draw_curves(
            ax,
            Curves((result,), **instance_fields(instance)) if isinstance(result, Curve) else result,
        )
    elif isinstance(result, Comparison):
        agents = [trial.agent or "" for trial in result if trial.id in ("3.6", "4.10")]
        epsilons, series = convergence(instance, result.epsilon, result.parts, agents)
        charts.draw_errors(ax, series, list(map(float, epsilons)))
    else:
        scene = scene_of(instance, result)
        (pie.draw_pie if instance.setting.is_pie else cake.draw_cake)(ax, scene)
        ax.set_title(scene.title if title else "", loc="left", fontsize="medium", pad=18, wrap=True)
    if instance.tolerance:
        caveat = f"exact for steps within {decimal(instance.tolerance)} of the slopes"
        ax.annotate(caveat, (1, 0), (0, -42), "axes fraction", "offset points", ha="right", size=8)
    fonts.find_glyphs(ax)
    return ax


def render(instance: Instance, result: Drawable | None, form: str, title: bool) -> bytes:
    """The picture as a file's bytes, with no screen, and with its text kept as text."""
    import matplotlib
    from matplotlib.figure import Figure

    figure, file = Figure(figsize=_size(instance, result), layout="constrained"), io.BytesIO()
    with (
        warnings.catch_warnings(),
        matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42, "hatch.linewidth": 0.5}),
    ):
        draw(instance, result, figure.subplots(), title=title)
        warnings.filterwarnings(
            "ignore", "Glyph .* missing|Matplotlib currently does not"
        )  # there has been one note
        figure.savefig(file, format=form, dpi=150, bbox_inches="tight")
    return file.getvalue()


def _size(instance: Instance, result: object) -> tuple[float, float]:
    tracks = 1 if getattr(result, "agent", None) else len(instance.names)
    if isinstance(result, Curve | Curves | Comparison):
        return 7.5, 4
    if instance.setting.is_pie:
        return (8, 5.2) if tracks < 7 else (9.5, 6.7)
    return 7.5, min(1.3 + 0.55 * max(tracks, 2), _TALLEST)
