"""Check that a share is reached and cannot be beaten."""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.pieces import check_separated, fills
from exactcake.checker.claims.searches import SearchClaim, share_search
from exactcake.checker.lemmas.laps import beating_start
from exactcake.checker.lemmas.passes import at_least, more_than, repeatedly
from exactcake.checker.proofs.searches import check_search
from exactcake.checker.report import Audit
from exactcake.display.notation import brief
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting, ShareKind


class ShareClaim(NamedTuple):
    """The share of this kind is `value`. Without a partition, a greedy pass has to reach it."""

    who: str
    kind: ShareKind
    value: mpq
    partition: Partition | None
    owners: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.who}: the {self.kind} share"


def beatable(v: Cumulative, setting: Setting, parts: int, value: mpq) -> bool:
    """Whether the 1-out-of-`parts` share is more than the non-negative `value`."""
    if setting.is_pie:
        return beating_start(v, parts, setting.separation, value) is not None
    return repeatedly(more_than(v, value), parts, setting)


def check_share(audit: Audit, v: Cumulative, setting: Setting, claim: ShareClaim) -> None:
    parts, lowest, value, name = claim.kind.parts, claim.kind.lowest, claim.value, claim.name
    if claim.kind.pieces != 1 or claim.kind.entitlements or claim.owners:
        _check_bundles(audit, v, setting, claim)
        return
    if not audit.require(0 <= value <= 1 and 1 <= lowest <= parts, f"{name} is out of range"):
        return
    if claim.partition is None and not setting.fits(parts):
        audit.require(value == 0, f"{name} is 0, since {parts} pieces do not fit")
        return
    proved = False
    if claim.partition is not None:
        proved = _check_partition(audit, v, setting, claim, claim.partition)
    elif setting.is_pie or lowest > 1:
        audit.fail(f"{name} comes with no partition")
        return
    elif not repeatedly(at_least(v, value), parts, setting):
        audit.fail(f"{name} is less than the stated {brief(value)}")
    if lowest > 1:
        check_search(audit, name, SearchClaim(share_search(v, setting, claim.kind), value))
        audit.checked.append("each l-out-of-k share is reached and cannot be beaten")
        return
    if not proved and beatable(v, setting, parts, value):
        audit.fail(f"{name} is more than the stated {brief(value)}")
    audit.checked.append("each 1-out-of-k share is reached and cannot be beaten")


def _check_bundles(audit: Audit, v: Cumulative, setting: Setting, claim: ShareClaim) -> None:
    """A share with several pieces each, or with entitlements."""
    kind, pieces, name = claim.kind, claim.partition or (), claim.name
    weighted = len(kind.entitlements) == kind.parts > kind.own >= 0 and min(kind.entitlements) > 0
    sizes = [claim.owners.count(bundle) for bundle in range(kind.parts)]
    if not (
        audit.require(
            kind.lowest == 1 and (weighted or not kind.entitlements), f"{name} has no meaning"
        )
        and audit.require(
            sum(sizes) == len(claim.owners) == len(pieces) > 0
            and 1 <= min(sizes) <= max(sizes) <= kind.pieces,
            f"{name} does not come with bundles of 1 to {kind.pieces} pieces",
        )
        and check_separated(audit, name, pieces, setting)
    ):
        return
    values = [ZERO] * kind.parts
    for bundle, piece in zip(claim.owners, pieces):
        values[bundle] += v.value(piece)
    reached = min(value / weight for value, weight in zip(values, kind.weights))
    audit.require(reached == claim.value, f"{name} is not what its bundles give")
    if kind.has_bundles:
        check_search(audit, name, SearchClaim(share_search(v, setting, kind), claim.value))
    else:
        audit.require(not beatable(v, setting, kind.parts, reached), f"{name} can be beaten")
    audit.checked.append("each share is reached by its bundles and cannot be beaten")


def _check_partition(
    audit: Audit, v: Cumulative, setting: Setting, claim: ShareClaim, partition: Partition
) -> bool:
    """Check that the partition gives the value. Return whether it also shows that to be the best.

    By Lemma 5.6, some piece of an exactly separated partition of a cake is worth the 1-out-of-k
    share. So if the pieces are all equal, no strict pass is needed.
    """
    if len(partition) != claim.kind.parts:
        return audit.fail(f"{claim.name} comes with {len(partition)} pieces")
    if not check_separated(audit, claim.name, partition, setting):
        return False
    level = v.lap_level if setting.is_pie else v.level
    worths = sorted([level(end) - level(start) for start, end in partition])
    short = claim.value - sum(worths[: claim.kind.lowest], ZERO) / v.total
    if short:
        side = "more" if short > 0 else "less"
        audit.fail(f"{claim.name} is {brief(abs(short))} {side} than its partition gives")
    return not setting.is_pie and worths[0] == worths[-1] and fills(partition, setting)
