"""A pie: one ring for each agent, clockwise from the top, with the first agent outermost."""

import math
from collections.abc import Sequence
from string import ascii_lowercase

from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from exactcake.model.axis import Axis
from exactcake.model.geometry import Piece
from exactcake.plot.scene import Scene, unwrapped
from exactcake.plot.style import (
    SEPARATOR,
    UNUSED,
    Axes,
    colour,
    legend,
    paler,
    round_times,
    tick_label,
)

_HOLE, _RIM, _EDGE = 0.25, 0.88, 1.0
_MOST_NUMBERED = 36
_ARC_STEP = 1 / 360


class _Dial:
    """Draws in terms of a position on the pie and a radius."""

    def __init__(self, ax: Axes, start: float, end: float) -> None:
        self.ax, self.start, self.length = ax, start, end - start

    def point(self, x: float, radius: float) -> tuple[float, float]:
        angle = math.tau * (x - self.start) / self.length
        return radius * math.sin(angle), radius * math.cos(angle)

    def area(
        self, xs: Sequence[float], radii: Sequence[float], base: float, **style: object
    ) -> None:
        """Fill outward from `base`. Consecutive pairs in `xs` are the ends of arcs."""
        path = []
        for a, b, radius in zip(xs[::2], xs[1::2], radii[::2]):
            steps = 1 + int((b - a) / self.length / _ARC_STEP)
            path += [(a + (b - a) * j / steps, radius) for j in range(steps + 1)]
        if path:
            path += [(x, base) for x, _ in reversed(path)]
            self.ax.fill(*zip(*(self.point(*corner) for corner in path)), **style)

    def band(self, piece: Piece, inner: float, outer: float, **style: object) -> None:
        self.area([float(piece.start), float(piece.end)], [outer] * 2, inner, **style)


def draw_pie(ax: Axes, scene: Scene) -> None:
    span, tracks = scene.instance.span, scene.tracks
    dial = _Dial(ax, *map(float, span))
    outermost = _RIM if scene.shared and scene.pieces else _EDGE
    depth = (outermost - _HOLE) / len(tracks)
    for i, track in enumerate(tracks):
        base = outermost - (i + 1) * depth
        # In an agent's own partition, neighbouring pieces differ in shade and are outlined.
        fills = [
            colour(i) if scene.shared or j % 2 == 0 else paler(colour(i))
            for j in range(len(track.pieces))
        ]
        own = [
            (part, fill)
            for piece, fill in zip(track.pieces, fills)
            for part in unwrapped(piece, span)
        ]
        for piece, fill in ((Piece(*span), UNUSED), *own):
            xs, heights = track.outline(piece)
            dial.area(xs, [base + 0.82 * depth * h for h in heights], base, color=fill, linewidth=0)
        dial.band(Piece(*span), base - 0.002, base, color="#777777", linewidth=0)
        if not scene.pieces:
            ax.text(-0.012, base + depth / 2, i + 1, ha="right", va="center", fontsize="x-small")
        for j, piece in enumerate(track.pieces):
            if not scene.shared:
                edge = {"facecolor": "none", "edgecolor": "black", "linewidth": 0.6}
                dial.band(piece, base, base + 0.85 * depth, **edge)
                middle = dial.point(float(piece.start + piece.end) / 2, base + 0.45 * depth)
                if len(track.pieces) * len(tracks) <= _MOST_NUMBERED:
                    ax.text(
                        *middle,
                        f"{i + 1}{ascii_lowercase[j % 26]}",
                        ha="center",
                        va="center",
                        fontsize="xx-small",
                    )
            dial.band(piece, base - min(0.02, depth / 8), base, color=colour(i), linewidth=0.3)
            if scene.shared:
                dial.band(piece, _RIM, _EDGE, facecolor=colour(i), edgecolor="black", linewidth=0.5)
                badge = {"boxstyle": "circle,pad=0.18", "facecolor": "white", "linewidth": 0}
                middle = dial.point(float(piece.start + piece.end) / 2, (_RIM + _EDGE) / 2)
                ax.text(*middle, i + 1, ha="center", va="center", fontsize="small", bbox=badge)
        for gap in () if scene.shared else scene.separators(track.pieces):
            dial.band(gap, base, base + 0.85 * depth, **SEPARATOR)
    for gap in scene.separators(scene.pieces) if scene.shared else ():
        dial.band(gap, _HOLE, _EDGE, **SEPARATOR)
    _draw_face(dial, scene.instance.axis)
    handles = [Patch(color=colour(i) if scene.pieces else UNUSED) for i in range(len(tracks))]
    names = [
        f"{i}  {track.name}, {track.caption}".removesuffix(", ")
        for i, track in enumerate(tracks, 1)
    ]
    if scene.pieces:
        handles += Patch(color=UNUSED), Patch(**SEPARATOR)
        names += "density (1 is outermost)", "separator"
    legend(ax, handles, names)
    ax.set(xlim=(-1.27, 1.27), ylim=(-1.17, 1.17), aspect="equal")
    ax.set_axis_off()


def _draw_face(dial: _Dial, axis: Axis) -> None:
    start, end = dial.start, dial.start + dial.length
    if axis.kind == "clock" and dial.length <= 1440:
        hours = range(math.ceil(start / 60), math.ceil(end / 60))
        ticks = [
            (60.0 * h, f"{h % 24:02}:00" if h % 3 == 0 or len(hours) < 13 else "") for h in hours
        ]
    elif axis.kind != "number":
        times = [x for x in round_times(axis, start, end, 8) if x < end - dial.length / 40]
        ticks = [(float(x), tick_label(axis, x)) for x in times]
    else:
        marks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(start, end)
        ticks = [(x, f"{x:.10g}") for x in marks if start <= x < end - dial.length / 40]
    for x, text in ticks:
        reach = 1.045 if text else 1.025
        dial.ax.plot(*zip(dial.point(x, 1.01), dial.point(x, reach)), color="black", linewidth=0.7)
        across, up = dial.point(x, 1)
        dial.ax.text(1.16 * across, 1.1 * up, text, ha="center", va="center", fontsize="small")
