"""The 1-out-of-k share of a cake, and the chains that give it."""

import random

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactcake import InputError, Valuation, allocate, example, maximin_share
from exactcake.model.setting import Setting
from exactcake.solvers.chain import max_min
from exactcake.solvers.chain.greedy import Chain
from tests import strategies
from tests.definitions import is_best, separated, value
from tests.support import (
    KINDS,
    case_valuation,
    cases,
    integral,
    random_instance,
)


@pytest.mark.parametrize("method", ["auto", "appendix-a"])
@pytest.mark.parametrize("kind", KINDS)
def test_known_cases(kind, method):
    for case in cases("shares", shape="cake", lowest=1, kind=kind):
        v = case_valuation(case)
        share = maximin_share(v, case["parts"], case["separation"], method=method)
        assert share.value == mpq(case["share"]), case


@pytest.mark.parametrize("kind", strategies.KINDS)
@settings(max_examples=40)
@given(parts=st.integers(1, 5), data=st.data())
def test_the_two_methods_agree(kind, parts, data):
    v = data.draw(strategies.valuations(kind=kind))
    s = data.draw(strategies.separations(v.length, parts))
    share = maximin_share(v, parts, s)
    assert share.value == maximin_share(v, parts, s, method="appendix-a").value
    assert min(integral(v, *piece) for piece in share.partition) == share.value


@pytest.mark.parametrize("guesses", [[], [mpq(1, 10**6), mpq(9, 10), mpq(0)]])
def test_the_exact_fallback_needs_no_good_guess(monkeypatch, guesses):
    monkeypatch.setattr(max_min, "guesses", lambda chain: iter(guesses))
    for case in cases("shares", shape="cake", lowest=1):
        share = maximin_share(case_valuation(case), case["parts"], case["separation"])
        assert share.value == mpq(case["share"]), case
    assert maximin_share([1, 0], 1, 0).value == 1


def test_the_first_guess_copes_with_cuts_that_jump_together():
    rng = random.Random(0)
    for _ in range(30):
        rare_spikes = [int(rng.random() < 0.03) for _ in range(600)]
        v = Valuation.from_values([1, *rare_spikes])
        chain = Chain.repeating(v.cumulative, 10, Setting(v.span, mpq(15)))
        best = max_min.bisect_exactly(chain, mpq(0), mpq(1))
        assert next(max_min.guesses(chain)) == best.value


@settings(max_examples=25)
@given(strategies.instances("cake"))
def test_chain_of_different_valuations_against_z3(instance):
    best = max_min.best_target(Chain.of(instance.cumulatives, instance.setting))
    pieces, rules = separated(instance.span, len(instance.names), instance.separation, "cake")
    values = [value(v, *piece) for v, piece in zip(instance.valuations, pieces)]
    assert is_best(rules, values, best.value)


@pytest.mark.parametrize("method", ["auto", "appendix-a"])
@pytest.mark.parametrize("unit", ["1e-400", "1e400"])
def test_numbers_beyond_floats(method, unit):
    scale = mpq(unit)
    v = Valuation([0, scale / 3, scale], [scale, 2 * scale])
    assert maximin_share(v, 3, scale / 10, method=method).value == mpq(19, 75)


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("offset", [2**53, -(10**30), 3**400])
def test_positions_that_floats_cannot_tell_apart(shape, offset):
    def solve(start):
        v = Valuation([start, start + 1, start + 2], [1, 2])
        return maximin_share(v, 2, "1/6", shape).value

    assert solve(offset) == solve(0)


def test_pieces_that_just_fit_or_do_not():
    assert maximin_share([1], 3, "1/2").value == 0
    with pytest.raises(InputError, match="largest separation that fits is 1/2"):
        maximin_share([1], 3, "0.50001")


def test_everyone_gets_her_share():
    rng = random.Random(2)
    for _ in range(150):
        instance = random_instance(rng)
        allocation = allocate(instance)
        for v, portion in zip(instance.valuations, allocation):
            share = maximin_share(v, len(allocation), instance.separation).value
            assert integral(v, *portion.piece) == portion.value >= portion.guarantee == share


def test_jfk():
    assert allocate(example("jfk"))["JetBlue"].guarantee == mpq(2302873106079, 12632609787982)
