"""A pie: one ring for each agent, clockwise from the top, with the first agent outermost."""

import math
from collections.abc import Sequence
from string import ascii_lowercase
from typing import NamedTuple

from gmpy2 import mpq
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from exactcake.model.axis import Axis
from exactcake.model.geometry import Piece
from exactcake.plot.scene import Scene, Track, unwrapped
from exactcake.plot.style import (
    CLOSED,
    PIN,
    PIN_KEY,
    SEPARATOR,
    UNUSED,
    Axes,
    colour,
    legend,
    paler,
    round_positions,
    tick_label,
)

# The rings lie between these radii. An allocation also shows its pieces on the rim.
_HOLE = 0.25
_RIM = 0.88
_EDGE = 1.0
# The parts of a ring's depth that a density's peak and a piece's outline reach.
_PEAK = 0.82
_OUTLINE = 0.85

_MOST_NUMBERED = 36
_ARC_STEP = 1 / 360


class _Dial:
    """Draws in terms of a position on the pie and a radius."""

    def __init__(self, ax: Axes, start: float, end: float) -> None:
        self.ax = ax
        self.start = start
        self.length = end - start

    def point(self, x: float, radius: float) -> tuple[float, float]:
        """Return the coordinates of position `x` at this radius."""
        angle = math.tau * (x - self.start) / self.length
        return radius * math.sin(angle), radius * math.cos(angle)

    def area(
        self, xs: Sequence[float], radii: Sequence[float], base: float, **style: object
    ) -> None:
        """Fill outward from `base`. Consecutive pairs in `xs` are the ends of arcs."""
        path = []
        for start, end, radius in zip(xs[::2], xs[1::2], radii[::2]):
            steps = 1 + int((end - start) / self.length / _ARC_STEP)
            path += [(start + (end - start) * j / steps, radius) for j in range(steps + 1)]
        if not path:
            return
        path += [(x, base) for x, _ in reversed(path)]
        corners = [self.point(x, radius) for x, radius in path]
        across, up = zip(*corners)
        self.ax.fill(across, up, **style)

    def band(self, piece: Piece, inner: float, outer: float, **style: object) -> None:
        """Fill the part of a ring that lies over a piece."""
        self.area([float(piece.start), float(piece.end)], [outer] * 2, inner, **style)

    def write(self, piece: Piece, radius: float, text: str, **style: object) -> None:
        """Put text at the middle of a piece."""
        middle = self.point(float(piece.start + piece.end) / 2, radius)
        self.ax.text(*middle, text, ha="center", va="center", **style)


class _Ring(NamedTuple):
    """The ring of agent number `agent`, which reaches from the radius `base` outward by `depth`."""

    agent: int
    track: Track
    base: float
    depth: float

    def radius(self, part: float) -> float:
        return self.base + part * self.depth


def draw_pie(ax: Axes, scene: Scene) -> None:
    """Draw each agent's density and pieces in a ring, with the separators hatched."""
    start, end = scene.instance.span
    dial = _Dial(ax, float(start), float(end))
    outermost = _RIM if scene.shared and scene.pieces and scene.is_separated else _EDGE
    depth = (outermost - _HOLE) / len(scene.tracks)
    for stretch in scene.closed:
        dial.band(stretch, _HOLE, _EDGE, **CLOSED)
    for i, track in enumerate(scene.tracks):
        ring = _Ring(i, track, outermost - (i + 1) * depth, depth)
        _draw_density(dial, scene, ring)
        if not scene.pieces:
            ax.text(-0.012, ring.radius(0.5), i + 1, ha="right", va="center", fontsize="x-small")
        elif scene.shared:
            _draw_allotted(dial, scene, ring)
        else:
            _draw_partition(dial, scene, ring)
        if track.pin:
            _underline(dial, ring, track.pin, color=PIN, zorder=2)
    if scene.shared:
        for gap in scene.separators(scene.pieces):
            dial.band(gap, _HOLE, _EDGE, **SEPARATOR)
    _draw_face(dial, scene.instance.axis)
    _draw_legend(ax, scene)
    ax.set(xlim=(-1.27, 1.27), ylim=(-1.17, 1.17), aspect="equal")
    ax.set_axis_off()


def _draw_density(dial: _Dial, scene: Scene, ring: _Ring) -> None:
    """Draw the whole density in grey, and in the agent's colour over her pieces."""

    def fill(piece: Piece, shade: str) -> None:
        xs, heights = ring.track.outline(piece)
        radii = [ring.base + _PEAK * ring.depth * height for height in heights]
        dial.area(xs, radii, ring.base, color=shade, linewidth=0)

    span = scene.instance.span
    fill(Piece(*span), UNUSED)
    for j, piece in enumerate(ring.track.pieces):
        shade = colour(ring.agent)
        if not scene.shared and j % 2 == 1:  # Neighbours in a partition differ in shade.
            shade = paler(shade)
        for part in unwrapped(piece, span):
            fill(part, shade)
    dial.band(Piece(*span), ring.base - 0.002, ring.base, color="#777777", linewidth=0)


