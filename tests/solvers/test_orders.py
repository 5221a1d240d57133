"""The dynamic program over subsets, against trying every order."""

import random
from itertools import permutations

import pytest
from gmpy2 import mpq

from exactcake import Instance
from exactcake.solvers.orders import balanced
from exactcake.solvers.orders.likely_order import likely_order
from exactcake.solvers.orders.subsets import Need
from tests.support import KINDS, random_instance


@pytest.mark.parametrize("floats_first", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_no_order_beats_the_best_order(monkeypatch, kind, floats_first):
    if floats_first:
        monkeypatch.setattr(balanced, "_MANY_AGENTS", 1)
    rng = random.Random(kind)
    for _ in range(10):
        instance = random_instance(rng, kind=kind)
        everyone = range(len(instance.names))
        weights = [mpq(rng.randint(0, 3)) for _ in everyone]
        weights[0] += 1
        question = (instance.cumulatives, weights, instance.setting)
        ratios = [balanced.balanced(*question, order).value for order in permutations(everyone)]
        best = balanced.best_order(*question, everyone)
        assert balanced.balanced(*question, best).value == max(ratios)


def test_floats_find_the_only_order_that_fits():
    instance = Instance([[0, 0, 0, 0, 1], [1, 0, 0, 0, 0], [0, 0, 1, 0, 0]], "1/2")
    needs = [Need(v, v.total * mpq(9, 10)) for v in instance.cumulatives]
    assert likely_order(needs, instance.setting) == [1, 2, 0]
    assert likely_order(needs, instance.replace(separation=2).setting) is None
