"""A forgery for each condition on settings, pieces, shares, curves, demands and ratios."""

import datetime
from dataclasses import replace
from fractions import Fraction

import pytest
from gmpy2 import mpq

from exactcake import (
    Bundle,
    Curve,
    Feasibility,
    InputError,
    Instance,
    Piece,
    Share,
    Shares,
    Valuation,
    allocate,
    assess,
    best_ratio,
    check,
    example,
    feasible,
    maximin_share,
    maximin_shares,
    share_curve,
    share_curves,
)
from exactcake.checker.certificates import Forest, Stops
from exactcake.checker.checks.pieces import fills
from exactcake.model.axis import Axis
from exactcake.model.setting import Setting
from tests.checker.forging import FLAT, FLAT_PIE, accepted, audited, pieces, rejected, with_first
from tests.support import TINY

EVEN = [1] * 7
SHARES = maximin_shares(FLAT)
RESULTS = [
    SHARES["Ann"],
    SHARES,
    allocate(FLAT),
    feasible(FLAT, "1/7"),
    best_ratio(FLAT),
    assess(FLAT, [(0, 3), (4, 7)]),
    share_curves(FLAT),
]
each_kind = pytest.mark.parametrize("result", RESULTS, ids=lambda result: type(result).__name__)


def share(value, *pairs, shape="cake", **fields):
    """A share with the separation 1, that has as many parts as pieces unless it says otherwise."""
    fields.setdefault("parts", len(pairs))
    return Share(mpq(value), pieces(*pairs), separation=mpq(1), shape=shape, **fields)


def in_setting(result, setting):
    if isinstance(result, Shares):
        return replace(result, shares=tuple(in_setting(one, setting) for one in result))
    if hasattr(result, "curves"):
        return replace(result, curves=tuple(replace(one, setting=setting) for one in result))
    changes = {"span": None} if hasattr(result, "portions") else {}
    return replace(result, setting=setting, **changes)


@each_kind
def test_the_true_results_pass(result):
    assert result.setting.span == FLAT.span
    assert accepted(FLAT, result).checked


@each_kind
def test_another_span(result):
    longer = result.setting._replace(span=(mpq(0), mpq(8)))
    rejected("the span [0, 8], not [0, 7]", FLAT, in_setting(result, longer))


@pytest.mark.parametrize("result", RESULTS[:-1], ids=lambda result: type(result).__name__)
def test_another_separation_or_shape(result):
    rejected("the separation 1, not 1/2", FLAT.replace(separation="1/2"), result)
    rejected("the shape cake, not pie", FLAT.replace(shape="pie"), result)


def test_the_stated_separation_is_the_one_that_is_judged():
    rejected("the separation 2, not 1", FLAT, replace(allocate(FLAT), separation=mpq(2)))
    rejected("the span [0, 8]", FLAT, replace(allocate(FLAT), span=(mpq(0), mpq(8))))


def test_a_curve_is_for_a_cake_at_any_separation():
    curves = share_curves(FLAT)
    accepted(FLAT.replace(separation=3), curves)
    rejected("the shape cake, not pie", FLAT.replace(shape="pie"), curves)
    for_a_pie = Setting(FLAT.span, mpq(0), "pie")
    rejected("the shape pie, not cake", FLAT, in_setting(curves, for_a_pie))


def test_a_share_for_another_span_than_the_valuations():
    longer = Setting((mpq(0), mpq(8)), mpq(1))
    rejected("the span", EVEN, replace(SHARES["Ann"], setting=longer))


def test_a_negative_separation():
    overlapping = replace(share("4/7", (0, 4), (3, 7)), separation=mpq(-1))
    rejected("separation is negative", EVEN, overlapping)
    accepted(EVEN, maximin_share(EVEN, 2, 0))


@each_kind
def test_another_tolerance(result):
    rejected(
        "tolerance of 1/9, but the instance has none", FLAT, replace(result, tolerance=mpq(1, 9))
    )


