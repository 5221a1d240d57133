"""Networks against known cases, the cake, and an enumeration that uses NetworkX's distances."""

import random
from itertools import combinations, product

import networkx
import pytest
from gmpy2 import mpq

from exactcake import InputError, Instance, LimitError, maximin_shares
from exactcake.api.networks import allocate_network, assess_network, network_shares
from exactcake.model.network import Network, NetworkPiece, Stretch
from exactcake.solvers.network.rooting import feedback_nodes
from tests.support import cases


def network_of(data):
    edges = [(x["from"], x["to"], x["length"], x.get("values", ())) for x in data["edges"]]
    nodes = {node["name"]: node["values"] for node in data.get("nodes", ())}
    return Network(edges, data["separation"], data["agents"], nodes)


def star(s, agents=1):
    return Network([("hub", leaf, 1, [1] * agents) for leaf in "abc"], s)


def share(network, parts):
    return network_shares(network, parts, 0)[0]


@pytest.mark.parametrize("case", cases("networks"), ids=lambda case: case["kind"])
def test_known_cases(case):
    network = network_of(case["instance"])
    shares = list(map(mpq, case["shares"]))
    found = network_shares(network, None, None)
    assert all(x.at_least <= true <= x.at_most for x, true in zip(found, shares))
    for rule in ("mms", "leximin"):
        allocation = allocate_network(network, rule)
        guarantees = [portion.guarantee for portion in allocation]
        if "feedback" not in case:
            assert [x.value for x in found] == shares == guarantees
            continue
        assert len(allocation.cleared) == case["feedback"]
        assert all(map(mpq.__ge__, guarantees, map(mpq, case["at_least"])))
        ratios = [x.value / true for x, true in zip(allocation, shares) if true]
        assert "ratio" not in case or min(ratios) <= mpq(case["ratio"])


def test_a_star():
    assert share(star(0), 2).value == mpq(1, 3)
    assert share(star("1/2"), 2).value == share(star("1/2"), 3).value == mpq(1, 4)


@pytest.mark.parametrize("seed", range(40))
def test_a_path_gives_what_the_cake_gives(seed):
    rng = random.Random(seed)
    row = [rng.choice([0, 0, 1, 5, 10**12 + rng.randint(0, 1)]) for _ in range(7)] + [1]
    s = mpq(rng.randint(0, 6), 4)
    parts = rng.randint(1, 6)
    edges = [
        (j, j + 1, 1, [x]) if rng.random() < 0.5 else (j + 1, j, 1, [x]) for j, x in enumerate(row)
    ]
    rng.shuffle(edges)
    cake = maximin_shares(Instance([row], s), parts)[0].value
    assert share(Network(edges, s), parts).value == cake


def random_items(rng, extra):
    """Only nodes have values, so some best pieces are connected sets of nodes."""
    size = rng.randint(3, 6)
    hub = rng.random() < 0.3
    edges = [(0 if hub else rng.randrange(j), j, rng.choice([1, 1, 2, 4])) for j in range(1, size)]
    edges += [(rng.randrange(size), rng.randrange(size), rng.randint(1, 3)) for _ in range(extra)]
    nodes = {j: [rng.choice([0, 1, 1, 2, 5]) + (j == 0) for _ in range(2)] for j in range(size)}
    return Network(edges, rng.randint(0, 5), nodes=nodes)


def by_enumeration(network, parts):
    """The share of a forest. Where it is positive, every piece has a node."""
    graph = networkx.Graph()
    graph.add_weighted_edges_from((a, b, int(length)) for a, b, length, _ in network.edges)
    distance = dict(networkx.all_pairs_dijkstra_path_length(graph))
    best = 0
    for owners in product(range(parts + 1), repeat=len(graph)):
        pieces = [[x for x, owner in zip(graph, owners) if owner == k] for k in range(parts)]
        least = min(sum(network.nodes[x][0] for x in piece) for piece in pieces)
        if least > best and all(networkx.is_connected(graph.subgraph(piece)) for piece in pieces):
            pairs = (pair for two in combinations(pieces, 2) for pair in product(*two))
            if all(distance[a][b] >= network.separation for a, b in pairs):
                best = least
    return best / network.totals[0]


@pytest.mark.parametrize("seed", range(60))
def test_items_on_a_tree_against_enumeration(seed):
    network = random_items(random.Random(seed), extra=0)
    parts = 2 + seed % 2
    try:
        found = share(network, parts).value
    except InputError:
        found = 0
    assert found == by_enumeration(network, parts)


