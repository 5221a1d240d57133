"""An instance under test, with the exact answers that several claims need."""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import TypeVar

from gmpy2 import mpq

from exactcake.checker.pieces import check_separated
from exactcake.checker.report import Audit
from exactcake.display.notation import brief
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO, count
from exactcake.model.valuation import Valuation
from exactcake.queries import RecordingOracle
from exactcake.questions.shares import maximin_share
from exactcake.results.allocation import Allocation
from exactcake.results.shares import Share
from exactcake.rules.allocation import allocate

T = TypeVar("T")


class ViolationError(Exception):
    """A claim fails on this instance."""


def expect(condition: object, failure: str) -> None:
    if not condition:
        raise ViolationError(failure)


class Case:
    """There are `n` agents, and questions about one agent's share have `k` parts."""

    def __init__(self, instance: Instance, parts: int | None = None) -> None:
        self.instance = instance
        self.agents = dict(zip(instance.names, instance.valuations))
        self.setting, self.s, self.shape = instance.setting, instance.separation, instance.shape
        self.n = len(instance.names)
        self.k = self.n if parts is None else count(parts, "parts")
        self.unit_s = self.s / self.setting.length
        self.maximin = cache(self._maximin)

    def _maximin(self, agent: str, parts: int, method: str = "auto") -> Share:
        return maximin_share(self.agents[agent], parts, self.s, self.shape, method=method)

    def share(self, agent: str, parts: int) -> mpq:
        """The exact share, or 0 if the pieces do not fit."""
        return self.maximin(agent, parts).value if self.setting.fits(parts) else ZERO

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
        audit = Audit()
        check_separated(audit, "the pieces", pieces, self.setting, exact)
        expect(not audit.reasons, "".join(audit.reasons))

    def expect_partition(
        self, agent: str, pieces: Partition | None, r: mpq, exact: bool = False
    ) -> None:
        """There are k separated pieces, each worth `r` to the agent."""
        self.expect_separated(pieces or (), self.k, exact)
        worst = min(map(self.agents[agent].cumulative.value, pieces or ()))
        expect(worst >= r, f"a piece is worth {brief(worst)} to {agent}, less than {brief(r)}")

    def expect_served(
        self, pieces: Sequence[Piece], owed: Sequence[mpq], exact: bool = False
    ) -> str:
        """The agents' pieces are separated and worth what is owed. Return that as evidence."""
        self.expect_separated(pieces, self.n, exact)
        margins = []
        for (agent, v), piece, share in zip(self.agents.items(), pieces, owed):
            margins.append(v.cumulative.value(piece) - share)
            expect(
                margins[-1] >= 0,
                f"{agent} gets {brief(v.cumulative.value(piece))}, less than {brief(share)}",
            )
        return f"all served, least margin {brief(min(margins))}"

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