def test_steps_do_not_pass_for_their_slope():
    v = Valuation([0, 1], [(0, 2)], tolerance="1/10")
    true = maximin_share(v, 2, 0)
    assert (
        "all this for the steps, which are within 1/10 of the slopes" in accepted(v, true).checked
    )
    rejected("does not state the tolerance", v, Shares((true,)))
    rejected("does not state the tolerance", v, Shares((true,), tolerance=TINY))
    rejected(
        "tolerance of none", v, Shares((replace(true, tolerance=None),), tolerance=v.tolerance)
    )
    mixed = Instance([v, Valuation([0, 1], [1])], 0)
    accepted(mixed, maximin_shares(mixed)["Agent 2"])


@each_kind
def test_other_dates(result):
    calendar = Axis("date", mpq(1), datetime.date(2031, 7, 25))
    rejected("other dates", FLAT, replace(result, calendar=calendar))
    dated = Instance({name: FLAT[name].annotated(calendar, None) for name in FLAT.names}, 1)
    if isinstance(result, Share):
        accepted(dated, result)
    else:
        rejected("other dates", dated, result)


def test_floats_decide_nothing():
    """In floats, pieces that touch are 1e-30 apart."""
    close = Instance({"Ann": [1], "Ben": [1]}, TINY)
    half = mpq(1, 2)
    bundles = (
        Bundle("Ann", half, (Piece(0.0, 0.5),), half),
        Bundle("Ben", half, (Piece(0.5, 1.0),), half),
    )
    rejected("not an exact rational", close, Feasibility(True, bundles, 1, TINY))
    result = allocate(FLAT, "utilitarian")
    priced = result.with_details(None, result.details | {"fair": "mms", "price": 0.0})
    rejected("not an exact rational", FLAT, priced)
    accepted(
        EVEN, replace(SHARES["Ann"], partition=(Piece(0, 3), Piece(Fraction(4), 7)), trace=0.5)
    )


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        ([(-3, -1), (0, 1), (2, 4)], True),
        ([(-2, -1), (0, 1), (2, 4)], False),
        ([(-3, -1), (0, 1), (2, 3)], False),
        ([(-3, -1), (0, 1), (3, 4)], False),
    ],
)
def test_pieces_that_fill_a_cake(pairs, expected):
    assert fills(pieces(*pairs), Setting((mpq(-3), mpq(4)), mpq(1))) == expected


@pytest.mark.parametrize(
    ("subject", "result", "message"),
    [
        (FLAT, "text", "needs a result"),
        (EVEN, SHARES, "whole Instance"),
        (EVEN, allocate(FLAT), "whole Instance"),
        ([1], allocate(Instance([[1]], 0)), "whole Instance"),
        (FLAT, maximin_share(EVEN, 2, 1), "names no agent"),
        (FLAT, Shares((maximin_share(EVEN, 2, 1), SHARES["Ben"])), "names no agent"),
    ],
)
def test_what_cannot_be_compared_is_refused(subject, result, message):
    with pytest.raises(InputError, match=message):
        check(subject, result)


def test_each_agent_is_listed_once():
    ann, ben = SHARES
    rejected("'Ben' is listed 0 times", FLAT, Shares((ann,)))
    rejected("'Ann' is listed 2 times", FLAT, Shares((ann, ben, ann)))
    rejected("'Ben' is not expected", FLAT, Shares((ann, ben), agent="Ann"))
    rejected("no agent is named 'Eve'", FLAT, replace(ann, agent="Eve"))
    rejected("name is empty", EVEN, replace(ann, agent=" "))
    accepted(FLAT, Shares((ben,), agent="Ben"))
    accepted(Instance([EVEN], 1), maximin_share(EVEN, 2, 1))


def test_all_agents_answer_one_question():
    ann, ben = SHARES
    for other in (maximin_shares(FLAT, 3)["Ben"], replace(ben, method="appendix-a")):
        rejected("one question", FLAT, Shares((ann, other)))
    rejected("one question", FLAT, Shares(()))
    curves = share_curves(FLAT)
    mixed = replace(curves, curves=(curves["Ann"], share_curves(FLAT, 3)["Ben"]))
    rejected("one question", FLAT, mixed)


