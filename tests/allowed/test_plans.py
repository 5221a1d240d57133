"""Pins, kept plans, entitlements and crowds, as an organiser meets them."""

import json
import random
from itertools import combinations
from pathlib import Path

import pytest
import z3
from gmpy2 import mpq

from exactcake import (
    InputError,
    Instance,
    allocate,
    assess,
    check,
    example,
    load,
    load_result,
    save,
)
from exactcake.io.instances import example_table
from tests.definitions import is_best, real, satisfiable, value

LAB = ["--example", "lab-week", "--grid", "30min", "--closed", "unlisted", "--rule", "leximin"]
STALLS = {"grid": 1, "closed": "unlisted", "unbroken": True, "shortest": 3, "longest": 6}
TRIO = {"Fish": [3, 1, 1, 2, 1, 1, 1, 2], "Tea": [1, 1, 4, 1, 1, 2, 1, 1], "Hats": [1] * 8}


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def words(text):
    return " ".join(str(text).split())


def placed(instance, agents):
    """A piece for each listed agent, in any order, and the rules that pins and gaps set."""
    s = real(instance.separation)
    start, end = map(real, instance.setting.span)
    laps = [-1, 0, 1] if instance.shape == "pie" else [0]
    shifts = [real(lap * instance.setting.length) for lap in laps]

    def apart(p, q):
        return z3.And([z3.Or(p[1] + s <= q[0] + d, q[1] + d + s <= p[0]) for d in shifts])

    pieces = [z3.Reals(f"a{j} b{j}") for j in range(len(agents))]
    rules = [apart(p, q) for p, q in combinations(pieces, 2)]
    for agent, (a, b) in zip(agents, pieces):
        last = a + end - start - s if instance.shape == "pie" else end
        rules += [start <= a, a <= end, a <= b, b <= last]
        for pin in instance.constraints.pin:
            x, y = map(real, pin.piece)
            contains = z3.Or([z3.And(a <= x + d, y + d <= b) for d in shifts])
            rules.append(contains if pin.agent == agent else apart((a, b), (x, y)))
    laps = 2 if instance.shape == "pie" else 1
    return [value(instance[i], *piece, laps) for i, piece in zip(agents, pieces)], rules


@pytest.mark.parametrize("seed", range(12))
def test_pins_with_no_grid_agree_with_z3(seed):
    rng = random.Random(seed)
    shape = ["cake", "pie"][seed % 2]
    rows = [[rng.choice([0, 1, 1, 4]) for _ in range(3)] + [1] for _ in range(3)]
    start = mpq(rng.randrange(8 if shape == "pie" else 6), 2) + mpq(1, 3)
    instance = Instance(rows, "1/4", shape, pin={1: (start, start + mpq(1, 2))})
    weights = [1, rng.randint(1, 2), rng.randint(1, 2)]
    guarantees = [portion.guarantee for portion in allocate(instance)]
    assert guarantees[1] == instance[1].cumulative.value(instance.constraints.pin[0].piece)
    for agent in (0, 2):
        values, rules = placed(instance, [agent] * 2)
        assert is_best(rules, values, guarantees[agent])

    values, rules = placed(instance, range(3))
    ratios = [x / real(floor) for x, floor in zip(values, guarantees) if floor]
    assert not ratios or is_best(rules, ratios, allocate(instance, "balanced").ratio)
    least, second, _ = allocate(
        instance, "leximin", fair="none", entitlements=weights
    ).sorted_values
    ratios = [x / weight for x, weight in zip(values, weights)]
    assert is_best(rules, ratios, least)
    two_above = z3.Or(
        [z3.And(x > real(second), y > real(second)) for x, y in combinations(ratios, 2)]
    )
    assert not satisfiable(*rules, *(x >= real(least) for x in ratios), two_above)


def test_the_market_reaches_its_known_optima(tmp_path):
    market = example("market", **STALLS)
    leximin = allocate(market, "leximin", proof="proof.json")
    assert (leximin.sorted_values[0], leximin.orders) == (mpq(4, 75), "all")
    assert "the best over all orders" in words(leximin)
    save(leximin, "plan.json")
    assert check(market, load_result("plan.json"), proof="proof.json")
    assert check(market, leximin)
    balanced = allocate(market, "balanced")
    assert (balanced.ratio, balanced.orders) == (2, "all")
    assert all(portion.value > 0 for portion in balanced)


def test_ties_in_a_long_order_do_not_multiply():
    market = example("market", **STALLS)
    twice = [market[i % 25] for i in range(50)]
    instance = Instance(twice, 0, **STALLS | {"shortest": 1, "longest": 4})
    assert allocate(instance, "leximin", fair="none", order=instance.names).orders == "this"


