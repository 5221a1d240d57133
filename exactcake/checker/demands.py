"""Check an answer to whether demands can be met."""

from exactcake.checker.passes import at_least, in_any_order
from exactcake.checker.pieces import check_agents, check_separated
from exactcake.checker.report import Audit
from exactcake.model import limits
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.results.feasibility import Feasibility


def check_feasibility(audit: Audit, instance: Instance, answer: Feasibility) -> None:
    bundles = answer.bundles
    if not check_agents(audit, instance.names, [bundle.agent for bundle in bundles]):
        return
    if not audit.require(min(b.demand for b in bundles) >= 0, "a demand is negative"):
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
    setting = instance.setting
    audit.require(not any(b.pieces for b in answer.bundles), "the answer is no, yet has pieces")
    small = len(answer.bundles) <= limits.BALANCED_AGENTS
    if small:
        demands = [at_least(instance[b.agent].cumulative, b.demand) for b in answer.bundles]
        met = in_any_order(demands, setting.cut_open())
        audit.require(not met, "the demands can be met")
        opened = " on the pie cut open at its end" if setting.is_pie else ""
        audit.checked.append(f"no order meets the demands with one piece each{opened}")
    if not small or setting.is_pie or answer.pieces > 1:
        audit.unchecked.append("that no other allocation meets the demands")
