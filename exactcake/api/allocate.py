"""`allocate`: one entry point for every rule."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from gmpy2 import mpq

from exactcake.api.certifying import certifying, require_instance
from exactcake.io.files import PathLike
from exactcake.model.closed import pauses
from exactcake.model.constraints import grid_advice, refuse_constraints, refuse_on_grid
from exactcake.model.errors import InputError, UsageError, located, option, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress
from exactcake.model.rational import Number, count
from exactcake.queries.narration import is_narrating
from exactcake.results.allocation import Allocation, Portion
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.rules.catalogue import RULES, rules_with
from exactcake.rules.placing import BEST_OPENING
from exactcake.rules.rule import Outcome, Rule
from exactcake.solvers.closed import trimmed
from exactcake.solvers.fitting import require_fit
from exactcake.solvers.optimum import Certificates


def allocate(
    instance: Instance,
    rule: str = "mms",
    *,
    order: Iterable[str] | None = None,
    epsilon: Number | None = None,
    lowest: int | Iterable[int] | Mapping[str, int] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
    **options: object,
) -> Allocation:
    """Give each agent one piece, with all pieces at least the separation apart.

    The rules are:

    - "mms": each agent gets her 1-out-of-n share of a cake, or 1-out-of-(n+1) share of a pie
      (Theorems 3.1, 4.1). With `lowest`, one l for all or one each, her l-out-of-ln or
      l-out-of-(ln+1) share (Theorem D.1).
    - "balanced": the same guarantees, with the smallest ratio of value to guarantee maximised.
    - "equitable": equal values, with the pieces in `order` (Theorem 5.5).
    - "envy-free": nobody prefers another's piece (Theorem 5.4).
    - "utilitarian", "leximin" and "least-waste": the largest sum of values, the best sorted
      values, or the least value for what nobody gets. `fair` is "mms" (the default), "envy-free"
      or "none", and `order` may fix the order.
    - "nash": the largest product of the values, on a grid. `fair` is "mms" or "none".
    - "approx-mms": the "mms" guarantee less `epsilon`, from queries alone (3.7, 4.11).
    - "ordinal": the 1-out-of-(2n-1) or 1-out-of-2n share, from queries alone (B.1, B.2).

    "balanced", "equitable" and "envy-free" cut a pie open at `opening`, by default its end. For
    "balanced" that may be "best". Searches over orders or for envy-freeness, and `lowest` above 1,
    can take exponential time.

    Every rule keeps to the instance's closed stretches. On a grid, the rules are "mms", "balanced",
    "utilitarian", "leximin", "least-waste" and "nash".

    >>> allocate(Instance({"Ann": [3, 1], "Ben": [1, 1]}, "1/2"))["Ann"].guarantee
    mpq(5,16)
    """
    require_instance(instance)
    if not isinstance(rule, str) or rule not in RULES:
        raise UsageError(f"rule must be one of {', '.join(RULES)}, not {quoted(rule)}")
    chosen = RULES[rule]
    given = _given(chosen, {"order": order, "epsilon": epsilon, "lowest": lowest, **options})
    count(len(instance.names), "the number of agents")
    _require_suitable(chosen, instance)
    if "opening" in given:
        given["opening"] = _as_opening(instance, given["opening"])
    with certifying(time_limit, progress, proof) as certifier:
        require_fit(instance)
        outcome = chosen.solve(instance, given)
        allocation = _allocation(instance, chosen, outcome)
        return certifier.certify(instance, allocation, _certificates(outcome))


def _given(rule: Rule, options: Mapping[str, object]) -> dict[str, object]:
    """The options that are set, all of which must be the rule's own."""
    for name, value in options.items():
        owners = rules_with(name)
        if not owners:
            raise TypeError(f"allocate() got an unexpected keyword argument {name!r}")
        if value is not None and rule.name not in owners:
            rules = "rule" if len(owners) == 1 else "rules"
            raise InputError(
                f"{name} belongs to the {rules} {', '.join(owners)}, not to {rule.name}"
            )
    return {name: value for name, value in options.items() if value is not None}


def _require_suitable(rule: Rule, instance: Instance) -> None:
    setting = instance.setting
    setting.require_fit(len(instance.names))
    if not rule.takes_grid:
        refuse_on_grid(setting, f"the rule {rule.name}")
    if rule.needs_grid and not setting.has_grid:
        raise InputError(
            f"the rule {rule.name} needs a grid, since its cuts can be irrational; "
            f"add {grid_advice(instance.axis)}"
        )
    if is_narrating():
        refuse_constraints(setting, "a narration")


def _as_opening(instance: Instance, given: object) -> mpq | str:
    """Read the opening of a pie, which is a position on it or the word "best"."""
    setting = instance.setting
    if not setting.is_pie:
        raise InputError(f"only a pie has an opening; use {option('shape', 'pie')}")
    if given == BEST_OPENING:
        return BEST_OPENING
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
    pieces = trimmed(setting, list(map(setting.place, outcome.pieces)))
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


def _certificates(outcome: Outcome) -> Certificates:
    """The certificates for the rule's own claims, and those for the guarantees."""
    certificates = dict(outcome.certificates)
    for guarantee in outcome.guarantees:
        certificates.update(guarantee.certificates)
    return certificates
