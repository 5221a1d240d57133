"""Give every row an end: from the next row if it has none, or one step on if it is inclusive."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Places
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.periods import unwrapped
from exactcake.model.arrays import differences, following, greatest, least
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import MINUTE, SECOND
from exactcake.model.errors import InputError, note, option
from exactcake.model.rational import ONE

Groups = Sequence[Sequence[int]]
"""The rows of each agent in a long table. There are none where all agents share all rows."""

_DECIMAL_STEPS = [mpq(1, 10**places) for places in range(30)]
_TIME_STEPS = [MINUTE, SECOND, SECOND / 10**3, SECOND / 10**6, SECOND / 10**9]


class Extents(NamedTuple):
    """Each row's start and end on the axis, in the order of the table."""

    starts: Sequence[mpq]
    ends: Sequence[mpq]
    axis: Axis
    places: Places

    def subset(self, rows: Sequence[int]) -> "Extents":
        """Return the extents of these rows only."""
        starts = [self.starts[i] for i in rows]
        ends = [self.ends[i] for i in rows]
        return Extents(starts, ends, self.axis, self.places.subset(rows))


def extents_of(marks: Marks, is_pie: bool, inclusive: bool | None, groups: Groups = ()) -> Extents:
    """Give every row an end that it does not include.

    `inclusive` says whether the written ends are included. If it is None they are not, but ends
    that look inclusive are questioned.
    """
    if inclusive:
        marks = marks._replace(ends=_one_step_on(marks))
    elif inclusive is None and marks.ends is not None:
        _question_ends(marks, marks.ends, groups or [range(len(marks.starts))])
    marks = unwrapped(marks, is_pie)
    ends = _ends_at_next_rows(marks, groups) if marks.ends is None else marks.ends
    return Extents(marks.starts, ends, marks.axis, marks.places)


def _one_step_on(marks: Marks) -> list[mpq]:
    """Move inclusive ends on by the last place that is written: a day, a minute, 1 or 0.1, say."""
    if marks.ends is None:
        raise InputError(f"{option('inclusive')} needs a column of ends, and there is none")
    is_decimal = marks.axis.kind == "number" or marks.axis.unit == DAY
    steps = _DECIMAL_STEPS if is_decimal else _TIME_STEPS
    for step in steps:
        if _are_multiples(chain(marks.starts, marks.ends), step):
            return [end + step for end in marks.ends]
    raise InputError(f"{option('inclusive')} needs positions that are whole numbers or decimals")


def _question_ends(marks: Marks, ends: Sequence[mpq], groups: Groups) -> None:
    """Say so if the ends look inclusive, because every row stops one step short of the next."""
    starts = marks.starts
    first_group = groups[0]
    if len(first_group) > 1 and ends[first_group[0]] == starts[first_group[1]]:
        return  # Usually the first two rows meet, which settles it.
    gaps = set()
    for rows in groups:
        in_order = sorted(rows, key=starts.__getitem__)
        gaps |= {starts[later] - ends[earlier] for earlier, later in pairwise(in_order)}
    if marks.axis.is_calendar and marks.axis.unit == DAY:
        _question_days(gaps)
    elif marks.axis.kind != "number":
        _question_times(starts, ends, gaps)
    elif len(gaps) == 1:
        (gap,) = gaps
        if gap in _DECIMAL_STEPS and _are_multiples(chain(starts, ends), gap):
            _note_gaps()


def _question_days(gaps: set[mpq]) -> None:
    if gaps == {ONE}:
        raise _inclusive_or_not("every row ends a day before the next starts")
    if 0 not in gaps:
        note(f"a row ends as its last day begins; to include that day, use {option('inclusive')}")


def _question_times(starts: Sequence[mpq], ends: Sequence[mpq], gaps: set[mpq]) -> None:
    # Ends such as 10:59 and 10:14:59 are a step short of a round time, even with gaps between.
    step = MINUTE if _are_multiples(ends, MINUTE) else SECOND
    round_time = 5 * MINUTE
    ends_fall_short = _are_multiples((end + step for end in ends), round_time)
    if ends_fall_short and _are_multiples(starts, round_time):
        if gaps == {step}:
            raise _inclusive_or_not("every row ends just short of the next start")
        note(f"the ends may be inclusive; if so, use {option('inclusive')}")
    elif gaps == {step}:
        _note_gaps()


def _inclusive_or_not(problem: str) -> InputError:
    return InputError(f"{problem}; use {option('inclusive')}, or else {option('inclusive', False)}")


def _note_gaps() -> None:
    note(
        "every row ends one short of the next start, and the gaps are read as worthless; "
        f"if the ends are inclusive, use {option('inclusive')}"
    )


def _ends_at_next_rows(marks: Marks, groups: Groups) -> Sequence[mpq]:
    """Let each row run to the next position. The last row is as long as the one before it."""
    starts = marks.starts
    if not groups and len(starts) > 1:
        steps = differences(starts)
        shortest = least(steps)
        longest = greatest(steps)
        if shortest == longest > 0:  # Usually the rows are evenly spaced and in order.
            return following(starts)
        if shortest < 0 < longest and marks.axis.kind == "number":
            note(
                "the positions are not in order, so the rows are sorted; if they are lengths, "
                "head the column length"
            )
    points = _sorted_set(starts)
    if len(points) < 2:
        raise InputError(
            f"{marks.places.at(0)}: one position does not say where the row ends; "
            "if another column has the time of day, head it time or hour"
        )
    own_points = [_sorted_set(starts[i] for i in rows) for rows in groups]
    if any(len(own) < len(points) for own in own_points):
        if _have_own_steps(own_points):
            note("the agents have different steps; each row runs to that agent's next row")
            return _ends_at_own_next_rows(starts, groups, own_points)
        if not _is_evenly_spaced(points):
            raise InputError("the agents list different positions, so add a column of ends")
        note("a position that an agent does not list is worth 0 to her")
    elif not _is_evenly_spaced(points):
        note(
            "the steps are uneven; each row runs to the next, and the last is as long as the one "
            "before. To leave gaps, add a column of ends"
        )
    end_of = _end_by_start(points)
    return [end_of[start] for start in starts]


def _have_own_steps(own_points: list[list[mpq]]) -> bool:
    """Say whether each agent takes even steps of her own, and all of them finish together."""
    if not all(len(own) > 1 and _is_evenly_spaced(own) for own in own_points):
        return False
    finishes = {following(own)[-1] for own in own_points}
    return len(finishes) == 1


def _ends_at_own_next_rows(
    starts: Sequence[mpq], groups: Groups, own_points: list[list[mpq]]
) -> list[mpq]:
    end_of_row = {}
    for rows, own in zip(groups, own_points):
        end_of = _end_by_start(own)
        for i in rows:
            end_of_row[i] = end_of[starts[i]]
    return [end_of_row[i] for i in range(len(starts))]


def _end_by_start(points: list[mpq]) -> dict[mpq, mpq]:
    return dict(zip(points, following(points)))


def _sorted_set(numbers: Iterable[mpq]) -> list[mpq]:
    # Unlike a set, a dict keeps the order, and so makes sorting quick for rows that are in order.
    return sorted(dict.fromkeys(numbers))


def _is_evenly_spaced(points: Sequence[mpq]) -> bool:
    step = points[1] - points[0]
    return all(later - earlier == step for earlier, later in pairwise(points))


def _are_multiples(numbers: Iterable[mpq], step: mpq) -> bool:
    return not any(number % step for number in numbers)
