"""Check how much of their shares all agents can have at once.

The shares must be right, the pieces must reach the stated ratio, and a search whose score is the
least ratio of value to share must not be able to score more. An agent whose share is 0 has no
ratio.
"""

from gmpy2 import mpq

from exactcake.checker.checks.allowed import check_allowed
from exactcake.checker.checks.own_shares import check_own_share
from exactcake.checker.checks.pieces import check_agents, check_separated
from exactcake.checker.checks.shares import StatedShare
from exactcake.checker.checks.wants import Want, can_have
from exactcake.checker.claims.searches import SearchClaim, bundle_search
from exactcake.checker.proofs.searches import prove_search
from exactcake.checker.report import Audit, Rejected
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.results.ratios import Allotment, BestRatio


def check_best_ratio(audit: Audit, instance: Instance, result: BestRatio) -> None:
    """All agents can have the stated ratio of their shares at once, and no higher one."""
    setting = instance.setting

    def check(bundle: Allotment) -> None:
        who = quoted(bundle.agent)
        v = instance[bundle.agent].cumulative
        if bundle.value != v.bundle_value(bundle.pieces):
            raise Rejected(f"{who}: the stated value is wrong")
        agent = instance.index(bundle.agent)
        check_allowed(audit, instance, agent, bundle.pieces)
        share = StatedShare(who, result.kind(agent), bundle.share, bundle.partition, bundle.owners)
        check_own_share(audit, instance, agent, share)

    check_agents(audit, instance.names, [bundle.agent for bundle in result])
    bundles = [result[name] for name in instance.names]
    if not all(1 <= len(bundle.pieces) <= result.pieces for bundle in bundles):
        raise Rejected("an agent has no piece, or too many")
    handed_out = [piece for bundle in bundles for piece in bundle.pieces]
    check_separated(audit, "allocation", handed_out, setting)
    audit.each(check, bundles)
    ratio = min((bundle.value / bundle.share for bundle in bundles if bundle.share), default=None)
    if result.ratio != ratio:
        raise Rejected("the stated ratio is wrong")
    if ratio is not None:
        shares = [bundle.share for bundle in bundles]
        _check_unbeaten(audit, instance, ratio, shares, result.pieces)
    audit.checked.append("each value is right, and the smallest ratio to a share cannot be beaten")


def _check_unbeaten(
    audit: Audit, instance: Instance, ratio: mpq, shares: list[mpq], pieces: int
) -> None:
    """No allocation with at most so many `pieces` for each agent has a higher least ratio."""
    if instance.setting.has_grid:  # There, `check_own_share` refuses bundles.
        higher = [Want(i, ratio * share, strict=share > 0) for i, share in enumerate(shares)]
        if can_have(instance, higher):
            raise Rejected("a higher ratio is possible")
    else:
        floors = [ZERO] * len(shares)
        search = bundle_search(instance.cumulatives, instance.setting, pieces, floors, shares)
        prove_search(audit, "the ratio", SearchClaim(search, ratio))
