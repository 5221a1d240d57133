"""`allocate`: one entry point for every rule."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, overload

from gmpy2 import mpq

from exactcake.api.certifying import certifying, require_instance
from exactcake.io.files import PathLike
from exactcake.model.closed import pauses, trimmed
from exactcake.model.errors import InputError, UsageError, located, option, quoted
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.model.progress import Progress
from exactcake.model.rational import Number, count
from exactcake.model.support import OPENING as AN_OPENING
from exactcake.model.support import (
    Question,
    require_network_support,
    require_support,
)
from exactcake.queries.narration import is_narrating
from exactcake.results.allocation import Allocation, Portion
from exactcake.results.network import NetworkAllocation
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.rules.catalogue import RULES, rules_with
from exactcake.rules.placing import BEST_OPENING
from exactcake.rules.rule import Outcome, Rule
from exactcake.rules.unserved import unserved_note
from exactcake.solvers.fitting import require_fit


@overload
def allocate(
    instance: Instance,
    rule: str = "mms",
    *,
    order: Iterable[str | int] | None = None,
    epsilon: Number | None = None,
    lowest: int | Iterable[int] | Mapping[Any, int] | None = None,
    fair: str | None = None,
    opening: object = None,
    entitlements: Iterable[Number] | Mapping[Any, Number] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Allocation: ...
@overload
def allocate(
    instance: Network,
    rule: str = "mms",
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> NetworkAllocation: ...
def allocate(
    instance: Instance | Network,
    rule: str = "mms",
    *,
    order: Iterable[str | int] | None = None,
    epsilon: Number | None = None,
    lowest: int | Iterable[int] | Mapping[Any, int] | None = None,
    fair: str | None = None,
    opening: object = None,
    entitlements: Iterable[Number] | Mapping[Any, Number] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Allocation | NetworkAllocation:
    """Give each agent one piece, with all pieces at least the separation apart.

    The rules are:

    - "mms": each agent gets her 1-out-of-n share of a cake, or 1-out-of-(n+1) share of a pie
      (Theorems 3.1, 4.1). A pinned agent gets her pin, and n counts only the others.
    - "balanced": the same guarantees, with the smallest ratio of value to guarantee maximised.
    - "equitable": equal values, with the pieces in `order` (Theorem 5.5).
    - "envy-free": nobody prefers another's piece (Theorem 5.4).
    - "utilitarian", "leximin", "least-waste" and "nash": the largest sum of values, the best sorted
      values, the least value for what nobody gets, or the largest product of the values.
    - "approx-mms": the "mms" guarantee less `epsilon`, from queries alone (3.7, 4.11).
    - "ordinal": the 1-out-of-(2n-1) or 1-out-of-2n share, from queries alone (B.1, B.2).

    :ref:`what-works` says which rule takes which constraints. Searches over orders or for
    envy-freeness, and `lowest` above 1, can take exponential time. A `Network` has the rules "mms"
    and "leximin", with none of the rules' options.

    Parameters
    ----------
    instance : Instance or Network
        The agents, what they divide, the separation and any constraints.
    rule : str
        One of the rules above.
    order : list, optional
        The agents from left to right, by name or index: for "equitable" and the four optima.
    epsilon : number, optional
        For "approx-mms", the error allowed in a share.
    lowest : int, list or dict, optional
        For "mms", one l for all or one each. She then gets her l-out-of-ln share of a cake, or her
        l-out-of-(ln+1) share of a pie (Theorem D.1).
    fair : {"mms", "envy-free", "none"}, optional
        For the four optima, the fairness that must be kept; by default "mms".
    opening : position, optional
        For "balanced", "equitable" and "envy-free", where a pie's first piece starts; by default at
        the pie's start. For "balanced" it may be "best".
    entitlements : list or dict, optional
        For "leximin", which then compares each value divided by its entitlement. In a dict, those
        who are not named have 1.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    Allocation or NetworkAllocation
        Each agent's piece, value and guarantee, with what the rule adds.

    Raises
    ------
    InputError
        If the pieces do not fit, an option is faulty, or the rule does not work in this setting.
    TimeLimitError
        If the time runs out.

    Examples
    --------
    >>> allocate(Instance({"Ann": [3, 1], "Ben": [1, 1]}, "1/2"))["Ann"].guarantee
    mpq(5,16)
    """
    options = {
        "order": order,
        "epsilon": epsilon,
        "lowest": lowest,
        "fair": fair,
        "opening": opening,
        "entitlements": entitlements,
    }
    if isinstance(instance, Network):
        from exactcake.api.networks import allocate_network, on_network

        require_network_support(Question("allocate", "rule", rule))
        with on_network("allocate", options, time_limit, progress, proof):
            return allocate_network(instance, rule)
    return apply_rule(instance, rule, options, time_limit, progress, proof)


def apply_rule(
    instance: Instance,
    rule: str,
    options: Mapping[str, object],
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Allocation:
    """Do the work of `allocate`, with the rules' options by name. None stands for no option."""
    require_instance(instance)
    if not isinstance(rule, str) or rule not in RULES:
        raise UsageError(f"rule must be one of {', '.join(RULES)}, not {quoted(rule)}")
    chosen = RULES[rule]
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        owners = rules_with(name)
        if rule not in owners:
            rules = "rule" if len(owners) == 1 else "rules"
            raise InputError(f"{name} belongs to the {rules} {', '.join(owners)}, not to {rule}")
    count(len(instance.names), "the number of agents")
    instance.setting.require_fit(len(instance.names))
    require_support(instance.setting, Question("allocate", "rule", rule), axis=instance.axis)
    if is_narrating():
        require_support(instance.setting, Question("allocate", "explain"))
    if "opening" in given:
        given["opening"] = _as_opening(instance, given["opening"])
    with certifying(time_limit, progress, proof) as certifier:
        require_fit(instance)
        outcome = chosen.solve(instance, given)
        certificates = dict(outcome.certificates)
        for guarantee in outcome.guarantees:
            certificates.update(guarantee.certificates)
        allocation = _allocation(instance, chosen, outcome)
        allocation = replace(allocation, _unserved=unserved_note(instance, allocation))
        return certifier.certify(instance, allocation, certificates)


