"""`check` on saved results and saved proofs. tests/checker has a forgery for each condition."""

import copy
import gc
import json
import random
import weakref
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import (
    Bundle,
    CertificateError,
    Feasibility,
    InputError,
    Instance,
    allocate,
    assess,
    best_ratio,
    check,
    example,
    feasible,
    load_result,
    maximin_share,
    maximin_shares,
    save,
    share_curve,
)
from exactcake.model.setting import Setting
from exactcake.solvers.line import continuous
from exactcake.solvers.optimum import Optimum
from tests.support import KINDS, TINY, random_instance, random_valuation

# No stretch is worthless here, so every number in a result is pinned down.
INSTANCE = {
    "separation": "1/10",
    "agents": [
        {"name": "A", "breakpoints": [0, "1/3", 1], "values": [3, 2]},
        {"name": "B", "breakpoints": [0, "1/2", "3/4", 1], "values": [1, 5, 2]},
        {"name": "C", "breakpoints": [0, "1/5", 1], "values": [1, 7]},
    ],
}
COMMANDS = [
    "mms",
    "mms --parts 2 --agent B --method appendix-a",
    "mms --shape pie --agent A",
    "allocate",
    "allocate --shape pie",
    "allocate --rule balanced",
    "allocate --rule equitable --order C,A,B",
    "allocate --rule equitable --shape pie",
    "allocate --rule envy-free",
    "curve --agent B",
]


@pytest.fixture
def checked(tmp_path, cli, cli_json):
    """Return a command's result, and a function that checks a result and gives the status."""
    path, saved = tmp_path / "instance.json", tmp_path / "result.json"
    path.write_text(json.dumps(INSTANCE))

    def status(result):
        saved.write_text(json.dumps(result))
        return cli("check", path, saved)[0]

    return lambda command: (cli_json(command.split()[0], path, *command.split()[1:]), status)


def numbers(data, path=()):
    if isinstance(data, dict | list):
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from numbers(item, (*path, key))
    elif isinstance(data, str) and data[0].isdigit():
        yield path


@pytest.mark.parametrize("command", COMMANDS)
def test_any_number_altered_by_1e_30_fails(checked, command):
    result, status = checked(command)
    assert status(result) == 0
    paths = list(numbers(result))
    assert len(paths) > 4
    for *route, last in paths:
        for nudge in (TINY, -TINY):
            holder = altered = copy.deepcopy(result)
            for key in route:
                holder = holder[key]
            holder[last] = str(mpq(holder[last]) + nudge)
            assert status(altered) == 1, (route, last, nudge)


def test_a_wrong_solver_is_caught(monkeypatch):
    wrong = Optimum(mpq(0), Setting((mpq(0), mpq(1)), mpq(0)).equal_lengths(2))
    monkeypatch.setattr(continuous, "cake_share", lambda *_: wrong)
    with pytest.raises(CertificateError):
        maximin_share([1], 2, 0)


def refusal(instance, demand, pieces=1):
    bundles = tuple(Bundle(name, mpq(demand)) for name in instance.names)
    return Feasibility(False, bundles, pieces, instance.separation, instance.shape)


@pytest.mark.filterwarnings("ignore:Demands are fractions")
@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("pieces", [1, 2])
def test_a_no_is_valid_exactly_if_it_is_true(shape, pieces):
    rng, verdicts = random.Random(f"{shape}{pieces}"), set()
    for _ in range(30):
        instance = random_instance(rng, shape, 4 - pieces)
        demand = mpq(rng.randint(1, 12), 9 * len(instance.names))
        verdict = check(instance, refusal(instance, demand, pieces)).valid
        assert verdict != bool(feasible(instance, demand, pieces))
        verdicts.add(verdict)
    assert verdicts == {True, False}


@pytest.mark.parametrize("kind", KINDS)
def test_a_curve_that_skips_a_corner_is_rejected(kind):
    rng, tried = random.Random(kind), 0
    for _ in range(6):
        v = random_valuation(rng, kind)
        curve = share_curve(v, rng.randint(2, 4))
        for j in range(1, len(curve.points) - 1):
            skipping = replace(curve, points=curve.points[:j] + curve.points[j + 1 :])
            (reason,) = check(v, skipping).reasons
            assert "does not hold between" in reason or "not a corner" in reason
            tried += 1
    assert tried


