"""The kinds of saved file, their strictness, and the unlisted stretches of a saved instance."""

import json
from pathlib import Path

import pytest

from exactcake import InputError, Instance, example, load, load_result, save
from exactcake.io.proof_json import load_proof
from exactcake.io.result_fields import CONSTRAINTS
from exactcake.io.result_kinds import KINDS
from exactcake.model.setting import Constraints

RESULTS = {
    "shares": "mms --example plateau",
    "allocation": "allocate --example street-fair --rule balanced",
    "curves": "curve --example plateau --parts 2",
    "feasibility": "feasible --example plateau --demands 1/10",
    "best-ratio": "best-ratio --example plateau",
    "assessment": "assess --example street-fair plan.csv",
}
REPORTS = {
    "account": "show --example plateau",
    "comparison": "compare --example plateau --parts 2 --epsilon 1/8",
    "findings": "verify --example plateau",
    "hunt": "hunt pie-ratio --agents 2 --steps 2",
}
NIGHT = "start,end,Ann,Ben\n22:00,23:00,1,2\n01:00,06:00,3,1\n"
DAY = "start,end,Ann,Ben\n09:00,12:00,1,2\n13:00,17:00,3,1\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = example("street-fair").names
    rows = [f"{name},{20 * i},{20 * i + 10}\n" for i, name in enumerate(names)]
    Path("plan.csv").write_text("agent,start,end\n" + "".join(rows))


@pytest.fixture
def printed(cli):
    """What a command prints with --json, whether its answer is yes or no."""
    return lambda command: json.loads(cli(*command.split(), "--json")[1])


def written(data):
    Path("data.json").write_text(json.dumps(data))
    return "data.json"


def saved(item):
    save(item, "saved.json")
    return json.loads(Path("saved.json").read_text())


def test_every_kind_and_constraint_is_covered():
    assert {kind.name for kind in KINDS} == RESULTS.keys()
    assert tuple(key.name for key in CONSTRAINTS) == Constraints._fields


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_states_its_kind_and_opens_without_it(kind, printed):
    data = printed(RESULTS[kind])
    assert (data["kind"], data["format"]) == (kind, 1)
    assert saved(load_result(written(data))) == data
    older = {key: item for key, item in data.items() if key != "kind"}
    assert saved(load_result(written(older))) == data


@pytest.mark.parametrize("kind", RESULTS)
def test_a_kind_must_agree_with_the_keys(kind, printed):
    data = printed(RESULTS[kind])
    for other in RESULTS.keys() - {kind}:
        with pytest.raises(InputError, match=f"is '{other}', but the keys are those of '{kind}'"):
            load_result(written(data | {"kind": other}))


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("pudding", "kind 'pudding' cannot be read as a result; .* are assessment, shares"),
        (["shares"], "kind must be text"),
        ("shares", "kind is 'shares', but the key 'shares' is missing"),
    ],
)
def test_a_bad_kind_is_named(kind, message):
    with pytest.raises(InputError, match=f"data.json: {message}"):
        load_result(written({"kind": kind}))


@pytest.mark.parametrize("kind", REPORTS)
def test_a_report_states_its_kind_and_is_no_result(kind, printed):
    with pytest.raises(InputError, match=f"kind '{kind}' cannot be read as a result"):
        load_result(written(printed(REPORTS[kind])))


def test_a_verdict_states_its_kind_but_its_counterexample_does_not(printed):
    pytest.importorskip("z3")
    Path("mine.py").write_text("def nothing(agents, s):\n    return [(0, 0), (1, 1)]\n")
    data = printed("prove mine.py:nothing --agents 2 --require mms-fair")
    assert data["kind"] == "verdict" and "kind" not in data["counterexample"]


def test_a_proof_and_a_check_state_their_kinds(printed):
    result = written(printed("mms --example plateau --proof proof.json"))
    report = printed(f"check --example plateau {result} --proof proof.json")
    assert (report["kind"], report["valid"]) == ("check", True)
    proof = json.loads(Path("proof.json").read_text())
    assert proof.pop("kind") == "proof"
    assert load_proof(written(proof)) == load_proof("proof.json")
    with pytest.raises(InputError, match="kind is 'shares', but the keys are those of 'proof'"):
        load_proof(written(proof | {"kind": "shares"}))