def test_every_agents_fault_is_reported():
    both = replace(SHARES, shares=tuple(replace(one, value=mpq(0)) for one in SHARES))
    assert [reason[:5] for reason in audited(FLAT, both).reasons] == ["'Ann'", "'Ben'"]


def test_another_agents_entitlement():
    ann, ben = true = maximin_shares(FLAT, entitlements=[2, 1])
    accepted(FLAT, true)
    rejected("another agent's entitlement", FLAT, Shares((ann, replace(ann, agent="Ben"))))
    of_three = replace(maximin_share(EVEN, 3, 1, entitlements=[2, 1, 1]), agent="Ann")
    rejected("not one for each agent", FLAT, of_three)
    accepted(Instance([EVEN], 1), replace(of_three, agent=None))
    assert ben.value < ann.value


def test_a_method_that_cannot_give_the_share():
    accepted(FLAT, replace(SHARES["Ann"], method="appendix-a"))
    rejected("that method", FLAT, replace(SHARES["Ann"], method="guess"))
    for true in (maximin_share(EVEN, 2, 1, "pie"), maximin_share(EVEN, 3, 1, lowest=2)):
        rejected("that method", EVEN, replace(true, method="appendix-a"))


@pytest.mark.parametrize(
    ("reason", "values", "forgery"),
    [
        ("[-1, 1] is not a piece", [0, 1, 0, 1], share("1/2", (-1, 1), (2, 4))),
        ("[3, 5] is not a piece", [0, 1, 1, 0], share("1/2", (0, 2), (3, 5))),
        ("[2, 1] is not a piece", [1, 0, 0, 0], share(0, (0, 1), (2, 1))),
        ("[6, 8] is not a piece", [1] * 6, share("1/3", (3, 5), (6, 8), shape="pie")),
        ("[0, 7/2] is 1 too short", EVEN, share("1/2", (0, "7/2"), ("7/2", 7))),
        ("[4, 7] is 1 too short", EVEN, share("3/7", (0, 3), (4, 7), shape="pie")),
        ("[0, 7] is 1 too short", EVEN, share(1, (0, 7), shape="pie")),
        ("comes with 2 pieces", EVEN, share("3/7", (0, 3), (4, 7), parts=3)),
        ("comes with 3 pieces", [1, 0, 0, 0], share(0, (0, 1), (2, 2), (3, 4), parts=2)),
        ("1/14 more than its partition", EVEN, share("1/2", (0, 3), (4, 7))),
        ("1/7 less than its partition", EVEN, share("2/7", (0, 3), (4, 7))),
        ("has no meaning", EVEN, share(0, (0, 3), (4, 7), lowest=0)),
        ("has no meaning", EVEN, share("6/7", (0, 3), (4, 7), lowest=3)),
        ("is more than the stated", EVEN, share("2/7", (0, 2), (3, 7))),
        # Equal pieces prove themselves only if they fill a cake.
        ("is more than the stated", EVEN, share("2/7", (0, 2), (5, 7))),
        ("is more than the stated", EVEN, share("2/7", (0, 2), (3, 5))),
        ("is more than the stated", EVEN, share("2/7", (2, 4), (5, 7))),
        ("is more than the stated", EVEN, share("1/7", (0, 1), (2, 3), (6, 7))),
        ("is more than the stated", EVEN, share("1/7", (0, 1), (2, 5), (6, 7))),
        ("is more than the stated", [1] * 6, share("1/6", (0, 1), (2, 5), shape="pie")),
    ],
)
def test_a_false_share(reason, values, forgery):
    rejected(reason, values, forgery)


def test_a_partition_may_be_listed_in_any_order_and_wrap():
    accepted(EVEN, share("3/7", (4, 7), (0, 3)))
    accepted([1] * 6, share("1/3", (5, 7), (2, 4), shape="pie"))
    accepted([1, 0, 0, 1], share("1/2", (0, 1), (3, 4)))


