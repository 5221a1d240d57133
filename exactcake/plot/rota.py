"""A rota: a row for each day, with the hours across, and each booking named."""

from gmpy2 import mpq
from matplotlib.patches import Patch, Rectangle

from exactcake.model.axis import CLOCK
from exactcake.model.clock import clock_time
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.plot.days import rota_of
from exactcake.plot.style import CLOSED, Axes, colour, label, legend, paler, round_positions
from exactcake.results.rota import Dividing

_HEIGHT = 0.8
# A line of text needs about this part of the picture's width for each character.
_CHARACTER = 1 / 85


def draw_rota(ax: Axes, instance: Instance, result: Dividing) -> None:
    """Draw the days on which something is open, over the hours in which something is."""
    axis = instance.axis
    rota = rota_of(instance, result)
    days, (low, high), opened, booked = rota
    for row in range(len(days)):
        _draw_box(ax, row, Piece(low, high), **CLOSED)
    for day, part in opened:
        _draw_box(ax, days.index(day), part, facecolor="white", edgecolor="#999999", linewidth=0.5)
    for agent, (day, part) in booked:
        _draw_booking(ax, days.index(day), part, instance.index(agent), agent, high - low)
    ticks = round_positions(CLOCK, low, high, 12)
    ax.set_xticks([float(x) for x in ticks], [clock_time(x) for x in ticks], fontsize="small")
    ax.set_yticks(range(len(days)), [axis.day_name(day) for day in days])
    ax.set(xlim=(float(low), float(high)), ylim=(len(days) - 0.5, -0.5))
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)

    handles = [Patch(color=paler(colour(i))) for i in range(len(instance.names))]
    names = [f"{i}  {label(name)}" for i, name in enumerate(instance.names, 1)]
    handles.append(Patch(facecolor="white", edgecolor="#999999"))
    names.append("gap, or idle")
    if rota.shows_closed_time:
        handles.append(Patch(**CLOSED))
        names.append("closed")
    legend(ax, handles, names)


def _draw_box(ax: Axes, row: int, part: Piece, **style: object) -> None:
    corner = float(part.start), row - _HEIGHT / 2
    ax.add_patch(Rectangle(corner, float(part.end - part.start), _HEIGHT, **style))


def _draw_booking(ax: Axes, row: int, part: Piece, number: int, agent: str, width: mpq) -> None:
    """Write in the box as much as fits: the name or else the agent's number, and the times."""
    _draw_box(ax, row, part, facecolor=paler(colour(number)), edgecolor="black", linewidth=0.6)
    room = float((part.end - part.start) / width) / _CHARACTER
    name = label(agent)
    start, end = map(clock_time, part)
    text = name if len(name) <= room else str(number + 1)
    if len(start) + len(end) < room:
        text += f"\n{start}\N{EN DASH}{end}"
    elif len(start) < room:
        text += f"\n{start}\n{end}"
    middle = float(part.start + part.end) / 2
    ax.text(middle, row, text, ha="center", va="center", size=8, parse_math=False, usetex=False)