def test_a_crowd_that_cannot_all_be_served_is_still_served_widely():
    """Two want the first slot alone, and each of the others has a slot of her own."""
    rows = [[int(j == 2 * max(i - 1, 0)) for j in range(42)] for i in range(20)]
    found = allocate(Instance(rows, 1, grid=1), "leximin")
    assert found.order and sum(value > 0 for value in found.sorted_values) >= 18


def test_balanced_shares_out_what_is_left_among_those_with_no_guarantee():
    rows = {"Ann": [1, 0, 0, 0, 0, 0, 0], "Ben": [0, 0, 1, 1, 1, 1, 1], "Cy": [0, 0, 1, 1, 1, 1, 1]}
    ann, ben, cy = allocate(Instance(rows, 1, grid=1), "balanced")
    assert (ann.guarantee, ann.value, ben.value, cy.value) == (0, 1, mpq(2, 5), mpq(2, 5))


@pytest.mark.parametrize("rule", ["mms", "balanced", "utilitarian"])
def test_a_rule_that_leaves_someone_out_names_one_that_would_not(cli, rule):
    Path("narrow.csv").write_text("start,end,Ann,Ben,Cy\n09:00,10:00,1,1,1\n10:00,17:00,0,7,7\n")
    command = ["allocate", "narrow.csv", "--separation", "30min", "--grid", "15min", "--rule"]
    advice = "Ann gets nothing of value. --rule leximin would give everyone something."
    assert (advice in words(cli(*command, rule)[1])) == (rule != "utilitarian")
    instance = load("narrow.csv", "30min", grid="15min")
    assert allocate(instance, "leximin")["Ann"].value == mpq(1, 2)


def test_no_rule_is_named_where_none_would_do_better():
    said = words(allocate(Instance([[1, 0, 0], [1, 0, 0]], 1, grid=1), "balanced"))
    assert "nothing of value" in said and "would give" not in said


@pytest.mark.parametrize("form", ["json", "csv", "xlsx", "ics"])
def test_a_dropout_moves_nobody(cli, cli_json, form):
    Path("week.csv").write_text(example_table("lab-week"))
    command = ["allocate", "week.csv", "--separation", "30min", *LAB[2:]]
    before = {portion["agent"]: portion for portion in cli_json(*command)["allocation"]}
    dated = ["--from", "2031-07-21"] if form == "ics" else []
    assert cli(*command, "--out", f"rota.{form}", *dated)[0] == 0
    status, out, error = cli(*command, "--ignore", "Ash", "--keep", f"rota.{form}", "--json")
    assert status == 0 and "no longer among the agents: 'Ash'" in error
    after = json.loads(out)["allocation"]
    for now, was in ((portion, before[portion["agent"]]) for portion in after):
        assert mpq(now["start"]) <= mpq(was["start"]) and mpq(was["end"]) <= mpq(now["end"])
        assert now["guarantee"] == was["value"]
    assert any(portion["value"] != portion["guarantee"] for portion in after)


def test_a_newcomer_is_fitted_in_or_named():
    plan = {"Fish": (0, 2), "Tea": (6, 8)}
    with pytest.warns(UserWarning, match="fitted in.*'Hats'"):
        assert allocate(Instance(TRIO, 1, keep=plan), "leximin")["Hats"].piece == (3, 5)
    with pytest.warns(UserWarning), pytest.raises(InputError, match="no room for 'Hats'"):
        allocate(Instance(TRIO, 1, keep=plan | {"Fish": (0, 5)}))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pin": "Fish=0-3,Tea=2-4"}, "'Fish' and 'Tea' overlap"),
        ({"pin": "Fish=0-3,Tea=3-4"}, "'Fish' and 'Tea' are 0 apart"),
        ({"pin": "Fish=0-1,Tea=7-8", "shape": "pie"}, "'Fish' and 'Tea' are 0 apart"),
        ({"pin": "Fsh=0-3"}, "no agent is named 'Fsh'"),
        ({"pin": "0-3"}, "name the agent"),
        ({"pin": "Fish=0-1,Fish=3-4"}, "'Fish' is given twice"),
        ({"pin": "Fish=7-9"}, "'Fish' from 7 to 9 leaves the cake"),
        ({"pin": "Fish=0-1.5", "grid": 1}, "'Fish' .* ends off the grid"),
        ({"pin": "Fish=0-3", "grid": 1, "longest": "Fish=2"}, "'Fish' .* longer than 2"),
        ({"pin": "Fish=2-3", "closed": "2-3"}, "no open time"),
        ({"pin": "Fish=2-4", "keep": {"Tea": (3, 5)}}, "overlap; pin 'Tea' anew"),
        ({"keep": {"Ann": (3, 5)}}, "none of the agents"),
        ({"keep": {"Tea": [(0, 1), (3, 5)]}}, "'Tea' has 2 pieces"),
        ({"grid": 1, "shortest": "1,2,Tea=3"}, "two entries have no name"),
        ({"grid": 1, "shortest": "Tee=3"}, "no agent is named 'Tee'"),
    ],
)
@pytest.mark.filterwarnings("ignore:keep")
def test_each_fault_names_its_agents(options, message):
    with pytest.raises(InputError, match=message):
        Instance(TRIO, 1, **options)


