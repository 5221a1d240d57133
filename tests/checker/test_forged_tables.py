"""A forgery for each condition on tables, and the table step against brute force."""

import random
from itertools import accumulate, permutations

import pytest
from gmpy2 import mpq

from exactcake import Instance, Valuation, allocate
from exactcake.checker.certificates import Cover, Piecewise, Tables
from exactcake.checker.claims.welfare import Taker, Welfare, WelfareClaim
from exactcake.checker.lemmas.tight_openings import tight_openings
from exactcake.checker.lemmas.turns import Turns
from exactcake.checker.proofs.table_steps import step_holds
from exactcake.checker.proofs.tables import _possible_ends, verify_tables
from exactcake.checker.report import Rejected
from exactcake.solvers.welfare.totals import best_total
from tests.checker.forging import FLAT, FLAT_PIE, ForgeryAccepted
from tests.support import TINY, case_instance, cases


def refused(reason, claim, *covers):
    try:
        verify_tables(claim, Tables(covers))
    except Rejected as fault:
        assert reason in str(fault)
    else:
        raise ForgeryAccepted(reason)


def lines(*rows):
    """Each row is a start, a slope and an intercept."""
    return Piecewise(*([mpq(number) for number in column] for column in zip(*rows)))


def claim(instance, total, floors=(0, 0), order=None, shared=False):
    floors = tuple(map(mpq, floors))
    welfare = Welfare(instance.setting, tuple(instance.cumulatives), floors, shared, order)
    return WelfareClaim(welfare, mpq(total))


# On FLAT a score is a length. One piece that ends at y has up to y, and two have up to y - 1.
EMPTY, ONE_PIECE, TWO_PIECES = lines((-1, 0, 0)), lines((0, 1, 0)), lines((1, 1, -1))
TRUE = claim(FLAT, "6/7")
FALSE = claim(FLAT, "5/7")


def cover(empty=EMPTY, one=ONE_PIECE, two=TWO_PIECES, low=0, high=0, rotation=0):
    tables = {served: table for served, table in ((0, empty), (1, one), (3, two)) if table}
    return Cover(rotation, mpq(low), mpq(high), tables)


def test_the_true_tables():
    verify_tables(TRUE, Tables([cover()]))
    refused("allows a higher total", claim(FLAT, mpq(6, 7) - TINY), cover())


@pytest.mark.parametrize(
    ("reason", "covers"),
    [
        ("skips the start at 0", []),
        ("skips the start at 0", [cover(rotation=1)]),
        ("allows a higher total", [cover()]),
        ("agent 1 beats the table for the set 1", [cover(one=None, two=None)]),
        ("agent 2 beats the table for the set 11", [cover(two=None)]),
        ("agent 1 beats", [cover(one=lines((0, 1, -1)), two=lines((1, 1, -2)))]),
        ("agent 2 beats", [cover(two=lines((1, 1, -2)))]),
        ("agent 2 beats", [cover(two=lines((1, 1, -1), (7, 0, 5)))]),
        ("agent 2 beats", [cover(two=lines((8, 0, 0)))]),
        ("agent 2 beats", [cover(one=lines((0, 1, 0), (9, 0, 0)), two=None)]),
        ("allows a higher total", [cover(two=lines((1, 1, -1), (9, 0, 0)))]),
        ("agent 1 beats", [cover(one=lines((7, 0, 0)), two=None)]),
        ("does not begin at the opening", [cover(None, None, None)]),
        ("does not begin at the opening", [cover(lines((0, 0, 0)), None, None)]),
        (
            "allows a higher total",
            [cover(lines((-1, 0, -1)), lines((0, 1, -1)), lines((1, 1, -2)))],
        ),
    ],
)
def test_a_false_claim_has_no_tables(reason, covers):
    refused(reason, FALSE, *covers)


