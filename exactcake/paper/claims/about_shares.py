"""The positive results about one agent's share."""

import operator
from collections.abc import Callable
from contextlib import suppress

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.display.notation import brief
from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece
from exactcake.model.rational import ONE, ZERO, ceiling
from exactcake.paper.claims.case import TINY, Case, Evidence, expect, halvings, values
from exactcake.paper.claims.claim import (
    AGENTS_FIT,
    CAKE,
    GAP,
    PARTS_FIT,
    PIE,
    SHORT,
    Precondition,
    claim,
)
from exactcake.queries import Decision, Estimate

_NARROW = Precondition("s <= 1/(2k)", lambda case: 2 * case.k * case.unit_s <= 1)


@claim("2.2", "The share is attained, by a partition whose gaps are exactly s.", PARTS_FIT)
def attained(case: Case) -> str:
    for agent, v in case.agents.items():
        share = case.maximin(agent, case.k)
        known = case.share(agent, case.k)
        expect(share.value == known, f"the share of {agent} is not the known one")
        case.expect_partition(agent, share.partition, share.value, exact=True)
        for pieces in case.exact_partitions(case.k):
            loose = [Piece(start, (start + 7 * end) / 8) for start, end in pieces]
            narrowed = min(values(v, loose))
            widened = min(values(v, pieces))
            expect(narrowed <= widened <= share.value, f"a partition beats the share of {agent}")
    return "exact partitions reach the shares; no sampled partition beats them"


def _threshold(
    case: Case, algorithm: Callable[..., Decision], relation: Callable[[mpq, mpq], bool], bound: int
) -> Evidence:
    """Ask at the exact share, 1e-30 to either side of it, and further off."""
    most = 0
    for agent in case.agents:
        share = case.share(agent, case.k)
        for r in (share - TINY, share, share + TINY, ZERO, share / 2, 2 * share, ONE):
            decision, used = case.ask(agent, bound, algorithm, case.k, case.s, r)
            place = f"{agent} at {brief(r - share)} from the share"
            expect(bool(decision) == relation(share, r), f"wrong for {place}")
            if decision:
                case.expect_partition(agent, decision.witness, r)
            most = max(most, used)
    all_positive = min(case.shares(case.k)) > 0
    return Evidence("right at the share and 1e-30 either side", (all_positive,)).within(most, bound)


@claim("3.5", "k queries decide whether a cake share is at least r.", CAKE, PARTS_FIT)
def at_least(case: Case) -> Evidence:
    return _threshold(case, queries.mms_at_least, operator.ge, case.k)


@claim("3.8", "2k-1 queries decide whether a cake share exceeds r.", CAKE, PARTS_FIT)
def greater(case: Case) -> Evidence:
    return _threshold(case, queries.mms_greater, operator.gt, 2 * case.k - 1)


@claim("3.9", "3k-1 queries decide whether a cake share equals r.", CAKE, PARTS_FIT)
def equal(case: Case) -> Evidence:
    return _threshold(case, queries.mms_equal, operator.eq, 3 * case.k - 1)


def _estimates(
    case: Case, algorithm: Callable[..., Estimate], bound: Callable[[mpq], int]
) -> Evidence:
    """Expect estimates at most epsilon below the shares, within ``bound(epsilon)`` queries."""
    for epsilon in case.epsilons:
        errors = []
        counts = []
        for agent in case.agents:
            estimate, used = case.ask(agent, bound(epsilon), algorithm, case.k, case.s, epsilon)
            error = case.share(agent, case.k) - estimate.value
            expect(0 <= error <= epsilon, f"the error for {agent} is {brief(error)}")
            errors.append(error)
            counts.append(used)
            case.expect_partition(agent, estimate.partition, estimate.value)
    evidence = Evidence(f"error {brief(max(errors))} with epsilon {epsilon}", (max(errors),))
    return evidence.within(max(counts), bound(epsilon))


@claim(
    "3.6", "O(k log(1/epsilon)) queries approximate a cake share and partition.", CAKE, PARTS_FIT
)
def approximate(case: Case) -> Evidence:
    return _estimates(case, queries.approximate_mms, lambda epsilon: case.k * halvings(epsilon))


@claim("4.10", "O(1/epsilon) queries approximate a pie share and partition.", PIE, PARTS_FIT)
def approximate_pie(case: Case) -> Evidence:
    return _estimates(case, queries.approximate_pie_mms, lambda epsilon: ceiling(2 / epsilon))


