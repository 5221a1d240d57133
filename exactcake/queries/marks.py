"""Approximate a pie's share from O(1/epsilon) marks (Theorem 4.10)."""

from bisect import bisect_left

from gmpy2 import mpq

from exactcake.model.geometry import Piece
from exactcake.model.rational import ZERO, ceiling
from exactcake.model.setting import Setting
from exactcake.queries.answers import Estimate
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent


def approximate_pie(agent: Agent, parts: int, s: mpq, epsilon: mpq) -> Estimate:
    """The best partition whose pieces start and end on marks, in O(m log m) for m marks.

    Neighbouring marks are worth exactly 1/m, so a piece's value is a count of marks, and that
    count can be found by binary search.
    """
    (start, end), pie = agent.span, Setting(agent.span, s, "pie")
    m = ceiling(2 / epsilon)
    marks = [start]
    while len(marks) < m:
        marks.append(agent.sure_cut(marks[-1], mpq(1, m), before=end))
    narrate("{} marks divide the pie into arcs worth {} each.", m, mpq(1, m))

    def position(j: int) -> mpq:
        laps, j = divmod(j, m)
        return marks[j] + laps * (end - start)

    clear, j = [], 0  # clear[i] is the first mark that lies a separator or more past mark i
    for mark in marks:
        while position(j) < mark + s:
            j += 1
        clear.append(j)

    most = bisect_left(range(m + 1), True, 1, key=lambda w: not _starts(clear, parts, w)) - 1
    if most == 0:
        narrate("No partition has a whole arc in every piece, so the share is at most epsilon.")
        return Estimate(ZERO, pie.arrange(pie.equal_lengths(parts)))
    narrate("The best partition on the marks has {} arcs in each piece.", most)
    found = (Piece(position(i), position(i + most)) for i in _starts(clear, parts, most))
    return Estimate(mpq(most, m), pie.arrange(found))


def _starts(clear: list[int], parts: int, width: int) -> list[int]:
    """The first marks of pieces `width` arcs wide that go round the pie; empty if none do."""
    m = len(clear)

    def following(i: int) -> int:
        laps, j = divmod(i + width, m)
        return clear[j] + laps * m

    # Some solution starts within any one greedy step, and the shortest step is at most m/k long.
    anchor = min(range(m), key=lambda i: following(i) - i)
    if (following(anchor) - anchor) * parts > m:
        return []
    for first in range(anchor, following(anchor) + 1):
        starts = [first]
        for _ in range(parts):
            starts.append(following(starts[-1]))
        if starts.pop() <= first + m:
            return starts
    return []
