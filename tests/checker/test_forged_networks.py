"""A forgery for each condition on a network."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake.api.networks import allocate_network, assess_network, network_shares
from exactcake.checker.network.balls import best_component
from exactcake.checker.network.checks import check_network_result
from exactcake.checker.report import Audit
from exactcake.model.network import Ball, Network, NetworkPiece, Stretch
from tests.checker.forging import ForgeryAccepted, with_first

STAR = Network([("hub", leaf, 1, [1, 1]) for leaf in "abc"], "1/2")
"""Both shares are 1/4."""

RING = Network([("p", "q", 4, [1, 1]), ("q", "p", 4, [1, 1])], 1)
ISLANDS = Network([("a", "b", 4, [1, 1]), ("c", "d", 4, [1, 3]), ("e", "f", 1)], 1)


def piece(nodes, *stretches):
    return NetworkPiece(
        tuple(nodes.split()), tuple(Stretch(j, mpq(a), mpq(b)) for j, a, b in stretches)
    )


def reasons(network, result):
    audit = Audit(None, {})
    audit.run(check_network_result, network, result)
    return audit.reasons


def rejected(reason, network, result):
    found = reasons(network, result)
    if not found:
        raise ForgeryAccepted(reason)
    assert all(reason in given for given in found), found


def claiming(network, partition, value=None):
    """The first agent's share, with this partition for its lower bound."""
    if value is None:
        value = min(network.value(0, own) for own in partition)
    shares = network_shares(network, 2, 0)
    return with_first(shares, "shares", partition=tuple(partition), at_least=value)


def test_whose_result_it_is():
    shares = network_shares(STAR, 2, None)
    rejected("another separation", STAR, replace(shares, separation=mpq(1)))
    rejected("times", STAR, replace(shares, shares=(shares[0], shares[0])))
    allocation = allocate_network(STAR, "mms")
    rejected("0 times", STAR, replace(allocation, portions=allocation.portions[:1]))
    rejected("", STAR, with_first(network_shares(STAR, 2, 0), "shares", agent="Zed"))


LEAF = piece("a", (0, "1/4", 1))


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (piece("zed"), "no node"),
        (piece("", (3, 0, 0)), "no edge"),
        (piece("", (-1, 1, 1)), "no edge"),
        (piece("", (1, 2, 2)), "no stretch"),
        (piece("", (1, -3, -3)), "no stretch"),
        (piece("", (1, 1, "3/4")), "no stretch"),
        (piece("b b"), "not listed in order"),
        (piece("b c"), "not one connected"),
        (piece(""), "not one connected"),
        (piece("b", (1, "1/2", "3/4")), "not one connected"),
        (piece("", (1, "1/5", "1/5")), "9/20 apart"),
        (piece("hub"), "1/4 apart"),
        (piece("a"), "both have the node a"),
        (piece("", (0, "1/2", "1/2")), "overlap"),
    ],
)
def test_a_partition(other, reason):
    assert not reasons(STAR, claiming(STAR, [LEAF, piece("", (1, "1/4", "1/4"))]))
    rejected(reason, STAR, claiming(STAR, [LEAF, other], mpq(0)))


def test_stretches_join_only_at_their_own_nodes():
    star = Network(STAR.edges, 0)
    first = piece("", (0, 0, 1))
    assert not reasons(star, claiming(star, [first, piece("hub", (1, 0, 1), (2, 0, 1))]))
    rejected("not one connected", star, claiming(star, [first, piece("", (1, 0, 1), (2, 0, 1))]))
    rejected("not one connected", star, claiming(star, [first, piece("hub", (1, "1/2", 1))]))
    rejected("overlap", star, claiming(star, [first, piece("", (0, "1/2", 1))]))


def test_distance_goes_the_shortest_way():
    network = Network(
        [("a", "b", 9, [1]), ("b", "c", "1/4"), ("a", "d", "1/4"), ("d", "c", "1/4")], 1
    )
    assert not reasons(
        network, claiming(network, [piece("", (0, "1/8", 3)), piece("", (0, 6, "71/8"))])
    )
    rejected("apart", network, claiming(network, [piece("", (0, 0, 3)), piece("", (0, 6, "71/8"))]))
    rejected("apart", network, claiming(network, [piece("a"), piece("b")]))


