"""The smallest ratio of value to guarantee is as stated, and cannot be beaten.

Agents whose guarantee is 0 have no ratio. If that is everyone, the smallest value stands in.
"""

from exactcake.checker.orders import can_meet
from exactcake.checker.passes import Demand, at_least, in_order, more_than, next_start
from exactcake.checker.properties import Property
from exactcake.checker.report import Audit
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    scaled = any(portion.guarantee for portion in allocation)
    weights = {p.agent: p.guarantee if scaled else ONE for p in allocation}
    ratio = min(p.value / weights[p.agent] for p in allocation if weights[p.agent])
    audit.require(allocation.ratio == (ratio if scaled else None), "the stated ratio is wrong")

    def higher(agent: str) -> Demand:
        v = instance[agent].cumulative
        return more_than(v, ratio * weights[agent]) if weights[agent] else at_least(v, ZERO)

    cake, few = instance.setting.cut_open(), len(allocation) <= limits.BALANCED_AGENTS
    if allocation.orders != ("all" if few else "theorem-3.1"):
        audit.fail("'orders' is wrong")
        return
    if few:
        beaten = can_meet([higher(agent) for agent in instance.names], cake)
        where = "any order"
    else:
        beaten = in_order([higher(agent) for agent in _knife_order(instance, allocation)], cake)
        where = "Theorem 3.1's order"
    audit.require(not beaten, "a higher ratio is possible")
    if instance.setting.is_pie:
        where += " on the pie cut open at its end"
    audit.checked.append(f"the smallest ratio is right, and cannot be beaten in {where}")


def _knife_order(instance: Instance, allocation: Allocation) -> list[str]:
    """The order in which the moving knife would serve the guarantees."""
    (x, end), s = instance.span, instance.separation
    waiting = {a: at_least(instance[a].cumulative, allocation[a].guarantee) for a in instance.names}
    order: list[str] = []
    while waiting:
        tick(lambda: f"checking the knife's order: {len(order):,} agents")
        starts = {
            a: next_start(d, (x, False), s, end) or (end + s, False) for a, d in waiting.items()
        }
        first = min(starts, key=starts.__getitem__)
        order.append(first)
        x, _ = starts[first]
        del waiting[first]
    return order


BEST_RATIO = Property(_check, covers=("ratio", "orders"))
