"""A forgery for each condition on allocations, under each rule that promises it."""

import random
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import CertificateError, Instance, allocate, example
from exactcake.checker.certificates import Tables
from exactcake.checker.checks.allocations import PROMISES
from exactcake.checker.checks.balanced import _knife_order
from exactcake.checker.checks.properties import SEPARATED, VALUES
from exactcake.checker.lemmas.line import line_of
from exactcake.rules.catalogue import RULES
from tests.checker.forging import (
    FLAT,
    FLAT_PIE,
    accepted,
    allocation,
    pieces,
    rejected,
    with_details,
    with_first,
)
from tests.support import TINY, unweighted

HALVES = (0, 3), (4, 7)
SHARES = "3/7", "3/7"
SEVENTH = mpq(1, 7)
EFFICIENT = ["utilitarian", "least-waste", "leximin"]
# Each wants only her own end, and the rest is worthless. So pieces can move at no cost.
ENDS = Instance({"Ann": [1, 0, 0, 0, 0], "Ben": [0, 0, 0, 0, 1]}, 1)


def true(instance, rule, **options):
    if rule == "approx-mms":
        options["epsilon"] = "1/100"
    return allocate(instance, rule, **options)


def at_the_ends(rule, ann, ben, **options):
    """The rule's allocation of ENDS, with other pieces and with their true values."""
    result = true(ENDS, rule, **options)
    portions = [
        replace(portion, start=piece.start, end=piece.end, value=v.value(piece))
        for portion, v, piece in zip(result, ENDS.cumulatives, pieces(ann, ben))
    ]
    return replace(result, portions=tuple(portions))


def test_a_rule_that_the_checker_does_not_know():
    rejected("no rule 'mine'", FLAT, allocation(FLAT, "mine", HALVES, SHARES))


@pytest.mark.parametrize("promises", [[SEPARATED], [VALUES]])
def test_a_rule_that_promises_too_little(monkeypatch, promises):
    monkeypatch.setitem(PROMISES, "mine", promises)
    rejected("must promise", FLAT, allocation(FLAT, "mine", HALVES, SHARES))


@pytest.mark.parametrize("rule", [rule for rule in PROMISES if rule != "nash"])
def test_what_every_rule_promises(rule):
    result = true(FLAT, rule)
    ann = result["Ann"]
    assert accepted(FLAT, result).checked
    rejected("'Ben' is listed 0 times", FLAT, replace(result, portions=(ann,)))
    rejected("covers prize", FLAT, with_details(result, prize=mpq(1)))
    rejected("value is off", FLAT, with_first(result, "portions", value=ann.value + TINY))
    rejected("too short", ENDS, at_the_ends(rule, (0, 2), ("5/2", 5)))


@pytest.mark.parametrize("rule", ["balanced", "equitable", "envy-free"])
def test_exact_separation(rule):
    accepted(ENDS, at_the_ends(rule, (0, 2), (3, 5)))
    rejected("too long", ENDS, at_the_ends(rule, (0, 1), (3, 5)))
    middle = Instance([[0, 1, 0]], 1)
    for piece in ((0, 2), (1, 3)):
        start, end = map(mpq, piece)
        short = with_first(true(middle, rule), "portions", start=start, end=end)
        reason = "at the opening" if rule == "balanced" and start else "do not reach both ends"
        rejected(reason, middle, short)


@pytest.mark.parametrize("rule", EFFICIENT)
def test_an_envy_free_optimum_is_exactly_separated(rule):
    accepted(ENDS, at_the_ends(rule, (0, 1), (3, 5)))
    rejected("too long", ENDS, at_the_ends(rule, (0, 1), (3, 5), fair="envy-free"))


@pytest.mark.parametrize(
    ("rule", "options"),
    [(rule, {}) for rule in ("mms", "balanced", "envy-free", "ordinal", *EFFICIENT)]
    + [(rule, {"fair": "envy-free"}) for rule in EFFICIENT],
)
def test_a_guarantee_is_the_share(rule, options):
    result = true(FLAT, rule, **options)
    share = result["Ann"].guarantee
    lower = with_first(result, "portions", guarantee=share - TINY)
    rejected("is more than the stated", FLAT, lower)
    on_a_pie = true(FLAT_PIE, rule, **options)
    accepted(FLAT_PIE, on_a_pie)
    bare = with_first(on_a_pie, "portions", witness=())
    accepted(FLAT_PIE, bare)
    higher = with_first(bare, "portions", guarantee=bare["Ann"].guarantee + TINY)
    if bare["Ann"].value > bare["Ann"].guarantee:
        rejected("is less than the stated", FLAT_PIE, higher)


