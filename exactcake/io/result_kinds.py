"""The keys of each kind of saved result, and how the result is built from their values.

For a new field, add a `Key` to its kind's list. For a new kind, add an entry to `KINDS`.
"""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.fairness import definition_of, is_own
from exactcake.io.json_fields import Json, flag, items, record, text
from exactcake.io.result_fields import SEPARATION, SETTING, SHAPE, SPAN, TOLERANCE
from exactcake.io.schema import (
    COUNT,
    FLAG,
    NUMBER,
    NUMBERS,
    PAIR,
    PIECES,
    TEXT,
    WHOLE,
    Codec,
    Key,
    always,
    list_of,
    object_of,
    one_of,
)
from exactcake.model.closed import bookings, pauses
from exactcake.model.errors import InputError, located
from exactcake.model.geometry import Partition, Piece
from exactcake.model.rational import rational
from exactcake.model.setting import Setting
from exactcake.results.allocation import Allocation, Portion
from exactcake.results.assessment import (
    PROPERTIES,
    Assessment,
    SmallestK,
    Standing,
)
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Bundle, Feasibility
from exactcake.results.kinds import Result
from exactcake.results.parts import UNSTATED_SPAN, setting_fields
from exactcake.results.ratios import Allotment, BestRatio
from exactcake.results.shares import METHODS, Share, Shares

if TYPE_CHECKING:
    from exactcake.rules.rule import Rule


class ResultKind(NamedTuple):
    """A kind of saved result. Its `mark` is a key that no kind before it in `KINDS` has.

    `build` gets the setting, the instance's fields, and as keywords the values of the `keys` and
    the `late_keys`, which are listed only when they are needed. The `unread` keys are for people.
    """

    name: str
    type: type
    mark: str
    keys: Sequence[Key]
    build: Callable[..., Result]
    setting: Sequence[Key] = SETTING
    late_keys: Callable[[], Sequence[Key]] = list
    unread: Sequence[str] = ()


_AGENT = Key("agent", TEXT)
_ANY_AGENT = Key("agent", TEXT, None)
_START = Key("start", NUMBER)
_END = Key("end", NUMBER)
_VALUE = Key("value", NUMBER)
_OWNERS = Key("owners", list_of(WHOLE), ())
_BOOKINGS = Key("bookings", PIECES, ())

# Shares and curves. What all the agents have in common is written once, beside their list.

_SHARE = (
    _ANY_AGENT,
    Key("share", NUMBER, attribute="value"),
    Key("partition", PIECES),
    _OWNERS,
    Key("own", WHOLE, 0, keep=attrgetter("entitlements")),
    TOLERANCE,
)
_SHARES = (
    Key("parts", COUNT, get=lambda r: r.shares[0].parts),
    Key("lowest", COUNT, 1, get=lambda r: r.shares[0].lowest, keep=always),
    Key("method", one_of(METHODS), "auto", get=lambda r: r.shares[0].method, keep=always),
    Key("pieces", COUNT, 1, get=lambda r: r.shares[0].pieces, keep=lambda r: r.shares[0].owners),
    Key("entitlements", NUMBERS, (), get=lambda r: r.shares[0].entitlements),
    _ANY_AGENT,
    Key("shares", list_of(object_of(dict, _SHARE))),
)
_CURVE = (_ANY_AGENT, Key("points", list_of(PAIR)), TOLERANCE)
_CURVES = (
    Key("parts", COUNT, get=lambda r: r.curves[0].parts),
    _ANY_AGENT,
    Key("curves", list_of(object_of(dict, _CURVE))),
)


def _shares(setting: Setting, fields: Json, shares: Any, agent: Any, **common: Any) -> Shares:
    common |= fields | setting_fields(setting)
    entries = tuple(Share(**common | own) for own in items(list(shares), "shares"))
    return Shares(entries, agent, **fields)


