"""The highest total score of one piece each, where each agent's own value has a floor."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from math import lcm
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Lines
from exactcake.checker.lemmas.openings import openings, tight_openings
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


class Taker(NamedTuple):
    """Her piece must have this unscaled `worth` to the `agent`.

    It adds its `score` to the total.
    """

    agent: Cumulative
    worth: mpq
    score: Lines


@dataclass(frozen=True)
class Welfare:
    """A piece scores its owner's value; or, if `shared`, the sum of everyone's values for it."""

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
        """On a pie, their functions run for two laps."""
        lines = {score: _lines(self._lapped(score)) for score in dict.fromkeys(self._scores)}
        return [
            Taker(self._lapped(v), floor * v.total, lines[score])
            for v, floor, score in zip(self.agents, self.floors, self._scores)
        ]

    def openings(self) -> Iterator[tuple[Turns, list[mpq]]]:
        """The orders to try, each with the places where its first piece may start.

        With every endpoint's segment fixed, the best total is at a vertex. There, either an
        endpoint is on a breakpoint, or every piece is worth exactly its floor. The second is the
        least total there can be, unless scores are shared.
        """
        kinds: list[Hashable] = [
            (v.signature if floor or not self.shared else None, floor)
            for v, floor in zip(self.agents, self.floors)
        ]
        functions = list(zip(self.agents, self._scores))
        for number, (turns, starts) in enumerate(
            openings(functions, self.setting, self.order, kinds)
        ):
            if number == 0 and self.setting.is_pie and self.shared and any(self.floors):
                tight = tight_openings(self.agents, self.floors, self.setting, turns)
                starts = sorted({*starts, *tight})
            yield turns, starts

    @cached_property
    def _scores(self) -> list[Cumulative]:
        if self.shared:
            return [_sum(self.agents, self.unit)] * len(self.agents)
        return [_sum([v], self.unit) for v in ticking(self.agents, "scaling the valuations")]

    def _lapped(self, v: Cumulative) -> Cumulative:
        return v.two_laps if self.setting.is_pie else v


class WelfareClaim(NamedTuple):
    """No allocation that meets the floors has a total above `value`."""

    welfare: Welfare
    value: mpq

    @property
    def problem(self) -> Welfare:
        return self.welfare


def _sum(agents: Sequence[Cumulative], unit: int) -> Cumulative:
    """`unit` times the sum of the agents' scaled valuations."""
    changes: dict[mpq, mpq] = {}
    for v in ticking(agents, "adding up the valuations"):
        scale, before = unit / v.total, ZERO
        for x in v.kinks[:-1]:
            density = v.densities[v.segment(x)]
            changes[x], before = changes.get(x, ZERO) + (density - before) * scale, density
    points = [*sorted(changes), agents[0].end]
    densities = list(accumulate(changes[x] for x in points[:-1]))
    worths = (density * (b - a) for density, (a, b) in zip(densities, pairwise(points)))
    return Cumulative(points, densities, list(accumulate(worths, initial=ZERO)), None)


def _lines(v: Cumulative) -> Lines:
    intercepts = [y - x * slope for x, y, slope in zip(v.points, v.levels, v.densities)]
    return Lines(v.points[:-1], v.densities, intercepts)