def test_the_shares_that_each_rule_owes():
    accepted(FLAT, allocation(FLAT, "mms", HALVES, SHARES))
    accepted(FLAT, allocation(FLAT, "ordinal", HALVES, ["5/21"] * 2))
    higher = allocation(FLAT, "ordinal", HALVES, ["5/21", mpq(5, 21) + TINY])
    rejected("1-out-of-3 share is less than the stated", FLAT, higher)
    rejected("less than the guarantee", FLAT, allocation(FLAT, "mms", [(0, 2), (4, 7)], SHARES))


def test_a_share_whose_pieces_do_not_fit_is_0():
    wide = Instance({"Ann": [1] * 7, "Ben": [1] * 7}, 4)
    pairs = (0, 1), (5, 7)
    accepted(wide, allocation(wide, "ordinal", pairs, [0, 0]))
    rejected("do not fit", wide, allocation(wide, "ordinal", pairs, [TINY, 0]))


def test_only_the_rule_mms_has_lowest_above_1():
    result = allocate(FLAT, lowest=[2, 1])
    accepted(FLAT, result)
    rejected("comes with 0 pieces", FLAT, with_first(result, "portions", witness=()))
    rejected("covers lowest", FLAT, replace(result, rule="ordinal"))


def test_a_witness_that_nothing_checks():
    result = with_first(allocate(FLAT, "equitable"), "portions", witness=pieces((0, 1)))
    rejected("covers witness", FLAT, result)


@pytest.mark.parametrize("rule", ["balanced", "equitable", "envy-free"])
def test_the_opening(rule):
    rejected("only a pie with no grid", FLAT, with_details(true(FLAT, rule), opening=mpq(0)))
    opened = true(FLAT_PIE, rule, opening=1)
    accepted(FLAT_PIE, opened)
    rejected("no piece starts at", FLAT_PIE, with_details(opened, opening=mpq(2)))
    rejected("no piece starts at", FLAT_PIE, with_details(opened, opening=None))
    rejected("not on the pie", FLAT_PIE, with_details(opened, opening=mpq(7)))


def test_an_approximate_guarantee():
    def approximate(guarantee, epsilon=SEVENTH, instance=FLAT, pairs=HALVES):
        return allocation(instance, "approx-mms", pairs, [guarantee] * 2, epsilon=epsilon)

    accepted(FLAT, approximate("2/7"))
    accepted(FLAT, approximate(0, mpq(1)))
    rejected("more than epsilon below", FLAT, approximate(mpq(2, 7) - TINY))
    rejected("guarantee is negative", FLAT, approximate(-TINY, mpq(1)))
    rejected("positive epsilon", FLAT, approximate("3/7", mpq(0)))
    rejected("positive epsilon", FLAT, approximate("3/7", None))
    arcs = (0, 2), (3, 5)
    accepted(FLAT_PIE, approximate(0, mpq(1, 6), FLAT_PIE, arcs))
    rejected("more than epsilon", FLAT_PIE, approximate(0, mpq(1, 6) - TINY, FLAT_PIE, arcs))
    crowded = FLAT_PIE.replace(separation=3)
    accepted(crowded, approximate(0, TINY, crowded, [(0, 0), (3, 3)]))


@pytest.mark.parametrize("rule", ["approx-mms", "ordinal"])
def test_the_number_of_queries(rule):
    result = true(FLAT, rule)
    assert accepted(FLAT, replace(result, queries=0)).unchecked == ("the number of queries",)
    assert accepted(FLAT, replace(result, queries=None)).unchecked == ()
    rejected("queries is negative", FLAT, replace(result, queries=-1))


# Both have their share of 1/4 in each piece, but both prefer the right one.
RISING = Instance({"Ann": [1, 0, 0, 3], "Ben": [1, 0, 0, 3]}, 2)


def test_envy():
    result = allocate(FLAT, "envy-free")
    rejected("matrix of values is wrong", FLAT, replace(result, matrix=result.matrix[:1]))
    matrix = ((mpq(1, 4), mpq(3, 4)),) * 2
    envious = allocation(RISING, "envy-free", [(0, 1), (3, 4)], ["1/4"] * 2, matrix=matrix)
    rejected("'Ann' envies another piece by 1/2", RISING, envious)


