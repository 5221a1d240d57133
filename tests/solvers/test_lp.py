import random
from dataclasses import replace

import pytest
import z3
from gmpy2 import mpq

from exactcake import CertificateError
from exactcake.solvers.lp import simplex
from exactcake.solvers.lp.floating import highs_basis
from exactcake.solvers.lp.program import Program, Row, Solution, Variable, proves
from tests.definitions import is_best, real, satisfiable
from tests.support import TINY


def random_program(rng):
    size = rng.randint(1, 5)

    def terms():
        return {j: mpq(rng.randint(-3, 3)) for j in range(size) if rng.random() < 0.7}

    variables = [
        Variable(f"v{j}", mpq(-rng.randint(0, 3)), mpq(rng.randint(0, 3))) for j in range(size)
    ]
    rows = [Row(terms(), mpq(rng.randint(-3, 6), 2)) for _ in range(rng.randint(0, 7))]
    return Program("random", variables, rows, terms())


def test_against_z3_from_every_kind_of_start():
    rng, infeasible = random.Random(0), 0
    for _ in range(150):
        program = random_program(rng)
        xs = [z3.Real(variable.name) for variable in program.variables]

        def linear(terms, xs=xs):
            return z3.Sum(real(0), *(real(a) * xs[j] for j, a in terms.items()))

        rules = [linear(row.terms) <= real(row.bound) for row in program.constraints]
        optimum = simplex.solve(program).optimum
        if optimum is None:
            infeasible += 1
            assert not satisfiable(*rules)
        else:
            assert is_best(rules, [linear(program.objective)], optimum)
        assert simplex.solve(program, highs_basis(program)).optimum == optimum
    assert 20 < infeasible < 130


PROGRAM = Program(
    "small",
    [Variable("x", mpq(0), mpq(4)), Variable("y", mpq(0), mpq(4))],
    [Row({0: mpq(1), 1: mpq(2)}, mpq(4), "a"), Row({0: mpq(3), 1: mpq(1)}, mpq(6), "b")],
    {0: mpq(1), 1: mpq(1)},
)


def test_the_post_check_rejects_false_answers():
    true = simplex.solve(PROGRAM)
    x, y = true.point
    assert true.optimum == mpq(14, 5) and proves(PROGRAM, true)
    lies = [
        replace(true, optimum=true.optimum + TINY),
        replace(true, point=(x + TINY, y - TINY)),
        replace(true, point=(x - TINY, y), optimum=true.optimum - TINY),
        replace(true, multipliers={4: mpq(7, 10)}),
        Solution((mpq(0), mpq(0)), mpq(0), {0: mpq(-1), 2: mpq(-1)}),
        Solution(None, None, {}),
        Solution(None, None, true.multipliers),
    ]
    assert not any(proves(PROGRAM, lie) for lie in lies)


def test_nothing_is_returned_unproved(monkeypatch):
    monkeypatch.setattr(simplex, "_pivot", lambda *_: Solution(None, None, {}))
    with pytest.raises(CertificateError):
        simplex.solve(PROGRAM)


def test_a_program_prints_exactly():
    assert "b: 3 x + y <= 6" in str(PROGRAM)
