"""Prices on the cells of a line, from the linear relaxation of serving everyone once.

The program chooses prices that add up to 1, so that the agents' cheapest pieces, each with its gap,
cost as much as can be. That total is the *load*. If it is more than 1, the demands cannot be met,
and on a grid the prices prove it (`checker.proofs.prices`). Otherwise they show which stretches are
scarce.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy
from gmpy2 import mpq

from exactcake.checker.certificates import Prices
from exactcake.model.demand import Demand
from exactcake.model.progress import tick, ticking
from exactcake.solvers.line.base import Line, Point

Array: TypeAlias = Any

# Prices are rounded to so many parts of 1, which keeps a proof short.
_DENOMINATOR = 2**30


class Cells(NamedTuple):
    """The steps of some demands, as a table over the cells of one lap.

    If agent i may start in cell x, the next piece can start in cell ``next_cells[i, x]``. That is
    past the cells `in_lap` if it wraps round a pie, and `NOWHERE` if she has no piece.
    """

    next_cells: Array
    in_lap: int


NOWHERE = 2**30


class Relaxation(NamedTuple):
    """The price of all the cells `before` each cell, and that of each agent's `cheapest` piece."""

    before: Array
    cheapest: Array

    @property
    def load(self) -> float:
        """What the cheapest pieces cost, where all the cells cost 1."""
        return float(self.cheapest.sum())


def exact_cells(line: Line, demands: Sequence[Demand], points: range) -> Cells:
    """Return the table in which each of a grid's `points` has a cell."""
    count = len(points)
    # A pie's points run on into a second lap, where a piece has the same length as on the first.
    starts = [point % count for point in points]
    rows = []
    for step in ticking(line.steps(demands), "the agents' pieces"):
        ends = enumerate(map(step, starts))
        rows.append([NOWHERE if y is None else x + line.after(y) - starts[x] for x, y in ends])
    return Cells(numpy.array(rows), count)


def rough_cells(line: Line, demands: Sequence[Demand], opening: Point, count: int) -> Cells:
    """Return a table of so many equal cells, in which each start is rounded to the nearest."""
    s = line.setting.separation
    origin = line.position(opening)
    last_end = line.last_end(opening)
    width = (line.position(last_end) + s - origin) / count
    starts = [line.point(origin + x * width) for x in range(count)]
    rows = []
    for step in ticking(line.steps(demands), "the agents' pieces"):
        ends = [end if end is not None and end <= last_end else None for end in map(step, starts)]
        free = [None if end is None else line.position(end) + s - origin for end in ends]
        rows.append([NOWHERE if x is None else round(float(x / width)) for x in free])
    return Cells(numpy.array(rows), count)


def relax(cells: Cells) -> Relaxation:
    """Solve the program in floats. An interior point spreads the prices, and so guides best."""
    import highspy

    tick(lambda: "prices for the slots", search=True)
    next_cells, count = cells
    n = len(next_cells)
    if (next_cells[:, 0] == NOWHERE).any():
        return Relaxation(numpy.linspace(0, 1, count + 1), numpy.full(n, numpy.inf))
    # A piece need not be listed if a later start leads to the same next cell.
    later = numpy.column_stack([next_cells[:, 1:], numpy.full(n, NOWHERE)])
    agents, starts = numpy.nonzero(next_cells < later)
    laps, ends = numpy.divmod(next_cells[agents, starts], count)

    # The variables are the price before each cell, and then each agent's cheapest price.
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "solver": "ipm", "run_crossover": "off"}.items():
        highs.setOptionValue(name, value)
    upper = numpy.concatenate([[0], numpy.ones(count - 1), numpy.full(n, 2)])
    highs.addVars(count + n, numpy.zeros(count + n), upper)
    highs.changeColsCost(n, numpy.arange(count, count + n), -numpy.ones(n))

    def add_rows(columns: list[Array], factors: list[float], at_least: Array) -> None:
        rows = len(at_least)
        firsts = numpy.arange(rows) * len(columns)
        entries = numpy.column_stack(columns).ravel(), numpy.tile(factors, rows)
        highs.addRows(
            rows, at_least, numpy.full(rows, numpy.inf), len(entries[0]), firsts, *entries
        )

    # No price is negative, and no piece costs less than its agent's cheapest.
    add_rows([numpy.arange(1, count), numpy.arange(count - 1)], [1, -1], numpy.zeros(count - 1))
    moves = starts != ends
    add_rows([ends[moves], starts[moves], count + agents[moves]], [1, -1, -1], -1.0 * laps[moves])
    add_rows([count + agents[~moves]], [-1], -1.0 * laps[~moves])
    highs.run()
    solution = numpy.nan_to_num(highs.getSolution().col_value)
    before = numpy.maximum.accumulate(numpy.append(solution[:count], 1).clip(0, 1))
    # The cheapest pieces are priced anew, so that the load is right however well HiGHS has done.
    cheapest = numpy.full(n, numpy.inf)
    numpy.minimum.at(cheapest, agents, laps + before[ends] - before[starts])
    return Relaxation(before, cheapest)


def as_certificate(relaxation: Relaxation, first_point: int) -> Prices:
    """Round the prices of a grid's cells, which begin at this point, and list them from point 0."""
    prices = numpy.roll(numpy.diff((relaxation.before * _DENOMINATOR).round()), first_point)
    return Prices([mpq(int(price)) for price in prices])


def prices_for(line: Line, demands: Sequence[Demand]) -> Prices:
    """Return the prices that come nearest to ruling the demands out. The line must be a grid."""
    points = line.all_points(0)
    assert points is not None
    return as_certificate(relax(exact_cells(line, demands, points)), 0)
