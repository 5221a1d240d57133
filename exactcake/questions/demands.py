"""`feasible`: can every agent get what she demands?"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from gmpy2 import mpq

from exactcake.files.access import PathLike
from exactcake.model import limits
from exactcake.model.errors import InputError, note, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress
from exactcake.model.rational import ZERO, Number, count, rational
from exactcake.questions.certify import certifying, require_instance
from exactcake.questions.options import per_agent
from exactcake.results.feasibility import DEMANDS_ARE_FRACTIONS, Bundle, Feasibility
from exactcake.results.parts import frame_of


def feasible(
    instance: Instance,
    demands: Number | Iterable[Number] | Mapping[str, Number],
    pieces: int = 1,
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Feasibility:
    """Decide whether a separated allocation gives each agent at least her demand.

    `demands` is one value for all, or one each: a fraction of 1, or text such as "60%".

    An agent may have up to `pieces` pieces. The search can take exponential time.

    >>> from exactcake import example
    >>> bool(feasible(example("figure-4"), "1/2", pieces=2))
    False
    """
    from exactcake.explicit.search.bundles import meet_demands

    require_instance(instance)
    n, setting = len(instance.names), instance.setting
    most = count(pieces, "pieces")
    count(n * most, "agents times pieces", limits.SEARCH_PARTS)
    setting.require_fit(n)
    wanted = list(map(_demand, instance.names, per_agent(instance, demands, "demands")))
    if max(wanted) > 1:
        note(DEMANDS_ARE_FRACTIONS)
    with certifying(time_limit, progress, proof) as certified:
        served = meet_demands(instance.cumulatives, setting, wanted, most)
        bundles = [Bundle(name, demand) for name, demand in zip(instance.names, wanted)]
        if served is not None:
            for i, v in enumerate(instance.cumulatives):
                own = setting.arrange(p for j, p in zip(served.owners, served.pieces) if j == i)
                bundles[i] = replace(bundles[i], pieces=own, value=sum(map(v.value, own), ZERO))
        met, frame = served is not None, frame_of(instance)
        answer = Feasibility(met, tuple(bundles), most, setting.separation, setting.shape, **frame)
        return certified(instance, answer)


def _demand(agent: str, given: object) -> mpq:
    name = f"the demand of {quoted(agent)}"
    if isinstance(given, str) and given.rstrip().endswith("%"):
        demand = rational(given.rstrip().removesuffix("%"), name) / 100
    else:
        demand = rational(given, name)
    if demand < 0:
        raise InputError(f"{name} is negative")
    return demand
