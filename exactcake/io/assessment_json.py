"""Write an assessment as JSON."""

from gmpy2 import mpq

from exactcake.io.calendars import instance_fields_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.io.result_json import pairs_to_json
from exactcake.results.assessment import Assessment, Standing


def assessment_to_json(found: Assessment) -> Json:
    data: Json = {
        "format": FORMAT,
        "shape": found.shape,
        "separation": str(found.separation),
        **instance_fields_to_json(found),
        "properties": dict(found.properties),
        "witnesses": dict(found.witnesses),
        "agents": list(map(_standing, found)),
        "welfare": str(found.welfare),
        "waste": str(found.waste),
        "smallest_k": found.smallest_k,
    }
    if found.better is not None:
        data["better"] = [
            {"agent": agent, "start": str(start), "end": str(end)}
            for agent, pieces in found.better.items()
            for start, end in pieces
        ]
    return data if found.queries is None else data | {"queries": found.queries}


def _standing(standing: Standing) -> Json:
    fields = {key: str(x) if isinstance(x, mpq) else x for key, x in vars(standing).items()}
    if standing.queries is None:
        del fields["queries"]
    return fields | {"pieces": pairs_to_json(standing.pieces)}
