"""Unwrap rows of clock times that run past midnight, and of weekdays that run past Sunday.

Such positions come round after a *period*, of a day or a week. A night from 22:00 to 06:00 becomes
a cake from 22:00 to 30:00. The question is where the cake starts, as rows may come in any order.
"""

from collections.abc import Sequence
from itertools import chain, pairwise

from gmpy2 import mpq

from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.times import week_minutes
from exactcake.io.positions.weekdays import in_english
from exactcake.model.arrays import greatest, least
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import HOUR
from exactcake.model.errors import InputError, note, option, quoted


def unwrapped(marks: Marks, is_pie: bool, week_starts: str | None) -> Marks:
    """Add a period to what lies past the period's end, so that each row runs forward."""
    period = marks.axis.period
    if marks.axis == Axis("number", HOUR) and marks.ends is None and least(marks.starts) >= 0:
        period = mpq(24)  # Plain hours come round too, where a single column holds them.
    week_start = None if week_starts is None else _week_start(week_starts, marks.axis)
    if period is None or greatest(marks.starts) > period:
        return marks
    if marks.axis.kind == "clock" and not is_pie:
        _question_afternoon(marks)
    if marks.ends is not None:
        rows = zip(marks.starts, marks.ends)
        ends = [end + period if end < start or end == 0 else end for start, end in rows]
        if is_pie:
            return marks._replace(ends=ends)
        _refuse_backwards(marks, marks.ends, period)
        marks = marks._replace(ends=ends)
    if week_start is not None and not is_pie:
        return _starting_at(marks, week_start, period)
    cake_start = _cake_start(marks, period)
    ends_within_period = marks.ends is None or max(marks.ends) <= period
    if marks.axis.kind == "week" and not is_pie:
        _question_week(marks, cake_start)
    if cake_start == min(marks.starts) and ends_within_period:
        return marks
    if marks.axis.kind != "week" and not is_pie:
        note(f"the cake starts at {marks.axis.brief(cake_start)}, and runs past midnight")
    return _starting_at(marks, cake_start, period)


def _week_start(day: str, axis: Axis) -> mpq:
    """Place the midnight at which the user's week starts."""
    if axis.kind != "week" or axis.unit is None:
        raise InputError(f"{option('week_starts', ...)} is for weekdays that have no dates")
    (english,) = in_english([day], are_expected=True)
    if kind_of(english) != "week":
        raise InputError(f"week starts: {quoted(day)} is not a weekday such as Thu")
    return week_minutes(english) / axis.unit


def _question_week(marks: Marks, cake_start: mpq) -> None:
    """Say where the week starts, unless that is both its earliest row and its first."""
    axis = marks.axis
    day, first_listed = (
        axis.day_name(int(axis.local_minutes(x) // DAY)) for x in (cake_start, marks.starts[0])
    )
    begins = f"the cake starts at {axis.brief(cake_start)}"
    if day != first_listed:
        note(f"{begins}; to start as the rows do, use {option('week_starts', first_listed)}")
    elif cake_start > min(marks.starts):
        note(f"{begins}, and runs past Sunday; if not, use {option('week_starts', 'Mon')}")


def _starting_at(marks: Marks, cake_start: mpq, period: mpq) -> Marks:
    """Move the rows that start before the cake does into the next period."""

    def moved(side: Sequence[mpq]) -> list[mpq]:
        return [x + period if start < cake_start else x for start, x in zip(marks.starts, side)]

    ends = None if marks.ends is None else moved(marks.ends)
    return marks._replace(starts=moved(marks.starts), ends=ends)


def _question_afternoon(marks: Marks) -> None:
    """Question times such as 11:00, 12:00, 1:00, where the last is likely in the afternoon."""
    rows = list(zip(marks.starts, marks.ends or marks.starts))
    times = list(chain.from_iterable(rows))
    if max(times) >= 13 * HOUR:
        return
    if not any(time >= 11 * HOUR and HOUR <= after < 4 * HOUR for time, after in pairwise(times)):
        return
    doubt = "the times step back at about noon; if that is the afternoon, write 13:00 or 1:00 PM"
    if marks.ends is None or any(end < start for start, end in rows):
        raise InputError(doubt)
    note(doubt)


def _refuse_backwards(marks: Marks, ends: Sequence[mpq], period: mpq) -> None:
    """Refuse a row such as 10:00 to 09:00, which is more often a slip than a shift of 23 hours."""
    for i, (start, end) in enumerate(zip(marks.starts, ends)):
        if 0 < end < start and start - end < period / 4:
            raise InputError(
                f"{marks.places.at(i)}: the end, {marks.axis.brief(end)}, is not after the "
                f"start, {marks.axis.brief(start)}; if the row really goes nearly all the way "
                "round, split it in two"
            )


def _cake_start(marks: Marks, period: mpq) -> mpq:
    """Choose the row's start at which the cake begins, by the rows' order and their gaps."""
    # Each start, in the order of the table, reaches to the furthest end of a row that starts there.
    reach: dict[mpq, mpq] = {}
    for start, end in zip(marks.starts, marks.ends or marks.starts):
        reach[start] = max(end, reach.get(start, end))
    listed = list(reach)
    first_listed = listed[0]
    last_listed = listed[-1]
    earliest = min(listed)
    latest_end = max(reach.values())
    steps_back = sum(later < earlier for earlier, later in pairwise(listed))
    comes_round_once = steps_back == 1 and last_listed < first_listed

    if latest_end > period:  # Some row runs past the period's end.
        in_sequence = steps_back == 0 or comes_round_once
        leads_into_first_row = latest_end - period == first_listed
        if in_sequence and not leads_into_first_row:
            return first_listed
        return _start_after_longest_gap(reach, period)
    if not comes_round_once:
        return earliest

    # The cake leaves out one of two gaps: that at midnight, or that from the last row to the first.
    midnight_gap = earliest + period - latest_end
    listing_gap = first_listed - reach[last_listed]
    if midnight_gap > listing_gap:
        return earliest
    if marks.ends is None or marks.axis.kind == "week":
        return first_listed
    if midnight_gap == 0 and listing_gap > 0:
        return first_listed
    note(
        "the rows are read as one day, from midnight on; if they run past midnight, "
        "add a column with the day"
    )
    return earliest


def _start_after_longest_gap(reach: dict[mpq, mpq], period: mpq) -> mpq:
    covered_until = max(reach.values()) - period
    gap_before = {}
    for start in sorted(reach):
        gap_before[start] = start - covered_until
        covered_until = max(covered_until, reach[start])
    return max(reach, key=gap_before.__getitem__)
