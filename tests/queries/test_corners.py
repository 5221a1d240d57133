"""Bounds, and questions at the edge of what fits."""

import pytest
from gmpy2 import mpq

from exactcake import InputError, Instance, allocate, check, queries
from exactcake.queries import CumulativeOracle, ExplicitOracle, bounds


def test_a_pie_needs_one_gap_more_than_a_cake():
    oracle = ExplicitOracle([1, 0, 0, 0, 0, 1])
    with pytest.raises(InputError, match="cannot fit"):
        queries.approximate_pie_mms(oracle, 2, "3/5", "1/8")
    recorded = queries.RecordingOracle(oracle)
    assert not queries.pie_mms_is_proportional(recorded, 2, "3/5") and recorded.count == 0


def test_the_knife_names_whoever_is_left_without_room():
    with pytest.raises(InputError, match="Agent 2"):
        queries.allocate_shares([ExplicitOracle([1])] * 2, [1, 2], "1/4")


def test_steps_are_counted_on_the_cakes_own_length():
    assert bounds.separations_long((mpq(10), mpq(14)), mpq(1, 2), "") == 8


@pytest.mark.parametrize("within", [(1, 0), (0, 2), (0,)])
def test_a_part_must_lie_on_the_cake(within):
    with pytest.raises(InputError, match="within"):
        queries.mms_at_least(ExplicitOracle([1]), 2, 0, 0, within=within)


def test_the_bounds_are_those_of_the_manual():
    k, ratio, epsilon = 3, mpq(10), mpq(1, 100)
    assert (bounds.knife(k, "cake"), bounds.knife(k, "pie")) == (5, 6)
    assert (bounds.at_least(k), bounds.greater(k), bounds.equal(k), bounds.positive(k)) == (
        3,
        5,
        8,
        16,
    )
    assert (bounds.approximate(k, epsilon), bounds.approximate_allocation(k, epsilon)) == (21, 68)
    assert (bounds.proportional(k, ratio), bounds.low_value(ratio)) == (300, 100)
    assert (bounds.ordinal(k, ratio), bounds.approximate_pie(epsilon)) == (300, 199)


def test_a_cut_for_nothing_stays_where_it_is():
    oracle = CumulativeOracle(lambda x: x * x)
    assert oracle.cut("1/3", 0) == mpq(1, 3) and oracle.cut("1/3", 1) is None


def test_an_approximate_guarantee_may_be_0():
    instance = Instance([[1, 0, 0, 0]] * 2, 2)
    allocation = allocate(instance, "approx-mms", epsilon="1/8")
    assert [portion.guarantee for portion in allocation] == [0, 0] and check(instance, allocation)


def test_chords_cross_a_worthless_stretch():
    oracle = CumulativeOracle(lambda x: max(2 * x - 1, 0) ** 2)
    share = ((7**0.5 - 1) / 4) ** 2  # u^2, where u^2 = 1 - (u + 1/2)^2
    assert share - 0.01 <= queries.approximate_mms(oracle, 2, "1/4", "1/100").value <= share
