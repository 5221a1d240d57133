"""Check that a result is about this instance, and send it to the check for its kind.

A result is about an instance if it has the same setting, the same dates and the same tolerance.
The setting is compared as a whole, so no constraint of the instance can be passed over. (Whether
numbers print as clock times is no part of what a result states.)

All the checks take a result's numbers to be exact, so one that holds a float is rejected here.
"""

from collections.abc import Mapping
from dataclasses import is_dataclass, replace
from numbers import Number, Rational
from typing import assert_never

from gmpy2 import mpq

from exactcake.checker.checks.allocations import check_allocation
from exactcake.checker.checks.allowed import check_allowed
from exactcake.checker.checks.assessments import check_assessment
from exactcake.checker.checks.curves import check_curve
from exactcake.checker.checks.demands import check_feasibility
from exactcake.checker.checks.pieces import check_agents
from exactcake.checker.checks.ratios import check_best_ratio
from exactcake.checker.checks.shares import StatedShare, check_share
from exactcake.checker.lemmas.line import ContinuousLine, line_of
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.axis import Axis
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import Constraints, Setting, ShareKind
from exactcake.model.support import APPENDIX_A, works
from exactcake.model.valuation import Valuation
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Feasibility
from exactcake.results.kinds import Result
from exactcake.results.parts import UNSTATED_SPAN
from exactcake.results.ratios import BestRatio
from exactcake.results.shares import Share, Shares


def check_result(audit: Audit, subject: Instance | ValuationLike, result: Result) -> None:
    """Check all that a result states about an instance, or about one valuation."""
    if not isinstance(result, Result):
        raise InputError(f"check needs a result of exactcake; got {type(result).__name__}")
    if not _is_exact(result):
        raise Rejected("the result holds a number that is not an exact rational")
    if not isinstance(subject, Instance):
        _check_alone(audit, as_valuation(subject), result)
        return
    is_entry = isinstance(result, Share | Curve)  # That is about one valuation, which may be bare.
    if not is_entry:
        _check_tolerance(audit, result.tolerance, subject.tolerance)
    if not (_is_on(result.calendar, subject.calendar) or (is_entry and result.calendar is None)):
        stated, true = map(_first_moment, (result.axis, subject.axis))
        raise Rejected(f"the result is for other dates or days: from {stated}, not {true}")
    if isinstance(result, Share | Shares | Curve | Curves):
        _check_entries(audit, subject, result)
        return
    _check_setting(result.setting, subject.setting)
    match result:
        case Allocation():
            check_allocation(audit, subject, result)
        case Assessment():
            check_assessment(audit, subject, result)
        case BestRatio():
            check_best_ratio(audit, subject, result)
        case Feasibility():
            check_feasibility(audit, subject, result)
        case _:
            assert_never(result)


def _is_on(stated: Axis | None, true: Axis | None) -> bool:
    """Whether a result's positions mean the instance's dates or days.

    Each time is shown with its offset. So a result that names no zone need only count from the same
    instant, by the first offset.
    """
    if stated is None or true is None or stated.zone is not None:
        return stated == true and getattr(stated, "zone", None) == getattr(true, "zone", None)
    if not stated.offsets:  # Plain clock times are right for as long as the clocks do not change.
        return len(true.offsets) <= 1 and stated == replace(true, offsets=())
    return replace(stated, offsets=stated.offsets[:1]) == replace(true, offsets=true.offsets[:1])


def _first_moment(axis: Axis) -> str:
    return axis.position(ZERO) + (f" in {axis.zone}" if axis.zone else "")


def _is_exact(item: object) -> bool:
    """Whether all the numbers in a result, or in a part of one, are rationals."""
    if isinstance(item, tuple | list):
        return set(map(type, item)) == {mpq} or all(map(_is_exact, item))
    if isinstance(item, Mapping):
        return all(map(_is_exact, item.values()))
    if is_dataclass(item):
        return all(_is_exact(field) for name, field in vars(item).items() if name != "trace")
    return isinstance(item, Rational) or not isinstance(item, Number)


def _check_alone(audit: Audit, v: Valuation, result: Result) -> None:
    """A valuation has only a span, so the rest of the setting is whatever the result states."""
    entries = _entries(result) if isinstance(result, Share | Shares | Curve | Curves) else []
    if len(entries) != 1 or (result.setting.is_constrained and entries[0].agent is not None):
        raise InputError("this result has to be checked against a whole Instance")
    (entry,) = entries
    if v.tolerance is not None and (result.tolerance or 0) < v.tolerance:
        raise Rejected("the result does not state the tolerance of the valuation's steps")
    if entry.setting.separation < 0:
        raise Rejected("the separation is negative")
    setting = entry.setting._replace(span=v.span)
    if setting.is_constrained:
        given = {name: x for name, x in setting.constraints._asdict().items() if x}
        _check_entries(audit, Instance([v], setting.separation, setting.shape, **given), entry)
    elif (share := _check_entry(audit, v, setting, entry)) is not None:
        check_share(audit, ContinuousLine([v.cumulative], setting), 0, share)