def _as_opening(instance: Instance, given: object) -> mpq | str:
    """Read the opening of a pie, which is a position on it or the word "best"."""
    setting = instance.setting
    if not setting.is_pie:
        raise InputError(f"only a pie has an opening; use {option('shape', 'pie')}")
    if given == BEST_OPENING:
        return BEST_OPENING  # A setting that takes no position always has its best opening.
    require_support(instance.setting, AN_OPENING)
    from exactcake.io.positions.points import as_position

    axis = instance.axis
    with located("opening"):
        x = as_position(given, axis if axis.unit else instance.valuations[0].axis)
        if not setting.start <= x <= setting.end:
            ends = " to ".join(map(axis.brief, setting.span))
            raise InputError(f"{axis.brief(x)} is not on the pie, {ends}")
    return setting.turned(x)


def _allocation(instance: Instance, rule: Rule, outcome: Outcome) -> Allocation:
    setting = instance.setting
    portions = []
    pieces = [trimmed(setting, piece) for piece in outcome.pieces]
    for name, v, piece, owed in zip(
        instance.names, instance.cumulatives, pieces, outcome.guarantees
    ):
        portion = Portion(name, *piece, v.value(piece), owed.value, owed.lowest, owed.witness)
        portions.append(replace(portion, bookings=pauses(setting, piece)))
    bare = Allocation(
        tuple(portions),
        rule.name,
        span=setting.span,
        _has_unlisted=bool(instance.unlisted),
        **setting_fields(setting),
        **instance_fields(instance),
    )
    return bare.with_details(rule, outcome.details)
