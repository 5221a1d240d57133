"""Check how much of their shares all agents can have at once.

The shares must be right, and the pieces must reach the stated ratio. With one piece each, a higher
ratio is a strict demand for each agent, so the line decides. With more it is a search, whose score
is the least ratio. An agent whose share is 0 has no ratio.
"""

from exactcake.checker.checks.allowed import check_allowed
from exactcake.checker.checks.pieces import check_agents, check_separated
from exactcake.checker.checks.shares import StatedShare, check_share
from exactcake.checker.claims.searches import SearchClaim, bundle_search
from exactcake.checker.lemmas.line import line_of
from exactcake.checker.proofs.trees import prove_search
from exactcake.checker.report import Audit, Rejected
from exactcake.model.demand import Demand, raised
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.model.support import Question, works
from exactcake.results.ratios import Allotment, BestRatio


def check_best_ratio(audit: Audit, instance: Instance, result: BestRatio) -> None:
    """All agents can have the stated ratio of their shares at once, and no higher one."""
    setting = instance.setting
    if not works(setting, Question("best-ratio")):
        raise Rejected("this setting has no best ratio")
    line = line_of(instance)

    def check(bundle: Allotment) -> None:
        who = quoted(bundle.agent)
        v = instance[bundle.agent].cumulative
        if bundle.value != v.bundle_value(bundle.pieces):
            raise Rejected(f"{who}: the stated value is wrong")
        agent = instance.index(bundle.agent)
        check_allowed(audit, instance, agent, bundle.pieces)
        share = StatedShare(who, result.kind(agent), bundle.share, bundle.partition, bundle.owners)
        check_share(audit, line, agent, share)
        check_allowed(audit, instance, agent, bundle.partition)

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
    nothing = list(map(Demand, range(len(bundles))))
    shares = [bundle.share for bundle in bundles]
    if ratio is not None and result.pieces > 1:
        search = bundle_search(line.agents, setting, result.pieces, [ZERO] * len(shares), shares)
        prove_search(audit, "the ratio", SearchClaim(search, ratio))
    elif ratio is not None and line.can_meet(raised(nothing, shares, ratio, strict=True)):
        raise Rejected("a higher ratio is possible")
    audit.checked.append("each value is right, and the smallest ratio to a share cannot be beaten")
