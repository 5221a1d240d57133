"""The JSON forms of an instance."""

import re
from collections.abc import Iterator
from typing import Any

from exactcake.io.calendars import calendar_from_json, calendar_to_json
from exactcake.io.draft import Draft, Reading
from exactcake.io.json_fields import FORMAT, Json, flag, items, record, text
from exactcake.model.axis import CLOCK, PLAIN, Axis
from exactcake.model.errors import InputError, located, option, quoted
from exactcake.model.instance import Instance, within_memory
from exactcake.model.slopes import as_tolerance
from exactcake.model.valuation import Valuation

_PLAIN_NUMBER = re.compile(r"-?\d+(?:[./]\d+)?")
_SETTINGS = ["format", "name", "shape", "separation", "clock", "calendar"]
_AGENT_KEYS = ["name", "breakpoints", "densities", "values", "tolerance"]


def draft_from_json(data: object, reading: Reading) -> Draft:
    for name in ("layout", "inclusive"):
        if getattr(reading, name):
            raise InputError(f"{option(name, ...)} is for tables, and this JSON is not one")
    fields = record(_in_full(data), ["agents"], _SETTINGS)
    agents = _named(fields["agents"])
    unknown = set(reading.ignore) - {name for name, _ in agents}
    if unknown:
        raise InputError(f"there is no agent {quoted(min(unknown))} to leave out")
    agents = [(name, agent) for name, agent in agents if name not in reading.ignore]
    axis, agents = _with_numeric_breakpoints(agents, reading)
    if "calendar" in fields:
        if axis != PLAIN:
            raise InputError("beside a 'calendar', the breakpoints must be numbers")
        axis = calendar_from_json(fields["calendar"])
    elif flag(fields.get("clock", False), "clock") and axis == PLAIN:
        axis = CLOCK
    valuations = within_memory(_valuations(agents, reading))
    shape = text(fields["shape"], "shape").strip().lower() if "shape" in fields else None
    return Draft([name for name, _ in agents], valuations, axis, fields.get("separation"), shape)


def _in_full(data: object) -> object:
    """Spell out the short forms: one agent, a list of agents, or names with their lists."""
    if isinstance(data, list):
        several = data and isinstance(data[0], list | dict)
        return {"agents": data if several else [data]}
    if not isinstance(data, dict) or "agents" in data:
        return data
    own = {key: item for key, item in data.items() if key not in _SETTINGS}
    settings = {key: item for key, item in data.items() if key in _SETTINGS}
    if own.keys() & {"values", "densities"}:
        return settings | {"agents": [own | {"name": data.get("name")}]}
    if own and all(map(_is_agent, own.values())):
        return settings | {"agents": own}
    return data


def _is_agent(item: object) -> bool:
    if isinstance(item, dict):
        return bool(item.keys() & {"values", "densities"})
    return isinstance(item, list) and not any(isinstance(x, list | dict) for x in item[:1])


def _named(agents: object) -> list[tuple[str, Any]]:
    if isinstance(agents, dict) and agents and not agents.keys() & {"values", "densities"}:
        return list(agents.items())
    named = []
    for number, agent in enumerate(items(agents, "agents"), 1):
        name = agent.get("name") if isinstance(agent, dict) else None
        with located(f"agent {number}"):
            named.append((f"Agent {number}" if name is None else text(name, "name"), agent))
    return named


def _with_numeric_breakpoints(
    agents: list[tuple[str, Any]], reading: Reading
) -> tuple[Axis, list[tuple[str, Any]]]:
    """Turn any breakpoints that are times or dates into numbers on one axis."""
    lists = [agent.get("breakpoints") if isinstance(agent, dict) else None for _, agent in agents]
    firsts = [points[0] for points in lists if isinstance(points, list) and points]
    if all(_PLAIN_NUMBER.fullmatch(str(x)) for x in firsts) and reading.positions is None:
        return PLAIN, agents
    from exactcake.io.positions.breakpoints import read_breakpoints

    names = [name for name, _ in agents]
    axis, numeric = read_breakpoints(names, lists, reading.positions, reading.date_order)
    if axis == PLAIN:
        return axis, agents
    return axis, [(name, a | {"breakpoints": xs}) for (name, a), xs in zip(agents, numeric)]


def _valuations(agents: list[tuple[str, Any]], reading: Reading) -> Iterator[Valuation]:
    for name, agent in agents:
        with located(f"agent {quoted(name)}"):
            valuation = _valuation(agent, reading)
        yield valuation


def _valuation(agent: object, reading: Reading) -> Valuation:
    if isinstance(agent, list):
        return Valuation.from_values(agent)
    if not isinstance(agent, dict):
        raise InputError(f"expected an object with 'values' or 'densities', not {quoted(agent)}")
    fields = record(agent, [], _AGENT_KEYS)
    if ("values" in fields) == ("densities" in fields):
        raise InputError("give exactly one of 'values' and 'densities'")
    if "densities" in fields and "breakpoints" not in fields:
        raise InputError("'densities' needs 'breakpoints'")
    if "densities" in fields:
        v = Valuation(fields["breakpoints"], fields["densities"], tolerance=reading.tolerance)
    elif reading.densities and "breakpoints" in fields:
        raise InputError(
            f"{option('densities')} is for tables; here, rename 'values' to 'densities'"
        )
    else:
        v = Valuation.from_values(fields["values"], fields.get("breakpoints"))
    if "tolerance" in fields:  # these are saved steps
        if v.tolerance:
            raise InputError(f"for slopes, give the tolerance with {option('tolerance', ...)}")
        return v.annotated(v.axis, as_tolerance(fields["tolerance"]))
    return v


def instance_to_json(instance: Instance) -> Json:
    data: Json = {"format": FORMAT, "shape": instance.shape, "separation": str(instance.separation)}
    if instance.clock:
        data["clock"] = True
    if instance.calendar:
        data["calendar"] = calendar_to_json(instance.calendar)
    data["agents"] = list(map(_agent_to_json, instance.names, instance.valuations))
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
