"""Read a single position, which is written in the way that an instance writes its own."""

from typing import Any

from gmpy2 import mpq

from exactcake.io.positions.column import Column, Places
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.times import DAY_FIRST, MONTH_FIRST, Dates, clock_minutes, week_minutes
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import rational

_ORDER_BY_FIRST_FIELD = {"%d": DAY_FIRST, "%m": MONTH_FIRST}


def as_position(cell: Any, axis: Axis) -> mpq:
    """Place the cell on the axis. A number is in its units, and a time or a date must suit it.

    >>> from exactcake.model.axis import CLOCK
    >>> as_position("06:30", CLOCK), as_position("02:00 +1d", CLOCK)
    (mpq(390,1), mpq(1560,1))
    """
    text = cell.strip() if isinstance(cell, str) else ""
    if text.startswith("~"):
        raise InputError(f"{quoted(cell)} is rounded; use the exact fraction")
    if axis.kind == "clock" and text.endswith(" +1d"):
        return clock_minutes(text.removesuffix("+1d")) + DAY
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
    return (_minutes_of_date(cell, axis) - axis.origin.toordinal() * DAY) / axis.unit


def _minutes_of_date(cell: object, axis: Axis) -> mpq:
    """Read a date in the axis's order of day and month, and move it to the axis's first offset."""
    order = _ORDER_BY_FIRST_FIELD.get(axis.pattern[:2])
    column = Column("the date", [cell], Places([1]))
    moment = Dates([column], order).read(cell)
    has_offset = moment.offset is not None
    if has_offset != bool(axis.offsets):
        raise InputError(
            f"{quoted(cell)}: give an offset from UTC exactly if the instance has them"
        )
    if moment.offset is None:
        return moment.minutes
    return moment.minutes - moment.offset + axis.offsets[0].minutes
