"""Complete branch-and-bound over the segments in which the cuts lie, on certified programs.

The relaxation of a box of ranges bounds every partition in it from above, and the true score of
the relaxation's own cuts is a bound from below. Ranges of one stretch are exact, so the two meet.
"""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.explicit.optimum import Optimum
from exactcake.explicit.search.relaxation import Cut, Goal, Layout, fixed_rows
from exactcake.lp import simplex
from exactcake.lp.program import Program, Row, Variable
from exactcake.model.rational import ONE, ZERO

Ranges = list[tuple[int, int]]
"""For each cut, the first and last point of its grid between which it lies."""


class _Node(NamedTuple):
    negated_bound: mpq
    number: int
    ranges: Ranges
    # The parent's basis stays dual feasible, so the child starts from it.
    tight_bounds: list[int]
    tight_rows: list[Row]


def maximise(
    layout: Layout,
    goal: Goal,
    known: Optimum,
    task: str,
    enough: mpq | None = None,
) -> Optimum:
    """Return the best pieces, or `known` if none beat it. Stop early at a score of `enough`."""
    setting = layout.setting
    cuts = [Cut(layout, j) for j in range(setting.separators(len(layout.owners)))]
    shared = fixed_rows(layout, goal)
    extras = [Variable("e", ZERO, ONE)] * goal.extras
    objective = {3 * len(cuts) + e: weight for e, weight in goal.objective.items()}
    heap = [_Node(-ONE, 0, [(0, len(cut.grid) - 1) for cut in cuts], [], [])]
    best, solved = known, 0

    def status() -> str:
        bounds = f", between {decimal(best.value)} and {decimal(-negated_bound)}"
        return f"{task}: {solved:,} programs solved{bounds if enough is None else ''}"

    while heap and -heap[0].negated_bound > best.value:
        negated_bound, _, ranges, tight_bounds, tight_rows = heapq.heappop(heap)
        variables = [v for cut, span in zip(cuts, ranges) for v in cut.variables(*span)] + extras
        hulls = (row for cut, span in zip(cuts, ranges) for row in cut.rows(*span))
        rows = list({id(row): row for row in (*tight_rows, *shared, *hulls)}.values())
        program, first_row = Program(task, variables, rows, objective), 2 * len(variables)
        solution = simplex.solve(
            program,
            [*tight_bounds, *range(first_row, first_row + len(tight_rows))],
            status,
        )
        solved += 1
        point, bound = solution.point, solution.optimum
        if point is None or bound is None or bound <= best.value:
            continue
        pieces = setting.between_cuts(point[cut.x] for cut in cuts)
        score = goal.score([v.value(piece) for v, piece in zip(layout.owners, pieces)])
        if score > best.value:
            best = Optimum(score, pieces)
            if enough is not None and score >= enough:
                break
        if score < bound:
            tight_bounds = [i for i in solution.basis if i < first_row]
            tight_rows = [program.constraints[i] for i in solution.basis if i >= first_row]
            for side, child in enumerate(_split(cuts, ranges, point)):
                if _tighten(cuts, child, setting.separation):
                    node = _Node(-bound, -2 * solved - side, child, tight_bounds, tight_rows)
                    heapq.heappush(heap, node)
    return best


def _split(cuts: list[Cut], ranges: Ranges, point: Sequence[mpq]) -> tuple[Ranges, Ranges]:
    """Split the cut that the relaxation overrates most, at the grid point nearest to it."""

    def overrated_by(j: int) -> mpq:
        cut = cuts[j]
        a, b = cut.levels(point[cut.x])
        return max(ZERO, point[cut.a] - a) + max(ZERO, b - point[cut.b])

    j = max(range(len(cuts)), key=overrated_by)
    (first, last), grid, x = ranges[j], cuts[j].grid, point[cuts[j].x]
    middle = bisect_left(grid, x, first + 1, last - 1)
    if middle > first + 1 and x - grid[middle - 1] < grid[middle] - x:
        middle -= 1
    before, after = ranges[:j], ranges[j + 1 :]
    return [*before, (first, middle), *after], [*before, (middle, last), *after]


def _tighten(cuts: list[Cut], ranges: Ranges, s: mpq) -> bool:
    """Narrow each range to stay `s` clear of its neighbours; False if one becomes empty."""
    for j in range(1, len(cuts)):
        (first, last), (previous, _) = ranges[j], ranges[j - 1]
        earliest = cuts[j - 1].grid[previous] + s
        if earliest > cuts[j].grid[last]:
            return False
        ranges[j] = bisect_right(cuts[j].grid, earliest, first + 1, last) - 1, last
    for j in reversed(range(len(cuts) - 1)):
        (first, last), (_, following) = ranges[j], ranges[j + 1]
        latest = cuts[j + 1].grid[following] - s
        ranges[j] = first, bisect_left(cuts[j].grid, latest, first + 1, last)
    return True
