"""Rows of clock times or weekdays that run past midnight, or past Sunday, on a cake."""

from collections.abc import Sequence
from itertools import pairwise

from gmpy2 import mpq

from exactcake.io.positions.marks import Marks
from exactcake.model.arrays import greatest, least
from exactcake.model.axis import Axis
from exactcake.model.durations import HOUR
from exactcake.model.errors import InputError, note


def wrapped(marks: Marks, is_pie: bool) -> Marks:
    """Move what lies past the period's end a period later, so that each row runs forward."""
    period = _period(marks)
    if period is None or greatest(marks.starts) > period:
        return marks
    starts, ends = marks.starts, marks.ends
    if marks.axis.kind == "clock" and not is_pie:
        _question_afternoon(marks)
    if ends is not None:
        ends = [b + period if b < a or b == 0 else b for a, b in zip(starts, ends)]
        if is_pie:
            return marks._replace(ends=ends)
        _refuse_backwards(marks, ends, period)
    first = _first_start(marks._replace(ends=ends), period)
    if first == min(starts) and (ends is None or max(ends) <= period):
        return marks._replace(ends=ends)
    if not is_pie:
        boundary = "Sunday" if marks.axis.kind == "week" else "midnight"
        note(f"the cake starts at {marks.axis.brief(first)}, and runs past {boundary}")
    if ends is not None:
        ends = [b + period if a < first else b for a, b in zip(starts, ends)]
    return marks._replace(starts=[a + period if a < first else a for a in starts], ends=ends)


def _period(marks: Marks) -> mpq | None:
    """Plain hours come round too, where a single column holds them."""
    hours = marks.axis == Axis("number", HOUR) and marks.ends is None and least(marks.starts) >= 0
    return mpq(24) if hours else marks.axis.period


def _question_afternoon(marks: Marks) -> None:
    """In 11:00, 12:00, 1:00, the last is more likely after noon than after midnight."""
    times = [x for row in zip(marks.starts, marks.ends or marks.starts) for x in row]
    if max(times) < 13 * HOUR and any(
        a >= 11 * HOUR and HOUR <= b < 4 * HOUR for a, b in pairwise(times)
    ):
        doubt = (
            "the times step back at about noon; if that is the afternoon, write 13:00 or 1:00 PM"
        )
        if marks.ends is None or any(b < a for a, b in zip(marks.starts, marks.ends)):
            raise InputError(doubt)
        note(doubt)


def _refuse_backwards(marks: Marks, ends: Sequence[mpq], period: mpq) -> None:
    """10:00 to 09:00 is a slip more often than a shift of 23 hours."""
    for i, (start, end, given) in enumerate(zip(marks.starts, ends, marks.ends or ())):
        if 0 < given < start and 4 * (end - start) > 3 * period:
            raise InputError(
                f"{marks.places.at(i)}: the end, {marks.axis.brief(given)}, is not after the "
                f"start, {marks.axis.brief(start)}; if the row really goes nearly all the way "
                "round, split it in two"
            )


def _first_start(marks: Marks, period: mpq) -> mpq:
    """Where the cake begins: at the first row if they are listed in turn, else by their gaps."""
    reach: dict[mpq, mpq] = {}  # the furthest end of a row with this start, in the order listed
    for start, end in zip(marks.starts, marks.ends or marks.starts):
        reach[start] = max(end, reach.get(start, end))
    listed, earliest, latest_end = list(reach), min(reach), max(reach.values())
    descents = [b for a, b in pairwise(listed) if b < a]
    in_turn = len(descents) == 1 and listed[-1] < listed[0]
    if latest_end > period:  # some row runs past the period's end
        follows_on = latest_end - period == listed[0]
        if (in_turn or not descents) and not follows_on:
            return listed[0]
        return _after_longest_gap(reach, period)
    if not in_turn:
        return earliest
    across, between = earliest + period - latest_end, listed[0] - reach[listed[-1]]
    if marks.ends is None or marks.axis.kind == "week":
        return listed[0] if across <= between else earliest
    if across == 0 < between:
        return listed[0]
    if across <= between:  # rows may come in any order, so this is still one day
        note(
            "the rows are read as one day, from midnight on; if they run past midnight, "
            "add a column with the day"
        )
    return earliest


def _after_longest_gap(reach: dict[mpq, mpq], period: mpq) -> mpq:
    covered, gaps = max(reach.values()) - period, {}
    for start in sorted(reach):
        gaps[start], covered = start - covered, max(covered, reach[start])
    return max(reach, key=gaps.__getitem__)
