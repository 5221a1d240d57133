"""A chain, and the two exact passes that decide how high it can go (Theorems 3.5 and 3.8).

A *chain* is a list of agents who take their pieces from left to right. At the *target* r, each
needs a piece worth r times her weight. The *greedy pass* cuts every piece as short as possible.
That can only help the agents to come, so it succeeds exactly if r can be reached. The *strict
pass* cuts every piece as long as its worth allows, and leaves cake over exactly if r can be beaten.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, Piece
from exactcake.model.setting import Setting


class Link(NamedTuple):
    """One piece of a chain. At the target r it must be worth ``r * weight``. A `gap` follows it."""

    agent: Cumulative
    weight: mpq
    gap: mpq


class Chain(NamedTuple):
    """Links from left to right between `start` and `end`. The gaps between them must fit.

    Two pieces of a uniform cake of length 5, with a gap of 1, can have a value of 2/5 and no more:

    >>> from exactcake import Valuation
    >>> v = Valuation([0, 5], [1]).cumulative
    >>> chain = Chain.repeating(v, 2, Setting(v.span, mpq(1)))
    >>> pieces = chain.greedy(mpq(2, 5))
    >>> [(int(start), int(end)) for start, end in pieces]
    [(0, 2), (3, 5)]
    >>> chain.beatable(mpq(2, 5), pieces)
    False
    """

    links: Sequence[Link]
    start: mpq
    end: mpq

    @classmethod
    def of(cls, agents: Iterable[Cumulative], cake: Setting) -> Self:
        """Return the chain in which the target r means a value of r for every agent."""
        links = [Link(v, v.total, cake.separation) for v in agents]
        return cls(links, cake.start, cake.end)

    @classmethod
    def repeating(cls, v: Cumulative, parts: int, cake: Setting) -> Self:
        """Return the chain of a maximin share, in which one agent takes all `parts` pieces."""
        link = Link(v, v.total, cake.separation)
        return cls([link] * parts, cake.start, cake.end)

    def ceiling(self) -> mpq:
        """Return a target that cannot be beaten, because some agent needs the whole cake for it."""
        return min(link.agent.total / link.weight for link in self.links)

    def greedy(self, r: mpq, rightmost: bool = False) -> Partition | None:
        """Cut the pieces for the target `r` (Theorem 3.5), or return None if the cake runs out.

        With `rightmost`, each piece also takes in any worthless stretch that follows it.
        """
        pieces = []
        x = self.start
        end = self.end
        previous_weight = None
        for v, weight, gap in self.links:
            if x > end:
                return None
            # The target is a long fraction, so neighbours with one weight share the product.
            if weight is not previous_weight:
                worth = r * weight
                previous_weight = weight
            y = v.point(v.level(x) + worth, rightmost)
            if y is None or y > end:
                return None
            if not worth and y < x:  # The piece starts inside a worthless stretch.
                y = x
            pieces.append(Piece(x, y))
            x = y + gap
        return tuple(pieces)

    def beatable(self, r: mpq, pieces: Partition) -> bool:
        """Say whether every link can get more than `r` at once (Theorem 3.8).

        `pieces` must be ``greedy(r)``. The strict pass ends no sooner than they do.
        """
        if pieces[-1].end == self.end:
            return False
        longest = self.greedy(r, rightmost=True)
        return longest is not None and longest[-1].end < self.end

    def filled(self, pieces: Partition) -> Partition:
        """Return the pieces, with what is left of the cake added to the last one."""
        *others, last = pieces
        return (*others, Piece(last.start, self.end))
