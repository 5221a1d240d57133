"""Find the agent whom a user means, by her name or by her index."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, TypeVar

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InputError, quoted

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
