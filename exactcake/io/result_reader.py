"""Read back the JSON of a result. Whether it is true is the checker's business."""

from collections.abc import Callable
from functools import partial

from exactcake.io.assessment_json import assessment_from_json
from exactcake.io.decoding import decode
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.json_fields import Json, each, flag, items, parse_json, record, text, whole
from exactcake.io.result_fields import (
    COMMON_KEYS,
    instance_fields_from_json,
    optional,
    pair_from_json,
    pieces_from_json,
    require_bookings,
    setting_from_json,
)
from exactcake.model.errors import InputError, how_to, located
from exactcake.model.rational import count, rational, rationals
from exactcake.model.setting import Setting
from exactcake.results.allocation import Allocation, Portion
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Bundle, Feasibility
from exactcake.results.kinds import Result
from exactcake.results.parts import InstanceFields, setting_fields
from exactcake.results.ratios import Allotment, BestRatio
from exactcake.results.shares import METHODS, Share, Shares
from exactcake.rules.catalogue import DETAILS, RULES
from exactcake.rules.rule import Detail, DetailType


def load_result(path: PathLike) -> Result:
    """Read a result or an assessment that `save` or ``--json`` wrote, ready for `check`."""
    with located(label(path)):
        source = decode(read_bytes(path))
        if not source.lstrip().startswith("{"):
            raise InputError(f"not a result: save one as JSON, with {how_to('--json', 'save')}")
        return result_from_json(parse_json(source))


def result_from_json(data: Json) -> Result:
    """Read a result of any kind. Each kind has a key that no kind before it has."""
    if "agents" in data and "properties" not in data:
        raise InputError("is an instance; the instance comes first, then the result")
    key = next((key for key in _READERS if key in data), None)
    if key is None:
        raise InputError(f"not a result: it has none of the keys {', '.join(_READERS)}")
    result = _READERS[key](data)
    # The bound follows from the rest, so it is not kept. A wrong one must not pass unseen.
    stated_error = data.get("share_error")
    if stated_error is not None and rational(stated_error, "share_error") != result.share_error:
        raise InputError("share_error: this does not follow from the result's tolerance")
    return result


def _owners(fields: Json) -> tuple[int, ...]:
    return each(fields, "owners", whole) if "owners" in fields else ()


def _own_fields(top: Json, entry: Json) -> InstanceFields:
    """An agent's entry has her own tolerance, which may be none though others have one."""
    fields = instance_fields_from_json(top)
    fields["tolerance"] = optional(entry, "tolerance", rational)
    return fields


def _shares(data: Json) -> Shares:
    further = ["shape", "lowest", "method", "agent", "traces", "pieces", "entitlements"]
    top = record(data, ["shares", "separation", "parts"], [*COMMON_KEYS, *further])
    items(top["shares"], "shares")
    parts = count(top["parts"], "parts")
    setting = setting_from_json(top)
    lowest = count(top.get("lowest", 1), "lowest")
    method = text(top.get("method", "auto"), "method", METHODS)
    pieces = count(top.get("pieces", 1), "pieces")
    entitlements = rationals(top.get("entitlements", []), "entitlements")

    def share(entry: object) -> Share:
        fields = record(entry, ["share", "partition"], ["agent", "tolerance", "owners", "own"])
        return Share(
            rational(fields["share"], "share"),
            pieces_from_json(fields, "partition"),
            parts,
            lowest=lowest,
            method=method,
            agent=optional(fields, "agent", text),
            pieces=pieces,
            entitlements=entitlements,
            own=whole(fields.get("own", 0)),
            owners=_owners(fields),
            **setting_fields(setting),
            **_own_fields(top, fields),
        )

    shares = each(top, "shares", share)
    return Shares(shares, optional(top, "agent", text), **instance_fields_from_json(top))


