"""Search every cell for envy-free cuts, discarding whole boxes of cells by interval bounds."""

from collections.abc import Iterator
from functools import cache

from gmpy2 import mpq

from exactcake.explicit.envy.cells import Cake, Cell, Choices, matching, matchings
from exactcake.model.geometry import Partition, Span
from exactcake.model.rational import ZERO


def exhaust(cake: Cake) -> Iterator[Partition | None]:
    """Yield None for each box or program, and envy-free pieces when a cell has them."""
    s, (start, end) = cake.setting.separation, cake.setting.span
    marks = sorted({p - shift for v in cake.agents for p in v.points for shift in (ZERO, s)})
    ranges = map(cake.cut_range, range(len(cake.agents) - 1))
    grids = [[low, *(x for x in marks if low < x < high), high] for low, high in ranges]
    levels = cache(cake.levels)

    def choices(cuts: list[Span]) -> Choices:
        """The pieces that could be each agent's favourite, with cuts in these ranges."""
        starts, ends = [(start, start), *((a + s, b + s) for a, b in cuts)], [*cuts, (end, end)]
        most, least = [], []
        for (earliest_start, latest_start), (earliest_end, latest_end) in zip(starts, ends):
            if earliest_start > latest_end:
                return [[]]
            most.append(_gains(levels(earliest_start), levels(latest_end)))
            least.append(_gains(levels(latest_start), levels(earliest_end)))
        return [
            [j for j, worth in enumerate(hopes) if worth >= floor]
            for hopes, floor in zip(zip(*most), map(max, zip(*least)))
        ]

    stack = [[(0, len(grid) - 1) for grid in grids]]
    while stack:
        yield None
        box = stack.pop()
        cuts = [(grid[first], grid[last]) for grid, (first, last) in zip(grids, box)]
        options = choices(cuts)
        if matching(options) is None:
            continue
        widths = [last - first for first, last in box]
        j = widths.index(max(widths))
        first, last = box[j]
        if last - first > 1:
            middle = (first + last) // 2
            stack += ([*box[:j], half, *box[j + 1 :]] for half in ((first, middle), (middle, last)))
        else:
            yield from map(Cell(cake, [(a + b) / 2 for a, b in cuts]).solve, matchings(options))


def _gains(before: list[mpq], after: list[mpq]) -> list[mpq]:
    return [b - a for a, b in zip(before, after)]
