"""One position, typed in the form of an instance's own."""

from typing import Any

from gmpy2 import mpq

from exactcake.io.positions.column import Column, Places
from exactcake.io.positions.dates import DAY_FIRST, MONTH_FIRST, Dates
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.times import clock_minutes, week_minutes
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import rational

_ORDERS = {"%d": DAY_FIRST, "%m": MONTH_FIRST}


def as_position(cell: Any, axis: Axis) -> mpq:
    """A number is in the axis's units. A time or a date must suit the axis.

    >>> from exactcake.model.axis import CLOCK
    >>> as_position("06:30", CLOCK), as_position("02:00 +1d", CLOCK)
    (mpq(390,1), mpq(1560,1))
    """
    if isinstance(cell, str) and cell.strip().startswith("~"):
        raise InputError(f"{quoted(cell)} is rounded; use the exact fraction")
    if isinstance(cell, str) and axis.kind == "clock" and cell.strip().endswith(" +1d"):
        return clock_minutes(cell.strip().removesuffix("+1d")) + DAY
    kind = kind_of(cell)
    if kind in ("number", "text", "range"):
        return rational(cell)
    if kind == "clock" and axis.unit is not None and not axis.is_calendar:
        return clock_minutes(cell) / axis.unit
    if kind != axis.kind or axis.unit is None:
        example = axis.position(mpq(0))
        raise InputError(
            f"{quoted(cell)} is not written like the instance's positions, as {example} is"
        )
    if axis.origin is None:
        return week_minutes(cell) / axis.unit
    column = Column("the date", [cell], Places([1]))
    minutes, offset = Dates([column], _ORDERS.get(axis.pattern[:2])).read(cell)
    if (offset is None) != (not axis.offsets):
        raise InputError(
            f"{quoted(cell)}: give an offset from UTC exactly if the instance has them"
        )
    shift = axis.offsets[0].minutes - offset if offset is not None else 0
    return (minutes + shift - axis.origin.toordinal() * DAY) / axis.unit
