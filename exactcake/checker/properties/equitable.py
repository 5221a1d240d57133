"""All agents have the same value, and their pieces lie in the stated order."""

from exactcake.checker.pieces import check_agents
from exactcake.checker.properties import Property
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    amounts = {amount for p in allocation for amount in (p.value, p.guarantee)}
    audit.require(len(amounts) == 1, "the values and guarantees are not all equal")
    order = allocation.order or instance.names
    if check_agents(audit, instance.names, order):
        pieces = [allocation[name].piece for name in order]
        ordered = sorted(pieces)
        firsts = range(len(pieces)) if instance.setting.is_pie else [0]  # a pie has no first piece
        rotations = (pieces[j:] + pieces[:j] for j in firsts)
        audit.require(ordered in rotations, "the pieces are not in the stated order")
    audit.checked.append("all values are equal, and the pieces are in the stated order")


EQUITABLE = Property(_check, covers=("order",))
