"""A forgery for each condition that the constraints add."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import (
    InputError,
    Instance,
    Valuation,
    allocate,
    assess,
    best_ratio,
    check,
    feasible,
    maximin_share,
    maximin_shares,
)
from exactcake.checker.certificates import Piecewise, Tables
from exactcake.checker.checks.allowed import not_allowed
from exactcake.checker.checks.shares import PLAIN_SHARES
from exactcake.checker.claims.welfare import Taker, Welfare
from exactcake.checker.lemmas.line import line_of
from exactcake.checker.proofs.table_steps import step_holds
from exactcake.model.closed import pauses
from exactcake.model.demand import Demand
from exactcake.model.geometry import Piece
from exactcake.results.feasibility import Bundle
from exactcake.results.parts import setting_fields
from exactcake.rules.catalogue import RULES
from exactcake.solvers.welfare.totals import best_total
from tests.checker.forging import (
    ForgeryAccepted,
    accepted,
    allocation,
    pieces,
    rejected,
    with_details,
    with_first,
)
from tests.checker.test_forged_assessments import optimal, saying
from tests.support import unweighted

FLAT = Instance({"Ann": [1] * 8, "Ben": [1] * 8}, 1, grid=1)
"""Both shares are 3/8, where with no grid they would be 7/16."""

SLOPES = Instance({"Ann": [4, 3, 2, 1, 1, 1], "Ben": [1, 1, 1, 2, 3, 4]}, 0, grid=1)
EFFICIENT = ["utilitarian", "least-waste", "leximin", "nash"]


def ends(shape="cake", **constraints):
    """Each wants only her own end, so the pieces can move at no cost."""
    return Instance({"Ann": [1] + [0] * 7, "Ben": [0] * 7 + [1]}, 1, shape, **constraints)


def moved(instance, result, *pairs):
    """The allocation with other pieces, and with their true values and bookings."""
    portions = [
        replace(p, start=x.start, end=x.end, value=v.value(x), bookings=pauses(instance.setting, x))
        for p, v, x in zip(result, instance.cumulatives, pieces(*pairs))
    ]
    return replace(result, portions=tuple(portions))


NOT_ALLOWED = [
    ({"grid": 2}, (0, 3), "ends off the grid"),
    ({"grid": "rows"}, (0, "3/2"), "ends off the grid"),
    ({"closed": "1-3"}, (0, 2), "ends in closed time"),
    ({"grid": 1, "closed": "1-2", "unbroken": True}, (0, 3), "not unbroken"),
    ({"grid": 1, "closed": "1-2", "shortest": 2}, (0, 2), "shorter than 2"),
    ({"grid": 1, "longest": [2, 4]}, (0, 3), "longer than 2"),
]


@pytest.mark.parametrize(("constraints", "piece", "reason"), NOT_ALLOWED)
def test_a_piece_that_is_not_allowed(constraints, piece, reason):
    instance = ends(**constraints)
    result = allocate(instance)
    accepted(instance, moved(instance, result, result["Ann"].piece, (6, 8)))
    rejected(reason, instance, moved(instance, result, piece, (6, 8)))
    answer = feasible(instance, 1)
    answer = replace(answer, bundles=(answer.bundles[0], Bundle("Ben", 1, pieces((6, 8)), 1)))
    rejected(reason, instance, with_first(answer, "bundles", pieces=pieces(piece)))
    best = best_ratio(instance)
    best = replace(
        best, bundles=(best["Ann"], replace(best["Ben"], pieces=pieces((6, 8)), value=1))
    )
    rejected(reason, instance, with_first(best, "bundles", pieces=pieces(piece), value=1))
    shares = maximin_shares(instance, 1, agent="Ann")
    rejected(reason, instance, with_first(shares, "shares", partition=pieces(piece)))
    found = assess(instance, [piece, (6, 8)])
    assert reason in found.witnesses["allowed"]
    rejected("verdict on allowed", instance, saying(found, "allowed", True))


def test_the_edges_of_what_is_allowed():
    instance = Instance([[1] * 7], 0, grid=2, closed="2.5-3", shortest="1/2", longest=4)
    for pair in [(6, 7), (2, "5/2"), (3, 4), (3, 7), (2, 6), (0, 4)]:
        assert not_allowed(instance, 0, *pieces(pair)) is None
    shifted = Instance([[1] * 6], 0, "pie", grid=2)
    assert not_allowed(shifted, 0, *pieces((4, 8))) is None
    for subject, pair in [(instance, (1, 4)), (instance, (2, 7)), (shifted, (4, 7))]:
        if not_allowed(subject, 0, *pieces(pair)) is None:
            raise ForgeryAccepted(pair)


def test_steps_count_from_the_cakes_start():
    instance = Instance([Valuation([1, 10], [1])], 0, grid=3)
    assert not_allowed(instance, 0, *pieces((4, 7))) is None
    for x in (3, 5):
        assert not_allowed(instance, 0, *pieces((1, x))) == "ends off the grid"


def test_a_breakpoint_is_not_on_a_grid_of_steps():
    assert not_allowed(ends(grid=2), 0, *pieces((1, 2))) == "starts off the grid"


def test_other_constraints():
    result = allocate(ends(grid=1))
    rejected("other constraints: grid", ends(grid="1/2"), result)
    rejected("other constraints: grid", ends(), result)


def test_a_constrained_share_needs_the_whole_instance():
    with pytest.raises(InputError, match="whole Instance"):
        check(FLAT["Ann"], maximin_shares(FLAT)["Ann"])


def test_wrong_bookings():
    instance = ends(closed="1-2")
    result = moved(instance, allocate(instance), (0, 3), (4, 8))
    accepted(instance, result)
    rejected("bookings", instance, with_first(result, "portions", bookings=()))
    rejected("bookings", instance, with_first(result, "portions", bookings=pieces((0, 1), (2, 4))))


def test_a_rule_that_has_no_promises_on_a_grid():
    result = allocation(FLAT, "equitable", [(0, 3), (5, 8)], ["3/8"] * 2, order=("Ann", "Ben"))
    rejected("does not work in this setting", FLAT, result)


@pytest.mark.parametrize("rule", ["mms", "balanced", *EFFICIENT])
def test_what_every_rule_promises(rule):
    instance = ends(grid=1)
    result = allocate(instance, rule)
    assert accepted(instance, result).checked
    rejected("too short", instance, moved(instance, result, (0, 3), (3, 8)))
    rejected("off the grid", instance, moved(instance, result, (0, "5/2"), ("7/2", 8)))
    rejected("value is off", instance, with_first(result, "portions", value=mpq(2)))
    flat = allocate(FLAT, rule)
    rejected("more than the stated", FLAT, with_first(flat, "portions", guarantee=mpq(1, 4)))


@pytest.mark.parametrize("rule", ["balanced", *EFFICIENT])
@pytest.mark.parametrize(
    ("shape", "constraints", "full", "idle"),
    [
        ("cake", {}, [(0, 3), (4, 8)], [(0, 2), (4, 8)]),
        ("cake", {"longest": [3, 3]}, [(0, 3), (5, 8)], [(0, 3), (6, 8)]),
        ("cake", {"longest": [3, 3]}, [(0, 3), (5, 8)], [(0, 2), (5, 8)]),
        ("cake", {"longest": [2, 2], "closed": "1-3"}, [(0, 4), (6, 8)], [(0, 1), (6, 8)]),
        ("cake", {"longest": [2, 2], "closed": "5-7"}, [(0, 2), (4, 8)], [(0, 2), (7, 8)]),
    ],
)
def test_an_idle_slot(rule, shape, constraints, full, idle):
    instance = ends(shape, grid=1, **constraints)
    result = allocate(instance, rule)
    accepted(instance, moved(instance, result, *full))
    rejected("idle slot", instance, moved(instance, result, *idle))


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_an_idle_slot_at_either_end(shape):
    middle = {"Ann": [0, 0, 1, 0, 0, 0, 0, 0], "Ben": [0, 0, 0, 0, 0, 1, 0, 0]}
    last_end = 7 if shape == "pie" else 8
    for longest, idle in (([3, 2], [(1, 3), (4, 6)]), ([2, 4], [(1, 3), (4, 7)])):
        instance = Instance(middle, 1, shape, grid=1, longest=longest)
        rejected("idle slot", instance, moved(instance, allocate(instance, "leximin"), *idle))
    instance = Instance(middle, 1, shape, grid=1)
    accepted(instance, moved(instance, allocate(instance, "leximin"), (0, 3), (4, last_end)))


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_false_shares(shape):
    instance = FLAT.replace(shape=shape)
    shares = maximin_shares(instance, agent="Ann")

    def stating(value, *pairs, **changes):
        return with_first(shares, "shares", value=mpq(value), partition=pieces(*pairs), **changes)

    accepted(instance, stating("3/8", (0, 3), (4, 7)))
    rejected("comes with 0 pieces", instance, stating("3/8"))
    allocation = allocate(instance, "leximin")
    higher = allocation["Ann"].guarantee + mpq(1, 8)
    if allocation["Ann"].value >= higher:
        rejected(
            "less than the stated", instance, with_first(allocation, "portions", guarantee=higher)
        )
    rejected("is more than the stated", instance, stating("1/4", (0, 2), (4, 6)))
    rejected("is more than the stated", instance, stating(0, (0, 0), (4, 4)))
    rejected("Ann", instance, stating("3/8", (0, 3), (4, 6)))
    rejected("of a kind that this setting does not have", instance, stating("3/8", lowest=2))
    rejected("of a kind that this setting does not have", instance, stating("3/8", pieces=2))
    rejected("has no meaning", instance, stating("3/8", parts=0))
    rejected("that method", instance, stating("3/8", method="appendix-a"))


def test_a_share_has_no_partition_just_if_none_fits():
    instance = Instance([[1, 0, 0, 0]], "3/2", closed="1-4")
    roomy = maximin_shares(instance, 2)
    assert PLAIN_SHARES in accepted(instance, roomy).checked
    rejected("comes with 0 pieces", instance, with_first(roomy, "shares", partition=()))
    crowded = maximin_shares(instance, 3)
    assert crowded[0].partition == () and accepted(instance, crowded)
    rejected("do not fit", instance, with_first(crowded, "shares", value=mpq(1, 9)))
    hidden = pieces((0, 0), (2, 2), (4, 4))
    rejected("in closed time", instance, with_first(crowded, "shares", partition=hidden))


def test_an_idle_slot_across_the_end_of_a_pie():
    rows = [[0, 1, 0, 0, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0, 0, 0], [0, 0, 0, 0, 0, 1, 0, 0]]
    instance = Instance(rows, 1, "pie", grid=1, longest=[3, 1, 1])
    result = allocate(instance, "leximin")
    accepted(instance, moved(instance, result, (7, 10), (3, 4), (5, 6)))
    rejected("idle slot", instance, moved(instance, result, (0, 2), (3, 4), (5, 6)))


def test_a_ratio_can_be_beaten_although_one_agent_gets_nothing():
    instance = Instance([[1, 1], [1, 0]], 0, grid=1)
    ann, ben = best = best_ratio(instance)
    half = replace(ann, pieces=pieces((1, 2)), value=mpq(1, 2))
    bundles = half, replace(ben, pieces=pieces((0, 1)), value=mpq(1))
    rejected("higher ratio", instance, replace(best, bundles=bundles, ratio=mpq(1)))


def test_a_better_allocation_may_only_just_meet_a_floor():
    instance = Instance([[1, 1], [1, 0]], 0, grid=1)
    result = allocate(instance, "utilitarian", fair="none")
    poor = [(0, 2), (2, 2)]
    rejected("can be beaten", instance, with_optima(instance, result, poor, poor))
    lone = Instance([[1, 2, 0], [0, 0, 1], [1, 1, 1]], 0, grid=1, longest=[3, 3, 0])
    result = allocate(lone, "utilitarian", fair="none")
    poor = [(0, 1), (1, 3), (3, 3)]
    rejected("can be beaten", lone, with_optima(lone, result, poor, poor))


def test_a_pie_is_opened_at_the_ends_of_closed_stretches():
    """An empty piece may have to lie there, although no density changes."""
    instance = Instance([[1] + [0] * 40] * 2, 1, "pie", closed="7.1-9.3,17.7-20.9,30.2-33.6")
    welfare = Welfare(instance.setting, tuple(instance.cumulatives), (mpq(0),) * 2, False, None)
    starts = {x for _, starts in welfare.openings() for x in starts}
    if not starts >= {x for span in instance.constraints.closed for x in span}:
        raise ForgeryAccepted("an opening is missing")


def test_a_table_must_rise_where_a_closed_stretch_ends():
    """The earlier pieces gain all the way. An empty piece can follow them at 4, but not at 3."""
    zero, one, four, five = map(mpq, (0, 1, 4, 5))
    taker = Taker(
        Valuation([0, 5], [1]).cumulative, zero, Piecewise([zero], [zero], [zero]), [(one, four)]
    )
    assert [taker.closed_around(x) for x in (one, mpq(3), four)] == [(1, 1), (1, 4), (4, 4)]
    rising = Piecewise([zero], [one], [zero])
    true = Piecewise([zero, one, four], [one, zero, one], [zero, one, zero])
    assert step_holds(rising, five, taker, true, (zero, five), zero)
    if step_holds(rising, five, taker, true._replace(xs=[zero, one, five]), (zero, five), zero):
        raise ForgeryAccepted("the table rises too late")


def test_another_agents_point_keeps_bookings_apart():
    instance = Instance([[1] * 4] * 2, 0, closed="1-2")
    for x, is_connected in [(1, False), (2, False), (4, True)]:
        found = assess(instance, [[(0, 1), (2, 3)], (x, x)])
        assert found.properties["connected"] is is_connected
    assert assess(instance, [[(0, "3/2"), ("3/2", 3)], (4, 4)]).properties["allowed"]


def test_what_the_report_says_of_a_grid():
    said = " ".join(accepted(FLAT, allocate(FLAT, "balanced")).checked)
    for words in ("every piece is allowed", "no open slot is idle", "in any order", PLAIN_SHARES):
        assert words in said
    assert "larger product" in " ".join(accepted(FLAT, allocate(FLAT, "nash")).checked)


def test_a_negative_share_where_nothing_fits():
    instance = Instance([[1] * 4], 0, grid=1, shortest=3)
    shares = maximin_shares(instance, 2)
    rejected("is negative", instance, with_first(shares, "shares", value=mpq(-1)))


def test_a_false_share_with_closed_stretches_alone():
    instance = Instance([[1] * 5], 1, closed="2-3")
    shares = maximin_shares(instance, 2)
    rejected(
        "more than the stated",
        instance,
        with_first(shares, "shares", value=0, partition=pieces((0, 0), (1, 5))),
    )
    rejected("Agent 1", instance, with_first(shares, "shares", value=mpq(3, 4), partition=()))


def test_false_answers_about_demands():
    no = feasible(FLAT, "7/16")
    assert not no and accepted(FLAT, no)
    modest = (Bundle("Ann", mpq(1, 2)), Bundle("Ben", mpq(3, 8)))
    rejected("the demands can be met", FLAT, replace(no, bundles=modest))
    rejected("there is an allocation", FLAT, replace(no, pieces=2))


def test_a_ratio_that_can_be_beaten():
    best = best_ratio(SLOPES)
    poor = [(pieces((0, 2)), mpq(7, 12)), (pieces((2, 6)), mpq(10, 12))]
    bundles = tuple(replace(b, pieces=p, value=value) for b, (p, value) in zip(best, poor))
    rejected("higher ratio", SLOPES, replace(best, bundles=bundles, ratio=mpq(7, 5)))
    result = allocate(SLOPES, "balanced")
    lopsided = with_details(moved(SLOPES, result, (0, 2), (2, 6)), ratio=mpq(7, 5))
    rejected("higher ratio", SLOPES, lopsided)
    for orders in ("theorem-3.1", "this"):
        rejected("'orders' is wrong", SLOPES, with_details(result, orders=orders))
    rejected("stated ratio is wrong", SLOPES, with_details(result, ratio=mpq(2)))


def test_ten_agents_need_all_orders():
    for n in (10, 11):
        instance = Instance([[1] * n] * n, 0, grid=1)
        result = with_details(allocate(instance, "balanced"), orders="this")
        if n == 11:
            accepted(instance, result)
            result = with_details(result, orders="theorem-3.1")
        rejected("'orders' is wrong", instance, result)


def test_empty_pieces_at_one_point():
    instance = Instance([[1, 0, 0]] * 3, 0, grid=1, longest=[1, 1, 0])
    pairs = (0, 1), (1, 1), (1, 1)
    rejected("idle slot", instance, moved(instance, allocate(instance, "leximin"), *pairs))
    ordered = allocate(instance, "leximin", order=["Agent 1", "Agent 2", "Agent 3"])
    accepted(instance, moved(instance, ordered, *pairs))
    ordered = allocate(instance, "leximin", order=["Agent 1", "Agent 3", "Agent 2"])
    rejected("idle slot", instance, moved(instance, ordered, *pairs))


def test_a_ratio_that_is_best_only_in_its_own_order(monkeypatch):
    monkeypatch.setattr("exactcake.checker.checks.balanced._ALWAYS_ALL_ORDERS", 1)
    lopsided = moved(SLOPES, allocate(SLOPES, "balanced"), (0, 2), (2, 6))
    rejected("higher ratio", SLOPES, with_details(lopsided, ratio=mpq(7, 5), orders="this"))
    instance = Instance({"Ann": [1, 0, 1, 1], "Ben": [1, 1, 0, 1]}, 0, grid=1)
    result = moved(instance, allocate(instance, "balanced"), (0, 2), (2, 4))
    accepted(instance, with_details(result, ratio=mpq(1), orders="this"))
    rejected("higher ratio", instance, with_details(result, ratio=mpq(1), orders="all"))


def with_optima(instance, result, fair, free):
    """The result with these pieces for its two optima, and with the figures that they give."""
    details = RULES[result.rule].measures(unweighted(instance), pieces(*fair), pieces(*free))
    return with_details(
        moved(instance, result, *fair), **details, unconstrained_pieces=pieces(*free)
    )


@pytest.mark.parametrize("rule", EFFICIENT)
def test_an_optimum_that_can_be_beaten(rule):
    instance = Instance({"Ann": [4, 3, 2, 1, 1, 1, 1], "Ben": [1, 1, 1, 1, 2, 3, 4]}, 1, grid=1)
    best, poor = [(0, 3), (4, 7)], [(0, 2), (3, 7)]
    result = allocate(instance, rule)
    accepted(instance, with_optima(instance, result, best, best))
    rejected("can be beaten", instance, with_optima(instance, result, poor, best))
    rejected("can be beaten", instance, with_optima(instance, result, poor, poor))
    off_the_grid = [(0, "5/2"), ("7/2", 7)]
    rejected("off the grid", instance, with_optima(instance, result, best, off_the_grid))
    rejected("not proved in this setting", instance, with_details(result, fair="envy-free"))
    rejected("price", instance, with_details(result, price=mpq(1)))


def test_wrong_products():
    result = allocate(SLOPES, "nash")
    for detail in ("objective", "unconstrained"):
        rejected(detail, SLOPES, with_details(result, **{detail: mpq(1)}))


def test_false_assessments():
    found = assess(FLAT, [(0, 3), (5, 8)])
    rejected("not Pareto optimal", FLAT, optimal(found))
    rejected("verdict on allowed", FLAT, saying(found, "allowed", False))
    unsaid = {name: holds for name, holds in found.properties.items() if name != "allowed"}
    rejected("one verdict for each", FLAT, replace(found, properties=unsaid))
    better = {"Ann": pieces((0, "7/2")), "Ben": pieces(("9/2", 8))}
    values = dict.fromkeys(better, mpq(7, 16))
    rejected("not allowed", FLAT, replace(found, better=better, _better_values=values))


def test_closed_time_beside_a_piece_is_not_left_out():
    instance = Instance([[1] * 9] * 2, 1, closed="0-1,4-6,8-9")
    for pairs, is_exact in [
        ([(1, 4), (6, 8)], True),
        ([(1, 4), (7, 8)], True),
        ([(1, 3), (6, 8)], True),
        ([(1, 2), (6, 8)], False),
        ([(2, 4), (6, 8)], False),
        ([(1, 4), (6, 7)], False),
    ]:
        assert assess(instance, pairs).properties["exactly-separated"] is is_exact
    result = allocate(instance, "equitable")
    short = allocation(instance, "equitable", [(1, 2), (7, 8)], ["1/5"] * 2, order=result.order)
    rejected("too long", instance, short)


def test_bookings_are_one_piece_unless_they_must_be_unbroken():
    plan = [[(0, 1), (2, 3)], (6, 8)]
    assert assess(ends(grid=1, closed="1-2"), plan).properties["connected"]
    assert not assess(ends(grid=1, closed="1-2", unbroken=True), plan).properties["connected"]
    assert not assess(ends(closed="1-2"), [[(0, "3/2"), (2, 3)], (6, 8)]).properties["allowed"]
    assert not assess(ends(grid=1, closed="1-1.5"), plan).properties["connected"]


def test_tables_must_cover_an_empty_piece_beside_closed_time():
    """Tables for a longer closed stretch leave out pieces that this one allows."""
    agents = {"Ann": [1, 0, 0, 0], "Ben": [0, 0, 0, 1], "Cy": [1, 0, 0, 1]}
    longer = Instance(agents, 1, closed=[("3/2", "5/2")])
    result = allocate(longer, "utilitarian", fair="none")
    welfare = Welfare(longer.setting, tuple(longer.cumulatives), (mpq(0),) * 3, False, None)
    tables = best_total(welfare)[1]
    assert isinstance(tables, Tables) and accepted(longer, result, tables)
    for closed in [("3/2", 2), (2, "5/2")]:
        instance = Instance(agents, 1, closed=[closed])
        forged = replace(result, **setting_fields(instance.setting))
        forged = moved(instance, forged, *(Piece(*portion.piece) for portion in result))
        rejected("proof is wrong", instance, forged, tables)


def test_the_product_is_proved_even_where_fairness_seems_to_cost_nothing():
    """Both products are 0, but the fair allocation serves one agent where two can be served."""
    instance = Instance([[1, 0], [0, 1], [1, 1]], 0, grid=1)
    result = allocate(instance, "nash")
    best = [tuple(portion.piece) for portion in result]
    only_the_third = [(0, 0), (2, 2), (0, 2)]
    rejected("can be beaten", instance, with_optima(instance, result, only_the_third, best))


@pytest.mark.parametrize("rule", EFFICIENT)
@pytest.mark.parametrize("k", range(0, 16384, 2048))
def test_no_float_tells_two_slots_apart(rule, k):
    instance = Instance([[10**20 + k, 10**20 + k + 1]], 0, grid=1, longest=1)
    result = allocate(instance, rule, fair="none")
    assert result[0].piece == (1, 2)
    rejected("can be beaten", instance, with_optima(instance, result, [(0, 1)], [(0, 1)]))


@pytest.mark.parametrize("longest", [[1, 2], [2, 1]])
def test_agents_with_one_valuation_differ_by_their_longest_pieces(longest):
    instance = Instance([[1, 1, 2]] * 2, 0, grid=1, longest=longest)
    no = feasible(instance, "3/4")
    halves = tuple(Bundle(name, mpq(1, 2)) for name in instance.names)
    rejected("can be met", instance, replace(no, bundles=halves))
    shares = maximin_shares(instance, 1)
    short, long = (shares[longest.index(length)] for length in (1, 2))
    assert (short.value, long.value) == (mpq(1, 2), mpq(3, 4))
    forged = replace(long, value=short.value, partition=short.partition)
    both = (short, forged) if longest[0] == 1 else (forged, short)
    rejected("more than the stated", instance, replace(shares, shares=both))


@pytest.mark.parametrize(
    ("closed", "strict", "is_met"),
    [
        ("1-2", False, True),
        ("2-3", False, True),
        ("3/2-5/2", False, False),
        ("2-3", True, False),
        ("1-2", True, True),
    ],
)
def test_a_demand_of_nothing_is_met_by_the_first_open_point(closed, strict, is_met):
    """The first piece ends at 1, or a little beyond. The third must start by 3, or by 7/2."""
    rows = [[1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1]]
    if strict:
        rows[0] = Valuation([0, 1, 4], [1, 0]) if closed == "1-2" else [1, 1, 0, 0]
    instance = Instance(rows, 1, closed=closed)
    first = Demand(0, mpq(1, 2), True) if strict else Demand(0, mpq(1))
    demands = [first, Demand(1), Demand(2, mpq(1, 2) if strict else mpq(1))]
    found = line_of(instance).can_meet(demands, [0, 1, 2])
    if is_met and not found:
        raise ForgeryAccepted(closed)
    assert found == is_met


def test_an_opening_in_closed_time_does_not_shrink_the_rivals():
    """From the opening 1, the pieces would have to end by 5."""
    pie = Instance([[0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 0, 1]], 2, "pie", closed="0-3")
    lopsided = moved(pie, allocate(pie, "balanced", opening=3), (3, "13/4"), ("21/4", 6))
    rejected("higher ratio", pie, lopsided)
    rejected("in the separator before", pie, with_details(lopsided, opening=mpq(1)))


def test_where_all_guarantees_are_0_everyone_must_be_able_to_rise():
    instance = Instance([[1, 0, 0], [1, 0, 0]], 1, grid=1)
    assert accepted(instance, allocate(instance, "balanced"))


def test_the_partitions_behind_guarantees_and_ratios_must_be_allowed():
    instance = Instance([[1, 0, 0, 1, 0, 0, 1, 0, 0]] * 2, 1, "pie", grid=1)
    off_grid = pieces((0, "3/2"), (3, 4), (6, 7))
    rejected("off the grid", instance, with_first(allocate(instance), "portions", witness=off_grid))
    forged = with_first(best_ratio(instance), "bundles", partition=off_grid[:2])
    rejected("off the grid", instance, forged)


def test_a_lone_valuation_is_checked_under_the_stated_constraints():
    v = Valuation.from_values([1] * 8)
    share = maximin_share(v, 2, 1, grid=1)
    accepted(v, share)
    rejected("off the grid", v, replace(share, partition=pieces((0, 3), ("9/2", 8))))
    free = maximin_share(v, 2, 1)
    rejected("", v, replace(share, value=free.value, partition=free.partition))


def test_a_ratio_with_two_pieces_each_needs_its_own_search():
    instance = Instance([[1, 0, 1], [0, 1, 0]], 0)
    best = best_ratio(instance, pieces=2)
    assert best.ratio == 2 and accepted(instance, best)
    connected = best_ratio(instance)
    bundles = [replace(x, pieces=y.pieces, value=y.value) for x, y in zip(best, connected)]
    rejected("the ratio", instance, replace(best, bundles=tuple(bundles), ratio=connected.ratio))
    nothing = Instance([[1, 0, 0], [1, 0, 0]], 1)
    assert accepted(nothing, best_ratio(nothing, pieces=2))


def test_only_on_a_cake_does_a_partition_that_fills_it_prove_a_share():
    pie = Instance([[1, 0, 1, 0]], 1, "pie")
    shares = maximin_shares(pie, 2)
    rejected("", pie, with_first(shares, "shares", value=mpq(0), partition=pieces((1, 2), (3, 4))))