@pytest.mark.parametrize(
    ("reason", "malformed"),
    [
        ("not there", cover(low=-1)),
        ("not there", cover(high=1)),
        ("not in order", cover(two=lines((1, 1, -1), (1, 1, -1)))),
        ("not in order", cover(two=lines((1, 1, -1), (3, 1, -1), (2, 1, -1)))),
        ("not in order", cover(two=Piecewise([], [], []))),
        ("begins before the opening", cover(one=lines((-2, 1, 2), (0, 1, 0)))),
        ("begins before the opening", cover(empty=lines((-2, 0, 0)))),
    ],
)
def test_malformed_tables_prove_nothing(reason, malformed):
    refused(reason, TRUE, malformed)


def test_floors_that_leave_one_allocation_still_need_tables():
    tight = claim(FLAT, 0, floors=["3/7"] * 2)
    refused("agent 1 beats", tight, cover(one=None, two=None))
    refused("agent 2 beats", tight, cover(one=lines((3, 0, 3)), two=None))
    exact = cover(one=lines((3, 0, 3)), two=lines((7, 0, 6)))
    refused("allows a higher total", tight, exact)
    verify_tables(tight._replace(value=mpq(6, 7)), Tables([exact]))
    impossible = claim(FLAT, 0, floors=[mpq(3, 7) + TINY] * 2)
    verify_tables(impossible, Tables([cover(one=None, two=None)]))
    verify_tables(impossible, Tables([cover(one=lines((9, 0, 9)), two=lines((9, 0, 9)))]))


# Its openings are 0 and 1. With the first table y + 1, both get two pieces of 4 in all.
PIE = claim(FLAT_PIE, "2/3")


def pie_cover(two=None, low=0, high=1):
    return cover(lines((low - 1, 1, 1)), ONE_PIECE, two or TWO_PIECES, low, high)


def test_one_cover_serves_a_range_of_openings():
    verify_tables(PIE, Tables([pie_cover()]))
    verify_tables(PIE, Tables([pie_cover(high=0), pie_cover(low=1)]))
    refused("skips the start at 1", PIE, pie_cover(high=0))
    refused("skips the start at 0", PIE, pie_cover(low=1))
    refused("not there", PIE, pie_cover(), pie_cover(low=1, high=0))


@pytest.mark.parametrize(
    "bump",
    [
        [(5, 0, 5), ("11/2", 1, -1)],  # At the first opening.
        [(6, 0, 6)],  # At the last opening alone.
        [("11/2", 2, "-13/2"), ("23/4", 1, -1)],  # Only in the limit, before a jump down.
        [("11/2", 0, "19/4"), ("23/4", 1, -1)],  # Only just after a jump up.
    ],
)
def test_the_last_table_is_tested_along_the_whole_range(bump):
    refused("allows a higher total", PIE, pie_cover(lines((1, 1, -1), *bump)))


def test_the_first_table_is_taken_off_along_the_whole_range():
    dip = lines((-1, 1, 1), ("-1/2", 1, 0), ("-1/4", 1, 1))
    refused("allows a higher total", PIE, cover(dip, high=1))
    outside = lines((1, 1, 9), (5, 1, -1), (6 + TINY, 1, 9))
    verify_tables(PIE, Tables([pie_cover(outside)]))


def test_a_range_is_covered_from_its_first_opening_to_its_last():
    refused("does not begin at the opening", PIE, cover(lines((0, 1, 1)), high=1))
    refused("agent 2 beats", PIE, pie_cover(lines((1, 1, -1), (5 + TINY, 0, 0))))


def test_the_latest_ends_by_trying_every_order():
    rng = random.Random(0)
    for _ in range(40):
        instance = Instance([[rng.randint(1, 5) for _ in range(4)] for _ in range(3)], "1/4")
        floors = [mpq(rng.randint(1, 5), 12) for _ in range(3)]
        true = claim(instance, 3, floors)
        expected = {7: mpq(4)}
        for order in permutations(range(3)):
            end = mpq(4)
            served = 7
            for i in order:
                v = instance.valuations[i]
                if end < 0 or v.eval(0, end) < floors[i]:
                    break
                end = v.cut(0, v.eval(0, end) - floors[i]) - instance.separation
                served -= 1 << i
                expected[served] = (
                    max(end, expected.get(served, end)) if served else -instance.separation
                )
        turns = Turns.any_order(range(3))
        windows = true.welfare.windows(turns, mpq(0), mpq(0), true.value)
        ends = _possible_ends(true.welfare, turns, cover(), windows)
        possible = {served: end for served, end in expected.items() if end >= -instance.separation}
        assert {served: last for served, (_, last) in ends.items()} == possible
        verify_tables(true, best_total(true.welfare)[1])


