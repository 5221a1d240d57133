"""Give every row a start and an end, and move an end that is inclusive one step on."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.io.draft import Reading
from exactcake.io.positions.column import Places
from exactcake.io.positions.marks import Marks, in_zone
from exactcake.io.positions.periods import unwrapped
from exactcake.io.positions.steps import Groups, with_both_sides
from exactcake.model.axis import Axis
from exactcake.model.clock import DAY
from exactcake.model.durations import MINUTE, SECOND
from exactcake.model.errors import InputError, note, option
from exactcake.model.rational import ONE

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


def extents_of(marks: Marks, reading: Reading, groups: Groups = ()) -> Extents:
    """Give every row a start, and an end that it does not include.

    Unless the user says whether written ends are included, those that look it are questioned.
    """
    for name, given in (("step", reading.step), ("labels", reading.labels)):
        if given is not None and marks.ends is not None:
            raise InputError(
                f"{option(name, ...)} is for a single column of positions, but these rows have "
                "their ends already"
            )
    if reading.inclusive:
        marks = marks._replace(ends=_one_step_on(marks))
    elif reading.inclusive is None and marks.ends is not None:
        _question_ends(marks, marks.ends, groups or [range(len(marks.starts))])
    marks = unwrapped(marks, reading.is_pie, reading.week_starts)
    if marks.ends is None:
        marks = with_both_sides(marks, reading, groups)
    marks = in_zone(marks)
    assert marks.ends is not None
    return Extents(marks.starts, marks.ends, marks.axis, marks.places)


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
        if gaps == {ONE}:
            raise _inclusive_or_not("every row ends a day before the next starts")
        if 0 not in gaps:
            note(
                f"a row ends as its last day begins; to include that day, use {option('inclusive')}"
            )
    elif marks.axis.kind != "number":
        _question_times(starts, ends, gaps)
    elif len(gaps) == 1:
        (gap,) = gaps
        if gap in _DECIMAL_STEPS and _are_multiples(chain(starts, ends), gap):
            _note_gaps()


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


def _are_multiples(numbers: Iterable[mpq], step: mpq) -> bool:
    return not any(number % step for number in numbers)
