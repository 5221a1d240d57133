"""Read a single position, which is written in the way that an instance writes its own."""

from typing import Any

from gmpy2 import mpq

from exactcake.io.positions.column import Column, Places
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.times import DAY_FIRST, MONTH_FIRST, Dates, clock_minutes, week_minutes
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import WEEK
from exactcake.model.errors import InputError, option, quoted
from exactcake.model.geometry import Span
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
    dates = Dates([Column("the date", [cell], Places([1]))], date_order_of(axis))
    minutes, offset = dates.read(cell)
    minutes -= axis.origin.toordinal() * DAY
    if offset is None:
        return axis.position_at(minutes, strict=True)
    _require_zone(cell, axis)
    return minutes + axis.offsets[0].minutes - offset  # The axis counts by its first offset.


def _require_zone(time: object, axis: Axis) -> None:
    if not axis.offsets:
        raise InputError(
            f"{quoted(time)} has an offset from UTC, but the instance has no time zone; read its "
            f"table with {option('zone', ...)}"
        )


def date_order_of(axis: Axis) -> str | None:
    """Say whether the axis writes the day or the month first, unless it begins with the year."""
    return _ORDER_BY_FIRST_FIELD.get(axis.pattern[:2])


def on_axis(span: Span, own: Axis, axis: Axis) -> Span:
    """Move a start and an end from their `own` axis to another, which must suit it."""
    start, end = span
    if own.unit is None or (own.kind == "number" and axis.unit is None):
        return start, end
    has_days_as_needed = own.is_calendar or not axis.is_calendar
    if own.kind == "week" and axis.kind != "week":
        has_days_as_needed = False
    if axis.unit is None or not has_days_as_needed or (own.is_calendar and axis.kind == "number"):
        raise InputError(
            f"{own.position(start)} is not written like the instance's positions, as "
            f"{axis.position(mpq(0))} is"
        )
    if own.origin is not None and axis.origin is not None:
        shift = (own.origin - axis.origin).days * DAY
        if not own.offsets:
            start, end = (axis.position_at(x * own.unit + shift, strict=True) for x in span)
            return start, end
        _require_zone(own.position(start), axis)
        shift += axis.offsets[0].minutes - own.offsets[0].minutes
        return start + shift, end + shift
    start, end = own.local_minutes(start), own.local_minutes(end)
    if own.origin is not None:  # The dates only say where in the week or the day this lies.
        period = WEEK if axis.kind == "week" else DAY
        shift = (start + own.origin.weekday() * DAY) % period - start
        start, end = start + shift, end + shift
    return start / axis.unit, end / axis.unit
