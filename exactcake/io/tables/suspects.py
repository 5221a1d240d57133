"""Question the columns of numbers that are read as agents, but may be something else."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.io.positions import headings
from exactcake.io.tables.table import Field, HeadedTable
from exactcake.model.errors import InputError, note, option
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
            raise InputError(
                f"{field.label} seems to count the rows; leave it out with "
                f"{option_to_ignore(table, field)}, or if it is an agent, rename it"
            )
        _note_agent(table, field, "counts up by 1, but is")
    elif headed_as_counter or headings.names_sum(heading) or headings.names_lengths(heading):
        _note_agent(table, field, "is")


def _counts_up(numbers: Sequence[mpq]) -> bool:
    return len(numbers) > 1 and all(number == numbers[0] + i for i, number in enumerate(numbers))


def question_together(table: HeadedTable, samples: dict[Field, Sequence[mpq]]) -> None:
    """Question an agent who is the sum of the rest, and two who may be the ends of a slope."""
    totals = [sum(row, ZERO) for row in zip(*samples.values())]
    is_telling = len(samples) > 2 and len(totals) > 1
    for field, worths in samples.items():
        is_sum = all(worth == total - worth for worth, total in zip(worths, totals))
        # A field that is headed as a total has had its note from `question_counter`.
        if is_telling and is_sum and not headings.names_sum(field.heading):
            _note_agent(table, field, "is the sum of the others, but is")
    sides = {headings.side(field.heading) for field in samples}
    if any(side.opposite in sides for side in sides if side):
        note(
            "columns headed with start and end are read as agents; for slopes, use a long table "
            "with the columns start value and end value"
        )


def option_to_ignore(table: HeadedTable, field: Field) -> str:
    """Write the option that leaves out this field, as well as those that are already left out."""
    return option("ignore", [*table.reading.ignore, field.heading])


def _note_agent(table: HeadedTable, field: Field, verb: str) -> None:
    remedy = option_to_ignore(table, field)
    note(f"{field.label} {verb} read as an agent; if it is not one, use {remedy}")