@pytest.mark.parametrize(
    ("kind", "entries", "change", "message"),
    [
        ("shares", None, {"shares": []}, "shares must be a list with at least one entry"),
        ("shares", None, {"span": [1, 0]}, "span: the start must come before the end"),
        ("shares", None, {"span": None, "grid": 1}, "'span' is missing"),
        ("shares", None, {"share_error": 1}, "share_error: this does not follow"),
        ("shares", "shares", {"partition": [[0]]}, r"shares\[0\]: partition\[0\]: expected two"),
        ("curves", None, {"separation": 1}, "unknown key 'separation'"),
        ("allocation", None, {"order": [[]]}, r"order\[0\]: name must be text"),
        ("allocation", "allocation", {"end": None}, r"allocation\[0\]: 'end' is missing"),
        ("best-ratio", "bundles", {"bookings": [[0, 1]]}, r"bundles\[0\]: bookings: these are"),
        ("assessment", None, {"queries": 1}, "queries: this is not the sum"),
        ("assessment", None, {"properties": {"nice": True}}, "properties: unknown key 'nice'"),
    ],
)
def test_an_error_names_its_place(kind, entries, change, message, printed):
    data = printed(RESULTS[kind])
    (data[entries][0] if entries else data).update(change)
    with pytest.raises(InputError, match=f"data.json: {message}"):
        load_result(written(data))


@pytest.mark.parametrize(("entitlements", "own"), [([0, 1], 0), ([1, 2], 2)])
def test_a_bound_needs_sound_entitlements(entitlements, own, printed):
    data = printed(RESULTS["shares"]) | {"tolerance": 1, "share_error": 1}
    data["shares"][0]["own"] = own
    with pytest.raises(InputError, match="entitlements: each agent needs one that is more than 0"):
        load_result(written(data | {"entitlements": entitlements}))


def test_a_printed_example_keeps_its_unlisted_stretches(printed):
    data = printed("examples lab-week")
    assert data["format"] == 1 and "kind" not in data
    closed = load(written(data), closed="unlisted").constraints.closed
    assert closed and list(closed) == example("lab-week").unlisted


def test_an_instance_without_gaps_has_no_such_key():
    assert "unlisted" not in saved(example("street-fair"))


@pytest.mark.parametrize("table", [DAY, NIGHT], ids=["day", "night"])
@pytest.mark.parametrize("closed", [None, "unlisted", "22:00-22:30,10:00-10:30"])
@pytest.mark.parametrize(
    "shapes", [("cake", "cake"), ("pie", "pie"), ("cake", "pie")], ids="-".join
)
@pytest.mark.filterwarnings("ignore::exactcake.InputWarning")
def test_a_saved_table_closes_what_the_table_does(table, closed, shapes):
    first, then = shapes
    Path("table.csv").write_text(table)
    instance = load("table.csv", 10, first, closed=closed)
    data = saved(instance)
    assert load(written(data)) == instance
    assert saved(load("data.json")) == data
    from_table = load("table.csv", 10, first, closed="unlisted").replace(shape=then)
    from_json = load("data.json", shape=then, closed="unlisted")
    assert from_json.constraints.closed and from_json.constraints == from_table.constraints


def test_padding_stays_unlisted():
    agents = [{"breakpoints": [0, 3], "values": [1]}, {"breakpoints": [4, 6], "values": [1]}]
    data = {"separation": 0, "agents": agents}
    assert load(written(saved(load(written(data), pad=True)))).unlisted == [(3, 4)]
    assert load(written(data | {"unlisted": [[1, 2]]}), pad=True).unlisted == [(1, 2), (3, 4)]


def test_an_agent_may_be_named_unlisted():
    agents = {"unlisted": [1, 2], "Ben": [2, 1]}
    assert load(written(agents | {"separation": 0})) == Instance(agents, 0)


@pytest.mark.parametrize(
    ("unlisted", "message"),
    [
        ("nights", "unlisted must be a list"),
        ([[1]], r"unlisted\[0\]: expected two numbers"),
        ([[0, 1], [2, 1]], r"unlisted\[1\]: 2 to 1 is not a stretch between 0 and 3"),
        ([[2, 4]], r"unlisted\[0\]: 2 to 4 is not a stretch"),
        ([[0, 2], [1, 3]], "unlisted: these stretches leave nothing"),
    ],
)
def test_bad_unlisted_stretches_are_refused(unlisted, message):
    with pytest.raises(InputError, match=message):
        load(written({"separation": 0, "agents": [[1, 1, 1]], "unlisted": unlisted}))
