"""`feasible`: can every agent get what she demands?"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactcake.api.certifying import certifying, require_instance
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.constraints import refuse_on_grid
from exactcake.model.errors import InputError, note, option, quoted
from exactcake.model.geometry import Partition, pieces_of
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress
from exactcake.model.rational import Number, count, rational
from exactcake.model.slots import GridAgent
from exactcake.results.feasibility import DEMANDS_ARE_FRACTIONS, Bundle, Feasibility
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.rules.options import per_agent
from exactcake.solvers.closed import trimmed_bundles
from exactcake.solvers.fitting import require_fit
from exactcake.solvers.grid.knife import serve_somehow
from exactcake.solvers.grid.tidying import handed_out
from exactcake.solvers.optimum import Solved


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

    An agent may have up to `pieces` pieces, or on a grid just one. The search can take exponential
    time.

    >>> from exactcake import example
    >>> bool(feasible(example("figure-4"), "1/2", pieces=2))
    False
    """
    require_instance(instance)
    n = len(instance.names)
    setting = instance.setting
    pieces = count(pieces, "pieces")
    count(n * pieces, "agents times pieces", limits.SEARCH_PARTS)
    setting.require_fit(n)
    if pieces > 1:
        refuse_on_grid(setting, option("pieces", pieces))
    wanted = list(map(_demand, instance.names, per_agent(instance, demands, "demands")))
    if max(wanted) > 1:
        note(DEMANDS_ARE_FRACTIONS)
    with certifying(time_limit, progress, proof) as certifier:
        require_fit(instance)
        served, certificates = _serve(instance, wanted, pieces)
        bundles = list(map(Bundle, instance.names, wanted))
        if served is not None:
            for i, v in enumerate(instance.cumulatives):
                own = setting.arrange(pieces_of(i, *served))
                bundles[i] = replace(bundles[i], pieces=own, value=v.bundle_value(own))
        answer = Feasibility(
            served is not None,
            tuple(bundles),
            pieces,
            **setting_fields(setting),
            **instance_fields(instance),
        )
        return certifier.certify(instance, answer, certificates)


def _serve(
    instance: Instance, demands: list[mpq], pieces: int
) -> Solved[tuple[Sequence[int], Partition] | None]:
    """The owners and the pieces of an allocation that meets the demands, if there is one."""
    setting = instance.setting
    if setting.has_grid:
        slots = instance.slots
        runs = serve_somehow(slots, list(map(GridAgent.at_least, slots.agents, demands)))
        return Solved(None if runs is None else (range(len(runs)), handed_out(slots, runs)))
    from exactcake.solvers.search.bundles import meet_demands

    found, certificates = meet_demands(instance.cumulatives, setting, demands, pieces)
    if found is None:
        return Solved(None, certificates)
    allowed = trimmed_bundles(setting, found.owners, found.pieces, instance.cumulatives)
    return Solved(allowed, certificates)


def _demand(agent: str, given: object) -> mpq:
    name = f"the demand of {quoted(agent)}"
    if isinstance(given, str) and given.rstrip().endswith("%"):
        demand = rational(given.rstrip().removesuffix("%"), name) / 100
    else:
        demand = rational(given, name)
    if demand < 0:
        raise InputError(f"{name} is negative")
    return demand
