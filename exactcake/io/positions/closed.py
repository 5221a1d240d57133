"""Read a stretch as a user writes it: ``12:00-13:00``, ``Fri 18:00-Mon 08:00``, ``Sat``."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from gmpy2 import mpq

from exactcake.io.positions.kinds import is_whole_day, kind_of
from exactcake.io.positions.points import as_position
from exactcake.io.positions.times import clock_minutes, week_minutes
from exactcake.model import limits
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.closed import within
from exactcake.model.errors import InputError, LimitError, note, quoted
from exactcake.model.geometry import Span
from exactcake.model.rational import ONE, ceiling
from exactcake.model.setting import Setting

_BETWEEN = re.compile(r"[-\N{EN DASH}]|\.\.| to ")
_LONGEST_TEXT = 200
_WEEK = 7 * DAY
# A longer night than this is more likely a range that was written backwards.
_LONG_NIGHT = 20 * 60


def read_closed(entry: object, setting: Setting, axis: Axis) -> list[Span]:
    """Return the spans that an entry closes. It is text, or a pair of positions.

    Clock times mean every day, and weekdays every week. A whole day that ends a range is part of
    it.
    """
    first, last = sides_of(entry, setting, axis)
    text = entry if isinstance(entry, str) else f"{first}-{last}"
    if kind_of(first) == "clock":
        spans = _every_day(first, last, setting, axis)
    elif kind_of(first) == "week" and axis.origin is not None:
        spans = _every_dated_week(first, last, setting, axis)
    else:
        spans = once_or_weekly(first, last, setting, axis)
    if within(setting, spans):
        return spans
    ends = " to ".join(map(axis.brief, setting.span))
    outside = f"{quoted(text)} lies outside the {setting.shape}, {ends}"
    if kind_of(first) not in ("clock", "week"):
        raise InputError(outside)
    note(f"{outside}, so it closes nothing")
    return []


def sides_of(entry: object, setting: Setting, axis: Axis) -> tuple[object, object]:
    """Return the start and the end of a stretch, as they are written."""
    pair = _split(entry, axis) if isinstance(entry, str) else entry
    sides = list(pair) if isinstance(pair, Iterable) else []
    if len(sides) != 2:
        raise InputError("give each stretch as text such as '2-3', or as a pair")
    if isinstance(entry, str) and axis.kind != "number" and "number" in map(kind_of, sides):
        example = "-".join(map(axis.position, setting.span)) if axis.unit == DAY else "12:00-13:00"
        raise InputError(f"{quoted(entry)} has a plain number; write times, as in {example}")
    return sides[0], sides[1]


def _split(text: str, axis: Axis) -> tuple[str, str]:
    """Split a range at its dash. Dates and negative numbers have dashes too, so try each."""
    text = text.strip()
    if axis.is_calendar and is_whole_day(text) and _is_position(text, axis):
        return text, text
    marks = _BETWEEN.finditer(text) if len(text) <= _LONGEST_TEXT else []
    halves = [(text[: mark.start()].strip(), text[mark.end() :].strip()) for mark in marks]
    readable = [pair for pair in halves if all(_is_position(half, axis) for half in pair)]
    if len(readable) == 1:
        return readable[0]
    likely = [pair for pair in halves if kind_of(pair[0]) == "date" and kind_of(pair[1]) != "text"]
    if len(likely or halves) == 1:  # Reading it names the half that is at fault.
        for half in (likely or halves)[0]:
            as_position(half, axis)
    example = "2-3" if axis.kind == "number" else "12:00-13:00"
    raise InputError(f"{quoted(text)} is not a stretch from a start to an end, such as {example}")


def _is_position(text: str, axis: Axis) -> bool:
    with suppress(InputError):
        if kind_of(text) == "clock" and axis.unit is not None:
            clock_minutes(text)
        elif kind_of(text) == "week" and axis.is_calendar:
            week_minutes(text)
        else:
            as_position(text, axis)
        return True
    return False


def _every_day(first: object, last: object, setting: Setting, axis: Axis) -> list[Span]:
    """The same hours on each day."""
    if axis.unit is None:
        raise InputError(f"{quoted(first)} is a clock time, but the positions are plain numbers")
    if kind_of(last) != "clock":
        raise InputError(f"{quoted(last)} is not a clock time, as the start {quoted(first)} is")
    start = clock_minutes(first)
    length = _minutes_until(start, last)
    if length > _LONG_NIGHT and start + length > DAY:
        note(f"the closed stretch {first}-{last} runs until {last} on the next day")
    return list(_repeated(start, length, DAY, setting, axis))


def _every_dated_week(first: object, last: object, setting: Setting, axis: Axis) -> list[Span]:
    """The same part of each week, where the positions are dates."""
    assert axis.origin is not None
    start = week_minutes(first)
    if kind_of(last) == "clock":
        length = _minutes_until(start, last)
    elif kind_of(last) == "week":
        end = week_minutes(last) + (DAY if is_whole_day(last) else 0)
        length = (end - start) % _WEEK or _WEEK
    else:
        raise InputError(f"{quoted(last)} is not a time of the week, as {quoted(first)} is")
    _note_whole_day(first, last)
    return list(_repeated(start - axis.origin.weekday() * DAY, length, _WEEK, setting, axis))


def _repeated(start: mpq, length: mpq, period: mpq, setting: Setting, axis: Axis) -> Iterator[Span]:
    """A stretch in each period, by the clocks of that time. The arguments are in minutes."""
    unit = axis.unit or ONE
    if setting.length * unit / period > limits.GRID_SLOTS:
        raise LimitError(f"the days are past the limit of {limits.GRID_SLOTS:,} stretches")
    changes = [each.since for each in axis.offsets if setting.start < each.since < setting.end]
    for since, until in pairwise([setting.start, *changes, setting.end]):
        # Between two changes, the clocks are `ahead` by a fixed number of minutes.
        low = since * unit
        high = until * unit
        ahead = axis.local_minutes(since) - low
        first = int((low + ahead - start) // period)
        for number in range(first, ceiling((high + ahead - start) / period)):
            closes = number * period + start - ahead
            if max(closes, low) < min(closes + length, high):
                yield max(closes, low) / unit, min(closes + length, high) / unit


def _note_whole_day(first: object, last: object) -> None:
    if first != last and is_whole_day(last):
        note(f"the stretch {first}-{last} takes in all of {last}")


def _minutes_until(start: mpq, last: object) -> mpq:
    """The minutes from a time until the clock next shows `last`. Up to 24:00 is a whole day."""
    end = clock_minutes(last)
    if end == start % DAY:
        raise InputError(f"a stretch starts and ends at {quoted(last)}")
    return (end - start) % DAY or DAY


def once_or_weekly(first: object, last: object, setting: Setting, axis: Axis) -> list[Span]:
    """Return the stretch between two positions; on a week with no dates, in three weeks running."""
    start = as_position(first, axis)
    if kind_of(last) == "clock" and axis.is_calendar:  # The day is said only once.
        end = axis.later_by_the_clock(start, _minutes_until(axis.local_minutes(start), last))
    else:
        end = as_position(last, axis)
    if is_whole_day(last):
        end = axis.later_by_the_clock(end, DAY)
    _note_whole_day(first, last)
    period = axis.period if kind_of(first) == "week" else None
    if end < start or (end == start and is_whole_day(last)):
        end += period or (setting.length if setting.is_pie else 0)
    if end <= start:
        raise InputError(f"the end {quoted(last)} is not after the start {quoted(first)}")
    if period is not None:
        return [(start + shift, end + shift) for shift in (-period, 0 * period, period)]
    if setting.is_pie and not setting.start <= start <= setting.end:
        return []
    return [(start, end)]
