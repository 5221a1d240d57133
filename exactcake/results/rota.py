"""A rota: who has which open time, day by day."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.table import Cell, Table, Time
from exactcake.model.axis import Axis, as_timedelta
from exactcake.model.clock import DAY
from exactcake.model.closed import bookings
from exactcake.model.geometry import Partition, Piece
from exactcake.results.parts import UNSTATED_SPAN, InSetting, length_cell, position_cell


class Booking(NamedTuple):
    """One unbroken open part of an agent's piece."""

    piece: Piece
    agent: str


class Dividing(InSetting):
    """A result that gives pieces to the agents."""

    @abstractmethod
    def owned(self) -> Mapping[str, Partition]:
        """Each agent's pieces.

        :meta private:
        """

    def bookings(self) -> list[Booking]:
        """All the bookings, from the start of the cake or the pie on.

        :meta private:
        """
        setting = self.setting
        found = []
        for agent, pieces in self.owned().items():
            parts = [part for piece in pieces for part in bookings(setting, piece)]
            if setting.span != UNSTATED_SPAN:
                parts = list(map(setting.place, parts))
            found += [Booking(part, agent) for part in parts]
        return sorted(found)

    def rota(self) -> list[Table]:
        """The table of the bookings, if there are constraints and the positions are times.

        :meta private:
        """
        axis = self.axis
        if axis.kind == "number" or not self.setting.is_constrained:
            return []
        has_days = axis.is_calendar and axis.unit != DAY
        rows = [_row(booking, axis, has_days) for booking in self.bookings()]
        columns = ["day"] * has_days + ["start", "end", "length", "agent"]
        return [Table("Rota", columns, rows)] if rows else []


def _row(booking: Booking, axis: Axis, has_days: bool) -> list[Cell]:
    start, end = booking.piece
    rest = [length_cell(end - start, axis, is_open_time=True), booking.agent]
    if not has_days:
        return [position_cell(start, axis), position_cell(end, axis), *rest]
    day = int(axis.local_minutes(start) // DAY)
    return [axis.day_name(day), _time_on(day, start, axis), _time_on(day, end, axis), *rest]


def _time_on(day: int, x: mpq, axis: Axis) -> Cell:
    """A time without its day, unless it is past that day's midnight."""
    minutes = axis.local_minutes(x) - day * DAY
    if minutes > DAY:
        return position_cell(x, axis)
    return Time(x, axis.time_of_day(x, day), as_timedelta(minutes), "clock")
