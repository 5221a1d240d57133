import random
from dataclasses import replace

import pytest
import z3
from gmpy2 import mpq

from exactcake import CertificateError
from exactcake.solvers.lp import simplex
from exactcake.solvers.lp.floating import highs_basis
from exactcake.solvers.lp.hulls import HullRow, Tableau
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


def linear(terms, xs):
    return z3.Sum(real(0), *(real(factor) * xs[j] for j, factor in terms.items()))


def test_against_z3_with_no_guess_and_with_that_of_highs():
    rng = random.Random(0)
    infeasible = 0
    for _ in range(150):
        program = random_program(rng)
        xs = [z3.Real(variable.name) for variable in program.variables]
        rules = [linear(row.terms, xs) <= real(row.bound) for row in program.constraints]
        optimum = simplex.solve(program).optimum
        if optimum is None:
            infeasible += 1
            assert not satisfiable(*rules)
        else:
            assert is_best(rules, [linear(program.objective, xs)], optimum)
        assert simplex.solve(program, highs_basis(program)).optimum == optimum
    assert 20 < infeasible < 130


@pytest.mark.parametrize("patience", [0, 4])
def test_a_wrong_guess_changes_no_optimum(monkeypatch, patience):
    monkeypatch.setattr(simplex, "_PATIENCE", patience)
    rng = random.Random(1)
    for _ in range(300):
        program = random_program(rng)
        indices = range(-1, len(program.constraints) + 1)
        guess = rng.choices(indices, k=len(program.variables))
        assert simplex.solve(program, guess).optimum == simplex.solve(program).optimum


def random_hull_row(rng, groups, weight):
    coefficients = {group: [rng.randint(-3, 3), rng.randint(-3, 3)] for group in range(groups)}
    return HullRow(coefficients, rng.randint(-6, 2), weight, 0, ())


def as_program(corners, rows, ranges):
    """Write out a program over hulls, with z as variable 0 and then the corners' weights."""
    variables = [Variable("z", mpq(-1000), mpq(1000))]
    constraints = []
    row_terms = [{0: mpq(row.weight)} for row in rows]
    for group, (first, last) in enumerate(ranges):
        weights = []
        for x, y in corners[group][first : last + 1]:
            j = len(variables)
            variables.append(Variable(f"w{j}", mpq(0), mpq(1)))
            weights.append(j)
            for row, terms in zip(rows, row_terms):
                per_x, per_y = row.coefficients[group]
                terms[j] = mpq(-per_x * x - per_y * y)
        constraints.append(Row(dict.fromkeys(weights, mpq(1)), mpq(1)))
        constraints.append(Row(dict.fromkeys(weights, mpq(-1)), mpq(-1)))
    constraints += [Row(terms, mpq(-row.floor)) for row, terms in zip(rows, row_terms)]
    return Program("hulls", variables, constraints, {0: mpq(1)})


def hull_optimum(tableau, ranges, bland):
    while (place := tableau.leaving(ranges, bland)) is not None:
        if tableau.step(place, ranges, bland) is not None:
            return None
    return mpq(tableau.z, tableau.determinant)


@pytest.mark.parametrize("bland", [False, True])
def test_hulls_agree_with_the_general_method_as_corners_are_withdrawn(bland):
    rng = random.Random(2)
    infeasible = 0
    for _ in range(100):
        groups = rng.randint(1, 3)
        corners = [[rng.choices(range(-3, 4), k=2) for _ in range(4)] for _ in range(groups)]
        rows = [random_hull_row(rng, groups, weight) for weight in (1, 2, 0, 0)]
        tableau = Tableau(corners, rows[0])
        for row in rows[1:]:
            tableau.add(row)
        for ranges in ([(0, 3)] * groups, [(1, 2)] * groups):
            expected = simplex.solve(as_program(corners, rows, ranges)).optimum
            assert hull_optimum(tableau, ranges, bland) == expected
        infeasible += expected is None
    assert 5 < infeasible < 95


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
    monkeypatch.setattr(simplex, "_dual_simplex", lambda *_: Solution(None, None, {}))
    with pytest.raises(CertificateError):
        simplex.solve(PROGRAM)


def test_a_program_prints_exactly():
    assert "b: 3 x + y <= 6" in str(PROGRAM)
