"""A cake or a pie on a grid, in whole numbers.

The grid's points are numbered from 0, and a piece is a pair of those numbers. A point inside a
closed stretch is left out. A pie is laid out for two laps, so that a piece can wrap round.

Every constraint on a piece becomes a list that never falls. The piece (i, j) is allowed to an agent
exactly if ``i >= agent.first_starts[j]`` and ``j >= agent.first_ends[i]``. The first says that it
starts late enough: it is not too long, is unbroken if need be, and takes in nobody else's pin. The
second says that it ends late enough: it is not too short, and contains her own pin.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import accumulate, pairwise
from math import gcd, lcm
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model import limits
from exactcake.model.closed import closed_between, within
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.errors import LimitError
from exactcake.model.geometry import Piece, Span
from exactcake.model.progress import ticking
from exactcake.model.rational import ceiling
from exactcake.model.rooms import rooms
from exactcake.model.setting import Setting


class GridAgent(NamedTuple):
    """An agent's level at each grid point, as whole numbers of which `total` make the value 1."""

    levels: list[int]
    total: int
    first_starts: list[int]
    first_ends: list[int]

    def value(self, start: int, end: int) -> mpq:
        """Her value for the piece between two grid points."""
        return mpq(self.levels[end] - self.levels[start], self.total)

    def worth(self, demand: Demand) -> int:
        """The least worth that meets a demand. Among whole numbers, "more" is one unit more."""
        exact = demand.value * self.total
        return int(exact // 1) + 1 if demand.strict else ceiling(exact)

    def last_start(self, worth: int, end: int) -> int:
        """The last start from which a piece to `end` is long enough and has this worth; or -1."""
        by_worth = bisect_right(self.levels, self.levels[end] - worth)
        return min(by_worth, bisect_right(self.first_ends, end)) - 1

    def last_starts(self, demand: Demand) -> list[int]:
        """For each end, the `last_start` for a demand."""
        worth = self.worth(demand)
        return [self.last_start(worth, end) for end in range(len(self.levels))]

    def accepted_ends(self, last_starts: list[int]) -> Callable[[int], tuple[int, int]]:
        """For a start, the first end that these `last_starts` allow, and the first too far."""
        return cache(lambda x: (bisect_left(last_starts, x), bisect_right(self.first_starts, x)))


class Slots:
    """The grid of a setting, on which the agents have these valuations.

    `count` is the number of slots on the cake, or in one lap of the pie.
    """

    def __init__(
        self, setting: Setting, valuations: Sequence[Cumulative], marks: Iterable[mpq]
    ) -> None:
        """`marks` are the grid's own points, to which the ends of closed stretches are added."""
        self.setting = setting
        self._valuations = valuations
        self._lap = _grid_points(setting, marks)
        self.count = len(self._lap) - 1
        if self.count > limits.GRID_SLOTS or self.count * len(valuations) > limits.NUMBERS:
            raise LimitError(
                f"grid: {self.count:,} slots for {len(valuations):,} agents are past the limit of "
                f"{limits.GRID_SLOTS:,} slots, or {limits.NUMBERS:,} for all agents together"
            )
        self.points = list(self._lap)
        if setting.is_pie:
            self.points += [x + setting.length for x in self._lap[1:]]

    @cached_property
    def _unit(self) -> int:
        """So many times a position is a whole number, and those are quicker to search."""
        return lcm(*{int(x.denominator) for x in self.points})

    @cached_property
    def _positions(self) -> list[int]:
        return [int(x * self._unit) for x in self.points]

    @cached_property
    def is_open(self) -> list[bool]:
        """For each slot, from point j to point j + 1, whether it is open."""
        closed = closed_between(self.setting, self.points[0], self.points[-1])
        closing = {start for start, _ in closed}
        return [x not in closing for x in self.points[:-1]]

    @cached_property
    def _open_lengths(self) -> list[int]:
        widths = (b - a for a, b in pairwise(self._positions))
        open_widths = (width if is_open else 0 for width, is_open in zip(widths, self.is_open))
        return list(accumulate(open_widths, initial=0))

    @cached_property
    def next_starts(self) -> list[int]:
        """For each end, the first start that is at least s later; or the number of points."""
        gap = ceiling(self.setting.separation * self._unit)
        return [bisect_left(self._positions, x + gap) for x in self._positions]

    @cached_property
    def previous_ends(self) -> list[int]:
        """For each start, the last end that is at least s earlier; or -1."""
        return [bisect_right(self.next_starts, i) - 1 for i in range(len(self.points))]

    def last_end(self, opening: int) -> int:
        """The last point at which a piece may end, if the first one starts at `opening`."""
        return self.previous_ends[opening + self.count] if self.setting.is_pie else self.count

    def can_tabulate(self, agents: int) -> bool:
        """Whether tables for so many agents in one order are within the limit."""
        return (agents + 1) * self.count <= limits.GRID_ENTRIES

    @cached_property
    def agents(self) -> list[GridAgent]:
        """The agents, in the instance's order."""
        agents = []
        places = None
        lists = {}
        for agent, v in ticking(enumerate(self._valuations), "laying the agents on the grid"):
            if places is None or places.breakpoints is not v.points:
                places = _places(self._lap, v, self.setting)
            levels = _whole_levels(v, places)
            total = levels[-1]
            if self.setting.is_pie:
                levels += [level + total for level in levels[1:]]
            own = self.setting.constraints.own(agent)
            if own not in lists:
                lists[own] = self._first_starts(agent), self._first_ends(agent)
            agents.append(GridAgent(levels, total, *lists[own]))
        return agents

    def _first_starts(self, agent: int) -> list[int]:
        """For each end, the first start that the agent may have; or the number of points."""
        constraints = self.setting.constraints
        longest = constraints.own(agent).longest
        lengths = self._open_lengths
        starts = [0] * len(lengths)
        if longest is not None:
            most = int(longest * self._unit // 1)
            starts = [bisect_left(lengths, length - most) for length in lengths]
        if constraints.unbroken:
            reopenings = [0 if is_open else j for j, is_open in enumerate(self.is_open, 1)]
            starts = list(map(max, starts, accumulate(reopenings, max, initial=0)))
        if constraints.pin:
            bounds = [(room.last_end, room.first_start) for room in rooms(self.setting, agent)]
            starts = list(map(max, starts, self._by_room(bounds)))
        return starts

    def _first_ends(self, agent: int) -> list[int]:
        """For each start, the first end that the agent may have; or the number of points."""
        own = self.setting.constraints.own(agent)
        least = ceiling(own.shortest * self._unit)
        lengths = self._open_lengths
        ends = [bisect_left(lengths, length + least, i) for i, length in enumerate(lengths)]
        if own.pin is not None:
            bounds = [(room.last_start, room.first_end) for room in rooms(self.setting, agent)]
            ends = list(map(max, ends, self._by_room(bounds)))
        return ends

    def _by_room(self, bounds: list[Span]) -> list[int]:
        """Give each point up to the first position of a pair the first point from its second on.

        Points past all the pairs get the number of points.
        """
        found: list[int] = []
        for up_to, at_least in bounds:
            count = bisect_right(self.points, up_to) - len(found)
            found += [bisect_left(self.points, at_least)] * count
        return found + [len(self.points)] * (len(self.points) - len(found))

    def neighbour(self, x: mpq, step: int) -> mpq | None:
        """The grid point after that at `x`, or with a step of -1 before it; None off the cake."""
        first = self.points[0]
        length = self.setting.length
        laps = (x - first) // length if self.setting.is_pie else 0
        j = bisect_left(self.points, x - laps * length) + step
        if j < 0 and self.setting.is_pie:
            return self.points[self.count - 1] + (laps - 1) * length
        return self.points[j] + laps * length if 0 <= j < len(self.points) else None

    def piece(self, start: int, end: int) -> Piece:
        """The piece between two grid points, placed so that it starts on the pie."""
        return self.setting.place(Piece(self.points[start], self.points[end]))


def _grid_points(setting: Setting, marks: Iterable[mpq]) -> list[mpq]:
    """The points from the first to the last. On a pie, the last is the first, a lap later."""
    closed = closed_between(setting, *setting.span)
    ends = [x for span in within(setting, closed) for x in span]
    points = sorted({*marks, *setting.span, *ends})
    for start, end in reversed(closed):
        del points[bisect_right(points, start) : bisect_left(points, end)]
    if setting.is_pie and points[0] != setting.start:  # The pie starts inside a closed stretch.
        points.append(points[0] + setting.length)
    return points


class _Places(NamedTuple):
    """For each grid point, its segment among these `breakpoints` and how far into it it lies."""

    breakpoints: Sequence[mpq]
    segments: list[int]
    offsets: list[mpq]


def _places(points: list[mpq], v: Cumulative, setting: Setting) -> _Places:
    # A point past the pie's end is reached over a closed stretch, so it has the end's level.
    on_cake = [min(x, setting.end) for x in points]
    breakpoints = list(v.points)
    segments = [bisect_right(breakpoints, x) - 1 for x in on_cake]
    offsets = [x - breakpoints[j] for x, j in zip(on_cake, segments)]
    return _Places(v.points, segments, offsets)


def _whole_levels(v: Cumulative, places: _Places) -> list[int]:
    """The levels at the grid points, in the largest unit that makes them all whole."""
    at_breakpoints = list(v.levels)
    densities = list(v.densities) if any(places.offsets) else []
    levels = [
        at_breakpoints[j] + offset * densities[j] if offset else at_breakpoints[j]
        for j, offset in zip(places.segments, places.offsets)
    ]
    return _in_lowest_terms(levels)


def _in_lowest_terms(levels: list[mpq]) -> list[int]:
    """Scale the levels to whole numbers with no common factor. Scaling by 1 is skipped."""
    scale = lcm(*{level.denominator for level in levels})
    if scale > 1:
        levels = [level * scale for level in levels]
    whole = list(map(int, levels))
    common = gcd(*whole)
    if common > 1:
        whole = [level // common for level in whole]
    return whole


def steps_from(start: mpq, end: mpq, step: mpq) -> list[mpq]:
    """The points that are a whole number of steps from the start."""
    return list(accumulate([step] * int((end - start) // step), initial=start))