@pytest.mark.parametrize("rule", EFFICIENT)
def test_an_envy_free_optimum_has_no_envy(rule):
    matrix = ((mpq(1, 4), mpq(3, 4)),) * 2
    fair = allocate(RISING, rule, order=["Ann", "Ben"])
    rejected("envies", RISING, with_details(fair, fair="envy-free", matrix=matrix))


def test_equitability():
    def equitable(pairs, guarantees, order=None):
        return allocation(FLAT, "equitable", pairs, guarantees, order=order)

    accepted(FLAT, equitable(HALVES, SHARES))
    accepted(FLAT, equitable(HALVES[::-1], SHARES, ("Ben", "Ann")))
    rejected("not all equal", FLAT, equitable([(0, 2), (3, 7)], ["2/7", "4/7"]))
    rejected("not the common value", FLAT, equitable(HALVES, ["3/7", "2/7"]))
    rejected("not in the stated order", FLAT, equitable(HALVES[::-1], SHARES))
    rejected("not in the stated order", FLAT, equitable(HALVES, SHARES, ("Ben", "Ann")))
    rejected("'Ben' is listed 0 times", FLAT, equitable(HALVES, SHARES, ("Ann",)))


def test_an_order_round_a_pie_may_begin_anywhere():
    pie = Instance({name: [1] * 6 for name in "ABC"}, 1, "pie")
    result = allocate(pie, "equitable")
    accepted(pie, replace(result, order=("B", "C", "A")))
    rejected("not in the stated order", pie, replace(result, order=("A", "C", "B")))


def balanced(instance, pairs, **details):
    """These pieces, posing as balanced with the true guarantees and their own ratio."""
    result = allocate(instance, "balanced")
    portions = [
        replace(portion, start=piece.start, end=piece.end, value=v.value(piece))
        for portion, v, piece in zip(result, instance.cumulatives, pieces(*pairs))
    ]
    ratio = min((p.value / p.guarantee for p in portions if p.guarantee), default=None)
    return with_details(replace(result, portions=tuple(portions)), ratio=ratio, **details)


def test_the_balanced_ratio():
    result = allocate(FLAT, "balanced")
    rejected("ratio is wrong", FLAT, replace(result, ratio=result.ratio + TINY))
    rejected("'orders' is wrong", FLAT, replace(result, orders=None))
    skewed = Instance([[2, 1, 1], [1, 1, 2]], 0)
    accepted(skewed, balanced(skewed, [(0, "3/2"), ("3/2", 3)]))
    rejected("higher ratio", skewed, balanced(skewed, [(0, 1), (1, 3)]))


def test_the_balanced_ratio_where_guarantees_are_0():
    accepted(ENDS, balanced(ENDS, [(0, 1), (2, 5)]))
    rejected("higher ratio", ENDS, balanced(ENDS, [(0, "1/2"), ("3/2", 5)]))
    one = Instance([[1, 0, 0, 0], [1, 1, 1, 1]], 1)
    accepted(one, balanced(one, [(0, 0), (1, 4)]))
    rejected("higher ratio", one, balanced(one, [(0, 1), (2, 4)]))
    far = Instance([[0, 1, 0, 0, 0, 0], [1, 1, 1, 1, 1, 1]], 1)
    rejected("higher ratio", far, balanced(far, [(0, 1), (2, 6)]))


def test_the_best_opening():
    pie = Instance([[3, 1, 1, 1, 3], [1, 2, 3, 2, 1]], "1/2", "pie")
    best = allocate(pie, "balanced", opening="best")
    assert any("any order at any opening" in line for line in accepted(pie, best).checked)
    for opening in (0, 2):
        worse = allocate(pie, "balanced", opening=opening)
        assert any("any order at this opening" in line for line in accepted(pie, worse).checked)
        rejected("higher ratio", pie, with_details(worse, openings="all"))
    assert accepted(pie, with_details(best, openings=None))
    rejected("higher ratio", pie, balanced(pie, [(0, "3/2"), (2, "9/2")]))


def crowd(agents, shape="cake"):
    """Agent i values the i-th stretch from the right a little more than the others."""
    rows = [[4 if i + j == agents - 1 else 3 for j in range(agents)] for i in range(agents)]
    return Instance(rows, "1/10", shape)


