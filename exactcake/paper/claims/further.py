"""Statements that the paper makes without a number, and one that is ours."""

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.allocate import allocate
from exactcake.api.maximin_share import maximin_share, maximin_shares
from exactcake.display.notation import brief
from exactcake.model.geometry import Span
from exactcake.model.rational import ONE, ZERO, ceiling
from exactcake.model.setting import Setting
from exactcake.model.valuation import Valuation
from exactcake.paper.claims.case import EPSILON, TINY, Case, Evidence, expect, halvings
from exactcake.paper.claims.claim import AGENTS_FIT, CAKE, PARTS_FIT, PIE, claim
from exactcake.queries import RecordingOracle, adversaries


@claim("find-sum-1-zero", "One query solves FindSum1 if s = 0 (after Lemma 3.3).")
def find_sum_1_zero(case: Case) -> str:
    for agent, v in case.agents.items():
        x = v.cut(case.setting.start, ONE / 2)
        expect(
            x is not None and 2 * v.cumulative.level(x) == v.total,
            f"g(x) + g(x) is not 1 for {agent}",
        )
    adversary = adversaries.FindSum1Adversary(ONE / 4)
    x = adversary.inverse(ONE / 2) or ZERO
    expect(2 * adversary.refute(x).eval(0, x) == 1, "the adversary has spoiled the answer")
    return "the point with half the value solves it, even against the adversary"


@claim(
    "after-4.10",
    "O(n^2 + n/epsilon) queries give all their 1-out-of-(n+1) pie share less epsilon.",
    PIE,
    AGENTS_FIT,
)
def marks_then_knife(case: Case) -> Evidence:
    oracles, parts = [RecordingOracle(v, keep=False) for v in case.agents.values()], case.n + 1
    estimates = [ZERO] * case.n
    if case.setting.fits(parts):
        estimates = [queries.approximate_pie_mms(o, parts, case.s, EPSILON).value for o in oracles]
    pieces = queries.allocate_shares(oracles, estimates, case.s, "pie").pieces
    served = case.expect_served(pieces, [share - EPSILON for share in case.shares(parts)])
    bound = case.n * ceiling(2 / EPSILON) + case.n * (case.n + 1) // 2
    return served.within(sum(oracle.count for oracle in oracles), bound)


@claim(
    "after-4.11",
    "O(k log(1/epsilon)) queries find r between the 1-out-of-(k+1) pie share less epsilon and "
    "the 1-out-of-k share.",
    PIE,
    PARTS_FIT,
)
def between_two_shares(case: Case) -> Evidence:
    cake, bound = (case.setting.start + case.s, case.setting.end), case.k * halvings(EPSILON)
    for agent, v in case.agents.items():
        oracle = RecordingOracle(v, keep=False)
        r = queries.approximate_mms(oracle, case.k, case.s, EPSILON, within=cake).value
        low, high = case.share(agent, case.k + 1) - EPSILON, case.share(agent, case.k)
        expect(low <= r <= high, f"{brief(r)} is not between the shares of {agent}")
        found = Evidence(f"{brief(low)} <= {brief(r)} <= {brief(high)}", (low > 0, low - r))
        found = found.within(oracle.count, bound)
    return found


@claim(
    "sub-interval",
    "The threshold tests also work for the shares of a part of the cake (appendix A).",
    CAKE,
)
def sub_interval(case: Case) -> Evidence | None:
    start, length, positive, asked = case.setting.start, case.setting.length, 0, 0
    for low, high in ((0, 6), (1, 7), (2, 8), (3, 8)):
        part = start + length * low / 8, start + length * high / 8
        for agent, v in case.agents.items() if Setting(part, case.s).fits(case.k) else ():
            share = _share_within(v, part, case)
            for r in (share - TINY, share, share + TINY):
                answers = [
                    bool(test(v, case.k, case.s, r, within=part))
                    for test in (queries.mms_at_least, queries.mms_greater, queries.mms_equal)
                ]
                expect(answers == [share >= r, share > r, share == r], f"wrong for {agent}")
            asked, positive = asked + 1, positive + (share > 0)
    return (
        Evidence(f"right at {asked} shares and 1e-30 either side", (positive,)) if asked else None
    )


def _share_within(v: Valuation, part: Span, case: Case) -> mpq:
    """Cut the part out as a cake of its own, and scale its share back."""
    (start, end), worth = part, v.eval(*part)
    if worth == 0:
        return ZERO
    points = [start, *(x for x in v.breakpoints if start < x < end), end]
    own = Valuation.from_values([v.eval(a, b) for a, b in zip(points, points[1:])], points)
    return maximin_share(own, case.k, case.s).value * worth


@claim(
    "one-over-t",
    "Ours, not the paper's: on a cake, all can have 1/t of their t-piece share.",
    CAKE,
    AGENTS_FIT,
    polynomial=False,
)
def one_over_t(case: Case) -> Evidence | None:
    allocation, margins = allocate(case.instance), []
    for t in (2, 3) if case.n <= 2 else (2,):
        shares = [share.value for share in maximin_shares(case.instance, pieces=t)]
        case.expect_served([portion.piece for portion in allocation], [x / t for x in shares])
        margins += [(t * p.value / x, t, p.value / x) for p, x in zip(allocation, shares) if x]
    if not margins:
        return Evidence("all the shares are 0")
    margin, t, ratio = min(margins)
    return Evidence(f"the least is {brief(ratio)} of a {t}-piece share", (1, -margin))
