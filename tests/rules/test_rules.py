import json
import random
from itertools import islice, permutations

import pytest
from gmpy2 import mpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactcake import Instance, TimeLimitError, Valuation, allocate, example, load
from exactcake.queries import explain
from exactcake.rules.catalogue import RULES
from exactcake.solvers.envy import cells, pivoting, prices
from exactcake.solvers.knife import knife
from tests import strategies
from tests.definitions import real, satisfiable, separated, value
from tests.support import cases, integral, random_instance, random_valuation

EFFICIENT = ["utilitarian", "least-waste"]  # slow on a pie, so the benchmark has them
SHAPES = ["cake", "pie"]


def exactly_separated(instance, allocation):
    gaps = len(allocation) - (instance.shape == "cake")
    used = sum(portion.end - portion.start for portion in allocation)
    return used + gaps * instance.separation == instance.valuations[0].length


def test_known_equitable_values(tmp_path):
    for case in cases("equitable"):
        (tmp_path / "i.json").write_text(json.dumps(case["instance"]))
        allocation = allocate(load(tmp_path / "i.json"), "equitable")
        assert {portion.value for portion in allocation} == {mpq(case["value"])}


@pytest.mark.parametrize("shape", SHAPES)
def test_equitable_in_any_order(shape):
    rng, zeros = random.Random(shape), 0
    for _ in range(200):
        instance = random_instance(rng, shape, agents=5)
        order = rng.sample(instance.names, len(instance.names))
        allocation = allocate(instance, "equitable", order=order)
        values = {integral(instance[p.agent], *p.piece) for p in allocation}
        assert len(values) == 1 and exactly_separated(instance, allocation)
        zeros += values == {0}
    assert zeros > 3


def envious(instance, pieces):
    return any(
        integral(v, *other) > integral(v, *own)
        for v, own in zip(instance.valuations, pieces)
        for other in pieces
    )


@pytest.mark.parametrize("kind", strategies.KINDS)
@settings(max_examples=30)
@given(data=st.data())
def test_envy_free(kind, data):
    instance = data.draw(strategies.instances(agents=5, kind=kind))
    allocation = allocate(instance, "envy-free")
    assert exactly_separated(instance, allocation)
    assert not envious(instance, [portion.piece for portion in allocation])


@given(strategies.instances("cake", segments=4).filter(lambda instance: len(instance.names) > 1))
def test_the_path_of_ties_succeeds_alone(instance):
    assume(instance.setting.room(len(instance.names)) > 0)
    cake = cells.Cake(instance.cumulatives, instance.setting)
    assert not envious(instance, next(filter(None, pivoting.follow_ties(cake))))


@pytest.mark.parametrize("shape", SHAPES)
def test_narration_does_not_choose_the_algorithm(shape, monkeypatch):
    instance = example("street-fair", shape=shape)
    runs = []
    monkeypatch.setattr(
        "exactcake.solvers.knife.knife", lambda *given: runs.append(given) or knife(*given)
    )
    lines = []
    with explain(lines.append):
        told = allocate(instance)
    assert len(runs) == 1 and any("marks" in line for line in lines)
    assert told == allocate(instance)


def test_envy_free_among_identical_agents():
    assert len({p.value for p in allocate(Instance([[3, 0, 1, 2]] * 7, "1/9"), "envy-free")}) == 1


def test_envy_free_stops_at_its_time_limit():
    with pytest.raises(TimeLimitError):
        allocate(example("jfk"), "envy-free", time_limit="1e-9")


@pytest.mark.parametrize("shape", SHAPES)
def test_no_order_beats_balanced_in_z3(shape):
    rng = random.Random(shape)
    for _ in range(20):
        instance = random_instance(rng, shape, agents=3, segments=4)
        allocation, s = allocate(instance, "balanced"), instance.separation
        assert exactly_separated(instance, allocation) and allocation.orders == "all"
        if allocation.ratio is None:
            continue
        assert allocation.ratio >= 1
        span = instance.span[0], instance.span[1] - s * (shape == "pie")
        pieces, rules = separated(span, len(allocation), s, "cake")
        for order in permutations(allocation):
            better = [
                value(instance[p.agent], *piece) > real(allocation.ratio * p.guarantee)
                for p, piece in zip(order, pieces)
                if p.guarantee
            ]
            assert not satisfiable(*rules, *better)


def test_balanced_says_what_it_has_proved_beyond_sixteen_agents():
    rng = random.Random(5)
    instance = Instance([random_valuation(rng, "plain") for _ in range(20)], "1/50")
    allocation = allocate(instance, "balanced")
    assert allocation.order == tuple(p.agent for p in sorted(allocation, key=lambda p: p.piece))
    assert allocation.ratio > mpq(3, 2) and allocation.orders == "this"
    assert "another order may do better" in " ".join(str(allocation).split())


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule not in (*EFFICIENT, "nash")])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_rule_runs_on_jfk(cli_json, cli, tmp_path, rule, shape):
    words = ["allocate", "--example", "jfk", "--shape", shape, "--rule", rule]
    result = cli_json(*words, *["--epsilon", "1e-6"] * (rule == "approx-mms"))
    assert (result["rule"], result["shape"], len(result["allocation"])) == (rule, shape, 5)
    (tmp_path / "r.json").write_text(json.dumps(result))
    assert cli("check", "--example", "jfk", tmp_path / "r.json")[0] == 0


@pytest.mark.parametrize("rule", ["balanced", "equitable"])
def test_a_pie_is_said_to_be_cut_open(rule):
    assert "cut open" in str(allocate(example("figure-1"), rule))


@pytest.mark.parametrize("densities", [range(1, 100), [0, 0, 1, 5]])
def test_lowering_prices_finds_envy_free_cuts(densities):
    rng = random.Random(0)
    for n in (2, 5, 9, 14):
        rows = [[*rng.choices(densities, k=29), 1] for _ in range(n)]
        inner = [sorted(rng.sample(range(-49, 50), 29)) for _ in range(n)]
        agents = [Valuation([-50, *points, 50], row) for points, row in zip(inner, rows)]
        instance = Instance(agents, rng.choice([0, "1/3", 1]))
        steps = prices.lower_prices(cells.Cake(instance.cumulatives, instance.setting))
        assert not envious(instance, next(filter(None, islice(steps, 20_000))))


@pytest.mark.parametrize("noise", [0, mpq(1, 10**30)])
def test_prices_settle_ties_but_give_way_to_near_ties(noise):
    rng = random.Random(0)
    instance = Instance(
        [[1 + rng.randrange(9) * noise for _ in range(4)] for _ in range(13)], "1/9"
    )
    steps = prices.lower_prices(cells.Cake(instance.cumulatives, instance.setting))
    assert any(islice(steps, 5000)) == (noise == 0)
    assert not envious(instance, [portion.piece for portion in allocate(instance, "envy-free")])
