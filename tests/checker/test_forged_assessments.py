"""A forgery for each condition on assessments, and the definitions that they rest on."""

from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import Instance, assess
from exactcake.checker.certificates import Forest, Witness
from exactcake.checker.checks.plans import Plan
from exactcake.checker.checks.shares import PLAIN_SHARES
from exactcake.checker.checks.verdicts import witnesses
from exactcake.results.assessment import PROPERTIES, SmallestK
from tests.checker.forging import FLAT, FLAT_PIE, accepted, pieces, rejected, with_first
from tests.support import TINY

BEST = assess(FLAT, [(0, 3), (4, 7)])
POOR = assess(FLAT, [(0, 1), (4, 7)])


def saying(found, name, holds, **changes):
    """The assessment with another verdict, and with a witness exactly if that needs one."""
    sentences = {key: text for key, text in found.witnesses.items() if key != name}
    if not holds:
        sentences[name] = "so I say"
    return replace(
        found, properties={**found.properties, name: holds}, witnesses=sentences, **changes
    )


def optimal(found):
    return saying(found, "pareto-optimal", True, better=None, _better_values={})


def with_better(found, ann, ben):
    better = {"Ann": pieces(*ann), "Ben": pieces(*ben)}
    return saying(found, "pareto-optimal", False, better=better, _better_values={})


def test_true_assessments_pass():
    assert accepted(FLAT, POOR).unchecked == ("the wording of the witnesses",)
    accepted(FLAT, replace(POOR, agents=POOR.agents[::-1]))
    accepted(FLAT, saying(BEST, "pareto-optimal", None, _smallest=SmallestK.of(None)))
    counted = with_first(BEST, "agents", queries=0)
    assert "the number of queries" in accepted(FLAT, counted).unchecked
    alone = Instance([[1]], 0)
    assert accepted(alone, assess(alone, [(0, 1)])).unchecked == ()


@pytest.mark.parametrize(
    ("reason", "changes"),
    [
        ("ends before it starts", {"given": pieces((0, 1), (1, "1/2"))}),
        ("not joined", {"pieces": pieces((0, "1/2"), ("1/2", 1))}),
        ("not joined", {"pieces": pieces((0, 3)), "given": pieces((0, 1))}),
        ("value is wrong", {"value": mpq(3, 7), "ratio": mpq(1)}),
        ("envy is wrong", {"envy": mpq(0)}),
        ("ratio is wrong", {"ratio": mpq(1)}),
        ("ratio is wrong", {"ratio": None}),
        ("queries is negative", {"queries": -1}),
        ("is more than the stated", {"share": mpq(2, 7), "ratio": mpq(1, 2)}),
        ("is less than the stated", {"share": mpq(4, 7), "ratio": mpq(1, 4)}),
    ],
)
def test_a_false_standing(reason, changes):
    rejected(reason, FLAT, with_first(POOR, "agents", **changes))


def test_false_totals_and_lists():
    rejected("'Ben' is listed 2 times", FLAT, replace(POOR, agents=(*POOR, POOR["Ben"])))
    rejected("'welfare' is wrong", FLAT, replace(POOR, welfare=POOR.welfare + TINY))
    rejected("'waste' is wrong", FLAT, replace(POOR, waste=POOR.waste + TINY))
    further = {**POOR.properties, "pretty": True}
    rejected("one verdict for each", FLAT, replace(POOR, properties=further))
    rejected("a witness for just", FLAT, replace(POOR, witnesses={}))


@pytest.mark.parametrize("found", [BEST, POOR], ids=["best", "poor"])
@pytest.mark.parametrize("name", [name for name in PROPERTIES[:-1] if name != "allowed"])
def test_a_false_verdict(found, name):
    rejected(f"verdict on {name}", FLAT, saying(found, name, not found.properties[name]))
    rejected(f"verdict on {name}", FLAT, saying(found, name, None))


def test_a_pies_share_needs_a_witness():
    found = assess(FLAT_PIE, [(0, 2), (3, 5)])
    accepted(FLAT_PIE, found, Witness(pieces((1, 3), (4, 6))))
    lower = with_first(found, "agents", share=mpq(1, 6), ratio=mpq(2))
    both = replace(
        lower, agents=(lower["Ann"], replace(lower["Ann"], agent="Ben", pieces=pieces((3, 5))))
    )
    rejected("is more than the stated", FLAT_PIE, both, Witness(pieces((1, 2), (4, 6))))
    assert PLAIN_SHARES in accepted(FLAT_PIE, found).checked
    rejected("as its proof is wrong", FLAT_PIE, found, Witness(pieces((1, 2), (4, 6))))
    higher = with_first(found, "agents", share=mpq(1, 2), ratio=mpq(2, 3))
    rejected("the share is 1/3", FLAT_PIE, higher)
    crowded = FLAT_PIE.replace(separation=4)
    accepted(crowded, assess(crowded, [(0, 2), (3, 5)]), Forest({}))


