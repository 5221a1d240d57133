"""Check that a search cannot score more than is claimed."""

from exactcake.checker.certificates import Forest, Tables
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.claims.welfare import WelfareClaim
from exactcake.checker.lemmas.orders import can_meet
from exactcake.checker.lemmas.passes import Demand
from exactcake.checker.lemmas.pooling import ruled_out_from
from exactcake.checker.proofs.tables import tables_fault
from exactcake.checker.proofs.trees import forest_fault
from exactcake.checker.report import Audit
from exactcake.model.rational import ZERO


def check_search(audit: Audit, name: str, claim: SearchClaim) -> None:
    """With one piece each and plain conditions, the greedy passes need no trees."""
    search = claim.search

    def fault(forest: Forest) -> str | None:
        if not search.is_plain or max(search.pieces) > 1:
            return forest_fault(claim, forest)
        if ruled_out_from(claim, forest.weights) is not None or not search.lengths():
            return None
        demands = [
            Demand(
                v,
                max(ZERO, c.floor + c.weight * claim.value) * v.total,
                c.weight > 0 and not claim.strict,
            )
            for v, c in zip(search.agents, search.conditions)
        ]
        return "the greedy passes refute it" if can_meet(demands, search.setting) else None

    audit.prove(name, claim, Forest, fault)


def check_welfare(audit: Audit, name: str, claim: WelfareClaim) -> None:
    audit.prove(name, claim, Tables, lambda tables: tables_fault(claim, tables))
