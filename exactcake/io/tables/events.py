"""Find the table in an iCalendar file: a row for each time that an event occurs.

An event's summary names the agent. Of several revisions of an event, the last counts.
"""

import datetime
import re
import warnings
from collections import defaultdict
from itertools import islice, takewhile
from typing import Any, TypeAlias

from exactcake.io.calendar_updates import PRODUCT
from exactcake.io.positions.zones import rules_named
from exactcake.io.tables.sheet import Row, Sheet
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, located, note, option, quoted
from exactcake.model.progress import tick

_Time: TypeAlias = Any
"""A date, or a date and a time with or without a zone."""

_TIMES = ("DTSTART", "DTEND", "RDATE", "EXDATE", "RECURRENCE-ID")
_USED = (None, "SUMMARY", "RRULE", "SEQUENCE", "STATUS", *_TIMES)
_OTHER_ENTRIES = ("VTODO", "VJOURNAL", "VFREEBUSY", "VAVAILABILITY")


def sheet_from_calendar(text: str, zone_is_given: bool) -> Sheet:
    """Read the events. Each has the row of its number, and any repeats come after them all."""
    events = [pair for calendar in _calendars(text) for pair in _events(calendar, zone_is_given)]
    numbers = _last_revisions([event for event, _ in events])
    # These occurrences have been replaced by events of their own.
    moved: dict[object, list[_Time]] = defaultdict(list)
    called_off = set()
    for number in numbers:
        event, zones = events[number - 1]
        with located(_place(number, event)):
            moved[event.get("UID")] += _times(event, "RECURRENCE-ID", zones)
        if _is_cancelled(event) and "RRULE" in event:
            called_off.add(event.get("UID", ""))

    rows: list[Row] = [[] for _ in events]
    for number in numbers:
        tick(lambda: "reading the calendar")
        event, zones = events[number - 1]
        if _is_cancelled(event) or event.get("UID") in called_off:
            note(f"event {number} is cancelled, and is left out")
            continue
        replaced = [] if "RECURRENCE-ID" in event else moved[event.get("UID")]
        with located(_place(number, event)):
            first, *repeats = _rows(event, zones, replaced) or [[]]
        rows[number - 1] = first
        rows += repeats
        if len(rows) > limits.CALENDAR_LINES:
            raise LimitError(f"the calendar is past the limit of {limits.CALENDAR_LINES:,} events")
    if not any(rows):
        raise InputError("the calendar has no events")
    return Sheet(["agent", "start", "end"], rows, first_row=1, row_word="event")


def _place(number: int, event: Any) -> str:
    return f"event {number} ({quoted(event.get('SUMMARY', ''))})"


def _calendars(text: str) -> Any:
    import icalendar

    text = text if "\n" in text else text.replace("\r", "\n")
    if text.count("\n") > limits.CALENDAR_LINES:
        raise LimitError(f"the calendar is past the limit of {limits.CALENDAR_LINES:,} lines")
    # The parser would take a space after BEGIN:VEVENT for part of the name.
    text = "\n".join(map(str.rstrip, re.split(r"\n(?![ \t])", text)))
    ends = list(re.finditer(r"(?im)^END:VCALENDAR", text))
    end = ends[-1].end() if ends else 0
    if not ends or re.search(r"(?im)^BEGIN:", text[end:]):
        raise InputError("the calendar is cut short: it does not end with END:VCALENDAR")
    # The parser would turn PT24H into P1D, so it gets durations under a name that it leaves alone.
    text = re.sub(r"(?im)^DURATION(?=[;:])[^:]*", "X-DURATION", text[:end])
    try:
        with warnings.catch_warnings(action="ignore"):
            return icalendar.Calendar.from_ical(text.encode(), multiple=True)
    except Exception as error:  # A damaged file can fail anywhere in the parser.
        raise InputError(f"is not a readable calendar ({quoted(error)})") from None


