"""Shares, optima and verdicts on a grid, against known cases and against enumeration."""

import json
from pathlib import Path

import pytest
from gmpy2 import mpq
from hypothesis import assume, given
from hypothesis import strategies as st

import exactcake
from exactcake import InputError, Instance, allocate, assess, best_ratio, feasible, maximin_shares
from exactcake.model import limits
from tests.allowed.enumeration import boards, in_order, nash_rank, pinned_boards
from tests.support import case_instance, cases

CASES = (Path(__file__).parents[1] / "cases" / "slots.jsonl").read_text().splitlines()
ANY_BOARD = boards() | pinned_boards()
RANKS = {
    "utilitarian": lambda board, pieces: sum(board.values(pieces)),
    "leximin": lambda board, pieces: sorted(board.values(pieces)),
    "nash": lambda board, pieces: nash_rank(board.values(pieces)),
    "least-waste": lambda board, pieces: -board.waste(pieces),
}


def pieces_of(allocation):
    return tuple(tuple(portion.piece) for portion in allocation)


def texts(numbers):
    return [str(number) for number in numbers]


@pytest.mark.parametrize("number", range(len(CASES)))
def test_known_cases(number, tmp_path):
    case = json.loads(CASES[number])
    path = tmp_path / "instance.json"
    path.write_text(json.dumps(case["instance"]))
    instance = exactcake.load(path, **case["terms"])
    assert texts(share.value for share in maximin_shares(instance)) == case["shares"]
    assert texts(portion.guarantee for portion in allocate(instance)) == case["guarantees"]
    assert str(allocate(instance, "utilitarian").objective) == case["sum"]
    assert str(allocate(instance, "nash").objective) == case["product"]
    assert texts(allocate(instance, "leximin").sorted_values) == case["leximin"]
    ratio = allocate(instance, "balanced").ratio
    assert (ratio and str(ratio)) == case["ratio"]


@pytest.mark.parametrize("case", cases("terms"))
def test_known_cases_with_pins_and_entitlements(case):
    terms = dict(case["terms"])
    entitlements = terms.pop("entitlements", None)
    instance = case_instance(case).replace(**terms)
    leximin = allocate(instance, "leximin", entitlements=entitlements)
    assert texts(portion.guarantee for portion in leximin) == case["guarantees"]
    assert texts(leximin.sorted_values) == case["leximin"]
    if entitlements is None:
        assert texts(portion.guarantee for portion in allocate(instance)) == case["guarantees"]
        assert str(allocate(instance, "utilitarian").objective) == case["sum"]
        assert str(allocate(instance, "nash").objective) == case["product"]
        ratio = allocate(instance, "balanced").ratio
        assert (ratio and str(ratio)) == case["ratio"]


def test_nine_items_in_a_row():
    (share,) = maximin_shares(Instance([range(1, 10)], 0, grid="rows"), parts=6)
    assert share.value == mpq(2, 15)


def test_items_round_a_pie_need_not_give_all_their_shares():
    first, second = [1, 4, 4, 1, 3, 2, 2, 3], [4, 4, 1, 3, 2, 2, 3, 1]
    instance = Instance([first, first, second, second], 0, "pie", grid="rows")
    assert best_ratio(instance).ratio == mpq(4, 5)


@given(boards(), st.integers(1, 3))
def test_shares_are_those_of_enumeration(board, parts):
    instance = board.instance()
    assume(instance.setting.fits(parts) and any(board.allocations()))
    for agent, share in enumerate(maximin_shares(instance, parts)):
        assert share.value == board.share(agent, parts)
        assert all(tuple(piece) in board.pieces[agent] for piece in share.partition)


def takes_in_a_slot(board, pieces, rival):
    """Whether the rival differs only in that one piece has grown by some open time."""
    changed = [(old, new) for old, new in zip(pieces, rival) if old != new]
    if len(changed) != 1:
        return False
    ((old, new),) = changed
    keeps_an_end = new[0] == old[0] or new[1] == old[1]
    return keeps_an_end and board.open_length(*new) > board.open_length(*old)


def meeting(board, floors):
    return [
        pieces
        for pieces in board.allocations()
        if all(value >= floor for value, floor in zip(board.values(pieces), floors))
    ]


@pytest.mark.parametrize("rule", RANKS)
@given(board=ANY_BOARD, fair=st.sampled_from(["mms", "none"]), is_ordered=st.booleans())
def test_optima_are_those_of_enumeration(rule, board, fair, is_ordered):
    instance = board.instance()
    n = len(board.rows)
    rivals = meeting(board, board.guarantees() if fair == "mms" else [0] * n)
    order = None
    if is_ordered:
        order = instance.names[::-1]
        rivals = [pieces for pieces in rivals if in_order(board, pieces, range(n)[::-1])]
    if not rivals:
        with pytest.raises(InputError):
            allocate(instance, rule, fair=fair, order=order)
        return
    pieces = pieces_of(allocate(instance, rule, fair=fair, order=order))
    assert pieces in rivals
    assert not any(takes_in_a_slot(board, pieces, rival) for rival in rivals)
    assert RANKS[rule](board, pieces) == max(RANKS[rule](board, rival) for rival in rivals)


