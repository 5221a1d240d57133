"""Find how long each row lasts, where a single column gives the positions.

A row runs to the next position, unless a *pause* comes between them: a night, a weekend or a
break for lunch. Positions that label the rows' ends are dealt with in the mirror image.
"""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from gmpy2 import mpq

from exactcake.io.draft import Reading
from exactcake.io.positions import zones
from exactcake.io.positions.column import Column
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.times import Moment
from exactcake.model.arrays import differences, following, greatest, least
from exactcake.model.axis import Axis, as_length
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, note, option
from exactcake.model.rational import ONE

Groups = Sequence[Sequence[int]]
"""The rows of each agent in a long table. There are none where all agents share all rows."""

_MEAN_MONTH = mpq(146_097, 4800)  # The calendar repeats after 146,097 days, or 4,800 months.


def with_both_sides(marks: Marks, reading: Reading, groups: Groups) -> Marks:
    """Give each row a start and an end, of which its one position is either."""
    axis = marks.axis
    step = None if reading.step is None else as_length(reading.step, axis, "step")
    if step == 0:
        raise InputError("step: it must be more than 0")
    if marks.zone is not None and _are_days(marks.starts, axis) and not (step or DAY) % DAY:
        return _by_the_calendar(marks, reading, groups)
    if (reading.labels or _likely_labels(marks, step)) == "start":
        return marks._replace(ends=_other_sides(marks, step, groups, direction=1))
    ends = marks.starts
    if _are_days(ends, axis):  # A whole day that ends a row is part of it.
        ends = [end + DAY / (axis.unit or ONE) for end in ends]
    starts = _other_sides(marks._replace(starts=ends), step, groups, direction=-1)
    return _counted_afresh(marks._replace(starts=starts, ends=ends))


def _by_the_calendar(marks: Marks, reading: Reading, groups: Groups) -> Marks:
    """Treat the midnights of a zone as whole dates, since a day need not have 24 hours."""
    axis = marks.axis
    assert marks.zone is not None
    days = [axis.local_minutes(x) / DAY for x in marks.starts]
    step = None if reading.step is None else as_length(reading.step, axis, "step") / DAY
    dates = Marks(days, None, Axis("date", DAY, axis.origin), marks.places)
    dates = with_both_sides(dates, replace(reading, step=step), groups)
    assert dates.ends is not None and dates.axis.origin is not None
    first_day = dates.axis.origin.toordinal()
    sides = [[Moment((first_day + x) * DAY, None) for x in side] for side in dates[:2] if side]
    rows = Column("the date", days, marks.places)
    zero = zones.zero_of(axis)
    starts, ends = zones.instants_in(marks.zone, [rows, rows], sides)
    return marks._replace(starts=[x - zero for x in starts], ends=[x - zero for x in ends])


def _likely_labels(marks: Marks, step: mpq | None) -> str:
    """Say which side of its row a position is, and question whole dates that may be either."""
    axis = marks.axis
    if not _has_whole_dates(axis):
        return "start"
    if _are_first_days((x + 1 for x in marks.starts), axis) and len(set(marks.starts)) > 1:
        note(
            "the dates are the last days of months, so they are read with "
            f"{option('labels', 'end')}; if each row starts on its date, use "
            + option("labels", "start")
        )
        return "end"
    # pandas labels a week by its last day, and people by its first.
    points = _sorted_set(marks.starts) if step is None else []
    if len(points) > 1 and least(differences(points)) != 1 and not _are_first_days(points, axis):
        note(
            "each date is read as its row's first day; if it is the last, use "
            f"{option('labels', 'end')}, and if a row is that day alone, use {option('step', '1d')}"
        )
    return "start"


def _other_sides(marks: Marks, step: mpq | None, groups: Groups, direction: int) -> Sequence[mpq]:
    """Return each row's end, or with a `direction` of -1 its start."""
    if step is not None:
        return [x + direction * step for x in marks.starts]
    if months := _months_in_a_row(marks):
        return [_months_later(x, direction * months, marks.axis) for x in marks.starts]
    if direction == 1:
        return _ends(marks, groups)
    mirrored = marks._replace(starts=[-x for x in marks.starts])
    return [-x for x in _ends(mirrored, groups)]


def _ends(marks: Marks, groups: Groups) -> Sequence[mpq]:
    starts = marks.starts
    if marks.axis.kind == "week" and marks.axis.unit == DAY:
        return [start + 1 for start in starts]
    if not groups and len(starts) > 1:
        steps = differences(starts)
        shortest = least(steps)
        longest = greatest(steps)
        # Usually the rows are evenly spaced and in order.
        may_hide_nights = marks.axis.is_calendar and longest * (marks.axis.unit or ONE) > DAY / 2
        if shortest == longest > 0 and not may_hide_nights:
            return following(starts)
        if shortest < 0 < longest and marks.axis.kind == "number":
            note(
                "the positions are not in order, so the rows are sorted; if they are lengths, "
                "head the column length"
            )
    points = _sorted_set(starts)
    if len(points) < 2:
        raise InputError(
            f"{marks.places.at(0)}: one position does not say where the row ends; use "
            f"{option('step', ...)}, or if another column has the time of day, head it time or hour"
        )
    own_points = [_sorted_set(starts[i] for i in rows) for rows in groups]
    lists_differ = any(len(own) < len(points) for own in own_points)
    # Each agent may take even steps of her own, if all of them finish together.
    own_steps = lists_differ and all(len(set(differences(own))) == 1 for own in own_points)
    if own_steps and len({following(own)[-1] for own in own_points}) == 1:
        note("the agents have different steps; each row runs to that agent's next row")
        step_of_row = {i: own[1] - own[0] for rows, own in zip(groups, own_points) for i in rows}
        return [start + step_of_row[i] for i, start in enumerate(starts)]
    lengths = _lengths(points, marks.axis)
    if lists_differ and len(set(lengths)) > 1:
        raise InputError(
            f"the agents list different positions, so add a column of ends or {option('step', ...)}"
        )
    if lists_differ:
        note("a position that an agent does not list is worth 0 to her")
    length_of = dict(zip(points, lengths))
    return [start + length_of[start] for start in starts]


