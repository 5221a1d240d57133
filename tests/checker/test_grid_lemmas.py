"""The lemmas for a grid must say yes just when enumeration does."""

import random
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations_with_replacement, islice, permutations, product
from operator import ge
from typing import NamedTuple

import pytest
from gmpy2 import mpq

from exactcake.checker.lemmas import grid_tables
from exactcake.checker.lemmas.leximin import leximin_beatable
from exactcake.checker.lemmas.line import line_of
from exactcake.model.demand import Demand
from tests.allowed.enumeration import Board, in_order, nash_rank
from tests.checker.forging import ForgeryAccepted

RANKS = {"SUM": sum, "SHARED_SUM": sum, "PRODUCT": nash_rank, "SORTED_VALUES": sorted}


def random_board(rng, shape):
    n = rng.choice([1, 2, 2, 2, 3])
    length = rng.randint(3, 6) if n == 3 else rng.randint(3, 14)
    rows = [[rng.choice([0, 0, 1, 2, 3, 9]) for _ in range(length)] for _ in range(n)]
    for row in rows:
        row[0] += not any(row[:1] + row[2:])
    closed = rng.choice([[], [(1, 2)]])
    return Board(
        rng.choice([rows, rows, rows, [rows[0]] * n]),
        rng.choice([0, 1]),
        shape,
        Fraction(1),
        closed,
        unbroken=bool(closed) and rng.random() < 0.5,
        shortest=rng.choice([0, 0, 1]),
        longest=rng.choice([None, [rng.randint(1, 4) for _ in range(n)]]),
    )


def corners(shape):
    """Boards that need one order, an empty piece at the very start, or the very last slot."""
    for order in [*permutations(range(3)), (3, 2, 1, 0)]:
        rows = [[int(j == i) for j in range(len(order))] for i in order]
        yield Board(rows, 0, shape, 1, shortest=1), None
    yield Board([[1, 1], [1, 1], [3, 1]], 0, shape, 1, longest=[0, 0, 2]), [0, 1, 2]
    yield Board([[1, 1, 2]], 0, shape, 1, longest=[1]), None
    # These agents differ only in their longest pieces, and the second must go first.
    yield Board([[1, 1, 5]] * 2, 0, shape, 1, longest=[1, 2]), None
    yield Board([[5, 1, 1]] * 2, 0, shape, 1, longest=[2, 1]), None


def in_that_order(board, order):
    return [plan for plan in board.allocations() if order is None or in_order(board, plan, order)]


def worlds(shape):
    """Boards, each with an order or none, and all the allocations in that order."""
    rng = random.Random(shape)
    found = [(board, order, in_that_order(board, order)) for board, order in corners(shape)]
    while len(found) < 50:
        board = random_board(rng, shape)
        n = len(board.rows)
        order = rng.choice([None, rng.sample(range(n), n)])
        is_small = next(islice(board.allocations(), 1500, None), None) is None
        if is_small and (plans := in_that_order(board, order)):
            found.append((board, order, plans))
    return found


def pass_questions(board, plans, rng):
    """Values that can be reached, and whether the first agent could have more with them."""
    outcomes = sorted({tuple(board.values(plan)) for plan in plans})
    for outcome in [*rng.choices(outcomes, k=8), max(outcomes, key=sum), outcomes[-1]]:
        more = (other for other in outcomes if other[0] > outcome[0])
        yield outcome, any(all(map(ge, other, outcome)) for other in more)


def table_questions(board, plans, name, rng):
    """Floors, with the best values that meet them and the second best."""
    rank = RANKS[name]
    is_shared = name == "SHARED_SUM"
    n = len(board.rows)
    tried = plans if len(plans) < 40 else [rng.choice(plans)]
    for floors in sorted({(0,) * n, *(tuple(board.values(plan)) for plan in tried)}):
        fair = [plan for plan in plans if all(map(ge, board.values(plan), floors))]
        scored = {(n - board.waste(p),) if is_shared else (*board.values(p),) for p in fair}
        ranks = {values: rank(values) for values in scored}
        best = max(ranks, key=ranks.get)
        second = max((v for v in ranks if ranks[v] != ranks[best]), key=ranks.get, default=best)
        yield floors, best, second


class World(NamedTuple):
    line: object
    order: list | None
    passes: list
    shares: list
    tables: dict


@cache
def questions(shape):
    """All the enumeration is done here, once."""
    rng = random.Random(shape)
    found = []
    for board, order, plans in worlds(shape):
        counts = range(1, 4 if board.length < 8 else 3)
        shares = [(k, board.share(0, k), any(board.allocations([0] * k))) for k in counts]
        tables = {name: list(table_questions(board, plans, name, rng)) for name in RANKS}
        passes = list(pass_questions(board, plans, rng))
        found.append(World(line_of(board.instance()), order, passes, shares, tables))
    return found


each_shape = pytest.mark.parametrize("shape", ["cake", "pie"])


def agrees(answer, truth):
    """The checker accepts a result on a lemma's "no", so a false one lets a forgery through."""
    if truth and not answer:
        raise ForgeryAccepted("a lemma said no")
    assert answer == truth


def demands_for(values):
    return [Demand(agent, mpq(value)) for agent, value in enumerate(values)]


@each_shape
def test_passes(shape):
    for line, order, passes, _, _ in questions(shape):
        for outcome, can_have_more in passes:
            demands = demands_for(outcome)
            agrees(line.can_meet(demands, order), True)
            demands[0] = Demand(0, mpq(outcome[0]), strict=True)
            agrees(line.can_meet(demands, order), can_have_more)


@each_shape
def test_repeated_passes(shape):
    for line, _, _, shares, _ in questions(shape):
        for parts, share, fits in shares:
            agrees(line.can_repeat(Demand(0, mpq(share)), parts), fits)
            agrees(line.can_repeat(Demand(0, mpq(share), strict=True), parts), False)


@each_shape
@pytest.mark.parametrize("first_ranges", [1, 12])
@pytest.mark.parametrize("name", RANKS)
def test_tables(shape, name, first_ranges, monkeypatch):
    """The best cannot be beaten, and the second best can."""
    monkeypatch.setattr(grid_tables, "_FIRST_RANGES", first_ranges)
    monkeypatch.setattr(grid_tables, "_FIRST_RANGES_IN_ORDER", first_ranges)
    ranking = getattr(grid_tables, name)
    for line, order, _, _, tables in questions(shape):
        for floors, best, second in tables[name]:
            for values in (best, second):
                arguments = demands_for(floors), order, ranking, list(map(mpq, values))
                agrees(grid_tables.score_beatable(line, *arguments), values != best)


@pytest.mark.parametrize("name", RANKS)
def test_a_later_start_catches_up_just_where_it_is_said_to(name):
    ranking = getattr(grid_tables, name)
    first = ranking.charge(0, 1, 1)
    scores = {reduce(ranking.add, worths, first) for worths in product(range(4), repeat=2)}
    assert ranking.bottom < min(scores)
    for (old, new), between in product(combinations_with_replacement(sorted(scores), 2), range(4)):
        leads = [w for w in range(40) if ranking.add(new, w) >= ranking.add(old, between + w)]
        least = ranking.catch_up(old, new, between)
        assert leads == ([] if least is None else list(range(least, 40)))


@each_shape
def test_sorted_values(shape):
    for line, order, _, _, tables in questions(shape):
        for floors, best, second in tables["SORTED_VALUES"]:
            for values in (best, second):
                found = leximin_beatable(line, demands_for(floors), order, list(map(mpq, values)))
                agrees(found, values != best)
