"""Queries that wrap round a pie, each built from at most two ordinary ones."""

from gmpy2 import mpq

from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece, on_pie
from exactcake.queries.oracle import Agent, Oracle


class Ring(Agent):
    """An agent on a pie. Positions may lie laps ahead; no query spans more than one lap."""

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
        (x, y), (start, end) = on_pie(Piece(x, y), self._whole), self._whole
        if y <= end:
            return self._flat.eval(x, y)
        return self._flat.eval(x, end) + self._flat.eval(start, y - self.length)

    def cut(self, x: mpq, value: mpq) -> mpq:
        """The first point clockwise at which the arc from `x` is worth `value`, at most 1."""
        here, (start, end) = on_pie(Piece(x, x), self._whole).start, self._whole
        rest = 1 if here == start else self._flat.eval(here, end)
        if value <= rest:
            return x - here + self._flat.sure_cut(here, value, before=end)
        return x - here + self.length + self._flat.sure_cut(start, value - rest, before=here)
