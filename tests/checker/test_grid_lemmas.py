"""The lemmas for a grid must say yes just when enumeration does."""

import random
from fractions import Fraction

import pytest
from gmpy2 import mpq

from exactcake.checker.lemmas import grid_tables
from exactcake.checker.lemmas.grid_passes import can_meet_on_grid, can_meet_repeatedly
from tests.allowed.enumeration import Board, in_order, nash_rank
from tests.checker.forging import ForgeryAccepted

RANKINGS = {
    "sum": (grid_tables.SUM, sum),
    "shared": (grid_tables.SHARED_SUM, sum),
    "product": (grid_tables.PRODUCT, nash_rank),
    "sorted": (grid_tables.SORTED_VALUES, sorted),
}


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


@pytest.fixture(scope="module", params=["cake", "pie"])
def worlds(request):
    """Boards, each with its grid, an order or none, and all the allocations in that order."""
    rng = random.Random(request.param)
    found = []
    while len(found) < 40:
        board = random_board(rng, request.param)
        n = len(board.rows)
        order = rng.choice([None, rng.sample(range(n), n)])
        plans = [p for p in board.allocations() if order is None or in_order(board, p, order)]
        if plans:
            found.append((board, board.instance().slots, order, plans))
    return found


def agrees(answer, truth):
    """The checker accepts a result on a lemma's "no", so a false one lets a forgery through."""
    if truth and not answer:
        raise ForgeryAccepted("a lemma said no")
    assert answer == truth


def demands_for(slots, values):
    return [agent.at_least(mpq(value)) for agent, value in zip(slots.agents, values)]


def test_passes(worlds):
    rng = random.Random(1)
    for board, slots, order, plans in worlds:
        outcomes = sorted({tuple(board.values(plan)) for plan in plans})
        for outcome in [*rng.choices(outcomes, k=8), max(outcomes, key=sum), outcomes[-1]]:
            demands = demands_for(slots, outcome)
            agrees(can_meet_on_grid(slots, demands, order), True)
            demands[0] = slots.agents[0].more_than(mpq(outcome[0]))
            better = (o for o in outcomes if all(a >= b for a, b in zip(o, outcome)))
            agrees(can_meet_on_grid(slots, demands, order), any(o[0] > outcome[0] for o in better))


def test_repeated_passes(worlds):
    for board, slots, _, _ in worlds:
        agent = slots.agents[0]
        for parts in range(1, 4 if board.length < 8 else 3):
            share = mpq(board.share(0, parts))
            fits = any(board.allocations([0] * parts))
            agrees(can_meet_repeatedly(slots, agent.at_least(share), parts), fits)
            agrees(can_meet_repeatedly(slots, agent.more_than(share), parts), False)


@pytest.mark.parametrize("first_ranges", [1, 12])
@pytest.mark.parametrize("name", RANKINGS)
def test_tables(worlds, name, first_ranges, monkeypatch):
    """The best cannot be beaten, and the second best can."""
    monkeypatch.setattr(grid_tables, "_FIRST_RANGES", first_ranges)
    ranking, rank = RANKINGS[name]
    rng = random.Random(name)
    for board, slots, order, plans in worlds:
        n = len(board.rows)
        for floors in ([0] * n, board.values(rng.choice(plans))):
            fair = [p for p in plans if all(a >= b for a, b in zip(board.values(p), floors))]
            scored = {
                (n - board.waste(p),) if ranking.shared else (*board.values(p),) for p in fair
            }
            best = max(scored, key=rank)
            second = max((v for v in scored if rank(v) != rank(best)), key=rank, default=best)
            for values in (best, second):
                arguments = demands_for(slots, floors), order, ranking, list(map(mpq, values))
                agrees(grid_tables.score_beatable(slots, *arguments), values != best)
