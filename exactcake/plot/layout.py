"""Courses for a network that has none. Points of the plane are complex numbers here."""

import cmath
import math
from collections import Counter
from typing import Any

import networkx as nx
import numpy as np

from exactcake.model.network import Course, Network, components

# Time goes with the nodes times the pivots, and times the rounds again.
_SEARCH_STEPS = 250_000
_MOVING_STEPS = 15_000_000
_SHORTEST = 1e-4
_BENDS = 24


def laid_out(network: Network) -> list[Course]:
    """Draw each edge about as long as it is. Parallel edges bow, and loops are circles."""
    longest = max(edge.length for edge in network.edges)
    lengths = [max(float(edge.length / longest), _SHORTEST) for edge in network.edges]
    graph = nx.MultiGraph()
    for edge, length in zip(network.edges, lengths):
        graph.add_edge(edge.source, edge.target, weight=length)
    groups = components(network.nodes, network.edges)
    places = _packed([_placed(graph, group) for group in groups])
    steps = [j / _BENDS for j in range(_BENDS + 1)]
    seen: Counter[tuple[str, str]] = Counter()
    courses = []
    for (source, target, *_), length in zip(network.edges, lengths):
        # So many edges join this pair of nodes, and `rank` of them are drawn already.
        count = graph.number_of_edges(source, target)
        first, second = sorted((source, target))
        rank = seen[first, second]
        seen[first, second] += 1
        a, b = places[source], places[target]
        if source == target:  # Loops fan out, and the first points away from the neighbours.
            away = cmath.phase(sum(a - places[other] for other in graph[source]))
            radius = cmath.rect(length / math.tau, away + math.pi * rank / count)
            points = [a + radius * (1 - cmath.rect(1, math.tau * t)) for t in steps]
        elif count > 1:  # The parabolas spread evenly to both sides. Times 1j is a quarter turn.
            bow = 1j * (places[second] - places[first]) * (2 * rank + 1 - count) / count
            points = [a + t * (b - a) + 1.5 * t * (1 - t) * bow for t in steps]
        else:
            points = [a, b]
        courses.append(tuple((z.real, z.imag) for z in points))
    return courses


def _placed(graph: Any, nodes: list[str]) -> dict[str, complex]:
    """Fit a component to the distances from some pivots: by scaling, then by lowering stress."""
    if len(nodes) <= 2:
        joins = graph[nodes[0]][nodes[-1]].values()
        return dict(zip(nodes, (0j, min(join["weight"] for join in joins) + 0j)))
    pivots, rows = [], []
    nearest = np.full(len(nodes), np.inf)
    for _ in range(min(len(nodes), max(4, _SEARCH_STEPS // len(graph)))):
        pivots.append(int(nearest.argmax()))
        found = nx.single_source_dijkstra_path_length(graph, nodes[pivots[-1]])
        rows.append([found[node] for node in nodes])
        nearest = np.minimum(nearest, rows[-1])
    wanted = np.array(rows).T
    squares = wanted**2 - (wanted**2).mean(0)
    axes, sizes, _ = np.linalg.svd(squares - squares.mean(1)[:, None], full_matrices=False)
    z = axes[:, 0] * sizes[0] ** 0.5 + 1j * axes[:, 1] * sizes[1] ** 0.5
    z *= wanted.sum() / abs(z[:, None] - z[pivots]).sum()
    # A fixed nudge parts the nodes that are equally far from every pivot.
    z += wanted.max() / 500 * np.exp(2.4j * np.arange(len(nodes)))
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    for _ in range(min(200, _MOVING_STEPS // (len(graph) * len(pivots)))):
        apart = z[:, None] - z[pivots]
        aims = z[pivots] + wanted * apart / np.maximum(abs(apart), 1e-12)
        z = (z + 2 * (weights * aims).sum(1) / weights.sum(1)) / 3
    return dict(zip(nodes, z.tolist()))


def _packed(groups: list[dict[str, complex]]) -> dict[str, complex]:
    """Put the components in rows. The margin leaves room for loops, as no edge is longer than 1."""
    boxes = []
    for group in groups:
        xs, ys = zip(*((z.real, z.imag) for z in group.values()))
        boxes.append((complex(min(xs), min(ys)), max(xs) - min(xs) + 0.7, max(ys) - min(ys) + 0.7))
    room = math.sqrt(sum(width * height for _, width, height in boxes))
    places: dict[str, complex] = {}
    x = y = top = 0.0
    for group, (corner, width, height) in zip(groups, boxes):
        if x > room:
            x, y = 0, top
        places |= {node: z - corner + complex(x, y) for node, z in group.items()}
        x += width
        top = max(top, y + height)
    return places
