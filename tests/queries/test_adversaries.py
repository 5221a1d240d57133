import random

import pytest
from gmpy2 import mpq

from exactcake import CertificateError, InputError, QueryBudgetError, Valuation, maximin_share
from exactcake.paper import play
from exactcake.paper.attempts import ATTEMPTS
from exactcake.paper.refutations import task_of
from exactcake.queries import adversaries as a
from exactcake.queries import pie_mms_is_proportional
from exactcake.queries.adversaries.base import through
from tests.definitions import is_share
from tests.support import integral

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
        lambda: a.CakePartitionAdversary("1/4").refute(3),
    ],
)
def test_solvable_or_malformed_tasks_are_refused(make):
    with pytest.raises(InputError):
        make()
