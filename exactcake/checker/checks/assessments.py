"""Check an assessment: every figure and every verdict is derived again from its pieces.

The shares are checked like any others. An assessment keeps no partitions, so on a pie the checker
asks for a witness that each share is reached. Pareto optimality and the smallest k may be left
undecided, and then claim nothing.
The wording of a witness and a count of queries cannot be confirmed. Nor is a user's own property,
since checking a file never runs the code that it names.
"""

from collections.abc import Iterable

from exactcake.checker.certificates import Witness
from exactcake.checker.checks.fairness import OF_ITEMS, definition_of, is_own, ordinal_parts
from exactcake.checker.checks.pareto import check_better, check_pareto_optimal
from exactcake.checker.checks.pieces import check_agents
from exactcake.checker.checks.plans import Plan
from exactcake.checker.checks.shares import (
    StatedShare,
    check_partition,
    check_share,
    require_unbeatable,
)
from exactcake.checker.checks.verdicts import lacks_share, witnesses
from exactcake.checker.claims import ReachClaim
from exactcake.checker.report import Audit, Rejected
from exactcake.model.errors import quoted
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.setting import ROWS, ShareKind
from exactcake.results.assessment import (
    ALLOWED,
    PARETO_OPTIMAL,
    PROPERTIES,
    Assessment,
    Standing,
)


def check_assessment(audit: Audit, instance: Instance, found: Assessment) -> None:
    """All that the assessment says about its pieces is true."""
    check_agents(audit, instance.names, [standing.agent for standing in found])
    standings = [found[name] for name in instance.names]
    plan = _plan_of(instance, [standing.as_given for standing in standings])
    audit.each(lambda one: _check_standing(audit, plan, one), ticking(standings, "checking shares"))
    if found.welfare != plan.welfare:
        raise Rejected("'welfare' is wrong")
    if found.waste != plan.waste:
        raise Rejected("'waste' is wrong")
    audit.checked.append("each value, ratio and envy is right, and so are the welfare and waste")
    _check_verdicts(audit, plan, found, standings)
    _check_pareto_verdict(audit, plan, found)
    if found.smallest_k is not None:
        check_smallest_k(audit, plan, found.smallest_k)
    if found.queries is not None:
        audit.unchecked.append("the number of queries")


def _plan_of(instance: Instance, bundles: Iterable[Partition]) -> Plan:
    given = list(bundles)
    if any(piece.end < piece.start for bundle in given for piece in bundle):
        raise Rejected("a piece ends before it starts")
    return Plan(instance, given)


def _check_standing(audit: Audit, plan: Plan, standing: Standing) -> None:
    who = quoted(standing.agent)
    i = plan.instance.index(standing.agent)
    if standing.pieces != plan.bundles[i]:
        raise Rejected(f"{who}: the pieces are not joined and listed from left to right")
    if standing.value != plan.values[i]:
        raise Rejected(f"{who}: the stated value is wrong")
    if standing.envy != plan.envy(i):
        raise Rejected(f"{who}: the stated envy is wrong")
    if standing.ratio != (standing.value / standing.share if standing.share else None):
        raise Rejected(f"{who}: the stated ratio is wrong")
    if standing.queries is not None and standing.queries < 0:
        raise Rejected(f"{who}: the number of queries is negative")
    line = plan.line
    n = plan.setting.unpinned(len(plan.names))
    share = StatedShare(who, ShareKind(n), standing.share, None)
    if line.needs_witness and share.value > 0:
        claim = ReachClaim(line.agents[i], line.setting, n, share.value)
        with audit.proving(share.name, claim, Witness) as witness:
            check_partition(audit, line.agents[i], line.setting, share, witness.partition)
        require_unbeatable(audit, line, i, share)
    else:
        check_share(audit, line, i, share)


def _check_verdicts(audit: Audit, plan: Plan, found: Assessment, standings: list[Standing]) -> None:
    """The verdicts that can be read off the plan."""
    may_be_left_out = set() if plan.setting.is_constrained else {ALLOWED}
    expected = {*PROPERTIES, *found.required}
    if not expected - may_be_left_out <= set(found.properties) <= expected:
        raise Rejected("it does not have one verdict for each property")
    if set(found.witnesses) != {name for name, holds in found.properties.items() if not holds}:
        raise Rejected("it does not have a witness for just the properties that do not hold")
    ordinals = {name: parts for name in found.required if (parts := ordinal_parts(name))}
    own = list(filter(is_own, found.required))
    others = [name for name in found.required if name not in (*ordinals, *own, *PROPERTIES)]
    if not all(map(definition_of, others)):
        raise Rejected("it requires a property that has no definition")
    if set(others) & set(OF_ITEMS) and plan.setting.constraints.grid != ROWS:
        raise Rejected("it requires a property of items, but has none")
    for name, witness in witnesses(plan, lambda i, _: standings[i].share, others).items():
        if found.properties.get(name, True) is not (witness is None):
            raise Rejected(f"the verdict on {name} is wrong")
    for name, parts in ordinals.items():
        if found.properties[name] is not (lacks_share(plan, parts) is None):
            raise Rejected(f"the verdict on {name} is wrong")
    audit.unchecked += [f"the verdict on {name}" for name in own]
    audit.checked.append("each verdict that follows from the pieces and the shares is right")
    if found.witnesses:
        audit.unchecked.append("the wording of the witnesses")


def _check_pareto_verdict(audit: Audit, plan: Plan, found: Assessment) -> None:
    holds = found.properties[PARETO_OPTIMAL]
    if (found.better is not None) != (holds is False):
        raise Rejected("it must show a better allocation exactly if it is not Pareto optimal")
    if holds:
        check_pareto_optimal(audit, plan)
    if found.better is None:
        return
    check_agents(audit, plan.names, list(found.better))
    rival = _plan_of(plan.instance, [found.better[name] for name in plan.names])
    check_better(audit, plan, rival)
    # A file of format 1 need not state these values.
    if found.better_values and found.better_values != dict(zip(plan.names, rival.values)):
        raise Rejected("the values in the better allocation are wrong")


def check_smallest_k(audit: Audit, plan: Plan, k: int) -> None:
    """Everyone has her 1-out-of-k share, and someone lacks the one before. Shares fall with k."""
    if k < 1:
        raise Rejected("the smallest k is not positive")
    if lacks_share(plan, k) is not None:
        raise Rejected(f"someone has less than her 1-out-of-{k} share")
    if k > 1 and lacks_share(plan, k - 1) is None:
        raise Rejected(f"everyone has her 1-out-of-{k - 1} share already")
    audit.checked.append("the smallest k for which everyone has her 1-out-of-k share is right")
