"""Colours and labels. Colour never carries meaning alone: each agent also has a name or number."""

from typing import Any, TypeAlias

from gmpy2 import mpq
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from exactcake.display.notation import printable
from exactcake.model.errors import LimitError

Axes: TypeAlias = Any

# Okabe and Ito's colours, then Paul Tol's muted ones; both sets suit colour-blind readers.
_COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00",
    "#332288", "#999933", "#882255", "#44AA99", "#AA4499", "#117733",
)  # fmt: skip
UNUSED = "#C4C4C4"
SEPARATOR: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": "#777777",
    "hatch": "/////",
    "linewidth": 0,
}
_LONGEST_NAME = 32


def colour(agent: int) -> str:
    return _COLOURS[agent % len(_COLOURS)]


def label(name: str) -> str:
    """A name as plain text. Draw it with ``parse_math=False``."""
    text = printable(name)
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 3] + "..."


def legend(ax: Axes, handles: list[Any], labels: list[str]) -> None:
    """Put a legend right of the axes. Labels are set afterwards, as one may start with _."""
    box = ax.legend(
        handles, ["-"] * len(handles), loc="center left", bbox_to_anchor=(1.01, 0.5), frameon=False,
        ncols=(len(handles) + 29) // 30,
    )  # fmt: skip
    for text, name in zip(box.get_texts(), labels):
        text.set(text=name, parse_math=False, usetex=False)


def position_axis(ax: Axes, clock: bool, name: str) -> None:
    ax.set_xlabel(name)
    ax.spines[["top", "right"]].set_visible(False)
    if clock:
        low, high = ax.get_xlim()
        step = next((s for s in (1, 5, 15, 30, 60, 120, 180) if high - low <= 8 * s), None)
        ticks = range(step * -int(-low // step), int(high) + 1, step) if step else None
        ax.xaxis.set_major_locator(FixedLocator(ticks) if ticks else MaxNLocator(integer=True))
        ax.xaxis.set_major_formatter(
            FuncFormatter(lambda m, _: f"{int(m) // 60:02}:{int(m) % 60:02}")
        )


def require_drawable(start: mpq, end: mpq) -> None:
    if not 1e-100 < end - start < 1e100 or max(abs(start), abs(end)) > (end - start) * 10**12:
        raise LimitError("the positions are beyond what floats can draw; rescale or shift them")
