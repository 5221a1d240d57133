"""Run the approximate algorithms on an agent whose cuts are irrational.

Halve the cake again and again, until each cell is worth at most delta, and join the agent's
cumulative values at the cells' ends by chords. That is a valuation with rational cuts, within
delta of hers at every point, and so within 2 delta on every piece and every share. With delta =
epsilon / 8, an answer for the chords within epsilon / 2, lowered by 2 delta, is one for her within
epsilon. Only the cells that a query touches are ever made, and only Eval is asked of her.
"""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import OracleError
from exactcake.model.rational import ONE, ZERO
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent, span_of

# A cell that is still too valuable after so many halvings is a single point.
_MOST_HALVINGS = 20_000


class _ChordEnd(NamedTuple):
    x: mpq
    level: mpq


class Chords:
    """The oracle for the chords of an additive agent's cumulative function."""

    def __init__(self, agent: Agent, epsilon: mpq) -> None:
        self._agent = Agent(agent.oracle, agent.name)
        self._delta = epsilon / 8
        self.span = span_of(agent.oracle)
        self._levels: dict[mpq, mpq] = {}
        narrate("{} may have irrational cuts, so close rational ones stand in.", agent.name)

    def eval(self, x: mpq, y: mpq) -> mpq:
        """Return the value of [x, y]."""
        return self._level(y) - self._level(x)

    def cut(self, x: mpq, value: mpq) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        level = self._level(x) + value
        if level > 1:
            return None
        left, right = self._cell(lambda middle: level <= middle.level)
        fraction = (level - left.level) / (right.level - left.level)
        return left.x + fraction * (right.x - left.x)

    def _level(self, x: mpq) -> mpq:
        left, right = self._cell(lambda middle: x <= middle.x)
        fraction = (x - left.x) / (right.x - left.x)
        return left.level + fraction * (right.level - left.level)

    def _cell(self, go_left: Callable[[_ChordEnd], bool]) -> tuple[_ChordEnd, _ChordEnd]:
        """Halve the cake, keeping the half that `go_left` picks, until it is worth only delta."""
        start, end = self.span
        left = _ChordEnd(start, ZERO)
        right = _ChordEnd(end, ONE)
        for _ in range(_MOST_HALVINGS):
            if right.level - left.level <= self._delta:
                return left, right
            x = (left.x + right.x) / 2
            if x not in self._levels:
                self._levels[x] = self._agent.eval(start, x)
            middle = _ChordEnd(x, self._levels[x])
            if not left.level <= middle.level <= right.level:
                raise OracleError(f"{self._agent.name}: the cumulative value falls near {brief(x)}")
            if go_left(middle):
                right = middle
            else:
                left = middle
        raise OracleError(f"{self._agent.name}: the point {brief(left.x)} has a value of its own")


def with_chords(agent: Agent, epsilon: mpq) -> Agent:
    """Return a stand-in for the agent that has rational cuts, on the same part of the cake."""
    if not agent.additive:
        return agent
    return Agent(Chords(agent, epsilon), agent.name).within(*agent.span)


def lowered(value: mpq, epsilon: mpq) -> mpq:
    """Lower a value for the chords by 2 delta, to one that the agent herself is sure of."""
    return max(ZERO, value - epsilon / 4)
