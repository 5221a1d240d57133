"""The properties of where pieces lie in a network. Each returns how it fails, or None."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from exactcake.checker.network.distances import Room, seeds_of, spread
from exactcake.display.notation import brief
from exactcake.model.errors import quoted
from exactcake.model.network import Network, NetworkPiece, components, tidied
from exactcake.model.rational import ZERO


def not_of_network(network: Network, piece: NetworkPiece) -> str | None:
    """A piece has only the network's nodes, and stretches of its edges."""
    for node in piece.nodes:
        if node not in network.nodes:
            return f"there is no node {quoted(node)}"
    for j, start, end in piece.stretches:
        if not 0 <= j < len(network.edges):
            return f"there is no edge {j}"
        if not 0 <= start <= end <= network.edges[j].length:
            return f"edge {j} has no stretch from {brief(start)} to {brief(end)}"
    return None


def parts_of(network: Network, piece: NetworkPiece) -> int:
    """Count the connected parts of a tidy piece. Its stretches join only at its own nodes."""
    own = set(piece.nodes)
    joins = []
    for stretch in piece.stretches:
        source, target, length, _ = network.edges[stretch.edge]
        if stretch.start == 0 and source in own:
            joins.append((stretch, source))
        if stretch.end == length and target in own:
            joins.append((stretch, target))
    return len(components([*own, *piece.stretches], joins))


def not_separated(
    network: Network, pieces: Sequence[NetworkPiece], names: Sequence[str]
) -> str | None:
    """No node is in two pieces, no stretches overlap, and any two pieces lie at least s apart.

    Each node stands for the piece that is nearest to it, or that has it. A shortest way between
    two pieces passes from one nearest piece to another on some edge, so each edge is tested alone.
    """
    s = network.separation
    nearest = {
        node: (s - reach.length, reach.owner)
        for node, reach in spread(network, seeds_of(network, pieces)).items()
    }
    owners: dict[str, int] = {}
    marks = defaultdict(list)
    for owner, piece in enumerate(pieces):
        for node in piece.nodes:
            if owners.setdefault(node, owner) != owner:
                return f"{names[owners[node]]} and {names[owner]} both have the node {node}"
            nearest[node] = ZERO, owner
        for j, start, end in piece.stretches:
            marks[j].append((start, end, owner))
    for j, (source, target, length, _) in enumerate(network.edges):
        along = marks.get(j, [])
        if source in nearest:
            distance, owner = nearest[source]
            along.append((-distance, -distance, owner))
        if target in nearest:
            distance, owner = nearest[target]
            along.append((length + distance, length + distance, owner))
        for (_, end, left), (start, _, right) in pairwise(sorted(along)):
            if left != right and start - end < s:
                how = (
                    "overlap" if start < end else f"are {brief(start - end)} apart, not {brief(s)},"
                )
                return f"{names[left]} and {names[right]} {how} along edge {j}"
    return None


def not_a_division(network: Network, pieces: Sequence[NetworkPiece]) -> str | None:
    """The pieces are of the network, tidy, connected and separated."""
    names = [f"piece {k + 1}" for k in range(len(pieces))]
    for name, piece in zip(names, pieces):
        if fault := not_of_network(network, piece):
            return f"{name}: {fault}"
        if piece != tidied(*piece):
            return f"{name} is not listed in order, with stretches as long as can be"
        if parts_of(network, piece) != 1:
            return f"{name} is not one connected part"
    return not_separated(network, pieces, names)


def idle_beside(network: Network, pieces: Sequence[NetworkPiece]) -> int | None:
    """Return the number of a piece that could take in more, if there is one."""
    for k, piece in enumerate(pieces):
        if Room(network, [*pieces[:k], *pieces[k + 1 :]]).grown(piece) != piece:
            return k
    return None
