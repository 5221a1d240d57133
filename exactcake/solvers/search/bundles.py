"""Refute a claim about a search, or prove it, by the quickest method that applies.

With one piece each and plain conditions, greedy passes over the subsets decide. Otherwise
branch-and-bound does.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.certificates import Forest
from exactcake.checker.claims.searches import Search, SearchClaim, demand_search
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.optimum import Solved
from exactcake.solvers.orders.balanced import balanced_anywhere
from exactcake.solvers.orders.subsets import Need, Served, serve, soonest_order
from exactcake.solvers.search.branch_and_bound import Found, maximise
from exactcake.solvers.search.pooling import pooling_weights


def meet_demands(
    agents: Sequence[Cumulative], setting: Setting, demands: Sequence[mpq], most_pieces: int
) -> Solved[Served | None]:
    """Return pieces with their owners, at most `most_pieces` each; None if there are none."""
    if max(demands) > 1:
        return Solved(None)
    search = demand_search(agents, setting, most_pieces, demands)
    found, forest = refute(SearchClaim(search, ZERO, strict=True))
    if found is not None:
        return Solved(Served(found.owners, found.pieces))
    return Solved(None, {search: forest})


def best_bundles(search: Search) -> Solved[Found]:
    """The highest score of a plain search with no floors. Its pieces must fit."""
    weights = [condition.weight for condition in search.conditions]
    everyone, setting = tuple(range(len(weights))), search.setting
    if max(search.pieces) == 1:
        ratio, pieces, _ = balanced_anywhere(search.agents, weights, setting)
        return Solved(Found(ratio, everyone, pieces))
    found, forest = maximise(SearchClaim(search, ZERO))
    best = found or Found(ZERO, everyone, setting.equal_lengths(len(weights)))
    return Solved(best, {search: forest})


def refute(claim: SearchClaim) -> tuple[Found | None, Forest]:
    """Return bundles that refute the claim; or None, and its proof."""
    search = claim.search
    if not search.is_plain or not search.lengths():
        return maximise(claim)
    forest = Forest({}, pooling_weights(search))
    if claim.strict:  # one piece each may well be enough
        needs = [
            Need(v, (c.floor + c.weight * claim.value) * v.total)
            for v, c in zip(search.agents, search.conditions)
        ]
        served = soonest_order(needs, search.setting.cut_open(), greedy=True)
        if served is None and ruled_out_from(claim, forest.weights) != len(needs):
            served = serve(needs, search.setting)
        if served is not None:
            return Found(claim.value, *served), forest
    return maximise(claim) if max(search.pieces) > 1 else (None, forest)
