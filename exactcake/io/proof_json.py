"""Proofs as JSON. Whether one is right is the checker's business."""

import re
from typing import Any

from exactcake.checker.certificates import (
    Certificate,
    Cover,
    Forest,
    Leaf,
    Lines,
    Multiple,
    Node,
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
from exactcake.io.json_fields import FORMAT, Json, each, parse_json, record, text, whole, write_json
from exactcake.io.result_fields import pairs_to_json, pieces_from_json
from exactcake.model.errors import InputError, located
from exactcake.model.rational import rational, rationals


def save_proof(proof: Proof, path: PathLike) -> None:
    """Write each certificate under the name of its claim."""
    entries = [{"claim": name, **_to_json(certificate)} for name, certificate in proof.items()]
    write_atomically(path, write_json({"format": FORMAT, "proof": entries}, levels=6))


def load_proof(path: PathLike) -> Proof:
    """Read back what `save_proof` wrote."""
    with located(label(path)):
        data = parse_json(decode(read_bytes(path)))
        if not isinstance(data, dict) or "proof" not in data:
            raise InputError("not a proof: it has no key 'proof'")
        return dict(each(record(data, ["proof"], ["format"]), "proof", _entry))


def _to_json(certificate: Certificate) -> Json:
    if isinstance(certificate, Stops):
        return {"stretches": list(map(str, certificate.stops))}
    if isinstance(certificate, Witness):
        return {"partition": pairs_to_json(certificate.partition)}
    if isinstance(certificate, Tables):
        return {"covers": list(map(_cover_to_json, certificate.covers))}
    trees = [
        {"owners": list(owners), "nodes": list(map(_node_to_json, tree))}
        for owners, tree in certificate.trees.items()
    ]
    return {"weights": list(map(str, certificate.weights)), "trees": trees}


def _cover_to_json(cover: Cover) -> Json:
    tables = [
        {"set": f"{served:b}", "lines": [list(map(str, line)) for line in zip(*table)]}
        for served, table in cover.tables.items()
    ]
    return {
        "rotation": cover.rotation,
        "low": str(cover.low),
        "high": str(cover.high),
        "tables": tables,
    }


def _node_to_json(node: Node) -> Json:
    if isinstance(node, Split):
        return {"cut": node.cut, "at": str(node.at)}
    if not isinstance(node, Leaf):
        return {key: str(number) for key, number in node._asdict().items()}
    multiples = [[row, list(sums), str(times)] for row, sums, times in node.multiples]
    return {"multiples": multiples, "bound": str(node.bound)}


def _entry(entry: Any) -> tuple[str, Certificate]:
    if isinstance(entry, dict) and "stretches" in entry:
        fields = record(entry, ["claim", "stretches"])
        certificate: Certificate = Stops(rationals(fields["stretches"], "stretches"))
    elif isinstance(entry, dict) and "partition" in entry:
        fields = record(entry, ["claim", "partition"])
        certificate = Witness(pieces_from_json(fields, "partition"))
    elif isinstance(entry, dict) and "covers" in entry:
        fields = record(entry, ["claim", "covers"])
        certificate = Tables(each(fields, "covers", _cover))
    else:
        fields = record(entry, ["claim", "trees", "weights"])
        weights = rationals(fields["weights"], "weights")
        certificate = Forest(dict(each(fields, "trees", _tree)), weights)
    return text(fields["claim"], "claim"), certificate


def _cover(entry: object) -> Cover:
    fields = record(entry, ["rotation", "low", "high", "tables"])
    low, high = (rational(fields[key], key) for key in ("low", "high"))
    return Cover(whole(fields["rotation"]), low, high, dict(each(fields, "tables", _table)))


def _table(entry: object) -> tuple[int, Lines]:
    fields = record(entry, ["set", "lines"])
    bits = text(fields["set"], "set")
    lines = each(fields, "lines", lambda x: rationals(x, "line"))
    if not re.fullmatch("[01]+", bits) or {len(line) for line in lines} != {3}:
        raise InputError(
            "a table has a set in binary, and lines: a start, a slope and an intercept"
        )
    return int(bits, 2), Lines(*zip(*lines))


def _tree(entry: object) -> tuple[tuple[int, ...], tuple[Node, ...]]:
    fields = record(entry, ["owners", "nodes"])
    return each(fields, "owners", whole), each(fields, "nodes", _node)


def _node(entry: object) -> Node:
    if isinstance(entry, dict) and "cut" in entry:
        fields = record(entry, ["cut", "at"])
        return Split(whole(fields["cut"]), rational(fields["at"], "at"))
    for kind in (Threshold, Squeeze):
        if isinstance(entry, dict) and entry.keys() == set(kind._fields):
            return kind(*(rational(entry[key], key) for key in kind._fields))
    fields = record(entry, ["multiples", "bound"])
    return Leaf(each(fields, "multiples", _multiple), rational(fields["bound"], "bound"))


def _multiple(entry: object) -> Multiple:
    if not isinstance(entry, list) or len(entry) != 3 or not isinstance(entry[1], list):
        raise InputError("expected a row's number, a list of its sums, and a multiplier")
    row, sums, times = entry
    return Multiple(whole(row), tuple(map(whole, sums)), rational(times, "the multiplier"))
