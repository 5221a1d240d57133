"""Proofs as JSON. Whether one is right is the checker's business."""

import re
from collections.abc import Callable
from typing import Any

from exactcake.checker.certificates import (
    Certificate,
    ClosedSplit,
    Cover,
    Forest,
    Leaf,
    Multiple,
    Piecewise,
    Prices,
    Proof,
    Split,
    Squeeze,
    Stops,
    Tables,
    Threshold,
    Witness,
)
from exactcake.io.decoding import decode
from exactcake.io.files import PathLike, label, read_bytes, write_atomically
from exactcake.io.json_fields import FORMAT, each, parse_json, record, text, whole, write_json
from exactcake.io.schema import NUMBER, NUMBERS, PIECES, TEXT, WHOLE, Codec, Key, list_of, object_of
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.rational import rational


def save_proof(proof: Proof, path: PathLike) -> None:
    """Write each certificate under the name of its claim."""
    entries = [{"claim": name, **_CERTIFICATE.write(found)} for name, found in proof.items()]
    data = {"format": FORMAT, "kind": "proof", "proof": entries}
    write_atomically(path, write_json(data, levels=6))


def load_proof(path: PathLike) -> Proof:
    """Read back what `save_proof` wrote."""
    with located(label(path)):
        data = parse_json(decode(read_bytes(path)))
        if not isinstance(data, dict) or "proof" not in data:
            raise InputError("not a proof: it has no key 'proof'")
        data = record(data, ["proof"], ["format", "kind"])
        if data.get("kind", "proof") != "proof":
            raise InputError(f"kind is {quoted(data['kind'])}, but the keys are those of 'proof'")
        return dict(each(data, "proof", _entry))


def _entry(data: Any) -> tuple[str, Certificate]:
    fields = record(data, ["claim"], data)  # The other keys are the certificate's.
    return text(fields.pop("claim"), "claim"), _CERTIFICATE.read(fields, "certificate")


def _either(variants: dict[Callable[..., Any], list[Key]]) -> Codec:
    """An object of one of these types: the first whose first key it has, or else the last."""
    codecs = {variant: object_of(variant, keys) for variant, keys in variants.items()}

    def read(data: object, name: str) -> Any:
        for variant, keys in variants.items():
            if isinstance(data, dict) and keys[0].name in data:
                return codecs[variant].read(data, name)
        return list(codecs.values())[-1].read(data, name)

    return Codec(read, lambda source: codecs[type(source)].write(source))


def _mapping(build: Callable[..., tuple[Any, Any]], *keys: Key) -> Codec:
    """A mapping, as a list of objects. The keys get their values from its pairs."""
    pairs = list_of(object_of(build, keys))
    return Codec(lambda data, name: dict(pairs.read(data, name)), lambda x: pairs.write(x.items()))


def _table(bits: str, lines: tuple[Any, ...]) -> tuple[int, Piecewise]:
    if not re.fullmatch("[01]+", bits) or {len(line) for line in lines} != {3}:
        raise InputError(
            "a table has a set in binary, and lines: a start, a slope and an intercept"
        )
    return int(bits, 2), Piecewise(*zip(*lines))


def _multiple(entry: object, name: str) -> Multiple:
    if not isinstance(entry, list) or len(entry) != 3 or not isinstance(entry[1], list):
        raise InputError("expected a row's number, a list of its sums, and a multiplier")
    row, sums, times = entry
    return Multiple(whole(row), tuple(map(whole, sums)), rational(times, "the multiplier"))


_MULTIPLE = Codec(_multiple, lambda m: [m.row, list(m.sums), str(m.times)])
_NODE = _either(
    {
        Split: [Key("cut", WHOLE), Key("at", NUMBER)],
        ClosedSplit: [Key("piece", WHOLE), Key("at", NUMBER)],
        Threshold: [Key("at", NUMBER)],
        Squeeze: [Key("usual", NUMBER), Key("least", NUMBER)],
        Leaf: [Key("multiples", list_of(_MULTIPLE)), Key("bound", NUMBER)],
    }
)
_TREES = _mapping(
    lambda owners, nodes: (owners, nodes),
    Key("owners", list_of(WHOLE), get=lambda pair: pair[0]),
    Key("nodes", list_of(_NODE), get=lambda pair: pair[1]),
)
_TABLES = _mapping(
    _table,
    Key("set", TEXT, attribute="bits", get=lambda pair: f"{pair[0]:b}"),
    Key("lines", list_of(NUMBERS, "line"), get=lambda pair: zip(*pair[1])),
)
_COVER = [Key("rotation", WHOLE), Key("low", NUMBER), Key("high", NUMBER), Key("tables", _TABLES)]
_CERTIFICATE = _either(
    {
        Stops: [Key("stretches", NUMBERS, attribute="stops")],
        Prices: [Key("prices", NUMBERS)],
        Witness: [Key("partition", PIECES)],
        Tables: [Key("covers", list_of(object_of(Cover, _COVER)))],
        Forest: [Key("weights", NUMBERS), Key("places", NUMBERS, ()), Key("trees", _TREES)],
    }
)
