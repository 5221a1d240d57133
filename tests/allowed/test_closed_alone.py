"""Closed stretches with no grid work with every rule."""

import random
from itertools import combinations, pairwise, permutations

import pytest
import z3
from gmpy2 import mpq
from hypothesis import assume, given
from hypothesis import strategies as st

from exactcake import (
    InputError,
    Instance,
    Valuation,
    allocate,
    assess,
    best_ratio,
    feasible,
    maximin_shares,
)
from tests.allowed.enumeration import boards
from tests.definitions import is_best, real, satisfiable, separated, value

RULES = [
    ("mms", {}),
    ("mms", {"lowest": 2}),
    ("balanced", {}),
    ("equitable", {}),
    ("envy-free", {}),
    ("utilitarian", {}),
    ("utilitarian", {"fair": "none"}),
    ("utilitarian", {"fair": "envy-free"}),
    ("leximin", {}),
    ("least-waste", {}),
    ("approx-mms", {"epsilon": "1/20"}),
    ("ordinal", {}),
]


def closed_alone(board):
    return Instance(board.rows, board.separation, board.shape, closed=board.closed)


def is_open_at(board, x):
    hair = mpq(1, 10**30)
    is_an_end = board.shape == "cake" and x in (0, board.length)
    sides = [(x + step) % board.length for step in (-hair, hair)]
    return is_an_end or not all(any(a < y < b for a, b in board.closed) for y in sides)


def allowed_pieces(instance, parts):
    """For z3: pieces from left to right, and the rules that keep them apart and in open time."""
    pieces, rules = separated(instance.span, parts, instance.separation, instance.shape)
    length = instance.setting.length
    for closes, opens in instance.constraints.closed:
        for lap in (-length, 0, length) if instance.shape == "pie" else (0,):
            low, high = real(closes + lap), real(opens + lap)
            rules += [z3.Or(x <= low, x >= high) for piece in pieces for x in piece]
    return pieces, rules


def has_room(instance):
    return satisfiable(*allowed_pieces(instance, len(instance.names))[1])


def any_order(instance, holds):
    """Whether ``holds(pieces, matrix)`` can, where matrix[i][j] is i's value for j's piece."""
    n = len(instance.names)
    pieces, rules = allowed_pieces(instance, n)
    laps = 1 + (instance.shape == "pie")
    values = [[value(v, *piece, laps) for piece in pieces] for v in instance.valuations]
    matrices = ([[row[j] for j in places] for row in values] for places in permutations(range(n)))
    return satisfiable(*rules, z3.Or(*(z3.And(*holds(pieces, matrix)) for matrix in matrices)))


def unless_there_is_no_room(function, instance, *arguments, **options):
    """Only a request that has no answer may be refused."""
    try:
        return function(instance, *arguments, **options)
    except InputError as error:
        assert "no envy-free" in str(error) or not has_room(instance), error
    return assume(False)


def sparse_rota(rng, shape):
    """Up to three agents who each want a few short stretches, among long closed ones."""
    while True:
        rows = [[0] * 8 for _ in range(rng.randint(2, 3))]
        for row in rows:
            for hour in rng.sample(range(8), rng.choice([1, 1, 2])):
                row[hour] = rng.randint(1, 6)
        unlisted = [hour for hour in range(8) if not any(row[hour] for row in rows)]
        closed = [(hour, hour + 1) for hour in unlisted if rng.random() < 0.9]
        instance = Instance(rows, rng.choice(["1/2", 1, "3/2", 2]), shape, closed=closed)
        if closed and has_room(instance):
            return instance


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_no_sparse_rota_is_refused(shape):
    rng = random.Random(shape)
    zero_shares = 0
    for _ in range(40):
        instance = sparse_rota(rng, shape)
        for rule, options in RULES:
            if "envy-free" not in (rule, options.get("fair")):
                allocation = allocate(instance, rule, **options)
        zero_shares += any(portion.guarantee == 0 for portion in allocate(instance))
        assert (
            assess(instance, allocation, time_limit=None).properties["pareto-optimal"] is not None
        )
        for pieces in (1, 2):
            best = best_ratio(instance, pieces)
            assert feasible(instance, [bundle.value for bundle in best], pieces)
        assert maximin_shares(instance, entitlements=range(1, len(instance.names) + 1))
    assert zero_shares > 20


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_sparse_rotas_against_z3(shape):
    rng = random.Random(shape)
    for _ in range(15):
        instance = sparse_rota(rng, shape)
        best = allocate(instance, "leximin", fair="none")
        everyone = range(len(best))
        for winner in everyone:
            owed = [real(portion.value) for portion in best]

            def is_better(pieces, matrix, winner=winner, owed=owed):
                kept = [matrix[i][i] >= owed[i] for i in everyone]  # noqa: B023
                return [*kept, matrix[winner][winner] > owed[winner]]

            assert not any_order(instance, is_better)
        pieces, rules = allowed_pieces(instance, 3)
        values = [value(instance[0], *piece, 1 + (shape == "pie")) for piece in pieces]
        if instance.setting.fits(3):
            share = maximin_shares(instance, 3, 2, agent=0)[0]
            sums = [a + b for a, b in combinations(values, 2)]
            assert is_best(rules, sums, share.value) if share.partition else not satisfiable(*rules)


