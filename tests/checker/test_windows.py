"""The windows hold every allocation that is good enough, and change no optimum."""

import random
from itertools import accumulate, chain, product

import numpy
import pytest
from gmpy2 import mpq

from exactcake import Instance, Valuation
from exactcake.checker.certificates import Cover, Piecewise, Tables
from exactcake.checker.claims import welfare as claims
from exactcake.checker.claims.welfare import Welfare, WelfareClaim
from exactcake.checker.lemmas.turns import Turns
from exactcake.checker.lemmas.windows import Cells, RoundedBounds
from exactcake.checker.proofs.tables import verify_tables
from exactcake.checker.report import Rejected
from exactcake.solvers.chain.max_min import cake_share_value
from exactcake.solvers.welfare.totals import best_total
from tests.checker.forging import ForgeryAccepted
from tests.support import TINY, random_instance


def spiky(rng):
    """A valuation of [-2, 4], with breakpoints on and off the edges of cells."""
    inner = sorted(rng.sample([mpq(j, 6) for j in range(-11, 24)], rng.randint(0, 4)))
    densities = [rng.choice([0, 0, 1, 3, 70]) for _ in range(len(inner) + 1)]
    return Valuation([-2, *inner, 4], densities if any(densities) else [7] * len(densities))


def bounded(cells, turns, low, high):
    """The rounded bounds, with every cell open to every set."""
    s = cells.setting.separation
    everywhere = cells.edge(0) - s, cells.edge(cells.count) - s
    return RoundedBounds(cells, turns, low, high, dict.fromkeys(chain(*turns.layers()), everywhere))


def next_starts(rng, setting, cells, n):
    """Where n pieces and one more would start: mostly on an edge, or just before one."""
    s = setting.separation

    def near(x):
        edge = cells.edge(cells.cell(x))
        return rng.choice([x, edge, edge, edge - TINY, edge - TINY])

    first = max(setting.start, near(mpq(rng.randrange(-24, 48), 12))) if setting.is_pie else mpq(-2)
    last = first + setting.cut_open().length + s
    inner = sorted(near(first + (last - first) * rng.randrange(97) / 97) for _ in range(n - 1))
    starts = [first, *inner, last]
    return starts if all(a + s <= b for a, b in zip(starts, starts[1:])) else None


@pytest.mark.parametrize(("shape", "shared"), list(product(["cake", "pie"], [False, True])))
def test_every_allocation_is_within_the_windows_for_its_total(shape, shared):
    """The floors are the very values, and the cells are few, so that every rounding matters."""
    rng = random.Random(f"{shape}{shared}")
    tried = narrowed = 0
    for _ in range(700):
        n = rng.randint(1, 3)
        instance = Instance([spiky(rng) for _ in range(n)], rng.choice([0, "1/7", "1/2", 1]), shape)
        setting, agents, s = instance.setting, tuple(instance.cumulatives), instance.separation
        score = Welfare(setting, agents, (), True, None)._scores[0] if shared else None
        about = rng.choice([1, 5, 12, 13, 24, 60])
        starts = next_starts(rng, setting, Cells(setting, agents, [0] * n, None, about), n)
        if starts is None:
            continue
        order = rng.sample(range(n), n)
        pieces = {i: (x, after - s) for i, x, after in zip(order, starts, starts[1:])}
        values = [v.value(pieces[i]) for i, v in enumerate(agents)]
        total = sum(v.bundle_value(pieces.values()) for v in agents) if shared else sum(values)
        floors = [rng.choice([0, value, value]) for value in values]
        turns = rng.choice([Turns.fixed(order), Turns.any_order(range(n))])
        low = high = starts[0]
        if setting.is_pie:
            low = max(setting.start, low - rng.choice([0, 0, TINY, 1]))
            high = min(setting.end - TINY / 2, high + rng.choice([0, 0, TINY, 1]))
        bounds = bounded(Cells(setting, agents, floors, score, about), turns, low, high)
        assert bounds.highest() >= total
        assert bounds.windows(bounds.highest() + TINY) == {}
        windows = bounds.windows(total)
        for served, x in zip(accumulate((1 << i for i in order), initial=0), starts):
            first, last = windows[served]
            assert first <= x - s < last
            narrowed += last - first < 1
        tried += 1
    assert tried > 300 and narrowed > tried / 2


def level(v, setting, x):
    """The value up to x, over two laps of a pie, and with nothing beyond."""
    laps = v.two_laps if setting.is_pie else v
    return laps.level(min(max(x, laps.start), laps.end)) / v.total


def random_cells(rng, shared):
    n = rng.randint(1, 3)
    agents = [spiky(rng) for _ in range(n)]
    if rng.random() < 0.2:  # A rise of this density would overflow.
        agents[0] = Valuation([-2, -2 + TINY, 4], [1 / TINY, 1])
    instance = Instance(agents, rng.choice([0, "1/7", "1/2", 1]), rng.choice(["cake", "pie"]))
    setting, agents = instance.setting, tuple(instance.cumulatives)
    floors = [mpq(rng.choice([0, 13, 29]), 101) for _ in agents]
    score = Welfare(setting, agents, (), True, None)._scores[0] if shared else None
    return Cells(setting, agents, floors, score, rng.choice([3, 12, 25])), agents, floors


