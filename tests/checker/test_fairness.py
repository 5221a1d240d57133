"""Each definition of worths, at the edge where it turns."""

import pytest
from gmpy2 import mpq

from exactcake import InputError
from exactcake.checker.checks.fairness import (
    OwnProperty,
    Worths,
    definition_of,
    holds,
    is_monotone,
    witness_against,
)


def worths(own, others):
    """Ann has items with these worths to her, and Ben has others. He is content, with no share."""
    items = [[list(map(mpq, own)), list(map(mpq, others))], [[], [mpq(1)]]]
    return Worths(
        ["Ann", "Ben"],
        2,
        value=lambda i, j: sum(items[i][j], mpq(0)),
        share=lambda i, parts: mpq(0 if i else 1, parts),
        items=lambda i, j: items[i][j],
    )


@pytest.mark.parametrize(
    ("name", "own", "others", "witness"),
    [
        ("ef1", ["1/4"], ["1/4", "1/2"], None),
        (
            "ef1",
            ["1/5"],
            ["1/4", "1/2"],
            "Ann envies Ben by 11/20, more than any one item is worth",
        ),
        ("ef1", ["1/4"], [], None),
        ("efx", ["1/2"], ["1/4", "1/2"], None),
        ("efx", ["1/4"], [0, "1/2"], None),
        ("efx", ["1/4"], ["1/4", "1/2"], "Ann envies Ben by 1/2, more than an item worth 1/4"),
        ("1/2-mms-fair", ["1/4"], [], None),
        ("1/2-mms-fair", ["1/8"], [], "Ann has 1/8, which is 1/8 short of 1/2 of her share 1/2"),
        ("1-out-of-4", ["1/8"], [], "Ann has 1/8, which is 1/8 short of her 1-out-of-4 share 1/4"),
        ("envy-at-most-1/4", ["1/4"], ["1/2"], None),
        ("envy-at-most-1/4", ["1/4"], ["3/5"], "Ann envies Ben by 7/20"),
    ],
)
def test_a_definition(name, own, others, witness):
    definition = definition_of(name)
    assert witness_against(definition, worths(own, others)) == witness
    assert holds(definition, worths(own, others)) == (witness is None)


def test_an_own_property():
    def judged(function):
        return witness_against(
            definition_of(OwnProperty("a.py:f").judged_by(function)), worths([1], [])
        )

    assert judged(lambda values: values == [[1, 0], [0, 1]]) is None
    assert judged(lambda values: False) == "the function returns False"
    with pytest.raises(InputError, match="True or False"):
        judged(lambda values: 1)


def test_which_properties_survive_growth():
    assert all(map(is_monotone, ["proportional", "mms-fair", "3/4-mms-fair", "1-out-of-3"]))
    assert not any(map(is_monotone, ["envy-free", "ef1", "equitable", "a.py:mms-fair"]))
