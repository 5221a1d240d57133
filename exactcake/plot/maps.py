"""The map of a network, drawn with matplotlib."""

import math
from typing import Any

from exactcake.plot.map_scene import MapScene
from exactcake.plot.style import Axes, legend

_BOX = {"boxstyle": "round,pad=0.2", "facecolor": "white", "linewidth": 0.6}
_WORDS: dict[str, dict[str, Any]] = {
    "on": {"xytext": (0, 0), "va": "center", "bbox": _BOX},
    "above": {"xytext": (0, 8), "va": "bottom", "bbox": _BOX},
    "node": {"xytext": (5, -5), "va": "top", "ha": "left", "style": "italic", "zorder": 2.5},
    "heading": {"xytext": (0, 0), "va": "top", "weight": "bold"},
}


def draw_map(ax: Axes, scene: MapScene) -> None:
    """Draw the marks, the words and the legend."""
    keys = []
    for (lines, points), strokes, caption in scene.marks:
        # One path holds all the lines, with a point that is not a number after each.
        path = [point for line in lines for point in (*line, (math.nan, math.nan))]
        xs, ys = [x for x, _ in path], [y for _, y in path]
        drawn = []
        for colour, width, dashes in strokes:
            # matplotlib measures dashes in line widths.
            style = (0, [dash / width for dash in dashes]) if dashes else "-"
            drawn += ax.plot(xs, ys, color=colour, lw=width, ls=style, solid_capstyle="butt")
        if points:
            colour, width, _ = strokes[0]
            ax.plot(*zip(*points), "o", color=colour, markersize=2 * width + 1, zorder=2.2)
        if caption:
            keys.append((tuple(drawn), caption))
    plain = {"ha": "center", "size": 9, "parse_math": False, "usetex": False}
    for text, spot, kind in scene.words:
        ax.annotate(text, spot, textcoords="offset points", **plain | _WORDS[kind])
    ax.set(xlim=(0, 1), ylim=(0, scene.height), aspect="equal")
    ax.set_axis_off()
    if keys:
        legend(ax, [handle for handle, _ in keys], [caption for _, caption in keys])
