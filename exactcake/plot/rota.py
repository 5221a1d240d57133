"""A rota: a row for each day or each stretch of a street, with each booking named."""

from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.plot.days import Box, rota_of
from exactcake.plot.style import CLOSED, PIN, PIN_KEY, Axes, colour, labels_for, legend, paler
from exactcake.results.rota import Dividing

_HEIGHT = 0.8
_PIN_DEPTH = 0.45
# A line of text needs about this part of the picture's width for each character.
_CHARACTER = 1 / 85
# So many characters fit upright in a row.
_UPRIGHT = 8


def draw_rota(ax: Axes, instance: Instance, result: Dividing) -> None:
    """Draw the rows in which something is open, over the extent in which something is."""
    rota = rota_of(instance, result)
    rows, (low, high), _ = rota
    for j, row in enumerate(rows):
        _draw_box(ax, j, rota.extent, **CLOSED)
        for part in row.opened:
            _draw_box(ax, j, part, facecolor="white", edgecolor="#999999", linewidth=0.5)
        for box in row.booked:
            fill = paler(colour(instance.index(box.agent)))
            _draw_box(ax, j, box.part, facecolor=fill, edgecolor="black", linewidth=0.6)
            room = round(rota.width(box.part) / _CHARACTER)
            name = labels_for(instance.names, max(room, _UPRIGHT))[box.agent]
            _write_booking(ax, j, box, name, room)
        for part in row.pinned:
            ax.hlines(j + _PIN_DEPTH, *map(float, part), color=PIN, linewidth=2)
    ticks = rota.ticks(12)
    ax.set_xticks(list(ticks), list(ticks.values()), fontsize="small")
    ax.set_yticks(range(len(rows)), [row.name for row in rows])
    ax.set(xlim=(float(low), float(high)), ylim=(len(rows) - 0.5, -0.5))
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)

    handles: list[object] = [Patch(color=paler(colour(i))) for i in range(len(instance.names))]
    names = list(labels_for(instance.names).values())
    handles.append(Patch(facecolor="white", edgecolor="#999999"))
    names.append("gap, or idle")
    if rota.shows_closed_time:
        handles.append(Patch(**CLOSED))
        names.append("closed")
    if instance.constraints.pin:
        handles.append(Line2D([], [], color=PIN))
        names.append(PIN_KEY)
    legend(ax, handles, names)


def _draw_box(ax: Axes, row: int, part: Piece, **style: object) -> None:
    corner = float(part.start), row - _HEIGHT / 2
    ax.add_patch(Rectangle(corner, float(part.end - part.start), _HEIGHT, **style))


def _write_booking(ax: Axes, row: int, box: Box, name: str, room: int) -> None:
    """Write the name, upright if the box has no `room` for it, and its ends if they fit."""
    start, end = box.ends
    text = name
    style = {"size": 8, "parse_math": False, "usetex": False}
    if len(name) > room:
        style |= {"size": 7, "rotation": 90}
    elif len(start) + len(end) < room:
        text += f"\n{start}\N{EN DASH}{end}"
    elif len(start) < room:
        text += f"\n{start}\n{end}"
    middle = float(box.part.start + box.part.end) / 2
    ax.text(middle, row, text, ha="center", va="center", **style)
