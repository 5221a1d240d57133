import dataclasses
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactcake import InputError, Instance, Valuation
from exactcake.display.notation import brief, decimal
from exactcake.model.rational import plain_rationals, rational, sort_key
from tests.strategies import KINDS, fractions, positions, valuations
from tests.support import TINY, integral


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


@st.composite
def plain_texts(draw):
    digits = st.text("0123456789", min_size=1, max_size=20)
    joint = draw(st.sampled_from(["", ".", "/7"]))
    return draw(digits) + joint + draw(digits)


@given(st.lists(plain_texts(), min_size=1, max_size=5), st.sampled_from([1, 3]))
def test_bulk_conversion_agrees_with_one_by_one(distinct, repeats):
    texts = distinct * repeats
    assert plain_rationals(texts) == tuple(map(Fraction, texts)) == tuple(map(rational, texts))


@pytest.mark.parametrize("odd", ["1/0", "0x10", "1_0", "", True, 0.1], ids=repr)
@pytest.mark.parametrize("repeats", [1, 3])
def test_bulk_conversion_leaves_other_things_alone(odd, repeats):
    assert plain_rationals([odd] * repeats) is None


def test_a_rational_becomes_the_nearest_float():
    """gmpy2 before 2.3 rounds towards 0 instead."""
    assert float(mpq(2, 5)) == 0.4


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
@given(data=st.data())
def test_eval_is_the_integral_and_cut_is_leftmost(kind, data):
    v = data.draw(valuations(kind=kind))
    a, b = sorted(data.draw(st.tuples(positions(v), positions(v))))
    value = v.eval(a, b)
    assert value == integral(v, a, b)
    y = v.cut(a, value)
    assert a <= y <= b and integral(v, a, y) == value
    assert y == a or integral(v, a, y - TINY) < value
    assert v.cut(a, v.eval(a, v.span[1]) + TINY) is None


@given(st.data())
def test_a_lap_from_any_start_has_the_values_of_the_pie(data):
    v = data.draw(valuations())
    start = data.draw(positions(v).filter(lambda x: x < v.span[1]))
    end = start + data.draw(fractions(v.length))
    assert v.cumulative.from_start(start).value((start, end)) == integral(v, start, end)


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
