"""Simulated annealing of a table of `Columns`, which is one climber's part in a hunt.

Floats decide only which instance to try next. Every value that is kept is exact.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.experiments.columns import Columns
from exactcake.experiments.measures import Measure
from exactcake.model.errors import LimitError, TimeLimitError
from exactcake.model.instance import Instance
from exactcake.model.progress import heed_time_limit, ticking
from exactcake.model.setting import Shape

# A step that raises the measure by this fraction is taken with probability 1/e.
_TEMPERATURE = 0.01


class Candidate(NamedTuple):
    """An instance that has been tried, with the measure's value on it if there is one."""

    columns: Columns
    value: mpq | None

    def rank(self) -> tuple[bool, mpq | int, tuple[int, int]]:
        """Return the key that sorts the best first: one with a value, the lower, the smaller."""
        return self.value is None, self.value or 0, self.columns.size


class Walk(NamedTuple):
    """A climber's work in one round. With no `start` it is a restart, from random instances."""

    seed: str
    start: Candidate | None
    steps: int


class WalkResult(NamedTuple):
    """Where a walk ends, the best candidate that it passed, and how often it hit a limit."""

    last: Candidate
    best: Candidate
    undecided: int = 0


@dataclass(frozen=True)
class SearchSpace:
    """The instances of a hunt and their measure, which is all that a worker needs for a walk.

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

    def candidate(self, columns: Columns) -> Candidate:
        """Measure the instance that the table stands for."""
        value, _ = self.measured(self.instance(columns))
        return Candidate(columns, value)

    def measured(self, instance: Instance) -> tuple[mpq | None, bool]:
        """Return the measure's value, and say too whether a limit left the instance without one."""
        try:
            return self.measure.of(instance), False
        except (LimitError, TimeLimitError):
            return None, True
        finally:
            # If it is the hunt's own time that is up, this ends the hunt.
            heed_time_limit("a hunt")

    def _projected(self, columns: Columns) -> Columns:
        """Return the nearest table that lies in this space."""
        return columns if self.has_gaps else columns.without_gaps()

    def anneal(self, walk: Walk) -> WalkResult:
        """Take the walk's steps. Each tries one instance, and may move there."""
        rng = random.Random(walk.seed)
        here = walk.start
        passed = []
        undecided = 0
        for _ in range(walk.steps):
            columns = self._draw(rng, here.columns if walk.start and here else None)
            value, hit_limit = self.measured(self.instance(columns))
            undecided += hit_limit
            passed.append(Candidate(columns, value))
            if here is None or _accepts(rng, here.value, value):
                here = passed[-1]
        assert here is not None
        return WalkResult(here, min(passed, key=Candidate.rank), undecided)

    def _draw(self, rng: random.Random, near: Columns | None) -> Columns:
        """Draw a valid table that is one or two small changes from `near`, or else a random one."""
        while True:
            if near is None:
                columns = Columns.at_random(rng, self.agents, self.shape)
            else:
                changes = rng.choice([1, 1, 2])
                columns = near.changed(rng)
                if changes == 2 and columns.is_valid:
                    columns = columns.changed(rng)
            columns = self._projected(columns)
            if columns.is_valid and columns != near:
                return columns

    def simplifications(self, best: Candidate) -> Iterator[Candidate]:
        """Yield ever smaller tables, for as long as the value does not rise."""
        while True:
            tables = map(self._projected, best.columns.simpler())
            smaller = (t for t in tables if t.is_valid and t.size < best.columns.size)
            for other in ticking(map(self.candidate, smaller), "simplifying"):
                if other.rank() < best.rank():
                    break
            else:
                return
            best = other
            yield best


def _accepts(rng: random.Random, here: mpq | None, there: mpq | None) -> bool:
    """Decide on a move: always go down, and go up with a chance that falls with the rise."""
    if here is None:
        return True
    if there is None:
        return False
    rise = (there - here) / (abs(here) or 1)
    if rise <= 0:
        return True
    return rise < 1 and rng.random() < math.exp(-float(rise) / _TEMPERATURE)
