"""Each shortcut gives what the plain method gives, and obeys a time limit."""

import random
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import pytest
from gmpy2 import mpq

from exactcake import InputError, Instance, TimeLimitError, allocate, feasible, load, maximin_share
from exactcake.checker.lemmas.passes import repeatedly
from exactcake.io.tables import bulk
from exactcake.model import arrays
from exactcake.model.setting import Setting
from exactcake.queries import allocate_shares
from exactcake.solvers.chain.max_min import cake_share_value
from exactcake.solvers.envy import cells, pivoting
from tests.support import KINDS, TINY, integral, random_instance, random_valuation, stepwise

HARD_CASES = sorted(Path(__file__).parents[1].glob("cases/hard/*.json"))


def with_repeats(rng, instance):
    """As many agents, drawn with replacement, so that some are likely to be identical."""
    valuations = rng.choices(instance.valuations, k=len(instance.names))
    return Instance(valuations, instance.separation, instance.shape)


def has_envy(instance, pieces):
    for v, own in zip(instance.valuations, pieces):
        if any(integral(v, *other) > integral(v, *own) for other in pieces):
            return True
    return False


@pytest.mark.parametrize("kind", KINDS)
def test_runs_of_equal_pieces(kind):
    rng = random.Random(kind)
    for _ in range(10):
        v = random_valuation(rng, kind, 3)
        parts = rng.randint(120, 200)
        s = v.length * mpq(rng.randint(0, 3), 3 * parts)
        cake = Setting(v.span, s)
        share = cake_share_value(v.cumulative, cake, parts)
        assert share == maximin_share(v, parts, s).value
        for value in (share, share * (1 - TINY), share + TINY):
            for strict in (False, True):
                question = v.cumulative, value, strict, parts, cake
                assert repeatedly(*question) == stepwise(*question)


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_the_explicit_knife_is_the_protocol(shape):
    rng = random.Random(shape)
    for _ in range(60):
        instance = with_repeats(rng, random_instance(rng, shape, agents=8))
        allocation = allocate(instance)
        shares = [portion.guarantee for portion in allocation]
        division = allocate_shares(instance.valuations, shares, instance.separation, shape)
        assert division.pieces == tuple(portion.piece for portion in allocation)


@pytest.mark.parametrize("path", HARD_CASES, ids=lambda path: path.stem)
def test_envy_free_near_ties(path):
    instance = load(path)
    pieces = [portion.piece for portion in allocate(instance, "envy-free")]
    assert not has_envy(instance, pieces)


@pytest.mark.parametrize("kind", KINDS)
def test_the_path_of_ties_alone(kind):
    rng = random.Random(kind)
    for _ in range(15):
        instance = with_repeats(rng, random_instance(rng, agents=5, kind=kind))
        n = len(instance.names)
        if n == 1 or instance.setting.room(n) == 0:
            continue
        path = pivoting.follow_ties(cells.Cake(instance.cumulatives, instance.setting))
        pieces = next(filter(None, path))
        assert not has_envy(instance, pieces)


def test_feasible_needs_all_its_pieces():
    apart = Instance([[1, 0, 0, 0, 1, 0, 0], [0, 0, 1, 0, 0, 0, 1]], 1)
    assert feasible(apart, 1, pieces=2)


def table_of_mixed_numbers(delimiter):
    """The text of a table whose column A has blanks, integers, exponents and long decimals."""
    rng = random.Random(0)
    rows = [["start", "end", "A", "B"]]
    for j in range(-9, 300):
        cell = rng.choice(["", "7", "1e-05", repr(rng.random()), "0.50"])
        rows.append([str(j / 4), str((j + 1) / 4), cell, str(j % 5)])
    text = "".join(delimiter.join(row) + "\r\n" for row in rows)
    decimal_mark = "." if delimiter == "," else ","
    return text.replace(".", decimal_mark)


@pytest.mark.parametrize("densities", [False, True])
@pytest.mark.parametrize("delimiter", [",", ";"])
def test_a_long_table_reads_as_a_short_one(tmp_path, monkeypatch, delimiter, densities):
    path = tmp_path / "t.csv"
    path.write_bytes(table_of_mixed_numbers(delimiter).encode())
    plain = load(path, 2, densities=densities)
    monkeypatch.setattr(bulk, "LONG", 10)
    monkeypatch.setattr(arrays, "LONG", 10)
    monkeypatch.setattr(bulk, "_BLOCK", 500)
    packed = load(path, 2, densities=densities)
    assert not isinstance(packed["A"].cumulative.levels, tuple)
    for shape in ("cake", "pie"):
        assert allocate(packed.replace(shape=shape)) == allocate(plain.replace(shape=shape))
    assert packed == plain


@pytest.mark.parametrize("seconds", [50, 3600, 86_400])
@pytest.mark.parametrize("has_ends", [False, True])
def test_timestamps_in_bulk_are_the_same(tmp_path, monkeypatch, seconds, has_ends):
    times = [datetime(1969, 12, 30) + timedelta(seconds=seconds * j) for j in range(61)]
    rows = [f"{a},{b},3" if has_ends else f"{a},3" for a, b in pairwise(times)]
    path = tmp_path / "t.csv"
    path.write_text("\n".join(["start,end,A" if has_ends else "time,A", *rows[:20], *rows[22:]]))
    plain = load(path, 0)
    monkeypatch.setattr(bulk, "LONG", 10)
    monkeypatch.setattr(arrays, "LONG", 10)
    assert load(path, 0) == plain
    path.write_text(path.read_text().replace("1969-12-31", "1969-12-32").replace(":50", ":60"))
    with pytest.raises(InputError, match="not a date"):
        load(path, 0)


@pytest.mark.parametrize("size", [9, 2**61, 2**63 - 1])
def test_packed_columns_do_not_overflow(monkeypatch, size):
    monkeypatch.setattr(arrays, "LONG", 2)
    integers = [size, size, -size, size, size, size, size]
    column = arrays.Scaled(arrays.packed(integers), 7)
    plain = [mpq(x, 7) for x in integers]
    for function in (arrays.differences, arrays.running_sums, arrays.following):
        assert list(function(column)) == list(function(plain))
    assert (arrays.least(column), arrays.greatest(column)) == (plain[2], plain[0])
    assert plain[2] in column and 2**70 not in column


@pytest.mark.parametrize("rule", ["mms", "equitable", "ordinal", "balanced"])
def test_a_time_limit_stops_a_rule_that_is_no_search(rule):
    with pytest.raises(TimeLimitError):
        allocate(Instance([[1, 2], [2, 1]], "1/10"), rule, time_limit="1e-9")


def test_a_time_limit_stops_appendix_a():
    with pytest.raises(TimeLimitError, match="appendix A"):
        maximin_share([1, 2, 3], 2, 1, method="appendix-a", time_limit="1e-9")


def test_the_default_limit_is_for_searches_only(cli, monkeypatch):
    monkeypatch.setattr("exactcake.cli.options._SEARCH_SECONDS", "1e-9")
    status, _, _ = cli("allocate", "--example", "jfk")
    assert status == 0
    status, _, _ = cli("mms", "--example", "jfk", "--lowest", 2)
    assert status == 2
