"""The promise of the rule balanced: the smallest ratio of value to guarantee cannot be beaten.

Agents whose guarantee is 0 have no ratio. If that is everyone, the smallest value stands in for it.
A higher ratio is a strict demand for each agent who has one, so greedy passes decide. The result
says how far its claim goes: over all orders or only the moving knife's, and on a pie at one opening
or at all. On a grid it holds at all openings: over all orders, or in the order of its own pieces.
"""

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.wants import Want, can_have
from exactcake.checker.lemmas.orders import can_meet
from exactcake.checker.lemmas.passes import Demand, at_least, earliest_end, in_order
from exactcake.checker.report import Audit, Rejected
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.setting import Setting
from exactcake.results.allocation import Allocation, Portion

# Up to so many agents, every release has tried all orders.
_ALWAYS_ALL_ORDERS = 10
_ALWAYS_ALL_ORDERS_ON_A_GRID = 16


def _best_ratio(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    portions = [allocation[name] for name in instance.names]
    wants = _wants_to_beat(allocation, portions)
    setting = instance.setting
    agents = instance.cumulatives
    at_any_opening = allocation.details.get("openings") == "all"
    if not at_any_opening:
        opening = allocation.details.get("opening", setting.start)
        setting = setting.opened_at(opening)
        agents = [v.from_start(opening) for v in agents]
    higher = [Demand(v, want.value * v.total, want.strict) for v, want in zip(agents, wants)]
    may_keep_to_the_knife = len(portions) > _ALWAYS_ALL_ORDERS and not at_any_opening
    if allocation.orders == "all":
        where = "any order"
        is_beaten = can_meet(higher, setting)
    elif allocation.orders == "theorem-3.1" and may_keep_to_the_knife:
        where = "Theorem 3.1's order"
        owed = [at_least(v, portion.guarantee) for v, portion in zip(agents, portions)]
        is_beaten = in_order([higher[i] for i in _knife_order(owed, setting)], setting)
    else:
        raise Rejected("'orders' is wrong")
    if is_beaten:
        raise Rejected("a higher ratio is possible")
    if instance.setting.is_pie:
        where += " at any opening" if at_any_opening else " at this opening"
    audit.checked.append(f"the smallest ratio is right, and cannot be beaten in {where}")


def _best_ratio_on_a_grid(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    portions = [allocation[name] for name in instance.names]
    wants = _wants_to_beat(allocation, portions)
    may_keep_its_order = len(portions) > _ALWAYS_ALL_ORDERS_ON_A_GRID
    if allocation.orders != "all" and not (allocation.orders == "this" and may_keep_its_order):
        raise Rejected("'orders' is wrong")
    own_order = sorted(range(len(portions)), key=lambda i: portions[i].piece)
    if can_have(instance, wants, None if allocation.orders == "all" else own_order):
        raise Rejected("a higher ratio is possible")
    where = "any order" if allocation.orders == "all" else "this order"
    audit.checked.append(f"the smallest ratio is right, and cannot be beaten in {where}")


def _wants_to_beat(allocation: Allocation, portions: list[Portion]) -> list[Want]:
    """Check the stated ratio, and return what each agent would have to get to beat it."""
    ratio = min((p.value / p.guarantee for p in portions if p.guarantee), default=None)
    if allocation.ratio != ratio:
        raise Rejected("the stated ratio is wrong")
    if ratio is None:
        least = min(portion.value for portion in portions)
        return [Want(i, least, strict=True) for i in range(len(portions))]
    return [Want(i, ratio * p.guarantee, strict=p.guarantee > 0) for i, p in enumerate(portions)]


def _knife_order(owed: list[Demand], cake: Setting) -> list[int]:
    """The order in which the moving knife serves the guarantees. A tie goes to the first agent.

    The guarantees have been checked, so by Theorem 3.1 every agent can always make her mark.
    """
    waiting = list(range(len(owed)))
    order: list[int] = []
    start = cake.start
    while waiting:
        tick(lambda: f"checking the knife's order: {len(order):,} agents")
        marks = [(earliest_end(owed[i], start, cake.end), i) for i in waiting]
        mark, winner = min((mark, i) for mark, i in marks if mark is not None)
        order.append(winner)
        waiting.remove(winner)
        start = mark + cake.separation
    return order


BEST_RATIO_ON_A_GRID = Property(_best_ratio_on_a_grid, covers=("ratio", "orders"))
BEST_RATIO = Property(_best_ratio, covers=("ratio", "orders", "openings"))
