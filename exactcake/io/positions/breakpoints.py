"""Read the lists of breakpoints in a JSON instance, where they are written as times or dates."""

from collections.abc import Sequence
from itertools import islice

from gmpy2 import mpq

from exactcake.io.draft import Reading
from exactcake.io.positions.column import Column, Places
from exactcake.io.positions.kinds import TIME_KINDS, kind_of
from exactcake.io.positions.marks import Notation, in_zone, read_marks
from exactcake.io.positions.source import Source
from exactcake.model.axis import PLAIN, Axis
from exactcake.model.errors import InputError, note, quoted


def read_breakpoints(
    names: Sequence[str], lists: Sequence[object], reading: Reading
) -> tuple[Axis, list[list[mpq]]]:
    """Put all agents' breakpoints on one axis, and return it with each agent's list.

    If they are plain numbers, the axis is `PLAIN`, and reading them is left to the caller.
    """
    written = [points if isinstance(points, list) else [] for points in lists]
    any_times = any(kind_of(points[0]) in TIME_KINDS for points in written if points)
    if not any_times and reading.positions in (None, "number"):
        return PLAIN, []

    # All the lists are read as one column.
    cells = []
    labels: list[str] = []
    for name, points in zip(names, written):
        if not points:
            raise InputError(f"agent {quoted(name)}: the others have times, so give 'breakpoints'")
        cells += points
        labels += (f"{quoted(name)}, [{j}]" for j in range(len(points)))
    source = Source(Column("breakpoints", cells, Places(labels, "agent")))

    notation = Notation(
        positions=reading.positions, date_order=reading.date_order, zone=reading.zone
    )
    marks = in_zone(read_marks(source, notation))
    unclaimed = iter(marks.starts)
    breakpoints = []
    for points in written:
        own = list(islice(unclaimed, len(points)))
        breakpoints.append(_carried_past_midnight(own, marks.axis))
    return marks.axis, breakpoints


def _carried_past_midnight(points: list[mpq], axis: Axis) -> list[mpq]:
    """Add a period to the times after a step back, if the last does not pass the first."""
    step_back = next((j for j in range(1, len(points)) if points[j] < points[j - 1]), None)
    if axis.period is None or step_back is None or points[-1] > points[0]:
        return points
    after_midnight = points[step_back:]
    if after_midnight != [0]:  # A last time of 00:00 is just another way to write 24:00.
        note(f"the breakpoints start at {axis.brief(points[0])}, and come round again")
    return points[:step_back] + [x + axis.period for x in after_midnight]
