"""A network: a graph whose edges have lengths, on which the agents value edges and nodes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model import limits, readers
from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError, LimitError, located, quoted
from exactcake.model.names import agent_index, as_agent_names
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO, Number, rational, rationals

NETWORK = "network"
"""The shape that a network's files state."""

Course: TypeAlias = tuple[tuple[float, float], ...]
"""The points (x, y) through which an edge runs on a map, from its source on."""


class Edge(NamedTuple):
    """Positions run from the `source` node. Each agent's value is spread evenly over the length."""

    source: str
    target: str
    length: mpq
    values: tuple[mpq, ...]


class Stretch(NamedTuple):
    """The part from `start` to `end` of the edge with this index."""

    edge: int
    start: mpq
    end: mpq


class NetworkPiece(NamedTuple):
    """Some `nodes`, by name, and some `stretches` of edges. Stretches join only at those nodes."""

    nodes: tuple[str, ...] = ()
    stretches: tuple[Stretch, ...] = ()


class Ball(NamedTuple):
    """All that is less than s/2 from a centre; if s is 0, the centre alone.

    The centre is a `node`, or else at a `position` on an `edge`. There it may lie infinitesimally
    further on, if its `lean` is 1, or further back, if that is -1.
    """

    node: str | None = None
    edge: int = 0
    position: mpq = ZERO
    lean: int = 0


@dataclass(frozen=True, init=False)
class Network:
    """Streets or rivers, to be divided into connected pieces that lie at least `separation` apart.

    Distance is along the shortest way. Loops, parallel edges and several components are allowed. A
    node belongs to one piece at most. With a separation of 0, other pieces may end at it, but are
    not joined through it.

    Parameters
    ----------
    edges : list
        Each is (from, to, length, values), with what the whole edge is worth to each agent. The
        values may be left out.
    separation : number
        The least distance between two pieces.
    names : list of str, optional
        The agents' names; by default "Agent 1" and so on.
    nodes : dict, optional
        For some nodes, by name, what the node itself is worth to each agent.
    courses : list, optional
        For drawing, the points (x, y) along each edge.
    labels : list of str, optional
        A name for each edge, such as its street's.

    Raises
    ------
    InputError
        If a length is not positive, a node is unknown, or an agent values nothing.

    Examples
    --------
    >>> star = Network([("hub", leaf, 1, [1, 1]) for leaf in "abc"], "1/2", ["Ann", "Ben"])
    >>> list(star.nodes), star.cycles
    (['hub', 'a', 'b', 'c'], 0)
    """

    edges: tuple[Edge, ...]
    separation: mpq
    names: tuple[str, ...]
    nodes: Mapping[str, tuple[mpq, ...]]
    courses: tuple[Course, ...] = field(compare=False, repr=False)
    labels: tuple[str, ...] = field(compare=False, repr=False)

    def __init__(
        self,
        edges: Iterable[Sequence[Any]],
        separation: Number,
        names: Iterable[str] | None = None,
        nodes: Mapping[Any, Iterable[Number]] | None = None,
        *,
        courses: Iterable[Course] = (),
        labels: Iterable[str] = (),
    ) -> None:
        if not isinstance(edges, Iterable) or not isinstance(nodes, Mapping | None):
            raise InputError("a network takes a list of edges, and a dict of its nodes' values")
        listed = [_as_edge(j, entry) for j, entry in enumerate(ticking(edges, "edges"))]
        if not listed:
            raise InputError("a network needs at least one edge")
        if len(listed) > limits.NETWORK_EDGES:
            raise LimitError(
                f"{len(listed):,} edges are past the limit of {limits.NETWORK_EDGES:,}"
            )
        valued = {
            str(name): rationals(x, f"node {quoted(name)}") for name, x in (nodes or {}).items()
        }
        rows = {f"edge {j}": edge.values for j, edge in enumerate(listed)}
        rows |= {f"node {quoted(name)}": values for name, values in valued.items()}
        names = None if names is None else tuple(names)
        n = len(names) if names else max(map(len, rows.values()))
        for place, values in rows.items():
            if values and len(values) != n:
                raise InputError(f"{place}: there are {len(values)} values for {n} agents")
            if values and min(values) < 0:
                raise InputError(f"{place}: a value is negative")
        nothing = (ZERO,) * n
        ends = dict.fromkeys((end for edge in listed for end in edge[:2]), nothing)
        if unknown := [name for name in valued if name not in ends]:
            raise InputError(
                f"node {quoted(unknown[0])} is unknown, since no edge has it as an end"
            )
        vars(self).update(
            edges=tuple(edge._replace(values=edge.values or nothing) for edge in listed),
            separation=as_separation(separation),
            names=as_agent_names(names, n),
            nodes=ends | {name: values or nothing for name, values in valued.items()},
            courses=tuple(courses),
            labels=tuple(labels),
        )
        if not n:
            raise InputError("there are no agents, since no edge or node has values")
        for name, total in zip(self.names, self.totals):
            if total == 0:
                raise InputError(f"{quoted(name)} values nothing")
        for what, given in (("courses", self.courses), ("labels", self.labels)):
            if len(given) not in (0, len(listed)):
                raise InputError(f"{what}: give one for each edge")

    @staticmethod
    def from_networkx(
        graph: Any, separation: Number, *, ignore: str | Iterable[str] | None = None
    ) -> "Network":
        """Make a network of a graph of networkx or OSMnx, whose edges have a ``length``.

        The edges' other numeric attributes are agents, but for those such as ``osmid`` and
        ``lanes``. A node's attributes of the same names are its values. In a directed graph, the
        two directions of one street are one edge, whose values are counted once.

        Parameters
        ----------
        graph : networkx.Graph
            It may be directed, and have parallel edges. Nodes with ``x`` and ``y`` can be mapped.
        separation : number
            The least distance between two pieces.
        ignore : str or list, optional
            The attributes to leave out, as "A,B" or as a list.

        Returns
        -------
        Network
            Its edges are in the graph's order, and its nodes are named by their text.

        Raises
        ------
        InputError
            If an edge has no length, or the two directions of a street have different positive
            values.

        Examples
        --------
        >>> import networkx as nx
        >>> graph = nx.Graph([("a", "b", {"length": 3, "Ann": 2, "Ben": 1})])
        >>> Network.from_networkx(graph, 1).names
        ('Ann', 'Ben')
        """
        network: Network = readers.read_graph(graph, separation, ignore)
        return network

    def index(self, agent: str | int) -> int:
        """Return the agent's number, from 0.

        :meta private:
        """
        return agent_index(self.names, agent)

    @cached_property
    def totals(self) -> list[mpq]:
        """What the whole network is worth to each agent."""
        rows = [*(edge.values for edge in self.edges), *self.nodes.values()]
        return [sum(column, ZERO) for column in zip(*rows)]

    @cached_property
    def densities(self) -> list[list[mpq]]:
        """For each edge, what a unit of its length is worth to each agent.

        :meta private:
        """
        return [[value / edge.length for value in edge.values] for edge in self.edges]

    @cached_property
    def incident(self) -> dict[str, list[tuple[int, str]]]:
        """For each node, the index of each edge at it with its other end. A loop comes twice.

        :meta private:
        """
        found: dict[str, list[tuple[int, str]]] = {node: [] for node in self.nodes}
        for j, edge in enumerate(self.edges):
            found[edge.source].append((j, edge.target))
            found[edge.target].append((j, edge.source))
        return found

    @cached_property
    def cycles(self) -> int:
        """The number of independent cycles, which is 0 for a forest."""
        return len(self.edges) - len(self.nodes) + len(components(self.nodes, self.edges))

    def value(self, agent: int, piece: NetworkPiece) -> mpq:
        """Return the agent's value for a piece whose stretches do not overlap, out of 1.

        :meta private:
        """
        worth = sum((self.nodes[node][agent] for node in piece.nodes), ZERO)
        for j, start, end in piece.stretches:
            edge = self.edges[j]
            worth += edge.values[agent] * (end - start) / edge.length
        return worth / self.totals[agent]


