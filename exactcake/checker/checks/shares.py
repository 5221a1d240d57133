"""Check that a maximin share is reached, and cannot be beaten.

It is reached if a partition that comes with it gives exactly that value. A 1-out-of-k share of a
cake needs no partition, since a greedy pass finds one (Theorem 3.5).

A 1-out-of-k share cannot be beaten if the strict greedy pass fails on a cake (Theorem 3.8), or if
no lap falls short on a pie. Any other kind of share is the highest score of a search, and needs a
certificate.
"""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.pieces import check_separated, fills
from exactcake.checker.claims.searches import SearchClaim, share_search
from exactcake.checker.lemmas.laps import beating_start
from exactcake.checker.lemmas.passes import at_least, more_than, repeatedly
from exactcake.checker.proofs.searches import prove_search
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition, pieces_of
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting, ShareKind

PLAIN_SHARES = "each 1-out-of-k share is reached and cannot be beaten"


class StatedShare(NamedTuple):
    """A result says that the share of this kind is `value`, and that the `partition` reaches it.

    With several pieces or with entitlements, piece j is in the bundle ``owners[j]``.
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


def beatable(v: Cumulative, setting: Setting, parts: int, value: mpq) -> bool:
    """Whether the 1-out-of-`parts` share is more than a value that is not negative."""
    if not setting.fits(parts):
        return False
    if setting.is_pie:
        return beating_start(v, parts, setting.separation, value) is not None
    return repeatedly(more_than(v, value), parts, setting)


def check_share(audit: Audit, v: Cumulative, setting: Setting, share: StatedShare) -> None:
    """The agent's share is as stated. One whose pieces do not fit is 0, and has no partition."""
    kind = share.kind
    if not 1 <= kind.lowest <= kind.parts:
        raise Rejected(f"{share.name} has no meaning")
    if share.value < 0:
        raise Rejected(f"{share.name} is negative")
    if kind.pieces != 1 or kind.entitlements or share.owners:
        _check_bundle_share(audit, v, setting, share)
    elif share.partition is None:
        _check_bare_share(audit, v, setting, share)
    else:
        _check_partitioned_share(audit, v, setting, share, share.partition)


def _check_bare_share(audit: Audit, v: Cumulative, setting: Setting, share: StatedShare) -> None:
    parts = share.kind.parts
    if not setting.fits(parts):
        if share.value != 0:
            raise Rejected(f"{share.name} is 0, since {parts} pieces do not fit")
        return
    if setting.is_pie or share.kind.lowest > 1:
        raise Rejected(f"{share.name} comes with no partition")
    if not repeatedly(at_least(v, share.value), parts, setting):
        raise Rejected(f"{share.name} is less than the stated {brief(share.value)}")
    require_unbeatable(v, setting, share)
    audit.checked.append(PLAIN_SHARES)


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
    audit: Audit, v: Cumulative, setting: Setting, share: StatedShare, partition: Partition
) -> None:
    kind = share.kind
    worths = check_partition(audit, v, setting, share, partition)
    if kind.lowest > 1:
        prove_search(audit, share.name, SearchClaim(share_search(v, setting, kind), share.value))
        audit.checked.append("each l-out-of-k share is reached and cannot be beaten")
        return
    # By Lemma 5.6, an exactly separated partition of a cake has a piece with at least the share.
    # So if all its pieces are equal, nothing more has to be shown.
    proves_itself = not setting.is_pie and worths[0] == worths[-1] and fills(partition, setting)
    if not proves_itself:
        require_unbeatable(v, setting, share)
    audit.checked.append(PLAIN_SHARES)


def _check_bundle_share(audit: Audit, v: Cumulative, setting: Setting, share: StatedShare) -> None:
    """A share with several pieces to a part, or with entitlements."""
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
    if kind.has_bundles:
        prove_search(audit, share.name, SearchClaim(share_search(v, setting, kind), share.value))
    else:
        require_unbeatable(v, setting, share)
    audit.checked.append("each share is reached by its bundles and cannot be beaten")


def _are_entitlements(kind: ShareKind) -> bool:
    one_each = len(kind.entitlements) == kind.parts
    return one_each and min(kind.entitlements) > 0 and 0 <= kind.own < kind.parts


def require_unbeatable(v: Cumulative, setting: Setting, share: StatedShare) -> None:
    """Raise `Rejected` if the 1-out-of-k share is more than the stated one."""
    if beatable(v, setting, share.kind.parts, share.value):
        raise Rejected(f"{share.name} is more than the stated {brief(share.value)}")
