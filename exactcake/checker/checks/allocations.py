"""Check an allocation against all that its rule promises.

The promises are listed here, so the checker takes no rule's word for them. Anything further that an
allocation states must be covered by one of those properties, so that nothing passes unchecked.
"""

from exactcake.checker.checks.balanced import BEST_RATIO
from exactcake.checker.checks.optima import (
    FAIR_AS_STATED,
    LARGEST_PRODUCT,
    LARGEST_SUM,
    LEAST_WASTE,
    LEXIMIN,
)
from exactcake.checker.checks.pieces import check_agents
from exactcake.checker.checks.properties import (
    ALLOWED,
    ENTITLED,
    ENVY_FREE,
    EQUITABLE,
    EXACTLY_SEPARATED,
    FILLED,
    MAXIMIN,
    NEAR_MAXIMIN,
    NO_IDLE_SLOT,
    OPENED,
    ORDINAL_MAXIMIN,
    OWN_LOWEST_MAXIMIN,
    QUERY_COUNT,
    SEPARATED,
    VALUES,
    Property,
)
from exactcake.checker.report import Audit, Rejected
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.support import Question, works
from exactcake.results.allocation import Allocation

PROMISES: dict[str, list[Property]] = {
    "mms": [SEPARATED, OWN_LOWEST_MAXIMIN, VALUES],
    "balanced": [SEPARATED, MAXIMIN, VALUES, OPENED, BEST_RATIO, FILLED],
    "equitable": [EXACTLY_SEPARATED, OPENED, VALUES, EQUITABLE],
    "envy-free": [EXACTLY_SEPARATED, OPENED, MAXIMIN, VALUES, ENVY_FREE],
    "utilitarian": [SEPARATED, VALUES, FAIR_AS_STATED, LARGEST_SUM, NO_IDLE_SLOT],
    "leximin": [SEPARATED, VALUES, ENTITLED, FAIR_AS_STATED, LEXIMIN, NO_IDLE_SLOT],
    "least-waste": [SEPARATED, VALUES, FAIR_AS_STATED, LEAST_WASTE, NO_IDLE_SLOT],
    "nash": [SEPARATED, VALUES, FAIR_AS_STATED, LARGEST_PRODUCT, NO_IDLE_SLOT],
    "approx-mms": [SEPARATED, NEAR_MAXIMIN, VALUES, QUERY_COUNT],
    "ordinal": [SEPARATED, ORDINAL_MAXIMIN, VALUES, QUERY_COUNT],
}
"""Each rule's properties. They are checked in this order, and each may assume those before it."""


def check_allocation(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Every agent has one piece, and the pieces have all the properties of their rule."""
    rule = allocation.rule
    promises = PROMISES.get(rule)
    if promises is None:
        raise Rejected(f"there is no rule {quoted(rule)} in the checker's promises")
    if VALUES not in promises or promises[0] not in (SEPARATED, EXACTLY_SEPARATED):
        raise Rejected(f"the rule {rule} must promise its separation first, and its values")
    if not works(instance.setting, Question("allocate", "rule", rule)):
        raise Rejected(f"the rule {rule} does not work in this setting")
    check_agents(audit, instance.names, [portion.agent for portion in allocation])
    covered = {name for promise in promises for name in promise.covers}
    for name in _extras(allocation):
        if name not in covered:
            raise Rejected(f"no property of the rule {rule} covers {name}")
    # Whatever the rule, its pieces must be allowed.
    for promise in (promises[0], ALLOWED, *promises[1:]):
        promise.check(audit, instance, allocation)


def _extras(allocation: Allocation) -> list[str]:
    """The names of all that the allocation states besides pieces, values and guarantees."""
    names = list(allocation.details)
    if any(portion.lowest != 1 for portion in allocation):
        names.append("lowest")
    if any(portion.witness for portion in allocation):
        names.append("witness")
    return names
