import json
import random
from dataclasses import replace
from itertools import product

import pytest
import z3
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactcake import (
    InputError,
    InputWarning,
    Instance,
    allocate,
    assess,
    check,
    example,
    load_result,
    maximin_share,
    save,
)
from exactcake.model import limits
from tests import strategies
from tests.definitions import real, satisfiable, separated, value
from tests.support import random_instance

FLAT = Instance({"Ann": [1] * 6, "Ben": [1] * 6}, 1)


def z3_improves(instance, found):
    counts, laps = [len(a.pieces) for a in found], 1 + (instance.shape == "pie")
    n = len(counts)
    for length in range(1, sum(max(1, count) for count in counts) + 1):
        pieces, rules = separated(instance.span, length, instance.separation, instance.shape)
        for owners in product(range(n), repeat=length):
            if all(min(1, counts[i]) <= owners.count(i) <= max(1, counts[i]) for i in range(n)):
                gains = [
                    z3.Sum(
                        [real(0), *(value(v, *p, laps) for p, j in zip(pieces, owners) if j == i)]
                    )
                    - real(a.value)
                    for i, (v, a) in enumerate(zip(instance.valuations, found))
                ]
                if satisfiable(*rules, *(g >= 0 for g in gains), z3.Sum(gains) > 0):
                    return True
    return False


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("seed", range(4))
def test_pareto_optimality_against_z3(shape, seed):
    rng, verdicts = random.Random(seed), set()
    for _ in range(5):
        instance = random_instance(rng, shape, agents=3, segments=4)
        for rule in ("mms", "equitable", "utilitarian"):
            found = assess(instance, allocate(instance, rule))
            verdicts.add(found.properties["pareto-optimal"])
            assert found.properties["pareto-optimal"] is not z3_improves(instance, found)
            if found.better:
                better = assess(instance, found.better, "separated")
                assert better and better.welfare > found.welfare
                assert all(new.value >= old.value for new, old in zip(better, found))
    assert verdicts == {True, False}


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_pareto_optimality_of_several_pieces_against_z3(shape):
    rng, verdicts = random.Random(1), set()
    for _ in range(12):
        rows = [[rng.randint(0, 3) for _ in range(4)] + [1] for _ in range(2)]
        instance = Instance(rows, "1/4", shape)
        a, b, c = instance.setting.equal_lengths(3)
        found = assess(instance, [[a, c], b])
        for step in (found, assess(instance, found.better or found)):
            verdicts.add(step.properties["pareto-optimal"])
            assert step.properties["pareto-optimal"] is not z3_improves(instance, step)
    assert verdicts == {True, False}


@settings(max_examples=30)
@given(strategies.instances(agents=3, segments=3, kind="plateaus"), st.data())
def test_pareto_optimality_with_empty_handed_agents_against_z3(instance, data):
    n = len(instance.names)
    holders = data.draw(st.lists(st.integers(0, n - 1), unique=True, max_size=n - 1))
    plan = [None] * n
    if holders:
        among = Instance(
            [instance.valuations[i] for i in holders], instance.separation, instance.shape
        )
        for i, portion in zip(holders, allocate(among, "leximin")):
            plan[i] = portion.piece
    found = assess(instance, plan)
    assert found.properties["pareto-optimal"] is not z3_improves(instance, found)


def test_the_figures():
    found = assess(FLAT, {"Ann": (0, 1), "Ben": [(2, 3), (5, 6)]})
    assert [(a.value, a.share, a.ratio, a.envy) for a in found] == [
        (mpq(1, 6), mpq(5, 12), mpq(2, 5), mpq(1, 6)),
        (mpq(1, 3), mpq(5, 12), mpq(4, 5), 0),
    ]
    assert (found.welfare, found.waste, found.smallest_k) == (mpq(1, 2), 1, 4)
    assert [name for name, holds in found.properties.items() if holds] == ["separated"]
    assert found.witnesses["envy-free"] == "Ann envies Ben by 1/6"
    fair = assess(FLAT, [(0, "5/2"), ("7/2", 6)])
    assert [name for name, holds in fair.properties.items() if not holds] == ["proportional"]


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_the_smallest_k_by_trying_each(shape):
    rng = random.Random(2)
    for _ in range(20):
        instance = random_instance(rng, shape)
        found = assess(instance, instance.setting.equal_lengths(len(instance.names)))

        def all_have(k, instance=instance, found=found):
            return not instance.setting.fits(k) or all(
                a.value >= maximin_share(instance[a.agent], k, instance.separation, shape).value
                for a in found
            )

        k = found.smallest_k
        assert not all_have(50) if k is None else all_have(k) and (k == 1 or not all_have(k - 1))


