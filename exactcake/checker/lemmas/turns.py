"""The orders in which agents may take their pieces, from left to right.

Agents are of one *kind* if they could swap pieces without changing the answer to the question at
hand. Any allocation can be relabelled so that those of one kind come in the order of their
numbers, so no other orders need be tried.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, Self

from exactcake.model.setting import Setting


class Turns(NamedTuple):
    """Agent i may take a piece only after agent ``after[i]`` has, unless that is None.

    If that leaves just one `order`, it may be given too, which saves time. A set of agents is an
    integer, in which bit i stands for agent i.
    """

    after: tuple[int | None, ...]
    order: tuple[int, ...] | None = None

    @classmethod
    def fixed(cls, order: Sequence[int]) -> Self:
        """Just this order."""
        predecessors = dict(zip(order[1:], order))
        return cls(tuple(predecessors.get(i) for i in range(len(order))), tuple(order))

    @classmethod
    def any_order(cls, kinds: Iterable[Hashable]) -> Self:
        """Every order in which agents of one kind come in the order of their numbers."""
        latest: dict[Hashable, int] = {}
        after = []
        for i, kind in enumerate(kinds):
            after.append(latest.get(kind))
            latest[kind] = i
        return cls.fixed(range(len(after))) if len(latest) == 1 else cls(tuple(after))

    def in_sequence(self, agents: Sequence[int]) -> Self:
        """Only those orders in which these agents, each of a kind of her own, come as listed."""
        predecessors = dict(zip(agents[1:], agents))
        return self._replace(after=tuple(predecessors.get(*pair) for pair in enumerate(self.after)))

    def with_first(self, first: int) -> Self:
        """Only those orders that begin with this agent, who must be free to begin."""
        after = [first if predecessor is None else predecessor for predecessor in self.after]
        return self._replace(after=(*after[:first], None, *after[first + 1 :]))

    @property
    def everyone(self) -> int:
        """The set of all the agents."""
        return (1 << len(self.after)) - 1

    def next_agents(self, served: int) -> Iterator[tuple[int, int]]:
        """Each agent who may follow the set `served`, with the set that is served after her."""
        place = served.bit_count()
        for i in range(len(self.after)) if self.order is None else self.order[place : place + 1]:
            predecessor = self.after[i]
            if served & (1 << i):
                continue
            if predecessor is None or served & (1 << predecessor):
                yield i, served | (1 << i)

    def layers(self) -> list[set[int]]:
        """For k = 0 to n, the sets of agents who can have the first k pieces."""
        layers = [{0}]
        for _ in self.after:
            layers.append(
                {larger for served in layers[-1] for _, larger in self.next_agents(served)}
            )
        return layers


def rotations(order: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """The ways to write one order round a pie: it may begin with any of its agents."""
    return ((*order[j:], *order[:j]) for j in range(len(order)))


def pinned_in_order(setting: Setting, agents: Sequence[int]) -> list[int]:
    """The places in a list of agents of those who are pinned, from the leftmost pin on.

    Their pieces can lie in no other order, though on a pie any of them may come first.
    """
    places = {agent: place for place, agent in enumerate(agents)}
    return [places[pin.agent] for pin in setting.constraints.pin if pin.agent in places]


def turns_for(
    kinds: Iterable[Hashable], order: Sequence[int] | None, pinned: Sequence[int]
) -> Turns:
    """Just the `order`, if there is one; or else all orders that keep the `pinned` in sequence."""
    return Turns.any_order(kinds).in_sequence(pinned) if order is None else Turns.fixed(order)
