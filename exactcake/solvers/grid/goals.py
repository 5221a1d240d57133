"""What an optimum on a grid makes largest: a sum, a product, or the sorted values.

A goal builds a *score* one piece at a time, from the pieces' worths. A higher score stays higher
when the same piece is added to both. Each goal also has diminishing returns: of two starts for a
piece, the later one, once it is as good, stays as good for every later end.

For a range of a pie's openings, a *charge* stands in for the first score, and is taken off at the
end. It is about what the agents would gain if they had the stretch before the opening.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, TypeAlias

from gmpy2 import mpq

_CHARGE_UNIT = 2**24

Start: TypeAlias = tuple[Any, int]
"""The score before a piece, and the level at which the piece starts."""


class Goal(ABC):
    """A goal for n agents, whose worths are whole numbers of which `unit` make the value 1."""

    bottom: Any = ()
    """This stands for what cannot be reached. Every score is higher."""

    def __init__(self, agents: int, unit: int) -> None:
        self.agents = agents
        self.unit = unit

    @abstractmethod
    def charge(self, worth: int) -> Any:
        """The first score, if the stretch before the opening has this worth to all together."""

    @abstractmethod
    def discharged(self, score: Any, charge: Any) -> Any:
        """The score with its charge taken off."""

    @abstractmethod
    def add(self, score: Any, worth: int) -> Any:
        """The score after one more piece."""

    def takeover(self, levels: Sequence[int], old: Start, new: Start, low: int, high: int) -> int:
        """The first end from `low` on for which the `new` start is as good; at most `high`."""

        def new_leads(level: int) -> bool:
            return bool(self.add(new[0], level - new[1]) >= self.add(old[0], level - old[1]))

        if new_leads(levels[low]):
            return low
        return bisect_left(levels, True, low, high, key=new_leads)


class Sum(Goal):
    """The sum of the worths."""

    bottom = -1

    def charge(self, worth: int) -> int:
        return worth // self.agents

    def discharged(self, score: int, charge: int) -> int:
        return score - charge

    def add(self, score: int, worth: int) -> int:
        return score + worth

    def takeover(self, levels: Sequence[int], old: Start, new: Start, low: int, high: int) -> int:
        """The end adds the same to both, so one start leads throughout."""
        return low if new[0] - new[1] >= old[0] - old[1] else high


class Product(Goal):
    """The number of positive worths, and then the product of those."""

    def charge(self, worth: int) -> tuple[int, int]:
        """Each agent's factor grows with the stretch that all of them share."""
        growth = 1 + mpq(worth, self.agents * self.unit)
        return 0, int(_CHARGE_UNIT * growth**self.agents)

    def discharged(self, score: tuple[int, int], charge: tuple[int, int]) -> tuple[int, mpq]:
        return score[0], mpq(score[1], charge[1])

    def add(self, score: tuple[int, int], worth: int) -> tuple[int, int]:
        positive, product = score
        return (positive + 1, product * worth) if worth else score

    def takeover(self, levels: Sequence[int], old: Start, new: Start, low: int, high: int) -> int:
        """A start's product is a line in the end's level. Its slope, the score, never falls."""
        (old_positive, old_product), old_level = old
        (positive, product), level = new
        if level == old_level:
            return low
        if positive > old_positive:
            return super().takeover(levels, old, new, low, high)
        if product == old_product:
            return high
        handicap = old_product * (level - old_level)
        return bisect_left(levels, level - handicap // (old_product - product), low, high)


class SortedWorths(Goal):
    """The worths from the least up, compared first difference first."""

    def charge(self, worth: int) -> tuple[int, ...]:
        return ()

    def discharged(self, score: tuple[int, ...], charge: object) -> tuple[int, ...]:
        return score

    def add(self, score: tuple[int, ...], worth: int) -> tuple[int, ...]:
        place = bisect_right(score, worth)
        return (*score[:place], worth, *score[place:])
