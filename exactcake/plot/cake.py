"""A cake: one row for each agent, one above the other. Row i has its baseline at height -i."""

from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from exactcake.model.geometry import Piece
from exactcake.plot.scene import Scene, Track
from exactcake.plot.style import (
    CLOSED,
    PIN,
    PIN_KEY,
    SEPARATOR,
    UNUSED,
    Axes,
    colour,
    position_axis,
)

# The heights of a density's peak, and of the bar under a piece. Rows are 1 apart.
_PEAK = 0.72
_BAR = 0.09


def draw_cake(ax: Axes, scene: Scene) -> None:
    """Draw each agent's density and pieces in a row, with the separators hatched."""
    rows = len(scene.tracks)
    for stretch in scene.closed:
        _draw_box(ax, stretch, -rows, rows + 1, **CLOSED)
    for i, track in enumerate(scene.tracks):
        _draw_row(ax, scene, i, track)
    if scene.shared:
        for gap in scene.separators(scene.pieces):
            _draw_box(ax, gap, -rows, rows + 1, **SEPARATOR)
    start, end = scene.instance.span
    ax.set(xlim=(float(start), float(end)), ylim=(0.8 - rows, 0.85))

    middles = [_PEAK / 2 - i for i in range(len(scene.tracks))]
    names = [f"{track.name}\n{track.caption}".strip() for track in scene.tracks]
    ax.set_yticks(middles, names, parse_math=False, usetex=False)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)

    axis = scene.instance.axis
    position_axis(ax, axis, "position" if axis.kind == "number" else "time")
    if scene.pieces or scene.closed or scene.has_pins:
        _draw_legend(ax, scene)


def _draw_row(ax: Axes, scene: Scene, i: int, track: Track) -> None:
    whole = Piece(*scene.instance.span)
    baseline = -i
    _draw_density(ax, track, whole, baseline, UNUSED)
    for piece in track.pieces:
        _draw_density(ax, track, piece, baseline, colour(i))
    ax.plot(list(map(float, whole)), [baseline, baseline], color="#555555", linewidth=0.5)
    # The bar shows a piece even where it is worthless, or a single point.
    bar_style = {"facecolor": colour(i), "edgecolor": "black", "linewidth": 0.5}
    for piece in track.pieces:
        _draw_box(ax, piece, baseline - _BAR - 0.02, _BAR, **bar_style)
    if track.pin:
        _draw_box(ax, track.pin, baseline - 2 * _BAR, _BAR / 2, color=PIN, linewidth=0.5)
    if not scene.shared:
        for gap in scene.separators(track.pieces):
            _draw_box(ax, gap, baseline - _BAR, _PEAK + _BAR, **SEPARATOR)


def _draw_density(ax: Axes, track: Track, piece: Piece, baseline: float, fill: str) -> None:
    xs, heights = track.outline(piece)
    tops = [baseline + _PEAK * height for height in heights]
    ax.fill_between(xs, baseline, tops, color=fill, linewidth=0)


def _draw_box(ax: Axes, piece: Piece, bottom: float, height: float, **style: object) -> None:
    corner = (float(piece.start), bottom)
    width = float(piece.end - piece.start)
    ax.add_patch(Rectangle(corner, width, height, **style))


def _draw_legend(ax: Axes, scene: Scene) -> None:
    density, separator = scene.key
    handles: list[object] = [
        Patch(color=UNUSED, label=density),
        Patch(label=separator, **SEPARATOR),
    ]
    if scene.closed:
        handles.append(Patch(label="closed", **CLOSED))
    if scene.has_pins:
        handles.append(Line2D([], [], color=PIN, label=PIN_KEY))
    ax.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=len(handles),
        frameon=False,
        borderaxespad=0,
        fontsize="small",
    )
