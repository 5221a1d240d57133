"""What lies within the separation of some pieces, and the *room* that this leaves."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.geometry import Span
from exactcake.model.network import Network, NetworkPiece, Stretch, tidied
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO


class Reach(NamedTuple):
    """A clearing goes on for this `length` past a node, and infinitesimally more if `extra` is 1.

    It comes from the piece with the number `owner`.
    """

    length: mpq
    extra: int = 0
    owner: int = -1


def spread(network: Network, seeds: Iterable[tuple[Reach, str]]) -> dict[str, Reach]:
    """Return the longest reach at each node that is covered, by Dijkstra's algorithm."""
    heap = [(-length, -extra, owner, node) for (length, extra, owner), node in seeds]
    heapify(heap)
    found: dict[str, Reach] = {}
    while heap and heap[0][:2] < (0, 0):
        deficit, extra, owner, node = heappop(heap)
        if node in found:
            continue
        tick(lambda: "distances in the network")
        found[node] = Reach(-deficit, -extra, owner)
        for j, other in network.incident[node]:
            if other not in found:
                heappush(heap, (deficit + network.edges[j].length, extra, owner, other))
    return found


def seeds_of(network: Network, pieces: Sequence[NetworkPiece]) -> Iterator[tuple[Reach, str]]:
    """Each piece reaches s past its nodes, and less past the nodes next to its stretches."""
    s = network.separation
    for owner, piece in enumerate(pieces):
        for node in piece.nodes:
            yield Reach(s, 0, owner), node
        for j, start, end in piece.stretches:
            edge = network.edges[j]
            yield Reach(s - start, 0, owner), edge.source
            yield Reach(s - (edge.length - end), 0, owner), edge.target


class Room:
    """All that is at least s from the `pieces`, and at least s/2 from the `cleared` nodes.

    Even if s is 0, a node that is cleared or is in a piece is `blocked`.
    """

    def __init__(
        self, network: Network, pieces: Sequence[NetworkPiece] = (), cleared: Sequence[str] = ()
    ) -> None:
        self.network = network
        balls = [(Reach(network.separation / 2), node) for node in cleared]
        self._reach = spread(network, [*seeds_of(network, pieces), *balls])
        self.blocked = {*self._reach, *cleared, *(node for piece in pieces for node in piece.nodes)}
        self._taken = defaultdict(list)
        for j, start, end in sorted(stretch for piece in pieces for stretch in piece.stretches):
            self._taken[j].append((start, end))

    def spans(self, j: int) -> list[Span]:
        """Return the parts of edge j that are in the room."""
        s = self.network.separation
        source, target, length, _ = self.network.edges[j]
        first = self._reach[source].length if source in self._reach else ZERO
        last = length - self._reach[target].length if target in self._reach else length
        spans = []
        for start, end in self._taken.get(j, ()):
            spans.append((first, min(last, start - s)))
            first = max(first, end + s)
        return [(low, high) for low, high in (*spans, (first, last)) if low <= high]

    def _span_around(self, j: int, start: mpq, end: mpq) -> Stretch | None:
        around = [(low, high) for low, high in self.spans(j) if low <= start and end <= high]
        return Stretch(j, *max(around, key=lambda span: span[1] - span[0])) if around else None

    def holds(self, piece: NetworkPiece) -> bool:
        """Whether a piece lies in the room."""
        is_inside = all(self._span_around(*stretch) for stretch in piece.stretches)
        return is_inside and self.blocked.isdisjoint(piece.nodes)

    def grown(self, piece: NetworkPiece) -> NetworkPiece:
        """Return all of the room that is connected to a piece in it."""
        edges = self.network.edges
        nodes: set[str] = set()
        stretches: set[Stretch] = set()
        waiting = list(piece.nodes)

        def take(stretch: Stretch | None) -> None:
            if stretch is not None:
                stretches.add(stretch)
                source, target, length, _ = edges[stretch.edge]
                waiting.extend([source] * (stretch.start == 0) + [target] * (stretch.end == length))

        for stretch in piece.stretches:
            take(self._span_around(*stretch))
        while waiting:
            node = waiting.pop()
            if node in nodes or node in self.blocked:
                continue
            nodes.add(node)
            for j, _ in self.network.incident[node]:
                for end, x in ((edges[j].source, ZERO), (edges[j].target, edges[j].length)):
                    take(self._span_around(j, x, x) if end == node else None)
        return tidied(nodes, (x for x in stretches if x.start < x.end or not nodes))
