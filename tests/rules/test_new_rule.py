"""A rule is one class and three entries. Help, option checks, JSON and notes follow."""

import json

import pytest

from exactcake import CertificateError, InputError, allocate, example, load_result
from exactcake.api.allocate import apply_rule
from exactcake.checker.checks.allocations import PROMISES
from exactcake.checker.checks.properties import EXACTLY_SEPARATED, VALUES, Property
from exactcake.checker.report import Rejected
from exactcake.model.rational import ZERO
from exactcake.model.support import WORKS, Question
from exactcake.rules import catalogue
from exactcake.rules.rule import Detail, DetailType, Guarantee, Option, Outcome, Rule


class Even(Rule):
    name = "even"
    summary = "All pieces are equally long."
    options = (Option("first_side", "SIDE", "left or right"),)
    details = (Detail("width", DetailType.NUMBER),)

    def solve(self, instance, options):
        pieces = instance.setting.equal_lengths(len(instance.names))
        width = pieces[0].end - pieces[0].start
        pieces = pieces[::-1] if options.get("first_side") == "right" else pieces
        return Outcome(pieces, [Guarantee(ZERO)] * len(pieces), {"width": width})

    def notes(self, allocation):
        return [f"Each piece is {allocation.width} long."]


def same_width(audit, instance, allocation):
    widths = {portion.end - portion.start for portion in allocation}
    if widths != {allocation.details.get("width")}:
        raise Rejected("the width is wrong")


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(catalogue.RULES, "even", Even())
    monkeypatch.setitem(catalogue.OPTIONS, "first_side", *Even.options)
    monkeypatch.setitem(catalogue.DETAILS, "width", *Even.details)
    promises = [EXACTLY_SEPARATED, VALUES, Property(same_width, ("width",))]
    monkeypatch.setitem(PROMISES, "even", promises)
    monkeypatch.setitem(WORKS, Question("allocate", "rule", "even"), {"cake", "plain"})


def test_everything_follows_from_the_rule(cli, tmp_path):
    saved, fair = tmp_path / "r.json", ("--example", "street-fair")
    assert "equally long" in cli("allocate", "--help")[1]
    cli("allocate", *fair, "--rule", "even", "--first-side", "right", "--out", saved)
    result = load_result(saved)
    assert result == apply_rule(example("street-fair"), "even", {"first_side": "right"})
    assert result["Bakery"].end == 100 and "Each piece is 92/3 long." in str(result)
    assert cli("check", *fair, saved)[0] == 0
    saved.write_text(json.dumps(json.loads(saved.read_text()) | {"width": "30"}))
    assert cli("check", *fair, saved)[0] == 1
    with pytest.raises(InputError, match="belongs to the rule even"):
        apply_rule(example("street-fair"), "mms", {"first_side": "right"})
    with pytest.raises(InputError, match="does not work on a pie"):
        allocate(example("street-fair", shape="pie"), "even")


@pytest.mark.parametrize(
    ("left_out", "reason"), [(0, "its separation"), (1, "its values"), (2, "covers width")]
)
def test_a_claim_that_nothing_checks_is_refused(left_out, reason):
    del PROMISES["even"][left_out]
    with pytest.raises(CertificateError, match=reason):
        allocate(example("street-fair"), "even")
