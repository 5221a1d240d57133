"""Check an answer to whether demands can be met."""

from exactcake.checker.checks.pieces import check_agents, check_separated
from exactcake.checker.claims.searches import SearchClaim, demand_search
from exactcake.checker.proofs.searches import check_search
from exactcake.checker.report import Audit
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.results.feasibility import Feasibility


def check_feasibility(audit: Audit, instance: Instance, answer: Feasibility) -> None:
    bundles = answer.bundles
    if not (
        check_agents(audit, instance.names, [bundle.agent for bundle in bundles])
        and audit.require(min(b.demand for b in bundles) >= 0, "a demand is negative")
        and audit.require(answer.pieces >= 1, "the number of pieces is not positive")
    ):
        return
    if not answer.feasible:
        _check_refusal(audit, instance, answer)
        return
    pieces = [piece for bundle in bundles for piece in bundle.pieces]
    counted = all(1 <= len(bundle.pieces) <= answer.pieces for bundle in bundles)
    if audit.require(counted, "an agent has no piece, or too many") and check_separated(
        audit, "allocation", pieces, instance.setting
    ):
        for bundle in bundles:
            who, v = quoted(bundle.agent), instance[bundle.agent].cumulative
            value = sum(map(v.value, bundle.pieces), ZERO)
            audit.require(bundle.value == value, f"{who}: the stated value is wrong")
            audit.require(value >= bundle.demand, f"{who} gets less than her demand")
        audit.checked.append("each value is right and meets its demand")


def _check_refusal(audit: Audit, instance: Instance, answer: Feasibility) -> None:
    empty = all(not b.pieces and b.value is None for b in answer.bundles)
    audit.require(empty, "the answer is no, yet has pieces or values")
    wanted = {bundle.agent: bundle.demand for bundle in answer.bundles}
    demands = [wanted[name] for name in instance.names]
    if max(demands) <= 1:
        search = demand_search(instance.cumulatives, instance.setting, answer.pieces, demands)
        check_search(audit, "the answer no", SearchClaim(search, ZERO, strict=True))
    audit.checked.append("no allocation meets the demands")