def test_the_rounded_scores_are_as_defined():
    rng = random.Random(0)
    for _ in range(150):
        cells, agents, floors = random_cells(rng, shared=False)
        setting, scale, slop = cells.setting, cells.scale, cells.count + 1
        gap = setting.separation // cells.width
        assert cells.edge(cells.count) > setting.end + setting.separation
        assert (cells.slop, cells.head_start) == (slop, 0)
        assert scale * len(agents) ** 2 <= 2**56
        assert gap * cells.width in (0, setting.separation)
        for v, floor, taker in zip(agents, floors, cells.takers):
            assert taker.after.dtype == "int64" and list(taker.after) == sorted(taker.after)
            for c in range(cells.count):
                start = scale * level(v, setting, cells.edge(c))
                end = scale * level(v, setting, cells.edge(c + 1 - gap))
                assert start - slop < int(taker.before[c]) <= start
                assert end < int(taker.after[c]) <= end + slop
                accepted = [
                    a
                    for a in range(cells.count)
                    if a + gap <= c and taker.after[c] - taker.before[a] >= int(floor * scale)
                ]
                assert accepted == list(range(min(taker.starts_before[c], cells.count)))
                assert taker.next_from[c] == sum(taker.starts_before <= c)


def test_the_rounded_separators_are_as_defined():
    rng = random.Random(0)
    for _ in range(100):
        cells, agents, _ = random_cells(rng, shared=True)
        setting, s, n = cells.setting, cells.setting.separation, len(agents)
        kinks = [x + shift for v in agents for x in v.two_laps.points for shift in (0, s)]
        for c in range(cells.count):
            low, high = cells.edge(c), cells.edge(c + 1)
            places = [low, high, *(x for x in kinks if low < x < high)]
            least = cells.scale * min(
                sum(level(v, setting, x) - level(v, setting, x - s) for v in agents) for x in places
            )
            loss = -int(cells.takers[0].after[c])
            assert loss <= least
            assert s < cells.width or loss > least - 2 * n * (cells.count + 1)


