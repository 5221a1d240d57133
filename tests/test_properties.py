"""Properties of the public API, against answers that share nothing with the solvers."""

from itertools import pairwise
from typing import NamedTuple

import pytest
from gmpy2 import mpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactcake import Valuation, allocate, maximin_share, share_curve
from exactcake.rules.catalogue import RULES
from tests.definitions import is_share
from tests.strategies import fractions, instances, separations, shapes, valuations
from tests.support import integral

EPSILON = mpq(1, 16)
few = settings(max_examples=30)


class Question(NamedTuple):
    """The first arguments of `maximin_share`."""

    v: Valuation
    k: int
    s: mpq
    shape: str


@st.composite
def questions(draw, fewest_parts=1, most_parts=4, segments=6, shapes=shapes):
    v = draw(valuations(segments=segments))
    k = draw(st.integers(fewest_parts, most_parts))
    shape = draw(shapes)
    return Question(v, k, draw(separations(v.length, k, shape)), shape)


def share(question, **changes):
    return maximin_share(*question._replace(**changes)).value


def are_separated(pieces, span, s, shape):
    start, end = span
    pieces = sorted(pieces)
    last_allowed = end if shape == "cake" else pieces[0].start + (end - start) - s
    return (
        start <= pieces[0].start
        and pieces[-1].end <= last_allowed
        and all(piece.start <= piece.end for piece in pieces)
        and all(left.end + s <= right.start for left, right in pairwise(pieces))
    )


@few
@given(questions(most_parts=3, segments=4))
def test_the_share_is_the_one_that_z3_finds(question):
    assert is_share(share(question), *question)


@settings(max_examples=10)
@given(questions(fewest_parts=3, most_parts=3, segments=3))
def test_the_share_of_the_two_lowest_is_the_one_that_z3_finds(question):
    assert is_share(maximin_share(*question, lowest=2).value, *question, lowest=2)


@given(questions())
def test_the_partition_is_separated_and_attains_the_share(question):
    v, k, s, shape = question
    found = maximin_share(*question)
    assert len(found.partition) == k
    assert are_separated(found.partition, v.span, s, shape)
    assert min(integral(v, *piece) for piece in found.partition) == found.value


@given(questions(), st.sampled_from([3, mpq(1, 7), 10**30]), st.sampled_from([0, -5, 10**20]))
def test_the_share_does_not_depend_on_units(question, factor, shift):
    v, _, s, _ = question
    stretched = Valuation([factor * x + shift for x in v.breakpoints], v.densities)
    richer = Valuation(v.breakpoints, [factor * density for density in v.densities])
    assert share(question, v=stretched, s=factor * s) == share(question)
    assert share(question, v=richer) == share(question)


@given(questions())
def test_the_share_is_the_same_in_a_mirror(question):
    v = question.v
    mirrored = Valuation([-x for x in reversed(v.breakpoints)], v.densities[::-1])
    assert share(question, v=mirrored) == share(question)


@given(questions(), fractions())
def test_a_smaller_separation_never_lowers_the_share(question, fraction):
    without_gaps = mpq(1, question.k)
    assert share(question) <= share(question, s=fraction * question.s) <= without_gaps
    assert share(question, s=0) == without_gaps


@given(questions(fewest_parts=2))
def test_fewer_parts_never_lower_the_share(question):
    assert share(question) <= share(question, k=question.k - 1)


@given(questions(fewest_parts=2, shapes=st.just("pie")))
def test_a_pie_lies_between_two_cakes(question):
    """Cutting the pie open spoils at most one piece, and joining a cake's ends loses no gap."""
    assert share(question) <= share(question, k=question.k - 1, shape="cake")
    v, _, s, _ = question
    if s > 0:
        _, end = v.span
        with_a_spare_gap = Valuation([*v.breakpoints, end + s], [*v.densities, 0])
        assert share(question, shape="cake") <= share(question, v=with_a_spare_gap)


@few
@given(questions(fewest_parts=2, shapes=st.just("cake")))
def test_the_curve_passes_through_the_share(question):
    v, k, s, _ = question
    assert share_curve(v, k)(s) == share(question)


def owed(instance, rule, v):
    """What docs/rules.rst promises to an agent, by way of the share that is tested above."""
    n = len(instance.names)
    if rule == "equitable":
        return 0
    k = 2 * n - 1 if rule == "ordinal" else n
    gaps = k - 1
    if instance.shape == "pie":
        k += 1
        gaps = k
    if gaps * instance.separation > v.length:
        return 0
    value = maximin_share(v, k, instance.separation, instance.shape).value
    return value - EPSILON if rule == "approx-mms" else value


@pytest.mark.parametrize("rule", [name for name in RULES if name != "nash"])
@few
@given(instance=instances(agents=3, segments=4))
def test_every_rule_keeps_its_promises(rule, instance):
    assume(rule != "ordinal" or instance.separation > 0)  # Its knife moves in steps of s.
    epsilon = EPSILON if rule == "approx-mms" else None
    allocation = allocate(instance, rule, epsilon=epsilon)
    pieces = [allocation[name].piece for name in instance.names]
    assert are_separated(pieces, instance.span, instance.separation, instance.shape)
    for name, v in zip(instance.names, instance.valuations):
        portion = allocation[name]
        assert integral(v, *portion.piece) == portion.value
        assert portion.value >= portion.guarantee >= owed(instance, rule, v)
        if rule == "envy-free":
            assert portion.value == max(integral(v, *piece) for piece in pieces)
    if rule == "equitable":
        assert len({portion.value for portion in allocation}) == 1


@few
@given(instances(agents=3, segments=4))
def test_no_fair_rule_beats_an_optimum_at_its_own_aim(instance):
    values = {}
    for rule in ("mms", "balanced", "utilitarian", "leximin"):
        portions = allocate(instance, rule)
        values[rule] = sorted(integral(instance[p.agent], *p.piece) for p in portions)
    assert sum(values["utilitarian"]) == max(map(sum, values.values()))
    assert values["leximin"] == max(values.values())
