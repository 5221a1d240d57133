"""What a picture of a rota shows: open time and bookings, in a row for each day.

A street of many stalls is shown in the same way, with a row for each round stretch of it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeGuard

from gmpy2 import mpq

from exactcake.checker.checks.plans import on_cake
from exactcake.display.notation import decimal
from exactcake.model.axis import CLOCK, PLAIN, Axis
from exactcake.model.clock import DAY, clock_time
from exactcake.model.closed import bookings
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO, ceiling
from exactcake.plot.scene import unwrapped
from exactcake.plot.style import round_positions, round_step
from exactcake.results.handouts import is_rota
from exactcake.results.rota import Dividing

_MOST_DAYS = 62
# Up to so many stalls are drawn on their densities instead.
_FEW_STALLS = 8
_STALLS_IN_A_ROW = 6


class Box(NamedTuple):
    """The `part` of a row that an `agent` has, and its `ends` in words."""

    agent: str
    part: Piece
    ends: tuple[str, ...]


class Row(NamedTuple):
    """A row's `name`, and the parts that are `opened`, `booked` and `pinned`, from its start."""

    name: str
    opened: list[Piece]
    booked: list[Box]
    pinned: list[Piece]

    def has_room(self, part: Piece) -> bool:
        """Whether no booking in this row overlaps the part."""
        return all(part.end <= box.part.start or box.part.end <= part.start for box in self.booked)


class Rota(NamedTuple):
    """The `rows` in which something is open, and the `extent` of a row in which something is."""

    rows: list[Row]
    extent: Piece
    has_days: bool

    @property
    def shows_closed_time(self) -> bool:
        """Whether some row is not open over the whole `extent`."""
        open_time = sum(end - start for row in self.rows for start, end in row.opened)
        return bool(open_time < len(self.rows) * (self.extent.end - self.extent.start))

    def width(self, part: Piece) -> float:
        """Return the fraction of a row that a part takes."""
        return float((part.end - part.start) / (self.extent.end - self.extent.start))

    def ticks(self, most: int) -> dict[float, str]:
        """Label up to about `most` round positions across a row."""
        if self.has_days:
            return {float(x): clock_time(x) for x in round_positions(CLOCK, *self.extent, most)}
        return {float(x): f"+{decimal(x)}" for x in round_positions(PLAIN, *self.extent, most)}


def is_in_rows(result: object, instance: Instance) -> TypeGuard[Dividing]:
    """Whether the result has constraints, and either a few days of hours or many stalls."""
    axis = instance.axis
    if not (isinstance(result, Dividing) and instance.setting.is_constrained):
        return False
    if axis.kind == "number":
        return is_rota(result) and len(instance.names) > _FEW_STALLS
    first, last = (axis.local_minutes(x) for x in instance.span)
    days = ceiling(last / DAY) - int(first // DAY)
    return axis.is_calendar and axis.unit != DAY and days <= _MOST_DAYS


def rota_of(instance: Instance, result: Dividing) -> Rota:
    """Split what is open and what is booked into rows. Bookings that overlap get further rows."""
    axis = instance.axis
    length = DAY if axis.is_calendar else _row_length(instance, result)
    opened: defaultdict[int, list[Piece]] = defaultdict(list)
    for j, part in _split(bookings(instance.setting, Piece(*instance.span)), axis, length):
        opened[j].append(part)
    # Each day, or stretch of street, in which something is open starts with one empty row.
    rows = {}
    for j, parts in sorted(opened.items()):
        name = axis.day_name(j) if axis.is_calendar else f"from {decimal(j * length)}"
        rows[j] = [Row(name, parts, [], [])]
    for booking, agent in result.bookings():
        # What lies off the cake is left out.
        for piece in unwrapped(on_cake(booking, instance.setting), instance.span):
            for j, part in _split([piece], axis, length):
                ends = map(clock_time, part) if axis.is_calendar else map(decimal, piece)
                _book(rows[j], Box(agent, part, tuple(ends)))
    for pin in instance.constraints.pin:
        for booking in bookings(instance.setting, pin.piece):
            for j, part in _split(unwrapped(booking, instance.span), axis, length):
                # Where bookings overlap, a pin goes in the row that has its agent's.
                hers = (row for row in rows[j] if pin.name in (box.agent for box in row.booked))
                next(hers, rows[j][0]).pinned.append(part)
    earliest = min(part.start for parts in opened.values() for part in parts)
    latest = max(part.end for parts in opened.values() for part in parts)
    in_order = [row for alike in rows.values() for row in alike]
    return Rota(in_order, Piece(earliest, latest), axis.is_calendar)


def _row_length(instance: Instance, result: Dividing) -> mpq:
    """Return a round length that holds a few stalls of the usual size."""
    sizes = sorted(end - start for (start, end), _ in result.bookings())
    street = instance.setting.length
    rows = ceiling(street / (_STALLS_IN_A_ROW * sizes[len(sizes) // 2]))
    return round_step(PLAIN, street, min(rows, len(sizes)))


def _book(rows: list[Row], box: Box) -> None:
    """Put a booking in the first of these rows that has room, or else in a new one like them."""
    row = next((row for row in rows if row.has_room(box.part)), None)
    if row is None:
        row = Row(f"{rows[0].name} (overlap)", rows[0].opened, [], [])
        rows.append(row)
    row.booked.append(box)


def _split(pieces: Iterable[Piece], axis: Axis, length: mpq) -> Iterator[tuple[int, Piece]]:
    """Split pieces into rows of this length. Yield each part, after the number of its row."""
    for piece in pieces:
        if piece.start == piece.end:
            continue
        start, end = map(axis.local_minutes, piece) if axis.is_calendar else piece
        for j in range(int(start // length), ceiling(end / length)):
            yield j, Piece(max(start - j * length, ZERO), min(end - j * length, length))