@claim("3.10", "Polynomially many linear programs give an explicit cake share.", CAKE, PARTS_FIT)
def linear_programs(case: Case) -> Evidence:
    most = 0
    for agent, v in case.agents.items():
        share = case.maximin(agent, case.k, "appendix-a")
        expect(share.value == case.share(agent, case.k), f"the two methods differ for {agent}")
        solved = len([step for step in share.trace.steps if step.program])
        bound = 2 * case.k * len(v.densities).bit_length()
        expect(solved <= bound, f"{solved} programs for {agent}; the bound is {bound}")
        most = max(most, solved)
    return Evidence(f"appendix A gives the shares, in up to {most} programs", (most,))


def _decisions(
    case: Case,
    algorithm: Callable[..., Decision],
    arguments: tuple[object, ...],
    truths: list[bool],
    bound: int,
    floor: mpq | None = None,
) -> Evidence:
    """Expect each agent's answer in `truths`, within `bound` queries.

    With `floor`, a yes must come with a partition whose pieces are worth at least that.
    """
    most = 0
    for agent, truth in zip(case.agents, truths):
        decision, used = case.ask(agent, bound, algorithm, *arguments)
        expect(bool(decision) == truth, f"wrong for {agent}")
        if decision and floor is not None:
            case.expect_partition(agent, decision.witness, floor)
        most = max(most, used)
    tally = f"{truths.count(True)} yes and {truths.count(False)} no"
    return Evidence(f"{tally}, all right", (any(truths),)).within(most, bound)


@claim("4.4", "HasLowValue is decidable for q = 0, and always yes for q >= s.", PIE, GAP, SHORT)
def low_value(case: Case) -> Evidence:
    def decide(q: mpq, bound: int) -> Evidence:
        # With one piece and one separator, the share is all but the cheapest arc.
        truths = [1 - share <= q for share in case.shares(1)]
        return _decisions(case, queries.has_low_value, (case.s, q), truths, bound)

    decide(case.unit_s, 0)
    for agent, v in case.agents.items():
        for q in (TINY * case.unit_s, (1 - TINY) * case.unit_s):
            with suppress(InputError):  # By Lemma 4.3, any answer may be wrong.
                queries.has_low_value(v, case.s, q)
                expect(False, f"there is an answer for {agent} with 0 < q < s")
        decision = queries.has_low_value(v, case.s, ZERO)
        expect(decision.witness or not decision, f"no arc is shown for {agent}")
        for arc in decision.witness or ():
            is_right = arc.end - arc.start == case.s and v.cumulative.value(arc) == 0
            expect(is_right, f"the arc shown for {agent} is not a worthless one of length s")
    return decide(ZERO, 5 * ceiling(2 / case.unit_s))


@claim("4.6", "O(k/s) queries decide whether a pie share is 1/k.", PIE, GAP, PARTS_FIT)
def proportional(case: Case) -> Evidence:
    truths = [case.k * share == 1 for share in case.shares(case.k)]
    bound = (4 * case.k + 3) * ceiling(2 / case.unit_s)
    arguments = case.k, case.s
    return _decisions(case, queries.pie_mms_is_proportional, arguments, truths, bound, ONE / case.k)


@claim("4.8", "O(k) queries decide whether a pie share is positive.", PIE, _NARROW)
def positive(case: Case) -> Evidence:
    for agent, v in case.agents.items():
        pieces = queries.pie_mms_is_positive(v, case.k, case.s).witness
        if pieces:
            case.expect_separated(pieces, case.k)
            expect(min(values(v, pieces)) > 0, f"a piece shown for {agent} is worthless")
    truths = [share > 0 for share in case.shares(case.k)]
    return _decisions(case, queries.pie_mms_is_positive, (case.k, case.s), truths, 6 * case.k - 2)


@claim("5.6", "Every exactly separated partition has a piece worth each agent's share.", AGENTS_FIT)
def one_good_piece(case: Case) -> Evidence:
    parts = case.setting.guaranteed_share(case.n).parts
    partitions = list(case.exact_partitions(case.n))
    partitions += [case.maximin(agent, case.n).partition for agent in case.agents]
    margins = []
    for agent, v in case.agents.items():
        favourites = [max(values(v, pieces)) for pieces in partitions]
        margin = min(favourites) - case.share(agent, parts)
        expect(margin >= 0, f"a partition has nothing for {agent}")
        margins.append(margin)
    text = (
        f"true of {len(partitions)} partitions, for the 1-out-of-{parts} share, with "
        f"{brief(min(margins))} to spare"
    )
    return Evidence(text, (min(case.shares(parts)) > 0, -min(margins)))
