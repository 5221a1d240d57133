import copy
import json
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import (
    CertificateError,
    Instance,
    allocate,
    check,
    example,
    feasible,
    maximin_share,
    share_curves,
)
from exactcake.checker.lemmas.laps import beating_start
from exactcake.model.geometry import Piece
from exactcake.model.setting import Setting
from exactcake.solvers import shares
from exactcake.solvers.optimum import Optimum
from tests.support import TINY, case_valuation, cases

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


@pytest.mark.parametrize(("command", "key"), [("mms", "shares"), ("allocate", "allocation")])
def test_every_agent_is_served_once(checked, command, key):
    result, status = checked(command)
    first, *rest = result[key]
    for entries in (rest, [first, first, *rest], [first | {"agent": "Z"}, *rest]):
        assert status(result | {key: entries}) == 1


def test_a_poor_partition_with_its_true_value_fails():
    v = example("street-fair")["Books"]
    pieces = Setting(v.span, mpq(4)).equal_lengths(3)
    poor = replace(maximin_share(v, 3, 4), partition=pieces, value=min(v.eval(*p) for p in pieces))
    assert "is more than" in check(v, poor).reasons[0]


@pytest.mark.parametrize("pieces", [[(0, 3), (7, 10)], [(0, 3), (4, 7)], [(3, 6), (7, 10)]])
def test_equal_pieces_that_waste_cake_prove_nothing(pieces):
    uniform = [1] * 10
    partition = tuple(Piece(mpq(a), mpq(b)) for a, b in pieces)
    wasteful = replace(maximin_share(uniform, 2, 1), partition=partition, value=mpq(3, 10))
    assert "is more than" in check(uniform, wasteful).reasons[0]


def test_a_result_for_another_separation_fails():
    assert not check(example("street-fair", 5), allocate(example("street-fair")))


def test_a_wrong_solver_is_caught(monkeypatch):
    wrong = Optimum(mpq(0), Setting((mpq(0), mpq(1)), mpq(0)).equal_lengths(2))
    monkeypatch.setattr(shares, "cake_share", lambda *_: wrong)
    with pytest.raises(CertificateError):
        maximin_share([1], 2, 0)


def test_the_pie_sweep_is_sharp():
    for case in cases("shares", shape="pie", lowest=1):
        question = case_valuation(case).cumulative, case["parts"], mpq(case["separation"])
        share = mpq(case["share"])
        for sweep in (True, False):
            assert beating_start(*question, share, sweep) is None
            assert share == 0 or beating_start(*question, share * (1 - TINY), sweep) is not None


def test_an_allocation_cannot_pass_for_another_rule():
    instance = example("street-fair")
    plain = allocate(instance)
    matrix = tuple(tuple(v.eval(*p.piece) for p in plain) for v in instance.valuations)
    assert "envies" in check(instance, replace(plain, rule="envy-free", matrix=matrix)).reasons[0]
    assert "not all equal" in check(instance, replace(plain, rule="equitable")).reasons[0]
    posing = replace(plain, rule="balanced", ratio=mpq(1), orders="all")
    assert "higher ratio" in check(instance, posing).reasons[0]
    reordered = replace(allocate(instance, "equitable"), order=instance.names[::-1])
    assert "stated order" in check(instance, reordered).reasons[0]


def test_a_false_answer_about_demands_fails():
    instance = Instance([[1, 0, 0], [0, 0, 1]], 1)
    yes = feasible(instance, 1)
    empty = tuple(replace(b, pieces=(), value=None) for b in yes.bundles)
    greedy = tuple(replace(b, demand=b.demand + TINY) for b in yes.bundles)
    assert check(instance, yes)
    assert not check(instance, replace(yes, feasible=False, bundles=empty))
    assert not check(instance, replace(yes, bundles=greedy))


def test_content_that_does_not_belong_fails():
    cake = example("plateau")
    equal = allocate(cake, "equitable")
    stray = tuple(replace(portion, witness=(portion.piece,)) for portion in equal)
    assert not check(cake, replace(equal, portions=stray))
    assert not check(cake.replace(shape="pie"), share_curves(cake))
