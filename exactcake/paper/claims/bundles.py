"""Our own guarantees for several pieces and for entitlements. docs/bundles.rst has the proofs."""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.maximin_share import maximin_shares
from exactcake.display.notation import brief
from exactcake.model.rational import ONE
from exactcake.paper.claims.case import Case, Evidence, pieces_in
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, claim
from exactcake.results.shares import Shares


class _BundleRatio(NamedTuple):
    """An agent has `ratio` of a share of this `kind`, which is `margin` times her due."""

    margin: mpq
    kind: str
    ratio: mpq


def _knife_gives(
    case: Case, shares: Shares, fractions: Sequence[mpq], kind: str
) -> list[_BundleRatio]:
    """Expect the moving knife to give each agent her fraction of her share, and list the ratios."""
    allocation = allocate(case.instance)
    dues = [share.value * fraction for share, fraction in zip(shares, fractions)]
    case.expect_served(pieces_in(allocation), dues)
    return [
        _BundleRatio(portion.value / due, kind, portion.value / share.value)
        for portion, share, due in zip(allocation, shares, dues)
        if due > 0
    ]


def _closest(ratios: list[_BundleRatio]) -> Evidence:
    """The closer an agent is to her due, the more telling the case."""
    if not ratios:
        return Evidence("all the shares are 0")
    least = min(ratios)
    return Evidence(f"the least is {brief(least.ratio)} of {least.kind}", (1, -least.margin))


@claim(
    "one-over-t",
    "Ours, not the paper's: on a cake, all n can have 1/min(t, n) of their t-piece share.",
    CAKE,
    AGENTS_FIT,
    polynomial=False,
)
def one_over_t(case: Case) -> Evidence:
    piece_counts = (2, 3) if case.n <= 2 else (2,)
    ratios = []
    for pieces in piece_counts:
        shares = maximin_shares(case.instance, pieces=pieces)
        fractions = [ONE / min(pieces, case.n)] * case.n
        ratios += _knife_gives(case, shares, fractions, f"a {pieces}-piece share")
    return _closest(ratios)


@claim(
    "least-entitlement",
    "Ours, not the paper's: on a cake, each can have her share with entitlements, times the least "
    "entitlement over her own.",
    CAKE,
    AGENTS_FIT,
    polynomial=False,
)
def least_entitlement(case: Case) -> Evidence:
    entitlements = range(case.n, 0, -1)
    shares = maximin_shares(case.instance, entitlements=entitlements)
    fractions = [ONE / entitlement for entitlement in entitlements]
    kind = f"a share with entitlements {':'.join(map(str, entitlements))}"
    return _closest(_knife_gives(case, shares, fractions, kind))
