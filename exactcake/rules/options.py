"""Options that are given agent by agent."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.model.names import keyed_by_name

T = TypeVar("T")


def per_agent(
    instance: Instance, given: T | Iterable[T] | Mapping[str, T], name: str
) -> list[object]:
    """One entry for each agent, from a single entry, a list, or a dict by name."""
    n = len(instance.names)
    if isinstance(given, Mapping):
        permutation(instance, given, name)
        by_name = keyed_by_name(instance.names, given)
        return [by_name[agent] for agent in instance.names]
    entries: list[object] = [given]
    if isinstance(given, Iterable) and not isinstance(given, str):
        entries = list(given)
    if len(entries) not in (1, n):
        raise InputError(f"{name}: {len(entries)} entries for {n} agents; give one, or one each")
    return entries if len(entries) == n else entries * n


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
    return [] if given is None else per_agent(instance, given, "entitlements")
