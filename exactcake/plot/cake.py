"""A cake: one row for each agent, one above the other."""

from matplotlib.patches import Patch, Rectangle

from exactcake.model.geometry import Piece
from exactcake.plot.scene import Scene
from exactcake.plot.style import SEPARATOR, UNUSED, Axes, colour, position_axis

_PEAK, _BAR = 0.72, 0.09


def draw_cake(ax: Axes, scene: Scene) -> None:
    tracks, (start, end) = scene.tracks, scene.instance.span

    def box(piece: Piece, bottom: float, height: float, **style: object) -> None:
        corner, width = (float(piece.start), bottom), float(piece.end - piece.start)
        ax.add_patch(Rectangle(corner, width, height, **style))

    for i, track in enumerate(tracks):
        for piece, fill in ((Piece(start, end), UNUSED), *((p, colour(i)) for p in track.pieces)):
            xs, heights = track.outline(piece)
            ax.fill_between(xs, -i, [_PEAK * h - i for h in heights], color=fill, linewidth=0)
        ax.plot([float(start), float(end)], [-i, -i], color="#555555", linewidth=0.5)
        for piece in track.pieces:  # the bar shows a piece even where it is worthless, or a point
            box(
                piece, -i - _BAR - 0.02, _BAR, facecolor=colour(i), edgecolor="black", linewidth=0.5
            )
        for gap in () if scene.shared else scene.separators(track.pieces):
            box(gap, -i - _BAR, _PEAK + _BAR, **SEPARATOR)
    for gap in scene.separators(scene.pieces) if scene.shared else ():
        box(gap, -len(tracks), len(tracks) + 1, **SEPARATOR)
    ax.set(xlim=(float(start), float(end)), ylim=(0.8 - len(tracks), 0.85))
    names = [f"{track.name}\n{track.caption}".strip() for track in tracks]
    ax.set_yticks(
        [_PEAK / 2 - i for i in range(len(tracks))], names, parse_math=False, usetex=False
    )
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    axis = scene.instance.axis
    position_axis(ax, axis, "position" if axis.kind == "number" else "time")
    if scene.pieces:
        key = [Patch(color=UNUSED, label="density"), Patch(label="separator", **SEPARATOR)]
        ax.legend(
            handles=key,
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=2,
            frameon=False,
            borderaxespad=0,
            fontsize="small",
        )
