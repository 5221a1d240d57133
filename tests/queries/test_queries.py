"""Every query algorithm against the exact answer, through an oracle with only eval and cut."""

import math
import random
from fractions import Fraction

import pytest
from gmpy2 import mpq

from exactcake import InputError, Instance, Valuation, allocate, compare, example, maximin_share
from exactcake import queries as q
from exactcake.model.setting import Setting
from tests.support import (
    KINDS,
    TINY,
    integral,
    random_instance,
    random_separation,
    random_valuation,
)

UNIT_KINDS = [kind for kind in KINDS if kind != "units"]


def bare(v):
    """An oracle that hides the valuation and answers in Fractions, and the list of its queries."""
    asked = []

    def answer(query, a, b):
        asked.append((a, b))
        result = query(a, b)
        return None if result is None else Fraction(str(result))

    class Oracle:
        __slots__ = ()
        eval = staticmethod(lambda x, y: answer(v.eval, x, y))
        cut = staticmethod(lambda x, value: answer(v.cut, x, value))

    return Oracle(), asked


def counted(algorithm, v, *arguments):
    oracle, asked = bare(v)
    return algorithm(oracle, *arguments), len(asked)


def separated(pieces, s, shape):
    ordered = sorted(pieces)
    limit = ordered[0][0] + 1 if shape == "pie" else 1 + s
    starts = [start for start, _ in ordered[1:]] + [limit]
    return ordered[0][0] >= 0 and all(a <= b <= c - s for (a, b), c in zip(ordered, starts))


def reaches(v, pieces, parts, s, shape, r):
    worths = [integral(v, *piece) for piece in pieces]
    return len(pieces) == parts and separated(pieces, s, shape) and min(worths) >= r


def questions(kind, shape, trials):
    rng = random.Random(kind + shape)
    for _ in range(trials):
        v, k = random_valuation(rng, kind, 9), rng.randint(1, 5)
        s = random_separation(rng, kind, k - (shape == "cake"))
        yield v, k, s, maximin_share(v, k, s, shape).value


@pytest.mark.parametrize("kind", UNIT_KINDS)
def test_cake_decisions_at_and_beside_the_share(kind):
    for v, k, s, share in questions(kind, "cake", 100):
        for r in (share - TINY, share, share + TINY, 0, 2):
            decision, used = counted(q.mms_at_least, v, k, s, r)
            assert bool(decision) == (share >= r) and used <= k
            assert not decision or reaches(v, decision.witness, k, s, "cake", r)
            decision, used = counted(q.mms_greater, v, k, s, r)
            assert bool(decision) == (share > r) and used <= 2 * k - 1
            decision, used = counted(q.mms_equal, v, k, s, r)
            assert bool(decision) == (share == r) and used <= 3 * k - 1


@pytest.mark.parametrize("kind", UNIT_KINDS)
@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_approximate_shares(kind, shape):
    algorithm = q.approximate_mms if shape == "cake" else q.approximate_pie_mms
    for v, k, s, share in questions(kind, shape, 40):
        for epsilon in (mpq(3), mpq(1, 7), mpq(1, 100)):
            estimate, used = counted(algorithm, v, k, s, epsilon)
            assert share - epsilon <= estimate.value <= share
            assert reaches(v, estimate.partition, k, s, shape, estimate.value)
            halvings = max(0, math.ceil(math.log2(1 / epsilon)))
            assert used <= (k * halvings if shape == "cake" else 2 / epsilon)


