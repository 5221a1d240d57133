"""Line charts: the share against the separation, and the error against the queries."""

from collections.abc import Mapping, Sequence

from matplotlib.ticker import MaxNLocator

from exactcake.model.axis import PLAIN
from exactcake.plot.style import Axes, colour, label, legend, position_axis
from exactcake.results.comparison import Trial
from exactcake.results.curves import Curves

_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^vD<>"


def _style(i: int) -> dict[str, object]:
    return {
        "color": colour(i),
        "linestyle": _DASHES[i % len(_DASHES)],
        "marker": _MARKERS[i % len(_MARKERS)],
        "markersize": 4,
    }


def draw_curves(ax: Axes, curves: Curves) -> None:
    lines = []
    for i, curve in enumerate(curves):
        xs, ys = ([float(number) for number in column] for column in zip(*curve.points))
        every = {"markevery": (0.02 * i, 0.2)} if len(xs) > 12 else {}
        lines += ax.plot(xs, ys, **_style(i), **every)
    ax.set(xlim=(0, xs[-1]), ylim=(0, None), ylabel=f"1-out-of-{curve.parts} maximin share")
    position_axis(ax, curves.axis, "separation", lengths=True)
    if curve.agent is not None:
        legend(ax, lines, [label(curve.agent or "") for curve in curves])


def draw_errors(ax: Axes, series: Mapping[str, Sequence[Trial]], epsilons: Sequence[float]) -> None:
    """An error of exactly 0 has no place on a logarithmic axis, and is left out."""
    lines = []
    for i, trials in enumerate(series.values()):
        errors = [float(trial.error or 0) or float("nan") for trial in trials]
        lines += ax.plot([trial.queries for trial in trials], errors, **_style(i), linewidth=1)
    lines += ax.plot([trial.bound for trial in trials], epsilons, color="black", linewidth=2)
    ax.set(yscale="log", ylabel="exact share less the estimate")
    if trials[0].id == "4.10":  # its queries grow as 1/epsilon
        ax.set_xscale("log")
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    position_axis(ax, PLAIN, "queries")
    legend(ax, lines, [*map(label, series), f"bound of {trials[0].id}"])
