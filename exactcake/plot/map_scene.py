"""What the map of a network shows, for matplotlib and for pages alike."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from exactcake.display.notation import brief, decimal
from exactcake.display.units import amount, whole_of
from exactcake.io.courses import Point, Shape, cut, place_of, shape_of, x_scale
from exactcake.model.errors import InputError
from exactcake.model.network import Course, Network, NetworkPiece
from exactcake.model.rational import ONE
from exactcake.plot.style import colour, label, labels_for
from exactcake.results.network import NetworkResult, NetworkShares


class Stroke(NamedTuple):
    """A line's `colour`, and in points its `width` and the lengths of any `dashes` and spaces."""

    colour: str
    width: float
    dashes: tuple[float, ...] = ()


class Mark(NamedTuple):
    """A `shape`, drawn with each of the `strokes` in turn. The legend has any `caption`."""

    shape: Shape
    strokes: tuple[Stroke, ...]
    caption: str = ""


class Words(NamedTuple):
    """A `text` at a `spot`, whose `kind` is "on", "above", "node" or "heading"."""

    text: str
    spot: Point
    kind: str


@dataclass(frozen=True)
class MapScene:
    """The `marks` and `words` lie between 0 and 1 across, and between 0 and `height` upwards."""

    title: str
    height: float
    marks: list[Mark]
    words: list[Words]


class _Panel(NamedTuple):
    """One copy of the network, with any `heading`. Its `pieces` each have a name and a caption."""

    heading: str
    pieces: list[tuple[str, str, NetworkPiece]]


_STREET = Stroke("#707070", 0.8)
# The line along a piece's middle tells it from the others without colour.
_CORES = (
    (),
    (Stroke("#000000", 1.2),),
    (Stroke("#FFFFFF", 2.4, (1.5, 2.5)),),
    (Stroke("#000000", 2.4, (2, 2)),),
    (Stroke("#000000", 1.6, (7, 4)),),
    (Stroke("#FFFFFF", 1.8),),
    (Stroke("#FFFFFF", 1.8, (6, 3)),),
)
_MOST_PARTITIONS = 4
_MOST_NAMED_NODES = 30
_LONGEST_FRACTION = 7
_MARGIN = 0.07


def map_of(network: Network, result: object) -> MapScene:
    """Return the map of a result. Shares have a panel for each of the first few agents."""
    if not isinstance(result, NetworkResult | None):
        raise InputError(f"a network has no picture for the type {type(result).__name__}")
    if result is not None and result.separation != network.separation:
        stated, given = brief(result.separation), brief(network.separation)
        raise InputError(f"the result is for separation {stated}, but the network has {given}")
    if result is None:
        title = f"A network with separation {brief(network.separation)}"
        return _drawn(network, title, [_Panel("", [])])
    title = result.table().title
    names = labels_for([x.agent for x in result])
    if isinstance(result, NetworkShares):
        write = partial(brief, longest=_LONGEST_FRACTION, digits=3)
        panels = []
        for share in result.shares[:_MOST_PARTITIONS]:
            bound = "at least " if share.value is None else ""
            heading = f"{names[share.agent]}: {bound}{amount(share.at_least, share.agent, write)}"
            numbered = [(str(j), "", piece) for j, piece in enumerate(share.partition, 1)]
            panels.append(_Panel(heading, numbered))
        if len(panels) < len(names):
            title += f" (the first {len(panels)} of {len(names)} agents)"
        return _drawn(network, title, panels)
    # If one fraction is long, all the values are written as decimals.
    is_long = any(len(str(x.value * whole_of(x.agent))) > _LONGEST_FRACTION for x in result)
    write = partial(decimal, digits=3) if is_long else partial(str)
    pieces = []
    for owned in result:
        name = names[owned.agent]
        pieces.append((name, f"{name}: {amount(owned.value, owned.agent, write)}", owned.piece))
    return _drawn(network, title, [_Panel("", pieces)])


def _drawn(network: Network, title: str, panels: list[_Panel]) -> MapScene:
    """Draw the panels two abreast, from the top down, each with its streets under its pieces."""
    courses, height = _fitted(network, 2 * _MARGIN if panels[0].heading else _MARGIN)
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    scene = MapScene(title, rows * height / columns, [], [])
    for k, (heading, pieces) in enumerate(panels):
        row, left = divmod(k, columns)
        low = (rows - 1 - row) * height
        moved = [tuple(((x + left) / columns, (y + low) / columns) for x, y in c) for c in courses]
        _add_streets(scene, network, moved, "unallocated" if pieces and k == 0 else "")
        for i, (name, caption, piece) in enumerate(pieces):
            shape = shape_of(piece, network, moved)
            if shape.lines or shape.points:
                scene.words.append(_name_on(shape, name))
            if len(network.nodes) <= _MOST_NAMED_NODES:
                shape.points.extend(place_of(node, network, moved) for node in piece.nodes)
            strokes = (Stroke(colour(i), 4.2), *_CORES[i % len(_CORES)])
            scene.marks.append(Mark(shape, strokes, caption))
        if heading:
            spot = (left + 0.5) / columns, (low + height) / columns
            scene.words.append(Words(heading, spot, "heading"))
    return scene


def _fitted(network: Network, headroom: float) -> tuple[list[Course], float]:
    """Return the courses, centred in a panel of width 1, and that panel's height."""
    from exactcake.plot.layout import laid_out  # NetworkX and NumPy are slow to load.

    courses, scale = network.courses or laid_out(network), x_scale(network)
    xs, ys = zip(*(point for course in courses for point in course))
    width, height = scale * (max(xs) - min(xs)), max(ys) - min(ys)
    size = (max(width, height / 1.4) or 1) / (1 - 2 * _MARGIN)
    tall = height / size + 2 * headroom
    middle_x, middle_y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    return [
        tuple((0.5 + scale * (x - middle_x) / size, tall / 2 + (y - middle_y) / size) for x, y in c)
        for c in courses
    ], tall


def _add_streets(scene: MapScene, network: Network, courses: list[Course], caption: str) -> None:
    few = network.nodes if len(network.nodes) <= _MOST_NAMED_NODES else ()
    places = {node: place_of(node, network, courses) for node in few}
    scene.marks.append(Mark(Shape(courses, list(places.values())), (_STREET,), caption))
    if not network.courses:  # Nodes that come from a map are named only by their coordinates.
        scene.words.extend(Words(label(node), spot, "node") for node, spot in places.items())


def _name_on(shape: Shape, name: str) -> Words:
    """Put the name near the piece's middle, and above a piece that it would hide."""
    middles = [cut(line, ONE / 2, ONE / 2)[0] for line in shape.lines] or shape.points
    xs, ys = zip(*shape.points, *(point for line in shape.lines for point in line))
    centre = sum(xs) / len(xs), sum(ys) / len(ys)
    spot = min(middles, key=lambda point: math.dist(point, centre))
    is_large = max(xs) - min(xs) > 0.03 * (len(name) + 2) or max(ys) - min(ys) > 0.12
    return Words(name, spot, "on" if is_large else "above")
