"""A chain: valuations that take their pieces in a fixed order, and its exact greedy passes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from gmpy2 import mpq

from exactcake.model.geometry import Partition, Piece, Span
from exactcake.model.valuation import Valuation


class Link(NamedTuple):
    """At level r this piece needs the unscaled worth ``r * weight``. A `gap` follows it."""

    valuation: Valuation
    weight: mpq
    gap: mpq


class Chain(NamedTuple):
    """Links from left to right between `start` and `end`. The gaps between them must fit."""

    links: Sequence[Link]
    start: mpq
    end: mpq

    @classmethod
    def of(cls, valuations: Iterable[Valuation], separation: mpq, span: Span) -> Self:
        """The chain in which level r means a value of r for everyone."""
        return cls([Link(v, v.total, separation) for v in valuations], *span)

    def ceiling(self) -> mpq:
        """A level that cannot be beaten."""
        return min(link.valuation.total / link.weight for link in self.links)

    def greedy(self, r: mpq, rightmost: bool = False) -> Partition | None:
        """Cut each piece at level `r` in turn (Theorem 3.5); None if the cake runs out."""
        pieces = []
        x = self.start
        last_weight = demand = None
        for valuation, weight, gap in self.links:
            if x > self.end:
                return None
            if weight is not last_weight or demand is None:
                last_weight, demand = weight, r * weight
            y = valuation._point(valuation._level(x) + demand, rightmost)
            if y is None or y > self.end:
                return None
            if not demand and y < x:
                y = x
            pieces.append(Piece(x, y))
            x = y + gap
        return tuple(pieces)

    def beatable(self, r: mpq, pieces: Partition) -> bool:
        """The strict pass (Theorem 3.8): can all get more than `r`? `pieces` is ``greedy(r)``.

        It is the greedy pass with rightmost cuts, and succeeds if cake is left over. Unless a
        cut touches a worthless stretch the two passes agree, and it need not be run again.
        """
        if any(link.valuation._flat_after(end) for link, (_, end) in zip(self.links, pieces)):
            strict = self.greedy(r, rightmost=True)
            return strict is not None and strict[-1].end < self.end
        return pieces[-1].end < self.end

    def filled(self, pieces: Partition) -> Partition:
        """Give what is left of the cake to the last piece."""
        return (*pieces[:-1], Piece(pieces[-1].start, self.end))
