"""The l-out-of-k shares of appendix D, on cakes and on pies."""

import itertools
import random

import pytest
from gmpy2 import mpq

from exactcake import TimeLimitError, allocate, example, maximin_share, maximin_shares
from exactcake.model import progress
from tests.definitions import is_share
from tests.support import (
    KINDS,
    case_valuation,
    cases,
    integral,
    random_instance,
    random_separation,
    random_valuation,
)


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_known_cases(shape):
    for case in cases("shares", shape=shape, lowest=2):
        v = case_valuation(case)
        share = maximin_share(v, case["parts"], case["separation"], shape, lowest=2)
        assert share.value == mpq(case["share"]), case


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_against_z3(kind, shape):
    rng = random.Random(kind + shape)
    most_parts = 3 if kind == "wide-range" else 4
    for _ in range(8):
        v = random_valuation(rng, kind, 4)
        parts = rng.randint(1, most_parts)
        s = random_separation(rng, kind, parts)
        lowest = rng.randint(1, parts)
        share = maximin_share(v, parts, s, shape, lowest)
        assert is_share(share.value, v, parts, s, shape, lowest)
        values = sorted(integral(v, *piece) for piece in share.partition)
        assert sum(values[:lowest]) == share.value


def test_appendix_d():
    instance = example("appendix-d")
    assert [share.value for share in maximin_shares(instance, 3)] == [mpq(1, 5), mpq(1, 3)]
    assert [share.value for share in maximin_shares(instance, 5, 2)] == [mpq(2, 5), 0]
    allocation = allocate(instance, lowest=[2, 1])
    assert [portion.guarantee for portion in allocation] == [mpq(2, 5), mpq(1, 3)]


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_each_agent_gets_the_share_for_her_own_l(shape):
    rng = random.Random(shape)
    for _ in range(25):
        instance = random_instance(rng, shape, agents=2, segments=4)
        lowest = [rng.randint(1, 2) for _ in instance.names]
        for v, portion in zip(instance.valuations, allocate(instance, lowest=lowest)):
            assert integral(v, *portion.piece) >= portion.guarantee


def test_a_search_reports_progress_and_stops(monkeypatch):
    seconds = itertools.count()
    monkeypatch.setattr(progress.time, "monotonic", lambda: next(seconds))
    delta = example("jfk")["Delta"]
    lines = []
    with pytest.raises(TimeLimitError, match=r"no exact answer.*between"):
        maximin_share(delta, 7, 20, lowest=3, time_limit=99, progress=lines.append)
    assert len(lines) == 99
    assert "programs solved" in lines[-1]
