"""The greedy pass up a forest: the most separated pieces that each have a given worth.

A piece's *top* is its point nearest the root. Going up, a piece is closed as soon as what hangs
below is worth enough, and the next one starts s further on. Where branches meet, two pieces may be
less than s apart. The one with the deeper top is then kept, as the tree's knife would keep it.
"""

from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from exactcake.checker.network.distances import Room
from exactcake.model.geometry import Span
from exactcake.model.network import Network, NetworkPiece, Stretch, tidied
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.solvers.network.rooting import Link

Amount: TypeAlias = Any
"""A rational, or one that rises with the worth that is sought (`shares.Rising`)."""

Parts: TypeAlias = list[Any]
"""Nodes, triples of a link and two heights, and further such lists."""

Climb: TypeAlias = list[tuple[Link, list[Span]]]
"""Each link from the leaves up, with the spans of heights on it that are in the room."""


class Top(NamedTuple):
    """A piece ends at this `height` on a `link`; or, with None, at the link's lower node."""

    link: Link
    height: Amount | None
    parts: Parts


def climb_in(links: Sequence[Link], room: Room) -> Climb:
    """Find the spans on each link."""
    climb = []
    for link in ticking(links, "the room that is left"):
        spans = [] if link.upper is None else room.spans(link.edge)
        if link.is_reversed:
            length = room.network.edges[link.edge].length
            spans = [(length - high, length - low) for low, high in reversed(spans)]
        climb.append((link, spans))
    return climb


def greedy(room: Room, climb: Climb, agent: int, worth: Amount, most: int) -> list[Top]:
    """Return the tops of the pieces. No span gets more than `most` of them."""
    network = room.network
    s = network.separation
    tops: list[Top | None] = []
    # For each node, this is what hangs from it in no piece, and its worth.
    hanging: dict[str, Parts] = defaultdict(list)
    hanging_worth: dict[str, Amount] = defaultdict(lambda: ZERO)
    # These are the pieces less than s below each node, each with its distance and its number.
    near: dict[str, list[tuple[Amount, int]]] = defaultdict(list)

    for link, spans in ticking(climb, "a greedy pass"):
        j, node, upper, _, _ = link
        last = None  # The height and the number of the last piece that is kept.
        for distance, k in sorted(near[node], key=itemgetter(0))[::-1] if node in near else ():
            if last is None or distance - last[0] >= s:
                last = -distance, k
            else:
                tops[k] = None

        carried = ZERO
        parts: Parts = []
        if node is not None and last is None and node not in room.blocked:
            carried = hanging_worth[node] + network.nodes[node][agent]
            parts = [node, hanging[node]]
            if carried >= worth:
                last = ZERO, len(tops)
                tops.append(Top(link, None, parts))
                carried, parts = ZERO, []
        if upper is None:
            continue

        _, _, length, values = network.edges[j]
        density = values[agent] / length
        for low, high in spans:
            if low > 0:
                carried, parts = ZERO, []
            for _ in range(most):
                start = low if last is None else max(low, last[0] + s)
                if start > high:
                    break
                reached = carried + density * (high - start)
                if reached < worth:
                    if high == length and reached > 0:
                        hanging[upper].append([parts, (link, start, high)])
                        hanging_worth[upper] += reached
                    break
                end = start + (worth - carried) / density if density else start
                last = end, len(tops)
                tops.append(Top(link, end, [parts, (link, start, end)]))
                carried, parts = ZERO, []
            carried, parts = ZERO, []
        if last is not None and length - last[0] < s:
            near[upper].append((length - last[0], last[1]))
    return [top for top in tops if top is not None]


def piece_below(network: Network, top: Top) -> NetworkPiece:
    """Gather the parts of a piece."""
    nodes = []
    stretches = []
    waiting = list(top.parts)
    while waiting:
        part = waiting.pop()
        if isinstance(part, list):
            waiting += part
        elif isinstance(part, str):
            nodes.append(part)
        else:
            link, low, high = part
            length = network.edges[link.edge].length
            span = (length - high, length - low) if link.is_reversed else (low, high)
            stretches.append(Stretch(link.edge, *span))
    return tidied(nodes, (x for x in stretches if x.start < x.end or not nodes))
