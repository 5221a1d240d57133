"""`assess`: which properties does an allocation have?"""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, overload

from gmpy2 import mpq

from exactcake.api.certifying import Certifier, certifying, require_instance
from exactcake.api.properties import Required, as_properties
from exactcake.checker.certificates import Certificate, Witness
from exactcake.checker.checks.assessments import check_smallest_k
from exactcake.checker.checks.pareto import check_better, check_pareto_optimal
from exactcake.checker.checks.plans import Plan
from exactcake.checker.checks.verdicts import witnesses
from exactcake.checker.claims import ReachClaim
from exactcake.io.bundles import as_bundles
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.errors import LimitError, TimeLimitError
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.model.progress import Progress, ticking, watch
from exactcake.model.rational import Number
from exactcake.results.assessment import (
    ALLOWED,
    PARETO_OPTIMAL,
    Assessment,
    SmallestK,
    Standing,
)
from exactcake.results.network import NetworkAssessment
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.optimum import Solved
from exactcake.solvers.pareto import better_plan
from exactcake.solvers.shares import fewest_parts


class _DefaultSeconds(int):
    """The default time limit has its own identity, so a caller's own 20 is not taken for it."""


SEARCH_SECONDS: int = _DefaultSeconds(20)
_UNASKED_SECONDS = 1
_MOST_NAMED = 3


