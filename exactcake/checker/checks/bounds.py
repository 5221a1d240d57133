"""Check a bound on the least ratio of value to weight, over all orders of the agents.

With many agents, a rule may prove its result best only in its own order. A `bound` then says how
much any other order could gain. If that is nothing, the result is best over all orders after all.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.certificates import Prices
from exactcake.checker.claims import DemandsClaim
from exactcake.checker.proofs.prices import verify_prices
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.demand import Demand, raised
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def check_bound(
    audit: Audit,
    instance: Instance,
    allocation: Allocation,
    least: mpq,
    floors: Sequence[Demand],
    weights: Sequence[mpq],
) -> None:
    """The result's `orders` and `bound` are right. Its own `least` ratio is best in its order."""
    bound = allocation.details.get("bound")
    if allocation.orders != ("all" if bound == least else "this"):
        raise Rejected("'orders' is wrong")
    if bound is None:
        return
    if bound < least or not instance.setting.has_grid:
        raise Rejected("the bound cannot be proved")
    claim = DemandsClaim(instance, tuple(raised(floors, weights, bound, strict=True)))
    with audit.proving("the bound", claim, Prices) as prices:
        verify_prices(claim, prices)
    audit.checked.append(f"in no order can the least be more than {brief(bound)}")
