"""The promise of the rule balanced: the smallest ratio of value to guarantee cannot be beaten.

Agents whose guarantee is 0 have no ratio. If that is everyone, the smallest value stands in for it.
A higher ratio is a strict demand for each agent who has one, so the line decides. The result says
how far its claim goes: over all orders or only in one, and on a pie at one opening or at all.
"""

from gmpy2 import mpq

from exactcake.checker.checks.bounds import check_bound
from exactcake.checker.checks.pieces import check_order
from exactcake.checker.checks.properties import Property
from exactcake.checker.lemmas.line import Line, line_of
from exactcake.checker.report import Audit, Rejected
from exactcake.model.demand import Demand, raised
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ONE
from exactcake.results.allocation import Allocation, Portion

# Up to so many agents, every release has tried all orders.
_ALWAYS_ALL_ORDERS = 10


def _best_ratio(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    portions = [allocation[name] for name in instance.names]
    ratio = min((p.value / p.guarantee for p in portions if p.guarantee), default=None)
    if allocation.ratio != ratio:
        raise Rejected("the stated ratio is wrong")
    least = min(portion.value for portion in portions) if ratio is None else ratio
    weights = [ONE if ratio is None else portion.guarantee for portion in portions]
    nothing = list(map(Demand, range(len(portions))))

    line = line_of(instance)
    opening = allocation.details.get("opening", line.usual_opening)
    if allocation.details.get("openings") == "all":
        opening = None
    order = _order_claimed(audit, instance, allocation, line, opening)
    if line.can_meet(raised(nothing, weights, least, strict=True), order, opening):
        raise Rejected("a higher ratio is possible")
    where = "any order" if order is None else "this order"
    if instance.setting.is_pie:
        where += " at any opening" if opening is None else " at this opening"
    audit.checked.append(f"the smallest ratio is right, and cannot be beaten in {where}")
    if allocation.order is not None or "bound" in allocation.details:
        check_bound(audit, instance, allocation, least, nothing, weights)


def _order_claimed(
    audit: Audit, instance: Instance, allocation: Allocation, line: Line, opening: mpq | None
) -> list[int] | None:
    """The order in which the ratio is said to be best; None for all orders.

    Earlier releases did not list it: it was that of the pieces, or else that of the knife.
    """
    portions = [allocation[name] for name in instance.names]
    if allocation.order is None and allocation.orders == "all":
        return None
    if len(portions) <= _ALWAYS_ALL_ORDERS:
        raise Rejected("'orders' is wrong")
    if allocation.order is not None:
        check_order(audit, instance, {p.agent: p.piece for p in portions}, allocation.order)
        return list(map(instance.index, allocation.order))
    if allocation.orders == "this" and opening is None:
        return sorted(range(len(portions)), key=lambda i: portions[i].piece)
    if (
        allocation.orders == "theorem-3.1"
        and opening is not None
        and not line.setting.constraints.pin
    ):
        return _knife_order(line, portions, opening)
    raise Rejected("'orders' is wrong")


def _knife_order(line: Line, portions: list[Portion], opening: mpq) -> list[int]:
    """The order in which the moving knife serves the guarantees. A tie goes to the first agent.

    The guarantees have been checked, so by Theorem 3.1 every agent can always make her mark.
    """
    waiting = {i: line.step(Demand(i, portion.guarantee)) for i, portion in enumerate(portions)}
    order: list[int] = []
    start = line.point(opening)
    while waiting:
        tick(lambda: f"checking the knife's order: {len(order):,} agents")
        mark, winner = min((step(start), i) for i, step in waiting.items())
        order.append(winner)
        del waiting[winner]
        start = line.after(mark)
    return order


BEST_RATIO = Property(_best_ratio, covers=("ratio", "orders", "openings", "order", "bound"))
