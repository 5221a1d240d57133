"""Our own guarantees for several pieces and for entitlements. docs/bundles.rst has the proofs."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.maximin_share import maximin_shares
from exactcake.display.notation import brief
from exactcake.model.rational import ONE
from exactcake.paper.claims.case import Case, Evidence, pieces_in
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, claim
from exactcake.results.shares import Shares


def _knife_gives(case: Case, shares: Shares, fractions: Sequence[mpq], kind: str) -> Evidence:
    """Expect the moving knife to give each agent her fraction of her share, of this `kind`.

    The closer an agent is to her due, the more telling the case.
    """
    allocation = allocate(case.instance)
    dues = [share.value * fraction for share, fraction in zip(shares, fractions)]
    case.expect_served(pieces_in(allocation), dues)
    ratios = [
        (portion.value / due, portion.value / share.value)
        for portion, share, due in zip(allocation, shares, dues)
        if due > 0
    ]
    if not ratios:
        return Evidence("all the shares are 0")
    of_due, of_share = min(ratios)
    return Evidence(f"the least is {brief(of_share)} of {kind}", (1, -of_due))


@claim(
    "one-over-t",
    "Ours, not the paper's: on a cake, all n can have 1/min(t, n) of their t-piece share.",
    CAKE,
    AGENTS_FIT,
    polynomial=False,
)
def one_over_t(case: Case) -> Evidence:
    piece_counts = (2, 3) if case.n <= 2 else (2,)
    found = []
    for pieces in piece_counts:
        shares = maximin_shares(case.instance, pieces=pieces)
        fractions = [ONE / min(pieces, case.n)] * case.n
        found.append(_knife_gives(case, shares, fractions, f"a {pieces}-piece share"))
    return max(found, key=lambda evidence: evidence.weight)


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
    return _knife_gives(case, shares, fractions, kind)