SEARCHES = [
    "mms --example street-fair --agent Flowers --parts 4 --lowest 2",
    "mms --example figure-4 --pieces 2",
    "allocate --example appendix-d --lowest 2,1",
    "allocate --example street-fair --rule utilitarian",
    "allocate --example street-fair --rule least-waste --shape pie",
    "allocate --example street-fair --rule utilitarian --fair envy-free",
    "best-ratio --example one-half --pieces 2",
    "feasible --example figure-4 --demands 0.41 --pieces 2",
    "curve --example street-fair --agent Books",
    "assess --example figure-1 plan.csv",
    "assess i.json --separation=1 pairs.csv",
]


@pytest.mark.parametrize("line", SEARCHES)
def test_a_saved_proof_needs_no_solver(cli, tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.csv").write_text("agent,start,end\nAlice,0,1/8\nBob,1/2,5/8\n")
    (tmp_path / "pairs.csv").write_text("agent,start,end\nA,0,1\nB,2,3\nA,4,5\n")
    save(Instance({"A": [1, 0, 0, 0, 1], "B": [0, 0, 1, 0, 0]}, 1), "i.json")
    # A solver hands over every certificate that its own result needs.
    monkeypatch.setattr("exactcake.api.certifying.make_certificate", None)
    monkeypatch.setattr("exactcake.api.check.make_certificate", None)
    words = line.split()
    assert cli(*words, "--out", "r.json", "--proof", "p.json")[0] == 0
    checking = "check", *words[1:3], "r.json", "--proof", "p.json"
    assert cli(*checking)[1].startswith("Valid.")
    (tmp_path / "p.json").write_text('{"proof": []}')
    status, out, _ = cli(*checking)
    assert status == 1 and "the proof has nothing on it" in " ".join(out.split())


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_a_saved_assessment_opens_whole_and_is_checked(tmp_path, shape):
    instance = example("street-fair", shape=shape)
    path = tmp_path / "a.json"
    plan = {"Bakery": [(0, 10), (10, 20)], "Books": (130, 140), "Flowers": None}
    found = assess(instance, plan, "separated,connected")
    save(found, path)
    again = load_result(path)
    assert again == found and str(again) == str(found) and again.unmet == found.unmet
    assert check(instance, again)
    saved = json.loads(path.read_text())
    saved["properties"]["connected"] = False
    saved["witnesses"]["connected"] = "so I say"
    path.write_text(json.dumps(saved))
    assert check(instance, load_result(path)).reasons == ("the verdict on connected is wrong",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"properties": {"pretty": True}}, "properties: unknown key"),
        ({"properties": {"separated": "yes"}}, "true or false"),
        ({"witnesses": []}, "witnesses"),
        ({"better": [{"agent": "Books"}]}, r"better\[0\]"),
        ({"better_values": [1]}, "better_values"),
        ({"queries": 3}, "not the sum"),
        ({"smallest_k": 0}, "smallest_k"),
        ({"span": [0, 0]}, "span"),
        ({"share_error": "1/2"}, "share_error"),
    ],
)
def test_a_malformed_assessment_is_refused(tmp_path, change, message):
    path = tmp_path / "a.json"
    save(assess(example("street-fair"), allocate(example("street-fair"))), path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=message):
        load_result(path)


def test_nothing_keeps_a_deleted_instance_alive():
    instance = example("figure-4")
    best_ratio(instance, pieces=2)
    maximin_shares(instance, 3, lowest=2)
    allocate(instance, "utilitarian", fair="envy-free")
    arrays = [weakref.ref(v) for v in instance.cumulatives]
    del instance
    gc.collect()
    assert [array() for array in arrays] == [None, None]


def test_only_a_limit_leaves_a_claim_undecided(cli, tmp_path):
    words = "--example", "jfk", tmp_path / "r.json"
    cli("mms", *words[:2], "--agent", "Envoy", "--lowest", 2, "--out", words[2])
    status, out, _ = cli("check", *words, "--time-limit", "1e-9", "--json")
    assert (status, json.loads(out)["complete"], json.loads(out)["valid"]) == (3, False, False)
    assert cli("check", *words, "--time-limit", "1e-9")[1].startswith("UNDECIDED")
    status, out, _ = cli("check", *words, "--json")
    assert (status, json.loads(out)["complete"], json.loads(out)["unchecked"]) == (0, True, [])


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("change", [{"separation": 2}, {"shape": "pie"}, {}])
def test_another_setting_than_the_files_is_pointed_out(cli, tmp_path, change):
    save(example("street-fair"), tmp_path / "i.json")
    save(maximin_shares(example("street-fair").replace(**change)), tmp_path / "r.json")
    status, out, err = cli("check", tmp_path / "i.json", tmp_path / "r.json")
    assert status == 0 and ("instance states" in out) == ("instance states" in err) == bool(change)
