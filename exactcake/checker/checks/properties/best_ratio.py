"""The smallest ratio of value to guarantee is as stated, and cannot be beaten.

Agents whose guarantee is 0 have no ratio. If that is everyone, the smallest value stands in.
"""

from exactcake.checker.checks.properties import Property
from exactcake.checker.lemmas.orders import can_meet
from exactcake.checker.lemmas.passes import Demand, at_least, in_order, more_than, next_start
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.results.allocation import Allocation

# Up to so many agents, every release has tried all orders.
_ALWAYS_ALL_ORDERS = 10


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    scaled = any(portion.guarantee for portion in allocation)
    weights = {p.agent: p.guarantee if scaled else ONE for p in allocation}
    ratio = min(p.value / weights[p.agent] for p in allocation if weights[p.agent])
    audit.require(allocation.ratio == (ratio if scaled else None), "the stated ratio is wrong")

    opening = allocation.details.get("opening", instance.setting.start)
    anywhere = allocation.details.get("openings") == "all"
    cake = instance.setting.opened_at(opening)
    agents = [
        v.from_start(instance.setting.start if anywhere else opening) for v in instance.cumulatives
    ]
    higher = [
        more_than(v, ratio * weights[name]) if weights[name] else at_least(v, ZERO)
        for name, v in zip(instance.names, agents)
    ]
    if allocation.orders == "all":
        beaten, where = can_meet(higher, instance.setting if anywhere else cake), "any order"
    elif (
        allocation.orders == "theorem-3.1" and len(allocation) > _ALWAYS_ALL_ORDERS and not anywhere
    ):
        owed = [at_least(v, allocation[name].guarantee) for name, v in zip(instance.names, agents)]
        beaten, where = (
            in_order([higher[i] for i in _knife_order(owed, cake)], cake),
            "Theorem 3.1's order",
        )
    else:
        audit.fail("'orders' is wrong")
        return
    audit.require(not beaten, "a higher ratio is possible")
    if instance.setting.is_pie:
        where += " at any opening" if anywhere else " at this opening"
    audit.checked.append(f"the smallest ratio is right, and cannot be beaten in {where}")


def _knife_order(owed: list[Demand], cake: Setting) -> list[int]:
    """The order in which the moving knife would serve the guarantees."""
    (x, end), s = cake.span, cake.separation
    waiting, order = dict(enumerate(owed)), list[int]()
    while waiting:
        tick(lambda: f"checking the knife's order: {len(order):,} agents")
        starts = {
            i: next_start(d, (x, False), s, end) or (end + s, False) for i, d in waiting.items()
        }
        first = min(starts, key=starts.__getitem__)
        order.append(first)
        x, _ = starts[first]
        del waiting[first]
    return order


BEST_RATIO = Property(_check, covers=("ratio", "orders", "openings"))
