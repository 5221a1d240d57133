"""Read GeoJSON. Lines that have a common end point meet there."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from exactcake.io.draft import Reading
from exactcake.io.json_fields import Json, items, parse_json
from exactcake.io.networks.attributes import Numeral, read_attributes
from exactcake.io.networks.draft import NetworkDraft, checked_edge
from exactcake.io.networks.network_json import as_course
from exactcake.model.errors import InputError, located, note
from exactcake.model.network import NETWORK, Course
from exactcake.model.progress import ticking
from exactcake.results.accounts import LEFT_OUT, Layout, Use

_NEAR_DEGREES = 5e-6  # This is about half a metre.
_NEAR_UNITS = 0.5


def draft_from_geojson(source: str, reading: Reading) -> NetworkDraft:
    """Each line is an edge. Features are counted from 0, and nodes from west to east."""
    data = parse_json(source, Numeral)
    features = [data] if data["type"] == "Feature" else items(data.get("features"), "features")
    lines, courses, others = [], [], []
    for j, feature in enumerate(ticking(features, "reading features", every=256)):
        with located(f"features[{j}]"):
            geometry = _object(_object(feature).get("geometry"))
            if geometry.get("type") in ("LineString", "MultiLineString"):
                courses.append(_course(geometry))
                lines.append((f"features[{j}]", _object(feature.get("properties"))))
            else:
                others.append(Use(j, str(geometry.get("type", "empty")), LEFT_OUT, "it is no line"))
    if not lines:
        raise InputError("no feature is a LineString")
    if others:
        kinds = ", ".join(f"{k:,} {kind}" for kind, k in Counter(x.text for x in others).items())
        note(f"only lines are edges, so other features are left out, with their values: {kinds}")
    found = read_attributes(lines, reading.ignore)
    crs = str(data.get("crs") or "CRS84")
    in_degrees = any(name in crs for name in ("CRS84", "4326", "4258", "4269")) and all(
        abs(x) <= 180 and abs(y) <= 90 for course in courses for x, y in course
    )
    ends = sorted({course[k] for course in courses for k in (0, -1)})
    nodes = {point: f"n{k}" for k, point in enumerate(ends, 1)}
    edges = []
    for j, course in enumerate(ticking(courses, "measuring lines", every=256)):
        with located(lines[j][0]):
            length = found.lengths[j]
            if length is None and not in_degrees:
                raise InputError("give it a length, since its points are no longitude and latitude")
            length = _metres(course) if length is None else length
            edges.append(checked_edge(nodes[course[0]], nodes[course[-1]], length, found.values[j]))
    if 0 < (measured := found.lengths.count(None)) < len(lines):
        note(f"{measured:,} of the lines have no length, so they are measured in metres")
    _question_gaps([x for x, _ in lines], courses, _NEAR_DEGREES if in_degrees else _NEAR_UNITS)
    layout = Layout(NETWORK, found.uses, tuple(others))
    separation = data.get("separation")
    return NetworkDraft(edges, found.names, {}, courses, found.labels, separation, layout)


def _object(value: Any) -> Json:
    if not isinstance(value, dict | None):
        raise InputError("a feature, its geometry and its properties must be objects")
    return value or {}


def _course(geometry: Json) -> Course:
    """The parts of a MultiLineString are one edge, if each starts where the last ends."""
    points = items(geometry.get("coordinates"), "coordinates")
    parts = list(map(as_course, [points] if geometry["type"] == "LineString" else points))
    if any(first[-1] != second[0] for first, second in pairwise(parts)):
        raise InputError("the parts of this MultiLineString do not run on; make each a feature")
    return (parts[0][0], *(point for part in parts for point in part[1:]))


def _metres(course: Course) -> mpq:
    """Measure along the WGS 84 ellipsoid, to the millimetre."""
    from geographiclib.geodesic import Geodesic

    steps = (Geodesic.WGS84.Inverse(a[1], a[0], b[1], b[0])["s12"] for a, b in pairwise(course))
    return mpq(round(1000 * sum(steps)), 1000)


def _question_gaps(places: Sequence[str], courses: Sequence[Course], near: float) -> None:
    """Give a note if a line ends on or near another that it does not meet, or lines cross."""
    ends = sorted((course[k], j) for j, course in enumerate(courses) for k in (0, -1))
    misses = {}
    for k, course in enumerate(ticking(courses, "looking for gaps", every=256)):
        for a, b in pairwise(course):
            west = bisect_left(ends, min(a[0], b[0]) - near, key=lambda end: end[0][0])
            east = bisect_right(ends, max(a[0], b[0]) + near, key=lambda end: end[0][0])
            south, north = min(a[1], b[1]) - near, max(a[1], b[1]) + near
            for end, j in (entry for entry in ends[west:east] if south <= entry[0][1] <= north):
                if end not in (course[0], course[-1]) and _distance(end, a, b) <= near:
                    misses[end] = f"{places[j]} ends at {list(end)}, by {places[k]}"
    inner = Counter(point for course in courses for point in set(course[1:-1]))
    if crossings := [point for point, lines in inner.items() if lines > 1]:
        note(
            f"lines meet only at a common end point, so not at the {len(crossings):,} points that "
            f"some share on their way, such as {list(crossings[0])}; split them there to join them"
        )
    if misses:
        note(
            f"lines meet only at a common end point, and {len(misses):,} of the ends nearly meet "
            f"another line but do not: {next(iter(misses.values()))}"
        )


def _distance(point: Sequence[float], a: Sequence[float], b: Sequence[float]) -> float:
    """Measure from a point to the segment from a to b, in the plane of the coordinates."""
    offset = complex(*point) - complex(*a)
    segment = complex(*b) - complex(*a)
    along = min(max((offset / segment).real, 0), 1) if segment else 0
    return abs(offset - along * segment)
