import re

import pytest
from gmpy2 import mpq

from exactcake import Instance, allocate, check, queries
from exactcake.queries import CumulativeOracle, ExplicitOracle, bounds

ROWS = [[1, 1, 1, 1, 1, 1, 1, 1], [5, 1, 0, 0, 0, 1, 2, 0], [0, 0, 1, 9, 9, 1, 0, 0]]
S = mpq(1, 8)


def each(algorithm, *arguments):
    return lambda oracles: [algorithm(oracle, *arguments) for oracle in oracles]


@pytest.mark.parametrize(
    "run",
    [
        *(each(queries.mms_equal, k, S, r) for k, r in ((2, "7/16"), (3, "1/2"), (2, 0), (12, 0))),
        each(queries.mms_greater, 3, S, "1/2"),
        each(queries.approximate_pie_mms, 2, S, "1/8"),
        each(queries.approximate_pie_mms, 6, S, "1/2"),
        each(queries.pie_mms_is_proportional, 2, S),
        each(queries.pie_mms_is_positive, 2, S),
        each(queries.has_low_value, S, 0),
        lambda oracles: queries.allocate_approximately(oracles, S, "1/8", "pie"),
        lambda oracles: queries.allocate_ordinally(oracles, S / 2),
        lambda oracles: queries.allocate_ordinally(oracles, 3 * S),
        lambda oracles: queries.cut_and_choose(oracles[:2]),
        queries.last_diminisher,
        queries.even_paz,
        queries.selfridge_conway,
    ],
)
def test_every_step_is_a_whole_sentence(run):
    lines = []
    with queries.explain(lines.append):
        run(list(map(ExplicitOracle, ROWS)))
    assert lines and all(line.endswith(".") for line in lines)
    assert not [line for line in lines if re.search(r"None|[{}]|\S  | [.,;]", line)]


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
