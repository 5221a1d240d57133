"""A network's own JSON."""

from collections import Counter
from math import isfinite
from typing import Any

from exactcake.io.json_fields import FORMAT_WITH_PINS, Json, each, items, record, text
from exactcake.io.networks.draft import NetworkDraft
from exactcake.model.errors import InputError, quoted
from exactcake.model.network import NETWORK, Course, Network


def network_to_json(network: Network) -> Json:
    """Every length and value is a string that holds an exact fraction."""
    edges: list[Json] = [
        {"from": source, "to": target, "length": str(length), "values": list(map(str, values))}
        for source, target, length, values in network.edges
    ]
    for edge, label in zip(edges, network.labels):
        edge["label"] = label
    for edge, course in zip(edges, network.courses):
        edge["course"] = course
    nodes = [{"name": x, "values": list(map(str, v))} for x, v in network.nodes.items() if any(v)]
    return {
        "format": FORMAT_WITH_PINS,
        "shape": NETWORK,
        "separation": str(network.separation),
        "agents": list(network.names),
        "edges": edges,
        **({"nodes": nodes} if nodes else {}),
    }


def is_network_json(data: object) -> bool:
    """Go by the stated shape, or else by a list of edges."""
    if not isinstance(data, dict):
        return False
    edges = data.get("edges")
    has_edges = isinstance(edges, list) and any(isinstance(edge, dict) for edge in edges)
    return has_edges or data.get("shape") == NETWORK


def draft_from_network_json(data: object) -> NetworkDraft:
    """Read the keys. `Network` judges their values."""
    fields = record(data, ["edges"], ["format", "shape", "separation", "agents", "nodes"])
    text(fields.get("shape", NETWORK), "shape", [NETWORK])
    edges = each(fields, "edges", _edge)
    nodes = each({"nodes": [], **fields}, "nodes", lambda x: record(x, ["name"], ["values"]))
    for name, times in Counter(text(node["name"], "a node's name") for node in nodes).items():
        if times > 1:
            raise InputError(f"node {quoted(name)} is listed twice")
    labels = [edge.get("label", "") for edge in edges]
    return NetworkDraft(
        [(x["from"], x["to"], x["length"], x.get("values", ())) for x in edges],
        items(fields["agents"], "agents") if "agents" in fields else None,
        {node["name"]: node.get("values", ()) for node in nodes},
        [edge["course"] for edge in edges if "course" in edge],
        labels if any(labels) else (),
        fields.get("separation"),
    )


def _edge(data: object) -> Json:
    edge = record(data, ["from", "to", "length"], ["values", "label", "course"])
    for key in ("from", "to", "label"):
        text(edge.get(key, ""), key)
    if "course" in edge:
        edge["course"] = as_course(edge["course"])
    return edge


def as_course(points: Any) -> Course:
    """Read a list of points. Any height is dropped."""
    try:
        course = tuple((float(x), float(y)) for x, y, *_ in points)
        are_lists = all(isinstance(point, list | tuple) for point in points)
        if are_lists and len(course) > 1 and all(isfinite(x + y) for x, y in course):
            return course
    except (TypeError, ValueError):
        pass
    raise InputError("a line needs two or more points, each with two finite numbers")
