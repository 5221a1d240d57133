"""Write the verdict on a protocol, or on existence, as JSON."""

from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.io.result_json import result_to_json
from exactcake.results.existence import FORMULA_RESTS_ON_Z3, Existence
from exactcake.results.verdicts import RESTS_ON_Z3, Verdict


def verdict_to_json(found: Verdict) -> Json:
    """A separation of null stands for every one that fits."""
    data: Json = {
        "format": FORMAT,
        "kind": "verdict",
        "verdict": found.verdict,
        "protocol": found.protocol,
        "agents": found.agents,
        "required": list(found.required),
        "separation": None if found.separation is None else str(found.separation),
        "shape": found.shape,
        "paths": found.paths,
        "queries": found.queries,
    }
    if found:
        data["note"] = RESTS_ON_Z3
    if found.overlaps:
        data["overlaps"] = True
    if found.counterexample is not None:
        data["counterexample"] = instance_to_json(found.counterexample)
        data["witness"] = found.witness
    if found.reason is not None:
        data["reason"] = found.reason
    return data


def existence_to_json(found: Existence) -> Json:
    """`items` is null for one instance. Its `allocation` is a whole assessment."""
    data: Json = {
        "format": FORMAT,
        "kind": "existence",
        "verdict": found.verdict,
        "required": list(found.required),
        "scope": found.scope,
        "items": found.items,
    }
    if found.assessment is not None:
        data["allocation"] = result_to_json(found.assessment)
    elif found:
        data["note"] = FORMULA_RESTS_ON_Z3
    if found.counterexample is not None:
        data["counterexample"] = instance_to_json(found.counterexample)
    if found.reason is not None:
        data["reason"] = found.reason
    return data
