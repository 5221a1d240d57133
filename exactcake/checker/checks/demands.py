"""Check an answer to whether demands can be met.

A yes comes with the pieces. A no is the claim that a search, whose score is the least that any
agent has beyond her demand, cannot score even 0. With one piece each the line decides that, unless
weights for pooling show it sooner.
"""

from exactcake.checker.certificates import Forest
from exactcake.checker.checks.allowed import check_allowed
from exactcake.checker.checks.pieces import check_agents, check_separated
from exactcake.checker.claims.searches import SearchClaim, demand_search
from exactcake.checker.lemmas.line import line_of
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.checker.proofs.trees import prove_search
from exactcake.checker.report import Audit, Rejected
from exactcake.model.demand import Demand
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.results.feasibility import Bundle, Feasibility


def check_feasibility(audit: Audit, instance: Instance, answer: Feasibility) -> None:
    """The demands can be met exactly if the answer says so."""
    check_agents(audit, instance.names, [bundle.agent for bundle in answer.bundles])
    if any(bundle.demand < 0 for bundle in answer.bundles):
        raise Rejected("a demand is negative")
    if answer.pieces < 1:
        raise Rejected("the number of pieces is not positive")
    if answer.feasible:
        _check_yes(audit, instance, answer)
    else:
        _check_no(audit, instance, answer)


def _check_yes(audit: Audit, instance: Instance, answer: Feasibility) -> None:
    def check(bundle: Bundle) -> None:
        who = quoted(bundle.agent)
        value = instance[bundle.agent].cumulative.bundle_value(bundle.pieces)
        check_allowed(audit, instance, instance.index(bundle.agent), bundle.pieces)
        if bundle.value != value:
            raise Rejected(f"{who}: the stated value is wrong")
        if value < bundle.demand:
            raise Rejected(f"{who} gets less than her demand")

    if not all(1 <= len(bundle.pieces) <= answer.pieces for bundle in answer.bundles):
        raise Rejected("an agent has no piece, or too many")
    pieces = [piece for bundle in answer.bundles for piece in bundle.pieces]
    check_separated(audit, "allocation", pieces, instance.setting)
    audit.each(check, answer.bundles)
    audit.checked.append("each value is right and meets its demand")


def _check_no(audit: Audit, instance: Instance, answer: Feasibility) -> None:
    if any(bundle.pieces or bundle.value is not None for bundle in answer.bundles):
        raise Rejected("the answer is no, yet has pieces or values")
    wanted = {bundle.agent: bundle.demand for bundle in answer.bundles}
    demands = [wanted[name] for name in instance.names]
    search = demand_search(instance.cumulatives, instance.setting, answer.pieces, demands)
    claim = SearchClaim(search, ZERO, strict=True)
    if max(demands) > 1:
        pass  # Nobody can have more than the whole.
    elif answer.pieces > 1:
        prove_search(audit, "the answer no", claim)
    else:
        with audit.proving("the answer no", claim, Forest, default=Forest({})) as forest:
            is_ruled_out = ruled_out_from(claim, forest.weights) is not None
        each = [Demand(i, demand) for i, demand in enumerate(demands)]
        if not is_ruled_out and line_of(instance).can_meet(each):
            raise Rejected("the answer is no, but the demands can be met")
    audit.checked.append("no allocation meets the demands")
