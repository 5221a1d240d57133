"""Find the agent whom a user means, and read lists that have an entry for each agent."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeVar

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InputError, located, note, quoted

_Entry = TypeVar("_Entry")
_MOST_LISTED = 12


def agent_index(names: Sequence[str | None], agent: object) -> int:
    """Return the agent's index from 0. Text is always a name, and -1 is the last agent.

    >>> [agent_index(["Ann", "0"], agent) for agent in ("Ann", "0", 0, -1)]
    [0, 1, 0, 1]
    """
    if isinstance(agent, Integral) and not isinstance(agent, bool):
        index = int(agent)
        if not -len(names) <= index < len(names):
            raise InputError(
                f"no agent has the index {brief(mpq(index))}; "
                f"the indices run from 0 to {len(names) - 1}"
            )
        return index % len(names)
    if not isinstance(agent, str | None) or agent not in names:
        known = ", ".join(map(quoted, names[:_MOST_LISTED]))
        if len(names) > _MOST_LISTED:
            known += ", ..."
        if any("," in name and str(agent) in name for name in filter(None, names)):
            known += "; in a list, put a name that has a comma in double quotes"
        raise InputError(f"no agent is named {quoted(agent)}; the agents are {known}")
    return names.index(agent)


def keyed_by_name(names: Sequence[str], by_agent: Mapping[Any, _Entry]) -> dict[str, _Entry]:
    """Replace each index among the keys by that agent's name. Nobody may have two entries."""
    by_name: dict[str, _Entry] = {}
    for agent, entry in by_agent.items():
        name = names[agent_index(names, agent)]
        if name in by_name:
            raise InputError(f"the agent {quoted(name)} is given twice")
        by_name[name] = entry
    return by_name


def entries_of(given: object) -> list[Any]:
    """The entries of a list, or of text with commas; or else the one thing that is given.

    >>> entries_of('Ann=1, "Smith, Ben"=2')
    ['Ann=1', 'Smith, Ben=2']
    """
    if isinstance(given, str):
        rows = csv.reader(given.splitlines(), skipinitialspace=True)
        return [word.strip() for row in rows for word in row]
    return list(given) if isinstance(given, Iterable) else [given]


def by_name(names: Sequence[str], given: object) -> dict[str | None, Any] | None:
    """Read a mapping, or entries such as "Fish=9". Return None for a list that names nobody.

    An entry with no name is for all the others, and gets the key None.
    """
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        entries = entries_of(given)
        if doubt := re.search(r"=(\d+),(\d+)(?=,|$)", ",".join(map(str, entries))):
            whole, further = doubt.groups()
            note(
                f"{further} is for those who are not named; for one number, write {whole}.{further}"
            )
        pairs = [x.rpartition("=")[::2] if isinstance(x, str) else ("", x) for x in entries]
        if not any(agent for agent, _ in pairs):
            return None
    found: dict[str | None, Any] = {}
    for agent, entry in pairs:
        if isinstance(agent, str) and agent not in names:
            agent = agent.strip() or None
        name = None if agent is None else names[agent_index(names, agent)]
        if name in found:
            twice = "two entries have no name" if name is None else f"{quoted(name)} is given twice"
            raise InputError(twice)
        found[name] = entry.strip() if isinstance(entry, str) else entry
    return found


def per_agent(names: Sequence[str], given: object, what: str, default: object = None) -> list[Any]:
    """One entry for each agent: from a single entry, a list in their order, or entries by name.

    Those who are not named get the entry that has no name, or else the `default`.

    >>> per_agent(["Fish", "Tea", "Hats"], "3,Fish=9", "shortest")
    ['9', '3', '3']
    """
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        given = list(given)
    with located(what):
        named = by_name(names, given)
        if named is None:
            entries = entries_of(given)
            if len(entries) not in (1, len(names)):
                counts = f"{len(entries)} entries for {len(names)} agents"
                raise InputError(f"{counts}; give one, or one each, or name them as in NAME=1")
            return entries if len(entries) == len(names) else entries * len(names)
        others = named.get(None, default)
        for name in names if others is None else ():
            if name not in named:
                raise InputError(f"{quoted(name)} has no entry; one with no name is for the others")
        return [named.get(name, others) for name in names]


def as_agent_names(names: Iterable[str] | None, agents: int) -> tuple[str, ...]:
    """Check the given names, or number the agents if there are none."""
    if names is None:
        return tuple(f"Agent {i}" for i in range(1, agents + 1))
    labels = tuple(names)
    if len(labels) != agents:
        raise InputError(f"names: {agents} agents have {len(labels)} names")
    seen: dict[str, int] = {}
    for i, name in enumerate(labels, 1):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"agent {i}: the name must be text, not {quoted(name)}")
        if name in seen:
            raise InputError(f"duplicate name: agents {seen[name]} and {i} are both {quoted(name)}")
        seen[name] = i
    return labels