def test_a_poor_l_out_of_k_share():
    poor = share("2/7", (0, 1), (2, 3), (4, 7), lowest=2)
    rejected("reaches 10/21", EVEN, poor)


BUNDLES = {"parts": 2, "pieces": 2}


@pytest.mark.parametrize(
    ("reason", "values", "forgery"),
    [
        ("cannot have bundles", EVEN, share("3/7", (0, 3), (4, 7), owners=(0, 1), lowest=2)),
        ("each piece in a bundle", EVEN, share("3/7", (0, 3), (4, 7), owners=(0, 1, 0), **BUNDLES)),
        ("each piece in a bundle", EVEN, share("3/7", (0, 3), (4, 7), **BUNDLES)),
        (
            "each piece in a bundle",
            [1, 0, 1, 0, 0],
            share("1/2", (0, 1), (2, 3), (4, 5), owners=(0, 1, 2), **BUNDLES),
        ),
        ("bundles of 1 to 2", [1, 0], share(0, (0, 1), owners=(0,), **BUNDLES)),
        (
            "bundles of 1 to 1",
            [1, 0, 2, 0, 1],
            share("1/2", (0, 1), (2, 3), (4, 5), owners=(0, 1, 0), parts=2),
        ),
        ("too short", EVEN, share("1/2", (0, "7/2"), ("7/2", 7), owners=(0, 1), **BUNDLES)),
        ("not what its bundles give", EVEN, share("1/2", (0, 3), (4, 7), owners=(0, 1), **BUNDLES)),
        ("is more than the stated", EVEN, share("2/7", (0, 2), (3, 7), owners=(0, 1))),
    ],
)
def test_false_bundles(reason, values, forgery):
    rejected(reason, values, forgery)


def test_the_one_piece_share_does_not_pass_for_two_pieces():
    values = [1, 0, 2, 0, 1]
    one_piece = maximin_share(values, 2, 1)
    rejected("reaches 1/2", values, replace(one_piece, pieces=2, owners=(0, 1)))
    accepted(values, replace(one_piece, owners=(0, 1)))


@pytest.mark.parametrize(
    ("entitlements", "own"),
    [
        ((1, 1, 1), 0),
        ((1,), 0),
        ((-1, -1), 0),
        ((0, 0), 0),
        ((1, -1), 0),
        ((1, 1), -1),
        ((1, 1), 2),
    ],
)
def test_entitlements_that_are_none(entitlements, own):
    true = share("3/7", (0, 3), (4, 7), owners=(0, 1))
    forgery = replace(true, entitlements=tuple(map(mpq, entitlements)), own=own)
    rejected("positive entitlement for each part", EVEN, forgery)


def test_entitlements_scale_the_bundles():
    halves = (mpq(1), mpq(1, 2))
    accepted(EVEN, share("4/7", (0, 4), (5, 7), owners=(0, 1), entitlements=halves))
    accepted(EVEN, share("2/7", (0, 4), (5, 7), owners=(0, 1), entitlements=halves, own=1))
    poor = share("3/7", (0, 3), (4, 7), owners=(0, 1), entitlements=halves)
    rejected("is more than the stated", EVEN, poor)
    rejected("each piece in a bundle", EVEN, replace(poor, owners=()))


def curve(*points, parts=2):
    return Curve(tuple((mpq(s), mpq(value)) for s, value in points), parts)


@pytest.mark.parametrize(
    ("reason", "forgery"),
    [
        ("from 0 to the largest", curve()),
        ("from 0 to the largest", curve((1, "3/7"), (7, 0))),
        ("from 0 to the largest", curve((0, "1/2"), (1, "3/7"))),
        ("does not rise", curve((0, "1/2"), (7, 0), (7, 0))),
        ("does not rise", curve((0, "1/2"), (8, 0), (7, 0))),
        ("not a corner", curve((0, "1/2"), (1, "3/7"), (7, 0))),
        ("is less than the stated", curve((0, "1/2"), (7, "1/7"))),
        ("is more than the stated", curve((0, "1/3"), (7, 0))),
        ("is negative", curve((0, "1/2"), (7, -1))),
    ],
)
def test_a_false_curve(reason, forgery):
    rejected(reason, EVEN, forgery)


