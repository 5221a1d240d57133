"""Every cell of the table of what works is tried, and the help and the manual follow it."""

import re
from pathlib import Path

import pytest

from exactcake import Instance, Network, save
from exactcake.model.support import KINDS, WORKS, Question, kinds_of, works
from exactcake.rules.catalogue import RULES

CONSTRAINTS = {
    "plain": {},
    "closed": {"closed": "2-3"},
    "pins": {"closed": "2-3", "pin": "Agent 1=4-5"},
    "items": {"grid": "rows"},
    "grid": {"grid": 1, "closed": "2-3", "shortest": 1, "longest": [3, 4]},
    "grid and pins": {"grid": 1, "shortest": [1, 2], "pin": "Agent 1=4-5"},
}
VALUES = {"entitlements": "2,1", "lowest": "2", "pieces": "2", "opening": "1", "explain": ""}
FURTHER = {
    "feasible": "--demands 1/4",
    "compare": "--epsilon 1/4",
    "assess": "plan.json",
    "check": "plan.json",
    "exists": "--require mms-fair",
    "explore": "--out page.html",
    "approx-mms": "--epsilon 1/4",
    "fair": "--rule leximin",
    "opening": "--rule balanced",
}


def words_for(question):
    command, option, value = question
    start = {"protocol": "moving-knife ", "hunt": "ratio --steps 8 --start "}.get(command, "")
    flag = f"--{option} {VALUES[option] if value is ... else value}" if option else ""
    further = " ".join(FURTHER.get(key, "") for key in question)
    if question == Question("allocate", "entitlements"):
        further = "--rule leximin"
    return f"{command} {start}cell.json {flag} {further}".split()


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("kind", CONSTRAINTS)
@pytest.mark.parametrize("question", WORKS, ids=lambda q: "-".join(map(str, q)))
def test_every_cell(question, kind, shape, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [[3, 1, 0, 2, 1, 1, 2, 1], [1, 1, 2, 1, 3, 1, 1, 2]]
    instance = Instance(rows, 1, shape, **CONSTRAINTS[kind])
    assert kinds_of(instance.setting) == [kind, shape]
    save(instance, "cell.json")
    if "plan.json" in words_for(question):
        assert cli("allocate", "cell.json", "--out", "plan.json")[0] == 0
    status, _, error = cli(*words_for(question))
    if works(instance.setting, question):
        assert status == 0, error
        return
    assert status == 2 and re.search("does not work|needs a grid|only a pie", error), error
    for rule in re.findall(r"[\w-]+", error.partition("one of the rules")[2]):
        assert cli(*words_for(Question("allocate", "rule", rule)))[0] == 0


@pytest.mark.parametrize("question", WORKS, ids=lambda q: "-".join(map(str, q)))
def test_every_cell_of_a_network(question, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(Network([("hub", leaf, 2, [1, 2]) for leaf in "abc"], 1), "cell.json")
    assert cli("allocate", "cell.json", "--out", "plan.json")[0] == 0
    status, _, error = cli(*words_for(question))
    if "network" in WORKS[question]:
        assert status == 0, error
    else:
        assert status == 2 and "does not work on a network" in error, error


def test_every_rule_has_a_row():
    assert [question.value for question in WORKS if question.option == "rule"] == list(RULES)


def test_the_help_says_what_does_not_work(cli):
    said = " ".join(cli("allocate", "--help")[1].split())
    assert "not on a grid: --rule equitable, --rule envy-free," in said
    assert "not on a pie" in cli("curve", "--help")[1]
    assert "not on" not in cli("assess", "--help")[1]


def test_the_manual_has_the_table():
    page = (Path(__file__).parents[2] / "docs" / "limits.rst").read_text()
    rows = ["   " + "; ".join(["Question", *KINDS])]
    for (command, option, value), kinds in WORKS.items():
        words = [command, option and f"--{option}", "" if value is ... else value]
        cells = ["yes" if kind in kinds else "no" for kind in KINDS]
        rows.append("   " + "; ".join([f"``{' '.join(filter(None, words))}``", *cells]))
    assert "\n".join(rows) + "\n\n" in page, "\n".join(rows)