def _as_edge(index: int, entry: Sequence[Any]) -> Edge:
    with located(f"edge {index}"):
        if not isinstance(entry, tuple | list) or len(entry) not in (3, 4):
            raise InputError("give its from, to and length, and then any values")
        source, target, given, *values = entry
        length = rational(given, "length")
        if length <= 0:
            raise InputError(
                f"the length from {quoted(source)} to {quoted(target)} is not positive"
            )
        return Edge(
            str(source), str(target), length, rationals(values[0] if values else (), "values")
        )


def components(points: Iterable[Any], joins: Iterable[Sequence[Any]]) -> list[list[Any]]:
    """Group the points, where the first two entries of each join are together."""
    group_of = {point: [point] for point in points}
    for join in joins:
        smaller, larger = sorted((group_of[join[0]], group_of[join[1]]), key=len)
        if smaller is not larger:
            larger += smaller
            group_of.update(dict.fromkeys(smaller, larger))
    return list({id(group): group for group in group_of.values()}.values())


def tidied(nodes: Iterable[str], stretches: Iterable[Stretch]) -> NetworkPiece:
    """Return the piece in order, with each stretch as long as can be."""
    merged: list[Stretch] = []
    for stretch in sorted(stretches):
        if merged and merged[-1].edge == stretch.edge and stretch.start <= merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(merged[-1].end, stretch.end))
        else:
            merged.append(stretch)
    return NetworkPiece(tuple(sorted(set(nodes))), tuple(merged))