def test_pie_decisions():
    rng, seen = random.Random(0), set()
    for _ in range(400):
        v, k = (
            Valuation.from_values(
                [1, *rng.choices([0, 0, 1], k=11)], [mpq(j, 12) for j in range(13)]
            ),
            rng.randint(1, 4),
        )
        s = mpq(rng.randint(1, 12 // k), 12) + rng.choice([0, 0, -TINY, TINY])
        share = maximin_share(v, k, s, "pie").value if k * s <= 1 else 0
        decision, used = counted(q.pie_mms_is_proportional, v, k, s)
        assert bool(decision) == (share == mpq(1, k)) and used <= math.ceil(2 / s) * (4 * k + 3)
        assert not decision or reaches(v, decision.witness, k, s, "pie", mpq(1, k))
        seen.add(("4.6", bool(decision)))
        if s <= mpq(1, 2 * k):
            decision, used = counted(q.pie_mms_is_positive, v, k, s)
            assert bool(decision) == (share > 0) and used <= 6 * k - 2
            seen.add(("4.8", bool(decision)))
        if s < 1:
            decision, used = counted(q.has_low_value, v, s, 0)
            assert bool(decision) == any(integral(v, x, x + s) == 0 for x in v.breakpoints)
            assert used <= 5 * math.ceil(2 / s)
            seen.add(("4.4", bool(decision)))
    assert len(seen) == 6


@pytest.mark.parametrize("kind", UNIT_KINDS)
@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_protocols(kind, shape):
    rng, epsilon = random.Random(kind + shape), mpq(1, 64)
    for _ in range(25):
        instance = random_instance(rng, shape, kind=kind)
        n, s, pie = len(instance.names), instance.separation, shape == "pie"

        def shares(k, instance=instance, s=s):
            room = Setting(instance.span, s, shape).fits(k)
            return [maximin_share(v, k, s, shape).value if room else 0 for v in instance.valuations]

        runs = [
            (q.allocate_shares, [shares(n + pie), s], shares(n + pie), 0, n * (n + 1) // 2),
            (
                q.allocate_approximately,
                [s, epsilon],
                shares(n + pie),
                epsilon,
                6 * n * n + n * (n + 1) // 2,
            ),
        ]
        if s:
            runs.append(
                (q.allocate_ordinally, [s], shares(2 * n - 1 + pie), 0, n * (4 * n - 2) / s)
            )
        for protocol, arguments, owed, slack, bound in runs:
            oracles, logs = zip(*map(bare, instance.valuations))
            pieces = protocol(oracles, *arguments, shape).pieces
            assert separated(pieces, s, shape) and sum(map(len, logs)) <= bound
            for v, piece, share in zip(instance.valuations, pieces, owed, strict=True):
                assert integral(v, *piece) >= share - slack


def test_marks_that_are_too_close_give_0():
    v = Valuation([0, "1/100", 1], [1, 0])
    estimate = q.approximate_pie_mms(v, 2, "1/4", "1/10")
    assert estimate.value == 0 and separated(estimate.partition, mpq(1, 4), "pie")


def test_the_stepping_knife_when_its_benchmark_does_not_fit():
    assert [p.guarantee for p in allocate(Instance([[1]] * 3, "2/5"), "ordinal")] == [0, 0, 0]


def test_r_of_0_asks_whether_the_pieces_fit():
    oracle = q.ExplicitOracle([1])
    assert q.mms_at_least(oracle, 3, "1/2", 0) and not q.mms_at_least(oracle, 3, "0.51", 0)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda o: q.pie_mms_is_positive(o, 2, "0.26"), "open"),
        (lambda o: q.pie_mms_is_proportional(o, 2, 0), "O.1/s."),
        (lambda o: q.allocate_ordinally([o, o], 0), "O.1/s."),
        (lambda o: q.has_low_value(o, "1/4", "1/8"), "Lemma 4.3"),
        (lambda o: q.approximate_mms(o, 2, 0, 0), "not positive"),
        (lambda o: q.approximate_mms(o, 3, 1, "1/2"), "cannot fit"),
        (lambda o: q.allocate_shares([o, o], [1, 1], "1/4", "pie"), "more than"),
        (lambda o: q.mms_at_least(object(), 2, 0, 1), "eval"),
    ],
)
def test_refusals_give_the_reason(call, reason):
    with pytest.raises(InputError, match=reason):
        call(q.ExplicitOracle([1, 2]))


@pytest.mark.parametrize(
    ("shape", "ids"),
    [("cake", "3.1 3.5 3.6 3.7 3.8 3.9 B.1"), ("pie", "4.1 4.10 4.11 4.4 4.6 4.8 B.2")],
)
def test_compare_on_jfk(cli_json, shape, ids):
    results = cli_json("compare", "--example", "jfk", "--shape", shape, "--epsilon", "1/500")[
        "results"
    ]
    assert sorted({row["id"] for row in results}) == ids.split()
    for row in results:
        allowed = mpq(1, 500) if row["id"] in ("3.6", "3.7", "4.10", "4.11") else 0
        assert 0 <= mpq(row["error"]) <= allowed and row["queries"] <= row["bound"]


def test_compare_says_what_it_skipped():
    assert "B.1 was not run" in str(compare(example("plateau", separation=0), "1/4"))


def test_explain(cli):
    status, out, _ = cli("allocate", "--example", "plateau", "--explain")
    assert status == 0 and "Alice marks 1/3 for a value of 2/5" in out
    assert "Bob is last and takes the rest, [2/3, 1]" in out
    _, out, err = cli("allocate", "--example", "jfk", "--rule", "ordinal", "--explain", "--json")
    assert out.startswith("{") and "The knife is at 00:20" in err
