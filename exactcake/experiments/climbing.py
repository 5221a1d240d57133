"""The search of a hunt: several climbers, each of which anneals a table of `Columns`.

Floats decide only which instance to try next. Every value that is kept is exact.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.experiments.columns import Columns
from exactcake.experiments.measures import Measure
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.setting import Shape

CLIMBERS, STEPS_EACH = 8, 10
_HEAT = 0.01


class Spot(NamedTuple):
    columns: Columns
    value: mpq | None

    @property
    def rank(self) -> tuple[bool, mpq | int, tuple[int, int]]:
        """Lower is better: by value, and then by size."""
        return self.value is None, self.value or 0, self.columns.size


class Leg(NamedTuple):
    """A climber's work in one round. With no `start`, she draws fresh instances."""

    seed: str
    start: Spot | None
    steps: int


class Reached(NamedTuple):
    """Where a leg ends, and the best that it passed."""

    last: Spot
    best: Spot


@dataclass(frozen=True)
class Terrain:
    """All that a worker needs in order to walk any leg."""

    measure: Measure
    agents: int
    shape: Shape
    names: tuple[str, ...] | None

    def instance(self, columns: Columns) -> Instance:
        return columns.instance(self.shape, self.names)

    def spot(self, columns: Columns) -> Spot:
        return Spot(columns, self.measure.of(self.instance(columns)))

    def walk(self, leg: Leg) -> Reached:
        rng, here, passed = random.Random(leg.seed), leg.start, []
        for _ in range(leg.steps):
            there = self.spot(self._proposal(rng, here if leg.start else None))
            passed.append(there)
            if here is None or _accepts(rng, here.value, there.value):
                here = there
        assert here is not None
        return Reached(here, min(passed, key=lambda spot: spot.rank))

    def _proposal(self, rng: random.Random, here: Spot | None) -> Columns:
        while True:
            columns = (
                Columns.at_random(rng, self.agents, self.shape) if here is None else here.columns
            )
            for _ in range(0 if here is None else rng.choice([1, 1, 2])):
                columns = columns.changed(rng) if columns.is_valid else columns
            if columns.is_valid and (here is None or columns != here.columns):
                return columns

    def simplified(self, spot: Spot) -> Spot:
        """Make the table smaller for as long as the value does not rise."""
        while True:
            size = spot.columns.size
            smaller = (self.spot(c) for c in spot.columns.simpler() if c.is_valid and c.size < size)
            found = next((t for t in ticking(smaller, "simplifying") if t.rank < spot.rank), None)
            if found is None:
                return spot
            spot = found


def next_starts(reached: Sequence[Reached], best: Spot) -> list[Spot | None]:
    """The better climbers go on, some start from the best so far, and the rest start afresh.

    If most have come to the same value, they are on a plateau, and most start afresh. Agents who
    are alike make one: their ratio is exactly 1, with no slope to follow.
    """
    ranked = sorted((leg.last for leg in reached), key=lambda spot: spot.rank)
    if best.value is None or sum(spot.value == best.value for spot in ranked) > CLIMBERS // 2:
        return [*ranked[:2], *[None] * (CLIMBERS - 2)]
    return [*ranked[: CLIMBERS - 3], best, best, None]


def _accepts(rng: random.Random, here: mpq | None, there: mpq | None) -> bool:
    if here is None or there is None:
        return here is None
    rise = (there - here) / (abs(here) or 1)
    return rise <= 0 or (rise < 1 and rng.random() < math.exp(-float(rise) / _HEAT))
