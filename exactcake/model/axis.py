"""What positions stand for: plain numbers, clock times, times of the week, or dates."""

import datetime
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief, decimal
from exactcake.model.clock import DAY, clock_time, is_clock
from exactcake.model.durations import MINUTE, WEEK, duration, write_duration
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.rational import Number, rational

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

    With `offsets`, positions are elapsed time since midnight of `origin` in the first offset.
    Dates are written by the `strftime` `pattern`.
    """

    kind: Kind = "number"
    unit: mpq | None = None
    origin: datetime.date | None = None
    offsets: tuple[Offset, ...] = ()
    pattern: str = field(default=ISO_DATE, compare=False)

    @property
    def is_calendar(self) -> bool:
        return self.kind in ("week", "date")

    @property
    def period(self) -> mpq | None:
        """The length of the whole day or week, if positions come round again."""
        whole = {"clock": DAY, "week": WEEK}.get(self.kind)
        return None if whole is None or self.unit is None else whole / self.unit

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
        step = 1 if time < 180 else 60 if time < DAY else DAY  # 90min, 5h or 2d
        if time < 1 or time % step == 0:
            return write_duration(time)
        days, second, mark = _to_the_second(time)
        amounts = {"d": days, "h": second // 3600, "min": second // 60 % 60, "s": second % 60}
        text = " ".join(f"{amount}{name}" for name, amount in amounts.items() if amount)
        return mark + text

    def moment(self, x: mpq) -> datetime.datetime | datetime.timedelta | None:
        """A date and time, or else the time since the day or the week began."""
        time, zone = self._local(x)
        since = as_timedelta(time)
        if self.origin is None or since is None:
            return since
        try:
            return datetime.datetime.fromisoformat(f"{self.origin}T00:00{zone}") + since
        except OverflowError:
            return None

    def _local(self, x: mpq) -> tuple[mpq, str]:
        """The minutes that the clocks show at `x`, and their offset as text."""
        time = x * (self.unit or MINUTE)
        if not self.offsets:
            return time, ""
        first = self.offsets[0]
        ahead = next((o for o in reversed(self.offsets) if o.since <= x), first).minutes
        return time + ahead - first.minutes, ("+" if ahead >= 0 else "") + clock_time(ahead)

    def _day(self, days: int) -> str:
        if self.origin is None:
            return WEEKDAYS[days % 7]
        try:
            return (self.origin + datetime.timedelta(days)).strftime(self.pattern)
        except OverflowError:
            return f"{self.origin} {days:+}d"


PLAIN = Axis()
CLOCK = Axis("clock", MINUTE)


def _to_the_second(minutes: mpq) -> tuple[int, int, str]:
    """The whole days, the further seconds, and ``~`` if that is rounded."""
    seconds = int((minutes * 120 + 1) // 2)
    return *divmod(seconds, _DAY_SECONDS), "" if seconds == minutes * 60 else "~"


def as_timedelta(minutes: mpq) -> datetime.timedelta | None:
    try:
        return datetime.timedelta(microseconds=int((minutes * 120_000_000 + 1) // 2))
    except OverflowError:
        return None


def axis_of(clock: bool, calendar: Axis | None) -> Axis:
    return calendar or (CLOCK if clock else PLAIN)


def as_separation(separation: object, axis: Axis = PLAIN) -> mpq:
    """The separation in the axis's units. A length of time needs an axis that is one of time."""
    if separation is None:
        raise InputError("the separation is missing")
    with located("separation"):
        time = duration(separation)
        if time is None:
            gap = rational(separation)
        elif axis.unit is not None or is_clock(separation):
            gap = time / (axis.unit or MINUTE)
        else:
            raise InputError(
                f"{quoted(separation)} has a unit, but the positions are plain numbers with no "
                "unit of time; give a plain number in the positions' own unit"
            )
    if gap < 0:
        raise InputError(f"separation: {brief(gap)} is negative")
    return gap
