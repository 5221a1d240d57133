"""The negative results: each adversary must refute every honest attempt.

An adversary makes up its own valuation, so only the instance's separation and k are used.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import exactcake.queries as queries
from exactcake.model.rational import ONE
from exactcake.paper.attempts import ATTEMPTS, EIGHTHS, Attempt, short_games
from exactcake.paper.claims.case import EPSILON, Case, Evidence, expect
from exactcake.paper.claims.claim import CAKE, GAP, PIE, SHORT, Precondition, claim
from exactcake.paper.refutations import play
from exactcake.queries import adversaries
from exactcake.queries.adversaries import Adversary

MOST_QUERIES = 200


def _say_yes(oracle: Adversary) -> bool:
    return True


def _say_no(oracle: Adversary) -> bool:
    return False


def _games(case: Case, answers: Sequence[object]) -> Iterable[Attempt]:
    """Return the short games that end in one of the `answers`, if the case is exhaustive."""
    return short_games(answers) if case.exhaustive else ()


def _s_below_one_over(number: int) -> Precondition:
    return Precondition(f"s < 1/{number}", lambda case: case.unit_s * number < 1)


S_BELOW_ONE_OVER_K = Precondition("s < 1/k", lambda case: case.unit_s * case.k < 1)
_CAKE_ROOM = (CAKE, GAP, SHORT)
_PIE_ROOM = (
    PIE,
    GAP,
    Precondition("k >= 2", lambda case: case.k >= 2),
    S_BELOW_ONE_OVER_K,
)


def defeats(make: Callable[[], Adversary], *more: Attempt, positive: bool = False) -> Evidence:
    """Play the usual attempts and `more`, each against a new adversary from `make`.

    `play` raises an error unless the attempt is refuted. With `positive`, the refuting valuation
    must also have a strictly positive density.
    """
    refutations = [play(make(), attempt) for attempt in (*ATTEMPTS, *more)]
    if positive:
        for refutation in refutations:
            expect(all(refutation.valuation.densities), "the density is not strictly positive")
    most = max(len(refutation.transcript) for refutation in refutations)
    text = f"the adversary refuted {len(refutations)} attempts of up to {most} queries"
    return Evidence(text, (len(refutations), most))


@claim("3.2", "No finite algorithm computes a cake share, even with two pieces.", *_CAKE_ROOM)
def cake_share(case: Case) -> Evidence:
    def bisection(oracle: Adversary) -> object:
        return queries.approximate_mms(oracle, 2, case.unit_s, EPSILON**4).value

    make = partial(adversaries.CakeShareAdversary, case.unit_s)
    return defeats(make, bisection, *_games(case, EIGHTHS[:4]), positive=True)


@claim("3.3", "No finite algorithm solves FindSum1.", *_CAKE_ROOM)
def find_sum_1(case: Case) -> Evidence:
    make = partial(adversaries.FindSum1Adversary, case.unit_s)
    return defeats(make, *_games(case, EIGHTHS[:5]), positive=True)


@claim("3.4", "No finite algorithm finds a maximin partition or an MMS-fair division.", *_CAKE_ROOM)
def cake_partition(case: Case) -> Evidence:
    def partition(oracle: Adversary) -> object:
        return queries.approximate_mms(oracle, 2, case.unit_s, EPSILON**4).partition

    def division(oracle: Adversary) -> object:
        return queries.allocate_approximately([oracle] * 2, case.unit_s, EPSILON**4).pieces

    games = _games(case, [((0, x), (x + case.unit_s, 1)) for x in EIGHTHS[:5]])
    make = partial(adversaries.CakePartitionAdversary, case.unit_s)
    return defeats(make, partition, division, *games)


@claim("4.2", "No finite algorithm decides whether a pie share exceeds or equals r.", *_PIE_ROOM)
def pie_greater(case: Case) -> Evidence:
    for question in ("equal", "greater"):
        make = partial(adversaries.PieShareAdversary, case.k, case.unit_s, question)
        evidence = defeats(make, _say_yes, _say_no)
    return evidence._replace(text=f"for each: {evidence.text}")


@claim("4.3", "No finite algorithm solves HasLowValue for 0 < q < s.", PIE, GAP, SHORT)
def low_value(case: Case) -> Evidence:
    s = case.unit_s

    def at_the_arc(oracle: Adversary) -> bool:
        """Ask where the cheap arc begins and ends, by value and by place, and say yes."""
        oracle.cut(0, (1 - s / 2) / 2)
        oracle.eval((1 - s) / 2, (1 + s) / 2)
        return True

    def at_its_ends(oracle: Adversary) -> bool:
        oracle.eval((1 - s) / 2, (1 + s) / 2)
        return True

    make = partial(adversaries.LowValueAdversary, s, s / 2)
    games = _games(case, [True, False])
    return defeats(make, at_the_arc, at_its_ends, _say_yes, _say_no, *games, positive=True)


@claim("4.5", "No finite algorithm decides whether a pie share is at least r.", *_PIE_ROOM)
def pie_at_least(case: Case) -> Evidence:
    k = case.k
    s = case.unit_s
    r = ONE / k - s / 2

    def marks(oracle: Adversary) -> object:
        return queries.approximate_pie_mms(oracle, k, s, ONE / 8).value >= r

    make = partial(adversaries.PieThresholdAdversary, k, s, r)
    return defeats(make, marks, _say_yes, positive=True)


@claim(
    "4.7",
    "Deciding whether a pie share is 1/2 takes more queries as s shrinks.",
    PIE,
    GAP,
    _s_below_one_over(6),
)
def few_queries(case: Case) -> Evidence:
    s = case.unit_s
    make = partial(adversaries.FewQueriesAdversary, s)
    budget = make().budget or 0
    is_largest = (2 * budget + 1) * s < ONE / 2 <= (2 * budget + 3) * s
    expect(is_largest, f"the budget {budget} is not the largest c with (2c + 1) s < 1/2")

    def spread(oracle: Adversary) -> bool:
        """Spend the whole budget on points that leave the shortest gaps, and say no."""
        step = ONE / (4 * budget + 2)
        for j in range(min(budget, MOST_QUERIES)):
            oracle.eval((2 * j + 1) * step, (2 * j + 2) * step)
        return False

    evidence = defeats(make, _say_yes, spread)
    return Evidence(f"{evidence.text}; its budget is {budget}", (budget,))


@claim("4.9", "No finite algorithm computes a pie share or a maximin partition.", *_PIE_ROOM)
def pie_share(case: Case) -> Evidence:
    k = case.k
    s = case.unit_s

    def marks(oracle: Adversary) -> queries.Estimate:
        return queries.approximate_pie_mms(oracle, k, s, ONE / 8)

    make = partial(adversaries.PieShareAdversary, k, s)
    defeats(lambda: make("share"), lambda oracle: marks(oracle).value)
    evidence = defeats(lambda: make("partition"), lambda oracle: marks(oracle).partition)
    return evidence._replace(text=f"for each: {evidence.text}")


@claim("5.8", "No finite algorithm divides a cake exactly, without envy or equitably.", *_CAKE_ROOM)
def equal_cake(case: Case) -> str:
    for attempt in ATTEMPTS:
        refutation = play(adversaries.CakePartitionAdversary(case.unit_s), attempt)
        first, second = (refutation.valuation.eval(*piece) for piece in refutation.answer)
        expect(first != second, "an attempt found two equal pieces")
        expect(all(refutation.valuation.densities), "the density is not strictly positive")
    return f"the adversary left {len(ATTEMPTS)} attempts with unequal pieces"


@claim(
    "5.9",
    "No finite algorithm divides a pie exactly, without envy or equitably.",
    PIE,
    GAP,
    _s_below_one_over(2),
)
def equal_pie(case: Case) -> Evidence:
    s = case.unit_s
    halves = [((x, x + ONE / 2 - s), (x + ONE / 2, x + 1 - s)) for x in EIGHTHS[:3]]
    games = _games(case, halves)
    return defeats(partial(adversaries.EqualPiecesAdversary, s), *games, positive=True)


@claim("C.1", "No finite algorithm finds the rightmost cut with a given value.")
def cut_right(case: Case) -> Evidence:
    value = ONE / (case.k + 1)
    make = partial(adversaries.CutRightAdversary, value)
    return defeats(make, lambda oracle: oracle.cut(0, value))
