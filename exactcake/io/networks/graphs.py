"""Read a graph of networkx, or of OSMnx."""

from collections.abc import Iterable, Mapping
from math import dist, isclose
from numbers import Real
from typing import Any

from exactcake.io.draft import as_names
from exactcake.io.networks.attributes import Attributes, read_attributes, values_of
from exactcake.io.networks.draft import NetworkDraft, checked_edge, network_of
from exactcake.model.errors import InputError, holding_notes, located, note, quoted
from exactcake.model.network import Course, Network
from exactcake.model.rational import Number

_OF_NODES = ("x", "y", "lon", "lat", "street_count", "elevation", "osmid")
_SAME_LENGTH = 1e-6


def from_graph(graph: Any, separation: Number, ignore: str | Iterable[str] | None) -> Network:
    """Do the work of `Network.from_networkx`."""
    if not hasattr(graph, "is_directed"):
        raise InputError(f"a graph of networkx is needed here; got {type(graph).__name__}")
    with holding_notes():
        with located("the graph"):
            draft = _draft(graph, as_names(ignore))
        return network_of(draft, separation, "the graph")


def _draft(graph: Any, ignore: tuple[str, ...]) -> NetworkDraft:
    if len(set(map(str, graph))) < len(graph):
        raise InputError("two nodes have the same name as text")
    arcs = list(graph.edges(data=True))
    places = [f"the edge from {quoted(str(u))} to {quoted(str(v))}" for u, v, _ in arcs]
    properties = [{str(key): value for key, value in data.items()} for _, _, data in arcs]
    found = read_attributes(list(zip(places, properties)), ignore)
    edges = _streets(arcs, places, found, graph.is_directed())
    nodes = _node_values(graph, found.names, ignore)
    if lonely := sum(degree == 0 for _, degree in graph.degree):
        note(f"{lonely:,} of the nodes have no edge, and are left out")
    courses = [_course(graph, *arcs[j]) for j in edges]
    labels = [found.labels[j] for j in edges] if found.labels else []
    return NetworkDraft(
        list(edges.values()), found.names, nodes, courses if all(courses) else (), labels
    )


def _streets(
    arcs: list[Any], places: list[str], found: Attributes, is_directed: bool
) -> dict[int, tuple[Any, ...]]:
    """Return the edges by their first arcs. Two opposite arcs may be one edge."""
    edges: dict[int, tuple[Any, ...]] = {}
    unpaired: dict[tuple[Any, Any], list[int]] = {}
    for j, ((u, v, data), length, values) in enumerate(zip(arcs, found.lengths, found.values)):
        with located(places[j]):
            if length is None:
                raise InputError("it has no attribute 'length'")
            edge = checked_edge(str(u), str(v), length, values)
            back = unpaired.get((v, u), []) if is_directed else []
            twins = [k for k in back if isclose(edges[k][2], length, rel_tol=_SAME_LENGTH)]
            k = next((k for k in twins if _are_one_street(arcs[k][2], data, u == v)), None)
            if k is None:
                edges[j] = edge
                unpaired.setdefault((u, v), []).append(j)
                continue
            if any(a and b and a != b for a, b in zip(edges[k][3], values)):
                raise InputError("its two directions have different values")
            back.remove(k)
            edges[k] = (*edges[k][:3], list(map(max, edges[k][3], values)))
    opposed = [
        (u, v) for (u, v), own in unpaired.items() if own and u != v and unpaired.get((v, u))
    ]
    if opposed and is_directed:
        ends = " and ".join(quoted(str(node)) for node in opposed[0])
        note(f"opposite edges that differ stay two edges, each with its values, as between {ends}")
    return edges


def _node_values(graph: Any, names: list[str], ignore: tuple[str, ...]) -> dict[str, Any]:
    """Return the agents' values for each node that has some."""
    keys = {
        key for _, data in graph.nodes(data=True) for key in data if isinstance(data[key], Real)
    }
    if others := sorted(map(str, keys - {*names, *ignore, *_OF_NODES})):
        note(f"{quoted(others[0])} is no agent, since no edge has it; a value of 0 on one will do")
    nodes = {}
    for node, data in graph.nodes(data=True):
        with located(f"node {quoted(str(node))}"):
            if any(values := values_of(data, names)):
                nodes[str(node)] = values
    return nodes


def _are_one_street(first: Mapping[str, Any], second: Mapping[str, Any], is_loop: bool) -> bool:
    """Two opposite edges of one length are one street, unless OSMnx says otherwise."""
    ids = [x.get("osmid") for x in (first, second)]
    ways = [set(x) if isinstance(x, list) else {x} for x in ids]
    is_one_way = first.get("oneway") is True or second.get("oneway") is True
    return ways[0] == ways[1] and not is_one_way and not (is_loop and ids[0] is None)


def _course(graph: Any, u: Any, v: Any, data: Mapping[str, Any]) -> Course:
    """Follow the edge's geometry from u, or else go straight. It is empty if u or v has no x, y."""
    try:
        start, end = ((float(graph.nodes[n]["x"]), float(graph.nodes[n]["y"])) for n in (u, v))
    except (KeyError, TypeError, ValueError):
        return ()
    points = getattr(data.get("geometry"), "coords", None) or (start, end)
    course = tuple((float(x), float(y)) for x, y, *_ in points)
    return course if dist(course[0], start) <= dist(course[-1], start) else course[::-1]