def _curves(setting: Setting, fields: Json, curves: Any, agent: Any, **common: Any) -> Curves:
    common |= fields | {"setting": setting}
    entries = tuple(Curve(**common | own) for own in items(list(curves), "curves"))
    return Curves(entries, agent, **fields)


# An allocation.

_PORTION = (
    _AGENT,
    _START,
    _END,
    _VALUE,
    Key("guarantee", NUMBER),
    Key("lowest", COUNT, 1),
    _BOOKINGS,
    Key("witness", PIECES, ()),
)
_ALLOCATION = (Key("allocation", list_of(object_of(Portion, _PORTION)), attribute="portions"),)


def _keys_of_rules() -> list[Key]:
    """The rule and its details. Importing the rules at the top would slow every other command."""
    from exactcake.rules.catalogue import DETAILS, RULES
    from exactcake.rules.rule import Detail, DetailType

    def key_of(detail: Detail) -> Key:
        codec = {
            DetailType.NUMBER: NUMBER,
            DetailType.NUMBERS: NUMBERS,
            DetailType.COUNT: WHOLE,
            DetailType.TEXT: one_of(detail.choices),
            DetailType.NAMES: list_of(TEXT, "name"),
            DetailType.MATRIX: list_of(NUMBERS, "row"),
        }[detail.type]
        return Key(detail.name, codec, None, get=lambda r: r.details.get(detail.name))

    rule = Key("rule", Codec(lambda data, name: RULES[text(data, name, RULES)]))
    return [rule, *map(key_of, DETAILS.values())]


def _allocation(
    setting: Setting, fields: Json, portions: Any, rule: "Rule", **details: Any
) -> Allocation:
    span = None if setting.span == UNSTATED_SPAN else setting.span
    bare = Allocation(portions, rule.name, span=span, **setting_fields(setting), **fields)
    return bare.with_details(rule, details)


# Bundles of several pieces. Their bookings follow from the pieces, so only the file has them.


def _bookings(setting: Setting, pieces: Partition) -> Partition:
    """The open parts of a bundle, if one of its pieces pauses."""
    if not any(pauses(setting, piece) for piece in pieces):
        return ()
    return tuple(part for piece in pieces for part in bookings(setting, piece))


def _bundles_key(name: str, *keys: Key) -> Key:
    """The key of a list whose entries have these keys, and bookings."""

    def with_bookings(result: Any) -> list[SimpleNamespace]:
        return [
            SimpleNamespace(**vars(entry), bookings=_bookings(result.setting, entry.pieces))
            for entry in getattr(result, name)
        ]

    return Key(name, list_of(object_of(dict, [*keys, _BOOKINGS])), get=with_bookings)


def _bundles(build: Callable[..., Any], setting: Setting, values: Json, name: str) -> Json:
    """Build the entries of the list `name` among the values. Any bookings must be right."""
    for j, entry in enumerate(values[name]):
        stated = entry.pop("bookings")
        if stated and stated != _bookings(setting, entry["pieces"]):
            raise InputError(f"{name}[{j}]: bookings: these are not the open parts of the pieces")
    return values | {name: tuple(build(**entry) for entry in values[name])}


_FEASIBILITY = (
    Key("feasible", FLAG),
    Key("pieces", COUNT),
    _bundles_key(
        "bundles",
        _AGENT,
        Key("demand", NUMBER),
        Key("value", NUMBER, None),
        Key("pieces", PIECES, (), keep=always),
    ),
)
_BEST_RATIO = (
    Key("ratio", NUMBER, None, keep=always),
    Key("pieces", COUNT),
    Key("entitlements", NUMBERS, ()),
    _bundles_key(
        "bundles",
        _AGENT,
        Key("share", NUMBER),
        _VALUE,
        Key("pieces", PIECES),
        Key("partition", PIECES),
        _OWNERS,
    ),
)


def _feasibility(setting: Setting, fields: Json, **values: Any) -> Feasibility:
    values = _bundles(Bundle, setting, values, "bundles")
    return Feasibility(**values, **setting_fields(setting), **fields)


