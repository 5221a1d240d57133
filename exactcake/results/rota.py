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
from exactcake.results.parts import UNSTATED_SPAN, InSetting, length_cell, piece_cells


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
        if self.axis.kind == "number" or not self.setting.is_constrained:
            return []
        table = self.bookings_table()
        return [table] if table.rows else []

    def bookings_table(self) -> Table:
        """A row for each booking, whose last cell names its agent.

        :meta private:
        """
        axis = self.axis
        found = self.bookings()
        cuts = (axis.local_minutes(x) for booking in found for x in booking.piece)
        if not axis.is_calendar:
            columns = ["start", "end"]
            when = piece_cells
        elif axis.unit == DAY and all(minutes % DAY == 0 for minutes in cuts):
            columns = ["first day", "last day"]
            when = _whole_days
        else:
            columns = ["day", "start", "end"]
            when = _hours_of_a_day
        rows = [
            [
                *when(piece, axis),
                length_cell(piece.end - piece.start, axis, is_open_time=True),
                agent,
            ]
            for piece, agent in found
        ]
        return Table("Rota", [*columns, "length", "agent"], rows, handout=True)


def _whole_days(piece: Piece, axis: Axis) -> list[Cell]:
    """A piece that ends as Wednesday begins has Tuesday as its last day."""
    first, past = (int(axis.local_minutes(x) // DAY) for x in piece)
    return [axis.day_name(first), axis.day_name(past - 1)]


def _hours_of_a_day(piece: Piece, axis: Axis) -> list[Cell]:
    day = int(axis.local_minutes(piece.start) // DAY)
    return [axis.day_name(day), *(_time_on(day, x, axis) for x in piece)]


def _time_on(day: int, x: mpq, axis: Axis) -> Cell:
    """A time without its day, unless it is past that day's midnight."""
    minutes = axis.local_minutes(x) - day * DAY
    if minutes > DAY:
        return Time(x, axis.position(x), None, "clock")
    return Time(x, axis.time_of_day(x, day), as_timedelta(minutes), "clock")
