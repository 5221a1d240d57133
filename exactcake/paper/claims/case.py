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
from exactcake.model.setting import ShareKind
from exactcake.model.valuation import Valuation
from exactcake.queries import RecordingOracle
from exactcake.results.allocation import Allocation
from exactcake.results.shares import Share

T = TypeVar("T")
Known: TypeAlias = dict[ShareKind, list[mpq]]  # Each list has one share for each agent.
Weight: TypeAlias = tuple[mpq | int, ...]
EPSILON = ONE / 64
TINY = ONE / 10**30
_RANDOM_PARTITIONS = 8


class Evidence(NamedTuple):
    """What a claim saw on a case. Of several cases, the highest `weight` is the most telling."""

    text: str
    weight: Weight = ()

    def within(self, used: int, bound: int) -> "Evidence":
        """Add the queries that were asked, which must not pass the bound."""
        expect(used <= bound, f"{used} queries were asked; the bound is {bound}")
        return Evidence(f"{self.text}; {used} of {bound} queries", (*self.weight, used))


def halvings(epsilon: mpq) -> int:
    """Count the halvings from 1 to `epsilon`. This is a second opinion on `queries.bounds`."""
    return next(j for j in itertools.count() if epsilon * 2**j >= 1)


class ViolationError(Exception):
    """A claim fails on this instance."""


def expect(condition: object, failure: str) -> None:
    """Make the claim fail with the message `failure`, unless the condition is true."""
    if not condition:
        raise ViolationError(failure)


class Case:
    """An instance of `n` agents, on which questions about one agent's share have `k` parts.

    The truth about a share is what is `known` beforehand, or else the explicit solver's answer,
    which the checker has proved. Neither uses the query algorithms. An `exhaustive` case also has
    the adversaries play every short game.
    """

    def __init__(
        self,
        instance: Instance,
        parts: int | None = None,
        known: Known | None = None,
        exhaustive: bool = False,
    ) -> None:
        self.instance = instance
        self.known = known or {}
        self.exhaustive = exhaustive
        self.epsilons = [ONE / 5, ONE / 300, EPSILON] if known else [EPSILON]
        self.agents = dict(zip(instance.names, instance.valuations))
        self.setting = instance.setting
        self.s = instance.separation
        self.shape = instance.shape
        self.n = len(instance.names)
        self.k = self.n if parts is None else count(parts, "parts")
        self.unit_s = self.s / self.setting.length  # This is the paper's s, on a cake of length 1.
        self.maximin = cache(self._maximin)

    def _maximin(self, agent: str, parts: int, method: str = "auto", lowest: int = 1) -> Share:
        return maximin_share(self.agents[agent], parts, self.s, self.shape, lowest, method=method)

    def share(self, agent: str, parts: int, lowest: int = 1) -> mpq:
        """Return the agent's exact `lowest`-out-of-`parts` share, or 0 if the pieces do not fit."""
        known = self.known.get(ShareKind(parts, lowest))
        if known is not None:
            return known[self.instance.index(agent)]
        if not self.setting.fits(parts):
            return ZERO
        return self.maximin(agent, parts, "auto", lowest).value

    def shares(self, parts: int) -> list[mpq]:
        """Return every agent's exact 1-out-of-`parts` share."""
        return [self.share(agent, parts) for agent in self.agents]

    @cached_property
    def envy_free(self) -> Allocation:
        """An exactly separated envy-free allocation."""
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
        """Expect `parts` pieces that lie s apart: at least, or exactly if `exact`."""
        expect(len(pieces) == parts, f"there are {len(pieces)} pieces, not {parts}")
        try:
            require_separated("the pieces", pieces, self.setting, exact)
        except Rejected as reason:
            expect(False, str(reason))

    def expect_partition(
        self, agent: str, pieces: Partition | None, r: mpq, exact: bool = False
    ) -> None:
        """Expect k separated pieces, each worth at least `r` to the agent."""
        self.expect_separated(pieces or (), self.k, exact)
        worst = min(map(self.agents[agent].cumulative.value, pieces or ()))
        expect(worst >= r, f"a piece is worth {brief(worst)} to {agent}, less than {brief(r)}")

    def expect_served(
        self, pieces: Sequence[Piece], owed: Sequence[mpq], exact: bool = False
    ) -> Evidence:
        """Expect separated pieces that are worth what is `owed`, and return that as evidence."""
        self.expect_separated(pieces, self.n, exact)
        margins = []
        for (agent, v), piece, share in zip(self.agents.items(), pieces, owed):
            value = v.cumulative.value(piece)
            expect(value >= share, f"{agent} gets {brief(value)}, less than {brief(share)}")
            margins.append(value - share)
        least = max(min(owed), ZERO)
        spare = min(margins)
        text = f"all have what is owed, at least {brief(least)}, with {brief(spare)} to spare"
        return Evidence(text, (least > 0, -spare))

    def exact_partitions(self, parts: int) -> Iterator[Partition]:
        """Yield some seeded random partitions that are exactly separated."""
        rng = random.Random(0)
        setting = self.setting
        separators = setting.separators(parts)
        room = setting.room(parts)
        for _ in range(_RANDOM_PARTITIONS):
            start = setting.start
            if setting.is_pie:
                start += self.s * mpq(rng.randint(0, 4), 4)
            offsets = sorted(room * mpq(rng.randint(0, 60), 60) for _ in range(separators))
            yield setting.between_cuts(start + x + j * self.s for j, x in enumerate(offsets))


def values(v: Valuation, pieces: Sequence[Piece]) -> list[mpq]:
    """Return each piece's value. On a pie, a piece may wrap round."""
    return [v.cumulative.value(piece) for piece in pieces]


def pieces_in(allocation: Allocation) -> list[Piece]:
    """Return the agents' pieces, in the order of the instance."""
    return [portion.piece for portion in allocation]
