"""Check that a maximin share is reached, and cannot be beaten.

It is reached if a partition that comes with it gives exactly that value. A 1-out-of-k share needs
no partition, since a greedy pass finds one (Theorem 3.5). A share whose pieces do not fit is 0.
A pinned agent's share is the value of her pin.

With one piece to a part, a higher share is a strict demand for each part, so the line decides
(Theorem 3.8). Any other kind of share is the highest score of a search, and needs a certificate.
"""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.pieces import check_separated, fills
from exactcake.checker.claims.searches import SearchClaim, share_search
from exactcake.checker.lemmas.line import Line
from exactcake.checker.proofs.trees import prove_search
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.geometry import Partition, pieces_of
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting, ShareKind
from exactcake.model.support import questions_for, works

PLAIN_SHARES = "each 1-out-of-k share is reached and cannot be beaten"


class StatedShare(NamedTuple):
    """A result says that the share of this kind is `value`, and that the `partition` reaches it.

    The partition is empty if the pieces do not fit, and None if the result leaves it out. With
    several pieces or with entitlements, piece j is in the bundle ``owners[j]``.
    """

    who: str
    kind: ShareKind
    value: mpq
    partition: Partition | None
    owners: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        """How a reason, and a saved proof, refer to this share."""
        return f"{self.who}: the {self.kind} share"


def check_share(audit: Audit, line: Line, agent: int, share: StatedShare) -> None:
    """The share of the line's agent with this number is as stated."""
    kind = share.kind
    if not 1 <= kind.lowest <= kind.parts:
        raise Rejected(f"{share.name} has no meaning")
    if share.value < 0:
        raise Rejected(f"{share.name} is negative")
    if not all(works(line.setting, question) for question in questions_for(kind)):
        raise Rejected(f"{share.name} is of a kind that this setting does not have")
    pin = line.setting.constraints.own(agent).pin
    if pin is not None:
        is_her_pin = share.partition in (None, (pin,)) and not share.owners
        if share.value != line.agents[agent].value(pin) or not is_her_pin:
            raise Rejected(f"{share.name} is not that of her pin")
        audit.checked.append("each pinned agent's share is the value of her pin")
    elif not share.partition and not line.can_repeat(Demand(agent), kind.parts):
        if share.value != 0:
            raise Rejected(f"{share.name} is 0, since {kind.parts} pieces do not fit")
    elif kind.pieces != 1 or kind.entitlements or share.owners:
        _check_bundle_share(audit, line, agent, share)
    elif share.partition is None and kind.lowest == 1:
        if not line.can_repeat(Demand(agent, share.value), kind.parts):
            raise Rejected(f"{share.name} is less than the stated {brief(share.value)}")
        require_unbeatable(audit, line, agent, share)
    else:
        _check_partitioned_share(audit, line, agent, share, share.partition or ())


def check_partition(
    audit: Audit, v: Cumulative, setting: Setting, share: StatedShare, partition: Partition
) -> list[mpq]:
    """The partition reaches exactly the stated share. Return its pieces' worths, sorted."""
    if len(partition) != share.kind.parts:
        raise Rejected(f"{share.name} comes with {len(partition)} pieces")
    check_separated(audit, share.name, partition, setting)
    level = v.lap_level if setting.is_pie else v.level
    worths = sorted([level(end) - level(start) for start, end in partition])
    excess = share.value - sum(worths[: share.kind.lowest], ZERO) / v.total
    if excess:
        side = "more" if excess > 0 else "less"
        raise Rejected(f"{share.name} is {brief(abs(excess))} {side} than its partition gives")
    return worths


def _check_partitioned_share(
    audit: Audit, line: Line, agent: int, share: StatedShare, partition: Partition
) -> None:
    kind = share.kind
    v = line.agents[agent]
    setting = line.setting
    worths = check_partition(audit, v, setting, share, partition)
    if kind.lowest > 1:
        prove_search(audit, share.name, SearchClaim(share_search(v, setting, kind), share.value))
        audit.checked.append("each l-out-of-k share is reached and cannot be beaten")
        return
    # By Lemma 5.6, an exactly separated partition of a cake has a piece with at least the share.
    # So if all its pieces are equal, nothing more has to be shown.
    if not setting.is_pie and worths[0] == worths[-1] and fills(partition, setting):
        audit.checked.append(PLAIN_SHARES)
    else:
        require_unbeatable(audit, line, agent, share)


def _check_bundle_share(audit: Audit, line: Line, agent: int, share: StatedShare) -> None:
    """A share with several pieces to a part, or with entitlements."""
    v = line.agents[agent]
    setting = line.setting
    kind = share.kind
    pieces = share.partition or ()
    if kind.lowest > 1:
        raise Rejected(f"{share.name} cannot have bundles")
    if kind.entitlements and not _are_entitlements(kind):
        raise Rejected(f"{share.name} does not have a positive entitlement for each part")
    if len(share.owners) != len(pieces) or not set(share.owners) <= set(range(kind.parts)):
        raise Rejected(f"{share.name} does not put each piece in a bundle")
    bundles = [pieces_of(bundle, share.owners, pieces) for bundle in range(kind.parts)]
    if not all(1 <= len(bundle) <= kind.pieces for bundle in bundles):
        raise Rejected(f"{share.name} does not come with bundles of 1 to {kind.pieces} pieces")
    check_separated(audit, share.name, pieces, setting)
    reached = min(v.bundle_value(bundle) / weight for bundle, weight in zip(bundles, kind.weights))
    if reached != share.value:
        raise Rejected(f"{share.name} is not what its bundles give")
    if not kind.has_bundles:
        require_unbeatable(audit, line, agent, share)
        return
    if kind.pieces > 1:
        prove_search(audit, share.name, SearchClaim(share_search(v, setting, kind), share.value))
    elif line.can_meet([Demand(agent, share.value * w, strict=True) for w in kind.weights]):
        raise Rejected(f"{share.name} is more than the stated {brief(share.value)}")
    audit.checked.append("each share is reached by its bundles and cannot be beaten")


def _are_entitlements(kind: ShareKind) -> bool:
    one_each = len(kind.entitlements) == kind.parts
    return one_each and min(kind.entitlements) > 0 and 0 <= kind.own < kind.parts


def require_unbeatable(audit: Audit, line: Line, agent: int, share: StatedShare) -> None:
    """Raise `Rejected` if the 1-out-of-k share, which is reached, is more than the stated one."""
    if line.can_repeat(Demand(agent, share.value, strict=True), share.kind.parts):
        raise Rejected(f"{share.name} is more than the stated {brief(share.value)}")
    audit.checked.append(PLAIN_SHARES)
