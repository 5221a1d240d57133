"""`assess`: which properties does an allocation have?"""

from collections.abc import Iterable
from typing import Any

from exactcake.api.certifying import require_instance
from exactcake.checker.checks import verdicts as v
from exactcake.checker.checks.plans import Subject
from exactcake.io.bundles import as_bundles
from exactcake.model.errors import UsageError, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import ZERO, Number
from exactcake.results.assessment import Assessment, Standing
from exactcake.results.parts import instance_fields
from exactcake.solvers import pareto
from exactcake.solvers.shares import plain_share
from exactcake.solvers.smallest_k import smallest_k

SEARCH_SECONDS = 20
PROPERTIES = {
    "separated": v.separated,
    "exactly-separated": v.exactly_separated,
    "connected": v.connected,
    "mms-fair": v.mms_fair,
    "proportional": v.proportional,
    "envy-free": v.envy_free,
    "equitable": v.equitable,
    "pareto-optimal": pareto.judge,
}


def assess(
    instance: Instance,
    pieces: Any,
    require: str | Iterable[str] = (),
    *,
    time_limit: Number | None = SEARCH_SECONDS,
    progress: Progress | None = None,
) -> Assessment:
    """Report each agent's value, share and envy, and which properties the `pieces` have.

    `pieces` is a result, a dict by name, or a list in the agents' order. An agent has a pair
    (start, end) or a list of pairs, written like the instance's positions. Pieces that overlap or
    leave the cake are findings, not errors.

    The properties are separated, exactly-separated, connected, mms-fair, proportional, envy-free,
    equitable and pareto-optimal. The result is true under `bool` if those in `require` hold. The
    searches for a better allocation and for the smallest k each give up after `time_limit` seconds.

    >>> instance = Instance({"Ann": [1, 1, 0], "Ben": [1, 1, 1]}, separation=1)
    >>> found = assess(instance, {"Ann": (0, 1), "Ben": (2, 3)})
    >>> found.properties["mms-fair"], found.witnesses["proportional"]
    (True, 'Ben has 1/3, less than 1/2')
    """
    require_instance(instance)
    required = as_properties(require)
    with watch(progress=progress):
        subject = Subject(instance, as_bundles(instance, pieces), plain_share)
        standings = tuple(_standing(subject, i) for i in range(len(instance.names)))
        with watch(time_limit, searches_only=True):
            verdicts = {name: judge(subject) for name, judge in PROPERTIES.items()}
        with watch(time_limit, searches_only=True):
            smallest = smallest_k(subject)
    better = verdicts["pareto-optimal"].better or []
    return Assessment(
        {name: verdict.holds for name, verdict in verdicts.items()},
        {name: verdict.witness for name, verdict in verdicts.items() if not verdict.holds},
        standings,
        sum(subject.values, ZERO),
        subject.waste,
        dict(zip(instance.names, better)) or None,
        required,
        instance.separation,
        instance.shape,
        smallest,
        {instance.names[i]: subject.value(i, own) for i, own in enumerate(better)},
        **instance_fields(instance),
    )


def as_properties(names: str | Iterable[str] | None) -> tuple[str, ...]:
    listed = [name.strip() for name in names.split(",")] if isinstance(names, str) else names
    for name in (found := tuple(listed or ())):
        if name not in PROPERTIES:
            raise UsageError(f"there is no property {quoted(name)}; try {', '.join(PROPERTIES)}")
    return found


def _standing(subject: Subject, i: int) -> Standing:
    value, share, (best, _) = subject.values[i], subject.shares[i], subject.favourites[i]
    ratio = value / share if share else None
    return Standing(subject.names[i], subject.bundles[i], value, share, ratio, best - value)
