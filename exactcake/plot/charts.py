"""Line charts: the share against the separation, and the error against the queries."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.ticker import MaxNLocator

from exactcake.display.units import shows_own_units
from exactcake.model.axis import PLAIN
from exactcake.plot.style import Axes, colour, labels_for, legend, position_axis
from exactcake.results.comparison import Trial
from exactcake.results.curves import Curves

_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^vD<>"
_MOST_MARKERS = 12


def _style(i: int) -> dict[str, object]:
    """Give line i its own dashes and markers too, so that colour is not needed."""
    return {
        "color": colour(i),
        "linestyle": _DASHES[i % len(_DASHES)],
        "marker": _MARKERS[i % len(_MARKERS)],
        "markersize": 4,
    }


def draw_curves(ax: Axes, curves: Curves) -> None:
    """Draw each agent's share against the separation."""
    lines = []
    for i, curve in enumerate(curves):
        separations = [float(s) for s, _ in curve.points]
        shares = [float(share) for _, share in curve.as_shown().points]
        style = _style(i)
        if len(separations) > _MOST_MARKERS:
            style["markevery"] = (0.02 * i, 0.2)  # The offset keeps the agents' markers apart.
        lines += ax.plot(separations, shares, **style)
    # All the curves have the same parts and end at the same separation, so the last one serves.
    ax.set(xlim=(0, separations[-1]), ylim=(0, None))
    units = ", in own units" if shows_own_units() else ""
    ax.set_ylabel(f"1-out-of-{curve.parts} maximin share{units}")
    position_axis(ax, curves.axis, "separation", lengths=True)
    if curve.agent is not None:
        labels = labels_for([curve.agent or "" for curve in curves])
        legend(ax, lines, list(labels.values()))


def draw_errors(ax: Axes, series: Mapping[str, Sequence[Trial]], epsilons: Sequence[float]) -> None:
    """Draw each agent's error against her queries, with the paper's bound for each epsilon."""
    lines = []
    for i, trials in enumerate(series.values()):
        queries = [trial.queries for trial in trials]
        # An error of 0 has no place on a logarithmic axis. It becomes NaN, which is left out.
        errors = [float(trial.error or 0) or math.nan for trial in trials]
        lines += ax.plot(queries, errors, **_style(i), linewidth=1)
    # The bounds are the same for every agent, so the last one serves.
    bounds = [trial.bound for trial in trials]
    theorem = trials[0].id
    lines += ax.plot(bounds, epsilons, color="black", linewidth=2)
    ax.set(yscale="log", ylabel="exact share less the estimate (whole = 1)")
    if theorem == "4.10":  # Its queries grow as 1/epsilon.
        ax.set_xscale("log")
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    position_axis(ax, PLAIN, "queries")
    legend(ax, lines, [*labels_for(list(series)).values(), f"the paper's bound (result {theorem})"])
