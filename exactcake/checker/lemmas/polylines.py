"""Rising piecewise linear maps, and their composition. An upright edge is a jump.

The corners are rationals, or integers. Among integers a new corner is rounded right and down, which
keeps the result on or below the true map: a sound lower bound.
"""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any, NamedTuple


class Polyline(NamedTuple):
    """Neither the `xs` nor the `ys` ever fall."""

    xs: Sequence[Any]
    ys: Sequence[Any]


def compose(first: Polyline, then: Polyline) -> Polyline:
    """`first`, followed by `then`, which must be defined wherever `first` leads.

    The corners of the result are those of both, merged by their middle coordinate: `us` are the
    outputs of `first`, and `vs` the inputs of `then`.
    """
    (xs, us), (vs, zs) = first, then
    divide = operator.floordiv if isinstance(xs[0], int) else operator.truediv
    new_xs, new_zs = [], []
    i, j, corners = 0, bisect_left(vs, us[0]), len(us)
    while i < corners:
        u, v = us[i], vs[j]
        if u < v:
            new_xs.append(xs[i])
            new_zs.append(zs[j - 1] + divide((u - vs[j - 1]) * (zs[j] - zs[j - 1]), v - vs[j - 1]))
            i += 1
        elif v < u:
            new_xs.append(xs[i] - divide((u - v) * (xs[i] - xs[i - 1]), u - us[i - 1]))
            new_zs.append(zs[j])
            j += 1
        else:
            new_xs.append(xs[i])
            new_zs.append(zs[j])
            past_i, past_j = bisect_right(us, u, i), bisect_right(vs, v, j)
            if (past_i, past_j) != (i + 1, j + 1):  # a flat edge of the first, or a jump
                new_xs.append(xs[past_i - 1])
                new_zs.append(zs[past_j - 1])
            i, j = past_i, past_j
    return Polyline(new_xs, new_zs)


def flat_until(line: Polyline, x: Any) -> Polyline:
    """The map, kept at its last value as far as `x`. For a rising map that is a lower bound."""
    return line if x <= line.xs[-1] else Polyline([*line.xs, x], [*line.ys, line.ys[-1]])
