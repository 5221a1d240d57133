import re

import pytest
from gmpy2 import mpq

from exactcake import queries
from exactcake.queries import ExplicitOracle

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
