"""Check an allocation against all that its rule promises."""

from exactcake.checker.checks.pieces import check_agents
from exactcake.checker.checks.promises import PROMISES
from exactcake.checker.checks.properties.separated import EXACTLY_SEPARATED, SEPARATED
from exactcake.checker.checks.properties.values import VALUES
from exactcake.checker.report import Audit
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def check_allocation(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    if allocation.rule not in PROMISES:
        audit.fail(f"there is no rule {quoted(allocation.rule)} in the checker's promises")
        return
    promises = PROMISES[allocation.rule]
    check_agents(audit, instance.names, [portion.agent for portion in allocation])
    audit.require(allocation.span in (None, instance.span), "the span is not the instance's")
    if VALUES not in promises or not {SEPARATED, EXACTLY_SEPARATED} & set(promises):
        audit.fail(f"the rule {allocation.rule} must promise its values and its separation")
    covered = {name for promise in promises for name in promise.covers}
    for name in _extras(allocation):
        audit.require(name in covered, f"no property of the rule {allocation.rule} covers {name}")
    for promise in promises:
        if audit.reasons:
            return
        promise.check(audit, instance, allocation)


def _extras(allocation: Allocation) -> list[str]:
    """The names of all that the allocation states besides pieces, values and guarantees."""
    names = list(allocation.details)
    if any(portion.lowest != 1 for portion in allocation):
        names.append("lowest")
    if any(portion.witness for portion in allocation):
        names.append("witness")
    return names
