"""A chain, and the two exact passes that decide how high it can go (Theorems 3.5 and 3.8).

A *chain* is a list of valuations that take their pieces from left to right. At the *target* r,
each needs a piece worth r times her weight. Cutting every piece as short as possible shows
whether r can be reached; cutting every piece as long as possible, whether r can be beaten.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, Piece
from exactcake.model.setting import Setting


class Link(NamedTuple):
    """At the target r this piece needs the unscaled worth ``r * weight``. A `gap` follows it."""

    agent: Cumulative
    weight: mpq
    gap: mpq


class Chain(NamedTuple):
    """Links from left to right between `start` and `end`. The gaps between them must fit."""

    links: Sequence[Link]
    start: mpq
    end: mpq

    @classmethod
    def of(cls, agents: Iterable[Cumulative], cake: Setting) -> Self:
        """The chain in which the target r means a value of r for everyone."""
        return cls([Link(v, v.total, cake.separation) for v in agents], *cake.span)

    @classmethod
    def repeating(cls, v: Cumulative, parts: int, cake: Setting) -> Self:
        """The chain of a maximin share: one valuation, so many times."""
        return cls([Link(v, v.total, cake.separation)] * parts, *cake.span)

    def ceiling(self) -> mpq:
        """A target that cannot be beaten."""
        return min(link.agent.total / link.weight for link in self.links)

    def greedy(self, r: mpq, rightmost: bool = False) -> Partition | None:
        """Cut each piece for the target `r` in turn (Theorem 3.5); None if the cake runs out."""
        pieces = []
        x, end = self.start, self.end
        last_weight = worth = None  # neighbours often share a weight, and so a long product
        for v, weight, gap in self.links:
            if x > end:
                return None
            if weight is not last_weight or worth is None:
                last_weight, worth = weight, r * weight
            y = v.point(v.level(x) + worth, rightmost)
            if y is None or y > end:
                return None
            if not worth and y < x:
                y = x
            pieces.append(Piece(x, y))
            x = y + gap
        return tuple(pieces)

    def beatable(self, r: mpq, pieces: Partition) -> bool:
        """The strict pass (Theorem 3.8): can all get more than `r`? `pieces` is ``greedy(r)``.

        It is the greedy pass with rightmost cuts, and succeeds if cake is left over. Unless a
        cut touches a worthless stretch the two passes agree, and it need not be run again.
        """
        agents = (link.agent for link in self.links)
        if all(v.densities[v.segment(piece.end)] for v, piece in zip(agents, pieces)):
            return pieces[-1].end < self.end
        longest = self.greedy(r, rightmost=True)
        return longest is not None and longest[-1].end < self.end

    def filled(self, pieces: Partition) -> Partition:
        """Give what is left of the cake to the last piece."""
        return (*pieces[:-1], Piece(pieces[-1].start, self.end))
