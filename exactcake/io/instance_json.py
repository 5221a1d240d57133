"""Read and write an instance as JSON.

The full form is an object with a list of "agents", and perhaps the setting. Each agent is either a
list of values, or an object with her name, her breakpoints, and her values or densities.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from exactcake.display.notation import brief
from exactcake.io.calendars import calendar_from_json, calendar_to_json
from exactcake.io.draft import Draft, Reading
from exactcake.io.json_fields import FORMAT, FORMAT_WITH_PINS, Json, flag, items, record, text
from exactcake.io.result_fields import constraints_to_json
from exactcake.io.schema import PAIR, list_of
from exactcake.model import limits
from exactcake.model.axis import CLOCK, PLAIN, Axis
from exactcake.model.closed import complement, merged
from exactcake.model.constraints import given_options
from exactcake.model.errors import InputError, LimitError, located, option, quoted
from exactcake.model.instance import Instance, within_memory
from exactcake.model.progress import ticking
from exactcake.model.setting import Constraints
from exactcake.model.slopes import as_tolerance
from exactcake.model.valuation import Valuation

_PLAIN_NUMBER = re.compile(r"-?\d+(?:[./]\d+)?")
_SETTINGS = [
    "format",
    "name",
    "shape",
    "separation",
    "clock",
    "calendar",
    "unlisted",
    *Constraints._fields,
]
_AGENT_KEYS = ["name", "breakpoints", "densities", "values", "tolerance"]
_WORTH_KEYS = {"values", "densities"}


class _AgentEntry(NamedTuple):
    """An agent's name, and the JSON that describes her valuation."""

    name: str
    data: Any


def draft_from_json(data: object, reading: Reading) -> Draft:
    """Read an instance in the full form, or in one of the short forms."""
    for name in ("layout", "inclusive"):
        if getattr(reading, name):
            raise InputError(f"{option(name, ...)} is for tables, and this JSON is not one")
    fields = record(_in_full_form(data), ["agents"], _SETTINGS)
    agents = _without_ignored(_agent_entries(fields["agents"]), reading.ignore)
    written_axis, agents = _with_numeric_breakpoints(agents, reading)
    axis = _axis(fields, written_axis)
    valuations = within_memory(_valuations(agents, reading))
    if "unlisted" in fields:
        valuations = _with_unlisted(valuations, fields["unlisted"])
    shape = None
    if "shape" in fields:
        shape = text(fields["shape"], "shape").strip().lower()
    names = [agent.name for agent in agents]
    constraints = given_options(fields)
    return Draft(names, valuations, axis, fields.get("separation"), shape, constraints=constraints)


def _in_full_form(data: object) -> object:
    """Spell out the short forms: one agent, a list of agents, or an object of agents by name."""
    if isinstance(data, list):
        agents = data if _is_nested(data) else [data]
        return {"agents": agents}
    if not isinstance(data, dict) or "agents" in data:
        return data
    settings = {key: item for key, item in data.items() if _is_setting(key, item)}
    rest = {key: item for key, item in data.items() if key not in settings}
    if rest.keys() & _WORTH_KEYS:
        only_agent = rest | {"name": data.get("name")}
        return settings | {"agents": [only_agent]}
    if rest and all(map(_is_agent, rest.values())):
        return settings | {"agents": rest}
    return data


def _is_setting(key: str, item: object) -> bool:
    """In the short form, a list of values under "unlisted" or a constraint's name is an agent."""
    return key in _SETTINGS and not (key in ("unlisted", *Constraints._fields) and _is_agent(item))


def _is_nested(entries: list[object]) -> bool:
    return bool(entries) and isinstance(entries[0], list | dict)


def _is_agent(data: object) -> bool:
    if isinstance(data, dict):
        return bool(data.keys() & _WORTH_KEYS)
    return isinstance(data, list) and not _is_nested(data)


def _agent_entries(agents: object) -> list[_AgentEntry]:
    """Name the agents: by their keys in an object, or by their own names or numbers in a list."""
    if isinstance(agents, dict | list) and len(agents) > limits.JSON_AGENTS:
        raise LimitError(f"the agents are past the limit of {limits.JSON_AGENTS:,}")
    if isinstance(agents, dict) and agents and not _is_agent(agents):
        return [_AgentEntry(name, data) for name, data in agents.items()]
    entries = []
    for number, data in enumerate(ticking(items(agents, "agents"), "naming the agents"), 1):
        name = _lookup(data, "name")
        if name is None:
            name = f"Agent {number}"
        with located(f"agent {number}"):
            entries.append(_AgentEntry(text(name, "name"), data))
    return entries


def _lookup(agent: object, key: str) -> object:
    """Look up a key of an agent. One who is a bare list has none."""
    return agent.get(key) if isinstance(agent, dict) else None


def _without_ignored(agents: list[_AgentEntry], ignored: tuple[str, ...]) -> list[_AgentEntry]:
    unknown = set(ignored) - {agent.name for agent in agents}
    if unknown:
        raise InputError(f"there is no agent {quoted(min(unknown))} to leave out")
    return [agent for agent in agents if agent.name not in ignored]


