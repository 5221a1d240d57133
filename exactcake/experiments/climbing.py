"""The search of a hunt: several climbers, each of which anneals a table of `Columns`.

Floats decide only which instance to try next. Every value that is kept is exact.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.experiments.columns import Columns, ColumnsSize
from exactcake.experiments.measures import Measure
from exactcake.model.errors import LimitError, TimeLimitError
from exactcake.model.instance import Instance
from exactcake.model.progress import heed_time_limit, ticking
from exactcake.model.setting import Shape

CLIMBERS = 8
STEPS_EACH = 10  # Each climber takes so many steps in a round.
_HEAT = 0.01  # A step that raises the measure by this fraction is taken with probability 1/e.


class SpotRank(NamedTuple):
    """The order of spots, best first: those with a value, then the lower, then the smaller."""

    has_no_value: bool
    value: mpq | int
    size: ColumnsSize


class Spot(NamedTuple):
    """An instance that has been tried, with the measure's value on it if there is one."""

    columns: Columns
    value: mpq | None

    @property
    def rank(self) -> SpotRank:
        """The key that sorts better spots first."""
        return SpotRank(self.value is None, self.value or 0, self.columns.size)


class Leg(NamedTuple):
    """A climber's work in one round. With no `start`, she draws fresh instances."""

    seed: str
    start: Spot | None
    steps: int


class Reached(NamedTuple):
    """The spot where a leg ends, the best one that it passed, and how often it hit a limit."""

    last: Spot
    best: Spot
    undecided: int = 0


@dataclass(frozen=True)
class Terrain:
    """All that a worker needs in order to walk any leg.

    The instances may have a `grid`. With `has_gaps` false, their separation stays 0.
    """

    measure: Measure
    agents: int
    shape: Shape
    names: tuple[str, ...] | None
    grid: str | None = None
    has_gaps: bool = True

    def instance(self, columns: Columns) -> Instance:
        """Return the instance that the table stands for."""
        return columns.instance(self.shape, self.names, self.grid)

    def spot(self, columns: Columns) -> Spot:
        """Measure the instance that the table stands for."""
        value, _ = self.measured(self.instance(columns))
        return Spot(columns, value)

    def measured(self, instance: Instance) -> tuple[mpq | None, bool]:
        """Return the measure's value, and say too whether a limit left the instance without one."""
        try:
            return self.measure.of(instance), False
        except (LimitError, TimeLimitError):
            return None, True
        finally:
            # If it is the hunt's own time that is up, this ends the hunt.
            heed_time_limit("a hunt")

    def _kept_to(self, columns: Columns) -> Columns:
        """Return the nearest table that lies on this terrain."""
        return columns if self.has_gaps else columns.without_gaps()

    def walk(self, leg: Leg) -> Reached:
        """Take the leg's steps. Each tries one instance, and moves there if annealing allows."""
        rng = random.Random(leg.seed)
        here = leg.start
        passed = []
        undecided = 0
        for _ in range(leg.steps):
            if leg.start is None or here is None:
                columns = self._fresh(rng)
            else:
                columns = self._neighbour(rng, here.columns)
            value, hit_limit = self.measured(self.instance(columns))
            there = Spot(columns, value)
            undecided += hit_limit
            passed.append(there)
            if here is None or _accepts(rng, here.value, there.value):
                here = there
        assert here is not None
        return Reached(here, min(passed, key=lambda spot: spot.rank), undecided)

    def _fresh(self, rng: random.Random) -> Columns:
        while True:
            columns = self._kept_to(Columns.at_random(rng, self.agents, self.shape))
            if columns.is_valid:
                return columns

    def _neighbour(self, rng: random.Random, columns: Columns) -> Columns:
        """Draw another valid table that is one or two small changes away."""
        while True:
            changes = rng.choice([1, 1, 2])
            other = columns.changed(rng)
            if changes == 2 and other.is_valid:
                other = other.changed(rng)
            other = self._kept_to(other)
            if other.is_valid and other != columns:
                return other

    def simplifications(self, spot: Spot) -> Iterator[Spot]:
        """Yield ever smaller tables, for as long as the value does not rise."""
        while True:
            candidates = ticking(self._smaller(spot.columns), "simplifying")
            better = next((other for other in candidates if other.rank < spot.rank), None)
            if better is None:
                return
            spot = better
            yield spot

    def _smaller(self, columns: Columns) -> Iterator[Spot]:
        size = columns.size
        for other in map(self._kept_to, columns.simpler()):
            if other.is_valid and other.size < size:
                yield self.spot(other)


def next_starts(reached: Sequence[Reached], best: Spot) -> list[Spot | None]:
    """Choose where the climbers start the next round. None stands for a fresh start.

    The better climbers go on, two start from the best so far, and one starts afresh. If most have
    come to the same value, they are on a plateau, and most start afresh. Agents who are alike make
    one: their ratio is exactly 1, with no slope to follow.
    """
    ranked = sorted((leg.last for leg in reached), key=lambda spot: spot.rank)
    level_with_best = sum(spot.value == best.value for spot in ranked)
    if best.value is None or level_with_best > CLIMBERS // 2:
        fresh = [None] * (CLIMBERS - 2)
        return [*ranked[:2], *fresh]
    return [*ranked[: CLIMBERS - 3], best, best, None]


def _accepts(rng: random.Random, here: mpq | None, there: mpq | None) -> bool:
    """Decide on a move: always go down, and go up with a chance that falls with the rise."""
    if here is None:
        return True
    if there is None:
        return False
    rise = (there - here) / (abs(here) or 1)
    if rise <= 0:
        return True
    return rise < 1 and rng.random() < math.exp(-float(rise) / _HEAT)
