import json
from dataclasses import replace

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactcake import (
    InputError,
    Instance,
    LimitError,
    best_ratio,
    example,
    hunt,
    load,
    maximin_shares,
)
from tests.api.test_ratios import z3_beats


def least_share(instance):
    return min(share.value for share in maximin_shares(instance)) or None


def test_the_pie_ratio_reaches_0(cli_json, tmp_path):
    found = cli_json("hunt", "pie-ratio", "--seed", 3, "--save", tmp_path / "pie.json")
    assert found["value"] == "0" and best_ratio(load(tmp_path / "pie.json")).ratio == 0
    assert len(found["instance"]["agents"][0]["densities"]) <= 8


def test_the_two_piece_ratio_falls():
    assert hunt("two-piece-ratio", steps=80).value < 1
    found = hunt("two-piece-ratio", steps=560, seed=1, start=example("figure-4"))
    assert found.value == best_ratio(found.instance, 2).ratio < mpq(14, 19)


def test_one_half_is_all_that_two_pieces_can_guarantee():
    instance = example("one-half")
    shares = [mpq(1, 3), mpq(1, 2)]
    assert [s.value for s in maximin_shares(instance, pieces=2)] == shares
    assert not z3_beats(instance.valuations, instance, 2, [share / 2 for share in shares])
    assert z3_beats(instance.valuations, instance, 2, [share * mpq(49, 100) for share in shares])


def test_jobs_and_resuming_change_nothing(tmp_path):
    path = tmp_path / "hunt.jsonl"
    found, whole = hunt(least_share, steps=250, out=path), path.read_bytes()
    assert found.value == least_share(found.instance) and found.steps == 250
    for size in (0, 50, len(whole) // 2, len(whole)):
        path.write_bytes(whole[:size])
        assert (hunt(least_share, steps=250, out=path), path.read_bytes()) == (found, whole)
    assert hunt(least_share, steps=250, jobs=2) == found
    assert hunt(least_share, steps=330, out=path) == hunt(least_share, steps=330)


def test_a_journal_answers_only_for_its_own_measure(tmp_path):
    path = tmp_path / "hunt.jsonl"
    hunt(lambda instance: instance.separation, steps=80, out=path)
    with pytest.raises(InputError, match="line 1"):
        hunt(lambda instance: -instance.separation, steps=80, out=path)
    record = json.loads(path.read_text())
    record["climbers"][0][1]["value"] = "-5"
    path.write_text(json.dumps(record) + "\n")
    with pytest.raises(InputError, match="line 1"):
        hunt(lambda instance: instance.separation, steps=80, out=path)


@pytest.mark.parametrize(
    ("value", "message"), [(0.5, "exact number"), (True, "exact number"), (None, "no value")]
)
def test_a_measure_must_be_exact(value, message):
    with pytest.raises(InputError, match=message):
        hunt(lambda instance: value, steps=5)


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("agents", [1, 3, 8])
def test_any_number_of_agents(shape, agents):
    found = hunt(lambda instance: instance.separation, agents, 90, shape=shape)
    assert (found.value, found.instance.shape, len(found.instance.names)) == (0, shape, agents)


def test_a_long_number_is_simplified_in_few_steps():
    def beyond(instance):
        return 0 if instance.separation > 9 * 10**19 else 1

    start = Instance([[1]], 10**20)
    assert hunt(beyond, steps=1, start=start).instance.separation == 9 * 10**19 + 1


def test_one_half_is_tight_for_three_pieces_too():
    instance = example("one-half")
    shares = [share.value for share in maximin_shares(instance, pieces=3)]
    assert not z3_beats(instance.valuations, instance, 3, [share / 2 for share in shares])


@given(st.lists(st.sampled_from([0, 0, 1, 1, 2, 5]), min_size=5, max_size=9).filter(any), st.data())
def test_what_one_piece_gives_of_a_share_with_several(values, data):
    s = mpq(data.draw(st.integers(1, 4)), 2)
    n, t = data.draw(st.sampled_from([(2, 2), (2, 3), (2, 4), (3, 2)]))

    def share(parts, pieces=1):
        instance = Instance([values], s)
        if not instance.setting.fits(parts):
            return 0
        return maximin_shares(instance, parts, pieces=pieces).shares[0].value

    assert share(n) >= share(n, t) / min(n, t)
    assert share(2) >= share(3, 2)


@pytest.mark.parametrize(("entitlements", "least"), [("2,1", "1/2"), ("1,1", "1")])
def test_a_hunt_for_the_ratio_stops_at_what_can_always_be_given(cli_json, entitlements, least):
    found = cli_json("hunt", "ratio", "--entitlements", entitlements)
    assert found["value"] == least and found["steps"] < 2000


def test_a_hunt_among_items(tmp_path):
    rows = [[1, 4, 4, 1, 3, 2, 2, 3]] * 2 + [[4, 4, 1, 3, 2, 2, 3, 1]] * 2
    start = Instance(rows, 0, "pie", grid="rows")
    found = hunt("ratio", steps=80, start=start, separation=0, out=tmp_path / "hunt.jsonl")
    assert found.value == best_ratio(found.instance).ratio <= mpq(4, 5)
    assert (found.instance.separation, found.instance.constraints.grid) == (0, "rows")
    with pytest.raises(InputError, match="not from a hunt with these options"):
        hunt("ratio", steps=80, start=start, out=tmp_path / "hunt.jsonl")


def test_a_journal_knows_the_terms_of_a_ratio(tmp_path):
    hunt("ratio", steps=80, entitlements=[3, 1], out=tmp_path / "hunt.jsonl")
    with pytest.raises(InputError, match="line 1"):
        hunt("ratio", steps=80, entitlements=[4, 1], out=tmp_path / "hunt.jsonl")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("ratio --agents 3 --entitlements 2,1", "give 3 positive"),
        ("ratio --agents 5 --pieces 4", "limit of 16"),
        ("pie-ratio --pieces 2", "belong to the measure ratio"),
        ("ratio --grid rows --pieces 2", "a grid takes neither"),
        ("ratio --grid 1", "only --grid rows"),
        ("ratio --separation 1", "belongs to --start"),
    ],
)
def test_options_that_do_not_go_together(refused, words, message):
    assert message in refused("hunt", *words.split())