@pytest.mark.parametrize("entitlements", ["Fish=0", "Fish=-1", "Cod=2", "1,2", "Fish=x"])
def test_bad_entitlements(entitlements):
    with pytest.raises(InputError, match="entitlements"):
        allocate(Instance(TRIO, 1), "leximin", entitlements=entitlements)


def test_lists_go_by_name_with_one_entry_for_the_others():
    instance = Instance(TRIO, 1, grid=1, shortest="1,Fish=2", longest={"Tea": 2})
    assert instance.constraints.shortest == (2, 1, 1) and instance.constraints.longest == (8, 2, 8)
    assert Instance(TRIO, 1, grid=1, shortest=2).constraints.shortest == 2
    found = allocate(Instance(TRIO, 1), "leximin", entitlements={"Tea": 2})
    assert found.details["entitlements"] == (1, 2, 1) and "Tea 2." in words(found)


def test_pins_are_saved_checked_and_assessed(cli):
    instance = Instance(TRIO, 1, "pie", grid=1, shortest="Tea=2", pin={"Fish": (7, 9)})
    save(instance, "street.json")
    assert json.loads(Path("street.json").read_text())["format"] == 3
    assert load("street.json") == instance
    options = ["--rule", "leximin", "--entitlements", "Hats=2", "--out", "plan.json"]
    assert cli("allocate", "street.json", *options)[0] == 0
    assert cli("check", "street.json", "plan.json")[0] == 0
    assert cli("check", "street.json", "plan.json", "--pin", "Fish=0-1")[0] == 1
    found = assess(instance, {"Fish": (0, 1), "Tea": (2, 4), "Hats": (5, 7)})
    assert "does not contain her pin" in found.witnesses["allowed"]
    assert "too near the pin of Fish" in found.witnesses["allowed"]
    assert "Fish is pinned, but has no piece" in words(assess(instance, [[], (2, 4), (5, 6)]))


def test_a_kept_table_is_not_written_over(cli):
    assert cli("allocate", *LAB, "--out", "rota.csv")[0] == 0
    assert "the input itself" in cli("allocate", *LAB, "--keep", "rota.csv", "--out", "rota.csv")[2]


def test_a_list_that_is_given_twice_grows(cli, cli_json):
    save(Instance(TRIO, 1, grid=1), "street.json")
    command = ["allocate", "street.json", "--rule", "leximin"]
    found = cli_json(*command, "--entitlements", "Tea=2", "--entitlements", "Hats=3")
    assert found["entitlements"] == ["1", "2", "3"]
    assert cli_json(*command, "--shortest", "1", "--shortest", "Tea=2")["shortest"] == [
        "1",
        "2",
        "1",
    ]
    assert cli_json(*command, "--shortest", "1", "--shortest", "2")["shortest"] == "2"
    assert len(cli_json(*command, "--ignore", "Tea", "--ignore", "Fish")["allocation"]) == 1
    assert "one plan" in cli(*command, "--keep", "a.csv", "--keep", "b.csv")[2]
    assert "write 1.5" in cli(*command, "--entitlements", "Tea=1,5")[2]


def test_hints_for_near_misses():
    with pytest.raises(InputError, match="has 'tea', but the agent is 'Tea'"):
        Instance(TRIO, 1, keep={"tea": (0, 1), "Fish": (3, 4)})
    with pytest.raises(InputError, match="double quotes"):
        Instance({"Smith, J": [1, 1]}, 0, pin="Smith, J=0-1")
    with pytest.raises(InputError, match="its open part is 3 to 5"):
        Instance(TRIO, 1, closed="1-3", pin="Tea=2-5")
    with pytest.warns(UserWarning, match="the plan is of a pie"):
        Instance(TRIO, 1, keep=allocate(Instance(TRIO, 1, "pie")))


def test_a_few_agents_who_are_alike_are_still_a_crowd():
    rng = random.Random(0)
    rows = [[rng.randint(1, 5) for _ in range(36)] for _ in range(12)]
    assert allocate(Instance([*rows, *rows[:5]], 0, "pie", grid=1), "leximin").order
