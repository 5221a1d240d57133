"""A forgery for each condition that pins, entitlements and prices add."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import Instance, allocate, assess, best_ratio, maximin_shares
from exactcake.checker.certificates import Prices
from exactcake.checker.claims import DemandsClaim
from exactcake.checker.lemmas.leximin import leximin_beatable
from exactcake.checker.lemmas.line import line_of
from exactcake.checker.proofs.prices import verify_prices
from exactcake.checker.report import Rejected
from exactcake.model.demand import Demand
from exactcake.results.parts import setting_fields
from tests.allowed.enumeration import Board, in_order
from tests.checker.forging import (
    ForgeryAccepted,
    accepted,
    pieces,
    rejected,
    with_details,
    with_first,
)
from tests.checker.test_forged_allocations import balanced, crowd
from tests.checker.test_forged_allowed import SLOPES, moved, with_optima
from tests.checker.test_forged_assessments import saying
from tests.checker.test_grid_lemmas import agrees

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
    assert assess(instance, [(2, 4), (6, 7)]).properties["allowed"]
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
    for entitlements in ((1, 1, 1), (-1, -1), (1, 0)):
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
    refuses("negative", cake, [0, 0], [1, -9, 1, 1, 1, 1])
    refuses(None, cake, [2, 0], [0] * 6)
    pie = Instance([[1] * 6] * 2, 1, "pie", grid=1)
    refuses(None, pie, ["1/2", "1/3"], [1] * 6)
    refuses("cost no more", pie, ["1/3", "1/3"], [1] * 6)
    refuses("one price for each", pie, ["1/3", "1/3"], [1] * 7)
    # The cheapest piece may wrap round, or start on the last point.
    refuses("cost no more", pie, ["1/3", "1/3"], [0, 0, 1, 0, 1, 0])
    refuses("cost no more", cake, ["4/5", 0], [1, 1, 1, 1, 1, 0])


@each_line
@pytest.mark.parametrize("order", [None, ["Ann", "Ben", "Cy"]])
@pytest.mark.parametrize("weight", [mpq(1, 4), mpq(4)])
def test_the_second_value_can_be_beaten_at_any_scale(grid, order, weight):
    """Ann can have no more than she has, but Ben can gain from Cy."""
    rows = {"Ann": [1] + [0] * 6 + [3], "Ben": [0] + [1] * 6 + [0], "Cy": [0] + [1] * 6 + [0]}
    instance = Instance(rows, 0, grid=grid, closed="7-8" if order is None else None)
    weights = [weight * (4 if order is None else 1), weight, weight]
    best = allocate(instance, "leximin", fair="none", entitlements=weights, order=order)
    poor = moved(instance, best, (0, 1), (1, 3), (3, 7 if order is None else 8))
    values = tuple(sorted(portion.value / w for portion, w in zip(poor, weights)))
    assert values[0] == best.sorted_values[0]
    free = tuple(portion.piece for portion in poor)
    poor = with_details(poor, unconstrained_pieces=free, **dict.fromkeys(SORTED, values))
    rejected("can be beaten", instance, poor)


@pytest.mark.parametrize("order", [None, [0, 2, 1], [2, 0, 1]])
def test_two_pins_on_a_pie_against_enumeration(order):
    board = Board([[1] * 6, [1, 2] * 3, [2, 1] * 3], 0, "pie", 1, pin={1: (0, 1), 2: (3, 4)})
    plans = [plan for plan in board.allocations() if order is None or in_order(board, plan, order)]
    outcomes = {tuple(board.values(plan)) for plan in plans}
    line = line_of(board.instance())
    for outcome in outcomes:
        agrees(line.can_meet([Demand(i, mpq(x)) for i, x in enumerate(outcome)], order), True)
    board = Board([[0, 1, 1, 0, 0, 0], [1] * 6, [1] * 6], 0, "pie", 1, pin=board.pin)
    agrees(line_of(board.instance()).can_meet([Demand(0, mpq(1)), Demand(1), Demand(2)]), True)


def test_a_pinned_pie_is_opened_everywhere():
    """The best piece for Ann reaches back past both her pin's start and the pie's."""
    instance = Instance([[1, 0, 0, 0, 0, 1], [1, 0, 4, 4, 0, 0]], 1, "pie", pin={0: (0, 1)})
    assert line_of(instance).can_meet([Demand(0, mpq(1)), Demand(1, mpq(1, 2))])
    alone = Instance([instance[0]], 1, "pie", pin={0: (0, 1)})
    rejected("higher ratio", alone, balanced(alone, [(0, 5)]))


def test_an_unlisted_order_is_read_only_as_earlier_releases_meant_it(monkeypatch):
    monkeypatch.setattr("exactcake.model.limits.BALANCED_AGENTS", 1)
    instance = crowd(11)
    unlisted = with_details(allocate(instance, "balanced"), order=None)
    rejected("'orders' is wrong", instance, unlisted)
    pinned = instance.replace(pin={10: (0, "1/2")})
    unlisted = with_details(allocate(pinned, "balanced"), order=None, orders="theorem-3.1")
    rejected("'orders' is wrong", pinned, unlisted)


def test_a_bound_may_be_the_least_value_itself():
    instance = Instance({"Ann": [1, 1, 0], "Ben": [1, 1, 1]}, 0, grid=1)
    result = allocate(instance, "leximin", order=["Ann", "Ben"])
    assert result.sorted_values == (mpq(1, 2), mpq(2, 3))
    accepted(instance, with_details(result, orders="all", bound=mpq(1, 2)))
    accepted(instance, with_details(result, orders=None))


def test_no_piece_may_enter_the_separator_before_the_opening():
    pie = Instance([[0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 0, 1]], 2, "pie", closed="0-3")
    lopsided = moved(pie, allocate(pie, "balanced", opening=3), (3, "13/4"), ("21/4", 6))
    rejected("in the separator before", pie, with_details(lopsided, opening=mpq(3, 2)))


def test_a_partition_is_checked_even_where_none_fits():
    instance = Instance([[1] * 4], 1, grid=1, shortest=2)
    shares = maximin_shares(instance, 2)
    assert accepted(instance, shares) and not shares[0].partition
    rejected("", instance, with_first(shares, "shares", partition=pieces((0, 2), (2, 4))))


@pytest.mark.parametrize("weight", [mpq(1, 4), mpq(4)])
def test_an_agent_may_be_held_at_her_floor_whatever_her_weight(weight):
    line = line_of(Instance([[1, 0, 0], [0, 1, 1]], 0))
    floors = [Demand(0, mpq(1)), Demand(1)]
    weights = [4 * weight, weight]
    values = [1 / weights[0], mpq(1, 2) / weight]
    agrees(leximin_beatable(line, floors, None, values, weights), True)
