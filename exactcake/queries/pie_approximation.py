"""Approximate a pie's share from O(1/epsilon) marks (Theorem 4.10).

The marks divide the pie into arcs of equal value, at most epsilon/2 each. Shrinking a piece until
its ends lie on marks loses less than two arcs. So the best partition on the marks is within
epsilon of the share, and finding it takes no more queries.

Marks are numbered clockwise from 0, and the numbers run on into later laps.
"""

from bisect import bisect_left

from gmpy2 import mpq

from exactcake.model.geometry import Piece
from exactcake.model.rational import ZERO, ceiling
from exactcake.model.setting import Setting
from exactcake.queries.answers import Estimate
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent


def approximate_pie(agent: Agent, parts: int, s: mpq, epsilon: mpq) -> Estimate:
    """Find the best partition whose pieces start and end on marks (Theorem 4.10).

    A piece's value is a count of arcs, and binary search finds the largest count that all pieces
    can have. For m marks that takes O(m log m) steps.
    """
    pie = Setting(agent.span, s, "pie")
    arcs = ceiling(2 / epsilon)
    arc_value = mpq(1, arcs)
    marks = [pie.start]
    while len(marks) < arcs:
        marks.append(agent.sure_cut(marks[-1], arc_value, before=pie.end))
    narrate("{} marks divide the pie into arcs worth {} each.", arcs, arc_value)
    length = pie.length

    def position(number: int) -> mpq:
        laps, j = divmod(number, arcs)
        return marks[j] + laps * length

    # Mark number clear[i] is the first that lies a separator or more past mark i.
    clear = []
    j = 0
    for mark in marks:
        while position(j) < mark + s:
            j += 1
        clear.append(j)

    def is_too_wide(width: int) -> bool:
        return not _first_marks(clear, parts, width)

    width = bisect_left(range(arcs + 1), True, lo=1, key=is_too_wide) - 1
    if width == 0:
        narrate("No partition has a whole arc in every piece, so the share is at most epsilon.")
        return Estimate(ZERO, pie.arrange(pie.equal_lengths(parts)))
    narrate("In the best partition on the marks, the number of arcs in each piece is {}.", width)
    pieces = [Piece(position(i), position(i + width)) for i in _first_marks(clear, parts, width)]
    return Estimate(mpq(width, arcs), pie.arrange(pieces))


def _first_marks(clear: list[int], parts: int, width: int) -> list[int]:
    """Find the first marks of separated pieces that are `width` arcs wide; none if they cannot fit.

    Once the first piece is placed, it is best to start each next piece as early as possible. A
    *step* leads from a start to that next start. Some solution has a start within any one step, so
    only the marks of the shortest step are tried as the first.
    """
    arcs = len(clear)

    def next_start(i: int) -> int:
        laps, j = divmod(i + width, arcs)
        return clear[j] + laps * arcs

    anchor = min(range(arcs), key=lambda i: next_start(i) - i)
    shortest_step = next_start(anchor) - anchor
    if shortest_step * parts > arcs:
        return []
    for first in range(anchor, anchor + shortest_step + 1):
        starts = [first]
        for _ in range(parts - 1):
            starts.append(next_start(starts[-1]))
        if next_start(starts[-1]) <= first + arcs:
            return starts
    return []
