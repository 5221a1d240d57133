"""The dynamic program over sets of agents, against trying every order."""

import random
from itertools import permutations

import pytest
from gmpy2 import mpq

from exactcake import Instance
from exactcake.model.demand import Demand
from exactcake.solvers.line import continuous
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.line.likely_order import likely_order
from exactcake.solvers.max_min import max_min
from tests.support import KINDS, random_instance


@pytest.mark.parametrize("floats_first", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_no_order_beats_the_best_order(monkeypatch, kind, floats_first):
    if floats_first:
        monkeypatch.setattr(continuous, "_MANY_AGENTS", 1)
    rng = random.Random(kind)
    for _ in range(10):
        instance = random_instance(rng, kind=kind)
        everyone = range(len(instance.names))
        weights = [mpq(rng.randint(0, 3)) for _ in everyone]
        weights[0] += 1
        question = (line_of(instance), list(map(Demand, everyone)), weights)
        ratios = [max_min(*question, order).ratio for order in permutations(everyone)]
        assert max_min(*question).ratio == max(ratios)


def test_floats_find_the_only_order_that_fits():
    instance = Instance([[0, 0, 0, 0, 1], [1, 0, 0, 0, 0], [0, 0, 1, 0, 0]], "1/2")
    demands = [(v, v.total * mpq(9, 10)) for v in instance.cumulatives]
    assert likely_order(demands, instance.setting) == [1, 2, 0]
    assert likely_order(demands, instance.replace(separation=2).setting) is None
