"""Existence, against z3's known verdicts, against enumeration, and through cvc5."""

import json
import random
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from gmpy2 import mpq
from hypothesis import assume, given
from hypothesis import strategies as st

from exactcake import (
    InputError,
    Instance,
    LimitError,
    TimeLimitError,
    assess,
    check,
    exists,
    load,
    load_result,
    prove,
    run_protocol,
    save,
)
from tests.allowed.enumeration import boards, pinned_boards
from tests.experiments.test_prove import cvc5_answers
from tests.support import cases

OWN = """
import random

def nobody_envies(values):
    return all(row[i] >= max(row) for i, row in enumerate(values))

def half_in_all(values):
    return sum(row[i] for i, row in enumerate(values)) >= 0.5

def product(values):
    return values[1][0] * values[1][1] >= 0

def chance(values):
    return random.random() < 2

def by_hash(values):
    return next(iter({"a", "b"})) in ("a", "b")

def number(values):
    return values[0][0]
"""


@pytest.fixture(autouse=True)
def _with_own_properties(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(OWN)


@pytest.mark.parametrize("case", cases("existence"), ids=lambda c: "-".join(map(str, c.values())))
def test_known_cases(case, cli):
    flags = [word for key, item in case.items() if key != "verdict" for word in (f"--{key}", item)]
    status, out, _ = cli("exists", *map(str, flags), "--json")
    found = json.loads(out)
    assert (found["verdict"], status) == (case["verdict"], int(case["verdict"] == "refuted"))
    if status == 0:
        assert "rests on z3" in found["note"]
        return
    assert found["counterexample"]["grid"] == "rows"
    Path("found.json").write_text(json.dumps(found["counterexample"]))
    assert cli("exists", "found.json", "--require", case["require"])[0] == 1
    worths = [x for _, own in load("found.json").stretches() for x in own]
    assert all(x.denominator == 1 and x <= 30 for x in worths)


def test_ef1_cannot_always_be_pareto_optimal():
    rows = [[1, 1, 1, 1, 0, 0, 1, 1, 1, 1]] * 3 + [[0, 0, 0, 0, 1, 1, 0, 0, 0, 0]]
    path = Instance(rows, 0, grid="rows")
    found = exists(path, "exactly-separated,ef1", save="plan.json")
    assert found and found.assessment.properties["ef1"] and check(path, load_result("plan.json"))
    assert exists(path, "exactly-separated,ef1,pareto-optimal").verdict == "refuted"


def by_definition(board, name, pieces, everything):
    n = len(pieces)
    own = board.values(pieces)
    pairs = [(i, j) for i, j in product(range(n), repeat=2)]
    envy = {(i, j): board.value(i, *pieces[j]) - own[i] for i, j in pairs}
    if name == "pareto-optimal":
        rivals = map(board.values, everything)
        return not any(r != own and all(a >= b for a, b in zip(r, own)) for r in rivals)
    if name == "exactly-separated":
        return assess(board.instance(), list(pieces), "separated", time_limit=5).properties[name]
    return {
        "proportional": all(n * x >= 1 for x in own),
        "envy-at-most-1/5": max(envy.values()) <= Fraction(1, 5),
        "envy-free": max(envy.values()) <= 0,
        "equitable": len(set(own)) == 1,
    }[name]


NAMES = ["proportional", "envy-at-most-1/5", "envy-free", "equitable", "pareto-optimal"]


@given(
    boards() | pinned_boards(),
    st.sets(st.sampled_from(NAMES), min_size=1, max_size=2),
    st.booleans(),
)
def test_one_instance_against_enumeration(board, names, is_exact):
    everything = list(board.allocations())
    assume(0 < len(everything) < 300)
    required = [*sorted(names), *["exactly-separated"] * is_exact]
    truth = any(all(by_definition(board, x, p, everything) for x in required) for p in everything)
    assert bool(exists(board.instance(), required)) == truth


@pytest.mark.parametrize("seed", range(24))
def test_all_valuations_against_many(seed):
    """A counterexample is checked as it is found. A proof must hold on every small instance."""
    rng = random.Random(seed)
    names = [*NAMES, "mms-fair", "1/2-mms-fair", "1-out-of-3", "ef1", "efx", "exactly-separated"]
    required = rng.sample(names, 2)
    shape = rng.choice(["cake", "pie"])
    gap = rng.randint(0, 1)
    found = exists(require=required, agents=2, items=3 + gap, separation=gap, shape=shape)
    assert found.verdict != "undecided"
    rows = [row for row in product([0, 1, 3], repeat=3 + gap) if any(row)]
    for pair in (rng.choices(rows, k=2) for _ in range(25 * bool(found))):
        assert exists(Instance(pair, gap, shape, grid="rows"), required)


@pytest.mark.parametrize(("items", "answer"), [(3, "unsat"), (4, "sat")])
def test_cvc5_confirms_the_formula(items, answer):
    exists(require="mms-fair", agents=2, items=items, separation=1, shape="pie", smt="f.smt2")
    assert cvc5_answers(Path("f.smt2").read_text()) == [answer]


def test_cvc5_confirms_three_agents_on_a_cycle():
    assert exists(require="mms-fair", agents=3, items=6, shape="pie", smt="f.smt2")
    assert cvc5_answers(Path("f.smt2").read_text()) == ["unsat"]


@pytest.mark.parametrize(
    ("name", "pieces", "witness"),
    [
        ("ef1", [(0, 1), (1, 4)], "Ann envies Ben by 1/2, more than any one item is worth"),
        ("ef1", [(0, 2), (2, 4)], None),
        ("efx", [(0, 2), (2, 4)], "Ann envies Ben by 1/4, more than an item worth 1/8"),
        ("efx", [(0, 3), (3, 4)], None),
        ("envy-at-most-1/4", [(0, 2), (2, 4)], None),
        ("envy-at-most-0.2", [(0, 2), (2, 4)], "Ann envies Ben by 1/4"),
        ("3/4-mms-fair", [(0, 2), (2, 4)], None),
        (
            "3/4-mms-fair",
            [(0, 1), (1, 4)],
            "Ann has 1/4, which is 1/8 short of 3/4 of her share 1/2",
        ),
        ("mine.py:nobody_envies", [(0, 2), (2, 4)], "the function returns False"),
        ("mine.py:nobody_envies", [(0, 3), (3, 4)], None),
    ],
)
def test_the_properties_in_an_assessment(name, pieces, witness):
    instance = Instance({"Ann": [2, 1, 1, 4], "Ben": [0, 0, 0, 1]}, 0, grid="rows")
    if name == "ef1" and witness:
        instance = Instance({"Ann": [2, 2, 2, 2], "Ben": [0, 0, 0, 1]}, 0, grid="rows")
    found = assess(instance, pieces, name)
    assert found.witnesses.get(name) == witness and bool(found) == (witness is None)
    save(found, "found.json")
    Path("mine.py").unlink()
    assert load_result("found.json") == found and check(instance, load_result("found.json"))


def test_efx_passes_over_worthless_items():
    assert assess(Instance([[1, 0, 2]] * 2, 0, grid="rows"), [(0, 1), (1, 3)], "efx")


def test_the_properties_in_protocols():
    def claim(name):
        return prove("cut-and-choose", 2, name, separation=0).verdict

    for name in ("mine.py:nobody_envies", "envy-at-most-0", "1/2-mms-fair", "mine.py:half_in_all"):
        assert claim(name) == "proved"
    assert claim("9/8-mms-fair") == claim(lambda values: values[1][1] == mpq(1, 2)) == "refuted"
    assert claim("mine.py:product") == claim("mine.py:chance") == "undecided"
    assert run_protocol(Instance([[1, 2], [2, 1]], 0), "cut-and-choose", "mine.py:nobody_envies")


def test_an_own_property_for_all_valuations():
    def claim(*names):
        return exists(require=names, agents=2, items=3)

    assert claim("mine.py:half_in_all")
    assert claim("exactly-separated", "mine.py:nobody_envies").verdict == "refuted"
    assert claim("mine.py:nobody_envies")
    assert "multiplies two unknown numbers" in claim("mine.py:product").reason
    assert "hashing" in claim("mine.py:by_hash").reason
    assert "random" in claim("mine.py:chance").reason
    assert claim(lambda values: type(values[0][0]) is not mpq).verdict == "undecided"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--agents 2 --require ef1", "both --agents and --items"),
        ("--agents 2 --items 4 --require ef2", "no property 'ef2'"),
        ("--agents 2 --items 4 --separation 1/2 --require ef1", "whole number"),
        ("--agents 3 --items 2 --separation 2 --require ef1", "cannot fit"),
        ("--agents 2 --items 4 --closed 1-2 --require ef1", "--closed is for a FILE"),
        ("--agents 2 --items 4 --require 1/0-mms-fair", "the F of"),
        ("--agents 2 --items 4 --require mine.py:number", "True or False"),
        ("--agents 6 --items 40 --require mms-fair", "past the limit"),
        ("--agents 2 --items 200 --require 1-out-of-9", "past the limit"),
        ("--example street-fair --require mms-fair", "needs a grid"),
        ("--example street-fair --grid 10 --require ef1", "needs --grid rows"),
        ("--example street-fair --grid 10 --agents 2 --require mms-fair", "for all valuations"),
    ],
)
def test_bad_questions(cli, words, message):
    status, _, error = cli("exists", *words.split())
    assert status == 2 and message in error