def _best_ratio(setting: Setting, fields: Json, **values: Any) -> BestRatio:
    values = _bundles(Allotment, setting, values, "bundles")
    return BestRatio(**values, **setting_fields(setting), **fields)


# An assessment.


def _property(data: object, name: str) -> str:
    found = text(data, name)
    return found if is_own(found) or definition_of(found) else text(data, name, PROPERTIES)


def _by_agent(data: object, name: str) -> dict[str, mpq]:
    if not isinstance(data, dict):
        raise InputError(f"{name} must be an object with a value for each agent")
    return {agent: rational(value, name) for agent, value in data.items()}


def _rows(better: Mapping[str, Partition]) -> list[Json]:
    """An allocation has a row for each piece, so an agent with no piece has no row."""
    return [
        _ROW.write(SimpleNamespace(agent=agent, start=start, end=end))
        for agent, pieces in better.items()
        for start, end in pieces
    ]


_ROW = object_of(lambda agent, start, end: (agent, Piece(start, end)), [_AGENT, _START, _END])
_BY_AGENT = Codec(_by_agent, lambda values: {agent: str(x) for agent, x in values.items()})
_BY_PROPERTY = Codec(lambda data, _: data, dict)  # Its keys depend on what was required.
_ASSESSMENT = (
    Key("properties", _BY_PROPERTY),
    Key("witnesses", _BY_PROPERTY),
    _bundles_key(
        "agents",
        _AGENT,
        Key("pieces", PIECES),
        _VALUE,
        Key("share", NUMBER),
        Key("ratio", NUMBER, None, keep=always),
        Key("envy", NUMBER),
        Key("given", PIECES, None),
        Key("queries", WHOLE, None),
    ),
    Key("welfare", NUMBER),
    Key("waste", NUMBER),
    Key("smallest_k", COUNT, None, keep=always),
    Key("better", Codec(list_of(_ROW).read, _rows), None),
    Key("better_values", _BY_AGENT, {}),
    Key("required", list_of(Codec(_property), "a property"), ()),
    Key("queries", WHOLE, None),
)


def _assessment(setting: Setting, fields: Json, queries: int | None, **values: Any) -> Assessment:
    values = _bundles(Standing, setting, values, "agents")
    known = [*PROPERTIES, *values["required"]]
    with located("properties"):
        decided = record(values["properties"], [], known)
        verdicts = {name: flag(verdict, name) for name, verdict in decided.items()}
        values["properties"] = dict.fromkeys(values["properties"]) | verdicts
    with located("witnesses"):
        sentences = record(values["witnesses"], [], known)
        values["witnesses"] = {name: text(sentence, name) for name, sentence in sentences.items()}
    if values["better"] is not None:
        better: dict[str, Partition] = {standing.agent: () for standing in values["agents"]}
        for agent, piece in values["better"]:
            better[agent] = (*better.get(agent, ()), piece)
        values["better"] = better
    values["_smallest"] = SmallestK.of(values.pop("smallest_k"))
    values["_better_values"] = dict(values.pop("better_values"))
    found = Assessment(**values, **setting_fields(setting), **fields)
    if queries != found.queries:
        raise InputError("queries: this is not the sum of the agents' queries")
    return found


KINDS = (
    ResultKind("assessment", Assessment, "properties", _ASSESSMENT, _assessment),
    ResultKind(
        "shares",
        Shares,
        "shares",
        _SHARES,
        _shares,
        setting=(SHAPE._replace(default="cake", keep=always), SEPARATION, SPAN),
        unread=["traces"],
    ),
    ResultKind(
        "allocation", Allocation, "allocation", _ALLOCATION, _allocation, late_keys=_keys_of_rules
    ),
    ResultKind("curves", Curves, "curves", _CURVES, _curves, setting=[SPAN]),
    ResultKind("feasibility", Feasibility, "feasible", _FEASIBILITY, _feasibility),
    ResultKind("best-ratio", BestRatio, "ratio", _BEST_RATIO, _best_ratio),
)
