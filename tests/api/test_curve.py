from itertools import pairwise

import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactcake import maximin_share, share_curve
from tests import strategies


def test_a_uniform_cake_loses_value_in_proportion():
    assert share_curve([1, 1, 1], 4).points == ((0, mpq(1, 4)), (1, 0))


def test_the_papers_cake(cli_json):
    # Half the cake at first; 2/5 while the gap can use the worthless middle; then falling to 0.
    points = cli_json("curve", "--example", "plateau", "--agent", "Bob")["curves"][0]["points"]
    assert points == [["0", "1/2"], ["1/9", "2/5"], ["4/9", "2/5"], ["1", "0"]]


@given(strategies.valuations(), st.integers(1, 5), st.integers(1, 999))
def test_the_curve_is_the_share_between_all_its_corners(v, parts, thousandths):
    curve = share_curve(v, parts)
    for (a, _), (b, _) in pairwise(curve.points):
        s = a + (b - a) * mpq(thousandths, 1000)
        assert curve(s) == maximin_share(v, parts, s).value


def test_sympy_and_latex(cli):
    curve = share_curve([2, 0, 3, 7], 3)
    formula = curve.to_sympy()
    for tenths in range(21):
        s = sympy.Rational(tenths, 10)
        assert str(formula.subs("s", s)) == str(curve(s))
    assert r"\begin{cases}" in cli("curve", "--example", "plateau", "--formula")[1]
