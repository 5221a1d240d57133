"""`feasible`: can every agent get what she demands?"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactcake.api.certifying import certifying, require_instance
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.errors import InputError, note, quoted
from exactcake.model.geometry import pieces_of
from exactcake.model.instance import Instance
from exactcake.model.names import per_agent
from exactcake.model.progress import Progress
from exactcake.model.rational import Number, count, rational
from exactcake.model.support import (
    Question,
    require_support,
)
from exactcake.results.feasibility import DEMANDS_ARE_FRACTIONS, Bundle, Feasibility
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.solvers.bundles import meet_demands
from exactcake.solvers.fitting import require_fit
from exactcake.solvers.line.choice import line_of


def feasible(
    instance: Instance,
    demands: Number | Iterable[Number] | Mapping[Any, Number],
    pieces: int = 1,
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Feasibility:
    """Decide whether a separated allocation gives each agent at least her demand.

    The search can take exponential time.

    Parameters
    ----------
    instance : Instance
        The agents, the cake or pie, the separation and any constraints.
    demands : number, list or dict
        One value for all, or one each: a fraction of 1, or text such as "60%".
    pieces : int
        The most pieces for each agent.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    Feasibility
        True under `bool`, and with the pieces, if the demands can be met.

    Raises
    ------
    InputError
        If a demand is negative, the pieces do not fit, or several each are asked for on a grid.
    TimeLimitError
        If the time runs out.

    Examples
    --------
    >>> from exactcake import example
    >>> bool(feasible(example("figure-4"), "1/2", pieces=2))
    False
    """
    require_instance(instance, "feasible")
    n = len(instance.names)
    setting = instance.setting
    pieces = count(pieces, "pieces")
    count(n * pieces, "agents times pieces", limits.SEARCH_PARTS)
    setting.require_fit(n)
    if pieces > 1:
        require_support(instance.setting, Question("feasible", "pieces"))
    wanted = list(map(_demand, instance.names, per_agent(instance.names, demands, "demands")))
    if max(wanted) > 1:
        note(DEMANDS_ARE_FRACTIONS)
    with certifying(time_limit, progress, proof) as certifier:
        require_fit(instance)
        served, certificates = meet_demands(line_of(instance), wanted, pieces)
        bundles = list(map(Bundle, instance.names, wanted))
        if served is not None:
            for i, v in enumerate(instance.cumulatives):
                own = pieces_of(i, *served)
                bundles[i] = replace(bundles[i], pieces=own, value=v.bundle_value(own))
        answer = Feasibility(
            served is not None,
            tuple(bundles),
            pieces,
            **setting_fields(setting),
            **instance_fields(instance),
        )
        return certifier.certify(instance, answer, certificates)


def _demand(agent: str, given: object) -> mpq:
    name = f"the demand of {quoted(agent)}"
    if isinstance(given, str) and given.rstrip().endswith("%"):
        demand = rational(given.rstrip().removesuffix("%"), name) / 100
    else:
        demand = rational(given, name)
    if demand < 0:
        raise InputError(f"{name} is negative")
    return demand
