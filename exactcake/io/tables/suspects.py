"""Question the columns of numbers that are read as agents, but may be something else."""

from collections.abc import Sequence
from itertools import pairwise
from operator import le

from gmpy2 import mpq

from exactcake.io.positions import headings
from exactcake.io.positions.marks import Marks
from exactcake.io.tables.fields import Field
from exactcake.io.tables.table import HeadedTable
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, note
from exactcake.model.rational import ZERO

# So many numbers in a row are unlikely to count up by chance.
_SUSPICIOUS_RUN = 4
SAMPLE_ROWS = 50
"""How many of each agent's worths `question_together` should be given."""


def question_counter(
    table: HeadedTable, field: Field, worths: Sequence[mpq], before_positions: bool
) -> None:
    """Question a field that counts the rows, or is headed as a code, a total or a length.

    A counter usually stands `before_positions`, so there even a short run is suspect.
    """
    heading = field.heading
    headed_as_counter = headings.names_counter(heading) or headings.names_code(heading)
    is_telling = before_positions or len(worths) >= _SUSPICIOUS_RUN
    if is_telling and _counts_up(worths):
        if headed_as_counter:
            is_a_row = field.places.word == "column"  # Only a column can be given a role.
            as_agent = "rename it" if is_a_row else f"use {table.naming(value=field)}"
            raise InputError(
                f"{field.label} seems to count the rows; leave it out with "
                f"{table.ignoring(field)}, or if it is an agent, {as_agent}"
            )
        _note_agent(table, field, "counts up by 1, but is")
    elif headed_as_counter or headings.names_sum(heading) or headings.names_lengths(heading):
        _note_agent(table, field, "is")


def _counts_up(numbers: Sequence[mpq]) -> bool:
    return len(numbers) > 1 and all(number == numbers[0] + i for i, number in enumerate(numbers))


def question_together(table: HeadedTable, samples: dict[Field, Sequence[mpq]]) -> None:
    """Question an agent who is the sum of the rest, and two who may be the ends of a slope."""
    totals = [sum(row, ZERO) for row in zip(*samples.values())]
    sums = [field for field, own in samples.items() if [2 * worth for worth in own] == totals]
    # Rows of zeros show nothing, and two agents who are alike are not each other's sum.
    is_telling = len(samples) > 2 and len(sums) == 1 and sum(map(bool, totals)) > 1
    # A field that is headed as a total has had its note from `question_counter`.
    if is_telling and not headings.names_sum(sums[0].heading):
        _note_agent(table, sums[0], "is the sum of the others, but is")
    sides = {headings.side(field.heading) for field in samples}
    if any(side.opposite in sides for side in sides if side):
        note(
            "columns headed with start and end are read as agents; for slopes, use a long table "
            "with the columns start value and end value"
        )


def question_sides(
    table: HeadedTable, field: Field, worths: Sequence[mpq], start: Field, marks: Marks
) -> None:
    """Question a field whose numbers would do as the ends or the lengths of rows that have none."""
    starts = marks.starts[:SAMPLE_ROWS]
    own = worths[:SAMPLE_ROWS]
    if len(starts) < 2:
        return
    steps = [later - earlier for earlier, later in pairwise(starts)]
    fit_between = all(x > y for x, y in zip(own, starts)) and all(map(le, own, starts[1:]))
    if marks.axis.kind == "number" and fit_between:
        role = "end"
        is_exact = list(own[:-1]) == list(starts[1:])
        is_telling = is_exact and len(starts) > 2 and not _counts_up(own)
    elif list(own[:-1]) == steps and set(steps) != {1}:
        role = "duration"
        is_telling = len(set(steps)) > 1
    else:
        return
    as_side = table.naming(**{role: field})
    if marks.axis.kind != "number" and headings.unit_in(field.caption) is None:
        as_side = f"the heading 'duration ({'days' if marks.axis.unit == DAY else 'min'})'"
    expects_an_end = headings.side(start.heading) is not None
    if is_telling or (expects_an_end and field.number == start.number + 1):
        raise InputError(
            f"{field.label} could be each row's {role}, or an agent; say which with {as_side} or "
            + table.naming(value=field)
        )
    note(f"{field.label} is read as an agent; if it is each row's {role}, use {as_side}")


def _note_agent(table: HeadedTable, field: Field, verb: str) -> None:
    remedy = table.ignoring(field)
    note(f"{field.label} {verb} read as an agent; if it is not one, use {remedy}")
