"""Statements that the paper makes without a number."""

from itertools import pairwise, product

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.maximin_share import maximin_share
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
        is_half = x is not None and 2 * v.cumulative.level(x) == v.total
        expect(is_half, f"g(x) + g(x) is not 1 for {agent}")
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
    oracles = [RecordingOracle(v, keep=False) for v in case.agents.values()]
    parts = case.n + 1
    estimates = [ZERO] * case.n
    if case.setting.fits(parts):
        estimates = [
            queries.approximate_pie_mms(oracle, parts, case.s, EPSILON).value for oracle in oracles
        ]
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
    cake = (case.setting.start + case.s, case.setting.end)
    bound = case.k * halvings(EPSILON)
    for agent, v in case.agents.items():
        oracle = RecordingOracle(v, keep=False)
        r = queries.approximate_mms(oracle, case.k, case.s, EPSILON, within=cake).value
        low = case.share(agent, case.k + 1) - EPSILON
        high = case.share(agent, case.k)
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
    start = case.setting.start
    eighth = case.setting.length / 8
    ends = ((0, 6), (1, 7), (2, 8), (3, 8))
    intervals = [(start + low * eighth, start + high * eighth) for low, high in ends]
    tests = (queries.mms_at_least, queries.mms_greater, queries.mms_equal)
    shares = []
    for part, (agent, v) in product(intervals, case.agents.items()):
        if not Setting(part, case.s).fits(case.k):
            continue
        share = _share_within(v, part, case)
        for r in (share - TINY, share, share + TINY):
            answers = [bool(test(v, case.k, case.s, r, within=part)) for test in tests]
            expect(answers == [share >= r, share > r, share == r], f"wrong for {agent}")
        shares.append(share)
    if not shares:
        return None
    positive = sum(share > 0 for share in shares)
    return Evidence(f"right at {len(shares)} shares and 1e-30 either side", (positive,))


def _share_within(v: Valuation, part: Span, case: Case) -> mpq:
    """Cut the part out as a cake of its own, and scale its share back."""
    start, end = part
    value = v.eval(start, end)
    if value == 0:
        return ZERO
    inner = [x for x in v.breakpoints if start < x < end]
    points = [start, *inner, end]
    own = Valuation.from_values([v.eval(x, y) for x, y in pairwise(points)], points)
    return maximin_share(own, case.k, case.s).value * value