def has_envy_free(instance, opening=None):
    """For z3, exactly separated pieces may take in closed time, but each needs an open point."""
    n = len(instance.names)
    s = real(instance.separation)
    start, end = instance.span
    is_pie = instance.shape == "pie"
    pieces, rules = separated(instance.span, n, instance.separation, instance.shape)
    rules += [left[1] + s == right[0] for left, right in pairwise(pieces)]
    if is_pie:
        rules.append(pieces[-1][1] + s == pieces[0][0] + real(end - start))
        rules += [] if opening is None else [pieces[0][0] == real(opening)]
    else:
        rules += [pieces[0][0] == real(start), pieces[-1][1] == real(end)]
    for closes, opens in instance.constraints.closed:
        for lap in (start - end, 0, end - start) if is_pie else (0,):
            rules += [z3.Or(a <= real(closes + lap), b >= real(opens + lap)) for a, b in pieces]
    values = [[value(v, *piece, 1 + is_pie) for piece in pieces] for v in instance.valuations]
    orders = [
        z3.And(*(row[j] >= other for row, j in zip(values, places) for other in row))
        for places in permutations(range(n))
    ]
    return satisfiable(*rules, z3.Or(*orders))


@pytest.mark.parametrize(("shape", "opening"), [("cake", None), ("pie", None), ("pie", 3)])
def test_envy_freeness_is_refused_just_where_it_is_impossible(shape, opening):
    rng = random.Random(shape)
    for _ in range(40):
        instance = sparse_rota(rng, shape)
        try:
            allocate(instance, "envy-free", opening=opening)
            allocate(instance, "utilitarian", fair="envy-free")
        except InputError as error:
            assert "no envy-free allocation exists" in str(error)
            assert not has_envy_free(instance, opening)


def test_the_short_wishes():
    wishes = [[1, 0, 6, 0, 0, 0], [0, 0, 0, 0, 1, 0], [0, 1, 0, 0, 0, 0]]
    hours = [9, 10, 11, 17, 33, 34, 41]
    valuations = [Valuation.from_values(row, hours) for row in wishes]
    assert allocate(Instance(valuations, "1/2", closed="17-33"), "balanced").ratio == mpq(7, 2)
    pie = Instance([[0, 0, 0, 1, 1], [1, 0, 0, 1, 0]], 2, "pie", closed=[(0, 2)])
    assert feasible(pie, ["1/2", 0])


def test_a_pie_with_no_room_from_its_start_is_opened_elsewhere():
    pie = Instance([[0, 1, 0, 1]] * 2, 2, "pie", closed="0.75-1,1.5-3,3.5-4.5")
    for rule in ("balanced", "equitable", "envy-free"):
        assert allocate(pie, rule).opening is not None
    with pytest.raises(InputError, match="from there"):
        allocate(pie, "equitable", opening=0)
    with pytest.raises(InputError, match="no envy-free allocation exists from this opening"):
        allocate(pie, "envy-free", opening=0)
    assert not has_envy_free(pie, mpq(1, 2))