def test_a_false_better_allocation():
    accepted(FLAT, with_better(POOR, [(0, 2)], [(4, 7)]))
    rejected("exactly if", FLAT, replace(POOR, better=None))
    rejected("exactly if", FLAT, saying(POOR, "pareto-optimal", None))
    rejected("'Ben' is listed 0 times", FLAT, replace(POOR, better={"Ann": pieces((0, 7))}))
    rejected("ends before it starts", FLAT, with_better(POOR, [(0, 3), (2, 1)], [(4, 7)]))
    rejected("not separated", FLAT, with_better(BEST, [(0, 4)], [(4, 7)]))
    rejected("worse for someone", FLAT, with_better(BEST, [(0, 4)], [(5, 7)]))
    rejected("better for nobody", FLAT, with_better(BEST, [(4, 7)], [(0, 3)]))
    rejected("too many", FLAT, with_better(POOR, [(0, 1), (2, 3)], [(4, 7)]))
    point = assess(FLAT, [(0, 0), (1, 7)])
    rejected("'Ann' no piece", FLAT, with_better(point, [], [(0, 7)]))
    values = {"Ann": mpq(1), "Ben": mpq(1)}
    rejected("values in the better", FLAT, replace(POOR, _better_values=values))


def test_a_newcomer_gets_one_piece_at_most():
    found = assess(FLAT, [None, (4, 7)])
    accepted(FLAT, with_better(found, [(0, 3)], [(4, 7)]))
    accepted(FLAT, with_better(found, [], [(0, 7)]))
    rejected("too many", FLAT, with_better(found, [(0, 1), (2, 3)], [(4, 7)]))


APART = Instance({"Ann": [1, 0, 0], "Ben": [0, 0, 1]}, 1)
THREE = Instance({"Ann": [1, 0, 0, 0], "Ben": [1, 0, 0, 0], "Cy": [0, 0, 0, 1]}, 1)


@pytest.mark.parametrize(
    ("instance", "plan", "who"),
    [
        (FLAT, [(0, 1), (4, 7)], "Ann"),
        (APART, [(0, 1), ("5/2", 3)], "Ben"),
        (APART, [(0, 1), None], "Ben"),
        (APART, [None, (2, 3)], "Ann"),
        (APART, [None, None], "Ann"),
        (APART.replace(separation="7/4"), [(0, 1), None], "Ben"),
        (THREE, [(0, 1), None, None], "Cy"),
        (APART.replace(shape="pie", separation="1/2"), [None, None], "Ann"),
    ],
)
def test_a_false_yes_on_pareto_optimality(instance, plan, who):
    found = assess(instance, plan)
    assert found.properties["pareto-optimal"] is False and accepted(instance, found)
    rejected(f"'{who}' can have more", instance, optimal(found))


def test_a_false_yes_with_several_pieces():
    instance = Instance({"Ann": [1, 0, 0, 0, 1], "Ben": [0, 0, 1, 0, 0]}, 1)
    accepted(instance, optimal(assess(instance, [[(0, 1), (4, 5)], (2, 3)])))
    poorer = assess(instance, [[(0, 1), ("9/2", 5)], (2, 3)])
    rejected("Pareto optimality is not proved", instance, optimal(poorer))
    without_ben = assess(instance, [[(0, 1), (4, 5)], None])
    assert without_ben.better["Ben"]
    rejected("with a piece for 'Ben' is not proved", instance, optimal(without_ben))


@pytest.mark.parametrize(
    ("instance", "plan"),
    [
        (FLAT, [(0, 7), None]),
        (APART.replace(separation=4), [(0, 1), None]),
        (APART.replace(separation=4), [(0, 1), (2, 3)]),
        (FLAT, [(0, 0), (1, 7)]),
        (FLAT_PIE, [(0, 2), (3, 5)]),
    ],
)
def test_a_true_yes_on_pareto_optimality(instance, plan):
    found = assess(instance, plan)
    assert found.properties["pareto-optimal"] and accepted(instance, found)