@overload
def assess(
    instance: Instance,
    pieces: Any,
    require: Required = (),
    *,
    time_limit: Number | None = SEARCH_SECONDS,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Assessment: ...
@overload
def assess(
    instance: Network,
    pieces: Any,
    require: Required = (),
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> NetworkAssessment: ...
def assess(
    instance: Instance | Network,
    pieces: Any,
    require: Required = (),
    *,
    time_limit: Number | None = SEARCH_SECONDS,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Assessment | NetworkAssessment:
    """Report each agent's value, share and envy, and which properties the `pieces` have.

    The properties are separated, exactly-separated, connected, mms-fair, proportional, envy-free,
    equitable and pareto-optimal; allowed, if the instance has constraints; and, if they are
    required, those such as 1-out-of-3, 3/4-mms-fair, envy-at-most-1/10, ef1, efx and your own.
    Pieces that overlap or leave the cake are findings, not errors. On a `Network` the properties
    are separated, connected, mms-fair, proportional and envy-free.

    Parameters
    ----------
    instance : Instance or Network
        The agents, what they divide, the separation and any constraints.
    pieces : result, dict or list
        A result, a dict by name or index, or a list in the agents' order. An agent has a pair
        (start, end) or a list of pairs, written like the instance's positions. On a network she has
        a `NetworkPiece`, or a dict of its nodes and stretches.
    require : str or list
        The properties that must hold for the result to be true under `bool`. Your own is a function
        of the matrix of each agent's value for each piece, or ``"FILE.py:FUNCTION"``.
    time_limit : number or None
        The seconds for each of two searches: for a better allocation, and for the smallest k. If
        you give none, and require only properties that need no search, they get 1 s.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    Assessment or NetworkAssessment
        The figures and the verdicts. A search that runs out of time leaves its verdict undecided.

    Raises
    ------
    InputError
        If the pieces cannot be read, or a property is unknown.

    Examples
    --------
    >>> instance = Instance({"Ann": [1, 1, 0], "Ben": [1, 1, 1]}, separation=1)
    >>> found = assess(instance, {"Ann": (0, 1), "Ben": (2, 3)})
    >>> found.properties["mms-fair"], found.witnesses["proportional"]
    (True, 'Ben has 1/3, less than 1/2')
    """
    if isinstance(instance, Network):
        from exactcake.api.networks import assess_network, on_network
        from exactcake.io.networks.pieces import as_network_pieces

        limit = None if time_limit is SEARCH_SECONDS else time_limit
        with on_network("assess", {}, limit, progress, proof):
            given = as_network_pieces(instance, pieces)
            return assess_network(instance, given, as_properties(require))
    require_instance(instance)
    required = as_properties(require, instance.setting)
    if time_limit is SEARCH_SECONDS and required and PARETO_OPTIMAL not in required:
        time_limit = _UNASKED_SECONDS
    with certifying(None, progress, proof) as certifier:
        plan = Plan(instance, as_bundles(instance, pieces))
        found = assess_without_searches(plan, required, certifier)
        # Each search is checked as it ends, so one that runs out of time spoils nothing else.
        with watch(time_limit, searches_only=True):
            found = _with_pareto_verdict(found, plan, certifier)
        with watch(time_limit, searches_only=True):
            return replace(found, _smallest=_smallest_k(plan, found, certifier))


def _shares(instance: Instance) -> Solved[list[mpq]]:
    """Each agent's 1-out-of-n share, which is 0 if so many pieces do not fit."""
    setting = instance.setting
    n = setting.unpinned(len(instance.names))
    line = line_of(instance)
    shares = []
    certificates: dict[Hashable, Certificate] = {}
    for agent, v in ticking(enumerate(instance.cumulatives), "shares"):
        value, partition = line.guarantee(agent, n)
        shares.append(value)
        certificates[ReachClaim(v, setting, n, value)] = Witness(partition)
    return Solved(shares, certificates)


def assess_without_searches(
    plan: Plan, required: tuple[str, ...], certifier: Certifier
) -> Assessment:
    """Return the checked assessment, with Pareto optimality and the smallest k still undecided."""
    shares, certificates = _shares(plan.instance)
    line = line_of(plan.instance)
    usual = plan.setting.unpinned(len(plan.names))

    def share(agent: int, parts: int) -> mpq:
        return shares[agent] if parts == usual else line.guarantee(agent, parts).value

    against = witnesses(plan, share, required)
    if not plan.setting.is_constrained and ALLOWED not in required:
        del against[ALLOWED]
    verdicts = {name: witness is None for name, witness in against.items()}
    sentences = {name: witness for name, witness in against.items() if witness is not None}
    found = Assessment(
        {**verdicts, PARETO_OPTIMAL: None},
        {**sentences, PARETO_OPTIMAL: "it has not been decided"},
        tuple(_standing(plan, agent, share) for agent, share in enumerate(shares)),
        plan.welfare,
        plan.waste,
        better=None,
        required=required,
        _smallest=SmallestK.of(None),
        _better_values={},
        **setting_fields(plan.setting),
        **instance_fields(plan.instance),
    )
    return certifier.certify(plan.instance, found, certificates)


def _standing(plan: Plan, agent: int, share: mpq) -> Standing:
    value = plan.values[agent]
    pieces = plan.bundles[agent]
    given = tuple(plan.given[agent])
    return Standing(
        plan.names[agent],
        pieces,
        value,
        share,
        ratio=value / share if share else None,
        envy=plan.envy(agent),
        given=None if given == pieces else given,
    )


def _with_pareto_verdict(found: Assessment, plan: Plan, certifier: Certifier) -> Assessment:
    def with_verdict(holds: bool | None, witness: str | None) -> Assessment:
        sentences = {name: text for name, text in found.witnesses.items() if name != PARETO_OPTIMAL}
        if witness is not None:
            sentences[PARETO_OPTIMAL] = witness
        verdicts = {**found.properties, PARETO_OPTIMAL: holds}
        return replace(found, properties=verdicts, witnesses=sentences)

    try:
        rival, certificates = better_plan(plan)
        if rival is None:
            certifier.confirm(check_pareto_optimal, plan, certificates=certificates)
            return with_verdict(True, None)
    except (TimeLimitError, LimitError) as error:
        return with_verdict(None, str(error))
    certifier.confirm(check_better, plan, rival)
    winners = [name for name, old, new in zip(plan.names, plan.values, rival.values) if new > old]
    who = ", ".join(winners) if len(winners) <= _MOST_NAMED else f"{len(winners)} agents"
    return replace(
        with_verdict(False, f"{who} can have more, and nobody less"),
        better=dict(zip(plan.names, rival.given)),
        _better_values=dict(zip(plan.names, rival.values)),
    )


def _smallest_k(plan: Plan, found: Assessment, certifier: Certifier) -> SmallestK:
    """The least k for which everyone has her 1-out-of-k share."""
    setting = plan.setting
    n = setting.unpinned(len(plan.names))
    line = line_of(plan.instance)
    k = 1
    try:
        for agent, (name, value) in enumerate(zip(plan.names, plan.values)):
            share = found.agents[agent].share
            is_pinned = setting.constraints.own(agent).pin is not None
            never_ends = value == 0 and setting.separation == 0 and not setting.has_grid
            if value < share and (is_pinned or never_ends):
                return SmallestK(None, f"{name} has less than her 1-out-of-k share for every k.")
            if is_pinned:
                continue
            k = fewest_parts(line, agent, value, k, enough=n if value >= share else None)
            if k > limits.PARTS:
                return SmallestK(None, f"{name} has less than her 1-out-of-{limits.PARTS} share.")
        certifier.confirm(check_smallest_k, plan, k)
    except TimeLimitError:
        return SmallestK(None, "The time ran out before the smallest k was found.")
    return SmallestK.of(k)
