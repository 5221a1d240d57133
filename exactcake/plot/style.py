"""Colours and labels. Colour never carries meaning alone: each agent also has a name or number."""

import math
from itertools import chain, count
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import printable
from exactcake.model.axis import Axis
from exactcake.model.errors import LimitError
from exactcake.model.rational import ONE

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
_ROUND_MINUTES = (1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880)


def colour(agent: int) -> str:
    return _COLOURS[agent % len(_COLOURS)]


def paler(colour: str) -> str:
    return "#" + bytes((channel + 255) // 2 for channel in bytes.fromhex(colour[1:])).hex()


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


def position_axis(ax: Axes, axis: Axis, name: str, lengths: bool = False) -> None:
    """Label the horizontal axis with positions, or with `lengths` between them."""
    ax.set_xlabel(name)
    ax.spines[["top", "right"]].set_visible(False)
    if axis.kind != "number":
        low, high = ax.get_xlim()
        ticks = round_times(axis, low, high, most=6 if axis.kind == "date" else 8)
        labels = [axis.length(x) if lengths else tick_label(axis, x) for x in ticks]
        ax.set_xticks(list(map(float, ticks)), labels)


def round_times(axis: Axis, low: float, high: float, most: int) -> list[mpq]:
    """Up to about `most` round times between two positions."""
    unit = axis.unit or ONE
    steps = chain(_ROUND_MINUTES, (7 * 1440 * 2**j for j in count()))
    step = next(step for step in steps if (high - low) * float(unit) <= most * step) / unit
    return [
        j * step for j in range(math.ceil(low / float(step)), math.floor(high / float(step)) + 1)
    ]


def tick_label(axis: Axis, x: mpq) -> str:
    return axis.position(x).replace(" ", "\n")


def require_drawable(start: mpq, end: mpq) -> None:
    if not 1e-100 < end - start < 1e100 or max(abs(start), abs(end)) > (end - start) * 10**12:
        raise LimitError("the positions are beyond what floats can draw; rescale or shift them")
