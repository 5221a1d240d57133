"""Rising piecewise linear maps, and their composition. An upright edge is a jump.

The corners are all rationals, or all integers. Among rationals a composition is exact, but for the
one case that `compose` describes. Among integers each new corner is rounded right or down. Moving
the corners of a rising map in those directions can only lower it, so the result is a lower bound on
the exact composition.
"""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple


class Polyline(NamedTuple):
    """The map through the corners ``(xs[k], ys[k])``. Neither the `xs` nor the `ys` ever fall."""

    xs: Sequence[Any]
    ys: Sequence[Any]


def compose(first: Polyline, then: Polyline) -> Polyline:
    """`first`, followed by `then`, which must be defined wherever `first` leads.

    The result has a corner wherever either map has one. They are merged by their middle
    coordinate: the `us` are the outputs of `first`, and the `vs` are the inputs of `then`.

    Where `first` is flat at a point at which `then` jumps, a whole rectangle of pairs is possible.
    The result runs along its diagonal, which is below the top of the jump.
    """
    xs, us = first
    vs, zs = then
    divide = operator.floordiv if isinstance(xs[0], int) else operator.truediv
    new_xs = []
    new_zs = []
    corners = len(us)
    i = 0
    j = bisect_left(vs, us[0])
    while i < corners:
        u = us[i]
        v = vs[j]
        if u < v:  # A corner of `first` leads into an edge of `then`.
            rise = divide((u - vs[j - 1]) * (zs[j] - zs[j - 1]), v - vs[j - 1])
            new_xs.append(xs[i])
            new_zs.append(zs[j - 1] + rise)
            i += 1
        elif v < u:  # An edge of `first` leads to a corner of `then`.
            back = divide((u - v) * (xs[i] - xs[i - 1]), u - us[i - 1])
            new_xs.append(xs[i] - back)
            new_zs.append(zs[j])
            j += 1
        else:
            new_xs.append(xs[i])
            new_zs.append(zs[j])
            last_i = bisect_right(us, u, i) - 1
            last_j = bisect_right(vs, v, j) - 1
            if last_i > i or last_j > j:  # Here `first` is flat, or `then` jumps.
                new_xs.append(xs[last_i])
                new_zs.append(zs[last_j])
            i = last_i + 1
            j = last_j + 1
    return Polyline(new_xs, new_zs)


def flat_until(line: Polyline, x: Any) -> Polyline:
    """The map, kept at its last value as far as `x`. For a rising map that is a lower bound."""
    if x <= line.xs[-1]:
        return line
    return Polyline([*line.xs, x], [*line.ys, line.ys[-1]])
