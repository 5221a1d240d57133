"""The commands run, their files read back, and bad input is refused with its place."""

import json
import subprocess
import sys

import pytest

from exactcake import (
    allocate,
    example,
    feasible,
    load,
    load_result,
    maximin_shares,
    save,
    share_curves,
)
from exactcake.io.instances import EXAMPLES


def test_the_module_runs():
    words = [sys.executable, "-W", "error", "-m", "exactcake", "mms", "--example", "plateau"]
    assert "2/5" in subprocess.run(words, capture_output=True, text=True, check=True).stdout


def test_json_of_the_papers_cake(cli_json):
    shares = cli_json("mms", "--example", "plateau", "--agent", "Bob")["shares"]
    assert shares == [{"agent": "Bob", "share": "2/5", "partition": [["0", "1/3"], ["2/3", "1"]]}]


def test_a_table_with_an_uncovered_stretch(tmp_path, cli_json):
    path = tmp_path / "t.csv"
    path.write_text("start,end,A\n0,1,0.4\n2,3,0.6\n")
    assert cli_json("mms", path, "--separation", 1, "--parts", 2)["shares"][0]["share"] == "2/5"


def test_a_bare_list_is_read_from_its_text(tmp_path, cli_json):
    path = tmp_path / "t.json"
    path.write_text("[0.40000000000000000000001, 0, 0.59999999999999999999999]")
    share = cli_json("mms", path, "--separation", 1, "--parts", 2)["shares"][0]["share"]
    assert share == "40000000000000000000001/100000000000000000000000"


def test_trace_and_lp_files(tmp_path, cli, cli_json):
    line = "mms --example street-fair --agent Books --method appendix-a --trace"
    words = line.split()
    result = cli_json(*words, "--write-lps", tmp_path)
    steps = result["traces"][0]["steps"]
    assert steps[-1]["optimum"] == result["shares"][0]["share"]
    assert "Maximize" in (tmp_path / f"agent2-step{len(steps)}.lp").read_text()
    assert "LP_3" in cli(*words)[1]


@pytest.mark.parametrize("name", EXAMPLES)
def test_instances_survive_saving(tmp_path, name):
    save(example(name), tmp_path / "i.json")
    assert load(tmp_path / "i.json") == example(name)


@pytest.mark.parametrize(
    "compute",
    [
        allocate,
        maximin_shares,
        lambda instance: allocate(instance.replace(shape="pie"), "balanced"),
        lambda instance: allocate(instance, "envy-free"),
        lambda instance: allocate(instance, "equitable"),
        lambda instance: share_curves(instance, 2, agent="Envoy"),
        lambda instance: feasible(instance, "0.1"),
        lambda instance: feasible(instance, "0.9"),
    ],
)
def test_results_survive_saving(tmp_path, compute):
    result = compute(example("jfk"))
    save(result, tmp_path / "r.json")
    assert load_result(tmp_path / "r.json") == result


def with_ben(**second):
    """Make the JSON of a good instance, and then change these fields of its second agent."""
    good = {"name": "Ann", "breakpoints": [0, 1, 2], "densities": [1, 1]}
    return {"separation": 0, "agents": [good, good | {"name": "Ben"} | second]}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (with_ben(densities=[1, -1]), ["'Ben'", "densities[1]", "negative"]),
        (with_ben(densities=["x", 1]), ["'Ben'", "densities[0]", "not a number"]),
        (with_ben(densities=[1, float("nan")]), ["'Ben'", "densities[1]", "NaN"]),
        (with_ben(densities=[0, 0]), ["'Ben'", "values nothing"]),
        (with_ben(densities=[1]), ["'Ben'", "need 2 densities"]),
        (with_ben(densities="11"), ["'Ben'", "list"]),
        (with_ben(values=[1, 1]), ["'Ben'", "exactly one"]),
        (with_ben(breakpoints=[0, 3, 2]), ["'Ben'", "breakpoints[2]", "increase"]),
        (with_ben(breakpoints=[0, 1, 3]), ["'Ben'", "'Ann'", "same cake"]),
        (with_ben(name="Ann"), ["duplicate", "'Ann'"]),
        (with_ben(densites=[1, 1]), ["'Ben'", "did you mean 'densities'"]),
        (with_ben() | {"separation": None}, ["separation is missing"]),
        (with_ben() | {"separation": -1}, ["separation", "negative"]),
        (with_ben() | {"separation": 3}, ["cannot fit"]),
        (with_ben() | {"format": 99}, ["format"]),
        (with_ben() | {"shape": "tart"}, ["shape"]),
        ({"agents": []}, ["agents"]),
    ],
)
def test_bad_json_is_refused_with_its_place(tmp_path, refused, data, words):
    path = tmp_path / "bad.json"
    path.write_text(json.dumps(data))
    message = refused("allocate", path)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("cell", ["-1", "lots", "inf"])
def test_a_bad_cell_is_refused_with_its_place(tmp_path, refused, cell):
    path = tmp_path / "bad.csv"
    path.write_text(f"start,end,Ann,Ben\n0,1,1,1\n1,2,1,{cell}\n")
    message = refused("allocate", path, "--separation", 0)
    assert "row 3" in message and "'Ben'" in message


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("mms", "either a FILE"),
        ("mms nowhere.json", "nowhere.json: cannot be read"),
        ("mms --example nope", "street-fair"),
        ("mms --example jfk --parts 0", "parts"),
        ("mms --example jfk --parts 2.5", "whole number"),
        ("mms --example jfk --agent Nobody", "'JetBlue'"),
        ("mms --example jfk --separation -1/3", "negative"),
        ("mms --example jfk --lowest 6", "only 5 parts"),
        ("mms --example jfk --shape pie --method appendix-a", "cake"),
        ("mms --example jfk --lowest 4 --parts 20 --time-limit 0.01", "no exact answer"),
        ("mms --example jfk --time-limit 0", "positive"),
        ("allocate --example jfk --lowest 1,2", "2 entries for 5 agents"),
        ("allocate --example plateau --order Bob,Alice", "equitable"),
        ("allocate --example plateau --rule equitable --order Bob,Bob", "each agent once"),
        ("curve --example figure-1", "use --shape cake"),
        ("feasible --example plateau --demands 1,-1", "'Bob'"),
        ("mms --example jfk --out shares.xls", ".csv"),
        ("mms --example jfk --out nowhere/shares.json", "no folder"),
        ("mms --example jfk --trace", "appendix-a"),
        ("mms --example jfk --frobnicate", "--frobnicate"),
    ],
)
def test_bad_arguments_are_refused(refused, line, cause):
    assert cause in refused(*line.split())


def test_check_names_a_mistaken_result(tmp_path, cli, refused):
    save(example("plateau"), tmp_path / "i.json")
    cli("mms", tmp_path / "i.json", "--out", tmp_path / "r.txt")
    assert "--json" in refused("check", tmp_path / "i.json", tmp_path / "r.txt")
    assert "instance comes first" in refused("check", tmp_path / "r.txt", tmp_path / "i.json")
