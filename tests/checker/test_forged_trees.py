"""A forgery for each condition on a forest, and the lemmas behind it against direct computation."""

import random
from itertools import permutations, product

import pytest
from gmpy2 import mpq

from exactcake import Instance, Share, Valuation, example, maximin_share, maximin_shares
from exactcake.checker.certificates import (
    ClosedSplit,
    Forest,
    Leaf,
    Multiple,
    Split,
    Squeeze,
    Threshold,
)
from exactcake.checker.claims.formulations import Formulations
from exactcake.checker.claims.searches import (
    SearchClaim,
    bundle_search,
    demand_search,
    envy_free_search,
    improvement_search,
    leximin_goals,
    share_search,
    total_goal,
)
from exactcake.checker.proofs.pooling import ruled_out_from
from exactcake.checker.proofs.squeezing import Thresholds, all_thresholds, squeezed, tightest
from exactcake.checker.proofs.trees import verify_forest
from exactcake.checker.report import Rejected
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import ShareKind
from exactcake.solvers.search.branch_and_bound import maximise
from tests.checker.forging import ForgeryAccepted, pieces, rejected
from tests.support import TINY, case_valuation, cases, integral

SHAPES = ["cake", "pie"]


def refused(reason, claim, forest):
    try:
        verify_forest(claim, forest)
    except Rejected as fault:
        assert reason in str(fault)
    else:
        raise ForgeryAccepted(reason)


def lowest_claim(values, s, parts, lowest, value, shape="cake"):
    instance = Instance([values], s, shape)
    search = share_search(instance.cumulatives[0], instance.setting, ShareKind(parts, lowest))
    return SearchClaim(search, mpq(value))


def tree(*nodes):
    return Forest({(0, 1): nodes})


def leaf(bound, *multiples):
    return Leaf(
        tuple(Multiple(row, sums, mpq(times)) for row, sums, times in multiples), mpq(bound)
    )


# Two pieces of [0, 0, 1] that lie 1 apart have the values 0 and 1, if the cut is before 1.
TRUE = lowest_claim([0, 0, 1], 1, 2, 2, 1)
FALSE = TRUE._replace(value=ZERO)
BOTH = leaf(1, (0, (0, 1), 1))


def test_the_true_tree():
    verify_forest(TRUE, tree(BOTH))
    verify_forest(TRUE, tree(Split(0, ONE), BOTH, BOTH))
    verify_forest(TRUE, tree(leaf("1/2", (0, (0, 1), "1/2"), (0, (1, 0), 0))))
    refused("node 0 has a bound that is too weak", TRUE._replace(value=1 - TINY), tree(BOTH))
    refused("too weak", TRUE._replace(strict=True), tree(BOTH))


@pytest.mark.parametrize(
    ("reason", "forest"),
    [
        ("skips the order [0, 1]", Forest({})),
        ("in the order [0, 1], a leaf is missing", tree()),
        ("too weak", tree(BOTH)),
        ("too weak", tree(leaf(0))),
        ("does not add up", tree(leaf(0, (0, (0, 1), 1)))),
        ("picks a sum in row 0 twice", tree(leaf(0, (0, (0, 0), 1)))),
        ("does not pick 2 of the sums", tree(leaf(0, (0, (0,), 1)))),
        ("a sum that is not in row 0", tree(leaf(0, (0, (0, -2), 1)))),
        ("a sum that is not in row 0", tree(leaf(0, (0, (0, 2), 1)))),
        ("a sum that is not in row 0", tree(leaf(0, (0, (1, -1), 1)))),
        ("negative multiple", tree(leaf(0, (0, (0, 1), -1)))),
        ("a row that is not there", tree(leaf(0, (1, (0,), 1)))),
        ("a row that is not there", tree(leaf(0, (-1, (0, 1), 1)))),
        ("do not follow", tree(Squeeze(TINY, ZERO))),
        ("do not follow", tree(Squeeze(ZERO, TINY))),
        ("do not follow", tree(Squeeze(-TINY, ZERO))),
        ("do not follow", tree(Squeeze(ZERO, -TINY))),
        ("a leaf is missing", tree(Squeeze(ZERO, ZERO))),
    ],
)
def test_a_false_claim_has_no_tree(reason, forest):
    refused(reason, FALSE, forest)


def test_a_sum_named_twice_does_not_make_a_share_0():
    share = Share(ZERO, pieces((0, 0), (1, 1)), 2, ONE, lowest=2)
    rejected("twice", [0, 0, 1], share, tree(leaf(0, (0, (0, 0), 1))))


