"""Re-derive from the instance all that a result claims."""

from gmpy2 import mpq

from exactcake.checker.checks.allocations import check_allocation
from exactcake.checker.checks.curves import check_curve
from exactcake.checker.checks.demands import check_feasibility
from exactcake.checker.checks.pieces import check_agents
from exactcake.checker.checks.ratios import check_best_ratio
from exactcake.checker.checks.shares import ShareClaim, check_share
from exactcake.checker.report import Audit
from exactcake.display.notation import brief
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import ticking
from exactcake.model.setting import Setting, ShareKind
from exactcake.model.valuation import Valuation
from exactcake.results.allocation import Allocation
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Feasibility
from exactcake.results.kinds import Result
from exactcake.results.ratios import BestRatio
from exactcake.results.shares import Share, Shares


def audit_result(audit: Audit, instance: Instance | ValuationLike, result: Result) -> None:
    if not isinstance(result, Result):
        raise InputError(f"check needs a result of exactcake; got {type(result).__name__}")
    if isinstance(instance, Instance) and not isinstance(result, Share | Curve):
        _same_steps(audit, instance.tolerance, result.tolerance)
        audit.require(result.calendar == instance.calendar, "the result is for other dates or days")
    if not isinstance(result, Allocation | Feasibility | BestRatio):
        _check_each(audit, instance, result)
    elif not isinstance(instance, Instance):
        raise InputError("this result has to be checked against a whole Instance")
    elif _same_setting(audit, instance, result):
        if isinstance(result, Allocation):
            check_allocation(audit, instance, result)
        elif isinstance(result, BestRatio):
            check_best_ratio(audit, instance, result)
        else:
            check_feasibility(audit, instance, result)


def _check_each(
    audit: Audit, subject: Instance | ValuationLike, result: Share | Shares | Curve | Curves
) -> None:
    """Check results that hold for each agent on her own."""
    entries: list[Share | Curve] = [result] if isinstance(result, Share | Curve) else list(result)
    questions = {
        (e.kind._replace(own=0), e.method) if isinstance(e, Share) else e.parts for e in entries
    }
    if not audit.require(len(questions) == 1, "the result does not answer one question for all"):
        return
    if not isinstance(subject, Instance):
        if len(entries) != 1:
            raise InputError("this result has to be checked against a whole Instance")
        _check_one(audit, as_valuation(subject), entries[0])
        return
    listed = [subject.names[0] if entry.agent is None else entry.agent for entry in entries]
    expected = subject.names if result.agent is None else (result.agent,)
    if len(subject.names) > 1 and any(entry.agent is None for entry in entries):
        raise InputError("the result names no agent; check it against her valuation alone")
    known = audit.require(expected[0] in subject.names, f"no agent is named {quoted(expected[0])}")
    if known and check_agents(audit, expected, listed):
        for name, entry in ticking(zip(listed, entries), "checking the agents"):
            if isinstance(entry, Share) and entry.entitlements and entry.agent is not None:
                mine = entry.own == subject.index(name) and entry.parts == len(subject.names)
                audit.require(mine, f"{quoted(name)} has another agent's entitlement")
            if _same_setting(audit, subject, entry):
                _check_one(audit, subject[name], entry)


def _check_one(audit: Audit, v: Valuation, entry: Share | Curve) -> None:
    who = "the agent" if entry.agent is None else quoted(entry.agent)
    audit.require(entry.agent is None or entry.agent.strip(), "an agent's name is empty")
    _same_steps(audit, v.tolerance, entry.tolerance)
    if isinstance(entry, Curve):
        check_curve(audit, who, v.cumulative, entry)
    else:
        by_appendix_a = (
            entry.method == "appendix-a"
            and entry.shape == "cake"
            and entry.kind == ShareKind(entry.parts)
        )
        audit.require(
            entry.method == "auto" or by_appendix_a, f"{who}: that method cannot give this"
        )
        claim = ShareClaim(who, entry.kind, entry.value, entry.partition, entry.owners)
        check_share(audit, v.cumulative, Setting(v.span, entry.separation, entry.shape), claim)


def _same_steps(audit: Audit, true: mpq | None, stated: mpq | None) -> None:
    """A result for steps must not pass for an exact one about their slopes."""
    if stated != true:
        claimed, actual = ("none" if bound is None else brief(bound) for bound in (stated, true))
        audit.fail(f"the result states a tolerance of {claimed}, but the instance has {actual}")
    elif true is not None:
        audit.checked.append(
            f"all this for the steps, which are within {brief(true)} of the slopes"
        )


def _same_setting(
    audit: Audit, instance: Instance, result: Share | Curve | Allocation | Feasibility | BestRatio
) -> bool:
    if isinstance(result, Curve):  # it holds for every separation
        return audit.require(instance.shape == "cake", "a curve is for a cake, not a pie")
    return audit.require(
        (result.shape, result.separation) == (instance.shape, instance.separation),
        f"the result is for a {result.shape} with separation {brief(result.separation)}, "
        f"not a {instance.shape} with separation {brief(instance.separation)}",
    )