@pytest.mark.parametrize(
    ("shape", "pieces", "witness", "values"),
    [
        ("cake", [(0, 4), (3, 6)], "overlap", [4, 3]),
        ("cake", [(0, 6), (2, 3)], "overlap", [6, 1]),
        ("cake", [(0, 3), ("3.5", 6)], "are 1/2 apart, not 1", [3, "5/2"]),
        ("cake", [(-2, 1), (3, 9)], "leaves the cake", [1, 3]),
        ("cake", [(0, 1), (7, 9)], "leaves the cake", [1, 0]),
        ("cake", [[(0, 2), (1, 3)], (4, 6)], None, [3, 2]),
        ("pie", [(0, 2), (3, 6)], "are 0 apart", [2, 3]),
        ("pie", [(5, 1), (2, 4)], None, [2, 2]),
        ("pie", [[(5, 6), (0, 1)], (2, 4)], None, [2, 2]),
        ("pie", [(0, 20), (2, 4)], "overlap", [6, 2]),
    ],
)
def test_bad_pieces_are_findings(shape, pieces, witness, values):
    found = assess(FLAT.replace(shape=shape), pieces)
    assert [6 * a.value for a in found] == list(map(mpq, values)) and found.properties["connected"]
    assert witness in found.witnesses["separated"] if witness else found.properties["separated"]


def test_an_agent_with_no_piece():
    with pytest.warns(InputWarning, match="Ben"):
        found = assess(FLAT, {"Ann": (0, 6)})
    assert found["Ben"].envy == 1 and found.properties["pareto-optimal"]


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        ({"Eve": (0, 1)}, "no agent"),
        ([(2, 1), (3, 4)], "before"),
        ([(0, 1, 2), 3], "pair"),
        (3, "got int"),
    ],
)
def test_malformed_pieces_are_refused(pieces, message):
    with pytest.raises(InputError, match=message):
        assess(FLAT, pieces)


def test_a_limit_leaves_it_undecided(monkeypatch):
    fair = [(0, "5/2"), ("7/2", 6)]
    assert assess(FLAT, fair, time_limit="1e-9").properties["pareto-optimal"] is None
    monkeypatch.setattr(limits, "PARETO_AGENTS", 1)
    found = assess(FLAT, fair, "pareto-optimal")
    assert found.properties["pareto-optimal"] is None and not found


@pytest.mark.parametrize("form", ["json", "csv"])
def test_our_own_output_is_read_back(cli, cli_json, tmp_path, form):
    path, where = tmp_path / f"pieces.{form}", ["--example", "jfk", "--shape", "pie"]
    cli("allocate", *where, "--rule", "envy-free", "--out", path)
    found = cli_json(
        "assess",
        *where,
        path,
        "--require",
        "envy-free,exactly-separated",
        "--plot",
        tmp_path / "a.svg",
    )
    expected = allocate(example("jfk", shape="pie"), "envy-free")
    assert [mpq(a["value"]) for a in found["agents"]] == [p.value for p in expected]


def test_a_table_of_times(cli, refused, tmp_path):
    night, pieces = tmp_path / "night.csv", tmp_path / "pieces.csv"
    night.write_text("start,end,Ann,Ben\n22:00,02:00,1,1\n02:00,06:00,1,3\n")
    pieces.write_text("Agent;Start;End\nAnn;22:00;01:00\nBen;02:00;05:00\n")
    words = ["assess", night, pieces, "--separation", "1h"]
    status, out, _ = cli(*words, "--json", "--require", "pareto-optimal")
    found = json.loads(out)
    assert status == 1 and [a["value"] for a in found["agents"]] == ["3/8", "9/16"]
    assert found["better"][1] == {"agent": "Ben", "start": "1560", "end": "1800"}
    assert "no property" in refused(*words, "--require", "fair")
    pieces.write_text("agent,start,end\nAnn,22:00,01:00\nBob,02:00,05:00\n")
    assert "row 3: no agent is named 'Bob'" in cli(*words)[2]


