"""The greedy pass up a forest: the most separated pieces that each have a given worth.

A piece's *top* is its point nearest the root. Going up, a piece is closed as soon as what hangs
below is worth enough, and the next one starts s further on. Where branches meet, two pieces may be
less than s apart. The one with the deeper top is then kept, as the tree's knife would keep it.
"""

from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.network.distances import Room
from exactcake.model.geometry import Span
from exactcake.model.network import Network, NetworkPiece, Stretch, tidied
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.solvers.network.rooting import Link

Amount: TypeAlias = Any
"""A rational, or one that rises with the worth that is sought (`shares.Rising`)."""

Parts: TypeAlias = tuple[Any, ...]
"""Nodes, triples of a link and two heights, and further such tuples."""

_TICK_EVERY = 256


class Rung(NamedTuple):
    """A `link` with its `length`, and the `spans` of heights on it that are in the room.

    The link above it has the number `above`. The agents have these `densities` on it, and these
    `node_values` for its lower node, or None if that is not in the room.
    """

    link: Link
    above: int
    length: mpq
    spans: list[Span]
    densities: Sequence[mpq]
    node_values: Sequence[mpq] | None


class Top(NamedTuple):
    """A piece ends at this `height` on a `link`; or, with None, at the link's lower node."""

    link: Link
    height: Amount | None
    parts: Parts


def climb_in(links: Sequence[Link], room: Room) -> list[Rung]:
    """Gather what a pass needs of each link, from the leaves up."""
    network = room.network
    numbers = {link.lower: k for k, link in enumerate(links)}
    climb = []
    for link in ticking(links, "the room that is left", _TICK_EVERY):
        is_free = link.lower is not None and link.lower not in room.blocked
        node_values = network.nodes[str(link.lower)] if is_free else None
        if link.upper is None:
            climb.append(Rung(link, -1, ZERO, [], (), node_values))
            continue
        length = network.edges[link.edge].length
        spans = room.spans(link.edge)
        if link.is_reversed:
            spans = [(length - high, length - low) for low, high in reversed(spans)]
        densities = network.densities[link.edge]
        climb.append(Rung(link, numbers[link.upper], length, spans, densities, node_values))
    return climb


def greedy(climb: Sequence[Rung], s: mpq, agent: int, worth: Amount, most: int) -> list[Top]:
    """Return the tops of the pieces. No span gets more than `most` of them."""
    tops: list[Top | None] = []
    # For each link, this is what hangs from its lower node and is in no piece, and its worth.
    hanging: list[Parts] = [()] * len(climb)
    hanging_worth: list[Amount] = [ZERO] * len(climb)
    # These are the pieces less than s below that node, each with its distance and its number.
    near: dict[int, list[tuple[Amount, int]]] = defaultdict(list)

    for k, rung in enumerate(ticking(climb, "a greedy pass", _TICK_EVERY)):
        link, above, length, spans, densities, node_values = rung
        # The last piece that is kept has its top at this height, and this number in `tops`.
        last_top, last_number = _nearest_kept(near[k], s, tops) if k in near else (None, -1)

        # The lower node closes a piece, or passes what hangs from it on to the link.
        carried = ZERO
        parts: Parts = ()
        if node_values is not None and last_top is None:
            carried = hanging_worth[k] + node_values[agent]
            parts = link.lower, hanging[k]
            if carried >= worth:
                last_top = ZERO
                last_number = len(tops)
                tops.append(Top(link, None, parts))

        # Each span closes as many pieces as it can. A rest that reaches the top hangs from there.
        for span in spans:
            low, high = span
            density = densities[agent]
            for _ in range(most):
                # Only the first piece of the first span can take in what the node passed on.
                if last_top is not None or span is not spans[0] or low > ZERO:
                    carried = ZERO
                    parts = ()
                start = low if last_top is None else max(low, last_top + s)
                if start > high:
                    break
                reached = carried + density * (high - start)
                if reached >= worth:
                    last_top = start + (worth - carried) / density if density else start
                    last_number = len(tops)
                    tops.append(Top(link, last_top, (parts, (link, start, last_top))))
                    continue
                if high == length and reached > ZERO:
                    hanging[above] = hanging[above], parts, (link, start, high)
                    hanging_worth[above] += reached
                break
        if last_top is not None and length - last_top < s:
            near[above].append((length - last_top, last_number))
    return [top for top in tops if top is not None]


def _nearest_kept(
    near: list[tuple[Amount, int]], s: mpq, tops: list[Top | None]
) -> tuple[Amount, int]:
    """Where branches meet, strike from `tops` each piece that is within s of a deeper one.

    Return the height of the nearest that is kept, counted from the node, and its number.
    """
    *nearer, (kept_distance, kept) = sorted(near, key=itemgetter(0))
    for distance, number in reversed(nearer):
        if kept_distance + distance >= s:
            kept_distance = distance
            kept = number
        else:
            tops[number] = None
    return -kept_distance, kept


def piece_below(network: Network, top: Top) -> NetworkPiece:
    """Gather the parts of a piece."""
    nodes: list[str] = []
    stretches = []
    waiting = [top.parts]
    while waiting:
        part = waiting.pop()
        if isinstance(part, str):
            nodes.append(part)
        elif not (part and isinstance(part[0], Link)):
            waiting += part
        else:
            link, low, high = part
            length = network.edges[link.edge].length
            span = (length - high, length - low) if link.is_reversed else (low, high)
            stretches.append(Stretch(link.edge, *span))
    return tidied(nodes, (x for x in stretches if x.start < x.end or not nodes))
