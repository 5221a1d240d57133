"""What was released keeps working. The recorded folders are never edited, only added to."""

import json
import re
import shlex
import shutil
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

import pytest
from gmpy2 import mpq

import exactcake
from exactcake import Allocation, allocate, example, load, load_result, save
from tests.released import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/runs.json"))
# Sentences for people may be reworded, so only their presence and type are pinned.
PROSE = {"evidence", "statement", "preconditions", "note", "description", "caveat"}
PROSE |= {"checked", "unchecked"}

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


class Run(NamedTuple):
    """A command as a release ran it. What it printed is in the file `name`.json."""

    release: Path
    name: str
    command: str
    status: int

    @property
    def printed(self):
        return recorded(self.release, self.name)

    @property
    def instance(self):
        return next(word for word in self.command.split() if word.endswith((".json", ".csv")))


def each_run(*kinds, suffix=".json"):
    """Parametrize a test by the runs of these kinds that saved a file with this suffix."""
    runs = [
        Run(release, name, **entry)
        for release in RELEASES
        for name, entry in recorded(release, "runs").items()
        if name.startswith(kinds) and (release / f"{name}{suffix}").exists()
    ]
    assert runs
    ids = [f"{run.release.name}-{run.name}" for run in runs]
    return pytest.mark.parametrize("run", runs, ids=ids, indirect=True)


@pytest.fixture
def run(request, tmp_path, monkeypatch):
    """The run, in a copy of its release's folder that lacks the files of unrelated runs."""
    run = request.param
    own = {run.name, *re.findall(r"[a-z]+-\d+", run.command)}
    others = recorded(run.release, "runs").keys() - own
    for path in run.release.iterdir():
        if path.name.partition(".")[0] not in others and path.is_file():
            shutil.copyfile(path, tmp_path / path.name)
    monkeypatch.chdir(tmp_path)
    return run


def assert_contains(new, old, place=""):
    """Objects may gain keys. All else is as it was."""
    assert type(new) is type(old), place
    if isinstance(old, dict):
        for key, item in old.items():
            assert key in new, f"{place}/{key}"
            if key in PROSE or key == "paths":  # A proof may become shorter.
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
    positional = [p for p in old if "POSITIONAL" in p[1]]
    assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional]
    defaults = {name: default for name, kind, default in new if not kind.startswith("VAR")}
    for name, kind, default in old:
        if not kind.startswith("VAR"):
            now = defaults.pop(name)  # A record that is a default may have gained empty fields.
            assert default in (None, now, now and now.replace(", pin=()", "")), name
    assert None not in defaults.values(), "a new parameter has no default"


@each_release
def test_every_name_keeps_its_parameters_and_members(release):
    current = surface.names()
    for name, old in recorded(release, "names").items():
        new = current[name]
        assert_accepts(new["parameters"], old["parameters"])
        assert set(old.get("bases", [])) <= set(new.get("bases", [])), name
        for member, parameters in old.get("members", {}).items():
            assert member in new["members"], (name, member)
            if parameters is not None:
                assert_accepts(new["members"][member], parameters)


def test_subpackages_are_attributes():
    assert exactcake.paper.sweep and exactcake.queries.Oracle and exactcake.plot.draw


@each_release
def test_every_flag_is_kept(release):
    current = surface.flags()
    for command, flags in recorded(release, "flags").items():
        for flag, new in current[command].items():
            assert flag in flags or not new["required"], (command, flag)
        for flag, old in flags.items():
            new = current[command][flag]
            assert new["nargs"] == old["nargs"] and new["required"] <= old["required"]
            assert new["choices"] is None or set(old["choices"]) <= set(new["choices"])


@each_release
def test_instances_open_whole(release, tmp_path):
    names = [name for name in surface.EXAMPLES if (release / f"{name}.json").exists()]
    assert names
    for name in names:
        instance = load(release / f"{name}.json")
        save(instance, tmp_path / "again.json")
        assert_contains(recorded(tmp_path, "again"), recorded(release, name))
        assert instance.valuations == example(name).valuations


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("*/saved-*.json")), ids=lambda path: path.stem
)
def test_instances_with_constraints_open_whole(path, tmp_path):
    save(load(path), tmp_path / "again.json")
    assert_contains(recorded(tmp_path, "again"), json.loads(path.read_text()))


