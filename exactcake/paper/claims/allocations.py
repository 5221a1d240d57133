"""The positive results about allocations."""

from collections.abc import Callable, Sequence

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.display.notation import brief
from exactcake.model.rational import ZERO
from exactcake.paper.claims.case import Case, expect, values
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, GAP, PIE, claim
from exactcake.paper.claims.shares import EPSILON
from exactcake.queries import Division, RecordingOracle, bounds
from exactcake.questions.shares import maximin_share
from exactcake.rules.allocation import allocate


def _protocol(
    case: Case,
    protocol: Callable[..., Division],
    arguments: tuple[object, ...],
    owed: Sequence[mpq],
    bound: int,
) -> str:
    oracles = {agent: RecordingOracle(v, keep=False) for agent, v in case.agents.items()}
    served = case.expect_served(protocol(oracles, *arguments, case.shape).pieces, owed)
    used = sum(oracle.count for oracle in oracles.values())
    expect(used <= bound, f"{used} queries were asked; the bound is {bound}")
    return f"{served}; {used} of {bound} queries"


def _knife(case: Case, shares: Sequence[mpq]) -> str:
    bound = bounds.knife(case.n, case.shape)
    return _protocol(case, queries.allocate_shares, (shares, case.s), shares, bound)


def _approximate(case: Case, parts: int) -> str:
    owed = [share - EPSILON for share in case.shares(parts)]
    bound = bounds.approximate_allocation(case.n, EPSILON)
    return _protocol(case, queries.allocate_approximately, (case.s, EPSILON), owed, bound)


def _ordinal(case: Case, parts: int) -> str:
    bound = bounds.ordinal(case.n, 1 / case.unit_s)
    return _protocol(case, queries.allocate_ordinally, (case.s,), case.shares(parts), bound)


@claim(
    "3.1", "Given the shares, O(n^2) queries find an MMS-fair division of a cake.", CAKE, AGENTS_FIT
)
def cake_knife(case: Case) -> str:
    return _knife(case, case.shares(case.n))


@claim(
    "3.7", "O(n^2 log(1/epsilon)) queries give all their cake share less epsilon.", CAKE, AGENTS_FIT
)
def approximate_cake(case: Case) -> str:
    return _approximate(case, case.n)


@claim(
    "3.11", "Explicit valuations give an MMS-fair division in polynomial time.", CAKE, AGENTS_FIT
)
def explicit_cake(case: Case) -> str:
    shares = [case.maximin(agent, case.n, "appendix-a").value for agent in case.agents]
    return case.expect_served([portion.piece for portion in allocate(case.instance)], shares)


@claim(
    "4.1", "Given them, O(n^2) queries give all their 1-out-of-(n+1) pie share.", PIE, AGENTS_FIT
)
def pie_knife(case: Case) -> str:
    return _knife(case, case.shares(case.n + 1))


@claim(
    "4.11",
    "O(n^2 log(1/epsilon)) queries give all their 1-out-of-(n+1) pie share less epsilon.",
    PIE,
    AGENTS_FIT,
)
def approximate_pie(case: Case) -> str:
    return _approximate(case, case.n + 1)


@claim("5.4", "An exactly separated envy-free allocation exists.", AGENTS_FIT, polynomial=False)
def envy_free(case: Case) -> str:
    pieces = [portion.piece for portion in case.envy_free]
    case.expect_served(pieces, [max(values(v, pieces)) for v in case.agents.values()], exact=True)
    return "found one; nobody prefers another piece"


@claim("5.5", "An exactly separated equitable allocation exists for every order.", AGENTS_FIT)
def equitable(case: Case) -> str:
    common = []
    for order in (case.instance.names, case.instance.names[::-1]):
        allocation = allocate(case.instance, "equitable", order=order)
        pieces = [allocation[agent].piece for agent in order]
        case.expect_separated(pieces, case.n, exact=True)
        worths = {case.agents[agent].cumulative.value(piece) for agent, piece in zip(order, pieces)}
        expect(len(worths) == 1, "the values differ")
        turns = (pieces[j:] + pieces[:j] for j in range(case.n if case.shape == "pie" else 1))
        expect(sorted(pieces) in turns, "the pieces are out of order")
        common.append(brief(worths.pop()))
    return f"common value {common[0]} in the listed order, {common[1]} in reverse"


@claim(
    "5.7",
    "Exactly separated and envy-free implies the maximin guarantee.",
    AGENTS_FIT,
    polynomial=False,
)
def envy_free_is_fair(case: Case) -> str:
    shares = case.shares(case.setting.guaranteed_share(case.n).parts)
    return case.expect_served([portion.piece for portion in case.envy_free], shares, exact=True)


@claim("B.1", "O(n^2/s) queries give all their 1-out-of-(2n-1) cake share.", CAKE, GAP, AGENTS_FIT)
def ordinal_cake(case: Case) -> str:
    return _ordinal(case, 2 * case.n - 1)


@claim("B.2", "O(n^2/s) queries give all their 1-out-of-2n pie share.", PIE, GAP, AGENTS_FIT)
def ordinal_pie(case: Case) -> str:
    return _ordinal(case, 2 * case.n)


@claim(
    "D.1",
    "Each agent can have her l-out-of-(ln+1) pie share, for her own l.",
    PIE,
    AGENTS_FIT,
    polynomial=False,
)
def own_lowest(case: Case) -> str:
    first, parts = case.instance.valuations[0], 2 * case.n + 1
    share = ZERO
    if case.setting.fits(parts):
        share = maximin_share(first, parts, case.s, "pie", 2).value
    return "with l = 2, 1, 1, ...: " + _knife(case, [share, *case.shares(case.n + 1)[1:]])
