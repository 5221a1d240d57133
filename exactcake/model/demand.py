"""A demand: what an agent asks of her piece."""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.rational import ZERO


class Demand(NamedTuple):
    """The agent with this number asks for an allowed piece with at least this `value`.

    A `strict` demand asks for more than the value. No value is negative.
    """

    agent: int
    value: mpq = ZERO
    strict: bool = False

    @property
    def is_positive(self) -> bool:
        """Whether a worthless piece falls short."""
        return self.strict or self.value > 0

    def at_least(self, value: mpq) -> "Demand":
        """This demand, raised to the value if it is lower."""
        return max(self, Demand(self.agent, value))

    def more_than(self, value: mpq) -> "Demand":
        """This demand, raised to more than the value if it is lower."""
        return max(self, Demand(self.agent, value, strict=True))
