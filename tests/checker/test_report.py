"""The verdict, and how certificates are fetched and kept."""

import pytest

from exactcake import (
    Instance,
    Report,
    Shares,
    allocate,
    assess,
    best_ratio,
    check,
    feasible,
    maximin_shares,
    share_curves,
)
from exactcake.checker.certificates import Stops
from exactcake.checker.checks.results import check_result
from exactcake.checker.report import Audit
from tests.checker.forging import FLAT, accepted, with_first


@pytest.mark.parametrize(
    ("lists", "options", "valid", "text"),
    [
        (((), ("a",), ("b",)), {}, True, "Valid.\nChecked: a.\nNot checked: b."),
        (((), (), ("b",)), {"complete": False}, False, "UNDECIDED\nNot checked: b."),
        ((("x\x1b", "y"), ("a",), ()), {}, False, "NOT VALID\n- x\\x1b\n- y"),
    ],
)
def test_a_report(lists, options, valid, text):
    report = Report(*lists, **options)
    assert (report.valid, bool(report), str(report)) == (valid, valid, text)


def test_agents_whose_names_are_cut_short_keep_their_own_certificates(tmp_path):
    instance = Instance({"a" * 70 + "1": [1, 0, 2, 0, 1], "a" * 70 + "2": [3, 1, 1, 1, 3]}, 1)
    shares = maximin_shares(instance, 3, lowest=2, proof=tmp_path / "proof.json")
    assert check(instance, shares, proof=tmp_path / "proof.json").valid


def test_no_certificate_is_made_once_the_verdict_is_settled():
    asked = []
    shares = maximin_shares(FLAT, 3, lowest=2)
    audit = Audit(lambda name, claim: asked.append(name) or Stops([]), {})
    audit.run(check_result, FLAT, with_first(Shares(shares.shares), "shares", value=0))
    assert len(audit.report().reasons) == 1 and not asked


ONCE = "every agent is listed once"
APART = "the pieces lie on the cake, at least s apart"
EXACTLY = "the pieces lie on the cake, exactly s apart"
SHARES = "each 1-out-of-k share is reached and cannot be beaten"
VALUES = "each value is right and meets its guarantee"
ORDER = "the pieces are in the stated order"
NO_ENVY = "the matrix of values is right, and nobody envies anybody"
OPTIMUM = [ONCE, APART, VALUES, SHARES]
FIGURES = "each value, ratio and envy is right, and so are the welfare and waste"
VERDICTS = "each verdict that follows from the pieces and the shares is right"
SMALLEST_K = "the smallest k for which everyone has her 1-out-of-k share is right"


@pytest.mark.parametrize(
    ("result", "sentences"),
    [
        (maximin_shares(FLAT), [ONCE, APART, SHARES]),
        (
            maximin_shares(FLAT, lowest=2),
            [ONCE, APART, "each l-out-of-k share is reached and cannot be beaten"],
        ),
        (
            maximin_shares(FLAT, pieces=2),
            [ONCE, APART, "each share is reached by its bundles and cannot be beaten"],
        ),
        (share_curves(FLAT), [ONCE, SHARES, "the share at every separation along the curve"]),
        (feasible(FLAT, 0), [ONCE, APART, "each value is right and meets its demand"]),
        (feasible(FLAT, 1), [ONCE, "no allocation meets the demands"]),
        (
            best_ratio(FLAT),
            [
                ONCE,
                APART,
                SHARES,
                "each value is right, and the smallest ratio to a share cannot be beaten",
            ],
        ),
        (allocate(FLAT, "equitable"), [ONCE, EXACTLY, VALUES, "all values are equal", ORDER]),
        (allocate(FLAT, "envy-free"), [ONCE, EXACTLY, SHARES, VALUES, NO_ENVY]),
        (
            allocate(FLAT, "balanced"),
            [
                ONCE,
                APART,
                SHARES,
                VALUES,
                "the smallest ratio is right, and cannot be beaten in any order",
                EXACTLY,
            ],
        ),
        (
            allocate(FLAT, "approx-mms", epsilon="1/9"),
            [ONCE, APART, "no guarantee is more than epsilon below the share", VALUES],
        ),
        (
            allocate(FLAT, "utilitarian"),
            [
                *OPTIMUM,
                "no allocation has a larger sum, with the stated fairness or without fairness",
            ],
        ),
        (
            allocate(FLAT, "least-waste", order=FLAT.names),
            [
                *OPTIMUM,
                ORDER,
                "no allocation in this order wastes less, "
                "with the stated fairness or without fairness",
            ],
        ),
        (
            allocate(FLAT, "leximin", fair="envy-free"),
            [
                ONCE,
                APART,
                VALUES,
                EXACTLY,
                SHARES,
                NO_ENVY,
                "no allocation has better sorted values, "
                "exactly separated and with no envy or without fairness",
            ],
        ),
        (
            assess(FLAT, [(0, 3), (4, 7)]),
            [
                ONCE,
                SHARES,
                FIGURES,
                VERDICTS,
                "no allocation with as few pieces is better for someone and worse for nobody",
                SMALLEST_K,
            ],
        ),
        (
            assess(FLAT, [(0, 2), (4, 7)]),
            [
                ONCE,
                SHARES,
                FIGURES,
                VERDICTS,
                "the better allocation is better for someone and worse for nobody",
                SMALLEST_K,
            ],
        ),
    ],
)
def test_the_report_says_just_what_was_checked(result, sentences):
    assert list(accepted(FLAT, result).checked) == sentences


def test_a_trace_is_not_checked():
    shares = maximin_shares(FLAT, method="appendix-a")
    assert accepted(FLAT, shares).unchecked == ("the trace of appendix A",)
    assert accepted(FLAT, maximin_shares(FLAT)).unchecked == ()
