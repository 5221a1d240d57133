"""Read back the JSON of a result. Whether it is true is the checker's business."""

from collections.abc import Callable
from typing import Any, TypeVar

from gmpy2 import mpq

from exactcake.io.calendars import INSTANCE_KEYS, instance_fields_from_json
from exactcake.io.decoding import decode
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.json_fields import Json, each, flag, items, parse_json, record, text, whole
from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError, how_to, located
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import count, rational, rationals
from exactcake.model.setting import as_shape
from exactcake.results.allocation import Allocation, Portion
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Bundle, Feasibility
from exactcake.results.kinds import Result
from exactcake.results.parts import InstanceFields
from exactcake.results.ratios import Allotment, BestRatio
from exactcake.results.shares import METHODS, Share, Shares
from exactcake.rules.catalogue import DETAILS, RULES
from exactcake.rules.rule import Detail, DetailType

T = TypeVar("T")


def load_result(path: PathLike) -> Result:
    """Read a result that `save` or ``--json`` wrote, ready for `check`."""
    with located(label(path)):
        source = decode(read_bytes(path))
        if not source.lstrip().startswith("{"):
            raise InputError(f"not a result: save one as JSON, with {how_to('--json', 'save')}")
        return result_from_json(parse_json(source))


def result_from_json(data: Json) -> Result:
    if "properties" in data:
        raise InputError("is an assessment, which is a report and is not read back")
    if "agents" in data:
        raise InputError("is an instance; the instance comes first, then the result")
    for key, reader in _READERS.items():
        if key in data:
            return reader(data)
    raise InputError(f"not a result: it has none of the keys {', '.join(_READERS)}")


def _optional(fields: Json, key: str, read: Callable[[Any, str], T]) -> T | None:
    return read(fields[key], key) if key in fields else None


def _pair(entry: object) -> tuple[mpq, mpq]:
    numbers = rationals(entry, "pair")
    if len(numbers) != 2:
        raise InputError(f"expected two numbers, not {len(numbers)}")
    return numbers[0], numbers[1]


def _partition(fields: Json, key: str) -> Partition:
    return each(fields, key, lambda entry: Piece(*_pair(entry))) if key in fields else ()


def _owners(fields: Json) -> tuple[int, ...]:
    return each(fields, "owners", whole) if "owners" in fields else ()


def _entitlements(fields: Json) -> tuple[mpq, ...]:
    return rationals(fields.get("entitlements", []), "entitlements")


def _own_frame(top: Json, entry: Json) -> InstanceFields:
    """An agent's entry has her own tolerance, which may be none though others have one."""
    frame = instance_fields_from_json(top)
    frame["tolerance"] = _optional(entry, "tolerance", rational)
    return frame


def _shares(data: Json) -> Shares:
    optional = ["format", "shape", *INSTANCE_KEYS, "lowest", "method", "agent", "traces"]
    optional += ["pieces", "entitlements"]
    top = record(data, ["shares", "separation", "parts"], optional)
    items(top["shares"], "shares")
    options = (
        count(top["parts"], "parts"),
        as_separation(top["separation"]),
        as_shape(top.get("shape", "cake")),
        count(top.get("lowest", 1), "lowest"),
        text(top.get("method", "auto"), "method", METHODS),
    )

    def share(entry: object) -> Share:
        fields = record(entry, ["share", "partition"], ["agent", "tolerance", "owners", "own"])
        value, agent = rational(fields["share"], "share"), _optional(fields, "agent", text)
        return Share(
            value,
            _partition(fields, "partition"),
            *options,
            agent,
            pieces=count(top.get("pieces", 1), "pieces"),
            entitlements=_entitlements(top),
            own=whole(fields.get("own", 0)),
            owners=_owners(fields),
            **_own_frame(top, fields),
        )

    return Shares(
        each(top, "shares", share), _optional(top, "agent", text), **instance_fields_from_json(top)
    )


