"""All agents have the same value, and their pieces lie in the stated order."""

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.properties.in_order import check_order
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    amounts = {amount for p in allocation for amount in (p.value, p.guarantee)}
    audit.require(len(amounts) == 1, "the values and guarantees are not all equal")
    audit.checked.append("all values are equal")
    check_order(
        audit, instance, {p.agent: p.piece for p in allocation}, allocation.order or instance.names
    )


EQUITABLE = Property(_check, covers=("order",))
