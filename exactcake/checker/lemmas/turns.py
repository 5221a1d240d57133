"""The orders in which agents may take their pieces, from left to right."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, Self


class Turns(NamedTuple):
    """Agent i may take a piece only after agent ``after[i]`` has, unless that is None.

    A set of agents is an integer, in which bit i stands for agent i.
    """

    after: tuple[int | None, ...]

    @classmethod
    def fixed(cls, order: Sequence[int]) -> Self:
        """Just this order."""
        before = dict(zip(order[1:], order))
        return cls(tuple(before.get(i) for i in range(len(order))))

    @classmethod
    def any_order(cls, kinds: Iterable[Hashable]) -> Self:
        """Every order, except that agents of one kind, who could swap pieces, keep theirs."""
        latest: dict[Hashable, int] = {}
        after = []
        for i, kind in enumerate(kinds):
            after.append(latest.get(kind))
            latest[kind] = i
        return cls(tuple(after))

    @property
    def everyone(self) -> int:
        return (1 << len(self.after)) - 1

    def next_agents(self, served: int) -> Iterator[tuple[int, int]]:
        """Each agent who may come next, with the set of those served after her turn."""
        for i, before in enumerate(self.after):
            if not served & (1 << i) and (before is None or served & (1 << before)):
                yield i, served | (1 << i)


def rotations(order: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """On a pie, an order may begin with any of its agents."""
    return ((*order[j:], *order[:j]) for j in range(len(order)))
