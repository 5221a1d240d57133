"""Closed stretches with no grid work with every rule."""

import pytest
from gmpy2 import mpq
from hypothesis import assume, given
from hypothesis import strategies as st

from exactcake import (
    InputError,
    Instance,
    LimitError,
    allocate,
    assess,
    best_ratio,
    feasible,
    maximin_shares,
)
from tests.allowed.enumeration import boards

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


def unless_there_is_no_room(function, *arguments, **options):
    """A refusal must be one of those that the manual lists."""
    try:
        return function(*arguments, **options)
    except LimitError as error:
        assert "no open place was found" in str(error)
    except InputError as error:
        assert "cannot fit" in str(error)
    return assume(False)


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


def test_a_share_that_needs_closed_time_is_refused():
    """Two pieces of 1/8 and a point in closed time would give 1/4, but that is not allowed."""
    pie = Instance([[1, 0]], "1/4", "pie", closed="1/2-2")
    with pytest.raises(LimitError, match="wholly in closed time"):
        maximin_shares(pie, parts=3, lowest=2)


def test_equal_entitlements():
    assert best_ratio(Instance([[1, 1]] * 2, 0, closed="0-1"), entitlements=[1, 1]).ratio == 1


def test_a_closed_stretch_is_worth_nothing():
    instance = Instance([[1, 8, 1]], 0, closed="1-2")
    (portion,) = allocate(instance)
    assert instance.valuations[0].eval(0, 1) == mpq(1, 2)
    assert portion.bookings == ((0, 1), (2, 3))
