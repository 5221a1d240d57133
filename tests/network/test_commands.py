"""The commands and the public functions take a network, and its results read back whole."""

import copy
import json

import pytest

from exactcake import (
    InputError,
    Network,
    allocate,
    assess,
    check,
    example,
    feasible,
    load_result,
    maximin_shares,
    save,
)

STAR = Network([("hub", leaf, 1, [1, 1]) for leaf in "abc"], "1/2", ["Ann", "Ben"])
RING = Network([(*ends, 2, [1, k]) for k, ends in enumerate(["ab", "bc", "ca", "cd"])], "1/2")
RESULTS = [maximin_shares, allocate, lambda network: assess(network, allocate(network))]


@pytest.fixture(autouse=True)
def star(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(STAR, "star.json")


@pytest.mark.parametrize("compute", RESULTS)
@pytest.mark.parametrize("network", [STAR, RING])
def test_results_read_back_whole(network, compute):
    result = compute(network)
    save(result, "result.json")
    assert load_result("result.json") == result and check(network, result)


def forgeries(data):
    """Yield copies in which one entry, at any depth, is replaced."""
    for key in data if isinstance(data, dict) else range(len(data[:1])):
        changes = [None, -1, 99, "x", [], {}]
        if isinstance(data[key], dict | list):
            changes += forgeries(data[key])
        for change in changes:
            forged = copy.copy(data)
            forged[key] = change
            yield forged


@pytest.mark.parametrize("compute", RESULTS)
def test_a_forged_file_gives_a_verdict_or_an_input_error(compute, tmp_path):
    save(compute(RING), "result.json")
    for forged in forgeries(json.loads((tmp_path / "result.json").read_text())):
        (tmp_path / "forged.json").write_text(json.dumps(forged))
        try:
            check(RING, load_result("forged.json"))
        except InputError:
            continue


def test_shares(cli_json):
    assert [row["share"] for row in cli_json("mms", "star.json")["shares"]] == ["1/4", "1/4"]
    found = cli_json("mms", "star.json", "--separation", 0, "--agent", "Ben")
    assert [row["share"] for row in found["shares"]] == ["1/3"]


def test_a_plan_is_checked_and_assessed(cli, cli_json, tmp_path):
    plan = cli_json("allocate", "star.json", "--rule", "leximin")
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    assert cli_json("check", "star.json", "plan.json")["valid"]
    assert cli("assess", "star.json", "plan.json", "--require", "mms-fair,separated")[0] == 0
    plan["allocation"][0]["value"] = "1"
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    assert cli("check", "star.json", "plan.json")[0] == 1


def test_pieces_by_agent(cli, refused, tmp_path):
    pieces = {"Ann": {"stretches": [[0, 0.5, 1], [0, 0, 0.5]]}, "Ben": {"nodes": ["hub"]}}
    assert assess(STAR, pieces)["Ann"].piece.stretches == ((0, 0, 1),)
    (tmp_path / "plan.json").write_text(json.dumps(pieces))
    assert cli("assess", "star.json", "plan.json", "--require", "separated")[0] == 1
    assert "not a network" in refused("assess", "--example", "plateau", "plan.json")
    with pytest.raises(InputError, match="'Ann': there is no edge 7"):
        assess(STAR, pieces | {"Ann": {"stretches": [[7, 0, 1]]}})


@pytest.mark.parametrize("command", ["show", "mms", "allocate"])
@pytest.mark.parametrize("suffix", ["txt", "json", "csv", "tex", "xlsx"])
def test_every_form(cli, tmp_path, command, suffix):
    assert cli(command, "--example", "harbour", "--out", f"out.{suffix}")[0] == 0
    assert (tmp_path / f"out.{suffix}").stat().st_size


def test_show(cli_json):
    counts = cli_json("show", "--example", "harbour")["counts"]
    assert counts == {"edges": 8, "nodes": 9, "components": 1, "cycles": 0}


@pytest.mark.parametrize(
    "words", ["--grid 1", "--closed 0-1", "--keep star.json", "--densities", "--out plan.ics"]
)
def test_options_that_have_no_meaning(refused, words):
    assert "does not work on a network" in refused("allocate", "star.json", *words.split())


def test_a_network_and_a_cake_do_not_mix():
    cake = example("plateau")
    for mixed in (
        lambda: check(STAR, allocate(cake)),
        lambda: check(cake, allocate(STAR)),
        lambda: assess(STAR, allocate(cake)),
        lambda: feasible(STAR, [0, 0]),
    ):
        with pytest.raises(InputError, match="network"):
            mixed()
