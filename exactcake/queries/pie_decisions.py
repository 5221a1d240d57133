"""The questions about a pie's share that queries can settle (4.4, 4.6, 4.8).

Each turns on finding a worthless arc. Cut the pie into equal arcs of length at most s/2: a
worthless stretch of length s then holds a whole one, and Eval shows which. From inside the stretch,
a Cut for the value 1 goes once round the pie and stops where the stretch begins.
"""

from collections.abc import Iterator

from gmpy2 import mpq

from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece, on_pie
from exactcake.model.rational import ONE, ZERO, ceiling
from exactcake.model.setting import Setting
from exactcake.queries.answers import NO, Decision
from exactcake.queries.cake_decisions import greater
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent, Oracle


class PieAgent(Agent):
    """An agent on a pie, whose queries may wrap round. Each takes at most two ordinary ones.

    Positions may lie laps ahead, but no query spans more than one lap.
    """

    def __init__(self, oracle: Oracle, name: str = "the agent") -> None:
        super().__init__(oracle, name)
        if not self.additive:
            raise InputError(
                f"{name}: this pie algorithm adds values, so it needs an additive oracle"
            )
        start, end = self.span
        self.length = end - start
        self._flat = Agent(oracle, name)

    def eval(self, x: mpq, y: mpq) -> mpq:
        """Return the value of the arc from `x` clockwise to `y`."""
        start, end = self._whole
        x, y = on_pie(Piece(x, y), self._whole)
        if y <= end:
            return self._flat.eval(x, y)
        return self._flat.eval(x, end) + self._flat.eval(start, y - self.length)

    def cut(self, x: mpq, value: mpq) -> mpq:
        """Find the first point clockwise at which the arc from `x` is worth `value`, at most 1."""
        start, end = self._whole
        here = on_pie(Piece(x, x), self._whole).start
        whole_laps = x - here
        value_to_end = 1 if here == start else self._flat.eval(here, end)
        if value <= value_to_end:
            return whole_laps + self._flat.sure_cut(here, value, before=end)
        y = self._flat.sure_cut(start, value - value_to_end, before=here)
        return whole_laps + self.length + y


def worthless_arc(agent: PieAgent, s: mpq) -> Decision:
    """Decide HasLowValue(s, 0): whether some arc of length `s` is worthless (Remark 4.4).

    The witness is that arc.
    """
    for x in _worthless_starts(agent, s):
        if agent.eval(x, x + s) == 0:
            return Decision(True, (on_pie(Piece(x, x + s), agent.span),))
    narrate("No worthless stretch is long enough: no.")
    return NO


def proportional(agent: PieAgent, parts: int, s: mpq) -> Decision:
    """Decide whether the share is 1/k (Theorem 4.6, Algorithm 1).

    It is so only if every separator is worthless, and the first separator then fixes the others.
    """
    for x in _worthless_starts(agent, s):
        # Lay a separator and then a piece worth 1/k, until a separator has some value.
        pieces: list[Piece] = []
        while len(pieces) < parts and agent.eval(x, x + s) == 0:
            y = agent.cut(x + s, ONE / parts)
            pieces.append(Piece(x + s, y))
            x = y
        narrate("  From there, {} of the {} separators are worthless.", len(pieces), parts)
        if len(pieces) == parts:
            return Decision(True, Setting(agent.span, s, "pie").arrange(pieces))
    narrate("No worthless stretch leads to a partition: no.")
    return NO


def positive(agent: PieAgent, parts: int, s: mpq) -> Decision:
    """Decide whether the share is positive, for `s` at most 1/(2k) of the pie (Theorem 4.8).

    Each of 2k equal arcs is long enough to be a separator. If one is worthless, nothing is lost by
    opening the pie there, and Theorem 3.8 decides.
    """
    arcs = list(_equal_arcs(agent, 2 * parts))
    for arc in arcs:
        if agent.eval(*arc) == 0:
            narrate("{} is worthless, so it can be a separator and the rest is a cake.", arc)
            on_cake = agent.within(arc.end, arc.start + agent.length)
            # The pieces of Theorem 3.8 are worth just 0, so they are no witness here.
            return Decision(greater(on_cake, parts, s, ZERO).answer)
    narrate("All {} equal arcs have value, so every other one can be a piece: yes.", len(arcs))
    return Decision(True, tuple(arcs[::2]))


def _equal_arcs(agent: PieAgent, number: int) -> Iterator[Piece]:
    start, _ = agent.span
    width = agent.length / number
    for j in range(number):
        yield Piece(start + j * width, start + (j + 1) * width)


def _worthless_starts(agent: PieAgent, s: mpq) -> Iterator[mpq]:
    """Yield the start of each worthless stretch of length `s` or more, and of some shorter ones."""
    for arc in _equal_arcs(agent, ceiling(2 * agent.length / s)):
        if agent.eval(*arc) == 0:
            x = agent.cut(arc.start, ONE)
            place = on_pie(Piece(x, x), agent.span).start
            narrate("{} lies in a worthless stretch that begins at {at}.", arc, at=place)
            yield x
