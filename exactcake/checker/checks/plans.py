"""A *plan*: any pieces that somebody has given to the agents, with the figures that follow.

Nothing is assumed of a plan but that no piece ends before it starts. An agent may have no piece or
several, and pieces may overlap or leave the cake. These figures are definitions, so `assess`
reports them as they are, and the checker computes them again.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.fairness import Worths
from exactcake.checker.lemmas.line import Line, line_of
from exactcake.model.closed import closed_at
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


class Owned(NamedTuple):
    """A piece, and the number of the agent who has it."""

    piece: Piece
    owner: int


class Gap(NamedTuple):
    """The distance from one piece to the next, which is negative if they overlap."""

    length: mpq
    left: Owned
    right: Owned


class Plan:
    """Agent i was `given` some pieces. ``bundles[i]`` joins those of them that touch."""

    def __init__(self, instance: Instance, given: Sequence[Partition]) -> None:
        self.instance = instance
        self.setting = instance.setting
        self.names = instance.names
        self.given = given
        self.bundles = [
            joined(pieces, self.setting, partial(self._is_fence, agent))
            for agent, pieces in enumerate(given)
        ]
        self.values = [self.value(i, bundle) for i, bundle in enumerate(self.bundles)]

    @cached_property
    def line(self) -> Line:
        """The line on which the pieces should lie."""
        return line_of(self.instance)

    def _is_fence(self, agent: int, x: mpq) -> bool:
        """Whether another agent has the single point `x`."""
        place = self.setting.turned(x)
        return any(owner != agent and piece.start == place for piece, owner in self._points)

    @cached_property
    def _points(self) -> list[Owned]:
        """The given pieces that are single points, placed on the pie."""
        points = (owned for owned in _owned(self.given) if owned.piece.start == owned.piece.end)
        return [Owned(self.setting.place(piece), owner) for piece, owner in points]

    def value(self, agent: int, pieces: Iterable[Piece]) -> mpq:
        """An agent's value for disjoint pieces. Anything beyond the cake is worthless."""
        v = self.instance.valuations[agent].cumulative
        return v.bundle_value(on_cake(piece, self.setting) for piece in pieces)

    def worths(self, share: Callable[[int, int], mpq]) -> Worths:
        """What the pieces are worth, where ``share(i, k)`` is agent i's 1-out-of-k share."""

        def value(i: int, j: int) -> mpq:
            return self.values[i] if i == j else self.value(i, self.bundles[j])

        def items(i: int, j: int) -> list[mpq]:
            points = self.instance.slots.points
            pieces = [on_cake(piece, self.setting) for piece in self.bundles[j]]
            cuts = [[a, *(x for x in points if a < x < b), b] for a, b in pieces]
            return [self.value(i, [Piece(*item)]) for own in cuts for item in pairwise(own)]

        return Worths(self.names, self.setting.unpinned(len(self.names)), value, share, items)

    def envy(self, agent: int) -> mpq:
        """How much more an agent would have with the bundle that she likes best."""
        tick(lambda: "envy")
        return max(self.value(agent, bundle) for bundle in self.bundles) - self.values[agent]

    @property
    def welfare(self) -> mpq:
        """The sum of the agents' values."""
        return sum(self.values, ZERO)

    @cached_property
    def waste(self) -> mpq:
        """The sum of the agents' values for what nobody gets."""
        taken = joined([piece for piece, _ in self.in_order], self.setting)
        return sum((1 - self.value(i, taken) for i in range(len(self.names))), ZERO)

    @cached_property
    def in_order(self) -> list[Owned]:
        """The pieces of all the bundles, from left to right."""
        return sorted(_owned(self.bundles))

    @cached_property
    def gaps(self) -> list[Gap]:
        """The gap after each piece but a cake's last."""
        gaps = [Gap(b.piece.start - a.piece.end, a, b) for a, b in pairwise(self.in_order)]
        if self.setting.is_pie and self.in_order:
            first = self.in_order[0]
            last = self.in_order[-1]
            gaps.append(Gap(first.piece.start + self.setting.length - last.piece.end, last, first))
        return gaps

    def describe(self, owned: Owned) -> str:
        """Name a piece inside a sentence."""
        start, end = map(self.instance.axis.brief, owned.piece)
        return f"{self.names[owned.owner]}'s piece [{start}, {end}]"


def on_cake(piece: Piece, setting: Setting) -> Piece:
    """The part of a piece that lies on the cake, or within one lap of the pie."""
    if setting.is_pie:
        return Piece(piece.start, min(piece.end, piece.start + setting.length))
    start, end = (min(max(x, setting.start), setting.end) for x in piece)
    return Piece(start, end)


def _owned(bundles: Sequence[Partition]) -> list[Owned]:
    return [Owned(piece, i) for i, bundle in enumerate(bundles) for piece in bundle]


def joined(
    pieces: Iterable[Piece], setting: Setting, is_fence: Callable[[mpq], bool] = lambda x: False
) -> Partition:
    """Join the pieces that overlap or touch, or that only a closed stretch keeps apart.

    They stay apart where they only touch at a *fence*, which is another agent's single point.
    """

    def joins(end: mpq, start: mpq) -> bool:
        if start < end:
            return True
        is_pause = (end, start) == closed_at(setting, end) and not setting.constraints.unbroken
        touches = start == end or is_pause
        return touches and not (is_fence(end) or is_fence(start))

    found: list[Piece] = []
    for piece in setting.arrange(pieces):
        if found and joins(found[-1].end, piece.start):
            found[-1] = Piece(found[-1].start, max(found[-1].end, piece.end))
        else:
            found.append(piece)
    lap = setting.length
    while setting.is_pie and len(found) > 1 and joins(found[-1].end, found[0].start + lap):
        first = found.pop(0)
        found[-1] = Piece(found[-1].start, max(found[-1].end, first.end + lap))
    return tuple(found)