@pytest.mark.parametrize(("rule", "options"), RULES)
@given(board=boards(closing=True))
def test_no_rule_cuts_in_closed_time(rule, options, board):
    instance = closed_alone(board)
    assume(len(board.rows) < 3 or not options)
    allocation = unless_there_is_no_room(allocate, instance, rule, **options)
    assert all(is_open_at(board, x) for portion in allocation for x in portion.piece)
    found = assess(instance, allocation)
    assert found.properties["allowed"] and found.properties["separated"]


@given(boards(closing=True), st.integers(1, 2))
def test_bundles_keep_out_of_closed_time(board, pieces):
    instance = closed_alone(board)
    assume(len(board.rows) * pieces < 6)
    best = unless_there_is_no_room(best_ratio, instance, pieces)
    answer = unless_there_is_no_room(feasible, instance, [b.value for b in best], pieces)
    assert answer
    cuts = [x for bundle in (*best, *answer.bundles) for piece in bundle.pieces for x in piece]
    assert all(is_open_at(board, x) for x in cuts)


@given(boards(closing=True))
def test_no_grid_is_at_least_as_good_as_any_grid(board):
    instance = closed_alone(board)
    board.unbroken, board.shortest, board.longest = False, 0, None
    sums = [sum(board.values(pieces)) for pieces in board.allocations()]
    assume(sums)
    assert allocate(instance, "utilitarian", fair="none").objective >= max(sums)
    for agent, share in enumerate(maximin_shares(instance)):
        assert share.value >= board.share(agent, len(board.rows))


def test_an_empty_piece_cannot_hide_in_closed_time():
    """With the point 2 for Cy, the others would have all that they value."""
    agents = {"Ann": [1, 0, 0, 0], "Ben": [0, 0, 0, 1], "Cy": [1, 0, 0, 1]}
    assert allocate(Instance(agents, 1), "utilitarian", fair="none").objective == 2
    instance = Instance(agents, 1, closed=[("3/2", "5/2")])
    assert allocate(instance, "utilitarian", fair="none").objective == mpq(3, 2)


def test_other_pieces_make_room_for_an_empty_one():
    crowd = Instance([[1, 0, 0, 0, 0, 0]] * 3, 1, closed="1/2-5/2")
    assert allocate(crowd, "leximin").sorted_values == (0, 0, 1)
    narrow = Instance([[1, 5], [1, 0], [1, 0]], "1/4", closed="0-1/2")
    assert assess(narrow, allocate(narrow, "approx-mms", epsilon="1/20"), "allowed,separated")


def test_a_share_does_not_hide_a_part_in_closed_time():
    """Two pieces of 1/8 and a point in closed time would give 1/4, but that is not allowed."""
    pie = Instance([[1, 0]], "1/4", "pie", closed="1/2-2")
    assert maximin_shares(pie, parts=3, lowest=2)[0].value == 0


def test_equal_entitlements():
    assert best_ratio(Instance([[1, 1]] * 2, 0, closed="0-1"), entitlements=[1, 1]).ratio == 1


def test_a_closed_stretch_is_worth_nothing():
    instance = Instance([[1, 8, 1]], 0, closed="1-2")
    (portion,) = allocate(instance)
    assert instance.valuations[0].eval(0, 1) == mpq(1, 2)
    assert portion.bookings == ((0, 1), (2, 3))


@pytest.mark.parametrize("rule", ["balanced", "equitable", "envy-free"])
def test_an_opening_in_closed_time_moves_to_the_next_open_point(rule):
    pie = Instance([[0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 0, 1]], 2, "pie", closed="0-3")
    assert allocate(pie, rule, opening=1) == allocate(pie, rule, opening=3)


def test_unequal_longest_pieces_need_no_search_to_be_refused():
    instance = Instance([[1] * 23] * 24, 0, grid=1, shortest=1, longest=range(1, 25))
    with pytest.raises(InputError, match="shortest: 24 pieces cannot fit"):
        allocate(instance, time_limit=20)
