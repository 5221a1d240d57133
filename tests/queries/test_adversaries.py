import random
from copy import deepcopy

import pytest
from gmpy2 import mpq

from exactcake import CertificateError, InputError, QueryBudgetError, Valuation, maximin_share
from exactcake.paper import play
from exactcake.paper.attempts import ATTEMPTS
from exactcake.paper.refutations import task_of
from exactcake.queries import adversaries as a
from exactcake.queries import (
    allocate_approximately,
    allocate_ordinally,
    approximate_pie_mms,
    pie_mms_is_proportional,
)
from exactcake.queries.adversaries.base import through
from tests.definitions import is_share
from tests.support import TINY, integral

S = mpq(1, 12)
MAKERS = {
    "3.3": lambda: a.FindSum1Adversary(S),
    "3.2": lambda: a.CakeShareAdversary(S),
    "3.4": lambda: a.CakePartitionAdversary(S),
    "4.2 greater": lambda: a.PieShareAdversary(3, S),
    "4.2 equal": lambda: a.PieShareAdversary(2, S, "equal"),
    "4.9 share": lambda: a.PieShareAdversary(3, S, "share"),
    "4.9 partition": lambda: a.PieShareAdversary(3, S, "partition"),
    "4.3": lambda: a.LowValueAdversary(S, S / 2),
    "4.5": lambda: a.PieThresholdAdversary(3, S, "3/10"),
    "4.7": lambda: a.FewQueriesAdversary("1/120"),
    "5.9": lambda: a.EqualPiecesAdversary(S),
    "C.1": lambda: a.CutRightAdversary("1/3"),
    "4.12": lambda: a.PieApproximationAdversary(3, S, "1/200"),
    "after 4.12, odd": lambda: a.PieAllocationAdversary(5, S),
    "after 4.12, even": lambda: a.PieAllocationAdversary(6, S),
}


@pytest.mark.parametrize("name", MAKERS)
@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_honest_attempts_are_refuted(name, attempt):
    adversary = MAKERS[name]()
    refutation = play(adversary, attempt)
    assert refutation.answer != refutation.truth and task_of(adversary).is_right(
        refutation.valuation, refutation.truth
    )


@pytest.mark.parametrize("name", MAKERS)
def test_random_query_sequences_are_refuted(name):
    rng = random.Random(name)

    def algorithm(adversary):
        # Reuse earlier answers, shifted by s and mirrored: that is where a solution would be met.
        pool = [mpq(j, 24) for j in range(25)]
        for _ in range(rng.randint(0, 29)):
            x, y = sorted(rng.choice(pool[-8:] if rng.random() < 0.5 else pool) for _ in range(2))
            answer = rng.choice([adversary.eval, adversary.cut])(rng.choice([0, x]), y)
            if answer is not None:
                pool += answer, 1 - answer, (answer + S) % 1, (answer - S) % 1
        best_guess = task_of(adversary).solve(adversary._valuation())
        return rng.random() < 0.5 if isinstance(best_guess, bool) else best_guess

    for _ in range(25):
        refutation = play(MAKERS[name](), algorithm)
        for kind, x, argument, answer in refutation.transcript:
            if kind == "eval":
                assert integral(refutation.valuation, x, argument) == answer
            elif answer is not None:
                assert integral(refutation.valuation, x, answer) == argument
        assert refutation.answer != refutation.truth


def test_z3_agrees_with_a_refutation():
    refutation = play(a.CakeShareAdversary(S), ATTEMPTS[1])
    assert is_share(refutation.truth, refutation.valuation, 2, S) and not is_share(
        refutation.answer, refutation.valuation, 2, S
    )


@pytest.mark.parametrize("answer", [True, False])
def test_the_cheap_arc_slides_away_from_an_algorithm_that_knows_where_it_is(answer):
    def cheat(adversary):
        for end in (0, 1, 1, 0, 0, 1):
            adversary.eval(0, list(adversary._arc())[end])
            adversary.cut(0, list(adversary._arc().values())[end])
        return answer

    assert play(a.LowValueAdversary("1/3", "1/10"), cheat).truth is not answer


def test_the_scale_of_theorem_4_5():
    # Each of three copies has an arc worth q = 1/10; the share is (1 - q)/k, not 1/k - q.
    copy = [mpq(1, 10), mpq(9, 10)]
    points = [j + x for j in range(3) for x in (0, mpq(1, 5))]
    v = Valuation.from_values(copy * 3, [*points, 3])
    assert maximin_share(v, 3, "1/5", "pie").value == mpq(3, 10)


def test_algorithm_1_needs_more_than_the_budget():
    adversary = a.FewQueriesAdversary("1/100")
    assert adversary.budget == 24
    with pytest.raises(QueryBudgetError):
        pie_mms_is_proportional(adversary, 2, "1/100")


