"""Each shortcut gives what the plain method gives."""

import math
import random
from dataclasses import replace
from pathlib import Path

import pytest
from gmpy2 import mpq

from exactcake import (
    Instance,
    TimeLimitError,
    Valuation,
    allocate,
    check,
    feasible,
    load,
    maximin_share,
)
from exactcake.checker.lemmas.passes import at_least, in_order, more_than, repeatedly
from exactcake.io.tables import bulk
from exactcake.model.setting import Setting
from exactcake.queries import allocate_shares
from exactcake.solvers.chain.max_min import cake_share_value
from exactcake.solvers.envy import cells, pivoting
from exactcake.solvers.pie import share as pie
from tests.support import KINDS, TINY, integral, random_instance, random_valuation


@pytest.mark.parametrize("kind", KINDS)
def test_runs_of_equal_pieces(kind):
    rng = random.Random(kind)
    for _ in range(10):
        v, parts = random_valuation(rng, kind, 3), rng.randint(120, 200)
        cake = Setting(v.span, v.length * mpq(rng.randint(0, 3), 3 * parts))
        share = cake_share_value(v.cumulative, cake, parts)
        assert share == maximin_share(v, parts, cake.separation).value
        for value in (share, share * (1 - TINY), share + TINY):
            for demand in (at_least(v.cumulative, value), more_than(v.cumulative, value)):
                assert repeatedly(demand, parts, cake) == in_order([demand] * parts, cake)


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_the_explicit_knife_is_the_protocol(shape):
    rng = random.Random(shape)
    for _ in range(60):
        some = random_instance(rng, shape, agents=8)
        instance = Instance(rng.choices(some.valuations, k=len(some.names)), some.separation, shape)
        allocation = allocate(instance)
        shares = [portion.guarantee for portion in allocation]
        division = allocate_shares(instance.valuations, shares, instance.separation, shape)
        assert division.pieces == tuple(portion.piece for portion in allocation)


@pytest.mark.parametrize("kind", ["smooth", "near-tied", "periodic"])
def test_pies_on_which_all_starts_nearly_tie(monkeypatch, kind):
    monkeypatch.setattr(pie, "_FREE_STEPS", 0)
    monkeypatch.setattr(pie, "_FEW", 0)
    monkeypatch.setattr(pie, "_STEPS_PER_START", 0)
    rng = random.Random(kind)
    values = {
        "smooth": [round(1e6 * (1.5 + math.sin(math.tau * j / 62))) for j in range(62)],
        "near-tied": [1 + rng.randrange(99) * TINY for _ in range(62)],
        "periodic": [1, 2] * 31,
    }
    v, setting = Valuation.from_values(values[kind]), Setting((mpq(0), mpq(62)), mpq(2), "pie")
    for parts in (7, 12):
        ring = pie._Pie(v.cumulative, setting, parts)
        best = max(ring.opened_at(ring.start(c)).value for c in range(124))
        assert maximin_share(v, parts, 2, "pie").value == best


def has_envy(instance, pieces):
    rows = ([integral(v, *piece) for piece in pieces] for v in instance.valuations)
    return any(row[i] < max(row) for i, row in enumerate(rows))


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("cases/hard/*.json")), ids=lambda path: path.stem
)
def test_envy_free_near_ties(path):
    instance = load(path)
    assert not has_envy(instance, [portion.piece for portion in allocate(instance, "envy-free")])


@pytest.mark.parametrize("kind", KINDS)
def test_the_path_of_ties_alone(kind):
    rng = random.Random(kind)
    for _ in range(15):
        some = random_instance(rng, agents=5, kind=kind)
        instance = Instance(rng.choices(some.valuations, k=len(some.names)), some.separation)
        if len(instance.names) > 1 and instance.setting.room(len(instance.names)) > 0:
            path = pivoting.follow_ties(cells.Cake(instance.cumulatives, instance.setting))
            assert not has_envy(instance, next(filter(None, path)))


def test_feasible_needs_all_its_pieces():
    apart = Instance([[1, 0, 0, 0, 1, 0, 0], [0, 0, 1, 0, 0, 0, 1]], 1)
    assert feasible(apart, 1, pieces=2)


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_a_long_table_reads_as_a_short_one(tmp_path, monkeypatch, delimiter):
    rng, mark = random.Random(0), "." if delimiter == "," else ","
    cells = [lambda: "", lambda: "7", lambda: "1e-05", lambda: repr(rng.random()), lambda: "0.50"]
    rows = ([str(j / 4), str((j + 1) / 4), rng.choice(cells)(), str(j % 5)] for j in range(-9, 300))
    text = "".join(delimiter.join(row) + "\r\n" for row in (["start", "end", "A", "B"], *rows))
    (tmp_path / "t.csv").write_bytes(text.replace(".", mark).encode())
    plain = [load(tmp_path / "t.csv", 2, densities=rates) for rates in (False, True)]
    monkeypatch.setattr(bulk, "LONG", 10)
    monkeypatch.setattr(bulk, "_BLOCK", 500)
    for rates, expected in zip((False, True), plain):
        packed = load(tmp_path / "t.csv", 2, densities=rates)
        assert not isinstance(packed["A"].cumulative.levels, tuple)
        for shape in ("cake", "pie"):
            assert allocate(packed.replace(shape=shape)) == allocate(expected.replace(shape=shape))
        assert packed == expected


@pytest.mark.parametrize(
    "options", [{"rule": "mms"}, {"rule": "equitable"}, {"rule": "ordinal"}, {"rule": "balanced"}]
)
def test_a_time_limit_stops_what_is_no_search(options):
    with pytest.raises(TimeLimitError):
        allocate(Instance([[1, 2], [2, 1]], "1/10"), time_limit="1e-9", **options)
    with pytest.raises(TimeLimitError, match="appendix A"):
        maximin_share([1, 2, 3], 2, 1, method="appendix-a", time_limit="1e-9")


def test_the_default_limit_is_for_searches_only(cli, monkeypatch):
    monkeypatch.setattr("exactcake.cli.searches._SECONDS", "1e-9")
    assert cli("allocate", "--example", "jfk")[0] == 0
    assert cli("mms", "--example", "jfk", "--lowest", 2)[0] == 2


@pytest.mark.parametrize("turn", [0, 11, 30])
def test_the_second_best_partition_of_a_smooth_pie_is_rejected(turn):
    values = [round(1e6 * (1.5 + math.sin(math.tau * (j + turn) / 200))) for j in range(200)]
    instance = Instance([values], "1/2", "pie")
    (v,), parts = instance.valuations, 7
    share = maximin_share(v, parts, "1/2", "pie")
    ring = pie._Pie(v.cumulative, instance.setting, parts)
    others = (ring.opened_at(ring.start(c)) for c in range(400))
    value, pieces = max(other for other in others if other.value < share.value)
    forged = replace(share, value=value, partition=instance.setting.arrange(pieces))
    assert "more than the stated" in check(v, forged).reasons[0]
