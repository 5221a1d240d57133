"""Hang a network up as a forest, and choose nodes that break all its cycles."""

from collections.abc import Collection
from heapq import heappop, heappush
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.memory import no_collection
from exactcake.model.network import Network
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO


class Link(NamedTuple):
    """An `edge` that hangs from its `upper` node. Its lower end is at this `depth` below the root.

    An edge that would close a cycle hangs loose, and has no `lower` node. Heights on a link count
    from its lower end, so they run against the edge's positions if it `is_reversed`.
    """

    edge: int
    lower: str | None
    upper: str | None
    depth: mpq
    is_reversed: bool = False


@no_collection()
def rooted(network: Network, root: str | None = None, cleared: Collection[str] = ()) -> list[Link]:
    """Return the shortest-path forest from the root, with each link before the one above it.

    Each tree ends with a link that has its root below, and no upper node. No path leads through a
    cleared node, so if those break all cycles, only the edges at them hang loose.
    """
    links = []
    placed: set[str] = set()
    hung = set()
    is_cleared = set(cleared).__contains__
    for first in [root] * (root is not None) + sorted(network.nodes, key=is_cleared):
        heap: list[tuple[mpq, int, str | None, str | None]] = [(ZERO, -1, first, None)]
        while heap:
            tick(lambda: "rooting the network")
            depth, j, node, upper = heappop(heap)
            if node is None or node in placed or (upper is not None and is_cleared(node)):
                node = None
            if upper is None and node is None:
                break
            links.append(Link(j, node, upper, depth, j >= 0 and network.edges[j].source == upper))
            if node is None:
                continue
            placed.add(node)
            for j, other in network.incident[node]:
                if j not in hung:
                    hung.add(j)
                    heappush(heap, (depth + network.edges[j].length, j, other, node))
    return links[::-1]


def feedback_nodes(network: Network) -> list[str]:
    """Return nodes that break all cycles, at most twice as many as need be (Becker and Geiger).

    The node with the least weight for its degree is chosen, and that ratio is charged to the ends
    of each edge that then goes. At the end, each choice that has become needless is taken back.
    """
    from networkx.utils import UnionFind

    neighbours = {node: [other for _, other in own] for node, own in network.incident.items()}
    weights = dict.fromkeys(neighbours, ONE)

    def remove(waiting: list[str], charge: mpq) -> None:
        """Take out these nodes, and then each that is left with one edge or none."""
        while waiting:
            node = waiting.pop()
            for other in neighbours.pop(node, ()):
                if other in neighbours:
                    neighbours[other].remove(node)
                    weights[other] -= charge
                    waiting += [other] * (len(neighbours[other]) < 2)

    # A node with a loop has to be chosen.
    chosen = [node for node, others in neighbours.items() if node in others]
    remove([*chosen, *(node for node, others in neighbours.items() if len(others) < 2)], ZERO)
    while neighbours:
        tick(lambda: "breaking the cycles")
        node = min(neighbours, key=lambda x: weights[x] / len(neighbours[x]))
        chosen.append(node)
        remove([node], weights[node] / len(neighbours[node]))

    needed = set(chosen)
    trees = UnionFind()
    for source, target, _, _ in network.edges:
        if needed.isdisjoint((source, target)):
            trees.union(source, target)
    for node in reversed(chosen):
        ends = [trees[x] for _, x in network.incident[node] if x == node or x not in needed]
        if len(set(ends)) == len(ends):
            needed.remove(node)
            trees.union(node, *ends)
    return [node for node in chosen if node in needed]
