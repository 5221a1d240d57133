"""The positive results about allocations."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle, islice, permutations, product

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.allocate import allocate
from exactcake.display.notation import brief
from exactcake.paper.claims.case import Case, Evidence, expect, halvings, pieces_in, values
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, GAP, PIE, claim
from exactcake.queries import Division, Oracle, RecordingOracle

_MOST_ORDERS = 24


def _protocol(
    case: Case, protocol: Callable[..., Division], owed: Sequence[mpq], bound: int
) -> Evidence:
    """Expect a protocol to give what is `owed` within `bound` queries, in either listed order."""
    for direction in (-1, 1):
        names = case.instance.names[::direction]
        oracles = {agent: RecordingOracle(case.agents[agent], keep=False) for agent in names}
        division = protocol(oracles, separation=case.s, shape=case.shape)
        used = sum(oracle.count for oracle in oracles.values())
        evidence = case.expect_served(division.pieces[::direction], owed).within(used, bound)
    return evidence


def _knife(case: Case, shares: Sequence[mpq]) -> Evidence:
    by_name = dict(zip(case.agents, shares))

    def knife(oracles: dict[str, Oracle], separation: mpq, shape: str) -> Division:
        owed = [by_name[agent] for agent in oracles]
        return queries.allocate_shares(oracles, owed, separation, shape)

    return _protocol(case, knife, shares, case.n * (case.n + 1) // 2)


def _approximate(case: Case, parts: int) -> Evidence:
    for epsilon in case.epsilons:
        owed = [share - epsilon for share in case.shares(parts)]
        bound = case.n**2 * halvings(epsilon) + case.n * (case.n + 1) // 2
        protocol = partial(queries.allocate_approximately, epsilon=epsilon)
        evidence = _protocol(case, protocol, owed, bound)
    return evidence


def _ordinal(case: Case, parts: int) -> Evidence:
    """At each of 1/s steps, each agent values a piece and runs Theorem 3.8 with 2n - 1 parts."""
    bound = int(1 / case.unit_s) * case.n * (4 * case.n - 2)
    return _protocol(case, queries.allocate_ordinally, case.shares(parts), bound)


@claim(
    "3.1", "Given the shares, O(n^2) queries find an MMS-fair division of a cake.", CAKE, AGENTS_FIT
)
def cake_knife(case: Case) -> Evidence:
    return _knife(case, case.shares(case.n))


@claim(
    "3.7", "O(n^2 log(1/epsilon)) queries give all their cake share less epsilon.", CAKE, AGENTS_FIT
)
def approximate_cake(case: Case) -> Evidence:
    return _approximate(case, case.n)


@claim(
    "3.11", "Explicit valuations give an MMS-fair division in polynomial time.", CAKE, AGENTS_FIT
)
def explicit_cake(case: Case) -> Evidence:
    shares = [case.maximin(agent, case.n, "appendix-a").value for agent in case.agents]
    expect(shares == case.shares(case.n), "appendix A gives other shares")
    return case.expect_served(pieces_in(allocate(case.instance)), shares)


@claim(
    "4.1", "Given them, O(n^2) queries give all their 1-out-of-(n+1) pie share.", PIE, AGENTS_FIT
)
def pie_knife(case: Case) -> Evidence:
    return _knife(case, case.shares(case.n + 1))


@claim(
    "4.11",
    "O(n^2 log(1/epsilon)) queries give all their 1-out-of-(n+1) pie share less epsilon.",
    PIE,
    AGENTS_FIT,
)
def approximate_pie(case: Case) -> Evidence:
    return _approximate(case, case.n + 1)


@claim("5.4", "An exactly separated envy-free allocation exists.", AGENTS_FIT, polynomial=False)
def envy_free(case: Case) -> str:
    pieces = pieces_in(case.envy_free)
    favourites = [max(values(v, pieces)) for v in case.agents.values()]
    case.expect_served(pieces, favourites, exact=True)
    return "found one; nobody prefers another piece"


@claim("5.5", "An exactly separated equitable allocation exists for every order.", AGENTS_FIT)
def equitable(case: Case) -> Evidence:
    names = case.instance.names
    orders = dict.fromkeys([*islice(permutations(names), _MOST_ORDERS), names[::-1]])
    common = set()
    for order in orders:
        allocation = allocate(case.instance, "equitable", order=order)
        pieces = [allocation[agent].piece for agent in order]
        case.expect_separated(pieces, case.n, exact=True)
        own = {case.agents[agent].cumulative.value(piece) for agent, piece in zip(order, pieces)}
        expect(len(own) == 1, "the values differ")
        common |= own
        rotations = [pieces]
        if case.shape == "pie":  # The order may begin anywhere.
            rotations = [pieces[j:] + pieces[:j] for j in range(case.n)]
        expect(sorted(pieces) in rotations, "the pieces are out of order")
    extent = f"from {brief(min(common))} to {brief(max(common))}"
    return Evidence(f"in {len(orders)} orders, common values {extent}", (len(common),))


@claim(
    "5.7",
    "Exactly separated and envy-free implies the maximin guarantee.",
    AGENTS_FIT,
    polynomial=False,
)
def envy_free_is_fair(case: Case) -> Evidence:
    shares = case.shares(case.setting.guaranteed_share(case.n).parts)
    return case.expect_served(pieces_in(case.envy_free), shares, exact=True)


@claim("B.1", "O(n^2/s) queries give all their 1-out-of-(2n-1) cake share.", CAKE, GAP, AGENTS_FIT)
def ordinal_cake(case: Case) -> Evidence:
    return _ordinal(case, 2 * case.n - 1)


@claim("B.2", "O(n^2/s) queries give all their 1-out-of-2n pie share.", PIE, GAP, AGENTS_FIT)
def ordinal_pie(case: Case) -> Evidence:
    return _ordinal(case, 2 * case.n)


@claim(
    "D.1",
    "Each agent can have her l-out-of-(ln+1) pie share, for her own l.",
    PIE,
    AGENTS_FIT,
    polynomial=False,
)
def own_lowest(case: Case) -> Evidence:
    found = []
    for lowests in _choices_of_lowest(case):
        shares = [
            case.share(agent, lowest * case.n + 1, lowest)
            for agent, lowest in zip(case.agents, lowests)
        ]
        evidence = _knife(case, shares)
        text = f"with l = {', '.join(map(str, lowests))}: {evidence.text}"
        found.append(Evidence(text, (*evidence.weight, len(set(lowests)))))
    return max(found, key=lambda evidence: evidence.weight)


def _choices_of_lowest(case: Case) -> list[tuple[int, ...]]:
    """Choose an l for each agent: all up to 3 for two in a tight case, or else four patterns."""
    if case.known and case.n == 2:
        return list(product((1, 2, 3), repeat=2))
    patterns = [tuple(islice(cycle(period), case.n)) for period in ((1, 2), (2, 1), (2,))]
    patterns.append((2,) + (1,) * (case.n - 1))
    return list(dict.fromkeys(patterns))