@pytest.mark.parametrize(
    ("reason", "forest"),
    [
        ("node 1 is one too many", tree(BOTH, BOTH)),
        ("a leaf is missing", tree(Split(0, ONE), BOTH)),
        ("a leaf is missing", tree(Threshold(ONE), BOTH)),
        ("a cut that is not there", tree(Split(1, ONE), BOTH, BOTH)),
        ("a cut that is not there", tree(Split(-1, ONE), BOTH, BOTH)),
        ("at a breakpoint", tree(Split(0, mpq(1, 2)), BOTH, BOTH)),
        ("at a breakpoint", tree(Split(0, ZERO), BOTH, BOTH)),
        ("at a breakpoint", tree(Split(0, mpq(2)), BOTH, BOTH)),
        ("does not add up", tree(leaf(2, (0, (0, 1), 1)))),
        ("a row that is not there", tree(leaf(1, (-1, (0, 1), 1)))),
        ("does not pick 2", tree(leaf(1, (0, (0, 1, 0), 1)))),
    ],
)
def test_a_malformed_tree_proves_nothing(reason, forest):
    refused(reason, TRUE, forest)


def test_a_threshold_narrows_each_of_its_cases():
    # Above a threshold of 1/2, one piece needs 1/2. Below it, each needs more than 1 - 1/2.
    half = mpq(1, 2)
    verify_forest(TRUE, tree(Threshold(half), Squeeze(half, half), BOTH))
    above = TRUE._replace(value=ONE), tree(Threshold(ONE), BOTH, Squeeze(ONE, ZERO), BOTH)
    verify_forest(*above)
    refused("node 1 has demands", TRUE, tree(Threshold(ONE), Squeeze(ONE, ZERO), BOTH, BOTH))
    refused("node 2 has demands", TRUE, tree(Threshold(half), BOTH, Squeeze(half, half)))


def test_only_an_l_out_of_k_share_may_be_squeezed():
    instance = Instance([[1, 1, 1]], 1)
    search = bundle_search(instance.cumulatives, instance.setting, 1, [ZERO], [ONE])
    closing = leaf(1, (0, (0,), 1))
    for node, whole in ((Threshold(ONE), [closing] * 2), (Squeeze(ZERO, ZERO), [closing])):
        refused("only for an l-out-of-k", SearchClaim(search, ONE), Forest({(0,): [node, *whole]}))


@pytest.mark.parametrize("case", [c for c in cases("shares") if c["lowest"] > 1][:8])
def test_known_l_out_of_k_shares_are_sharp(case):
    question = case_valuation(case), case["separation"], case["parts"], case["lowest"]
    claim = lowest_claim(*question, case["share"], case["shape"])
    better, forest = maximise(claim)
    assert better is None
    verify_forest(claim, forest)
    if claim.value:
        false = claim._replace(value=claim.value - TINY)
        refused("node", false, forest)
        assert maximise(false)[0].score == claim.value


def test_a_forest_does_not_carry_over_to_other_demands():
    cake = example("figure-4")  # Both can have 2/5 in two pieces, and no more.

    def no(demand):
        search = demand_search(cake.cumulatives, cake.setting, 2, [demand] * 2)
        return SearchClaim(search, ZERO, strict=True)

    _, forest = maximise(no(mpq(2, 5) + TINY))
    verify_forest(no(mpq(2, 5) + TINY), forest)
    refused("does not add up", no(mpq(2, 5)), forest)
    for owners in forest.trees:
        others = {key: nodes for key, nodes in forest.trees.items() if key != owners}
        refused("skips the order", no(mpq(2, 5) + TINY), forest._replace(trees=others))


def small_instance(rng, agents, shape):
    """Agents on few unit segments, often alike, and a separation that lets four pieces fit."""
    length = rng.randint(4, 6)
    rows = [[rng.choice([0, 0, 1, 2, 5]) for _ in range(length)] for _ in range(agents)]
    rows = [row if any(row) else [1] * length for row in rows]
    start = rng.choice([mpq(-19, 2), 0, mpq(7, 3)])
    unit = rng.choice([1, mpq(1, 100)])
    points = [start + j for j in range(length + 1)]
    valuations = [Valuation(points, [unit * density for density in row]) for row in rows]
    return Instance(rng.choices(valuations, k=agents), mpq(rng.randint(0, 3), 3), shape)


