"""The efficient rules against known optima and z3, and their checks against forgeries."""

import random
from dataclasses import replace
from itertools import combinations, permutations

import pytest
import z3
from gmpy2 import mpq

from exactcake import (
    InputError,
    Instance,
    LimitError,
    Piece,
    Valuation,
    allocate,
    check,
    load_result,
    save,
)
from exactcake.rules.catalogue import RULES as CATALOGUE
from tests.definitions import real, satisfiable, separated, value
from tests.support import KINDS, case_instance, cases, random_instance, random_valuation, unweighted

RULES = ["utilitarian", "least-waste", "leximin"]
FAIRNESS = ["mms", "envy-free", "none"]


def optimum(allocation):
    if allocation.rule == "leximin":
        return [str(x) for x in sorted(portion.value for portion in allocation)]
    return str(allocation.objective)


@pytest.mark.parametrize("fair", FAIRNESS)
@pytest.mark.parametrize("rule", RULES)
def test_known_optima(rule, fair):
    for case in cases("optima"):
        allocation = allocate(case_instance(case), rule, fair=fair)
        assert optimum(allocation) == case[fair][rule], case
        free = allocation.details.get("unconstrained") or allocation.details.get(
            "unconstrained_values"
        )
        assert (list(map(str, free)) if rule == "leximin" else str(free or 0)) == case["none"][rule]


def test_the_price_of_fairness():
    allocation = allocate(Instance([[9, 1], [6, 4]], 0), "utilitarian")
    assert (allocation.objective, allocation.unconstrained) == (mpq(5, 4), mpq(13, 10))
    assert allocation.price == mpq(1, 20) and "fairness costs 0.05." in str(allocation)
    assert "The price of fairness, best over fair, is 1.04." in str(allocation)


@pytest.mark.parametrize("rule", ["utilitarian", "least-waste"])
def test_a_price_of_fairness_is_a_ratio_of_values_and_not_of_waste(rule):
    allocation = allocate(Instance([Valuation([0, 1, "2.25"], [0, 1])] * 2, 1), rule)
    assert "fairness costs" in str(allocation) and allocation.price > 0
    assert ("best over fair, is 5." in str(allocation)) == (rule == "utilitarian")


def z3_finds(instance, order, floors, envy_free, better):
    """Whether the agents in this order have an allocation for which `better` holds."""
    n, laps = len(order), 2 if instance.shape == "pie" else 1
    pieces, rules = separated(instance.span, n, instance.separation, instance.shape)
    matrix = [[value(instance.valuations[i], *piece, laps) for piece in pieces] for i in order]
    rules += [matrix[k][k] >= real(floors[i]) for k, i in enumerate(order)]
    if envy_free:
        rules += [row[k] >= other for k, row in enumerate(matrix) for other in row]
        rules.append(z3.Sum([b - a for a, b in pieces]) == real(instance.setting.room(n)))
    return satisfiable(*rules, better(matrix))


def better_than(allocation):
    def own(matrix):
        return [row[k] for k, row in enumerate(matrix)]

    def leximin(matrix):
        def least(k):
            return [z3.Sum(*group) for group in combinations(own(matrix), k)]

        sums = [real(sum(allocation.sorted_values[:k])) for k in range(len(matrix) + 1)]
        return z3.Or(
            [
                z3.And(
                    [x >= sums[j] for j in range(1, k) for x in least(j)]
                    + [x > sums[k] for x in least(k)]
                )
                for k in range(1, len(sums))
            ]
        )

    return {
        "utilitarian": lambda m: z3.Sum(own(m)) > real(allocation.objective),
        "least-waste": lambda m: (
            len(m) - z3.Sum([x for row in m for x in row]) < real(allocation.objective)
        ),
        "leximin": leximin,
    }[allocation.rule]


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("rule", RULES)
def test_against_z3(rule, shape):
    rng = random.Random(rule + shape)
    for kind in KINDS:
        instance, fair = random_instance(rng, shape, 3, 3, kind), rng.choice(FAIRNESS)
        everyone = range(len(instance.names))
        floors = [0 if fair == "none" else portion.guarantee for portion in allocate(instance)]
        order = rng.choice([None, tuple(rng.sample(everyone, len(everyone)))])
        try:
            names = order and [instance.names[i] for i in order]
            better = better_than(allocate(instance, rule, fair=fair, order=names))
        except InputError as error:
            assert "no allocation in this order" in str(error)
            better = lambda matrix: True  # noqa: E731
        orders = [order] if order else permutations(everyone)
        assert not any(z3_finds(instance, o, floors, fair == "envy-free", better) for o in orders)


@pytest.mark.parametrize("rule", RULES)
def test_all_orders_are_the_best_of_each_order(rule):
    rng = random.Random(rule)
    for trial in range(12):
        some = random_instance(rng, "pie" if trial % 3 == 0 else "cake", 4, 5)
        instance = Instance(
            rng.choices(some.valuations, k=len(some.names)), some.separation, some.shape
        )
        found = []
        for order in permutations(instance.names):
            try:
                found.append(allocate(instance, rule, order=order))
            except InputError:
                continue
        key = (lambda a: a.sorted_values) if rule == "leximin" else lambda a: a.objective
        best = min if rule == "least-waste" else max
        assert key(allocate(instance, rule)) == best(map(key, found))


def test_leximin_with_many_ways_to_hold_agents_down():
    spikes = [1, 0, 0] * 30
    allocation = allocate(
        Instance([spikes] * 20, 2), "leximin", order=[f"Agent {i + 1}" for i in range(20)]
    )
    assert min(allocation.sorted_values) == allocation["Agent 1"].guarantee


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("fair", FAIRNESS)
@pytest.mark.parametrize("rule", RULES)
def test_a_worse_allocation_cannot_pass_for_the_optimum(tmp_path, rule, fair, shape):
    rng, forged = random.Random(0), 0
    for _ in range(4):
        instance = Instance([random_valuation(rng, "plain", 4) for _ in range(3)], "1/20", shape)
        best = allocate(instance, rule, fair=fair, proof=tmp_path / "p.json")
        save(best, tmp_path / "r.json")
        assert load_result(tmp_path / "r.json") == best
        assert check(instance, best, proof=tmp_path / "p.json")
        other = allocate(instance, RULES[RULES.index(rule) - 1], fair=fair)
        free = [Piece(*piece) for piece in best.unconstrained_pieces]
        measures = CATALOGUE[rule].measures(unweighted(instance), [p.piece for p in other], free)
        details = best.details | measures | {"matrix": other.matrix}
        posing = replace(best, portions=other.portions).with_details(CATALOGUE[rule], details)
        if optimum(posing) != optimum(best):
            for proof in (None, tmp_path / "p.json"):
                (reason,) = check(instance, posing, proof=proof).reasons
                assert reason.startswith("the optimum")
            forged += 1
    assert forged


def test_an_order_with_no_fair_allocation(refused):
    words = "allocate", "--example", "street-fair", "--order", "Flowers,Books,Bakery", "--rule"
    assert "--fair none" in refused(*words, "leximin")
    assert "is envy-free" in refused(*words, "utilitarian", "--fair", "envy-free")


def test_too_many_agents_are_refused():
    crowd = Instance([[1, j + 1] for j in range(15)], 0)
    with pytest.raises(LimitError, match=r"limit of 14.*order="):
        allocate(crowd, "utilitarian")
    assert allocate(crowd, "utilitarian", order=crowd.names).objective >= 1
