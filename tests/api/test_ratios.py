"""Shares with several pieces and entitlements, the best ratio, and the openings of a pie."""

import random
from dataclasses import replace
from itertools import product

import pytest
import z3
from gmpy2 import mpq

from exactcake import (
    InputError,
    Instance,
    LimitError,
    allocate,
    best_ratio,
    check,
    example,
    feasible,
    load_result,
    maximin_share,
    maximin_shares,
    save,
)
from tests.definitions import real, satisfiable, separated, value
from tests.support import TINY, case_instance, cases, random_instance, random_valuation


@pytest.mark.parametrize("pieces", [1, 2])
def test_known_cases(pieces):
    for case in cases("ratios", pieces=pieces):
        instance, weights = case_instance(case), case["entitlements"]
        shares = maximin_shares(instance, pieces=pieces, entitlements=weights)
        result = best_ratio(instance, pieces, weights)
        assert [str(share.value) for share in shares] == case["shares"], case
        assert [bundle.share for bundle in result] == [share.value for share in shares]
        assert result.ratio == (case["ratio"] and mpq(case["ratio"])), case


def test_the_papers_figures(cli_json):
    assert cli_json("best-ratio", "--example", "figure-1")["ratio"] == "0"
    assert cli_json("best-ratio", "--example", "figure-4", "--pieces", 2)["ratio"] == "4/5"
    assert cli_json("best-ratio", "--example", "plateau", "--separation", 1)["ratio"] is None


def z3_beats(valuations, instance, pieces, needs):
    """Whether bundles can be worth more than every positive need."""
    n, laps = len(needs), 2 if instance.shape == "pie" else 1
    for length in range(n, n * pieces + 1):
        ends, rules = separated(instance.span, length, instance.separation, instance.shape)
        for owners in product(range(n), repeat=length):
            if all(1 <= owners.count(i) <= pieces for i in range(n)):
                more = [
                    z3.Sum([value(v, *p, laps) for p, j in zip(ends, owners) if j == i])
                    > real(need)
                    for i, (v, need) in enumerate(zip(valuations, needs))
                    if need
                ]
                if satisfiable(*rules, *more):
                    return True
    return False


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize(("agents", "pieces"), [(2, 2), (3, 1)])
def test_against_z3(shape, agents, pieces):
    rng = random.Random(f"{shape}{pieces}")
    for _ in range(6):
        instance = random_instance(rng, shape, agents, 4)
        weights = [rng.randint(1, 3) for _ in instance.names]
        result = best_ratio(instance, pieces, weights)
        share, v = result.bundles[0].share, instance.valuations[0]
        if share:
            needs = [share * w / weights[0] for w in weights]
            assert not z3_beats([v] * len(weights), instance, pieces, needs)
        if result.ratio:
            needs = [result.ratio * bundle.share for bundle in result]
            assert not z3_beats(instance.valuations, instance, pieces, needs)


def test_one_valuation_puts_its_own_entitlement_first():
    assert maximin_share([1, 1, 1], 2, 0, entitlements=[2, 1]).value == mpq(2, 3)
    for options in (
        {"entitlements": [1, 0]},
        {"entitlements": [1] * 3},
        {"pieces": 2, "lowest": 2},
    ):
        with pytest.raises(InputError):
            maximin_share([1], 2, 0, **options)
    with pytest.raises(LimitError, match="16"):
        best_ratio(Instance([[1]] * 9, 0), pieces=2)


def test_results_are_saved_and_forgeries_fail(tmp_path):
    cake = example("figure-4")
    ratio, shares = best_ratio(cake, 2, [2, 1]), maximin_shares(cake, pieces=2, entitlements=[2, 1])
    for result in (ratio, shares):
        save(result, tmp_path / "r.json")
        assert load_result(tmp_path / "r.json") == result and check(cake, result)
        assert "entitlements 2, 1" in str(result)
    assert check(cake, replace(ratio, ratio=ratio.ratio + TINY)).reasons
    assert check(cake, replace(ratio, entitlements=(mpq(1), mpq(2)))).reasons
    assert check(cake, replace(best_ratio(cake, 1), pieces=2)).reasons
    first, second = shares
    assert check(cake, replace(shares, shares=(first, replace(second, own=0)))).reasons
    single = maximin_share(cake["Agent 1"], 2, "1/4", entitlements=[1, 1])
    assert "reaches 1/2" in check(cake["Agent 1"], replace(single, pieces=2)).reasons[0]


def test_the_best_opening_beats_every_other():
    rng, gains = random.Random(0), 0
    for _ in range(15):
        pie = random_instance(rng, "pie", 4, 4)
        best = allocate(pie, "balanced", opening="best")
        assert allocate(pie, "balanced", opening=best.opening).ratio == best.ratio
        for x in (pie.span[0] + pie.setting.length * mpq(j, 7) for j in range(8)):
            other = allocate(pie, "balanced", opening=x)
            assert (other.ratio or 0) <= (best.ratio or 0)
            if (other.ratio or 0) < (best.ratio or 0):
                posing = other.with_details(None, other.details | {"openings": "all"})
                assert "higher ratio" in check(pie, posing).reasons[0]
                gains += 1
    assert gains


@pytest.mark.parametrize("rule", ["balanced", "equitable", "envy-free"])
def test_an_opening_in_the_form_of_the_positions(cli_json, refused, tmp_path, rule):
    (tmp_path / "t.csv").write_text("start,end,A,B\n06:00,12:00,1,3\n12:00,22:00,2,1\n")
    words = "allocate", tmp_path / "t.csv", "--separation", "1h", "--rule", rule, "--opening"
    result = cli_json(*words, "13:30", "--shape", "pie")
    assert result["opening"] == "810" and "810" in [p["start"] for p in result["allocation"]]
    assert "only a pie" in refused(*words, "13:30")


def test_balanced_tries_all_orders_for_twelve_agents():
    rng = random.Random(5)
    instance = Instance([random_valuation(rng, "plateaus") for _ in range(12)], "1/50")
    allocation = allocate(instance, "balanced")
    assert allocation.orders == "all"
    needs = [allocation.ratio * portion.guarantee + TINY for portion in allocation]
    assert not feasible(instance, needs)
