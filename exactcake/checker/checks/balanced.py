"""The promise of the rule balanced: the smallest ratio of value to guarantee cannot be beaten.

Agents whose guarantee is 0 have no ratio. If that is everyone, the smallest value stands in for it.
A higher ratio is a strict demand for each agent who has one, so the line decides. The result says
how far its claim goes: over all orders or only in one, and on a pie at one opening or at all.
"""

from gmpy2 import mpq

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.ratios import above_ratio
from exactcake.checker.lemmas.line import Line, line_of
from exactcake.checker.report import Audit, Rejected
from exactcake.model.demand import Demand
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
    if ratio is None:
        higher = above_ratio(min(p.value for p in portions), [ONE] * len(portions))
    else:
        higher = above_ratio(ratio, [p.guarantee for p in portions])

    line = line_of(instance)
    opening = allocation.details.get("opening", line.usual_opening)
    if allocation.details.get("openings") == "all":
        opening = None
    may_keep_an_order = len(portions) > _ALWAYS_ALL_ORDERS
    if allocation.orders == "all":
        order, where = None, "any order"
    elif allocation.orders == "this" and may_keep_an_order:
        order, where = _own_order(line, portions, opening), "this order"
    elif allocation.orders == "theorem-3.1" and may_keep_an_order and opening is not None:
        order, where = _knife_order(line, portions, opening), "Theorem 3.1's order"
    else:
        raise Rejected("'orders' is wrong")

    if line.can_meet(higher, order, opening):
        raise Rejected("a higher ratio is possible")
    if instance.setting.is_pie:
        where += " at any opening" if opening is None else " at this opening"
    audit.checked.append(f"the smallest ratio is right, and cannot be beaten in {where}")


def _own_order(line: Line, portions: list[Portion], opening: mpq | None) -> list[int]:
    """The agents from left to right, and on a pie from the opening on."""
    first = line.setting.start if opening is None else opening
    return sorted(
        range(len(portions)), key=lambda i: (portions[i].start < first, portions[i].piece)
    )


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


BEST_RATIO = Property(_best_ratio, covers=("ratio", "orders", "openings"))
