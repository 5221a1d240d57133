"""The share of a cake by the linear programs of appendix A."""

import random

import pulp
import pytest
from gmpy2 import mpq

from exactcake import Valuation, example, maximin_share
from exactcake.solvers.appendix_a.binary_search import appendix_a
from exactcake.solvers.chain import max_min
from exactcake.solvers.lp.floating import highs_basis
from tests.support import case_valuation, cases


@pytest.mark.parametrize(
    ("breakpoints", "densities", "parts", "s", "share"),
    [([0, "7/24", 1], [7, 8], 2, "11/24", "728/2775"),
     ([0, "11/24", "5/6", 1], [3, 1, 0], 3, "1/4", "4/35")],
)  # fmt: skip
def test_cases_that_a_literal_reading_gets_wrong(breakpoints, densities, parts, s, share):
    v = Valuation(breakpoints, densities)
    assert maximin_share(v, parts, s, method="appendix-a").value == mpq(share)


def test_an_infeasible_program_is_met_on_the_way():
    v = Valuation([0, "11/24", "5/6", 1], [3, 1, 0])
    steps = maximin_share(v, 3, "1/4", method="appendix-a").trace.steps
    assert any(step.optimum is None for step in steps)


def liars():
    """Guessers of a basis, each of which is wrong in its own way."""
    rng = random.Random(0)

    def one_wrong(program):
        basis = highs_basis(program) or [0]
        return [*basis[1:], rng.randrange(len(program.constraints))]

    def at_random(program):
        return rng.sample(range(len(program.constraints)), len(program.variables))

    return {
        "gives up": lambda program: None,
        "nonsense": lambda program: [-1, 10**9],
        "singular": lambda program: [0] * len(program.variables),
        "random": at_random,
        "nearly right": one_wrong,
    }


@pytest.mark.parametrize("lie", liars())
def test_a_lying_solver_changes_nothing_but_the_repair_flag(lie):
    guesser = liars()[lie]
    repairs = 0
    for case in cases("shares", shape="cake", lowest=1)[:60]:
        question = case_valuation(case), case["parts"], mpq(case["separation"])
        trace = appendix_a(*question, guesser)
        honest = appendix_a(*question)
        assert trace.value == mpq(case["share"])
        assert [step.optimum for step in trace.steps] == [step.optimum for step in honest.steps]
        repairs += sum(step.repaired for step in trace.steps)
    assert repairs > 50


def test_it_does_not_use_the_fast_route(monkeypatch):
    monkeypatch.setattr(max_min, "best_target", None)
    share = maximin_share(example("jfk")["JetBlue"], 5, 20, method="appendix-a")
    assert share.value == mpq(2302873106079, 12632609787982)


def test_trace_and_pulp_problems():
    share = maximin_share(example("jfk")["Delta"], 5, 20, method="appendix-a")
    trace = share.trace
    first_left, _ = trace.intervals[0]
    _, last_right = trace.intervals[-1]
    assert first_left == 1
    assert last_right == 96  # This is r(n) = d.
    assert len(trace.steps) <= 2 * 5 * 7 + 1  # There are O(n log d) programs.
    assert not any(step.repaired for step in trace.steps)
    assert trace.steps[-1].optimum == share.value
    for step in trace.steps:
        if step.optimum is not None:
            problem = step.to_pulp()
            problem.solve(pulp.HiGHS(msg=False))
            assert pulp.value(problem.objective) == pytest.approx(float(step.optimum), abs=1e-6)
