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


class _Point(NamedTuple):
    x: mpq
    level: mpq


class Chords:
    """The oracle for the chords of an additive agent's cumulative function."""

    def __init__(self, agent: Agent, epsilon: mpq) -> None:
        self._agent, self._delta = Agent(agent.oracle, agent.name), epsilon / 8
        self.span = span_of(agent.oracle)
        self._levels: dict[mpq, mpq] = {}
        narrate("{} may have irrational cuts, so close rational ones stand in.", agent.name)

    def eval(self, x: mpq, y: mpq) -> mpq:
        return self._level(y) - self._level(x)

    def cut(self, x: mpq, value: mpq) -> mpq | None:
        level = self._level(x) + value
        if level > 1:
            return None
        a, b = self._cell(lambda middle: level <= middle.level)
        return a.x + (level - a.level) / (b.level - a.level) * (b.x - a.x)

    def _level(self, x: mpq) -> mpq:
        a, b = self._cell(lambda middle: x <= middle.x)
        return a.level + (x - a.x) / (b.x - a.x) * (b.level - a.level)

    def _cell(self, go_left: Callable[[_Point], bool]) -> tuple[_Point, _Point]:
        start, end = self.span
        a, b = _Point(start, ZERO), _Point(end, ONE)
        for _ in range(_MOST_HALVINGS):
            if b.level - a.level <= self._delta:
                return a, b
            x = (a.x + b.x) / 2
            if x not in self._levels:
                self._levels[x] = self._agent.eval(start, x)
            middle = _Point(x, self._levels[x])
            if not a.level <= middle.level <= b.level:
                raise OracleError(f"{self._agent.name}: the cumulative value falls near {brief(x)}")
            a, b = (a, middle) if go_left(middle) else (middle, b)
        raise OracleError(f"{self._agent.name}: the point {brief(a.x)} has a value of its own")


def with_chords(agent: Agent, epsilon: mpq) -> Agent:
    """The agent with rational cuts, on the same part of the cake."""
    if not agent.additive:
        return agent
    return Agent(Chords(agent, epsilon), agent.name).within(*agent.span)


def lowered(value: mpq, epsilon: mpq) -> mpq:
    """A value for the chords, as one that the agent herself is sure of."""
    return max(ZERO, value - epsilon / 4)
