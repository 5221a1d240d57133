"""The verdict, and how certificates are fetched and kept."""

import pytest

from exactcake import Instance, Report, Shares, check, maximin_shares
from exactcake.checker.certificates import Stops
from exactcake.checker.checks.results import check_result
from exactcake.checker.report import Audit
from tests.checker.forging import FLAT, with_first


@pytest.mark.parametrize(
    ("report", "valid", "text"),
    [
        (Report((), ("a",), ("b",)), True, "Valid.\nChecked: a.\nNot checked: b."),
        (Report((), (), ("b",), complete=False), False, "UNDECIDED\nNot checked: b."),
        (Report(("x\x1b", "y"), ("a",), ()), False, "NOT VALID\n- x\\x1b\n- y"),
    ],
)
def test_a_report(report, valid, text):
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