def test_the_lower_bound():
    shares = network_shares(STAR, 2, 0)
    rejected("does not have 2", STAR, claiming(STAR, [LEAF]))
    rejected("does not have 2", STAR, claiming(STAR, [], mpq(1, 4)))
    rejected("stated value", STAR, claiming(STAR, shares[0].partition, mpq(1, 3)))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"at_most": mpq(1, 4) - mpq(1, 10**30)}, "worth more"),
        ({"balls": ()}, "worth more"),
        ({"at_most": mpq(49, 100), "balls": ()}, "worth more"),
        ({"balls": (Ball("hub"), Ball("a"))}, "too many"),
        ({"balls": (Ball("zed"),)}, "not in the network"),
        ({"balls": (Ball(None, -1),)}, "not in the network"),
        ({"balls": (Ball(None, 0, mpq(0), -1),)}, "off its edge"),
        ({"balls": (Ball(None, 0, mpq(-1)),), "at_most": mpq(1, 5)}, "off its edge"),
        ({"balls": (Ball(None, 0, mpq(1), 1),)}, "off its edge"),
    ],
)
def test_the_upper_bound(change, reason):
    rejected(reason, STAR, with_first(network_shares(STAR, 2, 0), "shares", **change))


def test_what_balls_leave():
    path = Network([("a", "b", 4, [4]), ("c", "b", 4, [4])], 2, nodes={"b": [2]})

    def best(*balls):
        return 10 * best_component(path, 0, balls)

    assert (best(), best(Ball("b")), best(Ball("a"))) == (10, 3, 9)
    for edge in (0, 1):
        assert [best(Ball(None, edge, mpq(3), lean)) for lean in (-1, 0, 1)] == [6, 6, 4]
    assert best(Ball("b"), Ball(None, 0, mpq(2)), Ball(None, 1, mpq(1, 2))) == mpq(3, 2)
    assert best(Ball(None, 0, mpq(1)), Ball(None, 1, mpq(1))) == 6
    turned = Network([("b", "a", 4, [4]), ("b", "c", 4, [4])], 2, nodes={"b": [2]})
    assert [10 * best_component(turned, 0, [Ball(None, 0, mpq(1), x)]) for x in (-1, 0, 1)] == [
        4,
        6,
        6,
    ]


def test_an_allocation():
    result = allocate_network(STAR, "mms")
    rejected("no rule", STAR, replace(result, rule="nash"))
    rejected("stated value", STAR, with_first(result, "portions", value=mpq(1)))
    taken = result[1]
    rejected("piece 1 and piece 2", STAR, with_first(result, "portions", piece=taken.piece))
    point = NetworkPiece(result[0].piece.nodes[:1])
    rejected("less than her", STAR, with_first(result, "portions", piece=point, value=mpq(0)))
    rejected("worth more", STAR, with_first(result, "portions", guarantee=mpq(0), witness=()))
    rejected("does not have 2", STAR, with_first(result, "portions", witness=()))
    rejected("too many", STAR, with_first(result, "portions", balls=(Ball("hub"), Ball("a"))))
    rejected(
        "could take in more", ISLANDS, replace(allocate_network(ISLANDS, "mms"), rule="leximin")
    )


def test_the_cleared_nodes():
    result = allocate_network(RING, "mms")
    rejected("not in the network", RING, replace(result, cleared=(*result.cleared, "zed")))
    rejected("twice", RING, replace(result, cleared=result.cleared * 2))
    rejected("do not break all cycles", RING, replace(result, cleared=()))
    assert result[0].guarantee == mpq(3, 8)
    turned = (piece("", (0, 0, 3)), piece("", (1, 0, 3)))
    rejected("too near a cleared", RING, with_first(result, "portions", witness=turned))
    rejected("needs no node", ISLANDS, replace(allocate_network(ISLANDS, "mms"), cleared=("e",)))


def test_an_assessment():
    found = assess_network(STAR, [LEAF, piece("b", (1, "1/4", 1))], ())
    assert not reasons(STAR, found)
    for name, holds in found.properties.items():
        rejected("verdict", STAR, replace(found, properties={**found.properties, name: not holds}))
    rejected("stated value", STAR, with_first(found, "agents", value=mpq(1)))
    rejected("no verdict", STAR, replace(found, required=("ef1",)))
    doubled = LEAF._replace(nodes=("a", "a"))
    rejected("not listed in order", STAR, with_first(found, "agents", piece=doubled))
    rejected("not of the network", STAR, with_first(found, "agents", piece=piece("zed")))
    low = replace(found[0].share, at_most=mpq(1, 5))
    rejected("worth more", STAR, with_first(found, "agents", share=low))
