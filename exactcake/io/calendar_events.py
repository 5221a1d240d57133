"""Write a rota as an iCalendar file, with one event for each booking."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from exactcake import __version__
from exactcake.display.notation import printable
from exactcake.io.calendar_updates import PRODUCT, Period, earlier_calendar, identified
from exactcake.io.files import PathLike, write_atomically
from exactcake.model.axis import WEEKDAYS, Axis
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, how_to, note, option, quoted
from exactcake.model.rational import ONE, ceiling, count
from exactcake.results.handouts import as_title, faults_of, heading_of
from exactcake.results.rota import Booking, Dividing

NO_BOOKINGS = "only a result that gives the agents pieces can be saved as a calendar"
_MOST_WEEKS = 520
_LONG_AGO = datetime.datetime(1970, 1, 1)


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


def as_weeks(repeat: object, axis: Axis) -> int:
    """Return the number of weeks in all. Refuse to repeat what is not a week."""
    if repeat is None:
        return 1
    if axis.kind != "week":
        raise InputError(
            "repeat: only a week's rota recurs, with positions such as Mon 08:00; leave out "
            + option("repeat", ...)
        )
    return count(repeat, "repeat", _MOST_WEEKS)


def save_calendar(
    result: object, path: PathLike, first_day: object, title: object, repeat: object
) -> None:
    """Write the calendar, as an update of any earlier one of this rota that is at `path`.

    Times with no offset from UTC stay local to whoever opens it.
    """
    import icalendar

    if not isinstance(result, Dividing):
        raise InputError(NO_BOOKINGS)
    bookings = result.bookings()
    if not bookings:
        raise InputError("nobody has any time in this result, so a calendar would be empty")
    heading = heading_of(result) if title is None else as_title(title)
    try:
        day = require_times(result.axis, first_day)
        weeks = as_weeks(repeat, result.axis)
        if day is not None and result.axis.kind == "week" and result.setting.is_pie:
            origins = [_monday_for(booking, result.axis, day) for booking in bookings]
        else:
            origins = [_origin(result, day)] * len(bookings)
        events = [_event(booking, result.axis, at) for booking, at in zip(bookings, origins)]
        period = _period(result, origins[0], day, weeks)
    except OverflowError:
        raise InputError("the rota reaches past the dates that a calendar can hold") from None
    for event in events:
        if title is not None:
            event.add("description", heading)
        if weeks > 1:
            event.add("rrule", {"freq": "WEEKLY", "count": weeks})

    calendar = _empty_calendar(heading, faults_of(result))
    earlier = earlier_calendar(path, events, period) or icalendar.Calendar()
    # A cancelled event may need a zone that the rota no longer has.
    zones = [*earlier.walk("VTIMEZONE"), *_zones(result.axis)]
    if result.axis.zone is not None:
        calendar.add("x-wr-timezone", icalendar.vText(result.axis.zone))
    zones_by_name = {str(zone["tzid"]): zone for zone in zones}
    for part in [*zones_by_name.values(), *identified(events, earlier.walk("VEVENT"), period)]:
        calendar.add_component(part)
    unit = result.axis.unit or ONE
    if any((60 * x * unit).denominator > 1 for booking in bookings for x in booking.piece):
        note(f"the events are rounded inward to whole seconds; {option('grid', ...)} avoids that")
    write_atomically(path, calendar.to_ical())


def _empty_calendar(heading: str, faults: list[str]) -> Any:
    import icalendar

    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", f"{PRODUCT}exactcake {__version__}//EN")
    # The first is the standard's word, and the second is what most programs read.
    for name in ("name", "x-wr-calname"):
        calendar.add(name, icalendar.vText(heading))
    if faults:
        said = printable(" ".join(faults))
        calendar.add("x-wr-caldesc", icalendar.vText(said))
        note(f"the calendar's description says: {said}")
    return calendar


def _period(
    result: Dividing, origin: datetime.date, first_day: datetime.date | None, weeks: int
) -> Period:
    """The time that is being divided, booked or not."""
    setting = result.setting
    ends = [x for booking in result.bookings() for x in booking.piece]
    if setting.length > 0:  # A result from a file may not state its span.
        ends += setting.span
    first, last = (int(result.axis.local_minutes(x)) for x in (min(ends), max(ends)))
    if first_day is not None and result.axis.kind == "week" and setting.is_pie:
        origin, first, last = first_day, 0, int(7 * DAY)
    midnight = datetime.datetime.combine(origin, datetime.time())
    start = midnight + datetime.timedelta(minutes=first)
    return Period(start, midnight + datetime.timedelta(minutes=last, weeks=weeks - 1))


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
    for key, x, seconds in zip(("dtstart", "dtend"), booking.piece, (start, end)):
        moment = datetime.datetime.combine(origin, datetime.time())
        moment += datetime.timedelta(seconds=seconds)
        offset = axis.offset_at(x)
        zone = {} if offset is None else {"TZID": _zone_name(offset)}
        # Under its zone's name, a time that the clocks show twice means the first.
        if axis.zone not in (None, "UTC") and axis.position_at(axis.local_minutes(x)) == x:
            zone = {"TZID": printable(str(axis.zone))}
        event.add(key, moment.date() if is_all_day else moment, parameters=zone)
    event.add("summary", printable(booking.agent))
    return event


def _zone_name(minutes: mpq) -> str:
    hours, rest = divmod(abs(int(minutes)), 60)
    return f"UTC{'-' if minutes < 0 else '+'}{hours:02}{rest:02}"


def _zones(axis: Axis) -> Iterator[Any]:
    """Define a zone for each offset, and the axis's own zone for as long as the rota runs."""
    for _, minutes in axis.offsets:
        yield _zone(_zone_name(minutes), [(_LONG_AGO, minutes, minutes)])
    if axis.zone not in (None, "UTC"):
        first = axis.offsets[0].minutes
        changes = [(_LONG_AGO, first, first)]
        for (_, before), (since, after) in pairwise(axis.offsets):
            shown = replace(axis, offsets=()).moment(since + before - first)
            assert isinstance(shown, datetime.datetime)
            changes.append((shown, before, after))
        yield _zone(printable(str(axis.zone)), changes)


def _zone(name: str, changes: list[tuple[datetime.datetime, mpq, mpq]]) -> Any:
    """Each change has the time that the clocks show before it, and the offsets on either side."""
    import icalendar

    zone = icalendar.Timezone()
    zone.add("tzid", name)
    for shown, before, after in changes:
        rule = icalendar.TimezoneDaylight() if after > before else icalendar.TimezoneStandard()
        rule.add("dtstart", shown)
        rule.add("tzoffsetfrom", datetime.timedelta(minutes=int(before)))
        rule.add("tzoffsetto", datetime.timedelta(minutes=int(after)))
        zone.add_component(rule)
    return zone