@each_run("result", "assessment")
def test_results_open_whole_and_stay_valid(run, cli):
    old = run.printed
    old.pop("traces", None)  # These are for people, and are never read back.
    result = load_result(f"{run.name}.json")
    save(result, "again.json")
    assert_contains(recorded(Path(), "again"), old)
    assert str(result) and result.to_csv() and result.to_latex()
    assert cli("check", run.instance, f"{run.name}.json")[0] == 0


@each_run("result", suffix=".proof.json")
def test_proofs_still_prove_their_results(run, cli):
    files = run.instance, f"{run.name}.json", "--proof", f"{run.name}.proof.json"
    status, out, _ = cli("check", *files)
    assert status == 0, out


@each_run("result", "assessment", "report")
def test_commands_give_the_released_fields_and_values(run, cli):
    if run.command == "paper" and run.release != RELEASES[-1]:
        # It is slow, so it runs only for the last release, whose report has to contain this one.
        status = recorded(RELEASES[-1], "runs")[run.name]["status"]
        out = (RELEASES[-1] / f"{run.name}.json").read_text()
    else:
        status, out, _ = cli(*shlex.split(run.command), "--json")
    assert status == run.status
    new = json.loads(out)
    old = run.printed
    if run.command == "examples":  # The list may grow.
        names = [entry["name"] for entry in old["examples"]]
        new["examples"] = [entry for entry in new["examples"] if entry["name"] in names]
    if "dates.csv" in run.command:  # The clocks changed at 02:00, not at the next listed time.
        assert old["calendar"]["offsets"].pop() == ["1740", "120"]
        assert new["calendar"]["offsets"].pop() == ["1560", "120"]
    if "further" in old:  # So may the statements that have no number.
        new["further"] = new["further"][: len(old["further"])]
    if "better" in old and "grid" in old:  # Any better allocation will do, and it is checked.
        assert all(type(new[key]) is type(old.pop(key)) for key in ("better", "better_values"))
    if old.get("orders") == "theorem-3.1":  # More orders are tried now, so the ratio may be higher.
        assert old.keys() <= new.keys() and mpq(new["ratio"]) >= mpq(old["ratio"])
        return
    if old.get("rule") == "balanced" and old["allocation"] != new["allocation"]:
        # What the ratio leaves is shared out now, so the pieces may be better.
        before, now = ([mpq(portion["value"]) for portion in x["allocation"]] for x in (old, new))
        assert sorted(now) >= sorted(before)
        for was, portion in zip(old.pop("allocation"), new["allocation"]):
            assert was.keys() <= portion.keys() and was["guarantee"] == portion["guarantee"]
        if "openings" in old:
            assert type(old.pop("opening")) is type(new["opening"])
    assert_contains(new, old)


@each_run("verdict")
def test_verdicts_stay(run, cli):
    """z3 may choose another counterexample, and a quicker search may follow fewer paths."""
    status, out, _ = cli(*shlex.split(run.command), "--json")
    new = json.loads(out)
    old = run.printed
    assert status == run.status
    for key in old.keys() & {"paths", "counterexample", "witness"}:
        assert type(new[key]) is type(old.pop(key))
    assert_contains(new, old)
    if "counterexample" in new:
        Path("found.json").write_text(json.dumps(run.printed["counterexample"]))
        assert not exactcake.run_protocol(load("found.json"), old["protocol"], old["required"])


def journal_records(lines):
    """A fingerprint only spares work, so a release may compute it in another way."""
    records = [json.loads(line) for line in lines]
    return [{k: item for k, item in r.items() if "fingerprint" not in k} for r in records]


@each_run("sweep", "hunt")
def test_journals_resume(run, cli):
    journal = Path(f"{run.name}.jsonl")
    lines = journal.read_text().splitlines(keepends=True)
    kept = lines[: len(lines) // 2]
    assert kept
    journal.write_text("".join(kept))
    status, out, error = cli(*shlex.split(run.command), "--out", journal, "--json")
    if "least_value" in run.command:  # It asks the rule balanced, which left some with nothing.
        assert "no longer gives" in error and journal.read_text() == "".join(kept)
        return
    assert status == run.status
    assert_contains(json.loads(out), run.printed)
    resumed = journal.read_text().splitlines(keepends=True)
    assert resumed[: len(kept)] == kept
    assert_contains(journal_records(resumed), journal_records(lines))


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