def _lengths(points: list[mpq], axis: Axis) -> list[mpq]:
    """Find the length of the row at each point. Before a pause, it is that of the row before."""
    steps = list(differences(points))
    pauses = _pauses(points, steps, axis)
    lengths: list[mpq] = []
    for j, step in enumerate(steps):
        if j in pauses:
            lengths.append(lengths[-1] if lengths else min(steps))
        else:
            lengths.append(step)
    remedy = f"if that is wrong, use {option('step', ...)} or add a column of ends"
    if len(set(lengths)) > 1:
        last = "the last before each pause" if pauses else "the last"
        note(
            f"the steps are uneven; each row runs to the next, and {last} is as long as the one "
            f"before; {remedy}"
        )
    elif pauses:
        note(f"each row is read as {axis.length(lengths[0])} long, with some gaps; {remedy}")
    return [*lengths, lengths[-1]]


def _pauses(points: list[mpq], steps: list[mpq], axis: Axis) -> set[int]:
    """Find the steps that are no row's length."""
    if axis.unit is None:
        return set()
    shortest = min(steps)
    longer = {j for j, step in enumerate(steps) if step > shortest}
    is_usual = len(steps) - len(longer) > max(len(longer), 1)
    if _are_days(points, axis):
        return longer if is_usual or shortest * axis.unit == DAY else set()
    # A pause has a row of the usual length on either side.
    inner = range(1, len(steps) - 1)
    pauses = {j for j in longer if is_usual and j in inner and longer.isdisjoint((j - 1, j + 1))}
    return pauses | _nights(points, steps, pauses, axis) if axis.is_calendar else pauses


def _nights(points: list[mpq], steps: list[mpq], pauses: set[int], axis: Axis) -> set[int]:
    """Find the steps into another day that are longer than any row within a day."""
    times = [_local_minutes(x, axis) for x in points]
    overnight = {j for j, (time, then) in enumerate(pairwise(times)) if time // DAY != then // DAY}
    within_days = [step for j, step in enumerate(steps) if j not in overnight and j not in pauses]
    if within_days:
        longest = max(within_days)
        # A row may well run to midnight, if the next starts then.
        return {j for j in overnight if steps[j] > longest and times[j + 1] % DAY != 0}
    if min(steps) * (axis.unit or ONE) <= DAY / 2:  # These are two rows round midnight.
        return set()
    if len({time % DAY for time in times}) > 1:
        raise InputError(
            "each day has one time, which does not say how long its row lasts; "
            f"use {option('step', ...)}, or add a column of ends"
        )
    note(f"each row runs through the night to the next; if not, use {option('step', ...)}")
    return set()


def _local_minutes(x: mpq, axis: Axis) -> mpq:
    """Return what the clocks show. A position on a calendar is negative only in the mirror."""
    return axis.local_minutes(x) if x >= 0 else -axis.local_minutes(-x)


def _are_days(points: Sequence[mpq], axis: Axis) -> bool:
    """Say whether the positions are whole dates or weekdays."""
    return axis.is_calendar and not any(_local_minutes(x, axis) % DAY for x in points)


def _has_whole_dates(axis: Axis) -> bool:
    return axis.kind == "date" and axis.unit == DAY


def _date_at(x: mpq, axis: Axis) -> datetime.date:
    assert axis.origin is not None
    try:
        return axis.origin + datetime.timedelta(int(x))
    except OverflowError:
        raise InputError("a row reaches past the years 1 to 9999") from None


def _are_first_days(points: Iterable[mpq], axis: Axis) -> bool:
    return all(_date_at(x, axis).day == 1 for x in points)


def _months_in_a_row(marks: Marks) -> int | None:
    """Count the months of each row, if all of several rows begin with months."""
    if not _has_whole_dates(marks.axis) or not _are_first_days(marks.starts, marks.axis):
        return None
    dates = [_date_at(x, marks.axis) for x in _sorted_set(marks.starts)]
    months = [12 * date.year + date.month for date in dates]
    steps = {later - earlier for earlier, later in pairwise(months)}
    if not steps or any(step % min(steps) for step in steps):
        return None
    if len(steps) > 1:
        note("months that no row lists are worth 0; if rows run on, add a column of ends")
    return min(steps)


def _months_later(x: mpq, months: int, axis: Axis) -> mpq:
    """Go from the first day of a month to that of a later one, or with `months` < 0 an earlier."""
    mid_month = mpq(int(x + months * _MEAN_MONTH) + 14)
    return mid_month - _date_at(mid_month, axis).day + 1


def _counted_afresh(marks: Marks) -> Marks:
    """Count from the first day or period of the starts, which may lie before that of the ends."""
    assert marks.ends is not None
    axis = marks.axis
    first = least(marks.starts)
    if axis.origin is not None and marks.zone is None:
        day = DAY / (axis.unit or ONE)
        shift = -(first // day) * day
        axis = replace(axis, origin=_date_at(-shift / day, axis))
    elif axis.period is not None and first < 0:
        shift = axis.period
    else:
        return marks
    starts = [x + shift for x in marks.starts]
    return Marks(starts, [x + shift for x in marks.ends], axis, marks.places)


def _sorted_set(numbers: Iterable[mpq]) -> list[mpq]:
    # Unlike a set, a dict keeps the order, and so makes sorting quick for rows that are in order.
    return sorted(dict.fromkeys(numbers))
