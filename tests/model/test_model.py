import dataclasses
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from gmpy2 import mpq

from exactcake import InputError, Instance, Valuation
from exactcake.display.notation import brief, decimal
from exactcake.model.rational import plain_rationals, rational, sort_key
from tests.support import KINDS, TINY, integral, random_valuation


@pytest.mark.parametrize(
    "tenth",
    [0.1, "0.1", " 1/10 ", "1e-1", ".1", "0.5/5", Fraction(1, 10), Decimal("0.1"), mpq(1, 10),
     np.float64(0.1), np.float32(0.1), sympy.Rational(1, 10)],
    ids=repr,
)  # fmt: skip
def test_numbers_are_read_exactly(tenth):
    assert rational(tenth) == mpq(1, 10)
    assert isinstance(rational(tenth), mpq)


@pytest.mark.parametrize(
    "bad", ["", "x", "1/0", "1/2/3", "1e", ".", "0x10", "1_000", float("nan"), float("inf"), None,
            True, [1], 1j, sympy.sqrt(2), Decimal("NaN")],
    ids=repr,
)  # fmt: skip
def test_other_things_are_refused(bad):
    with pytest.raises(InputError):
        rational(bad)


@pytest.mark.parametrize(
    ("number", "shown"),
    [("2/5", "0.4"), ("-1/3", "~-0.333333"), ("1e30", "1e+30"), ("1e-400", "1e-400"),
     ("1000000/3", "~333333.33"), ("0.9999999", "~1"), ("0", "0")],
)  # fmt: skip
def test_a_rounded_decimal_says_so(number, shown):
    assert decimal(rational(number)) == shown


def test_bulk_conversion_agrees_with_one_by_one():
    rng = random.Random(0)

    def digits():
        return "".join(rng.choices("00123456789", k=rng.randint(1, 30)))

    texts = [digits() + rng.choice(["", "." + digits(), "/7" + digits()]) for _ in range(2000)]
    assert plain_rationals(texts) == tuple(map(Fraction, texts)) == tuple(map(rational, texts))
    assert all(plain_rationals([odd]) is None for odd in ("1/0", "0x10", "1_0", "", True, 0.1))


def test_the_sort_key_is_exact():
    numbers = [mpq(1, 3) + j * TINY for j in (2, -1, 0, 1)] + [
        mpq(10) ** 400,
        -(mpq(10) ** -400),
        mpq(0),
    ]
    assert sorted(numbers, key=sort_key) == sorted(numbers)


def test_a_long_fraction_becomes_a_marked_decimal():
    assert brief(mpq(2**300, 3**300)) == "~1.48807e-53"
    assert brief(mpq(22, 7)) == "22/7"


@pytest.mark.parametrize("kind", KINDS)
def test_eval_is_the_integral_and_cut_is_leftmost(kind):
    rng = random.Random(kind)
    for _ in range(60):
        v = random_valuation(rng, kind)
        a, b = sorted(v.span[0] + v.length * mpq(rng.randint(0, 24), 24) for _ in range(2))
        worth = v.eval(a, b)
        assert worth == integral(v, a, b)
        y = v.cut(a, worth)
        assert a <= y <= b and integral(v, a, y) == worth
        assert y == a or integral(v, a, y - TINY) < worth
        assert v.cut(a, v.eval(a, v.span[1]) + TINY) is None


def test_ten_tenths_make_one():
    assert Valuation.from_values([0.1] * 10).cut(0, 1) == 10


def test_valuations_are_immutable_values():
    v = Valuation([0, 1, 3], [2, 1])
    assert v == Valuation.from_values([2, 2], [0, 1, 3]) == pickle.loads(pickle.dumps(v))
    assert len({v, Valuation([0, 1, 3], [2, 1])}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        v.densities = ()


@pytest.mark.parametrize("query", [("eval", -1, 1), ("eval", 1, 0), ("cut", 3, 0), ("cut", 0, -1)])
def test_queries_off_the_cake_are_refused(query):
    with pytest.raises(InputError):
        getattr(Valuation.from_values([1, 1]), query[0])(*query[1:])


def test_instance_names_its_agents():
    instance = Instance([[1, 2], [2, 1]], 0)
    assert instance.names == ("Agent 1", "Agent 2")
    assert instance.replace(shape="pie", separation="1/2").separation == mpq(1, 2)
    with pytest.raises(InputError, match="'Agent 1', 'Agent 2'"):
        instance["Zed"]
