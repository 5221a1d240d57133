"""Columns of numbers that are read as agents, but may be something else."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.io.positions import headings
from exactcake.io.tables.table import Field, Table
from exactcake.model.errors import InputError, note, option
from exactcake.model.rational import ZERO

# So many numbers in a row are unlikely to count up, or to add up, by chance.
_SUSPICIOUS_RUN = 4
SAMPLE = 50


def question_counter(table: Table, field: Field, values: Sequence[mpq], comes_first: bool) -> None:
    """`comes_first` says that the column stands before the positions."""
    counts = len(values) > 1 and all(x == values[0] + i for i, x in enumerate(values))
    named_so = headings.names_counter(field.heading) or headings.names_code(field.heading)
    if counts and (comes_first or len(values) >= _SUSPICIOUS_RUN):
        if named_so:
            raise InputError(
                f"{field.label} seems to count the rows; leave it out with "
                f"{ignoring(table, field)}, or if it is an agent, rename it"
            )
        _note(table, field, "counts up by 1, but is")
    elif named_so or headings.names_sum(field.heading) or headings.names_lengths(field.heading):
        _note(table, field, "is")


def question_together(table: Table, samples: dict[Field, Sequence[mpq]]) -> None:
    """Look at the first values of all agents: is one the sum of the rest, or half of a slope?"""
    totals = [sum(row, ZERO) for row in zip(*samples.values())]
    for field, values in samples.items():
        is_sum = all(2 * value == total for value, total in zip(values, totals))
        if (
            is_sum
            and len(samples) > 2
            and len(totals) > 1
            and not headings.names_sum(field.heading)
        ):
            _note(table, field, "is the sum of the others, but is")
    sides = {side for field in samples if (side := headings.side(field.heading))}
    if any(("end", rest) in sides for name, rest in sides if name == "start"):
        note(
            "columns headed with start and end are read as agents; for slopes, use a long table "
            "with the columns start value and end value"
        )


def ignoring(table: Table, field: Field) -> str:
    return option("ignore", [*table.reading.ignore, field.heading])


def _note(table: Table, field: Field, verb: str) -> None:
    note(f"{field.label} {verb} read as an agent; if it is not one, use {ignoring(table, field)}")
