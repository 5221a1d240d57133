"""Write an assessment as JSON, and read it back."""

from collections.abc import Mapping
from functools import partial

from gmpy2 import mpq

from exactcake.io.json_fields import Json, each, flag, record, text, whole
from exactcake.io.result_fields import (
    COMMON_KEYS,
    bookings_to_json,
    instance_fields_from_json,
    instance_fields_to_json,
    optional,
    pairs_to_json,
    pieces_from_json,
    require_bookings,
    setting_from_json,
    setting_to_json,
)
from exactcake.model.errors import InputError, located
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import count, rational
from exactcake.model.setting import Setting
from exactcake.results.assessment import (
    ORDINAL,
    PROPERTIES,
    Assessment,
    SmallestK,
    Standing,
    ordinal_parts,
)
from exactcake.results.parts import setting_fields

_REQUIRED = ["properties", "witnesses", "agents", "welfare", "waste", "separation", "shape"]
_OPTIONAL = ["smallest_k", "better", "better_values", "required", "queries", *COMMON_KEYS]


def assessment_to_json(found: Assessment) -> Json:
    """Every number is a string that holds an exact fraction."""
    data: Json = {
        **setting_to_json(found.setting),
        **instance_fields_to_json(found),
        "properties": dict(found.properties),
        "witnesses": dict(found.witnesses),
        "agents": [_standing_to_json(found.setting, standing) for standing in found],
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
    if found.better_values:
        data["better_values"] = {agent: str(value) for agent, value in found.better_values.items()}
    if found.required:
        data["required"] = list(found.required)
    if found.queries is not None:
        data["queries"] = found.queries
    return data


def _standing_to_json(setting: Setting, standing: Standing) -> Json:
    data: Json = {
        "agent": standing.agent,
        "pieces": pairs_to_json(standing.pieces),
        **bookings_to_json(setting, standing.pieces),
        "value": str(standing.value),
        "share": str(standing.share),
        "ratio": None if standing.ratio is None else str(standing.ratio),
        "envy": str(standing.envy),
    }
    if standing.given is not None:
        data["given"] = pairs_to_json(standing.given)
    if standing.queries is not None:
        data["queries"] = standing.queries
    return data


def assessment_from_json(data: Json) -> Assessment:
    """Read back what `assessment_to_json` wrote. Whether it is true is the checker's business."""
    top = record(data, _REQUIRED, _OPTIONAL)
    standings = each(top, "agents", partial(_standing_from_json, setting_from_json(top)))
    names = [standing.agent for standing in standings]
    required = each(top, "required", _property) if "required" in top else ()
    known = [*PROPERTIES, *required]
    with located("properties"):
        decided = record(top["properties"], [], known)
        verdicts = {name: optional(decided, name, flag) for name in top["properties"]}
    with located("witnesses"):
        sentences = record(top["witnesses"], [], known)
        witnesses = {name: text(sentence, name) for name, sentence in sentences.items()}
    found = Assessment(
        verdicts,
        witnesses,
        standings,
        rational(top["welfare"], "welfare"),
        rational(top["waste"], "waste"),
        better=_better_from_json(top, names) if "better" in top else None,
        required=required,
        _smallest=SmallestK.of(optional(top, "smallest_k", count)),
        _better_values=_better_values_from_json(top),
        **setting_fields(setting_from_json(top)),
        **instance_fields_from_json(top),
    )
    if _queries_from_json(top) != found.queries:
        raise InputError("queries: this is not the sum of the agents' queries")
    return found


def _property(entry: object) -> str:
    name = text(entry, "a property")
    parts = ordinal_parts(name)
    if parts is None:
        return text(name, "a property", PROPERTIES)
    count(parts, f"the K of {ORDINAL}")
    return name


def _queries_from_json(fields: Json) -> int | None:
    return whole(fields["queries"]) if "queries" in fields else None


def _standing_from_json(setting: Setting, entry: object) -> Standing:
    required = ["agent", "pieces", "value", "share", "envy"]
    fields = record(entry, required, ["ratio", "queries", "given", "bookings"])
    require_bookings(fields, setting, pieces_from_json(fields, "pieces"))
    return Standing(
        text(fields["agent"], "agent"),
        pieces_from_json(fields, "pieces"),
        rational(fields["value"], "value"),
        rational(fields["share"], "share"),
        optional(fields, "ratio", rational),
        rational(fields["envy"], "envy"),
        _queries_from_json(fields),
        given=pieces_from_json(fields, "given") if "given" in fields else None,
    )


def _better_from_json(top: Json, names: list[str]) -> dict[str, Partition]:
    """The file has a row for each piece, so an agent with no piece has no row."""

    def row(entry: object) -> tuple[str, Piece]:
        fields = record(entry, ["agent", "start", "end"])
        piece = Piece(rational(fields["start"], "start"), rational(fields["end"], "end"))
        return text(fields["agent"], "agent"), piece

    better: dict[str, Partition] = dict.fromkeys(names, ())
    for agent, piece in each(top, "better", row):
        better[agent] = (*better.get(agent, ()), piece)
    return better


def _better_values_from_json(top: Json) -> Mapping[str, mpq]:
    values = top.get("better_values", {})
    if not isinstance(values, dict):
        raise InputError("better_values must be an object with a value for each agent")
    return {agent: rational(value, "better_values") for agent, value in values.items()}
