"""`feasible`: can every agent get what she demands?"""

from collections.abc import Iterable, Mapping

from exactcake.explicit.deadline import Deadline, Progress
from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.feasibility import Bundle, Feasibility
from exactcake.model.geometry import on_pie, require_fit
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO, Number, count, rational
from exactcake.rules.certify import certified, require_instance
from exactcake.rules.options import per_agent


def feasible(
    instance: Instance,
    demands: Number | Iterable[Number] | Mapping[str, Number],
    pieces: int = 1,
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Feasibility:
    """Decide whether a separated allocation gives each agent at least her demand.

    `demands` is one value for all, or one each. An agent may have up to `pieces` pieces. The
    search can take exponential time: it passes a line of text to `progress` now and then, and
    raises `TimeLimitError` after `time_limit` seconds.

    >>> from exactcake import example
    >>> bool(feasible(example("figure-4"), "1/2", pieces=2))
    False
    """
    from exactcake.explicit.demands import meet_demands

    require_instance(instance)
    n, s, shape = len(instance.names), instance.separation, instance.shape
    most = count(pieces, "pieces")
    count(n * most, "agents times pieces", limits.SEARCH_PARTS)
    require_fit(instance.span, n, s, shape)
    wanted = []
    for name, entry in zip(instance.names, per_agent(instance, demands, "demands")):
        wanted.append(rational(entry, f"the demand of {quoted(name)}"))
        if wanted[-1] < 0:
            raise InputError(f"the demand of {quoted(name)} is negative")
    served = meet_demands(instance, wanted, most, Deadline(time_limit, progress))
    bundles = []
    for i, (name, v) in enumerate(zip(instance.names, instance.valuations)):
        own = [on_pie(p, v.span) if shape == "pie" else p for j, p in served or () if j == i]
        value = sum(map(v._value, own), ZERO) if served else None
        bundles.append(Bundle(name, wanted[i], tuple(sorted(own)), value))
    answer = Feasibility(served is not None, tuple(bundles), most, s, shape, instance.clock)
    return certified(instance, answer)
