"""The sum of the values is the largest possible; or the waste is the least."""

from functools import partial

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.properties.optimum import contests, to_prove
from exactcake.checker.claims.searches import SearchClaim, envy_free_search, total_goal
from exactcake.checker.claims.welfare import Welfare, WelfareClaim
from exactcake.checker.proofs.searches import check_search, check_welfare
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.results.allocation import Allocation

_DETAILS = ("objective", "unconstrained", "unconstrained_pieces", "price")


def _check(audit: Audit, instance: Instance, allocation: Allocation, waste: bool) -> None:
    """Wasting least is making the sum of everyone's values for all the pieces largest."""
    agents, setting, n = tuple(instance.cumulatives), instance.setting, len(instance.names)
    found = contests(audit, instance, allocation)
    if not found:
        return
    fair, free = totals = [
        sum(
            (
                v.value(p)
                for v, own in zip(agents, c.pieces)
                for p in (c.pieces if waste else [own])
            ),
            ZERO,
        )
        for c in found
    ]
    stated = [allocation.details.get(name) for name in ("objective", "unconstrained", "price")]
    true = [n - fair, n - free, free - fair] if waste else [fair, free, free - fair]
    audit.require(
        stated == true, "the objective, the optimum without fairness or the price is wrong"
    )
    for contest, total in to_prove(found, totals):
        if contest.envy_free:
            search = envy_free_search(agents, setting, contest.order, [total_goal(n, waste)])
            check_search(audit, contest.name, SearchClaim(search, total))
        else:
            welfare = Welfare(setting, agents, contest.floors, waste, contest.order)
            check_welfare(audit, contest.name, WelfareClaim(welfare, total))
    what = "wastes less" if waste else "has a larger sum"
    audit.checked.append(f"no allocation {what}, with the stated fairness or without")


LARGEST_SUM = Property(partial(_check, waste=False), covers=_DETAILS)
LEAST_WASTE = Property(partial(_check, waste=True), covers=_DETAILS)