def test_a_point_on_the_seam_of_a_pie():
    pie = Instance([[1] * 4] * 2, 0, "pie")
    for point in (0, 4):
        found = assess(pie, [[(3, 4), (0, 1)], (point, point)])
        assert found.properties["separated"] and not found.properties["connected"]
    assert assess(
        Instance([[1, 1]] * 3, 0, "pie"), [[(0, 1), ("3/2", "3/2")], (1, 1), (0, 0)]
    ).better


DAYS = "day,Ann,Ben\nMon,1,1\nTue,1,1\nWed,1,1\nThu,1,1\nFri,1,1\n"
HOURS = "start,end,Ann,Ben\n08:00,13:00,1,1\n13:00,18:00,1,1\n"


@pytest.mark.parametrize(
    ("table", "plan", "options", "expected"),
    [
        (DAYS, "agent,start,end\nAnn,Mon,Wed\nBen,Thu,Fri", [], "--ends inclusive"),
        (DAYS, "agent,start,end\nAnn,Mon,Wed\nBen,Thu,Fri", ["--ends=inclusive"], ["3/5", "2/5"]),
        (DAYS, "agent,start,end\nAnn,Mon,Wed\nBen,Thu,Fri", ["--ends=exclusive"], ["2/5", "1/5"]),
        (DAYS, "agent,start,end\nAnn,Mon,Wed\nBen,Wed,Sat", [], ["2/5", "3/5"]),
        (DAYS, "who,day,from,to\nAnn,Mon,6:00,18:00\nBen,Tue,18:00,0:00", [], ["1/10", "1/20"]),
        (DAYS, "agent,start,end\nAnn,Mon 6:00,18:00\nBen,Tue 0:00,24:00", [], ["1/10", "1/5"]),
        (HOURS, "agent,start,end\nAnn,0800,1200\nBen,1300,1800", [], "may be a clock time"),
        (
            HOURS,
            "agent,start,end\nAnn,0800,1200\nBen,1300,1800",
            ["--positions=clock"],
            ["2/5", "1/2"],
        ),
        (HOURS, "agent,start,end\nAnn,8,12\nBen,13,18", [], "read as minutes since 00:00"),
    ],
)
def test_a_plan_is_never_misread_in_silence(cli, tmp_path, table, plan, options, expected):
    (tmp_path / "table.csv").write_text(table)
    (tmp_path / "plan.csv").write_text(plan)
    words = [tmp_path / "table.csv", tmp_path / "plan.csv", "--separation=0", "--json"]
    _, out, err = cli("assess", *words, *options)
    if isinstance(expected, str):
        assert expected in err
    else:
        assert [agent["value"] for agent in json.loads(out)["agents"]] == expected


def test_ordinal_shares_are_judged_when_required(tmp_path):
    flat = Instance({"Ann": [1] * 6, "Ben": [1] * 6}, separation=1)
    pieces = {"Ann": (0, 1), "Ben": (2, 6)}
    found = assess(flat, pieces, "1-out-of-3,1-out-of-4")
    assert (found.properties["1-out-of-4"], found.smallest_k) == (True, 4)
    assert found.unmet == [
        "1-out-of-3: Ann has 1/6, which is 1/18 short of her 1-out-of-3 share 2/9"
    ]
    assert "1-out-of-3" not in assess(flat, pieces).properties
    save(found, tmp_path / "found.json")
    assert check(flat, load_result(tmp_path / "found.json")).valid
    verdicts = {**found.properties, "1-out-of-3": True}
    witnesses = {name: text for name, text in found.witnesses.items() if name != "1-out-of-3"}
    forged = replace(found, properties=verdicts, witnesses=witnesses)
    assert check(flat, forged).reasons == ("the verdict on 1-out-of-3 is wrong",)
    verdicts = {**found.properties, "1-out-of-4": False}
    forged = replace(found, properties=verdicts, witnesses={**found.witnesses, "1-out-of-4": "no"})
    assert check(flat, forged).reasons == ("the verdict on 1-out-of-4 is wrong",)
