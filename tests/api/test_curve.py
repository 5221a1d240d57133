import random

import pytest
import sympy
from gmpy2 import mpq

from exactcake import maximin_share, share_curve
from tests.support import KINDS, random_valuation


def test_a_uniform_cake_loses_value_in_proportion():
    assert share_curve([1, 1, 1], 4).points == ((0, mpq(1, 4)), (1, 0))


def test_the_papers_cake(cli_json):
    # Half the cake at first; 2/5 while the gap can use the worthless middle; then falling to 0.
    points = cli_json("curve", "--example", "plateau", "--agent", "Bob")["curves"][0]["points"]
    assert points == [["0", "1/2"], ["1/9", "2/5"], ["4/9", "2/5"], ["1", "0"]]


@pytest.mark.parametrize("kind", KINDS)
def test_the_curve_is_the_share_everywhere(kind):
    rng = random.Random(kind)
    for _ in range(15):
        v, parts = random_valuation(rng, kind), rng.randint(1, 5)
        curve = share_curve(v, parts)
        for (a, _), (b, _) in zip(curve.points, curve.points[1:]):
            s = a + (b - a) * mpq(rng.randint(1, 999), 1000)
            assert curve(s) == maximin_share(v, parts, s).value


def test_sympy_and_latex(cli):
    curve = share_curve([2, 0, 3, 7], 3)
    formula = curve.to_sympy()
    for tenths in range(21):
        s = sympy.Rational(tenths, 10)
        assert str(formula.subs("s", s)) == str(curve(s))
    assert r"\begin{cases}" in cli("curve", "--example", "plateau", "--formula")[1]
