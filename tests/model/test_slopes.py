"""Steps for sloped densities: the bound holds, is nearly tight, and is always stated."""

import json
from fractions import Fraction
from itertools import pairwise

import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactcake import (
    InputError,
    Instance,
    LimitError,
    Valuation,
    allocate,
    best_ratio,
    from_piecewise,
    load,
    maximin_share,
    maximin_shares,
    save,
)
from exactcake import queries as q

x = sympy.Symbol("x")


def true_level(y, points, slopes):
    level = 0
    for start, end, (left, right) in zip(points, points[1:], slopes):
        width = min(max(y - start, 0), end - start)
        level += width * (left + mpq(right - left) * width / (2 * (end - start)))
    return level


def worst_error(points, slopes, tolerance):
    """The error in a level peaks in the middle of a step, and is 0 at its ends."""
    v = Valuation(points, slopes, tolerance=tolerance)
    total = true_level(points[-1], points, slopes)
    middles = [(start + end) / 2 for start, end in pairwise(v.breakpoints)]
    errors = [v.eval(points[0], y) - true_level(y, points, slopes) / total for y in middles]
    return max(0, *errors) - min(0, *errors)


@given(
    st.lists(st.integers(0, 30), min_size=2, max_size=4, unique=True).map(sorted),
    st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), min_size=3, max_size=3),
)
def test_no_interval_is_off_by_more_than_the_tolerance(points, slopes):
    tolerance = mpq(1, 500)
    assert worst_error(points, slopes[: len(points) - 1], tolerance) <= tolerance


def test_a_rise_and_a_fall_reach_the_tolerance():
    tolerance = mpq(1, 400)
    assert worst_error([0, 1, 2], [(0, 1), (1, 0)], tolerance) == tolerance


def test_polynomial_branches():
    v = from_piecewise(sympy.Piecewise((3 * x**2, x < 1), (0, True)), 0, 2, tolerance="1e-4")
    assert v.tolerance == mpq(1, 10**4)
    assert all(abs(v.eval(0, mpq(j, 97)) - mpq(j, 97) ** 3) <= v.tolerance for j in range(98))
    assert from_piecewise((2 * x - 1) ** 2).total == mpq(1, 3)
    with pytest.raises(InputError, match="negative"):
        from_piecewise((2 * x - 1) ** 2 - sympy.Rational(1, 10**12))


def test_conditions_of_a_piecewise():
    inside = sympy.Contains(x, sympy.Interval(0.25, 0.5))
    assert from_piecewise(sympy.Piecewise((3, inside), (1, True))).densities == (1, 3, 1)
    third = from_piecewise(sympy.Piecewise((2, x <= 1 / 3)), end=1 / 3)
    assert third == Valuation([0, 1 / 3], [2]) and third.tolerance is None
    unbounded = sympy.Piecewise((2, (x > -sympy.oo) & (x < 0.5)), (1, x < sympy.oo))
    assert from_piecewise(unbounded).densities == (2, 1)


SLOPED = "agent,start,end,start value,end value\nAda,0,5,0,5\nBen,0,2,1,1\nBen,2,5,3,0\n"


@pytest.mark.parametrize(
    "line",
    [
        "mms",
        "mms --agent Ada --lowest 2 --parts 3",
        "allocate --rule envy-free",
        "allocate --shape pie",
        "curve",
        "feasible --demands 0.3",
        "compare --epsilon 0.1",
        "verify 3.5",
    ],
)
def test_every_result_states_the_tolerance(cli, tmp_path, line):
    (tmp_path / "t.csv").write_text(SLOPED)
    command, *rest = line.split()
    words = command, tmp_path / "t.csv", *rest, "--separation", 1, "--tolerance", "0.002"
    for form in ([], ["--csv"], ["--latex"], ["--json"]):
        status, out, _ = cli(*words, *form)
        assert status == 0 and "steps" in out and "0.002" in out
    assert json.loads(out)["tolerance"] == "1/500"
    if command not in ("compare", "verify"):
        (tmp_path / "r.json").write_text(out)
        assert cli("check", tmp_path / "t.csv", tmp_path / "r.json")[0] == 0
        exact = {
            key: x for key, x in json.loads(out).items() if key not in ("tolerance", "share_error")
        }
        (tmp_path / "r.json").write_text(json.dumps(exact))
        assert cli("check", tmp_path / "t.csv", tmp_path / "r.json", "--tolerance", 0.002)[0] == 1


