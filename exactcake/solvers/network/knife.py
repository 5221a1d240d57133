"""The tree's knife, and a search over trees for a high least value.

Of all the pieces that some waiting agent would accept, the knife gives away one whose top is
deepest. On a forest, that spoils at most one piece of anyone's partition. With cycles it may spoil
more, so the search tries the shortest-path trees from many roots.
"""

import random
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.network.distances import Room
from exactcake.model.network import Network, NetworkPiece
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.network.greedy import Top, climb_in, greedy, piece_below
from exactcake.solvers.network.rooting import Link, rooted

# A search ends once its passes have climbed about so many links.
_MOST_CLIMBED = 5_000_000
_MOST_ROOTS = 200
# A tree is tried for a value that is higher by this part, and bisection ends at that width.
_PRECISION = mpq(1, 256)
_LEAST_VALUE = mpq(1, 2**20)


def knife(
    network: Network,
    links: Sequence[Link],
    demands: Sequence[tuple[int, mpq]],
    cleared: Sequence[str] = (),
) -> list[NetworkPiece] | None:
    """Give a piece to each demand, which is an agent and a value. Return None if it runs out."""
    pieces: dict[int, NetworkPiece] = {}
    while len(pieces) < len(demands):
        room = Room(network, list(pieces.values()), cleared)
        climb = climb_in(links, room)
        waiting = {demand: k for k, demand in reversed(list(enumerate(demands))) if k not in pieces}
        marks = []
        for (agent, value), k in waiting.items():
            tops = greedy(climb, network.separation, agent, value * network.totals[agent], most=1)
            if not tops:
                return None
            marks += [(k, top) for top in tops]
        winner, top = min(marks, key=lambda mark: (_rank(mark[1]), mark[0]))
        pieces[winner] = piece_below(network, top)
    return [pieces[k] for k in range(len(demands))]


def _rank(top: Top) -> tuple[mpq, int]:
    """Deeper tops come first. At one depth, a node comes after the edges that hang from it."""
    if top.height is None:
        return -top.link.depth, 1
    return top.height - top.link.depth, 0 if top.height else 2


def raised_least(
    network: Network, floors: Sequence[tuple[int, mpq]], known: Sequence[NetworkPiece], share: mpq
) -> Sequence[NetworkPiece]:
    """Return pieces that meet the floors, with a least value as high as the search finds.

    It starts from the `known` pieces, if there are any, and does this `share` of the usual work.
    """
    agents = [agent for agent, _ in floors]
    cost = len(network.edges) * len(floors) * (len(set(floors)) + 3) // 2
    knives_left = int(share * _MOST_CLIMBED) // cost
    roots = random.Random(0).sample(list(network.nodes), min(len(network.nodes), _MOST_ROOTS))
    best = known
    least = min(map(network.value, agents, best), default=-ONE)
    for root in roots:
        if knives_left <= 0 and (best or root != roots[0]):
            break
        links = rooted(network, root)
        # A tree that fails the first target is left at once. Otherwise bisection goes on in it.
        target = max(least * (1 + _PRECISION), _LEAST_VALUE) if best else ZERO
        high = None
        while high is None or high > max(least * (1 + _PRECISION), _LEAST_VALUE) * (1 + _PRECISION):
            target = mpq(float(target))  # A short fraction keeps the cuts short.
            pieces = knife(network, links, [(agent, max(x, target)) for agent, x in floors])
            knives_left -= 1
            if pieces is None:
                high = target
            else:
                best = pieces
                least = min(map(network.value, agents, best))
                high = high or ONE
            target = (least + high) / 2
    return best


def filled(network: Network, pieces: Sequence[NetworkPiece]) -> list[NetworkPiece]:
    """Let each agent take in all that she can, from the worst-off up."""
    grown = list(pieces)
    for k in sorted(range(len(pieces)), key=lambda agent: network.value(agent, pieces[agent])):
        grown[k] = Room(network, [*grown[:k], *grown[k + 1 :]]).grown(grown[k])
    return grown
