"""The 1-out-of-k share of a pie."""

import math
import random
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import Instance, Valuation, allocate, check, example, maximin_share
from exactcake.model.setting import Setting
from exactcake.solvers.pie import share as pie_share
from exactcake.solvers.pie import shortlist
from tests.support import TINY, case_valuation, cases, random_separation, random_valuation


def at_every_opening(v, s, parts):
    """The best partition at each candidate opening, with none ruled out."""
    solver = pie_share._PieSolver(v.cumulative, Setting(v.span, mpq(s), "pie"), parts)
    openings = map(solver.opening, solver.candidates)
    return [solver.arranged(solver.opened_at(opening)) for opening in openings]


def smooth_wave(segments, shift=0):
    angles = [math.tau * (j + shift) / segments for j in range(segments)]
    return [round(1e6 * (1.5 + math.sin(angle))) for angle in angles]


@pytest.mark.parametrize("with_floats", [True, False])
def test_known_cases(monkeypatch, with_floats):
    monkeypatch.setattr(pie_share, "_LARGE", 0 if with_floats else math.inf)
    for case in cases("shares", shape="pie", lowest=1):
        share = maximin_share(case_valuation(case), case["parts"], case["separation"], "pie")
        assert share.value == mpq(case["share"]), case


@pytest.fixture
def as_if_large(monkeypatch):
    """Small pies take the route that large ones do."""
    monkeypatch.setattr(pie_share, "_LARGE", 0)
    monkeypatch.setattr(shortlist, "_SAMPLE", 8)
    monkeypatch.setattr(shortlist, "_FEW_CUTS", 0)
    monkeypatch.setattr(shortlist, "_MOST_CUTS", 0)


def first_guess(v, s, parts):
    return next(pie_share.pie_guesses(v.cumulative, Setting(v.span, mpq(s), "pie"), parts))


@pytest.mark.parametrize("with_floats", [True, False])
def test_against_every_opening(request, with_floats):
    if with_floats:
        request.getfixturevalue("as_if_large")
    rng = random.Random(3)
    for _ in range(10):
        v = random_valuation(rng, "plateaus", 40)
        parts = rng.randint(2, 12)
        s = random_separation(rng, "plateaus", parts)
        best = max(at_every_opening(v, s, parts))
        assert maximin_share(v, parts, s, "pie").value == best.value


@pytest.mark.parametrize("kind", ["smooth", "near-tied", "periodic"])
def test_pies_on_which_all_openings_nearly_tie(as_if_large, kind):
    rng = random.Random(kind)
    values = {
        "smooth": smooth_wave(62),
        "near-tied": [1 + rng.randrange(99) * TINY for _ in range(62)],
        "periodic": [1, 2] * 31,
    }
    v = Valuation.from_values(values[kind])
    for parts in (7, 12):
        best = max(at_every_opening(v, 2, parts))
        assert maximin_share(v, parts, 2, "pie").value == best.value


@pytest.mark.parametrize("parts", [2, 7, 12])
def test_floats_find_the_best_opening_of_a_smooth_pie(as_if_large, parts):
    v = Valuation.from_values(smooth_wave(150, shift=0.3))
    assert first_guess(v, "1/2", parts).value == max(at_every_opening(v, "1/2", parts)).value


def test_floats_tell_apart_shares_that_agree_to_their_last_bit(monkeypatch):
    pies = [Valuation.from_values(random.Random(j).choices(range(1, 101), k=6000)) for j in (0, 1)]
    shares = [maximin_share(v, 100, 15, "pie").value for v in pies]
    assert [first_guess(v, 15, 100).value for v in pies] == shares
    monkeypatch.setattr(shortlist, "best_of_ties", lambda *_: 0)
    misses = [share - first_guess(v, 15, 100).value for v, share in zip(pies, shares)]
    assert 0 < max(misses) < 1e-13
    assert [maximin_share(v, 100, 15, "pie").value for v in pies] == shares


@pytest.mark.parametrize("shift", [0, 11, 30])
def test_the_second_best_partition_of_a_smooth_pie_is_rejected(shift):
    (v,) = Instance([smooth_wave(200, shift)], "1/2", "pie").valuations
    share = maximin_share(v, 7, "1/2", "pie")
    worse = [other for other in at_every_opening(v, "1/2", 7) if other.value < share.value]
    second_best = max(worse)
    forged = replace(share, value=second_best.value, partition=second_best.pieces)
    assert "more than the stated" in check(v, forged).reasons[0]


def test_jfk():
    guarantee = allocate(example("jfk", shape="pie"))["JetBlue"].guarantee
    assert guarantee == mpq(455813639442633, 2938479418878770)


def test_a_piece_wraps():
    assert (3, 5) in maximin_share([1, 0, 0, 1], 1, 2, "pie").partition


def test_a_benchmark_that_does_not_fit_guarantees_0():
    allocation = allocate(Instance([[1], [1]], "2/5", "pie"))
    assert [portion.guarantee for portion in allocation] == [0, 0]
