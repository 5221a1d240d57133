"""Each stated value is the true one, and is at least the stated guarantee."""

from exactcake.checker.checks.properties import Property
from exactcake.checker.report import Audit
from exactcake.display.notation import brief
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    for portion in allocation:
        who = quoted(portion.agent)
        error = portion.value - instance[portion.agent].cumulative.value(portion.piece)
        audit.require(error == 0, f"{who}: the stated value is off by {brief(error)}")
        audit.require(portion.value >= portion.guarantee, f"{who} gets less than the guarantee")
    audit.checked.append("each value is right and meets its guarantee")


VALUES = Property(_check)
