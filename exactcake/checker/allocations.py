"""Check an allocation against all that its rule promises."""

from exactcake.checker.pieces import check_layout, check_roll
from exactcake.checker.promises import PROMISES
from exactcake.checker.report import Audit
from exactcake.checker.shares import beatable, check_share
from exactcake.model.errors import quoted
from exactcake.model.geometry import fits
from exactcake.model.instance import Instance
from exactcake.model.notation import brief
from exactcake.model.results import (
    RULES,
    Allocation,
    Portion,
    benchmark_parts,
)


def check_allocation(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    rule, pieces = allocation.rule, [portion.piece for portion in allocation]
    setting = instance.span, instance.separation, instance.shape
    exact = rule in ("balanced", "equitable", "envy-free")
    if not (
        audit.require(rule in RULES, f"there is no rule {quoted(rule)}")
        and check_roll(audit, instance.names, [portion.agent for portion in allocation])
        and check_layout(audit, "allocation", pieces, *setting, exact)
    ):
        return
    for field, rules in _FIELDS.items():
        stray = getattr(allocation, field) is not None and rule not in rules
        audit.require(not stray, f"the rule {rule} has no {field}")
    for portion in allocation:
        who = quoted(portion.agent)
        error = portion.value - instance[portion.agent]._value(portion.piece)
        audit.require(error == 0, f"{who}: the stated value is off by {brief(error)}")
        audit.require(portion.value >= portion.guarantee, f"{who} gets less than the guarantee")
        audit.require(portion.lowest == 1 or rule == "mms", f"the rule {rule} has no lowest")
        if rule in ("equitable", "approx-mms"):
            audit.require(not portion.witness, f"the rule {rule} has no witness")
        if rule != "equitable":
            _check_guarantee(audit, instance, allocation, portion)
    audit.checked.append("each value is right and meets its guarantee")
    if allocation.queries is not None:
        audit.require(allocation.queries >= 0, "the number of queries is negative")
        audit.unchecked.append("the number of queries")
    if rule in PROMISES and not audit.reasons:
        PROMISES[rule](audit, instance, allocation)


def _check_guarantee(
    audit: Audit, instance: Instance, allocation: Allocation, portion: Portion
) -> None:
    who, v = quoted(portion.agent), instance[portion.agent]
    s, shape, value = instance.separation, instance.shape, portion.guarantee
    parts = benchmark_parts(allocation.rule, shape, len(allocation), portion.lowest)
    if allocation.rule != "approx-mms":
        check_share(audit, who, v, value, portion.witness or None, parts, s, shape, portion.lowest)
    elif allocation.epsilon is None or allocation.epsilon <= 0 or value < 0:
        audit.require(False, "approx-mms needs a positive epsilon and no negative guarantee")
    else:
        aim = value + allocation.epsilon
        short = fits(v.span, parts, s, shape) and beatable(v, parts, s, shape, aim)
        audit.require(not short, f"{who}: the guarantee is more than epsilon below the share")
        audit.checked.append("no guarantee is more than epsilon below the share")


_FIELDS = {
    "order": ["equitable"],
    "matrix": ["envy-free"],
    "ratio": ["balanced"],
    "orders": ["balanced"],
    "epsilon": ["approx-mms"],
    "queries": ["approx-mms", "ordinal"],
}