def test_the_bound_on_a_share_grows_with_the_ratio_of_entitlements():
    """With the density 2x and s = 1/2, the small bundle is [0, y], and the share is 1000 y^2.

    So 1000 y^2 = 1 - (y + 1/2)^2, which makes the share 0.722400.
    """
    v = Valuation([0, 1], [(0, 2)], tolerance="1e-3")
    share = maximin_share(v, 2, "1/2", entitlements=[1000, 1])
    assert share.share_error == 1 and "Each share or guarantee is within 1." in " ".join(
        str(share).split()
    )
    assert v.tolerance < abs(share.value - mpq("0.7224")) < share.share_error
    assert "shares and guarantees are within" in share.to_csv()
    finer = Valuation([0, 1], [(0, 2)], tolerance="1e-8")
    share = maximin_share(finer, 2, "1/2", entitlements=[1000, 1])
    assert abs(share.value - mpq("0.7224")) < share.share_error == mpq(1, 10**5)


def test_the_bound_on_a_share_grows_with_the_pieces():
    instance = Instance([Valuation([0, 1], [(0, 2)], tolerance="1/20")] * 2, "1/10")
    errors = [
        (maximin_shares(instance), 1),
        (maximin_shares(instance, 4, lowest=3), 3),
        (maximin_shares(instance, pieces=2), 2),
        (maximin_shares(instance, pieces=2, entitlements=[1, 3]), 6),
        (maximin_shares(instance, entitlements=[1, 3], agent="Agent 1"), 1),
        (best_ratio(instance, 2, [1, 3]), 6),
        (allocate(instance, lowest=[1, 2]), 2),
    ]
    assert [20 * result.share_error for result, _ in errors] == [times for _, times in errors]
    assert maximin_share([1, 2], 2, 0).share_error is None


def test_saved_steps_do_not_pass_for_exact(tmp_path):
    (tmp_path / "t.csv").write_text(SLOPED)
    save(load(tmp_path / "t.csv", 1, tolerance="0.01"), tmp_path / "i.json")
    assert maximin_share(load(tmp_path / "i.json")["Ada"], 2, 1).tolerance == mpq(1, 100)


def test_too_many_steps_are_refused():
    with pytest.raises(LimitError, match="tolerance"):
        Valuation([0, 1], [(0, 1)], tolerance="1e-30")


@pytest.mark.parametrize("inverse", [None, lambda y: float(y) ** 0.5])
@pytest.mark.parametrize("epsilon", [Fraction(1, 16), Fraction(1, 300)])
def test_approximations_with_irrational_cuts(inverse, epsilon):
    oracle = q.CumulativeOracle(lambda y: y * y, inverse)
    s = mpq(1, 5)
    # On the cake, [0, 3/5] and [4/5, 1] are both worth 9/25. Three pieces on the pie are checked
    # against fine steps.
    cake = q.approximate_mms(oracle, 2, s, epsilon)
    assert 0 <= mpq(9, 25) - cake.value <= epsilon
    fine = from_piecewise(2 * x, tolerance="1e-5")
    share = maximin_share(fine, 3, s, "pie").value
    pie = q.approximate_pie_mms(oracle, 3, s, epsilon)
    assert share - epsilon - fine.tolerance <= pie.value <= share + fine.tolerance

    def value(a, b):
        return b * b - a * a if b <= 1 else 1 - a * a + (b - 1) ** 2

    for estimate in (cake, pie):
        assert min(value(*piece) for piece in estimate.partition) >= estimate.value
    for shape, owed in (("cake", mpq(9, 25)), ("pie", share - fine.tolerance)):
        division = q.allocate_approximately([oracle] * 2, s, epsilon, shape)
        for piece, promised in zip(division.pieces, division.promised):
            assert value(*piece) >= promised >= owed - epsilon
