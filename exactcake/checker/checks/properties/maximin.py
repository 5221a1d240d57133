"""Each stated guarantee is the agent's maximin share. With `VALUES`, that is MMS-fairness."""

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.shares import ShareClaim, check_share
from exactcake.checker.report import Audit
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.results.allocation import Allocation


def _check_shares(audit: Audit, instance: Instance, allocation: Allocation, agents: int) -> None:
    """The guarantees are the shares that so many `agents` could all have."""
    setting = instance.setting
    for portion in ticking(allocation, "checking the guarantees"):
        kind = setting.guaranteed_share(agents, portion.lowest)
        claim = ShareClaim(quoted(portion.agent), kind, portion.guarantee, portion.witness or None)
        check_share(audit, instance[portion.agent].cumulative, setting, claim)


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    _check_shares(audit, instance, allocation, len(allocation))


def _check_ordinal(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    _check_shares(audit, instance, allocation, 2 * len(allocation) - 1)


MAXIMIN = Property(_check, covers=("witness",))
"""The 1-out-of-n share of a cake, or the 1-out-of-(n+1) share of a pie."""

OWN_LOWEST_MAXIMIN = Property(_check, covers=("witness", "lowest"))
"""The l-out-of-ln or l-out-of-(ln+1) share, where each agent has her own l."""

ORDINAL_MAXIMIN = Property(_check_ordinal, covers=("witness",))
"""The 1-out-of-(2n-1) share of a cake, or the 1-out-of-2n share of a pie."""
