"""Write a rota as an iCalendar file, with one event for each booking."""

import datetime
import uuid
from typing import Any

from gmpy2 import mpq

from exactcake import __version__
from exactcake.display.notation import printable
from exactcake.model.axis import WEEKDAYS, Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, how_to, note, option, quoted
from exactcake.model.rational import ONE, ceiling
from exactcake.results.rota import Booking, Dividing

NO_BOOKINGS = "only a result that gives the agents pieces can be saved as a calendar"
_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_URL, "exactcake")


def require_times(axis: Axis, first_day: object) -> datetime.date | None:
    """Refuse positions that cannot be put in a calendar. Return the date that was given, if any."""
    if axis.kind == "number":
        raise InputError("a calendar needs positions that are times or dates")
    if axis.kind == "date":
        if first_day is not None:
            raise InputError(f"the positions have their own dates, so leave out {_from_option()}")
        return None
    if first_day is None:
        period = "week" if axis.kind == "week" else "day"
        raise InputError(f"this {period} has no date; give its first day with {_from_option()}")
    if isinstance(first_day, datetime.date):
        return datetime.date(first_day.year, first_day.month, first_day.day)
    try:
        return datetime.date.fromisoformat(str(first_day).strip())
    except ValueError:
        raise InputError(f"from: {quoted(first_day)} is not a date such as 2031-07-21") from None


def _from_option() -> str:
    return how_to("--from DATE", "from_=...")


def to_ics(result: object, first_day: object = None) -> bytes:
    """Return the calendar. Times with no offset from UTC stay local to whoever opens it."""
    import icalendar

    if not isinstance(result, Dividing):
        raise InputError(NO_BOOKINGS)
    bookings = result.bookings()
    if not bookings:
        raise InputError("nobody has any time in this result, so a calendar would be empty")
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", f"-//exactcake//exactcake {__version__}//EN")
    try:
        day = require_times(result.axis, first_day)
        if day is not None and result.axis.kind == "week" and result.setting.is_pie:
            origins = [_monday_for(booking, result.axis, day) for booking in bookings]
        else:
            origins = [_origin(result, day)] * len(bookings)
        events = [_event(booking, result.axis, at) for booking, at in zip(bookings, origins)]
    except OverflowError:
        raise InputError("the rota reaches past the dates that a calendar can hold") from None
    for minutes in sorted({offset.minutes for offset in result.axis.offsets}):
        calendar.add_component(_zone(minutes))
    for event in events:
        calendar.add_component(event)
    unit = result.axis.unit or ONE
    if any((60 * x * unit).denominator > 1 for booking in bookings for x in booking.piece):
        note(f"the events are rounded inward to whole seconds; {option('grid', ...)} avoids that")
    return bytes(calendar.to_ical())


def _origin(result: Dividing, first_day: datetime.date | None) -> datetime.date:
    """The date of position 0. A week begins on the first day from `first_day` on that suits it."""
    axis = result.axis
    if first_day is None:
        assert axis.origin is not None
        return axis.origin
    starts_on = int(axis.local_minutes(result.setting.start) // DAY)
    if axis.kind == "week":
        wait = (starts_on - first_day.weekday()) % 7
        if wait:
            first_day += datetime.timedelta(wait)
            note(f"the rota begins on {WEEKDAYS[starts_on % 7]}, so it is put from {first_day} on")
    return first_day - datetime.timedelta(starts_on)


def _monday_for(booking: Booking, axis: Axis, first_day: datetime.date) -> datetime.date:
    """A week that comes round may begin on any day, and each booking falls within seven of it."""
    weekday = int(axis.local_minutes(booking.piece.start) // DAY)
    return first_day + datetime.timedelta((weekday - first_day.weekday()) % 7 - weekday)


def _event(booking: Booking, axis: Axis, origin: datetime.date) -> Any:
    import icalendar

    first, last = (axis.local_minutes(x) for x in booking.piece)
    start = ceiling(60 * first)
    end = int(60 * last // 1)
    # Rounding must not reverse an event. Where clocks go back, its local end may well come first.
    if axis.offset_at(booking.piece.start) == axis.offset_at(booking.piece.end):
        end = max(start, end)
    is_all_day = axis.unit == DAY and first % DAY == last % DAY == 0 and not axis.offsets
    event = icalendar.Event()
    moments = []
    for key, x, seconds in zip(("dtstart", "dtend"), booking.piece, (start, end)):
        moment = datetime.datetime.combine(origin, datetime.time())
        moment += datetime.timedelta(seconds=seconds)
        offset = axis.offset_at(x)
        zone = {} if offset is None else {"TZID": _zone_name(offset)}
        event.add(key, moment.date() if is_all_day else moment, parameters=zone)
        moments.append(f"{moment.isoformat()}{zone.get('TZID', '')}")
    event.add("summary", printable(booking.agent))
    # The same booking gets the same id, so a calendar that imports it again has it only once.
    event.add("uid", str(uuid.uuid5(_NAMESPACE, ascii([booking.agent, *moments]))))
    event.add("dtstamp", datetime.datetime.now(datetime.UTC).replace(microsecond=0))
    return event


def _zone_name(minutes: mpq) -> str:
    hours, rest = divmod(abs(int(minutes)), 60)
    return f"UTC{'-' if minutes < 0 else '+'}{hours:02}{rest:02}"


def _zone(minutes: mpq) -> Any:
    """A time zone that always has this offset. A table names no zone, only offsets."""
    import icalendar

    offset = datetime.timedelta(minutes=int(minutes))
    rule = icalendar.TimezoneStandard()
    rule.add("dtstart", datetime.datetime(1970, 1, 1))
    rule.add("tzoffsetfrom", offset)
    rule.add("tzoffsetto", offset)
    zone = icalendar.Timezone()
    zone.add("tzid", _zone_name(minutes))
    zone.add_component(rule)
    return zone