@pytest.mark.parametrize("rule", RANKS)
def test_empty_pieces_keep_their_order_as_they_grow(rule):
    instance = Instance({"Ann": [1, 0], "Ben": [1, 0], "Cy": [1, 0]}, 0, grid=1)
    ann, ben, cy = pieces_of(allocate(instance, rule, order=["Cy", "Ben", "Ann"]))
    assert cy <= ben <= ann


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_an_empty_piece_does_not_hinder_another_at_its_point(shape):
    instance = Instance([[1], [1]], 0, shape, grid=1, longest=[1, 0])
    assert allocate(instance, "balanced")["Agent 1"].value == 1
    rows = [[0, 1, 1, 0], [0, 1, 0, 1], [0, 0, 0, 1]]
    instance = Instance(rows, 0, shape, grid=1, longest=[3, 0, 3])
    assert allocate(instance, "utilitarian", order=instance.names[::-1]).objective >= 1


@given(ANY_BOARD)
def test_the_knife_and_the_balanced_rule_keep_the_guarantees(board):
    instance = board.instance()
    floors = board.guarantees()
    rivals = meeting(board, floors)
    if not rivals:
        n = len(board.rows)
        partitions = [board.allocations([i] * (n + (board.shape == "pie"))) for i in range(n)]
        assert board.pin or not all(map(any, partitions))  # Otherwise the guarantee would fail.
        with pytest.raises(InputError):
            allocate(instance)
        return
    assert pieces_of(allocate(instance)) in rivals
    weights = floors if any(floors) else [1] * len(floors)

    def ratio(pieces):
        return min(value / weight for value, weight in zip(board.values(pieces), weights) if weight)

    assert ratio(pieces_of(allocate(instance, "balanced"))) == max(map(ratio, rivals))


@given(ANY_BOARD)
def test_beyond_the_limit_the_balanced_rule_is_best_in_its_own_order(board):
    floors = board.guarantees()
    rivals = meeting(board, floors)
    assume(rivals and any(floors))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "BALANCED_AGENTS", 0)
        patch.setattr("exactcake.checker.checks.balanced._ALWAYS_ALL_ORDERS", 0)
        allocation = allocate(board.instance(), "balanced")
    pieces = pieces_of(allocation)
    order = list(map(board.instance().index, allocation.order))
    ratios = [
        min(value / floor for value, floor in zip(board.values(rival), floors) if floor)
        for rival in rivals
        if in_order(board, rival, order)
    ]
    assert pieces in rivals and allocation.ratio == max(ratios)
    best = allocate(board.instance(), "balanced").ratio
    assert best <= allocation.details.get("bound", best)
    assert allocation.orders == "this" or allocation.ratio == best


@given(ANY_BOARD, st.data(), st.booleans())
def test_leximin_with_entitlements_is_that_of_enumeration(board, data, as_a_crowd):
    """A crowd's result is best in its own order, and says only what is true of the others."""
    weights = [data.draw(st.integers(1, 3)) for _ in board.rows]
    floors = board.guarantees(weights)
    rivals = meeting(board, floors)
    assume(rivals)

    def rank(pieces):
        return sorted(value / weight for value, weight in zip(board.values(pieces), weights))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactcake.rules.leximin.is_crowd", lambda *_: as_a_crowd)
        found = allocate(board.instance(), "leximin", entitlements=weights)
    assert [portion.guarantee for portion in found] == floors and pieces_of(found) in rivals
    least = max(map(rank, rivals))[0]
    assert least <= found.details.get("bound", least)
    assert found.orders == "this" or found.sorted_values[0] == least
    if as_a_crowd:
        order = list(map(board.instance().index, found.order))
        rivals = [pieces for pieces in rivals if in_order(board, pieces, order)]
    assert list(found.sorted_values) == max(map(rank, rivals))


@given(boards(), st.data())
def test_demands_and_ratios_are_those_of_enumeration(board, data):
    assume(any(board.allocations()))
    instance = board.instance()
    n = len(board.rows)
    demands = [data.draw(st.sampled_from(sorted(own.values()))) for own in board.pieces]
    assert bool(feasible(instance, demands)) == bool(meeting(board, demands))
    shares = [board.share(agent, n) for agent in range(n)]
    ratios = [
        min(
            (value / share for value, share in zip(board.values(pieces), shares) if share),
            default=0,
        )
        for pieces in board.allocations()
    ]
    assert best_ratio(instance).ratio == (max(ratios) if any(shares) else None)


@given(ANY_BOARD, st.data())
def test_pareto_optimality_is_that_of_enumeration(board, data):
    plans = list(board.allocations())
    assume(plans)
    plan = data.draw(st.sampled_from(plans))
    values = board.values(plan)
    found = assess(board.instance(), list(plan))
    is_beaten = any(board.values(rival) != values for rival in meeting(board, values))
    assert found.properties["allowed"] and found.properties["separated"]
    assert found.properties["pareto-optimal"] is not is_beaten
    n = len(plan)
    shares = board.guarantees() if board.pin else [board.share(i, n) for i in range(n)]
    assert [standing.share for standing in found] == shares


@given(ANY_BOARD, st.integers(0, 12), st.integers(0, 12))
def test_a_piece_is_allowed_just_if_the_definition_says_so(board, first, second):
    start, end = sorted(mpq(x * board.length, 12) for x in (first, second))
    n = len(board.rows)
    others = [[board.pin[i]] if i in board.pin else [] for i in range(1, n)]
    found = assess(board.instance(), [[(start, end)], *others])
    assert found.properties["allowed"] == board.is_allowed(0, start, end)