def _check_entries(
    audit: Audit, instance: Instance, result: Share | Shares | Curve | Curves
) -> None:
    """Check a result that has an entry for each agent, or for the one that it names."""
    entries = _entries(result)
    if len(set(map(_question, entries))) != 1:
        raise Rejected("the result does not answer one question for all")
    if len(instance.names) > 1 and any(entry.agent is None for entry in entries):
        raise InputError("the result names no agent; check it against her valuation alone")
    if result.agent is not None and result.agent not in instance.names:
        raise Rejected(f"no agent is named {quoted(result.agent)}")

    def name_of(entry: Share | Curve) -> str:
        return instance.names[0] if entry.agent is None else entry.agent

    def check(entry: Share | Curve) -> None:
        name = name_of(entry)
        if isinstance(entry, Share) and entry.entitlements and entry.agent is not None:
            _check_entitlement(instance, name, entry)
        share = _check_entry(audit, instance[name], instance.setting, entry)
        if share is not None:
            agent = instance.index(name)
            check_share(audit, line, agent, share)
            check_allowed(audit, instance, agent, share.partition or ())

    line = line_of(instance)
    expected = instance.names if result.agent is None else [result.agent]
    check_agents(audit, expected, list(map(name_of, entries)))
    audit.each(check, ticking(entries, "checking the agents"))


def _entries(result: Share | Shares | Curve | Curves) -> list[Share | Curve]:
    return [result] if isinstance(result, Share | Curve) else list(result)


def _question(entry: Share | Curve) -> object:
    """What was asked. A table or a file states this once, for all the agents."""
    if isinstance(entry, Curve):
        return entry.parts
    return entry.kind._replace(own=0), entry.method


def _check_entitlement(instance: Instance, name: str, share: Share) -> None:
    if share.parts != len(instance.names):
        raise Rejected("the entitlements are not one for each agent")
    if share.own != instance.index(name):
        raise Rejected(f"{quoted(name)} has another agent's entitlement")


def _check_entry(
    audit: Audit, v: Valuation, setting: Setting, entry: Share | Curve
) -> StatedShare | None:
    """Check one agent's curve. Of a share, check all but what it states, and return that."""
    if entry.agent is not None and not entry.agent.strip():
        raise Rejected("an agent's name is empty")
    who = "the agent" if entry.agent is None else quoted(entry.agent)
    _check_tolerance(audit, entry.tolerance, v.tolerance)
    if isinstance(entry, Curve):
        # A curve holds for every separation, but only on a cake with no other constraint.
        cake = Setting(v.span, ZERO)
        _check_setting(entry.setting, cake)
        _check_setting(cake, setting._replace(separation=ZERO))
        check_curve(audit, who, v.cumulative, entry)
        return None
    _check_setting(entry.setting, setting)
    suits_appendix_a = works(setting, APPENDIX_A) and entry.kind == ShareKind(entry.parts)
    if entry.method != "auto" and not (entry.method == "appendix-a" and suits_appendix_a):
        raise Rejected(f"{who}: that method cannot give this")
    if entry.trace is not None:
        audit.unchecked.append("the trace of appendix A")
    return StatedShare(who, entry.kind, entry.value, entry.partition, entry.owners)


def _check_setting(stated: Setting, true: Setting) -> None:
    """The two must agree in every field. A file of format 1 need not state its span."""
    if stated.span == UNSTATED_SPAN:
        stated = stated._replace(span=true.span)
    for name, ours, theirs in zip(Setting._fields, stated, true):
        if ours != theirs:
            raise Rejected(f"the result is for {_difference(name, ours, theirs)}")


def _difference(name: str, ours: object, theirs: object) -> str:
    if isinstance(ours, Constraints) and isinstance(theirs, Constraints):
        fields = zip(Constraints._fields, ours, theirs)
        return f"other constraints: {', '.join(key for key, a, b in fields if a != b)}"
    return f"the {name} {_shown(ours)}, not {_shown(theirs)}"


def _shown(field: object) -> str:
    if isinstance(field, tuple):
        return f"[{', '.join(map(_shown, field))}]"
    return brief(field) if isinstance(field, mpq) else str(field)


def _check_tolerance(audit: Audit, stated: mpq | None, true: mpq | None) -> None:
    """A result for steps must not pass for an exact one about the slopes that they stand in for."""
    if stated != true:
        ours, theirs = ("none" if bound is None else brief(bound) for bound in (stated, true))
        raise Rejected(f"the result states a tolerance of {ours}, but the instance has {theirs}")
    if true is not None:
        within = brief(true)
        audit.checked.append(f"all this for the steps, which are within {within} of the slopes")