def test_a_true_curve_that_stops_short():
    rejected("from 0 to the largest", EVEN, curve((0, "1/2"), (1, "3/7")), stops(0, 1))


def test_stops_that_skip_a_corner_prove_nothing():
    bent = curve((0, "1/2"), ("1/2", "1/2"), (1, "1/2"), (3, 0))
    true = share_curve([1, 0, 1], 2)
    accepted([1, 0, 1], true)
    rejected("not a corner", [1, 0, 1], bent)
    rejected("skip a corner", [1, 0, 1], true, stops(0, 2, 3))


def test_a_curve_that_skips_a_corner():
    rejected("does not hold between", [3, 0, 1], curve((0, "1/2"), (3, 0)), stops(0, 3))
    accepted(EVEN, curve((0, 1), (7, 1), parts=1))


def stops(*separations):
    return Stops(list(map(mpq, separations)))


def test_stops_that_prove_nothing():
    true = share_curve(EVEN, 2)
    accepted(EVEN, true, stops(*range(8)))
    rejected("skip a corner", EVEN, true, stops(0))
    rejected("skip a corner", EVEN, true, stops())
    rejected("first corner to the last", EVEN, true, stops(-1, 0, 7))
    rejected("first corner to the last", EVEN, true, stops(0, 7, 8))
    rejected("not in order", EVEN, true, stops(0, 3, 3, 7))
    rejected("not in order", EVEN, true, stops(0, 4, 3, 7))
    rejected("of another kind", EVEN, true, Forest({}))


def answer(yes, *bundles, most=1):
    """Each bundle is a demand, followed for a yes by its value and its pieces."""
    made = [
        Bundle(name, mpq(demand), pieces(*rest[1:]), mpq(rest[0]) if rest else None)
        for name, (demand, *rest) in zip(FLAT.names, bundles)
    ]
    return Feasibility(yes, tuple(made), most, mpq(1))


BEN = "3/7", "3/7", (4, 7)


@pytest.mark.parametrize(
    ("reason", "forgery"),
    [
        ("'Ben' is listed 0 times", answer(True, (1, 1, (0, 7)))),
        ("demand is negative", answer(True, (-TINY, "3/7", (0, 3)), BEN)),
        ("is not positive", answer(False, (2,), (2,), most=0)),
        ("no piece, or too many", answer(True, (0, 0), BEN)),
        ("no piece, or too many", answer(True, (0, "2/7", (0, 1), (2, 3)), BEN)),
        ("too short", answer(True, ("4/7", "4/7", (0, 4)), BEN)),
        ("value is wrong", answer(True, ("3/7", "4/7", (0, 3)), BEN)),
        ("less than her demand", answer(True, ("4/7", "3/7", (0, 3)), BEN)),
        ("yet has pieces or values", answer(False, (1, 0), (1,))),
        (
            "yet has pieces or values",
            with_first(answer(False, (1,), (1,)), "bundles", pieces=pieces((0, 1))),
        ),
        ("can be met", answer(False, ("3/7",), ("3/7",))),
        ("meets the demands", answer(False, ("3/7",), ("3/7",), most=2)),
    ],
)
def test_a_false_answer_about_demands(reason, forgery):
    rejected(reason, FLAT, forgery)


