"""A rota: a row for each day, with the hours across, and each booking named."""

from collections.abc import Iterator
from typing import TypeGuard

from gmpy2 import mpq
from matplotlib.patches import Patch, Rectangle

from exactcake.model.axis import CLOCK, Axis
from exactcake.model.clock import DAY, clock_time
from exactcake.model.closed import bookings
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ceiling
from exactcake.plot.scene import unwrapped
from exactcake.plot.style import CLOSED, Axes, colour, label, legend, paler, round_times
from exactcake.results.rota import Dividing

_MOST_DAYS = 62
_HEIGHT = 0.8
# A line of text needs about this part of the picture's width for each character.
_CHARACTER = 1 / 85


def is_rota(result: object, instance: Instance) -> TypeGuard[Dividing]:
    """Whether the result is best drawn day by day: it has constraints, and a few days of hours."""
    axis = instance.axis
    if not (isinstance(result, Dividing) and instance.setting.is_constrained):
        return False
    return axis.is_calendar and axis.unit != DAY and day_count(instance) <= _MOST_DAYS


def day_count(instance: Instance) -> int:
    """The number of days that the instance touches."""
    first, last = (instance.axis.local_minutes(x) for x in instance.span)
    return ceiling(last / DAY) - int(first // DAY)


def draw_rota(ax: Axes, instance: Instance, result: Dividing) -> None:
    """Draw the days on which something is open, over the hours in which something is."""
    axis = instance.axis
    setting = instance.setting
    boxes = [
        (day, part, booking.agent)
        for booking in result.bookings()
        for piece in unwrapped(booking.piece, setting.span)
        for day, part in _by_day(piece, axis)
    ]
    opened = [
        box for piece in bookings(setting, Piece(*setting.span)) for box in _by_day(piece, axis)
    ]
    shown = opened + [(day, part) for day, part, _ in boxes]
    days = sorted({day for day, _ in shown})
    low = min(part.start for _, part in shown)
    high = max(part.end for _, part in shown)
    for row in range(len(days)):
        _draw_box(ax, row, Piece(low, high), **CLOSED)
    for day, part in opened:
        _draw_box(ax, days.index(day), part, facecolor="white", edgecolor="#999999", linewidth=0.5)
    for day, part, agent in boxes:
        _draw_booking(ax, days.index(day), part, instance.index(agent), agent, high - low)
    ticks = round_times(CLOCK, float(low), float(high), 12)
    ax.set_xticks([float(x) for x in ticks], [clock_time(x) for x in ticks], fontsize="small")
    ax.set_yticks(range(len(days)), [axis.day_name(day) for day in days])
    ax.set(xlim=(float(low), float(high)), ylim=(len(days) - 0.5, -0.5))
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    open_time = sum(part.end - part.start for _, part in opened)
    _draw_key(ax, instance, has_closed=open_time < len(days) * (high - low))


def _by_day(piece: Piece, axis: Axis) -> Iterator[tuple[int, Piece]]:
    """The parts of a piece between midnights: each with its day, in minutes of that day."""
    start, end = (axis.local_minutes(x) for x in piece)
    for day in range(int(start // DAY), ceiling(end / DAY)):
        yield day, Piece(max(start - day * DAY, mpq(0)), min(end - day * DAY, DAY))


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


def _draw_key(ax: Axes, instance: Instance, has_closed: bool) -> None:
    handles = [Patch(color=paler(colour(i))) for i in range(len(instance.names))]
    names = [f"{i}  {label(name)}" for i, name in enumerate(instance.names, 1)]
    handles.append(Patch(facecolor="white", edgecolor="#999999"))
    names.append("free")
    if has_closed:
        handles.append(Patch(**CLOSED))
        names.append("closed")
    legend(ax, handles, names)
