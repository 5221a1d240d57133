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
from typing import Any

from gmpy2 import mpq

_CHARGE_UNIT = 2**24


class Goal(ABC):
    """A goal for n agents, whose worths are whole numbers of which `unit` make the value 1."""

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

    def takeover(
        self, levels: Sequence[int], old: tuple[Any, int], new: tuple[Any, int], ends: range
    ) -> int:
        """The first of the ends for which the `new` start is as good as the `old`; or their stop.

        Each start is given as the score before it, and its level.
        """

        def new_leads(end: int) -> bool:
            ours = self.add(new[0], levels[end] - new[1])
            return bool(ours >= self.add(old[0], levels[end] - old[1]))

        if new_leads(ends.start):
            return ends.start
        return ends.start + bisect_left(ends, True, key=new_leads)


class Sum(Goal):
    """The sum of the worths."""

    def charge(self, worth: int) -> int:
        return worth // self.agents

    def discharged(self, score: int, charge: int) -> int:
        return score - charge

    def add(self, score: int, worth: int) -> int:
        return score + worth

    def takeover(
        self, levels: Sequence[int], old: tuple[int, int], new: tuple[int, int], ends: range
    ) -> int:
        """The end adds the same to both, so one start leads throughout."""
        return ends.start if new[0] - new[1] >= old[0] - old[1] else ends.stop


class Product(Goal):
    """The product of worths that are all positive."""

    def charge(self, worth: int) -> int:
        return _CHARGE_UNIT + _CHARGE_UNIT * worth // self.unit

    def discharged(self, score: int, charge: int) -> mpq:
        return mpq(score, charge)

    def add(self, score: int, worth: int) -> int:
        return score * worth

    def takeover(
        self, levels: Sequence[int], old: tuple[int, int], new: tuple[int, int], ends: range
    ) -> int:
        """A start's product is a line in the end's level. Its slope, the score, never falls."""
        rise = new[0] - old[0]
        handicap = new[0] * new[1] - old[0] * old[1]
        if rise == 0:
            return ends.stop if handicap else ends.start
        return bisect_left(levels, -(-handicap // rise), ends.start, ends.stop)


class PositiveProduct(Goal):
    """The number of positive worths, and then the product of those."""

    def charge(self, worth: int) -> tuple[int, int]:
        return 0, 1

    def discharged(self, score: tuple[int, int], charge: object) -> tuple[int, int]:
        return score

    def add(self, score: tuple[int, int], worth: int) -> tuple[int, int]:
        positive, product = score
        return (positive + 1, product * worth) if worth else score


class SortedWorths(Goal):
    """The worths from the least up, compared first difference first."""

    def charge(self, worth: int) -> tuple[int, ...]:
        return ()

    def discharged(self, score: tuple[int, ...], charge: object) -> tuple[int, ...]:
        return score

    def add(self, score: tuple[int, ...], worth: int) -> tuple[int, ...]:
        place = bisect_right(score, worth)
        return (*score[:place], worth, *score[place:])