def test_limits_and_progress(monkeypatch):
    def stop(line):
        raise TimeLimitError(line)

    monkeypatch.setattr("exactcake.model.progress._REPORT_SECONDS", 0)
    question = {"require": "exactly-separated,ef1", "agents": 4, "items": 11}
    for options in ({"time_limit": "1/100"}, {"time_limit": 600, "progress": stop}):
        found = exists(**question, **options)
        assert (found.verdict, found.reason) == ("undecided", "the time limit ran out")
    with pytest.raises(LimitError):
        exists(Instance([[1] * 500] * 5, 0, grid="rows"), "envy-free")
    with pytest.raises(InputError, match="divides none"):
        run_protocol(Instance([[1, 2], [2, 1]], 0), "cut-and-choose", "ef1")


def test_more_parts_than_items_give_a_share_of_0():
    assert exists(require="1-out-of-600", agents=2, items=2)
    assert exists(require="envy-at-most-1e-3", agents=2, items=2)


SLIPS = """
from typing import NamedTuple

class Claim(NamedTuple):
    name: str
    def __lt__(self, other):
        return False

ORDER = list({"Agent 1", "Agent 2"})
CUTS = []

def tie(values):
    return min({Claim("a"), Claim("b")}).name in "ab"

def at_load(values):
    return ORDER[0] != ""

def unrelated(values):
    return values[0][0] >= 0

def logged(oracles):
    CUTS.append(oracles[0].cut(0, "1/2"))
    return [(0, CUTS[-1]), (CUTS[-1], 1)]

def from_the_log(values):
    return CUTS[-1] > 0
"""


def test_slips_in_an_own_property_are_undecided():
    Path("slips.py").write_text(SLIPS)
    Path("ties.py").write_text(SLIPS.replace("list({", "sorted({"))
    for name, reason in (("ties.py:tie", "hashing"), ("slips.py:at_load", "as the file loads")):
        assert reason in exists(require=name, agents=2, items=2).reason
    assert exists(require="ties.py:at_load", agents=2, items=2)
    assert exists(require="slips.py:unrelated", agents=2, items=2)
    assert "outlives" in prove("ties.py:logged", 2, "ties.py:from_the_log", separation=0).reason
