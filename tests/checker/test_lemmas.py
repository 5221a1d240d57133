"""What the checker decides by itself, against known answers and brute force."""

import random
from itertools import pairwise, permutations, product

import pytest
from gmpy2 import mpq

from exactcake import Curve, Instance, Valuation, allocate, share_curve
from exactcake.checker.certificates import Stops
from exactcake.checker.checks.pieces import distance
from exactcake.checker.lemmas import lap_bounds, laps, long_passes
from exactcake.checker.lemmas.laps import beating_start
from exactcake.checker.lemmas.leximin import _Edge, _Rounds, leximin_beatable
from exactcake.checker.lemmas.line import line_of
from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.passes import cut, earliest_end, latest_start, repeatedly
from exactcake.checker.lemmas.polylines import Polyline, compose, flat_until
from exactcake.checker.proofs.curves import _left_over, verify_stops
from exactcake.checker.report import Rejected
from exactcake.model.demand import Demand
from exactcake.model.geometry import Piece
from exactcake.model.setting import Setting
from exactcake.solvers.chain.curve import corners
from exactcake.solvers.leximin import leximin
from exactcake.solvers.line import choice, continuous
from tests.support import TINY, case_instance, case_valuation, cases, stepwise

SHAPES = ["cake", "pie"]


def plain_share(v, setting, parts):
    return continuous.ContinuousLine([v], setting).share(0, parts)


def demands_for(values):
    return [Demand(agent, mpq(value)) for agent, value in enumerate(values)]


def small_rows(rng, agents, length):
    """Densities of 0 and 1 on unit segments. Agents are often alike."""
    rows = [[rng.randint(0, 1) for _ in range(length)] for _ in range(agents)]
    return rng.choices([row if any(row) else [1] * length for row in rows], k=agents)


