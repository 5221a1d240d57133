"""What positions stand for: plain numbers, clock times, times of the week, or dates."""

import datetime
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief, decimal, printable
from exactcake.model.clock import DAY, clock_time, is_clock
from exactcake.model.distances import distance
from exactcake.model.durations import HOUR, MINUTE, WEEK, duration, write_duration
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.rational import ZERO, Number, rational

Kind: TypeAlias = Literal["number", "clock", "week", "date"]
Length: TypeAlias = Number | datetime.timedelta
"""A number, or a length of time."""

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
ISO_DATE = "%Y-%m-%d"
_DAY_SECONDS = 86_400


class Offset(NamedTuple):
    """From the position `since` on, clocks are `minutes` ahead of UTC."""

    since: mpq
    minutes: mpq


@dataclass(frozen=True)
class Axis:
    """A position counts `unit`s of so many minutes from midnight, from Monday, or from `origin`.

    With `offsets`, positions are elapsed time since midnight of `origin` in the first offset, and
    the clocks are those of one time zone, which `zone` may name.
    Dates are written by the `strftime` `pattern`. A plain number counts so many `metres`, if a
    heading has named a unit of distance.
    """

    kind: Kind = "number"
    unit: mpq | None = None
    origin: datetime.date | None = None
    offsets: tuple[Offset, ...] = ()
    pattern: str = field(default=ISO_DATE, compare=False)
    metres: mpq | None = field(default=None, compare=False, repr=False)
    zone: str | None = field(default=None, compare=False)

    @property
    def is_calendar(self) -> bool:
        """Whether positions are dates or times of the week."""
        return self.kind in ("week", "date")

    @property
    def period(self) -> mpq | None:
        """The length of the whole day or week, or None if positions do not come round again."""
        minutes = {"clock": DAY, "week": WEEK}.get(self.kind)
        if minutes is None or self.unit is None:
            return None
        return minutes / self.unit

    def position(self, x: mpq) -> str:
        """Write a position for a table, with ``~`` in front if it is rounded.

        >>> CLOCK.position(mpq(1500)), Axis("week", MINUTE).position(mpq(1500))
        ('01:00 +1d', 'Tue 01:00')
        """
        if self.kind == "number" or self.unit is None:
            return decimal(x)
        if self.kind == "clock" and x <= DAY:
            return clock_time(x)
        time, zone = self._local(x)
        days, second, mark = _to_the_second(time)
        hour = clock_time(mpq(second, 60))
        if self.kind == "clock":
            text = f"{hour} +{days}d"
        elif self.unit == DAY and time == days * DAY:
            text = self._day(days)
        else:
            text = f"{self._day(days)} {hour}{zone}"
        return mark + text

    def brief(self, x: mpq) -> str:
        """Write a position inside a sentence."""
        return brief(x) if self.kind == "number" else self.position(x)

    def length(self, length: mpq) -> str:
        """Write a length, such as the separation."""
        if self.kind == "number" or self.unit is None:
            return brief(length)
        time = length * self.unit
        if self.kind == "clock":
            return clock_time(time)
        if time < MINUTE:
            return write_duration(time)
        return _in_mixed_units(time)

    def open_time(self, length: mpq) -> str:
        """Write open time in hours and minutes, since an open day seldom has 24 hours."""
        if not self.is_calendar or self.unit != MINUTE or length <= HOUR or length.denominator > 1:
            return self.length(length)
        hours, minutes = divmod(int(length), 60)
        return f"{hours}h {minutes}min" if minutes else f"{hours}h"

    def moment(self, x: mpq) -> datetime.datetime | datetime.timedelta | None:
        """Return the date and time of `x`, or else the time since the day or the week began.

        The answer is None beyond the range of Python's types.
        """
        time, zone = self._local(x)
        since = as_timedelta(time)
        if self.origin is None or since is None:
            return since
        try:
            return datetime.datetime.fromisoformat(f"{self.origin}T00:00{zone}") + since
        except OverflowError:
            return None

    def offset_at(self, x: mpq) -> mpq | None:
        """Return the minutes by which the clocks are ahead of UTC at `x`, if the axis says."""
        if not self.offsets:
            return None
        begun = bisect_right(self.offsets, x, 1, key=lambda offset: offset.since)
        return self.offsets[begun - 1].minutes

    def local_minutes(self, x: mpq) -> mpq:
        """Return the minutes since the first midnight that the clocks show at `x`."""
        time = x * (self.unit or MINUTE)
        ahead = self.offset_at(x)
        return time if ahead is None else time + ahead - self.offsets[0].minutes

    def position_at(self, local_minutes: mpq, strict: bool = False) -> mpq:
        """Return the first position at which the clocks have reached this time.

        If `strict`, refuse a time that the clocks skip or show twice. Midnight is never refused, as
        it stands for the start of its day.
        """
        if not self.offsets:
            return local_minutes / (self.unit or MINUTE)
        first = self.offsets[0].minutes
        near = (self.offset_at(local_minutes + days * DAY) or ZERO for days in (-1, 1))
        tries = sorted({local_minutes + first - ahead for ahead in near})
        found = [x for x in tries if self.local_minutes(x) == local_minutes]
        if strict and len(found) != 1 and local_minutes % DAY:
            time = replace(self, offsets=()).position(local_minutes)
            if not found:
                raise InputError(f"the clocks go forward, and skip {time}")
            spellings = " or ".join(map(self.position, found))
            raise InputError(f"the clocks go back, and show {time} twice; write {spellings}")
        return found[0] if found else tries[-1]

    def later_by_the_clock(self, x: mpq, minutes: mpq) -> mpq:
        """Return the position at which the clocks show so many minutes more than at `x`."""
        later = self.position_at(self.local_minutes(x) + minutes)
        return later if later > x else x + minutes  # Both lie in an hour that comes again.

    def about_zone(self) -> list[str]:
        """Return a sentence that names the time zone, if it has a name."""
        return [] if self.zone is None else [f"Times are in {printable(self.zone)}."]

    def day_name(self, days: int) -> str:
        """Name the day that lies so many days after position 0. A date has its weekday too."""
        if self.origin is None:
            return self._day(days)
        return f"{WEEKDAYS[(self.origin.weekday() + days) % 7]} {self._day(days)}"

    def time_of_day(self, x: mpq, day: int) -> str:
        """Write a position as a time on this day, with any offset from UTC."""
        time, zone = self._local(x)
        return clock_time(time - day * DAY) + zone

    def _local(self, x: mpq) -> tuple[mpq, str]:
        """Return the minutes that the clocks show at `x`, and their offset from UTC as text."""
        ahead = self.offset_at(x)
        if ahead is None:
            return self.local_minutes(x), ""
        plus = "+" if ahead >= 0 else ""
        return self.local_minutes(x), plus + clock_time(ahead)

    def _day(self, days: int) -> str:
        """Write the weekday or the date that lies so many days after position 0."""
        if self.origin is None:
            return WEEKDAYS[days % 7]
        try:
            return (self.origin + datetime.timedelta(days)).strftime(self.pattern)
        except OverflowError:
            return f"{self.origin} {days:+}d"


