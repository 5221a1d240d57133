"""Find where an allocation can have its cuts, if its total score is to reach some value.

The allocation is exactly separated, meets the floors, and opens between `low` and `high`. Let S be
the owners of its first few pieces. The *window* of S holds the end of the last of those pieces. A
set with no window cannot be first. Exact tables are then needed only within the windows.

Cut the cake into equal *cells*, and know of each piece only the cell in which it starts, and that
in which the next would start. Give the piece the score from the left edge of the first cell, to s
before the right edge of the second, with levels that are rounded outward to integers. That is at
least its true score, and its floor is judged as generously. Two tables of integers follow:

- *rest*(S, c) is at least the total of all the later pieces, if the next starts in the cell c;
- *so far*(S, c) is at least the total of the pieces of S, if the next starts there.

An allocation passes through S and c only if these add up to its total or more.

Where all pieces share one score, the total is the whole less the separators. So it starts as the
whole, and each cut takes off the least worth of a separator in its cell, which loses far less.

If the opening may lie anywhere in a range, the first piece could start early while the last ends
late. So a rising *charge* is added for the opening, and taken off where the next lap would open.
Both are the same point of the pie, and no more is taken off than was added, so any such
charge is sound.

An allocation lies in the windows of every range that holds its opening. So a part of a range need
be bounded only within the windows of the whole, and that gives it the same windows far sooner.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy
from gmpy2 import mpq

from exactcake.checker.lemmas.passes import on_laps
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Span
from exactcake.model.progress import tick, ticking
from exactcake.model.rational import ceiling
from exactcake.model.setting import Setting

_NEVER = -(2**61)
"""The entry for what cannot happen. No sum of scores comes near it, so nothing overflows."""


class _RoundedTaker(NamedTuple):
    """An agent's scores by cell: `before` her piece, and `after` it, where the next starts.

    If the next starts in the cell c, hers starts before the cell ``starts_before[c]``. If hers
    starts in c, the next starts in the cell ``next_from[c]`` or later.
    """

    before: Any
    after: Any
    starts_before: Any
    next_from: Any


class Cells:
    """About so many cells, on a cake or on two laps of a pie. A value of 1 scores `scale`.

    If pieces are scored by everyone's values, `shared` is a multiple of the sum of the valuations.
    """

    def __init__(
        self,
        setting: Setting,
        agents: Sequence[Cumulative],
        floors: Sequence[mpq],
        shared: Cumulative | None,
        about: int,
    ) -> None:
        s = setting.separation
        start, end = on_laps(agents[0], setting).span
        width = (end + s - start) / about
        self.setting = setting
        self.width = s / (s // width) if s >= width else width  # A gap of whole cells loses least.
        self.count = self.cell(end + s) + 1
        self.slop = self.count + 1
        self.scale = 2**56 // len(agents) ** 2
        self.head_start = 0
        if shared is not None:
            self.head_start = len(agents) * self.scale
            losses = len(agents) * self._least_separators(shared)
        self.takers = []
        for v, floor in ticking(zip(agents, floors), "rounding the valuations"):
            levels = self._levels(v)
            at_ends = self._at_ends(levels)
            starts_before, next_from = self._reach(levels, at_ends, floor)
            before = levels[:-1] if shared is None else numpy.zeros(self.count, numpy.int64)
            after = at_ends if shared is None else -losses
            self.takers.append(_RoundedTaker(before, after, starts_before, next_from))

    def cell(self, x: mpq) -> int:
        """The number of the cell that holds `x`. A cell has its left edge, but not its right."""
        return int((x - self.setting.start) // self.width)

    def edge(self, cell: int) -> mpq:
        """The left edge of a cell."""
        return self.setting.start + cell * self.width

    def _levels(self, v: Cumulative) -> Any:
        """Her scaled level at each edge, rounded down by less than `slop`. They never fall.

        In each segment, the first edge has its level rounded down, and so has the rise from one
        edge to the next. Past the cake's end, the level stays as it is.
        """
        laps = on_laps(v, self.setting)
        factor = self.scale / v.total
        width = self.width
        rise_per_density = width * factor
        firsts = [-((laps.start - x) // width) for x in laps.points]
        bases = []
        rises = []
        sizes = []
        segments = zip(laps.points, laps.levels, laps.densities, pairwise(firsts))
        for x, level, density, (first, following) in segments:
            if first < following:
                level += (laps.start + first * width - x) * density
                bases.append(int(level * factor))
                rises.append(int(density * rise_per_density) if first + 1 < following else 0)
                sizes.append(int(following - first))
        bases.append(int(laps.total * factor))
        rises.append(0)
        sizes.append(self.count + 1 - int(firsts[-1]))
        into_segment = numpy.arange(self.count + 1) - numpy.repeat(
            numpy.cumsum(sizes) - sizes, sizes
        )
        return numpy.repeat(bases, sizes) + into_segment * numpy.repeat(rises, sizes)

    def _at_ends(self, levels: Any) -> Any:
        """For each cell, at least the level at which a piece ends if the next starts in it."""
        edges = numpy.arange(1, self.count + 1) - self._gap()
        return levels[edges.clip(0)] + self.slop

    def _least_separators(self, v: Cumulative) -> Any:
        """For each cell, at most the scaled value of a separator that ends in it.

        That value is linear until one of the separator's ends meets a breakpoint. So it is least
        at such a place, or at one of the cell's edges. Beyond the cake, nothing has any worth.
        """
        s = self.setting.separation
        laps = on_laps(v, self.setting)
        levels = self._levels(v)
        before_gap = (numpy.arange(self.count + 1) - self._gap()).clip(0)
        at_edges = levels - levels[before_gap] - self.slop
        least = numpy.minimum(at_edges[:-1], at_edges[1:])
        for x in ticking([*laps.points, *(x + s for x in laps.points)], "the separators", 4096):
            worth = laps.level(min(x, laps.end)) - laps.level(max(x - s, laps.start))
            least[self.cell(x)] = min(least[self.cell(x)], int(worth * self.scale // v.total))
        return least

    def _reach(self, levels: Any, at_ends: Any, floor: mpq) -> tuple[Any, Any]:
        """The arrays `starts_before` and `next_from`, for an agent with this floor."""
        cells = numpy.arange(self.count)
        starts_before = (cells + 1 - self._gap()).clip(0)
        if floor > 0:
            meet_floor = numpy.searchsorted(levels, at_ends - int(floor * self.scale), side="right")
            starts_before = numpy.minimum(starts_before, meet_floor)
        too_soon = numpy.bincount(starts_before, minlength=self.count).cumsum()
        return starts_before, too_soon[: self.count]

    def _gap(self) -> int:
        """The whole cells in a separator."""
        return int(self.setting.separation // self.width)


class RoundedBounds:
    """The table *rest*, for allocations that open from `low` to `high` and take these `turns`.

    Only those are bounded whose sets all end `within` the given windows. A set's table is kept for
    the slice of cells in its window, together with that slice.
    """

    def __init__(
        self, cells: Cells, turns: Turns, low: mpq, high: mpq, within: Mapping[int, Span]
    ) -> None:
        s = cells.setting.separation
        self._cells = cells
        self.cell_count = cells.count
        self._turns = turns
        self._opening, closing = _charged_ends(cells, turns, low, high)
        self._rest: dict[int, tuple[slice, Any]] = {}
        for served in sorted(within, key=int.bit_count, reverse=True):
            tick(lambda: f"bounding {len(self._rest):,} sets of agents", turns.order is None)
            first, last = within[served]
            own = slice(cells.cell(first + s), min(cells.cell(last + s) + 1, cells.count))
            rest = closing[own] if served == turns.everyone else self._rest_after(served, own)
            self._rest[served] = own, rest

    def _rest_after(self, served: int, own: slice) -> Any:
        rest = numpy.full(own.stop - own.start, _NEVER)
        for i, larger in self._turns.next_agents(served):
            if larger not in self._rest:
                continue
            taker = self._cells.takers[i]
            later, later_rest = self._rest[larger]
            best_from = _running_best((later_rest + taker.after[later])[::-1])
            reachable = later.stop - taker.next_from[own]
            with_hers = best_from.take(reachable, mode="clip") - taker.before[own]
            numpy.maximum(rest, with_hers, out=rest)
        return rest

    def highest(self) -> mpq:
        """No allocation has a higher total than this."""
        own, rest = self._rest[0]
        return mpq(int((self._opening[own] + rest).max()), self._cells.scale)

    def windows(self, value: mpq) -> dict[int, Span]:
        """Each set's window, for allocations whose total is at least `value`."""
        cells = self._cells
        s = cells.setting.separation
        needed = ceiling(value * cells.scale)
        windows: dict[int, Span] = {}
        layer = {0: self._opening[self._rest[0][0]]} if 0 in self._rest else {}
        while layer:
            following: dict[int, Any] = {}
            for served, so_far in layer.items():
                tick(lambda: f"the windows of {len(windows):,} sets of agents", len(layer) > 1)
                own, rest = self._rest[served]
                (hopeful,) = numpy.nonzero(so_far + rest >= needed)
                if len(hopeful) > 0:
                    first, stop = int(hopeful[0]), int(hopeful[-1]) + 1
                    window = slice(own.start + first, own.start + stop)
                    windows[served] = cells.edge(window.start) - s, cells.edge(window.stop) - s
                    self._go_on(served, window, so_far[first:stop], following)
            layer = following
        return windows

    def _go_on(self, served: int, window: slice, so_far: Any, following: dict[int, Any]) -> None:
        """Raise the tables *so far* of the sets with one more agent."""
        for i, larger in self._turns.next_agents(served):
            if larger not in self._rest:
                continue
            taker = self._cells.takers[i]
            later, _ = self._rest[larger]
            best_before = _running_best(so_far - taker.before[window])
            reachable = taker.starts_before[later] - window.start
            with_hers = best_before.take(reachable, mode="clip") + taker.after[later]
            following[larger] = numpy.maximum(following.get(larger, _NEVER), with_hers)


def _running_best(entries: Any) -> Any:
    """For each k from 0 on, the greatest of the first k entries."""
    return numpy.maximum.accumulate(numpy.concatenate(([_NEVER], entries)))


def _charged_ends(cells: Cells, turns: Turns, low: mpq, high: mpq) -> tuple[Any, Any]:
    """The tables *so far* of the empty set, and *rest* of the set of everyone.

    The charge is the mean score of those who can have the first or the last piece.
    """
    charge = numpy.zeros(cells.count, numpy.int64)
    if low < high:
        outer = [i for i, prior in enumerate(turns.after) if prior is None or i not in turns.after]
        charge = sum(cells.takers[i].before for i in outer) // len(outer)
    stride = cells.setting.cut_open().length + cells.setting.separation
    opens = numpy.arange(cells.cell(low), cells.cell(high) + 1)
    closes = numpy.arange(cells.cell(low + stride), cells.cell(high + stride) + 1)
    earliest_opens = (closes - ceiling(stride / cells.width)).clip(0)
    opening = numpy.full(cells.count, _NEVER)
    closing = numpy.full(cells.count, _NEVER)
    opening[opens] = cells.head_start + charge[opens]
    closing[closes] = -charge[earliest_opens]
    return opening, closing
