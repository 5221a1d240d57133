import json

import pytest
from gmpy2 import mpq

from exactcake import InputError, Instance, best_ratio, example, hunt, load, maximin_shares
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
