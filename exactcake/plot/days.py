"""What a picture of a rota shows: open time and bookings, split into days."""

from collections.abc import Iterator
from typing import NamedTuple, TypeGuard

from exactcake.checker.checks.plans import on_cake
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.closed import bookings
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO, ceiling
from exactcake.plot.scene import unwrapped
from exactcake.results.rota import Dividing

_MOST_DAYS = 62


class DayPart(NamedTuple):
    """A stretch within one `day`, in the `minutes` since its midnight."""

    day: int
    minutes: Piece


class Rota(NamedTuple):
    """The `days` on which something is open, and the `hours` of a day in which something is.

    Each part that is `booked` comes with its agent's name.
    """

    days: list[int]
    hours: Piece
    opened: list[DayPart]
    booked: list[tuple[str, DayPart]]

    @property
    def shows_closed_time(self) -> bool:
        """Whether some day is not open for all of the `hours`."""
        open_time = sum(part.end - part.start for _, part in self.opened)
        return bool(open_time < len(self.days) * (self.hours.end - self.hours.start))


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


def rota_of(instance: Instance, result: Dividing) -> Rota:
    """Split the open time and the bookings into days."""
    opened: list[DayPart] = []
    for piece in bookings(instance.setting, Piece(*instance.span)):
        opened += _by_day(piece, instance.axis)
    days = sorted({part.day for part in opened})
    earliest = min(part.minutes.start for part in opened)
    latest = max(part.minutes.end for part in opened)
    booked: list[tuple[str, DayPart]] = []
    for booking, agent in result.bookings():
        # What lies off the cake is left out.
        for piece in unwrapped(on_cake(booking, instance.setting), instance.span):
            booked += ((agent, part) for part in _by_day(piece, instance.axis))
    return Rota(days, Piece(earliest, latest), opened, booked)


def _by_day(piece: Piece, axis: Axis) -> Iterator[DayPart]:
    """Split a piece at each midnight."""
    if piece.start == piece.end:
        return
    start, end = (axis.local_minutes(x) for x in piece)
    for day in range(int(start // DAY), ceiling(end / DAY)):
        midnight = day * DAY
        yield DayPart(day, Piece(max(start - midnight, ZERO), min(end - midnight, DAY)))
