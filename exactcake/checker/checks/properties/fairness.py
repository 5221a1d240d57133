"""An efficient rule's allocation is as fair as it says, and in the order that it says."""

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.properties.envy_free import ENVY_FREE
from exactcake.checker.checks.properties.in_order import check_order
from exactcake.checker.checks.properties.maximin import MAXIMIN
from exactcake.checker.checks.properties.separated import EXACTLY_SEPARATED
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation

_NEEDS = {"mms": [MAXIMIN], "envy-free": [EXACTLY_SEPARATED, MAXIMIN, ENVY_FREE], "none": []}


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    fair = allocation.details.get("fair")
    if fair not in _NEEDS:
        audit.fail("the result does not say which fairness it has")
        return
    if fair == "none":
        bare = not any(portion.guarantee or portion.witness for portion in allocation)
        audit.require(bare, "with no fairness there are no guarantees")
    audit.require(fair == "envy-free" or allocation.matrix is None, "only envy-free has a matrix")
    for needed in _NEEDS[fair]:
        needed.check(audit, instance, allocation)
    if allocation.order is not None:
        check_order(audit, instance, {p.agent: p.piece for p in allocation}, allocation.order)


FAIR_AS_STATED = Property(_check, covers=("fair", "order", "witness", "matrix"))