def test_the_latest_opening_of_a_range_is_tested():
    late = lines((-1, 1, 1), (0, 0, 9))
    refused("agent 1 beats", PIE, cover(late, high=1))
    too_late = lines((-1, 1, 1), (TINY, 0, 9))
    verify_tables(PIE, Tables([cover(too_late, high=1)]))


def test_each_rotation_of_a_fixed_order_is_covered():
    instance = Instance([[1, 2, 3], [3, 1, 1]], "1/2", "pie")
    ordered = claim(instance, 2, order=(0, 1))
    _, tables = best_total(ordered.welfare)
    verify_tables(ordered, tables)
    for rotation in (0, 1):
        refused("skips", ordered, *(c for c in tables.covers if c.rotation == rotation))


def test_the_moving_latest_start_is_tested():
    """The gain x rises, so a piece of worth 1 to y is best begun at y - 1, between the starts."""
    v = Valuation([0, 4], [1]).cumulative
    taker = Taker(v, mpq(1), lines((0, 0, 0)))
    before = lines((0, 1, 0))
    assert step_holds(before, mpq(3), taker, lines((1, 1, -1)), (0, mpq(4)), mpq(0))
    assert not step_holds(before, mpq(3), taker, lines((1, 0, 0), (4, 0, 3)), (0, mpq(4)), mpq(0))


def test_the_latest_start_waits_while_the_end_crosses_a_plateau():
    """From y = 2 to 3 the latest start stays at 1/2, while the allowance falls to 1/4."""
    v = Valuation.from_values([2, 1, 0, 1]).cumulative
    taker = Taker(v, mpq(2), lines((0, 0, 0)))
    falling = lines((1, 0, 1), (2, "-3/4", "5/2"), (3, 0, 9))
    assert not step_holds(lines((0, 1, 0)), mpq(3), taker, falling, (0, mpq(4)), mpq(0))


NEAR = mpq(1, 10**9)


def random_table(rng, start, is_one_line):
    xs = [start, *sorted(rng.sample(range(start + 1, 8), 0 if is_one_line else rng.randint(0, 2)))]
    return lines(*((x, mpq(rng.randint(-2, 5), 3), rng.randint(-1, 1)) for x in xs))


@pytest.mark.parametrize("seed", range(4))
def test_the_table_step_by_brute_force(seed):
    """With whole numbers and densities up to 2, the worst piece has its ends on or near halves."""
    rng = random.Random(seed)
    near_halves = [mpq(k, 2) - back for k in range(13) for back in (3 * NEAR, NEAR, 0)]
    for _ in range(100):
        densities = [rng.choice([0, 1, 2]) for _ in range(6)]
        v = Valuation(range(7), densities if any(densities) else [1] * 6).cumulative
        is_bare = rng.random() < 0.5  # Then only her density has kinks.
        slopes = [mpq(rng.randint(0, 2), 3) for _ in range(1 if is_bare else 3)]
        levels = accumulate((2 * slope for slope in slopes), initial=0)
        score = lines(*((x, a, y - a * x) for x, a, y in zip((0, 2, 4), slopes, levels)))
        taker = Taker(v, mpq(rng.randint(0, 3)), score)
        s = rng.randint(0, 1)
        first = rng.randint(0, 1)
        previous_end = mpq(5 if is_bare else rng.randint(first, 5))
        last_end = mpq(rng.randint(2, 6))
        first_end = mpq(rng.choice([0, 0, rng.randint(1, int(last_end))]))
        before = random_table(rng, first, is_bare)
        after = random_table(rng, 0, is_bare)
        starts = [x for x in near_halves if first + s <= x <= previous_end + s]
        gains = [(x, v.level(x) + taker.worth, before.at(x - s) - score.at(x)) for x in starts]
        ends = [
            (y, v.level(y), score.at(y) - after.at(y))
            for y in near_halves
            if first_end <= y <= last_end
        ]
        accepted = [
            (y, gain + excess)
            for x, needed, gain in gains
            for y, level, excess in ends
            if x <= y and level >= needed
        ]

        def holds(table, step=(before, previous_end, taker), rest=((first_end, last_end), s)):
            return step_holds(*step, table, *rest)

        assert holds(None) == (not accepted)
        if accepted:
            worst = round(6 * max(excess for _, excess in accepted)) / mpq(6)
            for margin in (0, -TINY):
                raised = after._replace(intercepts=[b + worst + margin for b in after.intercepts])
                assert holds(raised) == (margin == 0)
            earliest = round(2 * min(y for y, _ in accepted)) / mpq(2)
            assert holds(lines((earliest, 0, 99))) and not holds(lines((earliest + TINY, 0, 99)))


