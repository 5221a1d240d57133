"""The JSON form of an instance."""

from exactcake.io.draft import Draft
from exactcake.io.fields import FORMAT, Json, flag, items, record, text
from exactcake.model.clock import is_clock, time_of_day
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.instance import Instance
from exactcake.model.valuation import Valuation


def draft_from_json(data: object) -> Draft:
    if isinstance(data, list):
        return Draft(["Agent 1"], [Valuation.from_values(data)])
    fields = record(data, ["agents"], ["format", "name", "shape", "separation", "clock"])
    names, valuations, clocks = [], [], set()
    for number, agent in enumerate(items(fields["agents"], "agents"), 1):
        name = agent.get("name") if isinstance(agent, dict) else None
        with located(f"agent {quoted(name) if isinstance(name, str) else number}"):
            names.append(f"Agent {number}" if name is None else text(name, "name"))
            agent, timed = _in_minutes(agent)
            valuations.append(_valuation(agent))
            clocks.add(timed)
            if len(clocks) > 1:
                raise InputError("the breakpoints mix clock times and plain numbers")
    shape = text(fields.get("shape", "cake"), "shape").strip().lower()
    clock = flag(fields.get("clock", False), "clock") or True in clocks
    return Draft(names, valuations, fields.get("separation"), shape, clock)


def _in_minutes(agent: object) -> tuple[object, bool]:
    """The agent with any clock times as minutes, and whether she had them."""
    points = agent.get("breakpoints") if isinstance(agent, dict) else None
    if not (isinstance(agent, dict) and isinstance(points, list) and any(map(is_clock, points))):
        return agent, False
    with located("breakpoints"):
        return agent | {"breakpoints": [time_of_day(text(p, "each")) for p in points]}, True


def _valuation(agent: object) -> Valuation:
    if isinstance(agent, list):
        return Valuation.from_values(agent)
    if not isinstance(agent, dict):
        raise InputError(f"expected an object with 'values' or 'densities', not {quoted(agent)}")
    fields = record(agent, [], ["name", "breakpoints", "densities", "values"])
    if ("values" in fields) == ("densities" in fields):
        raise InputError("give exactly one of 'values' and 'densities'")
    if "values" in fields:
        return Valuation.from_values(fields["values"], fields.get("breakpoints"))
    if "breakpoints" not in fields:
        raise InputError("'densities' needs 'breakpoints'")
    return Valuation(fields["breakpoints"], fields["densities"])


def instance_to_json(instance: Instance) -> Json:
    return {
        "format": FORMAT,
        "shape": instance.shape,
        "separation": str(instance.separation),
        **({"clock": True} if instance.clock else {}),
        "agents": [
            {
                "name": name,
                "breakpoints": list(map(str, v.breakpoints)),
                "densities": list(map(str, v.densities)),
            }
            for name, v in zip(instance.names, instance.valuations)
        ],
    }