PLAIN = Axis()
CLOCK = Axis("clock", MINUTE)


def _to_the_second(minutes: mpq) -> tuple[int, int, str]:
    """Return the whole days, the further seconds, and ``~`` if those are rounded."""
    seconds = _nearest(minutes * 60)
    days, further = divmod(seconds, _DAY_SECONDS)
    mark = "" if seconds == minutes * 60 else "~"
    return days, further, mark


def _nearest(number: mpq) -> int:
    """Round to an integer. A half goes up."""
    return int((2 * number + 1) // 2)


def _in_mixed_units(minutes: mpq) -> str:
    """Write a length such as ``1d 2h 30s``, with ``~`` in front if it is rounded."""
    days, second, mark = _to_the_second(minutes)
    amounts = {"d": days, "h": second // 3600, "min": second // 60 % 60, "s": second % 60}
    return mark + " ".join(f"{amount}{name}" for name, amount in amounts.items() if amount)


def as_timedelta(minutes: mpq) -> datetime.timedelta | None:
    """Round minutes to a ``timedelta``, or return None if that type cannot hold them."""
    try:
        return datetime.timedelta(microseconds=_nearest(minutes * 60_000_000))
    except OverflowError:
        return None


def axis_of(clock: bool, calendar: Axis | None) -> Axis:
    """Return the calendar if there is one, and otherwise the clock's axis or the plain one."""
    if calendar is not None:
        return calendar
    return CLOCK if clock else PLAIN


def as_separation(separation: object, axis: Axis = PLAIN) -> mpq:
    """Convert a separation to the axis's units. Only an axis of time takes a length of time."""
    if separation is None:
        raise InputError("the separation is missing")
    return as_length(separation, axis, "separation")


def as_length(given: object, axis: Axis, name: str) -> mpq:
    """Convert a length that is not negative to the axis's units. An error gives its `name`."""
    with located(name):
        time = duration(given)
        metres = distance(given)
        # Both can read "1m", so the positions decide which is meant.
        if metres is not None and axis.metres is not None:
            length = metres / axis.metres
        elif time is not None and (axis.unit is not None or is_clock(given)):
            length = time / (axis.unit or MINUTE)
        elif time is None and metres is None:
            length = rational(given)
        elif axis.unit is not None:
            raise InputError(f"{quoted(given)} is a distance, but the positions are times")
        else:
            kind = "time" if metres is None else "distance" if time is None else "time or distance"
            raise InputError(
                f"{quoted(given)} has a unit, but the positions are plain numbers with no "
                f"unit of {kind}; give a plain number in the positions' own unit"
            )
    if length < 0:
        raise InputError(f"{name}: {brief(length)} is negative")
    return length