@pytest.mark.parametrize("k", [1, 2, 3, 5])
@pytest.mark.parametrize("separators", [mpq(1, 10), mpq(1, 2), mpq(9, 10)])
@pytest.mark.parametrize("fraction", [1 - TINY, mpq(1, 2), mpq(1, 7)])
@pytest.mark.parametrize("query", ["eval", "cut"])
def test_no_estimate_survives_the_best_use_of_the_budget(k, separators, fraction, query):
    s = separators / k
    uniform_share = mpq(1, k) - s
    epsilon = fraction * min(s, uniform_share) / k
    adversary = a.PieApproximationAdversary(k, s, epsilon)
    q = adversary.budget
    assert (2 * q + 1) * k * epsilon < 1 <= (2 * q + 3) * k * epsilon
    step = mpq(1, 2 * q + 1)
    for j in range(1, 2 * q, 2):
        getattr(adversary, query)(j * step, step if query == "cut" else (j + 1) * step)
    with pytest.raises(QueryBudgetError):
        adversary.eval(0, 1)
    for shortfall in (-TINY, 0, epsilon, epsilon + TINY):
        estimate = uniform_share - shortfall
        v = adversary.refute(estimate)
        share = maximin_share(v, k, s, "pie").value
        assert adversary.transcript.fits(v) and all(v.densities)
        assert not share - epsilon <= estimate <= share


def test_theorem_4_10_needs_more_than_the_budget():
    with pytest.raises(QueryBudgetError):
        approximate_pie_mms(a.PieApproximationAdversary(2, S, "1/100"), 2, S, "1/100")


def test_z3_agrees_that_the_heap_raises_the_share():
    refutation = play(a.PieApproximationAdversary(3, S, "1/100"), lambda oracle: "1/4")
    assert is_share(refutation.truth, refutation.valuation, 3, S, "pie")
    assert refutation.truth > mpq(1, 4) + mpq(1, 100)


@pytest.mark.parametrize("n", [5, 6, 7, 8])
@pytest.mark.parametrize("separators", [mpq(1, 4), mpq(99, 100)])
def test_the_pie_protocols_leave_an_agent_short(n, separators):
    s = separators / (n + 1)

    def knife(oracle):
        return allocate_approximately([oracle] * n, s, "1/1000", "pie").pieces

    def stepping_knife(oracle):
        return allocate_ordinally([oracle] * n, s, "pie").pieces

    def rehearsed(oracle):
        return play(deepcopy(oracle), ATTEMPTS[0]).truth

    for algorithm in (knife, stepping_knife, rehearsed):
        refutation = play(a.PieAllocationAdversary(n, s), algorithm)
        v = refutation.valuation
        least = min(v.cumulative.value(piece) for piece in refutation.answer)
        assert least < maximin_share(v, n + 1, s, "pie").value


def test_a_cut_on_the_copies_is_the_leftmost():
    adversary = a.PieAllocationAdversary(5, "1/10")  # The copies are 3/20 long, 1/4 apart.
    assert adversary.eval("1/5", "1/4") == 0
    assert adversary.cut(0, "1/3") == mpq(3, 20)
    assert adversary.cut("1/5", 0) == mpq(1, 5)
    assert adversary.cut(0, 1) == mpq(13, 20)
    assert adversary.cut("7/10", TINY) is None
    assert adversary.transcript.fits(adversary.refute([(0, 0)] * 5))


def test_play_does_not_take_an_adversary_at_its_word(monkeypatch):
    monkeypatch.setattr(a.CutRightAdversary, "refute", lambda self, answer: self._valuation())
    with pytest.raises(CertificateError, match="is right"):
        play(a.CutRightAdversary(), lambda o: o.cut(0, "1/2"))
    skewed = through({mpq(0): mpq(0), mpq(1, 2): mpq(1, 3), mpq(1): mpq(1)})
    monkeypatch.setattr(a.CutRightAdversary, "refute", lambda self, answer: skewed)
    with pytest.raises(CertificateError, match="transcript"):
        play(a.CutRightAdversary(), lambda o: o.cut(0, "1/2"))


@pytest.mark.parametrize(
    "make",
    [
        lambda: a.CakeShareAdversary(0),
        lambda: a.LowValueAdversary("1/4", "1/4"),
        lambda: a.PieThresholdAdversary(2, "1/10", "1/2"),
        lambda: a.EqualPiecesAdversary("1/2"),
        lambda: a.PieApproximationAdversary(2, 0, "1/100"),
        lambda: a.PieApproximationAdversary(2, "1/10", 0),
        lambda: a.PieApproximationAdversary(2, "1/10", "1/20"),
        lambda: a.PieApproximationAdversary(2, "2/5", "1/20"),
        lambda: a.PieAllocationAdversary(4, "1/10"),
        lambda: a.PieAllocationAdversary(5, 0),
        lambda: a.PieAllocationAdversary(5, "1/6"),
        lambda: a.PieAllocationAdversary(5, "1/10").refute([(0, "1/2")]),
        lambda: a.CakePartitionAdversary("1/4").refute(3),
    ],
)
def test_solvable_or_malformed_tasks_are_refused(make):
    with pytest.raises(InputError):
        make()
