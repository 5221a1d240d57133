"""A demand: what an agent asks of her piece."""

from collections.abc import Sequence
from itertools import groupby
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


def raised(
    floors: Sequence[Demand], weights: Sequence[mpq], ratio: mpq, strict: bool = False
) -> list[Demand]:
    """Raise each floor to a ratio of its weight, or if `strict` to more. A weight may be 0."""
    demands = []
    # A share has one floor and one weight many times over, which are worked out only once.
    for (floor, weight), repeats in groupby(zip(floors, weights)):
        demand = max(floor, Demand(floor.agent, ratio * weight, strict and weight > 0))
        demands += [demand] * len(list(repeats))
    return demands