def _with_numeric_breakpoints(
    agents: list[_AgentEntry], reading: Reading
) -> tuple[Axis, list[_AgentEntry]]:
    """Turn any breakpoints that are times or dates into numbers on one axis."""
    lists = [_lookup(agent.data, "breakpoints") for agent in agents]
    firsts = [points[0] for points in lists if isinstance(points, list) and points]
    if reading.positions is None and all(_PLAIN_NUMBER.fullmatch(str(x)) for x in firsts):
        return PLAIN, agents
    from exactcake.io.positions.breakpoints import read_breakpoints

    names = [agent.name for agent in agents]
    axis, numeric_lists = read_breakpoints(names, lists, reading)
    if axis == PLAIN:
        return axis, agents
    converted = [
        _AgentEntry(agent.name, agent.data | {"breakpoints": points})
        for agent, points in zip(agents, numeric_lists)
    ]
    return axis, converted


def _axis(fields: Json, written_axis: Axis) -> Axis:
    """Return the axis that the breakpoints are written in, or that the file declares for them."""
    if "calendar" in fields:
        if written_axis != PLAIN:
            raise InputError("beside a 'calendar', the breakpoints must be numbers")
        return calendar_from_json(fields["calendar"])
    counts_minutes = flag(fields.get("clock", False), "clock")
    return CLOCK if counts_minutes and written_axis == PLAIN else written_axis


def _valuations(agents: list[_AgentEntry], reading: Reading) -> Iterator[Valuation]:
    for agent in agents:
        with located(f"agent {quoted(agent.name)}"):
            valuation = _valuation(agent.data, reading)
        yield valuation


def _valuation(agent: object, reading: Reading) -> Valuation:
    if isinstance(agent, list):
        return Valuation.from_values(agent)
    if not isinstance(agent, dict):
        raise InputError(f"expected an object with 'values' or 'densities', not {quoted(agent)}")
    fields = record(agent, [], _AGENT_KEYS)
    v = _steps(fields, reading)
    if "tolerance" not in fields or (v.tolerance and reading.tolerance is not None):
        return v
    # A saved instance records how far its steps are from the slopes that they replaced.
    if v.tolerance:
        raise InputError(f"for slopes, give the tolerance with {option('tolerance', ...)}")
    return v.annotated(v.axis, as_tolerance(fields["tolerance"]))


def _steps(fields: Json, reading: Reading) -> Valuation:
    """Make a valuation of an agent's breakpoints, and of her values or her densities."""
    if len(fields.keys() & _WORTH_KEYS) != 1:
        raise InputError("give exactly one of 'values' and 'densities'")
    if "densities" in fields:
        if "breakpoints" not in fields:
            raise InputError("'densities' needs 'breakpoints'")
        return Valuation(fields["breakpoints"], fields["densities"], tolerance=reading.tolerance)
    if reading.densities and "breakpoints" in fields:
        raise InputError(
            f"{option('densities')} is for tables; here, rename 'values' to 'densities'"
        )
    return Valuation.from_values(fields["values"], fields.get("breakpoints"))


def _with_unlisted(valuations: list[Valuation], data: object) -> list[Valuation]:
    """Tell the valuations which stretches the table that they came from did not list."""
    covered = merged(v.span for v in valuations)
    whole = (covered[0][0], covered[-1][1])
    unlisted = list_of(PAIR).read(data, "unlisted")
    for j, (start, end) in enumerate(unlisted):
        if not whole[0] <= start < end <= whole[1]:
            raise InputError(
                f"unlisted[{j}]: {brief(start)} to {brief(end)} is not a stretch between "
                f"{brief(whole[0])} and {brief(whole[1])}"
            )
    # Where the agents' spans differ, what none of them covers is unlisted too.
    listed = complement(whole, merged([*unlisted, *complement(whole, covered)]))
    if not listed:
        raise InputError("unlisted: these stretches leave nothing that is listed")
    return [v.listing(listed) for v in valuations]


def instance_to_json(instance: Instance) -> Json:
    """Return the instance in the full form, with every number as an exact fraction in a string."""
    data: Json = {"format": FORMAT, "shape": instance.shape, "separation": str(instance.separation)}
    data |= constraints_to_json(instance.constraints)
    if instance.clock:
        data["clock"] = True
    if instance.calendar:
        data["calendar"] = calendar_to_json(instance.calendar)
    if instance.axis.zone is not None:
        data["format"] = FORMAT_WITH_PINS
    if instance.unlisted:
        data["unlisted"] = list_of(PAIR).write(instance.unlisted)
    data["agents"] = list(map(_agent_to_json, instance.names, instance.given))
    return data


def _agent_to_json(name: str, v: Valuation) -> Json:
    data: Json = {
        "name": name,
        "breakpoints": list(map(str, v.breakpoints)),
        "densities": list(map(str, v.densities)),
    }
    if v.tolerance:
        data["tolerance"] = str(v.tolerance)
    return data