@pytest.mark.parametrize("rule", ["utilitarian", "least-waste"])
@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_known_totals_are_sharp(rule, shape):
    shared = rule == "least-waste"
    for case in [c for c in cases("optima") if c["instance"]["shape"] == shape][:8]:
        instance = case_instance(case)
        n = len(instance.names)
        guarantees = [portion.guarantee for portion in allocate(instance)]
        for fair, floors in (("mms", guarantees), ("none", [0] * n)):
            known = mpq(case[fair][rule])
            true = claim(instance, n - known if shared else known, floors, shared=shared)
            best, tables = best_total(true.welfare)
            assert best.value == true.value
            verify_tables(true, tables)
            refused("higher total", true._replace(value=true.value - TINY), *tables.covers)


def test_the_least_waste_can_need_an_opening_where_every_guarantee_is_tight():
    rows = [[1, 5, 1, 1, 2, 20, 2, 1], [1, 1, 1, 20, 20, 1, 1, 5], [1, 20, 5, 1, 1, 1, 1, 1]]
    pie = Instance(rows, "1/5", "pie")
    assert allocate(pie, "least-waste", order=pie.names).objective == mpq(558559, 1426000)


def test_every_tight_lap_is_found():
    """Cut a pie anywhere, and ask for just those values. A lap whose slope is not 1 crosses."""
    rng = random.Random(0)
    tried = 0
    for _ in range(150):
        n = rng.randint(1, 3)
        rows = [[rng.choice([0, 1, 2, 3, 7]) for _ in range(4)] + [1] for _ in range(n)]
        pie = Instance(
            [Valuation(range(-5, 1), row) for row in rows], mpq(rng.randint(0, 3), 4), "pie"
        )
        s = pie.separation
        lengths = [rng.choice([0, 3, 5, 8]) for _ in range(n - 1)] + [rng.randint(1, 9)]
        rng.shuffle(lengths)
        order = [0, *rng.sample(range(1, n), n - 1)]
        opening = x = mpq(-rng.randrange(1, 5 * 97), 97)
        values = [None] * n
        at_starts = at_ends = 1
        on_kinks = False
        for i, length in zip(order, lengths):
            y = x + pie.setting.room(n) * length / sum(lengths)
            values[i] = pie.cumulatives[i].value((x, y))
            on_kinks |= x.denominator == 1 or y.denominator == 1 or (length and not values[i])
            if length:
                at_starts *= rows[i][int(x // 1) % 5]
                at_ends *= rows[i][int(y // 1) % 5]
            x = y + s
        if at_starts != at_ends and not on_kinks:
            tried += 1
            # Scaling changes nothing, so let every piece that has a worth have the worth 1.
            scales = [value * sum(row) or 1 for value, row in zip(values, rows)]
            scaled = [
                Valuation(range(-5, 1), [d / mpq(c) for d in row]) for row, c in zip(rows, scales)
            ]
            agents = tuple(v.cumulative for v in scaled)
            assert opening in tight_openings(agents, values, pie.setting, Turns.any_order(range(n)))
            _, starts = next(
                Welfare(pie.setting, agents, tuple(values), True, tuple(order)).openings()
            )
            assert opening in starts
    assert tried > 50
