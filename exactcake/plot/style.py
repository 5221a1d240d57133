"""Colours and labels. Colour never carries meaning alone: each agent also has a name or number."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, count
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import printable, told_apart
from exactcake.model.axis import Axis
from exactcake.model.errors import LimitError
from exactcake.model.rational import ceiling

Axes: TypeAlias = Any

# Okabe and Ito's colours, then Paul Tol's muted ones; both sets suit colour-blind readers.
_COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00",
    "#332288", "#999933", "#882255", "#44AA99", "#AA4499", "#117733",
)  # fmt: skip
UNUSED = "#C4C4C4"
PIN = "#1A1A1A"
PIN_KEY = "pinned"
SEPARATOR: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": "#777777",
    "hatch": "/////",
    "linewidth": 0,
}
CLOSED: dict[str, Any] = {
    "facecolor": "#E8E8E8",
    "edgecolor": "#A8A8A8",
    "hatch": "....",
    "linewidth": 0,
}
# A whole week has room for each noon as well as each midnight.
MOST_TICKS = {"number": 10, "clock": 8, "week": 14, "date": 6}
_LONGEST_NAME = 32
_LEGEND_ROWS = 30
_ROUND_MINUTES = (1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880)


def colour(agent: int) -> str:
    """Return the colour of the agent with this number."""
    return _COLOURS[agent % len(_COLOURS)]


def paler(colour: str) -> str:
    """Return the colour halfway from this one, written as ``#rrggbb``, to white."""
    channels = bytes.fromhex(colour.removeprefix("#"))
    return "#" + bytes((channel + 255) // 2 for channel in channels).hex()


def label(name: str) -> str:
    """Make a name that stands alone printable and short. Draw it with ``parse_math=False``."""
    return labels_for([name])[name]


def labels_for(names: Sequence[str], longest: int = _LONGEST_NAME) -> dict[str, str]:
    """Give each name a short, printable label of its own. Draw it with ``parse_math=False``."""
    return dict(zip(names, told_apart(list(map(printable, names)), longest)))


def legend(ax: Axes, handles: list[Any], labels: list[str]) -> None:
    """Put a legend to the right of the axes."""
    # matplotlib drops a label that starts with an underscore, so the real ones are set afterwards.
    placeholders = ["-"] * len(handles)
    box = ax.legend(
        handles,
        placeholders,
        loc="center left",
        bbox_to_anchor=(1.01, 0.5),
        frameon=False,
        ncols=math.ceil(len(handles) / _LEGEND_ROWS),
    )
    for text, name in zip(box.get_texts(), labels):
        text.set(text=name, parse_math=False, usetex=False)


def position_axis(ax: Axes, axis: Axis, name: str, lengths: bool = False) -> None:
    """Label the horizontal axis with positions, or with `lengths` between them."""
    ax.set_xlabel(name)
    ax.spines[["top", "right"]].set_visible(False)
    if axis.kind == "number":
        return
    low, high = ax.get_xlim()
    most = 8 if lengths and axis.kind == "week" else MOST_TICKS[axis.kind]
    ticks = round_positions(axis, mpq(low), mpq(high), most)
    write = axis.length if lengths else partial(tick_label, axis)
    ax.set_xticks([float(x) for x in ticks], [write(x) for x in ticks], fontsize="small")


def round_step(axis: Axis, length: mpq, most: int) -> mpq:
    """Return the least round step of which at most `most` make up this positive length.

    >>> round_step(Axis(), mpq(3), 10)
    mpq(1,2)
    """
    if axis.kind == "number" or axis.unit is None:
        power = mpq(10) ** math.floor(math.log10(length / most))
        steps: Iterable[mpq] = (power * factor for factor in (1, 2, 5, 10, 20))
    else:
        weeks = (7 * 1440 * 2**j for j in count())
        steps = (minutes / axis.unit for minutes in chain(_ROUND_MINUTES, weeks))
    return next(step for step in steps if length <= most * step)


def round_positions(axis: Axis, low: mpq, high: mpq, most: int) -> list[mpq]:
    """Return up to about `most` round positions from `low` to `high`."""
    step = round_step(axis, high - low, most)
    return [j * step for j in range(ceiling(low / step), int(high // step) + 1)]


def tick_label(axis: Axis, x: mpq) -> str:
    """Write a position for a tick, with the day and the time on separate lines."""
    return axis.position(x).replace(" ", "\n")


def require_drawable(start: mpq, end: mpq) -> None:
    """Raise `LimitError` if the cake is too long, too short or too far from 0 for floats."""
    length = end - start
    if not 1e-100 < length < 1e100 or max(abs(start), abs(end)) > length * 10**12:
        raise LimitError("the positions are beyond what floats can draw; rescale or shift them")
