import math
import random
from decimal import Decimal
from types import SimpleNamespace

import pytest
import sympy
import z3
from gmpy2 import mpq

from exactcake import InputError, OracleError, QueryBudgetError, example
from exactcake import queries as q
from tests.definitions import real, satisfiable, separated, value
from tests.support import random_valuation


def test_a_transcript_prints_and_replays():
    delta = q.ExplicitOracle(example("jfk")["Delta"])
    oracle = q.RecordingOracle(delta)
    estimate = q.approximate_mms(oracle, 3, "1/72", "1/16")
    transcript = oracle.transcript
    assert len(transcript) == oracle.count > 4 and "cut" in str(transcript)
    assert q.approximate_mms(transcript.replay(), 3, "1/72", "1/16") == estimate
    assert transcript.fits(delta) and not transcript.fits(q.ExplicitOracle([1]))
    with pytest.raises(OracleError, match="not in the transcript"):
        transcript.replay().eval(0, "1/7")


def test_a_rounded_answer_does_not_pass_for_a_recorded_none():
    oracle = q.RecordingOracle(q.ExplicitOracle([1]))
    assert oracle.cut("1/2", 1) is None
    assert not oracle.transcript.fits(SimpleNamespace(cut=lambda x, value: math.sqrt(0.5)))


def test_a_budget_is_exact():
    assert q.mms_at_least(q.RecordingOracle(q.ExplicitOracle([1]), budget=3), 3, 0, "1/3")
    with pytest.raises(QueryBudgetError):
        q.mms_at_least(q.RecordingOracle(q.ExplicitOracle([1]), budget=2), 3, 0, "1/3")


def test_a_smooth_valuation():
    oracle = q.CumulativeOracle(lambda x: 2 * x / (1 + x), lambda y: y / (2 - y))
    # [0, 1/4] and [3/7, 1] are both worth 2/5.
    assert q.mms_equal(oracle, 2, mpq(3, 7) - mpq(1, 4), "2/5")
    assert 0 <= mpq(2, 5) - q.approximate_mms(oracle, 2, "5/28", "1e-20").value <= mpq(1, 10**20)


@pytest.mark.parametrize("root", [math.sqrt, lambda y: sympy.sqrt(sympy.Rational(str(y)))])
def test_an_irrational_cut_is_refused(root):
    oracle = q.CumulativeOracle(lambda x: x * x, root)
    assert oracle.cut(0, "1/4") == mpq(1, 2)
    with pytest.raises(OracleError, match="irrational"):
        oracle.cut(0, "1/2")


def test_non_additive_decisions_against_z3():
    rng, answers = random.Random(0), set()
    for _ in range(25):
        uses = [random_valuation(rng, "on-grid", 4) for _ in range(2)]
        oracle, k, s = q.BestUseOracle(uses), rng.randint(1, 3), mpq(rng.randint(0, 3), 12)
        pieces, rules = separated((0, 1), k, s, "cake")
        low = q.approximate_mms(oracle, k, s, "1/16").value
        for r in (low, low + mpq(1, 16)):
            reach = [z3.Or([value(v, *p) >= real(r) for v in uses]) for p in pieces]
            beat = [z3.Or([value(v, *p) > real(r) for v in uses]) for p in pieces]
            found = (
                bool(q.mms_at_least(oracle, k, s, r)),
                bool(q.mms_greater(q.RecordingOracle(oracle), k, s, r)),
            )
            assert found == (satisfiable(*rules, *reach), satisfiable(*rules, *beat))
            answers.add(found)
    assert len(answers) == 3


def test_non_additive_agents_can_each_get_more_than_half():
    oracle = q.BestUseOracle([[1, 0, 0], [0, 0, 1]])
    assert [oracle.eval(*p) for p in q.allocate_shares([oracle] * 2, [1, 1], "1/3").pieces] == [
        1,
        1,
    ]
    with pytest.raises(InputError, match="cut_left"):
        q.mms_greater(SimpleNamespace(eval=oracle.eval, cut=oracle.cut, additive=False), 2, 0, 0)
    with pytest.raises(InputError, match="additive"):
        q.approximate_pie_mms(oracle, 2, 0, "1/2")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"cut": lambda x, v: x - v}, "not right of its start"),
        ({"cut": lambda x, v: 2}, "cake ends before"),
        ({"cut": lambda x, v: None}, "whole cake is worth 1"),
        ({"cut": lambda x, v: float(x + v)}, "not an exact rational"),
        ({"cut": lambda x, v: Decimal(2).sqrt() / 9}, "not an exact rational"),
        ({"eval": lambda x, y: x - y}, "between 0 and 1"),
        ({"eval": lambda x, y: "much"}, "not an exact rational"),
        ({"eval": lambda x, y: (y - x) * mpq(9, 10)}, "whole cake is worth 1"),
        ({"eval": lambda x, y: 1}, "earlier answers"),
    ],
)
def test_an_oracle_that_contradicts_itself(fault, message):
    uniform = {"eval": lambda x, y: y - x, "cut": lambda x, v: x + v if x + v <= 1 else None}
    with pytest.raises(OracleError, match=message):
        q.mms_equal(SimpleNamespace(**uniform | fault), 3, "1/10", "1/7")
