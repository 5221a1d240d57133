"""Options that are given agent by agent."""

from collections.abc import Iterable

from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.model.names import per_agent


def permutation(instance: Instance, names: Iterable[str | int], name: str) -> list[int]:
    """The agents' numbers, from a list that names each of them once."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{name} must be a list of the agents' names")
    order = [instance.index(agent) for agent in names]
    for i, agent in enumerate(instance.names):
        times = order.count(i)
        if times != 1:
            raise InputError(
                f"{name} must name each agent once, but names {quoted(agent)} {times} times"
            )
    return order


def entitlements_of(instance: Instance, given: object) -> list[object]:
    """One entitlement for each agent, or none if none were given."""
    return [] if given is None else per_agent(instance.names, given, "entitlements", default=1)