INTERRUPTING = """
CALLS = []
def measure(instance):
    CALLS.append(1)
    if len(CALLS) > 25:
        raise KeyboardInterrupt
    return instance.separation
"""


def test_ctrl_c_keeps_the_best_instance(cli, tmp_path):
    (tmp_path / "mine.py").write_text(INTERRUPTING)
    saved = tmp_path / "best.json"
    status, out, _ = cli("hunt", f"{tmp_path}/mine.py:measure", "--save", saved, "--json")
    found = json.loads(out)
    assert (status, found["stopped"], found["steps"]) == (130, "interrupt", 20)
    assert load(saved).separation == mpq(found["value"])


def test_a_time_limit_keeps_the_best_instance_and_a_true_journal(tmp_path):
    path = tmp_path / "hunt.jsonl"
    found = hunt(least_share, steps=10**8, time_limit=1, out=path)
    assert found.stopped == "time limit" and found.value == least_share(found.instance)
    steps = 80 * len(path.read_text().splitlines())
    assert hunt(least_share, steps=steps + 1, out=path) == hunt(least_share, steps=steps + 1)


def test_a_hunt_says_how_often_it_reached_a_limit(tmp_path):
    def measure(instance):
        if instance.separation % 2:
            raise LimitError("too odd")
        return instance.separation

    found = hunt(measure, steps=160, out=tmp_path / "hunt.jsonl")
    assert 0 < found.undecided < 160 and "A limit left" in str(found)
    assert hunt(measure, steps=160, out=tmp_path / "hunt.jsonl") == found


def test_a_hunt_gives_the_price_of_fairness_as_best_over_fair():
    found = replace(hunt("price-of-mms", steps=1), value=mpq(1, 5))
    assert "The price of fairness, best over fair, is 5." in found.table().notes[1]
    assert "is infinite" in replace(found, value=mpq(0)).table().notes[1]


@pytest.mark.parametrize("options", [[], ["--grid=rows", "--separation=0"]])
def test_a_hunt_that_runs_out_of_time_reports_and_saves(cli, tmp_path, slow_file, options):
    saved, picture = tmp_path / "best.json", tmp_path / "best.svg"
    words = ["hunt", f"{slow_file}:length", "--time-limit=250", "--save", saved, "--plot", picture]
    status, out, _ = cli(*words, *options)
    assert status == 0 and "stopped early, by the time limit" in out and picture.exists()
    assert f"length is {load(saved).setting.length} " in out


def test_a_hunt_among_items_points_to_the_command_that_decides():
    found = hunt("pie-ratio", 3, 8, grid="rows", separation=0)
    command = "exactcake exists --agents 3 --items M --shape pie --require"
    for value, wanted in [(1, "mms-fair"), (mpq(5, 6), "5/6-mms-fair")]:
        note = replace(found, value=mpq(value)).table().notes[1]
        assert "no proof" in note and note.endswith(f"{command} {wanted}")
    assert "exists" not in str(hunt("pie-ratio", steps=8))
