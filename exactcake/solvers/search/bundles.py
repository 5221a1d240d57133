"""Answer a question about bundles by the quickest method that applies.

A search is *plain* if it asks only that each bundle be worth enough to its own agent. With one
piece each, greedy passes over the subsets of agents then decide. Otherwise branch-and-bound does.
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
    """Give each agent her demand in at most `most_pieces` pieces; None if that cannot be done."""
    if max(demands) > 1:
        return Solved(None)
    search = demand_search(agents, setting, most_pieces, demands)
    found, forest = refute(SearchClaim(search, ZERO, strict=True))
    if found is None:
        return Solved(None, {search: forest})
    return Solved(Served(found.owners, found.pieces))


def best_bundles(search: Search) -> Solved[Found]:
    """Return the bundles with the highest score in a plain search that has no floors.

    There must be room for one piece each.
    """
    weights = [condition.weight for condition in search.conditions]
    everyone = tuple(range(len(weights)))
    if max(search.pieces) == 1:
        ratio, pieces, _ = balanced_anywhere(search.agents, weights, search.setting)
        return Solved(Found(ratio, everyone, pieces))
    found, forest = maximise(SearchClaim(search, ZERO))
    if found is None:
        # Nothing scores more than 0, so any pieces are as good as the best.
        found = Found(ZERO, everyone, search.setting.equal_lengths(len(weights)))
    return Solved(found, {search: forest})


def refute(claim: SearchClaim) -> tuple[Found | None, Forest]:
    """Return bundles that refute the claim; or None, and the claim's proof.

    The proof of a plain claim about one piece each has no trees, since the checker makes greedy
    passes of its own. Such a claim is tested here only if it is strict.
    """
    search = claim.search
    if not search.is_plain or not search.lengths():
        return maximise(claim)
    forest = Forest({}, pooling_weights(search))
    if claim.strict:
        # Even where more pieces are allowed, one each is often enough, and is quick to try.
        served = _one_piece_each(claim, forest.weights)
        if served is not None:
            return Found(claim.value, served.owners, served.pieces), forest
    if max(search.pieces) == 1:
        return None, forest
    return maximise(claim)


def _one_piece_each(claim: SearchClaim, weights: Sequence[mpq]) -> Served | None:
    """Reach the score of a plain claim with one piece each; None if that cannot be done.

    One greedy order often succeeds, and pooling often shows that none can. Only if neither does are
    all the subsets tried.
    """
    search = claim.search
    needs = []
    for v, condition in zip(search.agents, search.conditions):
        value = condition.floor + condition.weight * claim.value
        needs.append(Need(v, value * v.total))
    served = soonest_order(needs, search.setting.cut_open(), greedy=True)
    if served is not None:
        return served
    if ruled_out_from(claim, weights) == len(needs):
        return None
    return serve(needs, search.setting)
