"""Where the pieces of a network lie on a map."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.errors import InputError
from exactcake.model.network import Course, Network, NetworkPiece

Point: TypeAlias = tuple[float, float]


class Shape(NamedTuple):
    """A piece's `lines`, and those of its `points` that lie on none of them."""

    lines: list[Course]
    points: list[Point]


def x_scale(network: Network) -> float:
    """Return how long a step in x is beside one in y, which is less than 1 for longitudes.

    Coordinates count as degrees if they are in range, unless they have the edges' own unit.
    """
    points = [point for course in network.courses for point in course]
    if not points or any(abs(x) > 180 or abs(y) > 90 for x, y in points):
        return 1
    drawn = sum(math.dist(*step) for course in network.courses for step in pairwise(course))
    if 0.8 * drawn < sum(edge.length for edge in network.edges) < 1.25 * drawn:
        return 1
    return math.cos(math.radians(sum(y for _, y in points) / len(points)))


def cut(course: Course, start: mpq, end: mpq, scale: float = 1) -> Course:
    """Return the course between these fractions of its length, where x counts `scale` times.

    >>> cut(((0, 0), (3, 0), (3, 1)), mpq(1, 4), mpq(7, 8))
    ((1.0, 0.0), (3, 0), (3.0, 0.5))
    """
    steps = (math.hypot(scale * (b[0] - a[0]), b[1] - a[1]) for a, b in pairwise(course))
    marks = list(accumulate(steps, initial=0.0))

    def point(distance: float) -> Point:
        j = bisect_left(marks, distance)
        if marks[j] == distance:
            return course[j]
        part = (distance - marks[j - 1]) / (marks[j] - marks[j - 1])
        (x, y), (next_x, next_y) = course[j - 1 : j + 1]
        return x + part * (next_x - x), y + part * (next_y - y)

    low, high = float(start) * marks[-1], float(end) * marks[-1]
    return point(low), *course[bisect_right(marks, low) : bisect_left(marks, high)], point(high)


def place_of(node: str, network: Network, courses: Sequence[Course]) -> Point:
    """Return the point at which a node lies."""
    j, _ = network.incident[node][0]
    return courses[j][0 if network.edges[j].source == node else -1]


def shape_of(
    piece: NetworkPiece, network: Network, courses: Sequence[Course], scale: float = 1
) -> Shape:
    """Cut a piece from the courses. Raise `InputError` if it is not of this network."""
    edges = network.edges
    fits = all(j < len(edges) and end <= edges[j].length for j, _, end in piece.stretches)
    if not fits or any(node not in network.nodes for node in piece.nodes):
        raise InputError("the result is for another network")
    lines, points, reached = [], [], set()
    for j, start, end in piece.stretches:
        source, target, length, _ = edges[j]
        line = cut(courses[j], start / length, end / length, scale)
        if len(set(line)) > 1:
            lines.append(line)
        else:
            points.append(line[0])
        reached |= {node for node, at in ((source, start == 0), (target, end == length)) if at}
    points += [place_of(node, network, courses) for node in piece.nodes if node not in reached]
    on_lines = {point for line in lines for point in line}
    return Shape(lines, [point for point in dict.fromkeys(points) if point not in on_lines])
