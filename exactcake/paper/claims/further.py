"""Statements that the paper makes without a number, and one that is ours."""

from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.allocate import allocate
from exactcake.api.maximin_share import maximin_share, maximin_shares
from exactcake.display.notation import brief
from exactcake.model.geometry import Span
from exactcake.model.rational import ONE, ZERO, ceiling
from exactcake.model.setting import Setting
from exactcake.model.valuation import Valuation
from exactcake.paper.claims.case import EPSILON, TINY, Case, Evidence, expect, halvings, pieces_in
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
    shares = []
    for low, high in ((0, 6), (1, 7), (2, 8), (3, 8)):
        part = (start + low * eighth, start + high * eighth)
        if Setting(part, case.s).fits(case.k):
            shares += [_test_within(case, agent, part) for agent in case.agents]
    if not shares:
        return None
    positive = sum(share > 0 for share in shares)
    return Evidence(f"right at {len(shares)} shares and 1e-30 either side", (positive,))


def _test_within(case: Case, agent: str, part: Span) -> mpq:
    """Expect the three threshold tests to be right around the share of a part, and return it."""
    v = case.agents[agent]
    share = _share_within(v, part, case)
    tests = (queries.mms_at_least, queries.mms_greater, queries.mms_equal)
    for r in (share - TINY, share, share + TINY):
        answers = [bool(test(v, case.k, case.s, r, within=part)) for test in tests]
        expect(answers == [share >= r, share > r, share == r], f"wrong for {agent}")
    return share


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


class _BundleRatio(NamedTuple):
    """An agent has `ratio` of her `pieces`-piece share, which is `margin` times her due."""

    margin: mpq
    pieces: int
    ratio: mpq


@claim(
    "one-over-t",
    "Ours, not the paper's: on a cake, all can have 1/t of their t-piece share.",
    CAKE,
    AGENTS_FIT,
    polynomial=False,
)
def one_over_t(case: Case) -> Evidence | None:
    """Each bundle's best piece has 1/t of its value or more, and those n pieces are separated.

    So the one-piece share, which the moving knife gives, is at least 1/t of the t-piece share.
    """
    allocation = allocate(case.instance)
    piece_counts = (2, 3) if case.n <= 2 else (2,)
    ratios = []
    for pieces in piece_counts:
        shares = [share.value for share in maximin_shares(case.instance, pieces=pieces)]
        case.expect_served(pieces_in(allocation), [share / pieces for share in shares])
        for portion, share in zip(allocation, shares):
            if share > 0:
                ratio = portion.value / share
                ratios.append(_BundleRatio(pieces * ratio, pieces, ratio))
    if not ratios:
        return Evidence("all the shares are 0")
    least = min(ratios)
    text = f"the least is {brief(least.ratio)} of a {least.pieces}-piece share"
    return Evidence(text, (1, -least.margin))  # The closer to 1/t, the more telling the case.