def test_only_a_crowd_may_keep_to_one_order(monkeypatch):
    monkeypatch.setattr("exactcake.model.limits.BALANCED_AGENTS", 1)
    with pytest.raises(CertificateError, match="'orders' is wrong"):
        allocate(crowd(10), "balanced")
    instance = crowd(11)
    result = allocate(instance, "balanced")
    assert result.orders == "this" and "in this order" in " ".join(
        accepted(instance, result).checked
    )
    rejected("'orders' is wrong", instance, replace(result, orders="all"))
    rejected("stated order", instance, replace(result, order=result.order[::-1]))
    knife = [portion.piece for portion in allocate(instance, "mms")]
    rejected("higher ratio", instance, balanced(instance, knife, order=by_start(instance, knife)))


def by_start(instance, pieces):
    return tuple(name for _, name in sorted(zip(pieces, instance.names)))


def test_earlier_releases_name_the_knifes_order_without_listing_it(monkeypatch):
    monkeypatch.setattr("exactcake.model.limits.BALANCED_AGENTS", 1)
    instance = crowd(11)
    old = with_details(allocate(instance, "balanced"), order=None, orders="theorem-3.1")
    knife = [portion.piece for portion in allocate(instance, "mms")]
    accepted(instance, old)
    rejected("'orders' is wrong", instance, replace(old, orders="some"))
    rejected("higher ratio", instance, balanced(instance, knife, order=None, orders="theorem-3.1"))
    pie = crowd(11, "pie")
    details = {"order": None, "openings": "all", "orders": "theorem-3.1"}
    rejected("'orders' is wrong", pie, with_details(allocate(pie, "balanced"), **details))
    few = crowd(10)
    monkeypatch.undo()
    rejected("'orders' is wrong", few, replace(allocate(few, "balanced"), orders="theorem-3.1"))


def test_an_order_round_a_pie_is_read_from_the_opening(monkeypatch):
    monkeypatch.setattr("exactcake.model.limits.BALANCED_AGENTS", 1)
    monkeypatch.setattr("exactcake.checker.checks.balanced._ALWAYS_ALL_ORDERS", 1)
    pie = Instance([[1, 1, 9, 9, 9, 1], [9, 9, 1, 1, 1, 9]], "1/2", "pie")
    best = allocate(pie, "balanced", opening=2)
    assert best[0].start == 2 and accepted(pie, best)
    for pairs in ([(2, "7/2"), (4, "15/2")], [(2, 6), ("1/2", "3/2")]):
        rejected("higher ratio", pie, balanced(pie, pairs, opening=mpq(2), order=best.order))


def test_the_knifes_order_is_that_of_the_protocol():
    rng = random.Random(0)
    for _ in range(40):
        rows = [[rng.randint(0, 3) for _ in range(7)] + [1] for _ in range(4)]
        instance = Instance(rows, "3/4")
        served = list(allocate(instance))
        order = _knife_order(line_of(instance), served, mpq(0))
        assert order == sorted(range(4), key=lambda i: served[i].start)


SKEWED = Instance({"Ann": [9, 1, 1], "Ben": [6, 1, 4]}, "1/2")


@pytest.mark.parametrize("rule", EFFICIENT)
def test_the_stated_fairness(rule):
    result = allocate(SKEWED, rule)
    rejected("which fairness", SKEWED, with_details(result, fair=None))
    rejected("only envy-free has a matrix", SKEWED, replace(result, matrix=((mpq(1),),)))
    unfair = allocate(SKEWED, rule, fair="none")
    for change in ({"guarantee": -TINY}, {"witness": pieces((0, 1))}):
        rejected("no guarantees", SKEWED, with_first(unfair, "portions", **change))


@pytest.mark.parametrize("rule", EFFICIENT)
def test_both_allocations_keep_the_stated_order(rule):
    result = allocate(FLAT, rule, order=["Ann", "Ben"])
    free = result.unconstrained_pieces
    rejected("stated order", FLAT, with_details(result, unconstrained_pieces=free[::-1]))
    swapped = with_details(result, order=("Ben", "Ann"), unconstrained_pieces=free[::-1])
    rejected("stated order", FLAT, swapped)


@pytest.mark.parametrize("rule", EFFICIENT)
def test_the_allocation_without_fairness(rule):
    result = allocate(ENDS, rule)
    first, second = result.unconstrained_pieces
    for rows in (None, (first,), (first, second, second), (first, second[:1])):
        rejected("one piece for each", ENDS, with_details(result, unconstrained_pieces=rows))
    overlapping = pieces((0, 4), (1, 5))
    rejected("too short", ENDS, with_details(result, unconstrained_pieces=overlapping))