def test_a_false_smallest_k():
    assert (POOR.smallest_k, BEST.smallest_k) == (4, 2)
    for k, reason in (
        (0, "not positive"),
        (3, "less than her 1-out-of-3"),
        (5, "1-out-of-4 share already"),
    ):
        rejected(reason, FLAT, replace(POOR, _smallest=SmallestK.of(k)))
    whole = assess(APART, [(0, 1), (2, 3)])
    assert whole.smallest_k == 1 and accepted(APART, whole)
    rejected("already", APART, replace(whole, _smallest=SmallestK.of(2)))
    nothing = assess(FLAT_PIE, [(0, 0), (3, 3)])
    assert nothing.smallest_k == 6 and accepted(FLAT_PIE, nothing)


TOUCHING = FLAT.replace(separation=0)
TOUCHING_PIE = FLAT_PIE.replace(separation=0)


@pytest.mark.parametrize(
    ("instance", "ann", "ben", "joined", "value", "waste"),
    [
        (FLAT, [(2, 3), (0, 2)], [], [(0, 3)], "3/7", "8/7"),
        (FLAT, [(0, 3), (1, 2)], [(2, 4)], [(0, 3)], "3/7", "6/7"),
        (FLAT, [(0, 1), (2, 3), (3, 4)], [], [(0, 1), (2, 4)], "3/7", "8/7"),
        (FLAT, [(0, 1), (2, 5), (3, 4)], [], [(0, 1), (2, 5)], "4/7", "6/7"),
        (FLAT, [(-2, 1), (6, 9)], [], [(-2, 1), (6, 9)], "2/7", "10/7"),
        (TOUCHING, [(0, 1), (1, 2)], [(1, 1)], [(0, 1), (1, 2)], "2/7", "10/7"),
        (TOUCHING, [(0, 1), (1, 2)], [(1, 3)], [(0, 2)], "2/7", "8/7"),
        (TOUCHING, [(0, 1), (1, 1), (1, 2)], [], [(0, 2)], "2/7", "10/7"),
        (TOUCHING, [(0, 2), (1, 3)], [(1, 1)], [(0, 3)], "3/7", "8/7"),
        (FLAT_PIE, [(0, 1), (5, 6)], [], [(5, 7)], "1/3", "4/3"),
        (FLAT_PIE, [(0, 1), (2, 3), (5, 6)], [], [(2, 3), (5, 7)], "1/2", 1),
        (FLAT_PIE, [(0, 1), (2, 3), (5, 10)], [], [(5, 10)], "5/6", "1/3"),
        (FLAT_PIE, [(1, 2), (5, 6)], [], [(1, 2), (5, 6)], "1/3", "4/3"),
        (FLAT_PIE, [(0, 1), (2, 3), (4, 5), (5, 6)], [], [(2, 3), (4, 7)], "2/3", "2/3"),
        (FLAT_PIE, [(0, 1), (2, 3), (5, 8)], [], [(5, 9)], "2/3", "2/3"),
        (FLAT_PIE, [(0, 1), (2, 3), (5, "15/2")], [], [(2, 3), (5, "15/2")], "7/12", "5/6"),
        (FLAT_PIE, [(7, 8)], [], [(1, 2)], "1/6", "5/3"),
        (FLAT_PIE, [(1, 9)], [], [(1, 9)], 1, 0),
        (TOUCHING_PIE, [(0, 1), (5, 6)], [(6, 6)], [(0, 1), (5, 6)], "1/3", "4/3"),
    ],
)
def test_the_figures_of_a_plan(instance, ann, ben, joined, value, waste):
    plan = Plan(instance, [pieces(*ann), pieces(*ben)])
    assert (plan.bundles[0], plan.values[0], plan.waste) == (
        pieces(*joined),
        mpq(value),
        mpq(waste),
    )


