"""The exact maximin share of a forest, with a partition that reaches it and balls that bound it.

Bisection comes near the share. Then the greedy pass runs for a worth that is infinitesimally above
one that can be reached. If it has too few pieces, that worth is the share. If not, the pass stays
the same up to the first worth at which one of its comparisons turns, which can be reached too.
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.network.distances import Room
from exactcake.model.memory import no_collection
from exactcake.model.network import Ball, Network, NetworkPiece
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.network.greedy import Top, climb_in, greedy, piece_below
from exactcake.solvers.network.rooting import Link

# So many halvings come first. After them, halvings and exact steps take turns.
_HALVINGS = 14


class Rising:
    """The number ``value + slope * t``, compared as for a tiny positive t.

    ``turns[0]`` is the least t at which a comparison so far would come out otherwise.
    """

    __slots__ = ("slope", "turns", "value")

    def __init__(self, value: mpq, slope: mpq, turns: list[mpq]) -> None:
        self.value = value
        self.slope = slope
        self.turns = turns

    def __add__(self, other: "Rising | mpq") -> "Rising":
        if isinstance(other, Rising):
            return Rising(self.value + other.value, self.slope + other.slope, self.turns)
        return Rising(self.value + other, self.slope, self.turns)

    def __mul__(self, factor: mpq | int) -> "Rising":
        return Rising(self.value * factor, self.slope * factor, self.turns)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Rising":
        return self * -1

    def __sub__(self, other: "Rising | mpq") -> "Rising":
        if isinstance(other, Rising):
            return Rising(self.value - other.value, self.slope - other.slope, self.turns)
        return Rising(self.value - other, self.slope, self.turns)

    def __rsub__(self, other: mpq) -> "Rising":
        return -self + other

    def __truediv__(self, divisor: mpq) -> "Rising":
        return self * (ONE / divisor)

    def _lead(self, other: "Rising | mpq") -> mpq:
        """Return a number with the sign of the difference, and note when that sign would turn."""
        lead = self - other
        if lead.value * lead.slope < ZERO:
            self.turns[0] = min(self.turns[0], -lead.value / lead.slope)
        return lead.value or lead.slope

    def __lt__(self, other: "Rising | mpq") -> bool:
        return self._lead(other) < 0

    def __le__(self, other: "Rising | mpq") -> bool:
        return self._lead(other) <= 0

    def __gt__(self, other: "Rising | mpq") -> bool:
        return self._lead(other) > 0

    def __ge__(self, other: "Rising | mpq") -> bool:
        return self._lead(other) >= 0


class ForestShare(NamedTuple):
    """The share's `value`. Its `partition` is empty if the pieces do not fit."""

    value: mpq
    partition: tuple[NetworkPiece, ...]
    balls: tuple[Ball, ...]


@no_collection()
def forest_share(room: Room, links: Sequence[Link], agent: int, parts: int) -> ForestShare:
    """Return the agent's 1-out-of-`parts` share of the room, which must have no cycle."""
    network = room.network
    climb = climb_in(links, room)
    total = network.totals[agent]

    def tops_for(worth: Rising | mpq) -> list[Top]:
        return greedy(climb, network.separation, agent, worth, parts + 1)

    low = ZERO
    high = total / parts
    for step in count():
        if step < _HALVINGS or step % 2:
            middle = (low + high) / 2
            low, high = (middle, high) if len(tops_for(middle)) >= parts else (low, middle)
            continue
        turns = [total]
        too_few = tops_for(Rising(low, ONE, turns))
        if len(too_few) < parts:
            break
        low += turns[0]

    tops = tops_for(low)[:parts]
    partition = tuple(piece_below(network, top) for top in tops) if len(tops) == parts else ()
    above = {link.lower: link for link in links}
    return ForestShare(low / total, partition, tuple(_ball(network, above, x) for x in too_few))


def _ball(network: Network, above: dict[str | None, Link], top: Top) -> Ball:
    """Return the ball whose centre is s/2 above a top, or at the root if that is nearer.

    A top at a node needed that node, so the centre leans down to cover it. A top on an edge lies
    infinitesimally above its height, so the centre leans up.
    """
    link = top.link
    lean = -1 if top.height is None else 1
    height = network.separation / 2 + (0 if top.height is None else top.height.value)
    while link.upper is not None and (height, lean) > (0, 0):
        length = network.edges[link.edge].length
        if (height, lean) < (length, 0):
            position, lean = (length - height, -lean) if link.is_reversed else (height, lean)
            return Ball(None, link.edge, position, lean)
        height -= length
        link = above[link.upper]
    return Ball(link.lower)
