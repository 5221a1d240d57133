"""The smallest value is the largest possible, then the next smallest, and so on."""

from itertools import accumulate

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.properties.optimum import contests, to_prove
from exactcake.checker.claims.searches import SearchClaim, envy_free_search, leximin_goals
from exactcake.checker.lemmas.leximin import leximin_beatable
from exactcake.checker.proofs.searches import check_search
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation

_DETAILS = ("sorted_values", "unconstrained_values", "price")


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    agents, setting, n = instance.cumulatives, instance.setting, len(instance.names)
    found = contests(audit, instance, allocation)
    if not found:
        return
    fair, free = vectors = [
        tuple(sorted(v.value(p) for v, p in zip(agents, c.pieces))) for c in found
    ]
    stated = [allocation.details.get(name) for name in _DETAILS]
    audit.require(
        stated == [fair, free, free[0] - fair[0]], "the sorted values or the price are wrong"
    )
    for contest, values in to_prove(found, vectors):
        if contest.envy_free:
            sums = list(accumulate(values))
            for k, total in enumerate(sums):
                search = envy_free_search(
                    agents, setting, contest.order, leximin_goals(n, sums[:k])
                )
                check_search(
                    audit, f"{contest.name}, for the {k + 1} least", SearchClaim(search, total)
                )
        elif not audit.reasons:
            beaten = leximin_beatable(agents, contest.floors, setting, contest.order, values)
            audit.require(not beaten, f"{contest.name} can be beaten")
    audit.checked.append(
        "no allocation has better sorted values, with the stated fairness or without"
    )


LEXIMIN = Property(_check, covers=(*_DETAILS, "unconstrained_pieces"))