def random_cuts(rng, setting, parts):
    """The sorted cuts of exactly separated pieces. They often lie on breakpoints, or tie."""
    count = setting.separators(parts)
    s = setting.separation
    free = setting.length - (parts - 1) * s
    while True:
        steps = sorted(mpq(rng.randint(0, int(6 * free)), 6) for _ in range(count))
        cuts = [setting.start + step + j * s for j, step in enumerate(steps)]
        if not setting.is_pie or cuts[-1] + s <= cuts[0] + setting.length:
            return cuts


def value_matrix(instance, owners, cuts):
    """Each agent's value for each bundle, by plain summation."""
    bundles = max(owners) + 1
    matrix = [[ZERO] * bundles for _ in instance.names]
    for owner, piece in zip(owners, instance.setting.between_cuts(cuts)):
        for row, v in zip(matrix, instance.valuations):
            row[owner] += integral(v, *piece)
    return matrix


def holds(box, formulation, cuts):
    return all(
        cut.kinks[first] <= x <= cut.kinks[last]
        for cut, (first, last), x in zip(formulation.cuts, box, cuts)
    )


def interpolated(cut, x):
    """The features at x, as the checker assumes them to be: linear between the kinks."""
    k = max(k for k in range(len(cut.kinks) - 1) if cut.kinks[k] <= x)
    width = cut.kinks[k + 1] - cut.kinks[k]
    t = (x - cut.kinks[k]) / width if width else 0
    return [a + t * (b - a) for a, b in zip(cut.corners[k], cut.corners[k + 1])]


def narrowed_at_random(rng, formulation, cuts):
    """A box that is split a few times, always keeping a half that holds the cuts."""
    box = formulation.whole()
    assert holds(box, formulation, cuts)
    for _ in range(rng.randint(0, 6) if box else 0):
        j = rng.randrange(len(box))
        first, last = box[j]
        if last - first > 1:
            kink = rng.randint(first + 1, last - 1)
            halves = formulation.halves(box, j, kink)
            at = formulation.cuts[j].kinks[kink]
            sides = [
                side for side, is_there in ((0, cuts[j] <= at), (-1, cuts[j] >= at)) if is_there
            ]
            assert all(holds(halves[side], formulation, cuts) for side in sides)
            box = halves[rng.choice(sides)]
    return box


@pytest.mark.parametrize("shape", SHAPES)
def test_a_formulation_states_the_true_values_and_its_halves_lose_nothing(shape):
    rng = random.Random(shape)
    for _ in range(120):
        n = rng.randint(1, 3)
        instance = small_instance(rng, n, shape)
        if rng.random() < 0.5:
            search = envy_free_search(
                instance.cumulatives, instance.setting, None, [total_goal(n, True)]
            )
            owners = rng.sample(range(n), n)
        else:
            search = demand_search(instance.cumulatives, instance.setting, 2, [mpq(1, 3)] * n)
            owners = rng.sample([*range(n), 0], n + 1)
        formulation = Formulations(search).of(owners)
        cuts = random_cuts(rng, instance.setting, len(owners))
        assert holds(narrowed_at_random(rng, formulation, cuts), formulation, cuts)
        features = list(map(interpolated, formulation.cuts, cuts))
        matrix = value_matrix(instance, owners, cuts)

        def at_the_cuts(form, features=features):
            return form.constant + sum(
                c * features[j][f] for (j, f), c in form.coefficients.items()
            )

        for row, condition in zip(formulation.rows, search.conditions):
            sums = [sum(t.factor * matrix[t.agent][t.bundle] for t in ts) for ts in condition.sums]
            assert list(map(at_the_cuts, row.forms)) == sums and row[1:] == condition[1:]
        lengths = [end - start for start, end in instance.setting.between_cuts(cuts)]
        in_order = formulation.rows[len(search.conditions) :]
        assert all((row.weight, row.picked) == (0, 1) for row in in_order)
        spare = [at_the_cuts(row.forms[0]) - row.floor for row in in_order]
        inner = lengths[1:-1] if shape == "cake" else lengths[1:] + lengths[:1] * (len(cuts) > 1)
        assert spare == inner


