import random
from itertools import product

import pytest
import z3
from gmpy2 import mpq

from exactcake import Instance, example, feasible
from tests.definitions import real, satisfiable, separated, value
from tests.support import TINY, random_instance


def test_figure_1():
    pie = example("figure-1")
    assert not feasible(pie, TINY)
    assert feasible(pie, [mpq(1, 2), 0])
    # The valued arcs are 1/5 apart at their nearest and 3/10 at their farthest.
    assert feasible(pie.replace(separation="1/5"), "1/2")
    assert not feasible(pie.replace(separation=mpq(3, 10)), TINY)
    assert feasible(pie.replace(separation=mpq(3, 10) - TINY), TINY)


def test_figure_4():
    cake = example("figure-4")
    assert not feasible(cake, "1/2", pieces=2)
    assert all(feasible(Instance([v, v], "1/4"), "1/2", pieces=2) for v in cake.valuations)
    assert feasible(cake.replace(separation="1/8"), "1/2", pieces=2)


def by_z3(instance, demands, most):
    n, laps = len(demands), 1 + (instance.shape == "pie")
    for length in range(n, n * most + 1):
        pieces, rules = separated(instance.span, length, instance.separation, instance.shape)
        for owners in product(range(n), repeat=length):
            if all(1 <= owners.count(i) <= most for i in range(n)):
                met = [
                    z3.Sum([value(v, *p, laps) for p, j in zip(pieces, owners) if j == i])
                    >= real(r)
                    for i, (v, r) in enumerate(zip(instance.valuations, demands))
                ]
                if satisfiable(*rules, *met):
                    return True
    return False


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize(("agents", "most"), [(3, 1), (2, 2)])
def test_against_z3(shape, agents, most):
    rng, answers = random.Random(f"{shape}{most}"), set()
    for _ in range(20):
        instance = random_instance(rng, shape, agents, 4, rng.choice(["on-grid", "plateaus"]))
        demands = [mpq(rng.randint(0, 12), 8 * len(instance.names)) for _ in instance.names]
        answer = bool(feasible(instance, demands, most))
        assert answer == by_z3(instance, demands, most)
        answers.add(answer)
    assert answers == {True, False}
