"""An agent's index works wherever her name does, and the constraints are keywords throughout."""

import inspect
from collections.abc import Iterable

import numpy
import pandas
import pytest
from gmpy2 import mpq

from exactcake import (
    InputError,
    Instance,
    TimeLimitError,
    allocate,
    assess,
    best_ratio,
    example,
    explore,
    from_frame,
    load,
    maximin_shares,
    share_curves,
    show,
)

AGENTS = {"Ann": [0, 0, 1, 5], "0": [4, 1, 1, 0], "Cy": [1, 3, 1, 1]}
TRIO = Instance(AGENTS, 0)
CONSTRAINTS = {"grid": 1, "closed": "1-2", "unbroken": True, "shortest": 1, "longest": 2}


@pytest.mark.parametrize(
    ("agent", "index"), [(0, 0), ("0", 1), (2, 2), (-1, 2), (-3, 0), (numpy.int64(1), 1)]
)
def test_an_instance_takes_a_name_or_an_index(agent, index):
    assert TRIO.index(agent) == index and type(TRIO.index(agent)) is int
    assert TRIO[agent] is TRIO.valuations[index]


@pytest.mark.parametrize("agent", [3, -4, numpy.int8(3), pytest.param(10**5000, id="huge")])
def test_an_index_out_of_range_is_refused(agent):
    for holder in (TRIO, allocate(TRIO)):
        with pytest.raises(InputError, match=r"no agent has the index .* from 0 to 2"):
            holder[agent]


@pytest.mark.parametrize("agent", [True, numpy.True_, 1.0, "1", None, slice(2), numpy.arange(2)])
def test_only_an_integer_is_an_index(agent):
    with pytest.raises(InputError, match="no agent is named"):
        TRIO[agent]


def test_an_instance_does_not_pass_for_a_list_of_valuations():
    assert not isinstance(TRIO, Iterable)
    with pytest.raises(TypeError, match="not iterable"):
        list(TRIO)
    with pytest.raises(InputError, match="agents must be a list"):
        Instance(TRIO, 0)


@pytest.mark.parametrize(
    "compute",
    [maximin_shares, allocate, share_curves, best_ratio, lambda trio: assess(trio, allocate(trio))],
)
def test_a_result_takes_an_index(compute):
    result = compute(TRIO)
    for i, name in enumerate(TRIO.names):
        assert result[i] is result[name] is result[i - 3]


def test_a_plan_may_go_by_index():
    by_name = assess(TRIO, {"Ann": (3, 4), "0": (0, 1), "Cy": (1, 2)})
    assert assess(TRIO, {0: (3, 4), "0": (0, 1), -1: (1, 2)}) == by_name
    with pytest.raises(InputError, match="'Ann' is given twice"):
        assess(TRIO, {0: (3, 4), "Ann": (0, 1)})


def test_the_longest_lengths_may_go_by_index():
    assert TRIO.replace(grid=1, longest={2: 3, 0: 1, "0": 2}).constraints.longest == (1, 2, 3)
    faults = {
        "longest: 'Cy' is given twice": {0: 1, 2: 1, -1: 1},
        "longest: no agent has the index 3": {1: 1, 2: 1, 3: 1},
    }
    for message, longest in faults.items():
        with pytest.raises(InputError, match=message):
            TRIO.replace(grid=1, longest=longest)


def test_replace_sets_constraints_and_keeps_the_others():
    constrained = TRIO.replace(**CONSTRAINTS)
    assert constrained == Instance(AGENTS, 0, **CONSTRAINTS)
    changed = constrained.replace(separation=1, closed="2-3")
    assert changed == Instance(AGENTS, 1, **CONSTRAINTS | {"closed": "2-3"})


@pytest.mark.parametrize("name", ["closed", "unbroken", "shortest", "longest"])
@pytest.mark.filterwarnings("ignore:nothing is closed")
def test_false_removes_a_constraint(name):
    others = {key: given for key, given in CONSTRAINTS.items() if key != name}
    assert TRIO.replace(**CONSTRAINTS).replace(**{name: False}) == Instance(AGENTS, 0, **others)


def test_a_grid_goes_only_with_what_needs_it():
    constrained = TRIO.replace(**CONSTRAINTS)
    assert constrained.replace(**dict.fromkeys(CONSTRAINTS, False)) == TRIO
    with pytest.raises(InputError, match="needs a grid"):
        constrained.replace(grid=False)


@pytest.mark.parametrize(
    ("name", "constraints"),
    [
        ("street-fair", CONSTRAINTS),
        ("jfk", {"grid": "15min", "closed": "12:00-13:00", "longest": "4h"}),
        ("lab-week", {"grid": "30min", "closed": "unlisted", "unbroken": True, "shortest": "2h"}),
    ],
)
def test_an_example_takes_the_constraints(name, constraints):
    assert example(name, **constraints) == example(name).replace(**constraints) != example(name)


def test_explore_overrides_the_constraints():
    pytest.importorskip("anywidget")
    widget = explore(TRIO.replace(grid=2, closed="1-2"), "nash", grid=1, closed=False, longest=1)
    assert widget.instance == TRIO.replace(grid=1, longest=1)
    assert widget.allocation[0].piece == (3, 4)
    widget.close()


def test_show_and_from_frame_have_the_keywords_of_load():
    def keywords(function):
        found = inspect.signature(function).parameters.values()
        return {p.name: p for p in found if p.kind is p.KEYWORD_ONLY}

    of_a_table = {k: p for k, p in keywords(load).items() if k not in ("encoding", "sheet")}
    assert keywords(show) == keywords(load)
    assert keywords(from_frame) == of_a_table


def test_a_frame_is_read_with_its_keywords():
    frame = pandas.DataFrame({"start": range(20_000), "Ann": 1})
    assert show(frame[:4], grid="1/2").instance.constraints.grid == mpq(1, 2)
    with pytest.raises(TimeLimitError):
        from_frame(frame, 0, time_limit="1e-9")
