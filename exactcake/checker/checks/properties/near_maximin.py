"""No stated guarantee is more than epsilon below the agent's maximin share."""

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.shares import beatable
from exactcake.checker.report import Audit
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    setting, epsilon = instance.setting, allocation.epsilon
    if epsilon is None or epsilon <= 0 or any(portion.guarantee < 0 for portion in allocation):
        audit.fail(f"{allocation.rule} needs a positive epsilon and no negative guarantee")
        return
    parts = setting.guaranteed_share(len(allocation)).parts
    for portion in allocation:
        v, who = instance[portion.agent].cumulative, quoted(portion.agent)
        if setting.fits(parts) and beatable(v, setting, parts, portion.guarantee + epsilon):
            audit.fail(f"{who}: the guarantee is more than epsilon below the share")
    audit.checked.append("no guarantee is more than epsilon below the share")


NEAR_MAXIMIN = Property(_check, covers=("epsilon",))
