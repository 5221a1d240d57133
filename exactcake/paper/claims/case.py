"""An instance under test, with the exact answers that several claims need."""

import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias, TypeVar

from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.maximin_share import maximin_share
from exactcake.checker.checks.pieces import require_separated
from exactcake.checker.report import Rejected
from exactcake.display.notation import brief
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO, count
from exactcake.model.valuation import Valuation
from exactcake.queries import RecordingOracle
from exactcake.results.allocation import Allocation
from exactcake.results.shares import Share

T = TypeVar("T")
Known: TypeAlias = dict[tuple[int, int], list[mpq]]
EPSILON, TINY = ONE / 64, ONE / 10**30


class Evidence(NamedTuple):
    """Of several cases, the one with the highest `weight` is the most telling."""

    text: str
    weight: tuple[mpq | int, ...] = ()

    def within(self, used: int, bound: int) -> "Evidence":
        """Add the queries that were asked, which must not pass the bound."""
        expect(used <= bound, f"{used} queries were asked; the bound is {bound}")
        return Evidence(f"{self.text}; {used} of {bound} queries", (*self.weight, used))


def halvings(epsilon: mpq) -> int:
    """The claims work out their own bounds, so that a wrong one in `queries` would show."""
    return next(j for j in itertools.count() if epsilon * 2**j >= 1)


class ViolationError(Exception):
    """A claim fails on this instance."""


def expect(condition: object, failure: str) -> None:
    if not condition:
        raise ViolationError(failure)


class Case:
    """There are `n` agents, and questions about one agent's share have `k` parts.

    The truth about a share is what is `known` by hand, or else the explicit solver's answer, which
    the checker has proved. Neither uses the query algorithms. An `exhaustive` case also has the
    adversaries play every short game.
    """

    def __init__(
        self,
        instance: Instance,
        parts: int | None = None,
        known: Known | None = None,
        exhaustive: bool = False,
    ) -> None:
        self.instance, self.known, self.exhaustive = instance, known or {}, exhaustive
        self.epsilons = [ONE / 5, ONE / 300, EPSILON] if known else [EPSILON]
        self.agents = dict(zip(instance.names, instance.valuations))
        self.setting, self.s, self.shape = instance.setting, instance.separation, instance.shape
        self.n = len(instance.names)
        self.k = self.n if parts is None else count(parts, "parts")
        self.unit_s = self.s / self.setting.length
        self.maximin = cache(self._maximin)

    def _maximin(self, agent: str, parts: int, method: str = "auto", lowest: int = 1) -> Share:
        return maximin_share(self.agents[agent], parts, self.s, self.shape, lowest, method=method)

    def share(self, agent: str, parts: int, lowest: int = 1) -> mpq:
        """The exact share, or 0 if the pieces do not fit."""
        if (parts, lowest) in self.known:
            return self.known[parts, lowest][self.instance.index(agent)]
        return (
            self.maximin(agent, parts, "auto", lowest).value if self.setting.fits(parts) else ZERO
        )

    def shares(self, parts: int) -> list[mpq]:
        return [self.share(agent, parts) for agent in self.agents]

    @cached_property
    def envy_free(self) -> Allocation:
        return allocate(self.instance, "envy-free")

    def ask(
        self, agent: str, bound: int, algorithm: Callable[..., T], *arguments: object
    ) -> tuple[T, int]:
        """Run a query algorithm on one agent within `bound`; return its answer and its queries."""
        oracle = RecordingOracle(self.agents[agent], keep=False)
        answer = algorithm(oracle, *arguments)
        used = oracle.count
        expect(used <= bound, f"{agent} was asked {used} queries; the bound is {bound}")
        return answer, used

    def expect_separated(self, pieces: Sequence[Piece], parts: int, exact: bool = False) -> None:
        expect(len(pieces) == parts, f"there are {len(pieces)} pieces, not {parts}")
        try:
            require_separated("the pieces", pieces, self.setting, exact)
        except Rejected as reason:
            expect(False, str(reason))

    def expect_partition(
        self, agent: str, pieces: Partition | None, r: mpq, exact: bool = False
    ) -> None:
        """There are k separated pieces, each worth `r` to the agent."""
        self.expect_separated(pieces or (), self.k, exact)
        worst = min(map(self.agents[agent].cumulative.value, pieces or ()))
        expect(worst >= r, f"a piece is worth {brief(worst)} to {agent}, less than {brief(r)}")

    def expect_served(
        self, pieces: Sequence[Piece], owed: Sequence[mpq], exact: bool = False
    ) -> Evidence:
        """The agents' pieces are separated and worth what is owed. Return that as evidence."""
        self.expect_separated(pieces, self.n, exact)
        margins = []
        for (agent, v), piece, share in zip(self.agents.items(), pieces, owed):
            margins.append(v.cumulative.value(piece) - share)
            expect(
                margins[-1] >= 0,
                f"{agent} gets {brief(v.cumulative.value(piece))}, less than {brief(share)}",
            )
        text = (
            f"all have what is owed, at least {brief(max(min(owed), ZERO))}, with "
            f"{brief(min(margins))} to spare"
        )
        return Evidence(text, (min(owed) > 0, -min(margins)))

    def exact_partitions(self, parts: int, number: int = 8) -> Iterator[Partition]:
        """Seeded random partitions that are exactly separated."""
        rng, setting = random.Random(0), self.setting
        cuts, room = setting.separators(parts), setting.room(parts)
        for _ in range(number):
            turn = self.s * mpq(rng.randint(0, 4), 4) if setting.is_pie else ZERO
            offsets = sorted(room * mpq(rng.randint(0, 60), 60) for _ in range(cuts))
            places = (setting.start + turn + x + j * self.s for j, x in enumerate(offsets))
            yield setting.between_cuts(places)


def values(v: Valuation, pieces: Sequence[Piece]) -> list[mpq]:
    return [v.cumulative.value(piece) for piece in pieces]