def _events(calendar: Any, zone_is_given: bool) -> list[tuple[Any, dict[str | None, Any]]]:
    """Return each event with the calendar's zones by name. That for None is its own."""
    from icalendar.timezone import tzp

    # The parser remembers zones from other files, so its own choice of zone is never used.
    zones: dict[str | None, Any] = {}
    for zone in calendar.walk("VTIMEZONE"):
        name = str(zone.get("TZID"))
        try:
            offsets = {rule["TZOFFSETTO"].td for rule in zone.subcomponents}
            defined = tzp.create_timezone(zone) if len(offsets) > 1 else datetime.timezone(*offsets)
        except Exception:
            defined = None
        # The database knows a place best, but an abbreviation such as EST may mean anything.
        is_place = "/" in name or " " in name
        zones[name] = (rules_named(name) or defined) if is_place else (defined or rules_named(name))
    if own := str(calendar.get("X-WR-TIMEZONE", "")).replace("\\", ""):
        zones[None] = zones.get(own) or rules_named(own)
        if zones[None] is None and not zone_is_given:
            note(f"the calendar's zone, {quoted(own)}, is unknown; use {option('zone', ...)}")

    for name in filter(calendar.walk, _OTHER_ENTRIES):
        note(f"only events are read, so each {name} is left out")
    events = calendar.walk("VEVENT")
    is_ours = str(calendar.get("PRODID")).startswith(PRODUCT)
    for event in events:
        rule = event.get("RRULE")
        if is_ours and isinstance(rule, dict) and rule.get("FREQ") == ["WEEKLY"] and len(rule) == 2:
            del event["RRULE"]
            note("the rota recurs each week, so its first week is read")
    return [(event, zones) for event in events]


def _last_revisions(events: list[Any]) -> list[int]:
    """Return the numbers of the events that no other with the same id supersedes."""
    revisions = defaultdict(list)
    for number, event in enumerate(events, 1):
        with located(_place(number, event)):
            errors = [(name, problem) for name, problem in event.errors if name in _USED]
            if errors:
                name, problem = errors[0]
                raise InputError(f"{name or 'a line'} cannot be read: {problem}")
            occurrence = getattr(_once(event, "RECURRENCE-ID"), "dt", None)
            sequence = int(_once(event, "SEQUENCE") or 0)
            revisions[_once(event, "UID") or number, occurrence].append((sequence, number))
    kept = []
    for own in revisions.values():
        last, _ = max(own)
        latest = [number for sequence, number in own if sequence == last]
        for number in (number for sequence, number in own if sequence < last):
            note(f"event {number} is revised by event {latest[0]}, and is left out")
        if len(latest) > 1:
            note(f"events {latest[0]} and {latest[1]} have the same id, but are both read")
        kept += latest
    return sorted(kept)


def _rows(event: Any, zones: dict[str | None, Any], replaced: list[_Time]) -> list[Row]:
    summary = str(_once(event, "SUMMARY") or "")
    if not summary.strip():
        raise InputError("it has no summary, which names its agent")
    if _once(event, "DTSTART") is None:
        raise InputError("it has no date for DTSTART")
    (start,) = _times(event, "DTSTART", zones)
    starts = [start, *_repeats(event, start), *_times(event, "RDATE", zones)]
    left_out = [*_times(event, "EXDATE", zones), *replaced]
    # A date leaves out whatever starts on it. Among whole days, so does a time.
    days_out = {_day_meant(time) for time in left_out if not (_has_time(time) and _has_time(start))}
    times_out = {_instant(time, start) for time in left_out}
    kept = {_instant(time, start): time for time in starts if _date(time) not in days_out}
    try:
        days, rest = _length(event, start, zones)
        spans = [(x, _later(x + days, rest)) for at, x in kept.items() if at not in times_out]
        return [[summary, *(_in(zones.get(None), time) for time in span)] for span in spans]
    except OverflowError:
        raise InputError("it ends past the year 9999") from None


def _repeats(event: Any, start: _Time) -> list[_Time]:
    """Expand the event's rule, which goes by its own clock."""
    from dateutil.rrule import rrulestr

    if "EXRULE" in event or "RANGE" in getattr(event.get("RECURRENCE-ID"), "params", ()):
        raise InputError("it changes a range of repeats; export each as an event of its own")
    rule = _once(event, "RRULE")
    if rule is None:
        return []
    (until,) = rule.pop("UNTIL", [None])
    if until is None and "COUNT" not in rule:
        raise InputError("it recurs without end; give it a last date, or a number of times")
    if min(rule.get("INTERVAL", [1])) < 1:
        raise InputError("RRULE cannot be read: its interval must be at least 1")
    if rule.get("FREQ") not in (["DAILY"], ["WEEKLY"], ["MONTHLY"], ["YEARLY"]):
        raise InputError("only events that recur by days, weeks, months or years can be read")
    first = start if _has_time(start) else datetime.datetime.combine(start, datetime.time())

    def is_in_time(time: datetime.datetime) -> bool:
        if _has_time(until) and _has_time(start):
            return _instant(time, start) <= _instant(until, start)
        return until is None or time.date() <= _day_meant(until)

    try:
        repeats = takewhile(is_in_time, rrulestr(rule.to_ical().decode(), dtstart=first))
        times = list(islice(repeats, limits.CALENDAR_LINES + 1))
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"RRULE cannot be read: {error}") from None
    return times if _has_time(start) else list(map(_date, times))