@pytest.mark.parametrize("shape", SHAPES)
def test_the_sequences_are_all_but_for_agents_who_could_swap(shape):
    rng = random.Random(shape)
    for _ in range(40):
        n = rng.randint(1, 3)
        instance = small_instance(rng, n, shape)
        most = [rng.randint(1, 2) for _ in range(n)]
        floors = [mpq(rng.randint(0, 1), 4) for _ in range(n)]
        weights = [mpq(rng.randint(1, 2)) for _ in range(n)]
        agents = instance.cumulatives
        kinds = [(v.signature, floor) for v, floor in zip(agents, floors)]
        searches = [
            (improvement_search(agents, instance.setting, most, floors), list(zip(kinds, most))),
            (
                bundle_search(agents, instance.setting, most[0], floors, weights),
                list(zip(kinds, weights)),
            ),
            (envy_free_search(agents, instance.setting, None, []), [v.signature for v in agents]),
        ]
        for search, kinds in searches:
            listed = [owners for length in search.lengths() for owners in search.sequences(length)]
            assert sorted(listed) == sorted(sequences_by_brute_force(search, kinds))


def sequences_by_brute_force(search, kinds):
    n = len(kinds)
    for length in range(n, sum(search.pieces) + 1):
        for owners in product(range(n), repeat=length) if search.setting.fits(length) else ():
            if not all(1 <= owners.count(i) <= search.pieces[i] for i in range(n)):
                continue
            wraps = search.setting.is_pie and length > 1
            neighbours = zip(owners, owners[1:] + owners[:1] * wraps)
            twins = [(i, j) for i, j in permutations(range(n), 2) if i < j and kinds[i] == kinds[j]]
            in_turn = all(owners.index(i) < owners.index(j) for i, j in twins)
            if in_turn and all(a != b for a, b in neighbours):
                yield owners


def test_a_fixed_order_may_begin_anywhere_on_a_pie():
    cake = Instance([[1, 1, 1]] * 3, 0)
    for instance, expected in ((cake, 1), (cake.replace(shape="pie"), 3)):
        search = envy_free_search(instance.cumulatives, instance.setting, (2, 0, 1), [])
        assert list(search.sequences(3)) == [(2, 0, 1), (0, 1, 2), (1, 2, 0)][:expected]


def test_what_follows_from_a_bound():
    for strict, weight, bound, expected in [
        (False, 2, 6, True),
        (False, 2, 6 + TINY, False),
        (True, 2, 6, False),
        (True, 2, 6 - TINY, True),
        (False, 0, 0, False),
        (False, 0, -TINY, True),
    ]:
        assert SearchClaim(None, mpq(3), strict).follows_from(bound, weight) == expected


def test_the_goals_of_totals():
    own = [(0, 0, 1), (1, 1, 1)]
    instance = Instance([[1], [1]], 0)
    goal, *floors = improvement_search(
        instance.cumulatives, instance.setting, [1, 1], [0, 1]
    ).conditions
    assert goal == total_goal(2, shared=False) == ((tuple(own),), 0, 1, 1)
    assert floors == [(((own[0],),), 0, 0, 1), (((own[1],),), 1, 0, 1)]
    assert set(*total_goal(2, shared=True).sums) == {*own, (0, 1, 1), (1, 0, 1)}


def test_a_leaf_adds_up_the_values_of_agents_who_are_alike():
    instance = Instance([Valuation.from_values([1, 3, 2])] * 2, 1)
    search = envy_free_search(instance.cumulatives, instance.setting, None, [total_goal(2, True)])
    best, forest = maximise(SearchClaim(search, ZERO))
    assert best.score == 2 * maximin_share([1, 3, 2], 2, 1).value * 2
    verify_forest(SearchClaim(search, best.score), forest)


def test_a_leaf_weighs_the_score_as_its_rows_do():
    """The only bundle has the value 1, so the score is at most 2."""
    instance = Instance([[1]], 0)
    search = bundle_search(instance.cumulatives, instance.setting, 2, [ZERO], [mpq(1, 2)])
    forest = Forest({(0,): [leaf(1, (0, (0,), 1))]})
    verify_forest(SearchClaim(search, mpq(2)), forest)
    refused("too weak", SearchClaim(search, ONE), forest)


def test_a_half_is_dropped_only_if_its_cuts_cannot_lie_s_apart():
    formulation = Formulations(lowest_claim([1, 2] * 3, 1, 3, 2, 0).search).of(range(3))
    assert [cut.kinks for cut in formulation.cuts] == [[0, 1, 2, 3, 4], [1, 2, 3, 4, 5]]
    assert formulation.halves([(2, 4), (0, 4)], 1, 1) == [[(2, 4), (2, 4)]]
    assert formulation.halves([(2, 4), (0, 4)], 1, 2) == [[(2, 3), (1, 2)], [(2, 4), (2, 4)]]
    assert formulation.halves(formulation.whole(), 1, 2) == [[(0, 2), (0, 2)], [(0, 4), (2, 4)]]