def _portion(entry: object) -> Portion:
    numbers = ["start", "end", "value", "guarantee"]
    fields = record(entry, ["agent", *numbers], ["lowest", "witness"])
    start, end, value, guarantee = (rational(fields[key], key) for key in numbers)
    lowest, witness = count(fields.get("lowest", 1), "lowest"), _partition(fields, "witness")
    return Portion(text(fields["agent"], "agent"), start, end, value, guarantee, lowest, witness)


def _allocation(data: Json) -> Allocation:
    top = record(
        data,
        ["allocation", "rule", "shape", "separation"],
        ["format", "span", *INSTANCE_KEYS, *DETAILS],
    )
    bare = Allocation(
        each(top, "allocation", _portion),
        text(top["rule"], "rule", RULES),
        as_separation(top["separation"]),
        as_shape(top["shape"]),
        span=_optional(top, "span", lambda entry, _: _pair(entry)),
        **instance_fields_from_json(top),
    )
    details = {name: _detail(top, detail) for name, detail in DETAILS.items() if name in top}
    return bare.with_details(RULES[bare.rule], details)


def _detail(fields: Json, detail: Detail) -> object:
    name = detail.name
    match detail.form:
        case DetailType.NUMBER:
            return rational(fields[name], name)
        case DetailType.NUMBERS:
            return rationals(fields[name], name)
        case DetailType.COUNT:
            return whole(fields[name])
        case DetailType.TEXT:
            return text(fields[name], name, detail.choices)
        case DetailType.NAMES:
            return each(fields, name, lambda entry: text(entry, "name"))
        case DetailType.MATRIX:
            return each(fields, name, lambda row: rationals(row, "row"))


def _curves(data: Json) -> Curves:
    top = record(data, ["curves", "parts"], ["format", "agent", *INSTANCE_KEYS])
    items(top["curves"], "curves")

    def curve(entry: object) -> Curve:
        fields = record(entry, ["points"], ["agent", "tolerance"])
        points, parts = each(fields, "points", _pair), count(top["parts"], "parts")
        return Curve(points, parts, _optional(fields, "agent", text), **_own_frame(top, fields))

    return Curves(
        each(top, "curves", curve), _optional(top, "agent", text), **instance_fields_from_json(top)
    )


def _bundle(entry: object) -> Bundle:
    fields = record(entry, ["agent", "demand"], ["pieces", "value"])
    agent, demand = text(fields["agent"], "agent"), rational(fields["demand"], "demand")
    return Bundle(agent, demand, _partition(fields, "pieces"), _optional(fields, "value", rational))


def _feasibility(data: Json) -> Feasibility:
    top = record(
        data, ["feasible", "bundles", "pieces", "separation", "shape"], ["format", *INSTANCE_KEYS]
    )
    return Feasibility(
        flag(top["feasible"], "feasible"),
        each(top, "bundles", _bundle),
        count(top["pieces"], "pieces"),
        as_separation(top["separation"]),
        as_shape(top["shape"]),
        **instance_fields_from_json(top),
    )


def _allotment(entry: object) -> Allotment:
    fields = record(entry, ["agent", "share", "value", "pieces", "partition"], ["owners"])
    share, value = (rational(fields[key], key) for key in ("share", "value"))
    pieces, partition = (_partition(fields, key) for key in ("pieces", "partition"))
    return Allotment(
        text(fields["agent"], "agent"), share, value, pieces, partition, _owners(fields)
    )


def _best_ratio(data: Json) -> BestRatio:
    optional = ["format", "ratio", "entitlements", *INSTANCE_KEYS]
    top = record(data, ["bundles", "pieces", "separation", "shape"], optional)
    return BestRatio(
        _optional(top, "ratio", rational),
        each(top, "bundles", _allotment),
        count(top["pieces"], "pieces"),
        _entitlements(top),
        as_separation(top["separation"]),
        as_shape(top["shape"]),
        **instance_fields_from_json(top),
    )


_READERS: dict[str, Callable[[Json], Result]] = {
    "shares": _shares,
    "allocation": _allocation,
    "curves": _curves,
    "feasible": _feasibility,
    "ratio": _best_ratio,
}
