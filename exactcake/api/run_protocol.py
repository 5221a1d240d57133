"""`run_protocol`: run anyone's protocol on an instance, count its queries and assess it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from exactcake.api.assess import SEARCH_SECONDS, assess
from exactcake.api.certifying import require_instance
from exactcake.api.properties import Required, as_properties
from exactcake.api.protocol_calls import Caller, InstanceOracle, bundles_returned, oracles_for
from exactcake.checker.checks.fairness import OF_ITEMS
from exactcake.model.errors import UsageError
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.model.support import (
    Question,
    require_support,
)
from exactcake.queries.named import named_protocol
from exactcake.queries.narration import scaled_to
from exactcake.results.assessment import Assessment


def run_protocol(
    instance: Instance,
    protocol: Callable[..., Any] | str,
    require: Required = (),
    *,
    time_limit: Number | None = SEARCH_SECONDS,
    progress: Progress | None = None,
) -> Assessment:
    """Run ``protocol(oracles)``, and `assess` the pieces that it returns.

    `oracles` is a list. Each has a `name`, and answers ``eval(x, y)`` and ``cut(x, value)`` on the
    cake scaled to [0, 1]. Its ``share(k)`` is the agent's 1-out-of-k share, and counts as no query.
    A second parameter with no default, or one named `separation`, gets the separation on that
    scale, and one named `shape` gets "cake" or "pie". The protocol returns each agent's piece or
    list of pieces: as a list in the same order, or as a dict by name or by oracle.

    Parameters
    ----------
    instance : Instance
        An instance with no constraints.
    protocol : callable or str
        The function, or a name such as "moving-knife".
    require : str or list
        The properties that must hold for the result to be true under `bool`.
    time_limit : number or None
        The seconds for each search of `assess`. It does not stop the protocol.
    progress : callable, optional
        It is given a line of text now and then.

    Returns
    -------
    Assessment
        The assessment, with the number of queries that each agent was asked.

    Raises
    ------
    InputError
        If the protocol asks a faulty query or returns faulty pieces.
    QueryBudgetError
        If it asks too many queries.

    Examples
    --------
    >>> def halves(oracles):
    ...     x = oracles[0].cut(0, "1/2")
    ...     return [(0, x), (x, 1)]
    >>> outcome = run_protocol(Instance([[1, 1], [3, 1]], separation=0), halves)
    >>> outcome.queries, outcome.witnesses["envy-free"]
    (1, 'Agent 2 envies Agent 1 by 1/2')
    """
    require_instance(instance, "protocol")
    require_support(instance.setting, Question("protocol"))
    required = as_properties(require)
    if items := [name for name in required if name in OF_ITEMS]:
        raise UsageError(f"{items[0]} is about items, and a protocol divides none")
    caller = Caller(named_protocol(protocol) if isinstance(protocol, str) else protocol)
    inner = [InstanceOracle(instance, i) for i in range(len(instance.names))]
    oracles = oracles_for(instance, inner)
    s = instance.separation / instance.setting.length
    with watch(progress=progress), scaled_to(instance.span):
        returned = caller.run(oracles, s, instance.shape)
    bundles = bundles_returned(returned, instance)
    found = assess(instance, bundles, required, time_limit=time_limit, progress=progress)
    counted = [replace(standing, queries=oracle.count) for standing, oracle in zip(found, oracles)]
    return replace(found, agents=tuple(counted))
