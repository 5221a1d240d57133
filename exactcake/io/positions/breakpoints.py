"""Lists of breakpoints that are written as times or dates."""

from collections.abc import Sequence
from itertools import islice

from gmpy2 import mpq

from exactcake.io.positions.column import Column, Places
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.marks import Notation, Source, read_marks
from exactcake.model.axis import PLAIN, Axis
from exactcake.model.errors import InputError, note, quoted


def read_breakpoints(
    names: Sequence[str], lists: Sequence[object], positions: str | None, date_order: str | None
) -> tuple[Axis, list[list[mpq]]]:
    """Each agent's breakpoints on one axis. Plain numbers are left to the caller."""
    given = [points if isinstance(points, list) else [] for points in lists]
    timed = [bool(points) and kind_of(points[0]) in ("clock", "week", "date") for points in given]
    if not any(timed) and positions in (None, "number"):
        return PLAIN, []
    for name, points in zip(names, given):
        if not points:
            raise InputError(f"agent {quoted(name)}: the others have times, so give 'breakpoints'")
    cells = [cell for points in given for cell in points]
    labels = [f"{quoted(name)}, [{j}]" for name, xs in zip(names, given) for j in range(len(xs))]
    column = Column("breakpoints", cells, Places(labels, "agent"))
    marks = read_marks(Source(column), Notation(positions=positions, date_order=date_order))
    starts = iter(marks.starts)
    return marks.axis, [_onward(list(islice(starts, len(xs))), marks.axis) for xs in given]


def _onward(points: list[mpq], axis: Axis) -> list[mpq]:
    """Times that step back once, and then stay short of the first, have passed midnight."""
    back = next((j for j in range(1, len(points)) if points[j] < points[j - 1]), None)
    if axis.period is None or back is None or points[-1] > points[0]:
        return points
    if points[back:] != [0]:
        note(f"the breakpoints start at {axis.brief(points[0])}, and come round again")
    return [*points[:back], *(x + axis.period for x in points[back:])]