def fits_on_a_lattice(rows, wants, s, is_pie, order):
    """Whether whole worths can be had, trying every start and every length in steps of 1/4.

    A strict demand asks for 1/4 more. With up to three of those, that changes nothing.
    """
    cells = 4 * len(rows[0])
    for start in range(cells if is_pie else 1):
        x = start
        for i in order:
            worth, strict = wants[i]
            needed = 4 * worth + strict
            while needed > 0 and x <= 2 * cells:
                needed -= rows[i][x % cells // 4]
                x += 1
            x += 4 * s
        if x <= start + cells + (0 if is_pie else 4 * s):
            return True
    return False


@pytest.mark.parametrize("shape", SHAPES)
def test_demands_by_brute_force(shape):
    rng = random.Random(shape)
    verdicts = []
    for _ in range(400):
        n = rng.randint(1, 3)
        rows = small_rows(rng, n, rng.randint(3, 8))
        s = rng.randint(0, 2)
        instance = Instance(rows, s, shape)
        wants = [(rng.choice([0, 1, 1, 2]), rng.random() < 0.4) for _ in rows]
        demands = [Demand(i, mpq(w, sum(rows[i])), strict) for i, (w, strict) in enumerate(wants)]
        line = line_of(instance)
        if not instance.setting.fits(n):
            continue
        orders = list(permutations(range(n)))
        truths = [fits_on_a_lattice(rows, wants, s, shape == "pie", order) for order in orders]
        assert line.can_meet(demands) == any(truths), (rows, s, wants)
        assert line.can_meet(demands, orders[-1]) == truths[-1], (rows, s, wants)
        verdicts.append(any(truths))
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


def test_agents_are_of_one_kind_if_they_accept_the_same_pieces():
    instance = Instance([[1, 3], [2, 6], [3, 1], [1, 3]], 0)
    quarter = mpq(1, 4)
    demands = [*demands_for([quarter] * 4), Demand(0, mpq(1)), Demand(0, quarter, strict=True)]
    kinds = line_of(instance).kinds(demands)
    assert kinds[0] == kinds[1] == kinds[3] and len(set(kinds)) == 4
    assert len(set(line_of(instance).kinds(demands_for([0] * 4)))) == 1
    kinds = line_of(instance.replace(grid=1, longest=[2, 2, 2, 1])).kinds(demands)
    assert kinds[0] == kinds[1] and len(set(kinds)) == 5


def test_the_openings_for_a_fixed_order():
    pie = Instance([Valuation([0, x, 9], [1, 2]) for x in (2, 4, 6)], 1, "pie")
    found = openings([[v] for v in pie.cumulatives], pie.setting, (0, 1, 2), [])
    assert [starts for _, starts in found] == [[0, 1, 2, 7], [0, 1, 3, 4], [0, 1, 5, 6]]


def test_the_ends_of_a_piece():
    v = Valuation.from_values([0, 1, 0, 1, 0]).cumulative
    one = v, mpq(1)
    nothing = v, mpq(0)
    assert [earliest_end(*one, mpq(x), mpq(4)) for x in range(6)] == [2, 2, 4, 4, None, None]
    assert [earliest_end(*nothing, mpq(x), mpq(2)) for x in range(4)] == [0, 1, 2, None]
    assert earliest_end(*one, mpq(2), 4 - TINY) is None
    assert [latest_start(*one, mpq(y)) for y in range(6)] == [None, None, 1, 1, 3, 3]
    assert [latest_start(*nothing, mpq(y)) for y in (-1, 0, 2)] == [None, 0, 2]


def test_known_cake_shares_are_sharp():
    for case in cases("shares", shape="cake", lowest=1):
        v = case_valuation(case).cumulative
        cake = Setting(v.span, mpq(case["separation"]))
        share = mpq(case["share"])
        assert repeatedly(v, share, False, case["parts"], cake)
        assert not repeatedly(v, share, True, case["parts"], cake)
        assert share == 0 or repeatedly(v, share * (1 - TINY), True, case["parts"], cake)


def test_skipping_equal_pieces_changes_nothing():
    rng = random.Random(0)
    for _ in range(150):
        values = [rng.randint(0, 3) for _ in range(rng.randint(0, 3))] + [1]
        v = Valuation.from_values(values, [100 * j for j in range(len(values) + 1)]).cumulative
        cake = Setting(v.span, mpq(rng.randint(0, 2) * 5, 2))
        demand = v, mpq(rng.randint(0, 3), 12) / v.total, rng.random() < 0.5
        most = next((k for k in range(60) if not stepwise(*demand, k + 1, cake)), 60)
        assert repeatedly(*demand, most, cake)
        assert most == 60 or not repeatedly(*demand, most + 1, cake)


def lap(v, parts, s, value, x):
    """Where a further piece could start, by the definition of T."""
    for _ in range(parts):
        times_round, level = divmod(v.lap_level(x) + value * v.total, v.total)
        x = v.point(level, rightmost=True) + times_round * v.length + s
    return x


def assert_sharp(v, parts, s, share):
    for sweep in (True, False):
        assert beating_start(v, parts, s, share, sweep) is None
        for lower in (share * (1 - TINY), share / 2) if share else ():
            x = beating_start(v, parts, s, lower, sweep)
            assert lap(v, parts, s, lower, x) < x + v.length


def test_known_pie_shares_are_sharp():
    for case in cases("shares", shape="pie", lowest=1):
        v = case_valuation(case).cumulative
        assert_sharp(v, case["parts"], mpq(case["separation"]), mpq(case["share"]))


def moved(case, scale, shift):
    """A known case in other units: its valuation, its parts, its separation and its share."""
    v = Valuation([mpq(x) * scale + shift for x in case["breakpoints"]], case["densities"])
    return v.cumulative, case["parts"], mpq(case["separation"]) * scale, mpq(case["share"])


@pytest.mark.parametrize(("scale", "shift"), [(10**6, 0), (1, -5)])
def test_the_sweep_does_not_depend_on_units(scale, shift):
    for case in cases("shares", shape="pie", lowest=1)[::3]:
        assert_sharp(*moved(case, scale, shift))


def test_steps_are_linear_within_their_reach():
    rng = random.Random(0)
    for case in cases("shares", shape="pie", lowest=1)[::3]:
        v, parts, s, share = moved(case, 1, -5)
        value = min(share, mpq(1, 2))
        x = v.start + v.length * mpq(rng.randint(0, 23), 12)
        point, slope, reach = laps._Laps(v, parts, s, value * v.total).steps(x, parts)
        for h in (0, reach * (1 - TINY)):
            assert lap(v, parts, s, value, x + h) == point + slope * h


@pytest.mark.parametrize("ranges", [1, 70])
def test_every_range_in_doubt_is_swept(monkeypatch, ranges):
    """Here the bound leaves the whole window in doubt."""

    def no_bound(v, parts, s, worth, window_end, furthest, exact):
        ends = [v.start + (window_end - v.start) * k / ranges for k in range(ranges + 1)]
        return [(v.start, v.start), *pairwise(ends)]

    monkeypatch.setattr(laps, "starts_in_doubt", no_bound)
    for case in cases("shares", shape="pie", lowest=1)[::5]:
        assert_sharp(*moved(case, 1, 0))


@pytest.mark.parametrize("exact", [False, True])
def test_the_bound_leaves_nothing_in_doubt_just_above_the_share(exact):
    for case in cases("shares", shape="pie", lowest=1, kind="plain"):
        v, parts, s, share = moved(case, 1000, -5)
        if 0 < share < mpq(2, 3) and s > 0:
            assert laps._Laps(v, parts, s, (share + mpq(1, 10**15)) * v.total).in_doubt(exact) == []


def test_a_map_is_kept_flat_only_past_its_end():
    line = Polyline([0, 1, 2, 4], [0, 2, 3, 5])
    assert flat_until(line, 3) == flat_until(line, 4) == line
    assert flat_until(line, 6) == ([0, 1, 2, 4, 6], [0, 2, 3, 5, 5])


@pytest.mark.parametrize("pattern", [[1, 2], [1, 0, 3], [5, 4, 4]])
def test_a_pie_on_which_many_starts_tie(pattern):
    """Two pieces of a pie that repeats itself: one start beats the rest by a hair, or none does."""
    for bump, place in product((0, TINY), (7, 30)):
        values = list(map(mpq, pattern * 30))
        values[place] += bump
        v = Valuation.from_values(values).cumulative
        for parts, s in ((2, mpq(1, 2)), (5, mpq(len(pattern)))):
            share = plain_share(v, Setting(v.span, s, "pie"), parts).value
            assert beating_start(v, parts, s, share, sweep=False) is None
            lower = share - TINY**3
            x = beating_start(v, parts, s, lower, sweep=False)
            assert lap(v, parts, s, lower, x) < x + v.length


def test_nothing_beats_the_whole_pie():
    v = Valuation.from_values([0, 1, 0]).cumulative
    assert beating_start(v, 1, mpq(1), mpq(1)) is None
    assert beating_start(v, 1, mpq(1), 1 - TINY) is not None


@pytest.mark.parametrize("bits", [-4, -2, 0, 96])
def test_a_rounded_bound_leaves_every_short_lap_in_doubt(monkeypatch, bits):
    """With few bits the rounding is coarse, so any that goes the wrong way shows."""
    monkeypatch.setattr(lap_bounds, "_SPARE_BITS", bits)
    rng = random.Random(bits)
    shorts = 0
    for _ in range(120):
        points = sorted(mpq(k, 7) for k in rng.sample(range(3, 40), rng.randint(2, 5)))
        densities = [*(rng.choice([0, 3, 5, 9]) for _ in points[2:]), 17]
        v = Valuation(points, rng.sample(densities, len(densities))).cumulative
        parts = rng.randint(1, 3)
        s = v.length * mpq(rng.randint(0, 5), 23)
        share = plain_share(v, Setting(v.span, s, "pie"), parts).value
        value = share * rng.choice([1 - TINY, mpq(99, 100), mpq(9, 10)])
        last = lap(v, 1, s, value, v.start)
        furthest = lap(v, parts, s, value, last)
        doubt = lap_bounds.starts_in_doubt(v, parts, s, value * v.total, last, furthest, False)
        starts = [v.start + (last - v.start) * k / 12 for k in range(13)]
        starts += [x + back for x in points for back in (0, s) if x + back <= last]
        for x in starts:
            if lap(v, parts, s, value, x) < x + v.length:
                shorts += 1
                assert any(low <= x <= high for low, high in doubt)
    assert shorts > 100


def height(line, x):
    """The top of a polyline at x."""
    k = max(k for k, corner in enumerate(line.xs) if corner <= x)
    if line.xs[k] == x:
        return line.ys[k]
    run = mpq(line.xs[k + 1] - line.xs[k])
    return line.ys[k] + (x - line.xs[k]) * (line.ys[k + 1] - line.ys[k]) / run


def test_composition_is_exact_among_rationals_and_a_lower_bound_among_integers():
    rng = random.Random(0)

    def rising(low, high):
        return [low, *sorted(rng.randint(low, high) for _ in range(3)), high]

    for _ in range(200):
        first = Polyline(rising(0, 9), rising(rng.randint(0, 2), rng.randint(6, 9)))
        then = Polyline(rising(0, 9), rising(0, 9))
        rounded = compose(first, then)
        exact = compose(*(Polyline(*(list(map(mpq, c)) for c in line)) for line in (first, then)))
        flats = {a for a, b in zip(first.ys, first.ys[1:]) if a == b}
        jumps = {a for a, b in zip(then.xs, then.xs[1:]) if a == b}
        assert all(isinstance(number, int) for number in (*rounded.xs, *rounded.ys))
        for x in (mpq(k, 3) for k in range(28)):
            true = height(then, height(first, x))
            assert height(rounded, x) <= height(exact, x) <= true
            assert height(exact, x) == true or height(first, x) in flats & jumps


@pytest.mark.parametrize("shape", SHAPES)
def test_known_leximin_values_are_sharp_in_every_place(shape):
    for case in [case for case in cases("optima") if case["instance"]["shape"] == shape]:
        instance = case_instance(case)
        guarantees = [portion.guarantee for portion in allocate(instance)]
        for fair, floors in (("mms", guarantees), ("none", [mpq(0)] * len(guarantees))):
            best = list(map(mpq, case[fair]["leximin"]))
            question = line_of(instance), demands_for(floors), None
            assert not leximin_beatable(*question, best)
            for k in (k for k, value in enumerate(best) if value):
                assert leximin_beatable(
                    *question, [*best[:k], best[k] * (1 - TINY), *best[k + 1 :]]
                )


@pytest.mark.parametrize("shape", SHAPES)
def test_leximin_by_trying_every_way_to_hold_agents(shape):
    """Values are beaten if, for some k, the k least are matched and the others all get more."""
    rng = random.Random(shape)
    verdicts = []
    for _ in range(150):
        n = rng.randint(2, 3)
        instance = Instance(small_rows(rng, n, rng.randint(4, 7)), 1, shape)
        line = line_of(instance)
        amounts = [mpq(0), mpq(1, 4), mpq(1, 3), mpq(1, 2), mpq(1)]
        values = sorted(rng.choices(amounts, k=n))
        floors = rng.choices(amounts[:4], weights=[4, 1, 1, 1], k=n)
        order = rng.choice([None, rng.sample(range(n), n)])
        beaten = False
        for k, ranking in product(range(n), permutations(range(n))):
            demands = [None] * n
            for place, i in enumerate(ranking):
                t = values[min(place, k)]
                strict = place >= k and floors[i] <= t
                demands[i] = Demand(i, max(t, floors[i]), strict)
            beaten = beaten or line.can_meet(demands, order)
        found = leximin_beatable(line, demands_for(floors), order, values)
        assert found == beaten, (instance, floors, order, values)
        verdicts.append(found)
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.9


def test_leximin_with_four_agents_is_sharp_in_every_place():
    """The solver has its own code, and its values are reached, so any that are lower are beaten."""
    rng = random.Random(0)
    for _ in range(40):
        rows = [[rng.choice([0, 0, 0, 1, 2]) for _ in range(9)] for _ in range(4)]
        instance = Instance([row if any(row) else [1] * 9 for row in rows], 1)
        question = line_of(instance), demands_for([0] * 4), None
        line = choice.line_of(instance)
        pieces = line.pieces(question[1], leximin(line, question[1], [mpq(1)] * 4))
        best = sorted(v.value(piece) for v, piece in zip(instance.cumulatives, pieces))
        for k in (k for k, value in enumerate(best) if value):
            assert leximin_beatable(*question, [*best[:k], best[k] * (1 - TINY), *best[k + 1 :]])


def test_an_edge_is_kept_if_any_path_through_it_fits():
    """On a length of 10, a piece of 1 or 5 is followed by one of 1 or 8."""
    line = line_of(Instance([[1] * 10] * 4, 0))
    rounds = _Rounds(line, demands_for(["1/10", "1/2", "1/10", "4/5"]), [mpq(0)], [1] * 4)
    graph = [[_Edge((k, 0), i, 0, (k + 1, 0)) for i in (2 * k, 2 * k + 1)] for k in (0, 1)]
    soonest = {0: {0: line.point(mpq(0))}, 1: {0: line.point(mpq(1))}}
    kept = rounds.backward(graph, 0, soonest, line.point(mpq(0)))
    assert [[edge.agent for edge in layer] for layer in kept] == [[0, 1], [2, 3]]


def test_a_linear_pass_is_the_true_pass_between_its_stops():
    rng = random.Random(0)
    linear = 0
    for _ in range(1500):
        values = [rng.choice([0, 1, 3]) for _ in range(3)] + [1]
        v = Valuation.from_values(rng.sample(values, 4)).cumulative
        parts = rng.randint(2, 3)
        s = [mpq(rng.randint(0, 8), 4) for _ in range(2)]
        worth = [v.total * mpq(rng.randint(1, 6), 12) for _ in range(2)]
        for longest in (False, True):
            left = _left_over(v, parts, s, worth, longest)
            for t in (TINY, mpq(1, 2), 1 - TINY) if left else ():
                gap, each, spare = (a + t * (b - a) for a, b in (s, worth, left))
                fits = stepwise(v, each / v.total, longest, parts, Setting(v.span, gap))
                assert fits == (spare > 0 if longest else spare >= 0)
                linear += 1
    assert linear > 1000


def test_a_true_line_is_not_proved_past_its_corners():
    rng = random.Random(0)
    for _ in range(30):
        v = Valuation.from_values([rng.choice([0, 1, 2, 5]) for _ in range(3)] + [1])
        true = share_curve(v, rng.randint(2, 3))
        for ((a, share), (b, _)), slope in zip(pairwise(true.points), true.slopes):
            for ends in ((a - TINY, b), (a, b + TINY)):
                points = tuple((s, share + slope * (s - a)) for s in ends)
                if share and ends[0] >= 0 and points[1][1] > 0:
                    with pytest.raises(Rejected, match="does not hold"):
                        verify_stops(v.cumulative, Curve(points, true.parts), Stops(ends))


def test_stops_never_prove_a_line_that_is_off_anywhere():
    """Join the true shares at two separations by a line, and offer just those two as stops."""
    rng = random.Random(0)
    verdicts = []
    for _ in range(60):
        values = [rng.choice([0, 0, 1, 2, 5]) for _ in range(rng.randint(1, 4))] + [1]
        v = Valuation.from_values(rng.sample(values, len(values)))
        parts = rng.randint(2, 4)
        points, proof = corners(v.cumulative, parts)
        true = Curve(tuple(points), parts)
        verify_stops(v.cumulative, true, proof)
        places = sorted(
            {*proof.stops, *((a + b) / 2 for a, b in zip(proof.stops, proof.stops[1:]))}
        )
        for j, step in product(range(len(places)), (1, 2, 3, 5)):
            if j + step < len(places):
                a, b = places[j], places[j + step]
                bends = any(a < s < b for s, _ in points)
                for left, right in ((0, 0), (TINY, 0), (0, TINY), (-TINY, 0), (0, -TINY)):
                    ends = true(a) + left, true(b) + right
                    if min(ends) >= 0 and (bends or left or right):
                        line = Curve(tuple(zip((a, b), ends)), parts)
                        with pytest.raises(Rejected, match="does not hold"):
                            verify_stops(v.cumulative, line, Stops([a, b]))
                        verdicts.append(bends)
    assert set(verdicts) == {True, False}
    assert share_curve(v, parts) == true


@pytest.mark.parametrize("bits", [2, 6, 200])
def test_a_long_worth_is_cut_as_a_plain_pass_cuts_it(monkeypatch, bits):
    """With few bits the rounded passes often part, and then there must be no answer."""
    monkeypatch.setattr(long_passes, "_LONG_BITS", 0)
    monkeypatch.setattr(long_passes, "_SHORT_BITS", bits)
    rng = random.Random(bits)
    answered = 0
    for _ in range(1500):
        densities = [rng.choice([0, 1, 2, 5]) for _ in range(6)]
        v = Valuation(range(-2, 6), [*densities, 1]).cumulative
        cake = Setting(
            (mpq(rng.choice([-2, -1])), mpq(rng.choice([4, 5]))), mpq(rng.randint(0, 3), 3)
        )
        worth = mpq(rng.randint(0, 12), rng.choice([3, 4, 7]))
        times = rng.randint(0, 4)
        found = long_passes.start_after(v, worth, times, cake)
        for strict in (False, True):
            demand = v, worth / v.total, strict
            assert repeatedly(*demand, times + 1, cake) == stepwise(*demand, times + 1, cake)
            start = cake.start, False
            for _ in range(times if found is not None else 0):
                end, beyond = cut(v, worth, strict, start)
                start = end + cake.separation, beyond
            assert found is None or start[0] == found
        answered += found is not None
    assert answered > 100


@pytest.mark.parametrize(("shape", "gap"), [("cake", 4), ("pie", 2)])
def test_a_distance_on_a_pie_goes_the_shorter_way(shape, gap):
    setting = Setting((mpq(0), mpq(10)), mpq(1), shape)
    assert distance(setting, Piece(mpq(7), mpq(9)), Piece(mpq(1), mpq(3))) == gap
