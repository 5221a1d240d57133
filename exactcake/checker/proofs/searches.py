"""Prove that a search cannot score more than is claimed.

In a plain search with one piece each, bundles that refute the claim are just pieces that meet
certain demands. `lemmas.orders` decides that, unless the certificate's weights for pooling show it
sooner. Any other search needs the trees of a `Forest`.
"""

from exactcake.checker.certificates import Forest
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.lemmas.orders import can_meet
from exactcake.checker.lemmas.passes import Demand
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.checker.proofs.trees import verify_forest
from exactcake.checker.report import Audit, Rejected


def prove_search(audit: Audit, name: str, claim: SearchClaim) -> None:
    """Fetch and verify the certificate for a claim whose value and floors are not negative."""
    search = claim.search
    with audit.proving(name, claim, Forest) as forest:
        if not search.is_plain or max(search.pieces) > 1:
            verify_forest(claim, forest)
        elif _greedy_passes_refute(claim, forest):
            raise Rejected("the greedy passes refute it")


def _greedy_passes_refute(claim: SearchClaim, forest: Forest) -> bool:
    search = claim.search
    if not search.lengths() or ruled_out_from(claim, forest.weights) is not None:
        return False
    demands = []
    for v, condition in zip(search.agents, search.conditions):
        value = condition.floor + condition.weight * claim.value
        needs_more = condition.weight > 0 and not claim.strict
        demands.append(Demand(v, value * v.total, needs_more))
    return can_meet(demands, search.setting)
