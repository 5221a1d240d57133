"""Check how much of their shares all agents can have at once."""

from exactcake.checker.checks.pieces import check_agents, check_separated
from exactcake.checker.checks.shares import ShareClaim, check_share
from exactcake.checker.claims.searches import SearchClaim, bundle_search
from exactcake.checker.proofs.searches import check_search
from exactcake.checker.report import Audit
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.model.setting import ShareKind
from exactcake.results.ratios import BestRatio


def check_best_ratio(audit: Audit, instance: Instance, result: BestRatio) -> None:
    n, setting, entitlements = len(instance.names), instance.setting, result.entitlements
    if not (
        check_agents(audit, instance.names, [bundle.agent for bundle in result])
        and audit.require(
            all(1 <= len(b.pieces) <= result.pieces for b in result),
            "an agent has no piece, or too many",
        )
        and check_separated(audit, "allocation", [p for b in result for p in b.pieces], setting)
    ):
        return
    bundles = [result[name] for name in instance.names]
    for i, (bundle, v) in enumerate(zip(bundles, instance.cumulatives)):
        who, kind = quoted(bundle.agent), ShareKind(n, 1, result.pieces, entitlements, i)
        audit.require(
            bundle.value == sum(map(v.value, bundle.pieces), ZERO),
            f"{who}: the stated value is wrong",
        )
        check_share(
            audit, v, setting, ShareClaim(who, kind, bundle.share, bundle.partition, bundle.owners)
        )
    ratio = min((bundle.value / bundle.share for bundle in bundles if bundle.share), default=None)
    audit.require(result.ratio == ratio, "the stated ratio is wrong")
    if ratio is not None:
        shares = [bundle.share for bundle in bundles]
        search = bundle_search(instance.cumulatives, setting, result.pieces, [ZERO] * n, shares)
        check_search(audit, "the ratio", SearchClaim(search, ratio))
    audit.checked.append("each value is right, and the smallest ratio to a share cannot be beaten")
