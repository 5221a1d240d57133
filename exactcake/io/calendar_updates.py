"""Give a rota's events their ids, so that a program that imports a change updates what it has."""

import datetime
import os
import uuid
import warnings
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import count
from typing import Any, NamedTuple

from exactcake.io.files import PathLike, label, read_bytes
from exactcake.model.errors import note

PRODUCT = "-//exactcake//"
"""The start of the PRODID by which a calendar is known to be ours."""

_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_URL, "exactcake")
_CONTENT = ("summary", "dtstart", "dtend", "rrule", "description")


class Period(NamedTuple):
    """The local times between which a rota runs, with all its repeats."""

    start: datetime.datetime
    end: datetime.datetime


def earlier_calendar(path: PathLike, events: list[Any], period: Period) -> Any:
    """Return the calendar at `path` if it is ours and holds this rota, and otherwise None."""
    import icalendar

    if not os.path.isfile(path):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            calendar: Any = icalendar.Calendar.from_ical(read_bytes(path))
        old = calendar.walk("VEVENT")
        is_whole = all(e["uid"] and _content(e) and _sequence(e) >= 0 and not e.errors for e in old)
        if not (is_whole and calendar["prodid"].startswith(PRODUCT)):
            return None
        live = [event for event in old if not _is_cancelled(event)]
        shares_time = any(_meets(event, period) for event in live)
        shares_agent = not _texts(live, "summary").isdisjoint(_texts(events, "summary"))
        titles = _texts([*live, *events], "description")
    except Exception:  # A damaged file can fail anywhere in the parser, and is simply replaced.
        return None
    if shares_time and shares_agent and len(titles) <= 1:
        return calendar
    note(f"{label(path)} had other dates, names or another title, so this is saved as a new rota")
    return None


def identified(events: list[Any], old: list[Any], period: Period) -> list[Any]:
    """Give each event an id and a revision. Return them with the `old` ones that are cancelled."""
    # Without a title, nothing but its bookings tells one rota from another.
    titles = _texts(events, "description")
    rota = ascii([*titles, period.start.date()] if titles else list(map(_content, events)))
    unpaired = list(events)
    gone = sorted(old, key=_is_cancelled)
    # An event continues one that is just like it, or else its agent's on that day, or on any.
    for likeness in (_agent_and_times, _agent_and_day, _agent):
        unpaired, gone = _pair(unpaired, gone, likeness)
    taken = _texts(old, "uid")
    fresh = {agent: _ids(rota, agent, taken) for agent in map(_agent, unpaired)}
    for event in unpaired:
        _mark(event, next(fresh[_agent(event)]), 0)
    for event in gone:
        if not _is_cancelled(event):
            _mark(event, str(event["uid"]), _sequence(event) + 1, "CANCELLED")
    return events + gone


def _pair(
    events: list[Any], old: list[Any], likeness: Callable[[Any], Hashable]
) -> tuple[list[Any], list[Any]]:
    """Let events take over the ids of old ones that are alike. Return what is left of both."""
    waiting = defaultdict(list)
    for event in old:
        waiting[likeness(event)].append(event)
    unpaired = []
    for event in events:
        alike = waiting[likeness(event)]
        if not alike:
            unpaired.append(event)
            continue
        earlier = alike.pop(0)
        has_changed = _is_cancelled(earlier) or _content(earlier) != _content(event)
        _mark(event, str(earlier["uid"]), _sequence(earlier) + has_changed)
    left = [event for alike in waiting.values() for event in alike]
    return unpaired, sorted(left, key=_is_cancelled)


def _mark(event: Any, uid: str, sequence: int, status: str = "CONFIRMED") -> None:
    now = datetime.datetime.now(datetime.UTC).replace(microsecond=0)
    for name, value in {"uid": uid, "sequence": sequence, "status": status, "dtstamp": now}.items():
        event.pop(name, None)
        event.add(name, value)


def _ids(rota: str, agent: str, taken: set[str]) -> Iterator[str]:
    """Yield the ids for an agent's bookings in this rota, except those that are taken."""
    ids = (str(uuid.uuid5(_NAMESPACE, ascii([rota, agent, number]))) for number in count())
    return (uid for uid in ids if uid not in taken)


def _agent(event: Any) -> str:
    return str(event["summary"])


def _agent_and_day(event: Any) -> Hashable:
    return _agent(event), _local(event, "dtstart").date()


def _agent_and_times(event: Any) -> Hashable:
    return _agent(event), _local(event, "dtstart"), _local(event, "dtend")


def _content(event: Any) -> list[object]:
    """All that the receiver sees of an event."""
    found = (event[name] for name in _CONTENT if name in event)
    return [(value.to_ical(), value.params.get("TZID")) for value in found]


def _texts(events: list[Any], name: str) -> set[str]:
    return {str(event[name]) for event in events if name in event}


def _sequence(event: Any) -> int:
    return int(event.get("sequence", 0))


def _is_cancelled(event: Any) -> bool:
    return bool(event.get("status") == "CANCELLED")


def _local(event: Any, name: str) -> datetime.datetime:
    """The time that the clocks show at an event's start or end. A whole day has midnight."""
    return datetime.datetime(*event[name].dt.timetuple()[:6])


def _meets(event: Any, period: Period) -> bool:
    """Whether an event, from its first week to its last, reaches into the period."""
    (weeks,) = event.get("rrule", {}).get("count", [1])
    last_end = _local(event, "dtend") + datetime.timedelta(weeks=weeks - 1)
    return _local(event, "dtstart") < period.end and period.start < last_end
