"""Check an allocation against all that its rule promises."""

from collections import Counter

from exactcake.checker.pieces import check_layout, worth
from exactcake.checker.report import Audit
from exactcake.checker.shares import check_share
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.notation import brief
from exactcake.model.results import Allocation, benchmark_parts


def check_roll(audit: Audit, expected: tuple[str, ...], listed: list[str]) -> bool:
    """Check that each expected agent is listed once, and nobody else."""
    times = Counter(listed)
    faults = [f"{quoted(a)} is listed {times[a]} times" for a in expected if times[a] != 1]
    faults += [f"{quoted(a)} is not expected here" for a in sorted(times.keys() - set(expected))]
    audit.reasons += faults
    audit.checked.append("every agent is listed once")
    return not faults


def check_allocation(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    s, shape = instance.separation, instance.shape
    if not check_roll(audit, instance.names, [portion.agent for portion in allocation]):
        return
    pieces = [portion.piece for portion in allocation]
    if not check_layout(audit, "allocation", pieces, instance.span, s, shape, exact=False):
        return
    for portion in allocation:
        who, v = quoted(portion.agent), instance[portion.agent]
        error = portion.value - worth(v, portion.piece)
        audit.require(error == 0, f"{who}: the stated value is off by {brief(error)}")
        audit.require(portion.value >= portion.guarantee, f"{who} gets less than the guarantee")
        parts = benchmark_parts(allocation.rule, shape, len(allocation))
        check_share(audit, who, v, portion.guarantee, None, parts, s, shape)
    audit.checked.append("each value is right and meets its guarantee")
