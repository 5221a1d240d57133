"""Write the pieces of a network as GeoJSON."""

import json
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from exactcake.io.courses import Shape, shape_of, x_scale
from exactcake.model.errors import InputError
from exactcake.model.network import Network, NetworkPiece
from exactcake.results.network import NetworkAllocation, NetworkResult, NetworkShare, NetworkShares


def to_geojson(network: Network, result: NetworkResult) -> str:
    """Return a FeatureCollection, with a feature for each piece on a line of its own."""
    if not network.courses:
        raise InputError("GeoJSON needs coordinates, and this network has none; write .json")
    scale = x_scale(network)
    features = []
    for piece, properties in _described_pieces(network, result):
        geometry = _geometry(shape_of(piece, network, network.courses, scale))
        feature = {"type": "Feature", "properties": properties, "geometry": geometry}
        features.append(json.dumps(feature, ensure_ascii=False))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _described_pieces(
    network: Network, result: NetworkResult
) -> Iterator[tuple[NetworkPiece, dict[str, object]]]:
    if isinstance(result, NetworkShares):
        for share in result:
            for part, piece in enumerate(share.partition, 1):
                value = _numbers(value=network.value(network.index(share.agent), piece))
                yield piece, {"agent": share.agent, "part": part} | value | _bounds(share)
    elif isinstance(result, NetworkAllocation):
        for x in result:
            yield x.piece, {"agent": x.agent} | _numbers(value=x.value, guarantee=x.guarantee)
    else:
        for own in result:
            yield own.piece, {"agent": own.agent} | _numbers(value=own.value) | _bounds(own.share)


def _bounds(share: NetworkShare) -> dict[str, object]:
    return _numbers(share_at_least=share.at_least, share_at_most=share.at_most)


def _numbers(**numbers: mpq) -> dict[str, object]:
    """Give each as a float, by which a map can be styled, and as exact text."""
    written: dict[str, object] = {}
    for name, number in numbers.items():
        written |= {name: float(number), f"{name}_exact": str(number)}
    return written


def _geometry(shape: Shape) -> dict[str, Any] | None:
    """Lines are always a MultiLineString, so that a GIS keeps them in one layer."""
    parts: list[dict[str, Any]] = [{"type": "Point", "coordinates": x} for x in shape.points]
    if shape.lines:
        parts.insert(0, {"type": "MultiLineString", "coordinates": shape.lines})
    if len(parts) > 1:
        return {"type": "GeometryCollection", "geometries": parts}
    return parts[0] if parts else None
