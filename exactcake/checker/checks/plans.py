"""The allocation under assessment, with the figures that several properties need."""

from collections.abc import Container, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


class Verdict(NamedTuple):
    """Whether a property `holds`; None if that is undecided. `better` is for Pareto optimality."""

    holds: bool | None
    witness: str = ""
    better: Sequence[Partition] | None = None


HOLDS = Verdict(True)


class Subject:
    """Agent i was `given` some pieces. ``bundles[i]`` joins those of them that touch."""

    def __init__(self, instance: Instance, given: Sequence[Partition], solve: Any = None) -> None:
        self.solve = solve
        self.instance, self.setting, self.names = instance, instance.setting, instance.names
        self.given = given
        points = {
            (self.setting.turned(start), i)
            for i, pieces in enumerate(given)
            for start, end in pieces
            if start == end
        }
        self.bundles = [
            _joined(pieces, self.setting, {x for x, owner in points if owner != i})
            for i, pieces in enumerate(given)
        ]
        self.values = [self.value(i, bundle) for i, bundle in enumerate(self.bundles)]

    def value(self, agent: int, pieces: Iterable[Piece]) -> mpq:
        """What disjoint pieces are worth. Anything beyond the cake is worthless."""
        v = self.instance.valuations[agent].cumulative
        return sum((v.value(on_cake(piece, self.setting)) for piece in pieces), ZERO)

    def share(self, agent: int, parts: int) -> mpq:
        """Her 1-out-of-`parts` share, or 0 if so many pieces do not fit."""
        if not self.setting.fits(parts):
            return ZERO
        return mpq(self.solve(self.instance.cumulatives[agent], self.setting, parts).value)

    @cached_property
    def shares(self) -> list[mpq]:
        n = len(self.names)
        return [self.share(i, n) for i in ticking(range(n), "shares")]

    @cached_property
    def favourites(self) -> list[tuple[mpq, int]]:
        """For each agent, the value of the bundle that she likes best, and its owner."""
        return [
            max((self.value(i, bundle), j) for j, bundle in enumerate(self.bundles))
            for i in ticking(range(len(self.names)), "envy")
        ]

    @cached_property
    def waste(self) -> mpq:
        taken = _joined([piece for bundle in self.bundles for piece in bundle], self.setting)
        return sum((1 - self.value(i, taken) for i in range(len(self.names))), ZERO)

    @cached_property
    def in_order(self) -> list[tuple[Piece, int]]:
        """Every piece with its owner, from left to right."""
        return sorted((piece, i) for i, bundle in enumerate(self.bundles) for piece in bundle)

    def gaps(self) -> list[tuple[mpq, tuple[Piece, int], tuple[Piece, int]]]:
        """The distance from each piece to the next, which is negative if they overlap."""
        owned = self.in_order
        gaps = [(b[0].start - a[0].end, a, b) for a, b in zip(owned, owned[1:])]
        if self.setting.is_pie and owned:
            (first, _), (last, _) = owned[0], owned[-1]
            gaps.append((first.start + self.setting.length - last.end, owned[-1], owned[0]))
        return gaps

    def describe(self, piece: Piece, owner: int) -> str:
        write = self.instance.axis.brief
        return f"{self.names[owner]}'s piece [{write(piece.start)}, {write(piece.end)}]"


def on_cake(piece: Piece, setting: Setting) -> Piece:
    """The part of a piece that lies on the cake, or within one lap of the pie."""
    if setting.is_pie:
        return Piece(piece.start, min(piece.end, piece.start + setting.length))
    return Piece(*(min(max(x, setting.start), setting.end) for x in piece))


def _joined(pieces: Iterable[Piece], setting: Setting, fences: Container[mpq] = ()) -> Partition:
    """Pieces stay apart where they only touch at a fence, which is another agent's single point."""
    joined: list[Piece] = []
    for piece in setting.arrange(pieces):
        touches = bool(joined) and piece.start == joined[-1].end and piece.start not in fences
        if touches or (joined and piece.start < joined[-1].end):
            joined[-1] = Piece(joined[-1].start, max(joined[-1].end, piece.end))
        else:
            joined.append(piece)
    lap = setting.length
    while setting.is_pie and len(joined) > 1 and joined[0].start + lap <= joined[-1].end:
        if joined[0].start + lap == joined[-1].end and joined[0].start in fences:
            break
        first = joined.pop(0)
        joined[-1] = Piece(joined[-1].start, max(joined[-1].end, first.end + lap))
    return tuple(joined)