def test_the_goals_of_leximin():
    goal, first, second = leximin_goals(3, [mpq(1, 5), mpq(1, 2)])
    assert [c[1:] for c in (goal, first, second)] == [
        (0, 1, 3),
        (mpq(1, 5), 0, 1),
        (mpq(1, 2), 0, 2),
    ]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_squeeze_keeps_every_partition_that_beats_the_claim(shape):
    rng = random.Random(shape)
    smaller = 0
    for _ in range(400):
        instance = small_instance(rng, 1, shape)
        parts = rng.randint(2, 4)
        lowest = rng.randint(2, parts)
        cuts = random_cuts(rng, instance.setting, parts)
        values = sorted(value_matrix(instance, range(parts), cuts)[0])
        search = share_search(instance.cumulatives[0], instance.setting, ShareKind(parts, lowest))
        t = values[lowest - 1]
        widest = all_thresholds(search)
        assert widest == (0, mpq(1, parts - lowest + 1))
        thresholds = rng.choice([widest, Thresholds(t, t), Thresholds(t / 2, t)])
        demands = tightest(SearchClaim(search, sum(values[:lowest])), thresholds)
        assert demands.usual <= t and demands.least <= values[0]
        formulation = Formulations(search).of(range(parts))
        box = narrowed_at_random(rng, formulation, cuts)
        left = squeezed(search, formulation, box, demands)
        assert holds(left, formulation, cuts) and all(first < last for first, last in left)
        smaller += left != box
    assert smaller > 50


@pytest.mark.parametrize("shape", SHAPES)
def test_the_pooling_bound_by_brute_force(shape):
    """On unit segments with s a multiple of 1/3, the cheapest separator starts on a third."""
    rng = random.Random(shape)
    for _ in range(60):
        instance = small_instance(rng, 2, shape)
        setting = instance.setting
        s = setting.separation
        weights = [mpq(rng.randint(0, 3), 2), mpq(rng.randint(1, 3), 2)]
        floors = [mpq(rng.randint(0, 2), 9) for _ in range(2)]
        rates = [mpq(rng.randint(1, 3)) for _ in range(2)]
        thirds = [
            max(
                w * integral(v, setting.start + mpq(j, 3), setting.start + mpq(j + 1, 3))
                for w, v in zip(weights, instance.valuations)
            )
            for j in range(int(3 * setting.length))
        ]
        width = int(3 * s)
        starts = range(len(thirds) if setting.is_pie else len(thirds) - width + 1)
        cheapest = min(sum((thirds * 2)[j : j + width]) for j in starts)
        search = bundle_search(instance.cumulatives, setting, 2, floors, rates)
        for length in search.lengths():
            spare = sum(thirds) - setting.separators(length) * cheapest
            spare -= sum(w * floor for w, floor in zip(weights, floors))
            bound = spare / sum(w * rate for w, rate in zip(weights, rates))
            assert ruled_out_from(SearchClaim(search, bound), weights) == (
                length if cheapest else 2
            )
            too_low = ruled_out_from(SearchClaim(search, bound - TINY), weights)
            assert too_low is None or too_low > length


def test_pooling_counts_a_separator_that_ends_on_a_breakpoint():
    """The cheapest separator is [1/2, 2]. Those that start on a breakpoint cost more."""
    instance = Instance([[2, 1, 9, 9]] * 2, "3/2")
    search = bundle_search(instance.cumulatives, instance.setting, 1, [ZERO] * 2, [ONE] * 2)
    bound = mpq(21 - 2, 21) / 2
    assert ruled_out_from(SearchClaim(search, bound), [ONE, ONE]) == 2
    assert ruled_out_from(SearchClaim(search, bound - TINY), [ONE, ONE]) is None


def test_pooling_counts_a_separator_at_the_very_end():
    instance = Instance([[9, 9, 1]] * 2, 1)
    search = bundle_search(instance.cumulatives, instance.setting, 1, [ZERO] * 2, [ONE] * 2)
    assert ruled_out_from(SearchClaim(search, mpq(9, 19) - TINY), [ONE, ONE]) is None


