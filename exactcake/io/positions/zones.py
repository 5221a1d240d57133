"""Put dates and times in one time zone, and count the time that elapses between them.

The zone is the user's, or else the one that the times carry. Its changes of the clock come from its
rules, since the listed times only say that the clocks changed somewhere between two of them.

All times here are in minutes. An *instant* counts them in UTC, and a *shown* time on the local
clocks, both as a `Moment` does. A position counts from the instant `zero_of` its axis.
"""

import datetime
import zoneinfo
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain, groupby
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Column
from exactcake.io.positions.times import Moment
from exactcake.model.axis import Axis, Offset
from exactcake.model.clock import DAY, clock_time
from exactcake.model.durations import MINUTE, SECOND
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO, ceiling

_FIRST_DAY = datetime.datetime(1, 1, 1, tzinfo=datetime.UTC)
# No clocks have changed twice within so many seconds.
_STRIDE = 3 * 86_400


class Zone(NamedTuple):
    """At an instant, in minutes of UTC, the clocks are `ahead` by so many minutes."""

    name: str | None
    ahead: Callable[[mpq], mpq]


def rules_named(name: str) -> datetime.tzinfo | None:
    """Look up a zone by its name in the time zone database, or by the one that Windows uses."""
    from babel.core import get_global

    with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return zoneinfo.ZoneInfo(name.strip(" /"))
    known = get_global("windows_zone_mapping").get(name)
    return zoneinfo.ZoneInfo(known) if known else None


def as_zone(given: object) -> Zone:
    """Convert a zone's name, or a ``tzinfo`` of Python, pytz or dateutil."""
    if isinstance(given, Zone):
        return given
    rules = rules_named(given) if isinstance(given, str) else given
    if not isinstance(rules, datetime.tzinfo):
        raise InputError(f"zone: {quoted(given)} is not a time zone such as Europe/Berlin or UTC")

    def ahead(instant: mpq) -> mpq:
        minutes = min(max(instant - DAY, DAY), 3_652_057 * DAY)  # Python has the years 1 to 9999.
        local = (_FIRST_DAY + datetime.timedelta(seconds=int(60 * minutes))).astimezone(rules)
        return int((local.utcoffset() or datetime.timedelta()).total_seconds()) * SECOND

    names = (getattr(rules, key, None) for key in ("key", "zone", "_tzid", "_filename"))
    name = next(filter(None, names), "UTC" if rules is datetime.UTC else "")
    return Zone(name.rpartition("zoneinfo/")[2].replace("\\", "") or None, ahead)


def zone_on(axis: Axis) -> Zone | None:
    """Return the zone of an axis, if it has offsets."""
    if not axis.offsets:
        return None
    return Zone(axis.zone, lambda instant: axis.offset_at(instant - zero_of(axis)) or ZERO)


def zero_of(axis: Axis) -> mpq:
    """Return the instant of position 0, on an axis with offsets."""
    assert axis.origin is not None
    return axis.origin.toordinal() * DAY - axis.offsets[0].minutes


def own_zone(columns: Sequence[Column], sides: Sequence[Sequence[Moment]]) -> Zone | None:
    """Return the zone that most cells carry, or else one that suits the offsets in their text."""
    listed = sorted({(x - ahead, ahead) for x, ahead in chain(*sides) if ahead is not None})
    if not listed:
        return None
    cells = (cell for column in columns for cell in column.cells)
    carried = [cell.tzinfo for cell in cells if isinstance(cell, datetime.datetime) and cell.tzinfo]
    if not carried:
        _require_offsets(columns, sides)
    by_id = {id(rules): rules for rules in carried}  # Some kinds of tzinfo cannot be hashed.
    zones = [as_zone(by_id[number]) for number, _ in Counter(map(id, carried)).most_common()]
    named = [zone for zone in zones if zone.name]
    local = [zone for zone in named if zone.name != "UTC"] or named
    if len({zone.name for zone in local}) > 1:
        note(
            f"the times are in several zones, and are all put in {quoted(local[0].name)}; "
            f"for another, use {option('zone', ...)}"
        )
    return local[0] if local else _suiting(listed)