def _draw_allotted(dial: _Dial, scene: Scene, ring: _Ring) -> None:
    """Show an agent's pieces of an allocation on the rim, with her number or her name."""
    box = "circle" if scene.is_numbered else "round"
    badge = {"boxstyle": f"{box},pad=0.18", "facecolor": "white", "linewidth": 0}
    style = {"fontsize": "small", "bbox": badge, "parse_math": False, "usetex": False}
    fill = colour(ring.agent)
    # On the rim, pieces that overlap would hide each other. So they stay in their own rings.
    inner, outer = (_RIM, _EDGE) if scene.is_separated else (ring.base, ring.radius(_OUTLINE))
    for piece in ring.track.pieces:
        _underline(dial, ring, piece)
        dial.band(piece, inner, outer, facecolor=fill, edgecolor="black", linewidth=0.5)
        dial.write(piece, (inner + outer) / 2, scene.mark(ring.agent), **style)


def _draw_partition(dial: _Dial, scene: Scene, ring: _Ring) -> None:
    """Outline an agent's own pieces within her ring, and name them if there is room."""
    pieces = ring.track.pieces
    top = ring.radius(_OUTLINE)
    is_numbered = len(pieces) * len(scene.tracks) <= _MOST_NUMBERED
    for j, piece in enumerate(pieces):
        dial.band(piece, ring.base, top, facecolor="none", edgecolor="black", linewidth=0.6)
        if is_numbered:
            name = f"{ring.agent + 1}{ascii_lowercase[j % 26]}"
            dial.write(piece, ring.radius(0.45), name, fontsize="xx-small")
        _underline(dial, ring, piece)
    for gap in scene.separators(pieces):
        dial.band(gap, ring.base, top, **SEPARATOR)


def _underline(dial: _Dial, ring: _Ring, piece: Piece, **style: object) -> None:
    """Draw a thin bar, which shows a piece even where it is worthless."""
    thickness = min(0.02, ring.depth / 8)
    style = {"color": colour(ring.agent), "linewidth": 0.3} | style
    dial.band(piece, ring.base - thickness, ring.base, **style)


def _draw_legend(ax: Axes, scene: Scene) -> None:
    has_pieces = bool(scene.pieces)
    handles: list[object] = []
    names = []
    for i, track in enumerate(scene.tracks):
        handles.append(Patch(color=colour(i) if has_pieces else UNUSED))
        number = f"{i + 1}  " if scene.is_numbered else ""
        names.append(f"{number}{track.name}, {track.caption}".removesuffix(", "))
    if has_pieces:
        handles += [Patch(color=UNUSED), Patch(**SEPARATOR)]
        density, separator = scene.key
        first = "1" if scene.is_numbered else "the first"
        names += [f"{density} ({first} is outermost)", separator]
    if scene.closed:
        handles.append(Patch(**CLOSED))
        names.append("closed")
    if scene.has_pins:
        handles.append(Line2D([], [], color=PIN))
        names.append(PIN_KEY)
    legend(ax, handles, names)


def _draw_face(dial: _Dial, axis: Axis) -> None:
    """Mark positions round the edge, as on a clock."""
    for x, text in _ticks(dial, axis).items():
        reach = 1.045 if text else 1.025
        stroke = zip(dial.point(x, 1.01), dial.point(x, reach))
        dial.ax.plot(*stroke, color="black", linewidth=0.7)
        across, up = dial.point(x, 1)
        dial.ax.text(1.16 * across, 1.1 * up, text, ha="center", va="center", fontsize="small")


def _ticks(dial: _Dial, axis: Axis) -> dict[float, str]:
    """Choose the positions to mark, each with its label."""
    start = dial.start
    end = dial.start + dial.length
    if axis.kind == "clock" and dial.length <= 24 * 60:
        hours = range(math.ceil(start / 60), math.ceil(end / 60))
        every = 1 if len(hours) <= 12 else 3  # Every hour is marked, but not all are labelled.
        return {60.0 * hour: "" if hour % every else f"{hour % 24:02}:00" for hour in hours}
    last = end - dial.length / 40  # A later label would run into the first.
    if axis.kind == "number":
        marks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(start, end)
        return {x: f"{x:.10g}" for x in marks if start <= x < last}
    times = round_positions(axis, mpq(start), mpq(end), 8)
    return {float(x): tick_label(axis, x) for x in times if x < last}
