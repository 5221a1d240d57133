"""A forgery for each condition that pins, entitlements and prices add."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import Instance, allocate, assess, best_ratio, maximin_shares
from exactcake.checker.certificates import Prices
from exactcake.checker.claims import DemandsClaim
from exactcake.checker.lemmas.line import line_of
from exactcake.checker.proofs.prices import verify_prices
from exactcake.checker.report import Rejected
from exactcake.model.demand import Demand
from exactcake.results.parts import setting_fields
from tests.checker.forging import (
    ForgeryAccepted,
    accepted,
    pieces,
    rejected,
    with_details,
    with_first,
)
from tests.checker.test_forged_allowed import SLOPES, moved, with_optima
from tests.checker.test_forged_assessments import saying

ROWS = {"Ann": [1, 0, 0, 1, 1, 0, 0, 0], "Ben": [0, 0, 0, 0, 0, 0, 1, 0]}
SORTED = ("sorted_values", "unconstrained_values")
each_line = pytest.mark.parametrize("grid", [None, 1])
each_shape = pytest.mark.parametrize("shape", ["cake", "pie"])


@each_line
@each_shape
def test_a_piece_contains_its_pin(shape, grid):
    instance = Instance(ROWS, 1, shape, grid=grid, pin="Ann=2-4")
    result = allocate(instance)
    for piece in [(2, 4), (1, 4), (2, 5)]:
        accepted(instance, moved(instance, result, piece, (6, 7)))
    for piece in [(3, 5), (0, 3)]:
        rejected("does not contain her pin", instance, moved(instance, result, piece, (6, 7)))


def test_a_pin_may_lie_on_a_pieces_second_lap():
    instance = Instance({"Ann": ROWS["Ann"]}, 1, "pie", pin="Ann=0-1")
    accepted(instance, moved(instance, allocate(instance), (7, 9)))
    rejected("her pin", instance, moved(instance, allocate(instance), (3, "17/2")))


@each_line
@each_shape
def test_shares_beside_a_pin(shape, grid):
    instance = Instance([[1] * 8] * 3, 1, shape, grid=grid, pin={0: (3, 4)})
    shares = maximin_shares(instance)
    accepted(instance, shares)
    for change in ({"value": mpq(1, 4)}, {"partition": pieces((2, 4))}, {"owners": (0,)}):
        rejected("not that of her pin", instance, with_first(shares, "shares", **change))
    own = maximin_shares(instance, agent=1)
    too_near = with_first(own, "shares", partition=pieces((1, 3), (5, 7)))
    rejected("too near the pin", instance, too_near)
    too_low = with_first(own, "shares", partition=pieces((1, 2), (5, 6)), value=mpq(1, 8))
    rejected("", instance, too_low)


@each_line
@each_shape
def test_a_ratio_beside_pins_can_be_beaten(shape, grid):
    instance = Instance([[1] * 12] * 3, 1, shape, grid=grid, pin={0: (8, 9), 1: (3, 4)})
    result = allocate(instance, "leximin", fair="none")
    poor = [(8, 9), (3, 4), (5, 7)] if grid is None else [(8, 11), (0, 4), (5, 7)]
    rejected("can be beaten", instance, with_optima(instance, result, poor, poor))


@each_line
@each_shape
def test_the_step_keeps_to_the_rooms(shape, grid):
    """Ann's pin leaves Ben [0, 2] and [6, 9] on a cake. On a pie those are one room."""
    instance = Instance({"Ann": [1] * 9, "Ben": [1] * 9}, 1, shape, grid=grid, pin="Ann=3-5")
    line = line_of(instance)
    most = mpq(3 if shape == "cake" else 5, 9)
    for ben in (Demand(1, most), Demand(1, most, strict=True)):
        assert line.can_meet([ben]) != ben.strict
        assert line.can_meet([Demand(0), ben]) != ben.strict
    ann = mpq(5 if shape == "cake" else 2, 9)
    assert line.can_meet([Demand(0, ann), Demand(1, most)])
    assert not line.can_meet([Demand(0, ann, strict=True), Demand(1, most)])
    assert line.can_repeat(Demand(0, mpq(2, 9)), 5)
    assert not line.can_repeat(Demand(0, mpq(2, 9), strict=True), 1)


def test_a_pinned_agent_must_have_a_piece():
    instance = Instance(ROWS, 1, pin="Ann=2-4")
    rejected(
        "verdict on allowed", instance, saying(assess(instance, [[], (6, 7)]), "allowed", True)
    )


def test_pins_have_no_best_ratio():
    instance = Instance([[1] * 4], 1, pin={0: (0, 4)})
    result = replace(best_ratio(instance.replace(pin=False)), **setting_fields(instance.setting))
    rejected("no best ratio", instance, result)