@pytest.mark.parametrize(
    ("instance", "ann", "ben", "name", "witness"),
    [
        (FLAT, [(0, 3)], [(4, 7)], "separated", None),
        (FLAT, [(-1, 3)], [(4, 7)], "separated", "Ann's piece [-1, 3] leaves the cake"),
        (FLAT, [(0, 3)], [(4, 8)], "separated", "Ben's piece [4, 8] leaves the cake"),
        (FLAT, [(0, 3)], [(3, 7)], "separated", "[0, 3] and Ben's piece [3, 7] are 0 apart, not 1"),
        (FLAT, [(0, 3)], [("5/2", 7)], "separated", "[5/2, 7] overlap"),
        (FLAT, [(0, 1), (2, 3)], [(1, 2), (3, 4)], "separated", "[3, 4] are 0 apart, not 1"),
        (FLAT, [(0, 1), (2, 3), (4, 5)], [(1, 2), (3, 4)], "separated", "not 1; and 1 more"),
        (FLAT_PIE, [(5, 7)], [(2, 4)], "separated", None),
        (FLAT_PIE, [(6, 7)], [], "separated", None),
        (FLAT_PIE, [(7, 8)], [], "separated", "leaves the pie"),
        (
            FLAT_PIE,
            [(0, 2)],
            [(3, 6)],
            "separated",
            "[3, 6] and Ann's piece [0, 2] are 0 apart, not 1",
        ),
        (FLAT_PIE, [(0, 6)], [], "separated", "two ends of Ann's piece [0, 6] are 0 apart, not 1"),
        (FLAT_PIE, [], [], "separated", None),
        (FLAT, [(0, 3)], [(4, 7)], "exactly-separated", None),
        (FLAT, [(0, 4)], [(4, 7)], "exactly-separated", "it is not separated"),
        (FLAT, [], [], "exactly-separated", "there are no pieces"),
        (FLAT, [(0, 2)], [(4, 7)], "exactly-separated", "[0, 2] to Ben's piece [4, 7] is 2"),
        (FLAT, [(1, 3)], [(4, 7)], "exactly-separated", "nobody has the end [0, 1]"),
        (FLAT, [(0, 3)], [(4, 6)], "exactly-separated", "nobody has the end [6, 7]"),
        (FLAT_PIE, [(1, 3)], [(4, 6)], "exactly-separated", None),
        (FLAT_PIE, [(1, 3)], [(4, 5)], "exactly-separated", "[4, 5] to Ann's piece [1, 3] is 2"),
        (FLAT, [(0, 3)], [], "connected", None),
        (FLAT, [], [(0, 1), (2, 3)], "connected", "Ben has 2 pieces"),
        (FLAT, [(0, 3)], [(4, 7)], "mms-fair", None),
        (FLAT, [(0, 3)], [(5, 7)], "mms-fair", "Ben has 2/7, which is 1/7 short of her share 3/7"),
        (TOUCHING, [(0, "7/2")], [("7/2", 7)], "proportional", None),
        (TOUCHING, [(0, 4)], [(4, 7)], "proportional", "Ben has 3/7, less than 1/2"),
        (FLAT, [(0, 3)], [(4, 7)], "envy-free", None),
        (FLAT, [(0, 3)], [(5, 7)], "envy-free", "Ben envies Ann by 1/7"),
        (FLAT, [(0, 3)], [(4, 7)], "equitable", None),
        (FLAT, [(0, 3)], [(5, 7)], "equitable", "Ann has 1/7 more than Ben"),
    ],
)
def test_the_definitions(instance, ann, ben, name, witness):
    found = witnesses(Plan(instance, [pieces(*ann), pieces(*ben)]), lambda *_: mpq(3, 7))[name]
    assert found is None if witness is None else found.endswith(witness)


@pytest.mark.parametrize(("name", "holds"), [("1-out-of-2", False), ("1-out-of-4", True)])
def test_the_verdict_on_an_ordinal_share(name, holds):
    found = assess(FLAT, [(0, 1), (4, 7)], require=name)
    assert found.properties[name] is holds
    accepted(FLAT, found)
    rejected(f"the verdict on {name} is wrong", FLAT, saying(found, name, not holds))
    silent = {key: verdict for key, verdict in found.properties.items() if key != name}
    rejected("one verdict for each", FLAT, replace(found, properties=silent))
    rejected("one verdict for each", FLAT, replace(found, required=()))


@pytest.mark.parametrize("name", ["ef1", "efx", "envy-at-most-1/5", "3/4-mms-fair"])
def test_a_verdict_that_is_judged_only_if_required(name):
    instance = Instance([[1] * 4] * 2, 0, grid="rows")
    for plan, holds in (([(0, 2), (2, 4)], True), ([(0, 1), (1, 4)], False)):
        found = assess(instance, plan, name)
        assert found.properties[name] is holds and accepted(instance, found)
        rejected(f"verdict on {name}", instance, saying(found, name, not holds))


def test_a_required_property_must_make_sense():
    found = assess(FLAT, [(0, 3), (4, 7)])
    for name, reason in (("ef2", "no definition"), ("ef1", "but has none")):
        rejected(reason, FLAT, saying(replace(found, required=(name,)), name, True))
    own = saying(replace(found, required=("mine.py:fair",)), "mine.py:fair", True)
    assert "the verdict on mine.py:fair" in accepted(FLAT, own).unchecked