def test_pooling_counts_a_separator_that_wraps_round_a_pie():
    """The cheapest separator is [7/2, 5], which ends on a breakpoint a lap later."""
    pie = Instance([[1, 9, 9, 2]], "3/2", "pie")
    search = bundle_search(pie.cumulatives, pie.setting, 1, [ZERO], [ONE])
    assert ruled_out_from(SearchClaim(search, mpq(19, 21)), [ONE]) == 1
    assert ruled_out_from(SearchClaim(search, mpq(19, 21) - TINY), [ONE]) is None


def test_weights_that_prove_nothing():
    instance = Instance([[1, 1, 1]] * 2, 1)
    search = demand_search(instance.cumulatives, instance.setting, 2, [mpq(1, 4), ZERO])
    false = SearchClaim(search, ZERO, strict=True)
    for weights in ([], [ZERO, ZERO], [mpq(100), mpq(-1000)], [-ONE, -ONE], [ONE] * 3):
        refused("skips the order", false, Forest({}, tuple(weights)))
    true = SearchClaim(search, ONE)
    verify_forest(true, Forest({}, (ONE, ZERO)))
    refused("skips the order", true, Forest({}, (ONE,)))
    refused("skips the order", true, Forest({}, (ONE, -TINY)))
    not_plain = envy_free_search(
        instance.cumulatives, instance.setting, None, [total_goal(2, False)]
    )
    refused("skips the order", SearchClaim(not_plain, mpq(5)), Forest({}, (ONE, ONE)))


def closed_claim(values, s, closed, parts, lowest, shape):
    """The claim for a share with closed time, and the forest that proves it."""
    instance = Instance([values], s, shape, closed=closed)
    value = maximin_shares(instance, parts, lowest)[0].value
    search = share_search(instance.cumulatives[0], instance.setting, ShareKind(parts, lowest))
    found, forest = maximise(SearchClaim(search, value))
    assert found is None
    return SearchClaim(search, value), forest


HIDING = [
    ([1, 0], "1/4", "1/2-2", 3, 2, "pie"),
    ([0, 1], "1/4", "0-3/2", 3, 2, "pie"),
    ([1, 0, 0, 1], "3/4", "1-3", 3, 2, "cake"),
]


@pytest.mark.parametrize("case", HIDING)
def test_a_closed_split_is_needed_and_is_checked(case):
    claim, forest = closed_claim(*case)
    verify_forest(claim, forest)
    ((owners, nodes),) = forest.trees.items()
    k, split = next((k, node) for k, node in enumerate(nodes) if isinstance(node, ClosedSplit))

    def with_split(**changes):
        forged = [*nodes[:k], split._replace(**changes), *nodes[k + 1 :]]
        return forest._replace(trees={owners: forged})

    is_pie = case[-1] == "pie"
    for piece in (-1, 3) if is_pie else (0, 2):
        refused("not about a piece between two cuts", claim, with_split(piece=piece))
    edge, _ = claim.search.setting.constraints.closed[0]
    refused("not about a closed stretch", claim, with_split(at=edge))
    refused("", claim._replace(value=claim.value - TINY), forest)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("places", [(), (mpq(3, 2), mpq(9, 2), mpq(15, 2))])
def test_a_closed_split_keeps_every_allowed_allocation(shape, places):
    """On a lattice, each placement with an open point in the piece lies in one of the two boxes."""
    instance = Instance([[1, 2, 0, 3, 1, 2, 1, 3]], 1, shape)
    search = share_search(instance.cumulatives[0], instance.setting, ShareKind(3, 2))
    formulation = Formulations(search, places).of((0, 1, 2))
    rng = random.Random(shape)
    dropped = 0
    for _ in range(1500):
        box = [tuple(sorted(rng.choices(range(len(cut.kinks)), k=2))) for cut in formulation.cuts]
        ranges = [(cut.kinks[a], cut.kinks[b]) for cut, (a, b) in zip(formulation.cuts, box)]
        cuts = [mpq(rng.randint(int(2 * low), int(2 * high)), 2) for low, high in ranges]
        j = rng.choice([0, 1, 2] if shape == "pie" else [1])
        closes = mpq(rng.randint(-2, 12), 2)
        opens = closes + mpq(rng.randint(1, 6), 2)
        start = cuts[j - 1] + 1 - (8 if j == 0 else 0)
        is_kept = any(
            all(c.kinks[a] <= x <= c.kinks[b] for c, x, (a, b) in zip(formulation.cuts, cuts, side))
            for side in formulation.outside(box, j, (closes, opens))
        )
        if (start <= closes or cuts[j] >= opens) and not is_kept:
            raise ForgeryAccepted("an allowed allocation is lost")
        dropped += not is_kept
    assert dropped > 20