@each_line
@pytest.mark.parametrize("order", [None, ["Ann", "Ben"]])
def test_entitlements(grid, order):
    instance = Instance({"Ann": [1] * 6, "Ben": [1] * 6}, 0, grid=grid)
    result = allocate(instance, "leximin", entitlements=[1, 2], order=order)
    assert [(p.value, p.guarantee) for p in result] == [(mpq(1, 3),) * 2, (mpq(2, 3), mpq(1, 2))]
    rejected("", instance, with_details(result, entitlements=None))
    unfair = allocate(instance, "leximin", fair="none", order=order)
    for entitlements in ((1, 1, 1), (-1, -1)):
        forged = with_details(unfair, entitlements=tuple(map(mpq, entitlements)))
        if entitlements[0] < 0:
            forged = with_details(forged, **dict.fromkeys(SORTED, (mpq(-1, 2),) * 2))
        rejected("one positive entitlement", instance, forged)
    halves = dict.fromkeys(SORTED, (mpq(1, 4), mpq(1, 2)))
    rejected(
        "can be beaten", instance, with_details(unfair, entitlements=(mpq(1), mpq(2)), **halves)
    )


def test_an_envy_free_optimum_has_no_entitlements():
    instance = Instance([[1] * 6] * 2, 0)
    result = allocate(instance, "leximin", fair="envy-free")
    rejected("no entitlements", instance, with_details(result, entitlements=(mpq(1), mpq(1))))


def test_agents_with_one_valuation_differ_by_their_entitlements():
    instance = Instance([[1, 1, 4]] * 2, 0, grid=1)
    result = allocate(instance, "leximin", fair="none", entitlements=[2, 1])
    poor = moved(instance, result, (0, 2), (2, 3))
    values = dict.fromkeys(SORTED, (mpq(1, 6), mpq(2, 3)))
    poor = with_details(poor, unconstrained_pieces=pieces((0, 2), (2, 3)), **values)
    rejected("can be beaten", instance, poor)


def test_what_a_bound_allows():
    """In this order the least value is 1/4, and in the other it is 3/4."""
    result = allocate(SLOPES, "leximin", fair="none", order=["Ben", "Ann"])
    assert result.sorted_values[0] == mpq(1, 4)
    checked = accepted(SLOPES, with_details(result, bound=mpq(1))).checked
    assert "in no order can the least be more than 1" in checked
    rejected("'orders' is wrong", SLOPES, with_details(result, orders="all"))
    rejected("'orders' is wrong", SLOPES, with_details(result, orders="all", bound=mpq(1)))
    rejected("cost no more", SLOPES, with_details(result, bound=mpq(1, 2)))
    rejected("cost no more", SLOPES, with_details(result, orders="all", bound=mpq(1, 4)))
    rejected("cannot be proved", SLOPES, with_details(result, bound=mpq(1, 5)))
    best = allocate(SLOPES, "leximin")
    rejected("'orders' is wrong", SLOPES, with_details(best, bound=mpq(1, 2)))
    rejected("'orders' is wrong", SLOPES, with_details(best, orders="this"))
    free = SLOPES.replace(grid=False)
    result = allocate(free, "leximin", fair="none", order=["Ben", "Ann"])
    rejected("cannot be proved", free, with_details(result, bound=mpq(1)))
    rejected("'orders' is wrong", SLOPES, with_details(allocate(SLOPES, "balanced"), bound=mpq(1)))


def refuses(reason, instance, values, prices):
    claim = DemandsClaim(instance, tuple(Demand(i, mpq(x)) for i, x in enumerate(values)))
    try:
        verify_prices(claim, Prices(list(map(mpq, prices))))
    except Rejected as fault:
        assert reason and reason in str(fault)
    else:
        if reason:
            raise ForgeryAccepted(reason)


def test_prices():
    cake = Instance([[1] * 5] * 2, 1, grid=1)
    refuses(None, cake, ["3/5", "2/5"], [1] * 6)
    refuses("cost no more", cake, ["2/5", "2/5"], [1] * 6)
    refuses("cost no more", cake, ["2/5", "2/5"], [0] * 6)
    refuses("one price for each", cake, ["2/5", "2/5"], [1] * 5)
    refuses("negative", cake, [0, 0], [-1, -1, -1, -1, -1, -1])
    refuses(None, cake, [2, 0], [0] * 6)
    pie = Instance([[1] * 6] * 2, 1, "pie", grid=1)
    refuses(None, pie, ["1/2", "1/3"], [1] * 6)
    refuses("cost no more", pie, ["1/3", "1/3"], [1] * 6)
    refuses("one price for each", pie, ["1/3", "1/3"], [1] * 7)
    # The cheapest piece may wrap round, or start on the last point.
    refuses("cost no more", pie, ["1/3", "1/3"], [0, 0, 1, 0, 1, 0])
    refuses("cost no more", cake, ["4/5", 0], [1, 1, 1, 1, 1, 0])