@pytest.mark.parametrize("shared", [False, True])
def test_the_windows_by_trying_every_path_of_cells(shared):
    rng = random.Random(0)
    for _ in range(60):
        cells, agents, _ = random_cells(rng, shared)
        setting, n = cells.setting, len(agents)
        low = high = setting.start
        if setting.is_pie:
            low += rng.choice([0, mpq(1, 3)])
            high = low + rng.choice([0, 2])
        order = rng.sample(range(n), n)
        outer = {order[0], order[-1]} if low < high else set()
        charge = [
            sum(int(cells.takers[i].before[c]) for i in outer) // max(len(outer), 1)
            for c in range(cells.count)
        ]
        stride = setting.cut_open().length + setting.separation
        opens = range(cells.cell(low), cells.cell(high) + 1)
        paths = {(c,): cells.head_start + charge[c] for c in opens}
        for taker in (cells.takers[i] for i in order):
            paths = {
                (*path, c): total + int(taker.after[c] - taker.before[path[-1]])
                for path, total in paths.items()
                for c in range(cells.count)
                if path[-1] < taker.starts_before[c]
            }
        totals = {
            path: total - charge[max(path[-1] + -stride // cells.width, 0)]
            for path, total in paths.items()
            if cells.cell(low + stride) <= path[-1] <= cells.cell(high + stride)
        }
        bounds = bounded(cells, Turns.fixed(order), low, high)
        if not totals:
            assert bounds.windows(mpq(0)) == {}
            continue
        assert bounds.highest() * cells.scale == max(totals.values())
        needed = rng.choice(sorted(totals.values())[-5:])
        good = [path for path, total in totals.items() if total >= needed]
        sets = accumulate((1 << i for i in order), initial=0)
        s = setting.separation
        assert bounds.windows(mpq(needed, cells.scale)) == {
            served: (cells.edge(min(own)) - s, cells.edge(max(own) + 1) - s)
            for served, own in zip(sets, zip(*good))
        }


@pytest.mark.parametrize("shared", [False, True])
def test_a_part_of_a_range_has_the_same_windows_within_those_of_the_whole(shared):
    rng = random.Random(1)
    narrowed = 0
    for _ in range(150):
        cells, agents, _ = random_cells(rng, shared)
        turns = Turns.any_order(range(len(agents)))
        places = [mpq(rng.randrange(-12, 24), 6) if cells.setting.is_pie else -2 for _ in range(4)]
        first, low, high, last = sorted(places)
        high = rng.choice([low, high])
        whole = bounded(cells, turns, first, last)
        value = max(whole.highest() - mpq(rng.randrange(10), 10), 0)
        within = whole.windows(value)
        windows = RoundedBounds(cells, turns, low, high, within).windows(value)
        assert windows == bounded(cells, turns, low, high).windows(value)
        narrowed += windows != within
    assert narrowed > 20


@pytest.mark.parametrize("values", [[9, 8, 1, 2], [8, 1, 2, 9]])
def test_covers_that_are_bounded_together_keep_their_windows(small_problems_have_windows, values):
    """Only one opening beats the claim, and it is the first or the last of the group."""
    pie = Instance([values], 2, "pie")
    welfare = Welfare(pie.setting, tuple(pie.cumulatives), (mpq(0),), False, (0,))
    bare = [
        Cover(0, x, x + 1, {0: Piecewise([x - 2], [mpq(0)], [mpq(0)])}) for x in (mpq(0), mpq(2))
    ]
    for covers in (bare, bare[::-1]):
        verify_tables(WelfareClaim(welfare, mpq(1)), Tables(covers))
        with pytest.raises(Rejected, match="beats the table"):
            verify_tables(WelfareClaim(welfare, mpq(4, 5)), Tables(covers))


def test_a_cover_is_tested_at_all_its_openings(small_problems_have_windows):
    """The best piece opens at 0, and none that opens at 3 comes near."""
    pie = Instance([[9, 9, 1, 1]], 2, "pie")
    welfare = Welfare(pie.setting, tuple(pie.cumulatives), (mpq(0),), False, None)
    ((_, starts),) = welfare.openings()
    bare = Cover(0, starts[0], starts[-1], {0: Piecewise([mpq(-2)], [mpq(0)], [mpq(0)])})
    false_claim_is_refused(WelfareClaim(welfare, mpq(4, 5)), Tables([bare]))


@pytest.fixture
def small_problems_have_windows(monkeypatch):
    monkeypatch.setattr(claims, "_LEAST_WORK", 0)


def false_claim_is_refused(claim, tables):
    try:
        verify_tables(claim, tables)
    except Rejected:
        return
    raise ForgeryAccepted("a total below the best")


@pytest.mark.parametrize(("shape", "shared"), list(product(["cake", "pie"], [False, True])))
def test_windows_change_no_optimum(monkeypatch, shape, shared):
    rng = random.Random(f"{shape}{shared}")
    for _ in range(25):
        instance = random_instance(rng, shape, agents=3)
        setting, agents = instance.setting, tuple(instance.cumulatives)
        n = len(agents)
        floors = [rng.choice([0, cake_share_value(v, setting.cut_open(), n)]) for v in agents]
        problem = (
            setting,
            agents,
            tuple(map(mpq, floors)),
            shared,
            rng.choice([None, tuple(range(n))]),
        )
        monkeypatch.setattr(claims, "_LEAST_WORK", 10**9)
        plain, whole_tables = best_total(Welfare(*problem))
        monkeypatch.setattr(claims, "_LEAST_WORK", 0)
        monkeypatch.setattr(claims, "_CELLS_PER_SEGMENT", rng.choice([1, 5, 48]))
        welfare = Welfare(*problem)
        best, tables = best_total(welfare)
        assert (best and best.value) == (plain and plain.value)
        for proof in (tables, whole_tables):
            verify_tables(WelfareClaim(welfare, best.value if best else mpq(0)), proof)
            if best and best.value:
                false_claim_is_refused(WelfareClaim(welfare, best.value - TINY), proof)


def test_only_a_total_that_rounding_can_confirm_needs_no_tables(small_problems_have_windows):
    instance = Instance([[3, 1, 1, 1], [1, 1, 1, 3]], 1)
    welfare = Welfare(instance.setting, tuple(instance.cumulatives), (mpq(0),) * 2, False, None)
    bare = Tables([Cover(0, mpq(0), mpq(0), {0: Piecewise([mpq(-1)], [mpq(0)], [mpq(0)])})])
    best, tables = best_total(welfare)
    assert best.value == mpq(7, 6) and set(tables.covers[0].tables) == {0b00, 0b01, 0b11}
    verify_tables(WelfareClaim(welfare, best.value + mpq(1, 50)), bare)
    false_claim_is_refused(WelfareClaim(welfare, best.value - TINY), bare)


@pytest.mark.parametrize("floor", [mpq(9, 10), mpq(4, 5), mpq(2, 3), mpq(5, 7)])
def test_a_floor_is_rounded_down_and_not_through_a_float(floor):
    """A piece whose rounded worth is just the rounded floor may meet it, and one unit less not."""
    instance = Instance([[1]], 0)
    cells = Cells(instance.setting, instance.cumulatives, [floor], None, 1)
    levels = numpy.array([0, cells.scale, cells.scale])
    for spare, starts in ((0, 1), (-1, 0)):
        at_ends = numpy.full(cells.count, int(floor * cells.scale) + spare)
        starts_before, _ = cells._reach(levels, at_ends, floor)
        assert list(starts_before) == [starts] * cells.count