def _length(
    event: Any, start: _Time, zones: dict[str | None, Any]
) -> tuple[datetime.timedelta, datetime.timedelta]:
    """Return the days that go by the calendar, and the rest, which elapses."""
    import icalendar

    parser: Any = icalendar.vDuration
    written = _once(event, "X-DURATION")
    if _once(event, "DTEND") is not None:
        if written is not None:
            raise InputError("it has both an end and a duration")
        (end,) = _times(event, "DTEND", zones)
        if _has_time(end) and not _has_time(start):
            raise InputError("its end has a time, but its start has none")
        return datetime.timedelta(), _instant(end, start) - _instant(start, start)
    if written is None and _has_time(start):
        raise InputError("it has no end")
    text = str("P1D" if written is None else written).strip()
    try:
        days = parser.from_ical(text.partition("T")[0])
        rest = parser.from_ical(text) - days
    except ValueError:
        raise InputError(f"DURATION cannot be read: {quoted(text)}") from None
    if rest % datetime.timedelta(1) and not _has_time(start):
        raise InputError("it lasts part of a day, but has no time")
    return days, rest


def _is_cancelled(event: Any) -> bool:
    return str(event.get("STATUS", "")).upper() == "CANCELLED"


def _once(event: Any, name: str) -> Any:
    found = event.get(name)
    if isinstance(found, list):
        raise InputError(f"it has {name.removeprefix('X-')} twice")
    return found


def _times(event: Any, name: str, zones: dict[str | None, Any]) -> list[_Time]:
    """Return the dates or times under this name, in their line's zone or else the calendar's."""
    lines = event.get(name, [])
    times = []
    for line in lines if isinstance(lines, list) else [lines]:
        zone = line.params.get("TZID")
        for time in (getattr(entry, "dt", None) for entry in getattr(line, "dts", [line])):
            if not isinstance(time, datetime.date):
                raise InputError(f"it has no date for {name}")
            if zone and isinstance(time, datetime.datetime):
                rules = zones.get(zone) or rules_named(zone)
                if rules is None:
                    raise InputError(
                        f"the time zone {quoted(zone)} is neither known nor defined in the file"
                    )
                time = time.replace(tzinfo=rules)
            if isinstance(time, datetime.datetime) and time.tzinfo is None:
                time = time.replace(tzinfo=zones.get(None))
            times.append(time)
    return times


def _has_time(time: _Time) -> bool:
    return isinstance(time, datetime.datetime)


def _date(time: _Time) -> datetime.date:
    return datetime.date(time.year, time.month, time.day)


def _day_meant(time: _Time) -> datetime.date:
    """Return the whole day that a time names. One in UTC is that day's first or last second."""
    if not _has_time(time) or time.tzname() != "UTC":
        return _date(time)
    # Clocks are up to 13 hours ahead of UTC, and less than 11 behind.
    return _date(time + datetime.timedelta(hours=-11 if time.second == 59 else 13, seconds=1))


def _instant(time: _Time, start: _Time) -> datetime.timedelta:
    """Return the time that has elapsed since the year 1. With no zone, that of `start` is meant."""
    shown = datetime.datetime(*time.timetuple()[:6])
    zone = getattr(time, "tzinfo", None) or getattr(start, "tzinfo", None)
    ahead = shown.replace(tzinfo=zone).utcoffset() or datetime.timedelta()
    return shown - datetime.datetime.min - ahead


def _later(time: _Time, elapsed: datetime.timedelta) -> _Time:
    return _in(getattr(time, "tzinfo", None), _in(datetime.UTC, time) + elapsed)


def _in(zone: datetime.tzinfo | None, time: _Time) -> _Time:
    """Convert a time that has a zone to another, if one is given."""
    return time.astimezone(zone) if zone and getattr(time, "tzinfo", None) else time
