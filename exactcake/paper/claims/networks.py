"""Results of the authors' later paper on graphs. docs/networks.rst has the proofs.

A case's stretches become the edges of a path, a cycle or a tree.
"""

from collections.abc import Callable

from exactcake.api.networks import allocate_network
from exactcake.model.errors import NoRoomError
from exactcake.model.network import Network
from exactcake.paper.claims.case import Case, Evidence, expect
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, PIE, Precondition, claim
from exactcake.results.network import NetworkAllocation

_MOST_STRETCHES = 500
_FEW = Precondition(
    f"at most {_MOST_STRETCHES} segments in all",
    lambda case: sum(v.segments for v in case.instance.cumulatives) <= _MOST_STRETCHES,
)


def _divided(case: Case, ends_of: Callable[[int, int], tuple[int, int]]) -> NetworkAllocation:
    """Divide the network in which stretch j of m joins the nodes ``ends_of(j, m)``."""
    stretches = list(case.instance.stretches())
    edges = [
        (*ends_of(j, len(stretches)), piece.end - piece.start, worths)
        for j, (piece, worths) in enumerate(stretches)
    ]
    return allocate_network(Network(edges, case.s, case.instance.names), "mms")


@claim("network-path", "A path, as a network, has the shares of the cake.", CAKE, AGENTS_FIT, _FEW)
def network_path(case: Case) -> Evidence:
    """The two sides share no solver."""
    guarantees = [portion.guarantee for portion in _divided(case, lambda j, m: (j, j + 1))]
    expect(guarantees == case.shares(case.n), "the path's shares differ from the cake's")
    return Evidence("the shares agree", (sum(map(bool, guarantees)), case.n))


@claim("network-forest", "On a forest, all can have their 1-out-of-n shares.", _FEW)
def network_forest(case: Case) -> Evidence | None:
    """The stretches form a binary tree. The checker proves each share, and each value."""
    try:
        allocation = _divided(case, lambda j, m: (j // 2, j + 1))
    except NoRoomError:
        return None
    expect(all(x.value >= x.guarantee for x in allocation), "someone has less than her share")
    positive = sum(bool(portion.guarantee) for portion in allocation)
    return Evidence("the tree's knife serves everyone", (positive, case.n))


@claim(
    "network-cycles", "With f nodes cleared, all can have their 1-out-of-(n+f) shares.", PIE, _FEW
)
def network_cycles(case: Case) -> Evidence | None:
    """A pie is a cycle, so f is 1, and the pie's own solver gives that share."""
    if not case.setting.fits(case.n + 1):
        return None
    allocation = _divided(case, lambda j, m: (j, (j + 1) % m))
    expect(len(allocation.cleared) == 1, "a cycle needs just one node cleared")
    shares = case.shares(case.n + 1)
    for portion, share in zip(allocation, shares):
        expect(portion.value >= share, f"{portion.agent} has less than her share of the pie")
    return Evidence("all have their shares of the pie", (sum(map(bool, shares)), case.n))