def test_a_no_is_decided_by_the_checker_whatever_the_solver_says():
    rejected("can be met", FLAT, answer(False, ("3/7",), ("3/7",)), Forest({}))
    accepted(FLAT, answer(False, ("3/7",), (mpq(3, 7) + TINY,)), Forest({}))
    accepted(FLAT, answer(True, (0, "2/7", (0, 1), (2, 3)), BEN, most=2))
    apart = Instance({"Ann": [1, 0, 0], "Ben": [0, 0, 1]}, 1)
    rejected("can be met", apart, answer(False, (1,), (1,)), Forest({}))
    rejected("can be met", apart, answer(False, (0,), (1,)), Forest({}))
    accepted(apart, answer(False, (0,), (1 + TINY,)), Stops([]))
    swapped = answer(False, (1,), (0,))
    lopsided = Instance({"Ann": [0, 0, 1], "Ben": [1, 1, 1]}, 1)
    rejected("can be met", lopsided, replace(swapped, bundles=swapped.bundles[::-1]), Forest({}))


def test_greedy_passes_do_not_prove_a_no_for_several_pieces():
    instance = Instance({"Ann": [1, 0, 0, 0, 1], "Ben": [0, 0, 1, 0, 0]}, 1)
    accepted(instance, answer(False, (1,), (1,)), Forest({}))
    rejected("skips the order", instance, answer(False, (1,), (1,), most=2), Forest({}))


def test_demands_on_a_cake_too_short_for_the_pieces():
    crowded = Instance({"Ann": [1], "Ben": [1]}, 2)
    accepted(crowded, replace(answer(False, (0,), (0,)), separation=mpq(2)), Forest({}))


def test_a_false_best_ratio():
    true = best_ratio(FLAT)
    ann, ben = true
    left, right = sorted([ann, ben], key=lambda bundle: bundle.pieces)

    def with_left(**changes):
        return replace(true, bundles=(replace(left, **changes), right))

    accepted(FLAT, replace(true, bundles=(ben, ann)))
    rejected("listed 2 times", FLAT, replace(true, bundles=(ann, ben, ben)))
    rejected("no piece, or too many", FLAT, with_left(pieces=()))
    rejected("no piece, or too many", FLAT, with_left(pieces=pieces((0, 1), (2, 3))))
    rejected("too short", FLAT, with_left(pieces=pieces((0, 4)), value=mpq(4, 7)))
    rejected("value is wrong", FLAT, with_left(value=mpq(4, 7)))
    rejected("less than its partition", FLAT, with_left(share=mpq(2, 7), owners=()))
    rejected("ratio is wrong", FLAT, replace(true, ratio=mpq(2)))
    poorer = replace(with_left(pieces=pieces((0, 2)), value=mpq(2, 7)), ratio=mpq(2, 3))
    rejected("higher ratio", FLAT, poorer)


def test_a_ratio_reached_with_too_many_pieces():
    gaps = Instance([[1, 0, 1, 0, 0, 1, 1]] * 2, 1)
    best = best_ratio(gaps)
    split = [
        replace(b, pieces=pieces((0, 1), (2, 3)))
        if b.pieces[0].start == 0
        else replace(b, pieces=pieces((5, 7)))
        for b in best
    ]
    rejected("no piece, or too many", gaps, replace(best, bundles=tuple(split)))


def test_a_ratio_with_shares_of_0():
    nothing = Instance([[1, 0], [1, 0]], 1)
    assert accepted(nothing, best_ratio(nothing)) and best_ratio(nothing).ratio is None
    rejected("ratio is wrong", nothing, replace(best_ratio(nothing), ratio=mpq(1)))
    # The second agent can do better, but only if the first, whose share is 0, gets nothing.
    one = Instance([[0, 1, 0, 0, 0, 0], [1] * 6], 1)
    true = best_ratio(one)
    assert true.ratio == 2 and accepted(one, true)
    first, second = true
    poorer = replace(second, pieces=pieces((2, 6)), value=mpq(2, 3))
    point = replace(first, pieces=pieces((0, 0)), value=mpq(0))
    rejected("higher ratio", one, replace(true, bundles=(point, poorer), ratio=mpq(8, 5)))


def test_true_ratios_with_several_pieces_and_entitlements():
    instance = example("one-half")
    true = best_ratio(instance, pieces=2)
    assert true.ratio == mpq(1, 2) and accepted(instance, true)
    assert accepted(FLAT_PIE, best_ratio(FLAT_PIE, entitlements=[2, 1]))