def _require_offsets(columns: Sequence[Column], sides: Sequence[Sequence[Moment]]) -> None:
    """Text with offsets names no zone, in which the times without one could be read."""
    for column, side in zip(columns, sides):
        offsets = [moment.offset for moment in side]
        if None in offsets:
            raise InputError(
                f"{column.at(offsets.index(None))}: some times have an offset and some have none; "
                f"name their zone with {option('zone', ...)}"
            )


def _suiting(listed: list[tuple[mpq, mpq]]) -> Zone:
    """Return a zone with no name that has these offsets at these instants, or else the first."""
    runs = [list(run) for _, run in groupby(listed, key=lambda pair: pair[1])]
    first, ahead = listed[0]
    zone = Zone(None, lambda _: ahead)
    if len(runs) == 1:
        return zone
    telling = [pair for run in runs for pair in (run[0], run[-1])]
    known = map(as_zone, sorted(zoneinfo.available_timezones()))
    suited = [each for each in known if all(each.ahead(x) == minutes for x, minutes in telling)]
    clocks = f"stay at UTC{'+' if ahead >= 0 else ''}{clock_time(ahead)}"
    if suited:  # They may change their clocks on different days, and then the majority decides.
        axes = [axis_in(each, first, listed[-1][0]) for each in suited]
        axis = max(axes, key=axes.count)
        zone = Zone(None, suited[axes.index(axis)].ahead)
        clocks = f"change as in most such zones, first at {axis.position(axis.offsets[1].since)}"
    note(
        f"the times have several offsets and name no zone, so the clocks are taken to {clocks}; "
        f"name the zone with {option('zone', ...)}"
    )
    return zone


def axis_in(zone: Zone, first: mpq, last: mpq) -> Axis:
    """Return the axis that counts from the midnight before the instant `first`, up to `last`."""
    ahead = zone.ahead(first)
    day = int((first + ahead) // DAY)
    zero = day * DAY - ahead
    offsets = [Offset(first - zero, ahead)]
    second = int(60 * first // 1)
    while second < 60 * last:
        tick(lambda: "finding the changes of the clock")
        coming = range(second + 1, min(second + _STRIDE, ceiling(60 * last)) + 1)
        second = coming[-1]
        if zone.ahead(second * SECOND) != ahead:
            unchanged = bisect_left(coming, True, key=lambda x: zone.ahead(x * SECOND) != ahead)
            second = coming[unchanged]
            ahead = zone.ahead(second * SECOND)
            offsets.append(Offset(second * SECOND - zero, ahead))
    if not 1 <= day <= datetime.date.max.toordinal():
        raise InputError("a row reaches past the years 1 to 9999")
    return Axis("date", MINUTE, datetime.date.fromordinal(day), tuple(offsets), zone=zone.name)


def reading_of_clocks(zone: Zone, first: mpq, last: mpq, strict: bool) -> Callable[[mpq], mpq]:
    """Return the map from shown times, between these two, to instants."""
    clocks = axis_in(zone, max(first - DAY, 2 * DAY), last + DAY)
    zero = zero_of(clocks)
    midnight = zero + clocks.offsets[0].minutes
    return lambda shown: zero + clocks.position_at(shown - midnight, strict)


def instants_in(
    zone: Zone, columns: Sequence[Column], sides: Sequence[Sequence[Moment]]
) -> list[list[mpq]]:
    """Turn moments into instants. One with no offset is a time on the zone's clocks."""
    shown = [moment.minutes for moment in chain(*sides)]
    instant_at = reading_of_clocks(zone, min(shown), max(shown), strict=True)
    instants: list[list[mpq]] = [[] for _ in sides]
    for own, column, side in zip(instants, columns, sides):
        try:
            for minutes, offset in side:
                own.append(instant_at(minutes) if offset is None else minutes - offset)
        except InputError as error:
            raise InputError(f"{column.at(len(own))}: {error}") from None
    return instants