@pytest.mark.parametrize("rule", EFFICIENT)
def test_every_stated_measure(rule):
    result = allocate(SKEWED, rule)
    accepted(SKEWED, result)
    for name in set(result.details) - {"fair", "unconstrained_pieces", "orders"}:
        detail = result.details[name]
        altered = detail + TINY if isinstance(detail, mpq) else (*detail[:-1], detail[-1] + TINY)
        rejected(f"'{name}' is wrong", SKEWED, with_details(result, **{name: altered}))


def posing(instance, result, fair_pairs, free_pairs):
    """The result with other pieces, and with all the measures that follow from those."""
    fair = pieces(*fair_pairs)
    free = pieces(*free_pairs)
    portions = [
        replace(portion, start=piece.start, end=piece.end, value=v.value(piece))
        for portion, v, piece in zip(result, instance.cumulatives, fair)
    ]
    details = dict(
        RULES[result.rule].measures(unweighted(instance), fair, free), unconstrained_pieces=free
    )
    if result.matrix:
        details["matrix"] = tuple(tuple(map(v.value, fair)) for v in instance.cumulatives)
    return with_details(replace(result, portions=tuple(portions)), **details)


LEANING = Instance({"Ann": [4, 3, 1, 1], "Ben": [1, 1, 2, 5]}, "1/2")


@pytest.mark.parametrize("fair", ["mms", "envy-free", "none"])
@pytest.mark.parametrize("rule", EFFICIENT)
def test_a_worse_allocation_is_not_the_optimum(rule, fair):
    best = allocate(LEANING, rule, fair=fair)
    accepted(LEANING, best)
    free = best.unconstrained_pieces
    worse = (0, "3/2"), (2, 4)
    rejected("the optimum", LEANING, posing(LEANING, best, worse, free))
    rejected("the optimum without fairness", LEANING, posing(LEANING, best, worse, worse))


def test_the_envy_free_optimum_is_not_that_with_guarantees():
    instance = Instance([[0, 5, 0, 0, 0], [5, 5, 0, 2, 5]], 1)
    without_envy = allocate(instance, "utilitarian", fair="envy-free")
    accepted(instance, without_envy)
    assert "exactly separated" in " ".join(str(without_envy).split())
    rejected("is better by", instance, with_details(without_envy, fair="mms", matrix=None))


def test_tables_are_verified():
    rejected("skips the start", FLAT, allocate(FLAT, "utilitarian"), Tables([]))


def test_a_worse_second_value_is_not_leximin():
    instance = Instance([[1, 0, 0, 1], [0, 0, 0, 1]], 1)
    best = allocate(instance, "leximin", fair="none")
    assert best.sorted_values == (mpq(1, 2), 1)
    mirrored = Instance(instance.valuations[::-1], 1)
    accepted(mirrored, allocate(mirrored, "leximin", fair="none"))
    worse = (0, 1), ("13/4", 4)
    rejected(
        "the optimum can be", instance, posing(instance, best, worse, best.unconstrained_pieces)
    )
    rejected("without fairness can be beaten", instance, posing(instance, best, worse, worse))


def test_a_worse_second_value_is_not_leximin_without_envy():
    instance = Instance([[1, 0, 0, 0, 0, 1], [0, 0, 1, 1, 1, 1]], 1)
    best = allocate(instance, "leximin", fair="envy-free", order=instance.names)
    assert best.sorted_values == (mpq(1, 2), 1)
    forgery = posing(instance, best, [(0, 2), (3, 6)], best.unconstrained_pieces)
    rejected("for the 2 least", instance, forgery)


@pytest.mark.parametrize("rule", EFFICIENT)
def test_the_optimum_in_one_order_is_not_that_over_all(rule):
    instance = Instance({"Ann": [1, 1, 5], "Ben": [4, 3, 1], "Cy": [1, 6, 2]}, "1/4")
    ordered = allocate(instance, rule, fair="none", order=["Ann", "Cy", "Ben"])
    accepted(instance, ordered)
    if rule != "least-waste":  # Without floors, the waste does not depend on the order.
        rejected("the optimum", instance, replace(ordered, order=None))


@pytest.mark.parametrize("rule", EFFICIENT)
def test_portions_may_be_listed_in_any_order(rule):
    instance = example("street-fair")
    result = allocate(instance, rule)
    free = result.unconstrained_pieces[::-1]
    reversed_ = with_details(
        replace(result, portions=result.portions[::-1]), unconstrained_pieces=free
    )
    accepted(instance, reversed_)
