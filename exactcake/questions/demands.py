"""`feasible`: can every agent get what she demands?"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import ZERO, Number, count, rational
from exactcake.questions.certify import certified, require_instance
from exactcake.questions.options import per_agent
from exactcake.results.feasibility import Bundle, Feasibility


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
    from exactcake.explicit.search.demands import meet_demands

    require_instance(instance)
    n, setting = len(instance.names), instance.setting
    most = count(pieces, "pieces")
    count(n * most, "agents times pieces", limits.SEARCH_PARTS)
    setting.require_fit(n)
    wanted = []
    for name, entry in zip(instance.names, per_agent(instance, demands, "demands")):
        wanted.append(rational(entry, f"the demand of {quoted(name)}"))
        if wanted[-1] < 0:
            raise InputError(f"the demand of {quoted(name)} is negative")
    with watch(time_limit, progress):
        served = meet_demands(instance, wanted, most)
    bundles = [Bundle(name, demand) for name, demand in zip(instance.names, wanted)]
    if served is not None:
        for i, v in enumerate(instance.cumulatives):
            own = setting.arrange(p for j, p in zip(served.owners, served.pieces) if j == i)
            bundles[i] = replace(bundles[i], pieces=own, value=sum(map(v.value, own), ZERO))
    answer = Feasibility(
        served is not None, tuple(bundles), most, setting.separation, setting.shape, instance.clock
    )
    return certified(instance, answer)
