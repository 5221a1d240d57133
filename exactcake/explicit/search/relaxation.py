"""The linear relaxation of placing separators, when each is only known to lie in a range.

Cut j has three variables: its position x, the cumulative value A at x of whoever owns the piece
that ends there, and the cumulative value B at x + s of whoever owns the next. Piece j is worth
A(j) - B(j - 1). The path of (x, A, B) is piecewise linear, and is relaxed to convex hulls that
are exact once the range is one linear stretch.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.lp.program import Row, Variable, Vector
from exactcake.model.cumulative import Cumulative
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting


class Layout(NamedTuple):
    """Exactly separated pieces from left to right, each judged by its own valuation."""

    owners: Sequence[Cumulative]
    setting: Setting


class Goal(NamedTuple):
    """A concave score of the pieces' values that never falls when a value rises.

    `score` computes it. For the programs it is the largest ``objective . extras`` such that
    each row (on values, on extras, bound) holds; every extra lies in [0, 1].
    """

    score: Callable[[Sequence[mpq]], mpq]
    extras: int
    objective: Vector
    rows: Sequence[tuple[Vector, Vector, mpq]]


class Cut:
    """One separator: the corners of its path, and the relaxation of a range of them."""

    def __init__(self, layout: Layout, j: int) -> None:
        owners, setting = layout
        (start, end), s = setting.span, setting.separation
        self.x, self.a, self.b = 3 * j, 3 * j + 1, 3 * j + 2
        self._before, self._after, self._s = owners[j], owners[(j + 1) % len(owners)], s
        low, high = start + j * s, end - (len(owners) - 1 - j) * s
        laps = (ZERO, end - start) if setting.is_pie else (ZERO,)
        marks = {
            *self._before.points,
            *(p + t - s for p in self._after.points for t in laps),
        }
        self.grid = [low, *sorted(x for x in marks if low < x < high), high]
        self._corners = [(x, *self.levels(x)) for x in self.grid]
        self._hulls: dict[tuple[int, int], list[Row]] = {}

    def levels(self, x: mpq) -> tuple[mpq, mpq]:
        """The true A and B at `x`."""
        before, after = self._before, self._after
        return before.level(x) / before.total, after.lap_level(x + self._s) / after.total

    def variables(self, first: int, last: int) -> Iterator[Variable]:
        return map(Variable, "xAB", self._corners[first], self._corners[last])

    def rows(self, first: int, last: int) -> list[Row]:
        """A may not exceed its envelope over x, nor B fall below its envelopes over x and A."""
        if (first, last) not in self._hulls:
            corners = self._corners[first : last + 1]
            rows = [
                *_above([(x, -a) for x, a, _ in corners], self.x, self.a, -ONE),
                *_above([(x, b) for x, _, b in corners], self.x, self.b, ONE),
            ]
            if last - first > 1:
                rows += _above([(a, b) for _, a, b in corners], self.a, self.b, ONE)
            self._hulls[first, last] = rows
        return self._hulls[first, last]


def fixed_rows(layout: Layout, goal: Goal) -> list[Row]:
    """The rows that keep the cuts in order and tie the goal to the pieces' values."""
    setting = layout.setting
    cuts, s = setting.separators(len(layout.owners)), setting.separation
    rows = [Row({3 * j: ONE, 3 * j + 3: -ONE}, -s) for j in range(cuts - 1)]
    if setting.is_pie and cuts > 1:
        rows.append(Row({3 * cuts - 3: ONE, 0: -ONE}, setting.length - s))
    for on_values, on_extras, bound in goal.rows:
        terms = {3 * cuts + e: weight for e, weight in on_extras.items()}
        for j, weight in on_values.items():
            if j < cuts:
                terms[3 * j + 1] = weight
            if j > 0 or setting.is_pie:
                terms[3 * ((j - 1) % cuts) + 2] = -weight
            if j == (0 if setting.is_pie else cuts):  # this piece takes in the cake's end
                bound -= weight
        rows.append(Row(terms, bound))
    return rows


def _above(points: list[tuple[mpq, mpq]], u: int, w: int, sign: mpq) -> list[Row]:
    """Rows that keep (u, sign * w) on or above the lower convex hull of the sorted points."""
    hull: list[tuple[mpq, mpq]] = []
    previous = None
    for x, y in points:
        if x == previous:
            continue
        previous = x
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x1) < (y - y1) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    slopes = (((y1 - y0) / (x1 - x0), x0, y0) for (x0, y0), (x1, y1) in pairwise(hull))
    return [Row({u: slope, w: -sign}, slope * x - y) for slope, x, y in slopes]
