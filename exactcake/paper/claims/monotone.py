"""Section 6: what remains true of valuations that are monotone but not additive."""

from collections.abc import Sequence
from itertools import product

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.allocate import allocate
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.model.valuation import Valuation
from exactcake.paper.claims.case import TINY, Case, Evidence, expect
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, PARTS_FIT, Precondition, claim
from exactcake.queries import BestUseOracle, Oracle

_MOST_PARTS = 3


class _Bent:
    """A piece that `v` values at x is worth ``bend(x)``, which rises through (`knee`, `height`).

    Bending keeps the order of all pieces, so the share is that of `v`, bent.
    """

    additive = False

    def __init__(self, v: Valuation, knee: mpq = ONE / 4, height: mpq = ONE / 2) -> None:
        self._v = v
        self.span = v.span
        self._curve = Valuation.from_values([height, 1 - height], [0, knee, 1])

    def bend(self, value: mpq) -> mpq:
        return self._curve.eval(0, value)

    def eval(self, x: mpq, y: mpq) -> mpq:
        return self.bend(self._v.eval(x, y))

    def cut(self, x: mpq, value: mpq) -> mpq | None:
        plain = self._curve.cut(0, value)
        return None if plain is None else self._v.cut(x, plain)

    def cut_left(self, y: mpq, value: mpq) -> mpq | None:
        start, _ = self.span
        plain = self._curve.cut(0, value)
        if plain is None or plain > self._v.eval(start, y):
            return None
        return self._v.cut(start, self._v.eval(start, y) - plain)


def _expect_share(oracle: Oracle, parts: int, s: mpq, share: mpq, who: str) -> None:
    """Expect Theorems 3.5 and 3.8 to be right at the `share`, and just to either side of it."""
    for r in (share - TINY, share, share + TINY):
        at_least = queries.mms_at_least(oracle, parts, s, r)
        expect(bool(at_least) == (share >= r), f"3.5 is wrong for {who}")
        greater = queries.mms_greater(oracle, parts, s, r)
        expect(bool(greater) == (share > r), f"3.8 is wrong for {who}")


def _best_use_share(uses: Sequence[Valuation], parts: int, s: mpq) -> mpq:
    """Try every choice of a use for each piece. What is left is a max-min division in one order."""
    floors = []
    for choice in product(uses, repeat=parts):
        instance = Instance(choice, s)
        division = allocate(instance, "leximin", fair="none", order=instance.names)
        floors.append(min(portion.value for portion in division))
    return max(floors)


@claim("monotone-shares", "Theorems 3.5 and 3.8 hold for monotone valuations.", CAKE, PARTS_FIT)
def thresholds(case: Case) -> Evidence:
    for agent, v in case.agents.items():
        bent = _Bent(v)
        _expect_share(bent, case.k, case.s, bent.bend(case.share(agent, case.k)), agent)
    uses = case.instance.valuations[:2]
    kinds = "bent values"
    if case.k <= _MOST_PARTS:
        share = _best_use_share(uses, case.k, case.s)
        _expect_share(BestUseOracle(uses), case.k, case.unit_s, share, "the best of two uses")
        kinds += " and the best of two uses"
    text = f"right at the share and 1e-30 either side, for {kinds}"
    return Evidence(text, (min(case.shares(case.k)) > 0, len(set(uses))))


@claim("monotone-knife", "Theorems 3.1 and 4.1 hold for monotone valuations.", AGENTS_FIT)
def knife(case: Case) -> Evidence:
    oracles = [_Bent(v) for v in case.agents.values()]
    plain = case.shares(case.setting.guaranteed_share(case.n).parts)
    shares = [oracle.bend(share) for oracle, share in zip(oracles, plain)]
    division = queries.allocate_shares(oracles, shares, case.s, case.shape)
    return case.expect_served(division.pieces, plain)


@claim(
    "monotone-footnote",
    "With monotone valuations, no fraction of proportionality can be guaranteed, even if s = 0.",
    Precondition("n >= 2", lambda case: case.n >= 2),
)
def no_proportionality(case: Case) -> str:
    """A piece's value depends only on its length, and the length 1/n is worth almost nothing."""
    for height in (ONE / (10 * case.n), 10 * TINY):
        oracle = _Bent(Valuation.from_values([1]), ONE / case.n, height)
        _expect_share(oracle, case.n, ZERO, height, "values by length")
        pieces = queries.allocate_shares([oracle] * case.n, [height] * case.n, 0).pieces
        expect(all(oracle.eval(*piece) == height for piece in pieces), "the shares are not met")
    return f"among {case.n} agents, someone has at most 1e-29, and all can have that"
