"""The results on a network as JSON. Whether one is true is the checker's business."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from gmpy2 import mpq

from exactcake.io.json_fields import FORMAT_WITH_PINS, Json, text, whole
from exactcake.io.result_fields import SEPARATION
from exactcake.io.schema import (
    COUNT,
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    Codec,
    Key,
    always,
    list_of,
    object_of,
    read_keys,
    require_keys,
    write_keys,
)
from exactcake.model.errors import InputError
from exactcake.model.network import NETWORK, Ball, NetworkPiece, Stretch
from exactcake.model.rational import ZERO, rational
from exactcake.results.network import (
    NetworkAllocation,
    NetworkAssessment,
    NetworkPortion,
    NetworkResult,
    NetworkShare,
    NetworkShares,
    NetworkStanding,
)


def as_stretch(data: object, name: str = "") -> Stretch:
    """Read [edge, start, end]."""
    if not isinstance(data, list | tuple) or len(data) != 3:
        raise InputError("a stretch is [edge, start, end]")
    return Stretch(whole(data[0]), rational(data[1], "start"), rational(data[2], "end"))


def _by_name(codec: Codec) -> Codec:
    """An object with any keys, whose values may be null."""

    def read(data: object, name: str) -> Json:
        if not isinstance(data, dict):
            raise InputError(f"{name} must be an object")
        return {key: None if x is None else codec.read(x, name) for key, x in data.items()}

    return Codec(read, dict)


def _share(value: mpq | None, **fields: Any) -> NetworkShare:
    share = NetworkShare(**fields)
    if value != share.value:
        raise InputError("share: this does not follow from at_least and at_most")
    return share


def _standing(piece: NetworkPiece, value: mpq, share: mpq | None, **fields: Any) -> NetworkStanding:
    return NetworkStanding(piece, value, _share(share, **fields))


def _row(build: Callable[..., Any], *keys: Key) -> Codec:
    """An agent's row, which has the keys of her piece beside its own."""
    return object_of(
        lambda nodes, stretches, **rest: build(piece=NetworkPiece(nodes, stretches), **rest),
        [_AGENT, *_within("piece", _PIECE), Key("value", NUMBER), *keys],
    )


def _within(attribute: str, keys: list[Key]) -> list[Key]:
    return [key._replace(get=attrgetter(f"{attribute}.{key.name}")) for key in keys]


_STRETCH = Codec(as_stretch, lambda x: [x.edge, str(x.start), str(x.end)])
_PIECE = [
    Key("nodes", list_of(TEXT), (), keep=always),
    Key("stretches", list_of(_STRETCH)),
]
_PIECES = list_of(object_of(NetworkPiece, _PIECE))
_BALL = [
    Key("node", TEXT, None),
    Key("edge", WHOLE, 0, keep=lambda ball: ball.node is None),
    Key("position", NUMBER, ZERO, keep=lambda ball: ball.node is None),
    Key("lean", WHOLE, 0),
]
_AGENT = Key("agent", TEXT)
_BALLS = Key("balls", list_of(object_of(Ball, _BALL)))
_BOUNDS = [Key("at_least", NUMBER), Key("at_most", NUMBER), Key("partition", _PIECES), _BALLS]
_EXACT = Key("share", NUMBER, None, keep=always)
_SHARE = object_of(_share, [_AGENT, _EXACT._replace(attribute="value"), *_BOUNDS])
_PORTION = _row(NetworkPortion, Key("guarantee", NUMBER), Key("witness", _PIECES), _BALLS)
_STANDING = _row(
    _standing, _EXACT._replace(get=attrgetter("share.value")), *_within("share", _BOUNDS)
)
_KINDS: dict[str, tuple[type[NetworkResult], list[Key]]] = {
    "shares": (NetworkShares, [Key("parts", COUNT), Key("shares", list_of(_SHARE))]),
    "allocation": (
        NetworkAllocation,
        [
            Key("rule", TEXT),
            Key("cleared", list_of(TEXT)),
            Key("allocation", list_of(_PORTION), attribute="portions"),
        ],
    ),
    "assessment": (
        NetworkAssessment,
        [
            Key("properties", _by_name(FLAG)),
            Key("witnesses", _by_name(TEXT)),
            Key("required", list_of(TEXT)),
            Key("agents", list_of(_STANDING)),
        ],
    ),
}


def network_result_to_json(result: NetworkResult) -> Json:
    """Write a result, with its proof."""
    kind = next(name for name, (made, _) in _KINDS.items() if isinstance(result, made))
    head = {"format": FORMAT_WITH_PINS, "kind": kind, "shape": NETWORK}
    return head | write_keys([SEPARATION, *_KINDS[kind][1]], result)


def network_result_from_json(data: Json) -> NetworkResult:
    """Read a result of the kind that it states."""
    if "edges" in data:
        raise InputError("is a network; the network comes first, then the result")
    made, own_keys = _KINDS[text(data.get("kind"), "kind", _KINDS)]
    keys = [SEPARATION, *own_keys]
    result = made(**read_keys(keys, require_keys(keys, data, ["format", "kind", "shape"])))
    if not list(result):
        raise InputError("the result has no agents")
    return result
