"""Find the table in an iCalendar file: a row for each event, whose summary names the agent."""

import datetime
import warnings
from typing import Any

from exactcake.io.calendar_updates import PRODUCT
from exactcake.io.tables.sheet import Sheet
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, located, note, quoted
from exactcake.model.progress import heed_time_limit

_RECURRING = ("RRULE", "RDATE", "EXDATE", "RECURRENCE-ID")
_OTHER_ENTRIES = ("VTODO", "VJOURNAL", "VFREEBUSY", "VAVAILABILITY")


def sheet_from_calendar(text: str) -> Sheet:
    """Read the events. One that was cancelled is a blank row, so the others keep their numbers."""
    import icalendar

    if text.count("\n") > limits.CALENDAR_LINES:
        raise LimitError(f"the calendar is past the limit of {limits.CALENDAR_LINES:,} lines")

    try:
        with warnings.catch_warnings(action="ignore"):
            calendars = icalendar.Calendar.from_ical(text.encode(), multiple=True)
    except Exception as error:  # A damaged file can fail anywhere in the parser.
        raise InputError(f"is not a readable calendar ({quoted(error)})") from None
    if not text.rstrip().upper().endswith("END:VCALENDAR"):
        raise InputError("the calendar is cut short: its last line is not END:VCALENDAR")

    events = []
    for calendar in calendars:
        events += calendar.walk("VEVENT")
        if str(calendar.get("PRODID")).startswith(PRODUCT):
            _keep_first_week(calendar.walk("VEVENT"))
        for name in _OTHER_ENTRIES:
            if calendar.walk(name):
                note(f"only events are read, so each {name} is left out")

    heed_time_limit("reading the calendar")
    rows = []
    for number, event in enumerate(events, 1):
        with located(f"event {number} ({quoted(event.get('SUMMARY', ''))})"):
            rows.append(_row(number, event))
    if not any(rows):
        raise InputError("the calendar has no events")
    return Sheet(["agent", "start", "end"], rows, first_row=1, row_word="event")


def _keep_first_week(events: list[Any]) -> None:
    """Undo the weekly repeat that a calendar of ours may have."""
    for event in events:
        rule = event.get("RRULE")
        if isinstance(rule, dict) and rule.get("FREQ") == ["WEEKLY"] and len(rule) == 2:
            del event["RRULE"]
            note("the rota recurs each week, so its first week is read")


def _row(number: int, event: Any) -> list[object]:
    if str(event.get("STATUS", "")).upper() == "CANCELLED":
        note(f"event {number} is cancelled, and is left out")
        return []
    if any(name in event for name in _RECURRING):
        raise InputError("it recurs; export each occurrence as an event of its own")
    if event.errors:
        name, problem = event.errors[0]
        raise InputError(f"{name or 'a line'} cannot be read: {problem}")
    summary = _once(event, "SUMMARY")
    if not str(summary or "").strip():
        raise InputError("it has no summary, which names its agent")
    start = _moment(event, "DTSTART")
    return [str(summary), start, _end(event, start)]


def _once(event: Any, name: str) -> Any:
    found = event.get(name)
    if isinstance(found, list):
        raise InputError(f"it has {name} twice")
    return found


def _moment(event: Any, name: str) -> datetime.date:
    found = _once(event, name)
    moment = getattr(found, "dt", None)
    if not isinstance(moment, datetime.date):
        raise InputError(f"it has no date for {name}")
    zone = found.params.get("TZID")
    if zone and isinstance(moment, datetime.datetime) and moment.tzinfo is None:
        raise InputError(f"the time zone {quoted(zone)} is neither known nor defined in the file")
    return moment


def _end(event: Any, start: datetime.date) -> datetime.date:
    """Find the end. A whole day that ends an event is not part of it."""
    if "DTEND" in event:
        if "DURATION" in event:
            raise InputError("it has both an end and a duration")
        return _moment(event, "DTEND")
    has_time = isinstance(start, datetime.datetime)
    length = getattr(_once(event, "DURATION"), "dt", None if has_time else datetime.timedelta(1))
    if not isinstance(length, datetime.timedelta):
        raise InputError("it has no end")
    try:
        # Days go by the calendar, but hours elapse, even if the clocks change meanwhile.
        end = start + datetime.timedelta(length.days)
        hours = length - datetime.timedelta(length.days)
        if isinstance(end, datetime.datetime) and end.tzinfo is not None:
            return (end.astimezone(datetime.UTC) + hours).astimezone(end.tzinfo)
        if hours and not has_time:
            raise InputError("it lasts part of a day, but has no time")
        return end + hours
    except OverflowError:
        raise InputError("it ends past the year 9999") from None