def _portion(entry: object) -> Portion:
    fields = record(
        entry, ["agent", "start", "end", "value", "guarantee"], ["lowest", "witness", "bookings"]
    )
    return Portion(
        text(fields["agent"], "agent"),
        rational(fields["start"], "start"),
        rational(fields["end"], "end"),
        rational(fields["value"], "value"),
        rational(fields["guarantee"], "guarantee"),
        count(fields.get("lowest", 1), "lowest"),
        pieces_from_json(fields, "witness"),
        bookings=pieces_from_json(fields, "bookings"),
    )


def _allocation(data: Json) -> Allocation:
    top = record(data, ["allocation", "rule", "shape", "separation"], [*COMMON_KEYS, *DETAILS])
    setting = setting_from_json(top)
    bare = Allocation(
        each(top, "allocation", _portion),
        text(top["rule"], "rule", RULES),
        span=setting.span if "span" in top else None,
        **setting_fields(setting),
        **instance_fields_from_json(top),
    )
    details = {name: _detail(top, detail) for name, detail in DETAILS.items() if name in top}
    return bare.with_details(RULES[bare.rule], details)


def _detail(fields: Json, detail: Detail) -> object:
    name = detail.name
    match detail.type:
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
    top = record(data, ["curves", "parts"], [*COMMON_KEYS, "agent"])
    items(top["curves"], "curves")
    parts = count(top["parts"], "parts")
    setting = setting_from_json(top)

    def curve(entry: object) -> Curve:
        fields = record(entry, ["points"], ["agent", "tolerance"])
        points = each(fields, "points", pair_from_json)
        agent = optional(fields, "agent", text)
        return Curve(points, parts, agent, setting=setting, **_own_fields(top, fields))

    curves = each(top, "curves", curve)
    return Curves(curves, optional(top, "agent", text), **instance_fields_from_json(top))


def _bundle(setting: Setting, entry: object) -> Bundle:
    fields = record(entry, ["agent", "demand"], ["pieces", "value", "bookings"])
    require_bookings(fields, setting, pieces_from_json(fields, "pieces"))
    return Bundle(
        text(fields["agent"], "agent"),
        rational(fields["demand"], "demand"),
        pieces_from_json(fields, "pieces"),
        optional(fields, "value", rational),
    )


def _feasibility(data: Json) -> Feasibility:
    top = record(data, ["feasible", "bundles", "pieces", "separation", "shape"], COMMON_KEYS)
    return Feasibility(
        flag(top["feasible"], "feasible"),
        each(top, "bundles", partial(_bundle, setting_from_json(top))),
        count(top["pieces"], "pieces"),
        **setting_fields(setting_from_json(top)),
        **instance_fields_from_json(top),
    )


def _allotment(setting: Setting, entry: object) -> Allotment:
    fields = record(
        entry, ["agent", "share", "value", "pieces", "partition"], ["owners", "bookings"]
    )
    require_bookings(fields, setting, pieces_from_json(fields, "pieces"))
    return Allotment(
        text(fields["agent"], "agent"),
        rational(fields["share"], "share"),
        rational(fields["value"], "value"),
        pieces_from_json(fields, "pieces"),
        pieces_from_json(fields, "partition"),
        _owners(fields),
    )


def _best_ratio(data: Json) -> BestRatio:
    further = ["ratio", "entitlements"]
    top = record(data, ["bundles", "pieces", "separation", "shape"], [*COMMON_KEYS, *further])
    return BestRatio(
        optional(top, "ratio", rational),
        each(top, "bundles", partial(_allotment, setting_from_json(top))),
        count(top["pieces"], "pieces"),
        rationals(top.get("entitlements", []), "entitlements"),
        **setting_fields(setting_from_json(top)),
        **instance_fields_from_json(top),
    )


_READERS: dict[str, Callable[[Json], Result]] = {
    "properties": assessment_from_json,
    "shares": _shares,
    "allocation": _allocation,
    "curves": _curves,
    "feasible": _feasibility,
    "ratio": _best_ratio,
}
