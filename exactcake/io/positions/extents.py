"""Give every row an end: from the next row if it has none, or one step on if it is inclusive."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.positions.column import Places
from exactcake.io.positions.marks import Marks
from exactcake.io.positions.periods import wrapped
from exactcake.model.arrays import differences, following, greatest, least
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import MINUTE, SECOND
from exactcake.model.errors import InputError, note, option
from exactcake.model.rational import ONE

Groups = Sequence[Sequence[int]]
"""The rows of each agent in a long table. Empty where all agents share all rows."""

_FINEST_DECIMAL = 30


class Extents(NamedTuple):
    starts: Sequence[mpq]
    ends: Sequence[mpq]
    axis: Axis
    places: Places

    def subset(self, rows: Sequence[int]) -> "Extents":
        starts, ends = [self.starts[i] for i in rows], [self.ends[i] for i in rows]
        return Extents(starts, ends, self.axis, self.places.subset(rows))


def extents(marks: Marks, is_pie: bool, inclusive: bool | None, groups: Groups = ()) -> Extents:
    if marks.ends is None and inclusive:
        raise InputError(f"{option('inclusive')} needs a column of ends, and there is none")
    if marks.ends is not None and inclusive:
        step = _step(marks, marks.ends)
        marks = marks._replace(ends=[end + step for end in marks.ends])
    elif marks.ends is not None and inclusive is None:
        _question_ends(marks, marks.ends, groups or [range(len(marks.starts))])
    starts, ends, axis, places = marks = wrapped(marks, is_pie)
    return Extents(starts, _to_the_next_row(marks, groups) if ends is None else ends, axis, places)


def _step(marks: Marks, ends: Sequence[mpq]) -> mpq:
    """The last place to which the positions are written: a day, a minute, a second, 1 or 0.1."""
    if marks.axis.kind == "number" or marks.axis.unit == DAY:
        steps = [ONE / mpq(10) ** digits for digits in range(_FINEST_DECIMAL)]
    else:
        steps = [MINUTE, *(SECOND / mpq(10) ** digits for digits in (0, 3, 6, 9))]
    for step in steps:
        if not any(x % step for column in (marks.starts, ends) for x in column):
            return step
    raise InputError(f"{option('inclusive')} needs positions that are whole numbers or decimals")


def _question_ends(marks: Marks, ends: Sequence[mpq], groups: Groups) -> None:
    """Say so if every row stops one step short of the next."""
    starts, axis = marks.starts, marks.axis
    if groups and len(groups[0]) > 1 and ends[groups[0][0]] == starts[groups[0][1]]:
        return  # the usual case, settled at a glance
    gaps = set()
    for rows in groups:
        ordered = sorted(rows, key=starts.__getitem__)
        gaps |= {starts[later] - ends[earlier] for earlier, later in pairwise(ordered)}
    choice = f"{option('inclusive')}, or else {option('inclusive', False)}"
    if axis.is_calendar and axis.unit == DAY:
        if gaps == {ONE}:
            raise InputError(f"every row ends a day before the next starts; use {choice}")
        if 0 not in gaps:
            note(
                f"a row ends as its last day begins; to include that day, use {option('inclusive')}"
            )
    elif axis.kind != "number":
        # Ends such as 10:59 and 10:14:59 are a step short of a round time, even with gaps between.
        step = SECOND if any(end % MINUTE for end in ends) else MINUTE
        if all((end + step) % 5 == 0 for end in ends) and not any(x % 5 for x in starts):
            if gaps == {step}:
                raise InputError(f"every row ends just short of the next start; use {choice}")
            note(f"the ends may be inclusive; if so, use {option('inclusive')}")
        elif gaps == {step}:
            _note_gaps()
    elif len(gaps) == 1:
        (gap,) = gaps
        decimal_step = any(gap * 10**digits == 1 for digits in range(_FINEST_DECIMAL))
        if decimal_step and not any(x % gap for column in (starts, ends) for x in column):
            _note_gaps()


def _note_gaps() -> None:
    note(
        "every row ends one short of the next start, and the gaps are read as worthless; "
        f"if the ends are inclusive, use {option('inclusive')}"
    )


def _to_the_next_row(marks: Marks, groups: Groups) -> Sequence[mpq]:
    """A row runs to the next position, and the last is as long as the one before."""
    starts = marks.starts
    if not groups and len(starts) > 1:
        steps = differences(starts)
        shortest, longest = least(steps), greatest(steps)
        if shortest == longest > 0:  # the usual case
            return following(starts)
        if shortest < 0 < longest and marks.axis.kind == "number":
            note(
                "the positions are not in order, so the rows are sorted; if they are lengths, "
                "head the column length"
            )
    shared = _following(marks, starts)
    own = [_sorted_set(starts[i] for i in rows) for rows in groups]
    if any(len(points) < len(shared) for points in own):  # the agents list different positions
        if all(len(points) > 1 and _is_even(points) for points in own):
            separate = [_following(marks, points) for points in own]
            if len({max(ends.values()) for ends in separate}) == 1:
                note("the agents have different steps; each row runs to that agent's next row")
                found = {i: ends[starts[i]] for rows, ends in zip(groups, separate) for i in rows}
                return [found[i] for i in range(len(starts))]
        if not _is_even(list(shared)):
            raise InputError("the agents list different positions, so add a column of ends")
        note("a position that an agent does not list is worth 0 to her")
    if not _is_even(list(shared)):
        note(
            "the steps are uneven; each row runs to the next, and the last is as long as the one "
            "before. To leave gaps, add a column of ends"
        )
    return [shared[start] for start in starts]


def _following(marks: Marks, starts: Sequence[mpq]) -> dict[mpq, mpq]:
    points = _sorted_set(starts)
    if len(points) < 2:
        raise InputError(
            f"{marks.places.at(0)}: one position does not say where the row ends; "
            "if another column has the time of day, head it time or hour"
        )
    return dict(zip(points, following(points)))


def _sorted_set(numbers: Iterable[mpq]) -> list[mpq]:
    return sorted(dict.fromkeys(numbers))


def _is_even(points: Sequence[mpq]) -> bool:
    return all(b - a == points[1] - points[0] for a, b in pairwise(points))
