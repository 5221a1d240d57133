"""What was released keeps working. The recorded folders are never edited, only added to."""

import json
import shlex
import shutil
from dataclasses import asdict, replace
from pathlib import Path

import pytest
from gmpy2 import mpq

import exactcake
from exactcake import Allocation, allocate, example, load, load_result, save
from tests.released import surface

RELEASE = Path(__file__).with_name("1.0.0")
NAMES, FLAGS, RUNS = (
    json.loads((RELEASE / f"{name}.json").read_text()) for name in ("names", "flags", "runs")
)
# Sentences for people may be reworded, so only their presence and type are pinned.
PROSE = {"evidence", "statement", "preconditions", "note", "description", "checked", "unchecked"}


def runs(kind):
    return [name for name in RUNS if name.startswith(kind)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(RELEASE, tmp_path / "release")
    monkeypatch.chdir(tmp_path / "release")


def assert_contains(new, old, place=""):
    """Objects may gain keys. All else is as it was."""
    assert type(new) is type(old), place
    if isinstance(old, dict):
        for key, item in old.items():
            assert key in new, f"{place}/{key}"
            if key in PROSE:
                assert type(new[key]) is type(item), f"{place}/{key}"
            else:
                assert_contains(new[key], item, f"{place}/{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), place
        for number, pair in enumerate(zip(new, old)):
            assert_contains(*pair, f"{place}/{number}")
    else:
        assert new == old, place


def assert_accepts(new, old):
    """Every call that the old parameters allowed means the same to the new ones."""
    positional = [p for p in old if p[1] != "KEYWORD_ONLY"]
    assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional]
    defaults = {name: default for name, kind, default in new if not kind.startswith("VAR")}
    for name, kind, default in old:
        if not kind.startswith("VAR"):
            assert default in (None, defaults.pop(name)), name
    assert None not in defaults.values(), "a new parameter has no default"


def test_every_name_keeps_its_parameters_and_members():
    current = surface.names()
    for name, old in NAMES.items():
        new = current[name]
        assert_accepts(new["parameters"], old["parameters"])
        assert set(old.get("bases", [])) <= set(new.get("bases", [])), name
        for member, parameters in old.get("members", {}).items():
            assert member in new["members"], (name, member)
            if parameters is not None:
                assert_accepts(new["members"][member], parameters)


def test_subpackages_are_attributes():
    assert exactcake.paper.sweep and exactcake.queries.Oracle and exactcake.plot.draw


def test_every_flag_is_kept():
    current = surface.flags()
    for command, flags in FLAGS.items():
        for flag, new in current[command].items():
            assert flag in flags or not new["required"], (command, flag)
        for flag, old in flags.items():
            new = current[command][flag]
            assert new["nargs"] == old["nargs"] and new["required"] <= old["required"]
            assert new["choices"] is None or set(old["choices"]) <= set(new["choices"])


@pytest.mark.parametrize("name", surface.EXAMPLES)
def test_instances_open_whole(name, tmp_path):
    instance = load(RELEASE / f"{name}.json")
    save(instance, tmp_path / "again.json")
    old = json.loads((RELEASE / f"{name}.json").read_text())
    assert_contains(json.loads((tmp_path / "again.json").read_text()), old)
    assert instance.valuations == example(name).valuations


@pytest.mark.parametrize("name", runs("result"))
def test_results_open_whole_and_stay_valid(name, folder, cli):
    old = json.loads(Path(f"{name}.json").read_text())
    old.pop("traces", None)  # for people; never read back
    result = load_result(f"{name}.json")
    save(result, "again.json")
    assert_contains(json.loads(Path("again.json").read_text()), old)
    assert str(result) and result.to_csv() and result.to_latex()
    assert cli("check", RUNS[name]["command"].split()[1], f"{name}.json")[0] == 0


@pytest.mark.parametrize("name", runs("result") + runs("report"))
def test_commands_give_the_released_fields_and_values(name, folder, cli):
    status, out, _ = cli(*shlex.split(RUNS[name]["command"]), "--json")
    assert status == RUNS[name]["status"]
    new, old = json.loads(out), json.loads(Path(f"{name}.json").read_text())
    if RUNS[name]["command"] == "examples":  # the list may grow
        names = [entry["name"] for entry in old["examples"]]
        new["examples"] = [entry for entry in new["examples"] if entry["name"] in names]
    if old.get("orders") == "theorem-3.1":  # more orders are tried now, so the ratio may be higher
        assert old.keys() <= new.keys() and mpq(new["ratio"]) >= mpq(old["ratio"])
    else:
        assert_contains(new, old)


@pytest.mark.parametrize("name", runs("sweep"))
def test_journals_resume(name, folder, cli):
    words, journal = shlex.split(RUNS[name]["command"]), Path(f"{name}.jsonl")
    lines = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(lines[:-2]))
    status, out, _ = cli(*words, "--out", journal, "--json")
    assert status == RUNS[name]["status"]
    assert_contains(json.loads(out), json.loads(Path(f"{name}.json").read_text()))
    resumed = journal.read_text().splitlines(keepends=True)
    assert resumed[:-2] == lines[:-2]
    assert_contains(list(map(json.loads, resumed)), list(map(json.loads, lines)))


def test_the_attributes_of_an_allocation():
    fair = example("street-fair")
    owners = {
        "order": ["equitable"],
        "matrix": ["envy-free"],
        "ratio": ["balanced"],
        "orders": ["balanced"],
        "epsilon": ["approx-mms"],
        "queries": ["approx-mms", "ordinal"],
    }
    for rule in ("mms", "balanced", "equitable", "envy-free", "approx-mms", "ordinal"):
        result = allocate(fair, rule, epsilon="1/64" if rule == "approx-mms" else None)
        values = [getattr(result, name) for name in owners]
        assert [value is not None for value in values] == [rule in o for o in owners.values()]
        assert Allocation(result.portions, rule, fair.separation, "cake", False, *values) == result
        assert [asdict(result)[name] for name in owners] == values
        cleared = replace(result, **dict.fromkeys(owners))
        assert all(getattr(cleared, name) is None for name in owners)
        assert hash(result) == hash(replace(result))