@pytest.mark.parametrize("seed", range(90))
def test_odd_networks_pass_the_checker(seed):
    """They have loops, parallel and tiny edges, islands, and gaps that swallow junctions."""
    rng = random.Random(seed)
    size = rng.randint(1, 9)
    n = rng.randint(1, 4)
    alike = rng.random() < 0.3

    def values():
        return (
            [rng.choice([0, 1, 3])] * n if alike else [rng.choice([0, 0, 1, 3]) for _ in range(n)]
        )

    lengths = [1, 1, 2, mpq(1, 2), mpq(1, 1000), 7]
    ends = [(rng.randrange(j), j) for j in range(1, size) if rng.random() < 0.9]
    ends += [(rng.randrange(size), rng.randrange(size)) for _ in range(seed % 3)]
    edges = [(*rng.sample(pair, 2), rng.choice(lengths), values()) for pair in ends]
    edges.append((0, "far", 3, [1] * n))
    nodes = {edge[0]: values() for edge in edges if rng.random() < 0.3}
    network = Network(edges, rng.choice([0, mpq(1, 2), 1, 2, 4]), nodes=nodes)
    try:
        mms = allocate_network(network, "mms")
    except InputError as error:
        assert "fit" in str(error)
        assert not assess_network(network, [NetworkPiece()] * n, ())[0].share.at_least
        return
    leximin = allocate_network(network, "leximin")
    assert min(x.value for x in leximin) >= min(x.value for x in mms)
    found = assess_network(network, [x.piece for x in leximin], ("separated", "connected"))
    assert found and (network.cycles or found.properties["mms-fair"])


@pytest.mark.parametrize("seed", range(30))
def test_at_most_twice_the_fewest_nodes_are_cleared(seed):
    network = random_items(random.Random(seed), extra=2 + seed % 6)
    graph = networkx.MultiGraph([edge[:2] for edge in network.edges])

    def breaks_all(nodes):
        rest = graph.subgraph(set(graph) - set(nodes))
        return len(rest) == 0 or networkx.is_forest(rest)

    fewest = next(k for k in range(7) if any(map(breaks_all, combinations(graph, k))))
    cleared = feedback_nodes(network)
    assert breaks_all(cleared) and len(cleared) <= 2 * fewest


def test_each_property_and_its_witness():
    network = star("1/2", agents=2)

    def judged(*pieces):
        return assess_network(network, pieces, ()).witnesses

    leaves = [
        NetworkPiece((leaf,), (Stretch(j, mpq(1, 4), mpq(1)),)) for j, leaf in enumerate("abc")
    ]
    assert judged(*leaves[:2]).keys() == {"proportional"}
    both = NetworkPiece(("b", "c"), (*leaves[1].stretches, *leaves[2].stretches))
    assert judged(leaves[0], both)["connected"] == "Agent 2 has 2 pieces"
    assert judged(leaves[0], both)["envy-free"] == "Agent 1 envies Agent 2 by 1/4"
    assert "are 1/4 apart" in judged(leaves[0], NetworkPiece(("hub",)))["separated"]
    assert "short of her share" in judged(leaves[0], NetworkPiece(("hub",)))["mms-fair"]


def test_between_the_bounds_fairness_is_undecided():
    ring = Network([(0, 1, 4, [1, 1]), (1, 0, 4, [1, 1])], 1)
    pieces = [NetworkPiece((), (Stretch(j, mpq(1, 2), mpq(7, 2)),)) for j in (0, 1)]
    found = assess_network(ring, pieces, ("mms-fair",))
    assert found.properties["mms-fair"] is None and not found


@pytest.mark.parametrize(
    ("edges", "nodes", "message"),
    [
        ([("a", "b", 0, [1])], None, "edge 0: the length from 'a' to 'b' is not positive"),
        ([("a", "b", 1, [1])], {"c": [1]}, "'c' is unknown"),
        ([("a", "b", 1, [1, 1]), ("b", "c", 1, [1])], None, "edge 1: there are 1 values"),
        ([("a", "b", 1, [1, 0])], None, "'Agent 2' values nothing"),
        ([("a", "b", 1, [-1])], None, "negative"),
        ([("a", "b", 1)], None, "no agents"),
        ([], None, "at least one edge"),
    ],
)
def test_bad_networks(edges, nodes, message):
    with pytest.raises(InputError, match=message):
        Network(edges, 0, nodes=nodes)


def test_pieces_that_cannot_fit(monkeypatch):
    with pytest.raises(InputError, match="4 pieces cannot fit 2 apart"):
        allocate_network(star(2, agents=4), "mms")
    monkeypatch.setattr("exactcake.model.limits.NETWORK_KNIFE_STEPS", 10)
    with pytest.raises(LimitError):
        allocate_network(star(0, agents=2), "mms")
