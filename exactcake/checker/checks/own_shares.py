"""Check an agent's share where pieces are constrained.

On a grid, two greedy passes decide a 1-out-of-k share, of a pie too (`lemmas.grid_passes`).

With closed stretches and no grid, they are worthless, and all else is as before. Allowed pieces are
pieces, so what cannot be beaten without the constraint cannot be beaten with it. And pieces that
all have some value can be trimmed to allowed ones, so a positive share is reached with it if it is
reached without. A share of 0 needs no pieces, since it is 0 as well if they do not fit.
"""

from gmpy2 import mpq

from exactcake.checker.checks.allowed import check_allowed
from exactcake.checker.checks.shares import (
    PLAIN_SHARES,
    StatedShare,
    beatable,
    check_partition,
    check_share,
    require_unbeatable,
)
from exactcake.checker.lemmas.grid_passes import can_meet_repeatedly
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.instance import Instance
from exactcake.model.setting import ShareKind


def share_exceeds(instance: Instance, agent: int, parts: int, value: mpq) -> bool:
    """Whether the agent's 1-out-of-`parts` share is more than a value that is not negative."""
    if not instance.setting.has_grid:
        return beatable(instance.valuations[agent].cumulative, instance.setting, parts, value)
    slots = instance.slots
    return can_meet_repeatedly(slots, slots.agents[agent].more_than(value), parts)


def check_own_share(audit: Audit, instance: Instance, agent: int, share: StatedShare) -> None:
    """The share of the agent with this number is as stated, under the instance's constraints."""
    setting = instance.setting
    v = instance.valuations[agent].cumulative
    kind = share.kind
    is_plain = (
        kind._replace(own=0) == ShareKind(kind.parts) and kind.parts >= 1 and not share.owners
    )
    if setting.has_grid:
        if not is_plain:
            raise Rejected(f"{share.name} is of a kind that a grid does not have")
        _check_on_grid(audit, instance, agent, share)
    elif setting.is_constrained and is_plain and share.value == 0 and not share.partition:
        require_unbeatable(v, setting, share)
        audit.checked.append(PLAIN_SHARES)
    else:
        check_share(audit, v, setting, share)
    check_allowed(audit, instance, agent, share.partition or ())


def _check_on_grid(audit: Audit, instance: Instance, agent: int, share: StatedShare) -> None:
    parts = share.kind.parts
    if share.value < 0:
        raise Rejected(f"{share.name} is negative")
    if share.partition:
        v = instance.valuations[agent].cumulative
        check_partition(audit, v, instance.setting, share, share.partition)
    elif share.value:
        demand = instance.slots.agents[agent].at_least(share.value)
        if not can_meet_repeatedly(instance.slots, demand, parts):
            raise Rejected(f"{share.name} is less than the stated {brief(share.value)}")
    if share_exceeds(instance, agent, parts, share.value):
        raise Rejected(f"{share.name} is more than the stated {brief(share.value)}")
    audit.checked.append(PLAIN_SHARES)
