"""The *welfare* problem: one piece each, every agent's floor met, and the highest total score.

For the utilitarian rule a piece scores its owner's value. For least waste the score is *shared*:
a piece scores the sum of everyone's values for it. Neither is ever negative, so pieces may as well
grow until they are exactly separated.

A cake has one opening, its start. On a pie, some best allocation has a piece that starts at one of
finitely many openings. To see which, take a best allocation and let each endpoint move only
between the two kinks, of its owner's valuation or score, that lie around it. That is a linear
program in the n cuts. Besides those ranges it has one constraint for each piece: the piece meets
its floor or, if the floor is 0, its length is not negative. Some optimum is a vertex, where n
independent constraints are tight. There are two cases.

1. An endpoint lies on a kink. `lemmas.openings` lists those openings.
2. All n pieces are tight: each has exactly the value of its floor, and is a point if that is 0.

   - If pieces score their owners' values, this total is the sum of the floors, the least there can
     be. `lemmas.openings` shows that the floors can then be met at an opening of case 1 too.
   - If all floors are 0, the pieces are points and the total is 0, which is again the least. Then
     any opening will do.
   - Otherwise this can be the only optimum. `lemmas.tight_openings` lists those openings.

Closed stretches are worthless, so a piece with a positive floor can be trimmed to one that is
allowed. A piece with no floor can be trimmed unless it lies wholly inside a closed stretch, so its
taker refuses just those. The ends of the closed stretches count among her kinks. Between kinks,
each of her cuts is inside such a stretch throughout or not at all. So this adds no constraint
there, and the argument above stands.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain
from math import lcm, prod
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Piecewise
from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.passes import on_laps
from exactcake.checker.lemmas.tight_openings import tight_openings
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.closed import closed_between
from exactcake.model.cumulative import Cumulative, step_function
from exactcake.model.geometry import Span
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO, ceiling
from exactcake.model.setting import Setting

if TYPE_CHECKING:  # NumPy is slow to import, and a small problem does without it.
    from exactcake.checker.lemmas.windows import Cells, RoundedBounds

_LEAST_WORK = 3000
_OPENINGS = 20
_CELLS_PER_SEGMENT = 48
_MOST_ENTRIES = 10**7
_MOST_WORK = 10**8
_RANGES = 8

Windows = Mapping[int, Span]
"""For each set of agents that can have the first pieces, where the last of those can end."""


class Taker(NamedTuple):
    """An agent who accepts a piece [x, y] if it has at least this `worth` to her.

    The piece then adds ``score(y) - score(x)`` to the total. If the worth is 0, she accepts any
    piece that does not lie strictly inside one of the `closed` stretches.
    """

    agent: Cumulative
    worth: mpq
    score: Piecewise
    closed: Sequence[Span] = ()

    def closed_around(self, x: mpq) -> Span:
        """The closed stretch that `x` lies strictly inside; or just the point, if there is none."""
        j = bisect_right(self.closed, x, key=lambda span: span[1])
        return self.closed[j] if j < len(self.closed) and self.closed[j][0] < x else (x, x)


@dataclass(frozen=True)
class Welfare:
    """Agent i must get the value ``floors[i]``. The pieces lie in `order`, if there is one."""

    setting: Setting
    agents: tuple[Cumulative, ...]
    floors: tuple[mpq, ...]
    shared: bool
    order: tuple[int, ...] | None

    @cached_property
    def unit(self) -> int:
        """Scores are so many times the values, which keeps their denominators short."""
        return lcm(*(v.total.numerator for v in self.agents))

    @cached_property
    def takers(self) -> list[Taker]:
        """The agents, each with her floor and her score. On a pie, these run for two laps."""
        lines = {score: _as_lines(on_laps(score, self.setting)) for score in set(self._scores)}
        closed = closed_between(self.setting, *on_laps(self.agents[0], self.setting).span)
        return [
            Taker(on_laps(v, self.setting), floor * v.total, lines[score], () if floor else closed)
            for v, floor, score in zip(self.agents, self.floors, self._scores)
        ]

    def windows(
        self, turns: Turns, low: mpq, high: mpq, value: mpq, within: Windows | None = None
    ) -> Windows:
        """Where each set's pieces can end, if they open from `low` to `high` and reach `value`.

        It saves time to look only `within` the windows of a wider range, or of a lower value.
        """
        bounds = self.bounds(turns, low, high, within)
        return self._anywhere(turns, low, high) if bounds is None else bounds.windows(value)

    def bounds(
        self, turns: Turns, low: mpq, high: mpq, within: Windows | None = None
    ) -> "RoundedBounds | None":
        """Rounded bounds for these openings; None if the problem is too small to repay them."""
        if self._cells is None:
            return None
        from exactcake.checker.lemmas.windows import RoundedBounds

        if within is None:
            within = self._anywhere(turns, low, high)
        return RoundedBounds(self._cells, turns, low, high, within)

    def _anywhere(self, turns: Turns, low: mpq, high: mpq) -> Windows:
        """Windows that leave nothing out."""
        lap = low - self.setting.separation, high + self.setting.cut_open().length
        return dict.fromkeys(chain(*turns.layers()), lap)

    def range_size(self, starts: Sequence[mpq]) -> int:
        """So many openings are first bounded together. The number decides only the speed."""
        return ceiling(mpq(len(starts), _RANGES if self.order is None else 1))

    @cached_property
    def _cells(self) -> "Cells | None":
        """The number of cells decides how narrow the windows are, and never the answer."""
        n = len(self.agents)
        sets = n if self.order is not None else prod(count + 1 for count in self._kind_counts())
        steps = sets if self.order is not None else sets * n // 2
        segments = max(v.segments for v in self.agents)
        if steps * segments * (_OPENINGS if self.setting.is_pie else 1) < _LEAST_WORK:
            return None
        from exactcake.checker.lemmas.windows import Cells

        about = min(_CELLS_PER_SEGMENT * segments, _MOST_ENTRIES // sets, _MOST_WORK // steps)
        shared = self._scores[0] if self.shared else None
        return Cells(self.setting, self.agents, self.floors, shared, max(about, 1))

    def _kind_counts(self) -> Iterable[int]:
        return Counter(self._kinds()).values()

    def openings(self) -> Iterator[tuple[Turns, list[mpq]]]:
        """The orders to try, each with the sorted places where its first piece may start."""
        functions = list(zip(self.agents, self._scores))
        kinds = self._kinds() if self.order is None else ()
        on_kinks = openings(functions, self.setting, self.order, kinds)
        # A tight lap may be begun at any of its pieces, so the first turns are enough for those.
        turns, starts = next(on_kinks)
        if self.setting.is_pie and self.shared and any(self.floors):
            tight = tight_openings(self.agents, self.floors, self.setting, turns)
            starts = sorted({*starts, *tight})
        yield turns, starts
        yield from on_kinks

    def _kinds(self) -> list[Hashable]:
        """Agents of one kind can swap pieces without changing the total or breaking a floor."""
        kinds: list[Hashable] = []
        for v, floor in zip(self.agents, self.floors):
            valuation_matters = floor > 0 or not self.shared
            kinds.append((v.signature, floor) if valuation_matters else None)
        return kinds

    @cached_property
    def _scores(self) -> list[Cumulative]:
        """For each agent, the cumulative function by which her piece is scored."""
        if self.shared:
            return [_sum_of(self.agents, self.unit)] * len(self.agents)
        return [_scaled(v, self.unit) for v in ticking(self.agents, "scaling the valuations")]


class WelfareClaim(NamedTuple):
    """No allocation that meets the floors has a total above `value`."""

    welfare: Welfare
    value: mpq

    @property
    def problem(self) -> Welfare:
        """What a solver has to solve for this claim."""
        return self.welfare


def _scaled(v: Cumulative, unit: int) -> Cumulative:
    """The valuation with the total `unit`."""
    scale = unit / v.total
    densities = [density * scale for density in v.densities]
    return Cumulative(v.points, densities, [level * scale for level in v.levels], None)


def _sum_of(agents: Sequence[Cumulative], unit: int) -> Cumulative:
    """`unit` times the sum of the agents' valuations, each scaled to a total of 1."""
    jumps: dict[mpq, mpq] = defaultdict(mpq)
    for v in ticking(agents, "adding up the valuations"):
        scale = unit / v.total
        previous = ZERO
        for x in v.kinks[:-1]:
            density = v.densities[v.segment(x)]
            jumps[x] += (density - previous) * scale
            previous = density
    starts = sorted(jumps)
    densities = list(accumulate(jumps[x] for x in starts))
    return step_function([*starts, agents[0].end], densities)


def _as_lines(v: Cumulative) -> Piecewise:
    intercepts = [level - x * slope for x, level, slope in zip(v.points, v.levels, v.densities)]
    return Piecewise(v.points[:-1], v.densities, intercepts)
