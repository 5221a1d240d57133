import random

import pytest
from gmpy2 import mpq

from exactcake import Instance, TimeLimitError, allocate, example, maximin_share, maximin_shares
from exactcake.model import progress
from exactcake.model.setting import Setting
from exactcake.solvers.pie import share as pie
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


@pytest.mark.parametrize(("shape", "lowest"), [("pie", 1), ("pie", 2), ("cake", 2)])
def test_known_cases(shape, lowest):
    for case in cases("shares", shape=shape, lowest=lowest):
        share = maximin_share(
            case_valuation(case), case["parts"], case["separation"], shape, lowest
        )
        assert share.value == mpq(case["share"]), case


def test_the_exact_search_needs_no_guess(monkeypatch):
    monkeypatch.setattr(pie._Pie, "shortlist", lambda self: ([0], True))
    for case in cases("shares", shape="pie", lowest=1):
        share = maximin_share(case_valuation(case), case["parts"], case["separation"], "pie")
        assert share.value == mpq(case["share"]), case


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_against_z3(kind, shape):
    rng = random.Random(kind + shape)
    for _ in range(8):
        v, parts = random_valuation(rng, kind, 4), rng.randint(1, 3 if kind == "wide-range" else 4)
        s, lowest = random_separation(rng, kind, parts), rng.randint(1, parts)
        share = maximin_share(v, parts, s, shape, lowest)
        assert is_share(share.value, v, parts, s, shape, lowest)
        assert sum(sorted(integral(v, *p) for p in share.partition)[:lowest]) == share.value


def test_against_every_start():
    rng = random.Random(3)
    for _ in range(10):
        v, parts = random_valuation(rng, "plateaus", 40), rng.randint(2, 12)
        s = random_separation(rng, "plateaus", parts)
        ring = pie._Pie(v.cumulative, Setting(v.span, s, "pie"), parts)
        best = max(ring.opened_at(ring.start(c)).value for c in range(2 * len(v.densities)))
        assert maximin_share(v, parts, s, "pie").value == best


def test_appendix_d():
    instance = example("appendix-d")
    assert [share.value for share in maximin_shares(instance, 3)] == [mpq(1, 5), mpq(1, 3)]
    assert [share.value for share in maximin_shares(instance, 5, 2)] == [mpq(2, 5), 0]
    assert [p.guarantee for p in allocate(instance, lowest=[2, 1])] == [mpq(2, 5), mpq(1, 3)]


def test_jfk():
    guarantee = allocate(example("jfk", shape="pie"))["JetBlue"].guarantee
    assert guarantee == mpq(455813639442633, 2938479418878770)


def test_a_piece_wraps():
    assert (3, 5) in maximin_share([1, 0, 0, 1], 1, 2, "pie").partition


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_each_agent_gets_the_share_for_her_own_l(shape):
    rng = random.Random(shape)
    for _ in range(25):
        instance = random_instance(rng, shape, agents=2, segments=4)
        lowest = [rng.randint(1, 2) for _ in instance.names]
        for v, portion in zip(instance.valuations, allocate(instance, lowest=lowest)):
            assert integral(v, *portion.piece) >= portion.guarantee


def test_a_benchmark_that_does_not_fit_guarantees_0():
    assert [p.guarantee for p in allocate(Instance([[1], [1]], "2/5", "pie"))] == [0, 0]


def test_a_search_reports_progress_and_stops(monkeypatch):
    clock = iter(range(10**6))
    monkeypatch.setattr(progress.time, "monotonic", lambda: next(clock))
    lines = []
    with pytest.raises(TimeLimitError, match=r"no exact answer.*between"):
        maximin_share(
            example("jfk")["Delta"], 7, 20, lowest=3, time_limit=99, progress=lines.append
        )
    assert len(lines) == 99 and "programs solved" in lines[-1]
