import inspect
import json
import sys
import textwrap
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import Instance, Valuation, example, queries
from exactcake.model.geometry import Piece
from exactcake.paper import reproduce, verify, worked
from exactcake.paper.claims import FURTHER, NUMBERED, Case, about_allocations, case
from exactcake.paper.tight import boundary_cases
from exactcake.queries import Decision, Division, adversaries
from tests.support import TINY


def test_all_33_results_hold(cli_json):
    output = cli_json("paper")
    assert [r["status"] for r in output["results"]] == ["holds"] * 33
    assert [(r["id"], r["status"]) for r in output["further"]] == [(id, "holds") for id in FURTHER]
    evidence = {r["id"]: r["evidence"] for r in output["results"]}
    for id in ("4.1", "B.2", "D.1"):
        assert "at least 0," not in evidence[id] and "; 0 of" not in evidence[id]
    assert len(output["table_1"]) == 14 and len(output["examples"]) > 15
    assert all(row["paper"] == row["computed"] for row in output["table_1"] + output["examples"])


def test_latex(cli):
    status, out, _ = cli("paper", "3.5", "--latex")
    assert status == 0 and out.count(r"\begin{tabular}") == 3 and r"\frac{3}{5}" in out


def test_an_unmet_precondition_is_not_holding(cli):
    status, out, _ = cli("verify", "--example", "figure-1", "3.5", "4.8", "--json", "4.6")
    output = json.loads(out)
    assert status == 0 and "not a proof" in output["note"]
    assert [(r["status"], r["evidence"][:17]) for r in output["results"]] == [
        ("not-applicable", "needs a cake"),
        ("not-applicable", "needs s <= 1/(2k)"),
        ("holds", "2 yes and 0 no, a"),
    ]


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("separation", [0, "1/2", 1, 3])
@pytest.mark.parametrize("agents", [1, 2])
def test_no_claim_fails_in_the_corners(shape, separation, agents):
    findings = verify(Instance([[1]] * agents, separation, shape))
    assert findings, [f for f in findings if f.status == "fails"]


def test_a_search_that_times_out_is_not_holding():
    finding = verify(example("jfk", shape="pie"), ["D.1"], time_limit="1e-6")["D.1"]
    assert finding.status == "not-applicable" and "time limit" in finding.evidence


def naive_greater(real):
    def broken(oracle, parts, s, r):
        decision = queries.mms_at_least(oracle, parts, s, r)
        return decision if decision and oracle.eval(*decision.witness[-1]) > r else Decision(False)

    return broken


def flipped(real):
    return lambda *arguments: Decision(not real(*arguments))


def wasteful(real):
    def broken(oracle, *arguments):
        oracle.eval(*oracle.span)
        return real(oracle, *arguments)

    return broken


def coarse(real):
    return lambda oracle, parts, s, epsilon: real(oracle, parts, s, 40 * epsilon)


def stingy(real):
    def broken(*arguments, **options):
        return Division(tuple(Piece(x, x) for x, _ in real(*arguments, **options).pieces), None)

    return broken


def unfair(real):
    def broken(instance, *_, **__):
        result = real(instance)
        pieces = instance.setting.cut_open().equal_lengths(len(result))[::-1]
        return replace(
            result, portions=tuple(replace(p, start=a, end=b) for p, (a, b) in zip(result, pieces))
        )

    return broken


def inflated(real):
    def broken(*arguments, method="auto"):
        share = real(*arguments, method=method)
        return replace(share, value=share.value + (method == "auto") * TINY)

    return broken


def doubled(real):
    return lambda *arguments, **options: replace(real(*arguments, **options), value=mpq(1))


def meek(real):
    return lambda self, answer: Valuation.from_values([1])


def passive(real):
    return lambda self, answer: self._valuation()


BROKEN = {
    "2.2": (case, "maximin_share", inflated),
    "3.1": (queries, "allocate_shares", stingy),
    "3.2": (adversaries.CakeShareAdversary, "refute", meek),
    "3.3": (adversaries.FindSum1Adversary, "refute", passive),
    "3.4": (adversaries.CakePartitionAdversary, "refute", passive),
    "3.5": (queries, "mms_at_least", wasteful),
    "3.6": (queries, "approximate_mms", coarse),
    "3.7": (queries, "allocate_approximately", stingy),
    "3.8": (queries, "mms_greater", naive_greater),
    "3.9": (queries, "mms_equal", flipped),
    "3.10": (case, "maximin_share", inflated),
    "3.11": (about_allocations, "allocate", unfair),
    "4.1": (queries, "allocate_shares", stingy),
    "4.2": (adversaries.PieShareAdversary, "refute", passive),
    "4.3": (adversaries.LowValueAdversary, "refute", passive),
    "4.4": (queries, "has_low_value", flipped),
    "4.5": (adversaries.PieThresholdAdversary, "refute", meek),
    "4.6": (queries, "pie_mms_is_proportional", flipped),
    "4.7": (adversaries.FewQueriesAdversary, "refute", passive),
    "4.8": (queries, "pie_mms_is_positive", flipped),
    "4.9": (adversaries.PieShareAdversary, "refute", passive),
    "4.10": (queries, "approximate_pie_mms", coarse),
    "4.11": (queries, "allocate_approximately", stingy),
    "5.4": (case, "allocate", unfair),
    "5.5": (about_allocations, "allocate", unfair),
    "5.6": (case, "maximin_share", doubled),
    "5.7": (case, "allocate", unfair),
    "5.8": (adversaries.CakePartitionAdversary, "refute", passive),
    "5.9": (adversaries.EqualPiecesAdversary, "refute", passive),
    "B.1": (queries, "allocate_ordinally", stingy),
    "B.2": (queries, "allocate_ordinally", stingy),
    "C.1": (adversaries.CutRightAdversary, "refute", passive),
    "D.1": (queries, "allocate_shares", stingy),
}


@pytest.mark.parametrize("id", NUMBERED)
def test_every_claim_catches_a_broken_algorithm(monkeypatch, id):
    instances = [example("street-fair"), example("street-fair", shape="pie"), example("plateau")]
    owner, name, breaker = BROKEN[id]
    monkeypatch.setattr(owner, name, breaker(getattr(owner, name)))
    assert any(verify(instance, [id])[id].status == "fails" for instance in instances)


def test_a_failure_reaches_table_1_and_the_exit_status(monkeypatch, cli):
    monkeypatch.setattr(queries, "mms_greater", naive_greater(None))
    assert reproduce(["3.8"]).table_1[0].computed == "not confirmed"
    assert cli("paper", "3.8")[0] == 1


def test_a_wrong_worked_example_fails_its_result(monkeypatch):
    monkeypatch.setattr(worked, "maximin_share", doubled(worked.maximin_share))
    assert "where the paper has 2/5" in reproduce(["3.10"])["3.10"].evidence


def test_an_answer_that_never_varies_is_caught(monkeypatch):
    monkeypatch.setattr(queries, "pie_mms_is_positive", lambda *_: Decision(True))
    monkeypatch.setattr(adversaries.PieShareAdversary, "refute", lambda self, _: self._raised())
    assert [finding.status for finding in reproduce(["4.2", "4.8"])] == ["fails"] * 2


def plant(monkeypatch, name, old, new):
    """Change one phrase in the source of a function, wherever that function is in use."""
    module, _, path = f"exactcake.queries.{name}".partition(":")
    function = __import__(module, fromlist=["_"])
    for part in path.split("."):
        function = getattr(function, part)
    source, scope = textwrap.dedent(inspect.getsource(function)), {}
    assert source.count(old) == 1
    header = "def outer(__class__):\n"  # gives super() its cell
    body = textwrap.indent(source.replace(old, new), "    ") + f"    return {function.__name__}"
    exec(header + body, vars(sys.modules[module]), scope)
    monkeypatch.setattr(function, "__code__", scope["outer"](None).__code__)


PLANTED = [
    ("3.1", "knife:moving_knife", "_leftmost(marks)", "first"),
    ("4.1", "knife:moving_knife", "_leftmost(marks)", "first"),
    ("D.1", "knife:moving_knife", "_leftmost(marks)", "first"),
    ("monotone-knife", "knife:moving_knife", "_leftmost(marks)", "first"),
    ("after-4.10", "knife:moving_knife", "_leftmost(marks)", "first"),
    ("B.1", "stepping_knife:stepping_knife", "knife += s", "knife += 2 * s"),
    ("B.2", "stepping_knife:stepping_knife", "knife += s", "knife += 2 * s"),
    ("4.4", "pie_decisions:worthless_arc", "agent.eval(x, x + s) == 0", "True"),
    ("4.4", "pie_decisions:worthless_arc", "eval(x, x + s)", "eval(x, x + s * 999 / 1000)"),
    ("4.4", "pie_decisions:worthless_arc", "eval(x, x + s)", "eval(x, x + s * 1001 / 1000)"),
    ("4.4", "pie_decisions:worthless_arc", "== 0", "< 1e-9"),
    ("4.4", "pie_decisions:worthless_arc", ", (on_pie(Piece(x, x + s), agent.span),)", ""),
    ("4.4", "pie_decisions:_worthless_starts", "2 * agent.length", "agent.length"),
    ("4.4", "one_agent:has_low_value", "most * agent.length >= s", "2 * most * agent.length >= s"),
    ("4.4", "one_agent:has_low_value", "most > 0", "False"),
    ("4.6", "pie_decisions:proportional", "x, x + s)", "x, x + s * 999 / 1000)"),
    ("4.6", "pie_decisions:proportional", "== 0", "< 1e-9"),
    ("4.6", "pie_decisions:_worthless_starts", "2 * agent.length", "agent.length"),
    ("4.8", "pie_decisions:positive", "== 0", "< 1e-9"),
    ("4.8", "pie_decisions:positive", "parts, s, ZERO", "parts, s * 999 / 1000, ZERO"),
    ("4.8", "pie_decisions:positive", "parts, s, ZERO", "parts, s * 1001 / 1000, ZERO"),
    ("3.5", "cake_decisions:at_least", "y + s > end", "y + s * 1001 / 1000 > end"),
    ("3.8", "cake_decisions:greater", "x - s <= start", "x - s * 1001 / 1000 <= start"),
    ("B.1", "stepping_knife:stepping_knife", "parts, s, agent", "parts, s * 1001 / 1000, agent"),
    ("B.2", "stepping_knife:stepping_knife", "parts, s, agent", "parts, s * 1001 / 1000, agent"),
    ("4.8", "pie_decisions:positive", "agent, 2 * parts", "agent, parts"),
    ("3.3", "adversaries.evasive:_OnCake._allowed", "x + self.separation", "x - self.separation"),
    ("3.3", "adversaries.evasive:_OnCake._allowed", "x - self.separation", "x + self.separation"),
    ("4.7", "adversaries.uniform:FewQueriesAdversary.__init__", "2) - 1", "2) - 2"),
    ("4.7", "adversaries.uniform:FewQueriesAdversary.__init__", "2) - 1", "2)"),
    ("question-4.12", "adversaries.uniform:PieApproximationAdversary.__init__", "2) - 1", "2)"),
    ("question-4.12", "adversaries.uniform:PieApproximationAdversary.refute", "/ 4", "/ 2"),
    ("after-4.12", "adversaries.copies:PieAllocationAdversary.refute", "_spoil", "_known"),
    ("monotone-shares", "cake_decisions:_longest_piece_to", "not agent.additive", "False"),
    ("monotone-footnote", "cake_decisions:greater", "value > r", "value >= r"),
    ("sub-interval", "one_agent:_agent", "agent.within(*ends)", "agent"),
    ("after-4.11", "one_agent:_agent", "agent.within(*ends)", "agent"),
]


@pytest.mark.parametrize(("id", "name", "old", "new"), PLANTED)
def test_paper_notices_a_planted_bug(monkeypatch, id, name, old, new):
    plant(monkeypatch, name, old, new)
    assert reproduce([id])[id].status == "fails"


@pytest.mark.parametrize("id", ["3.5", "4.1", "4.4", "4.6", "4.8", "B.1", "B.2"])
def test_the_stated_shares_of_the_boundary_cases_are_right(id):
    cases = boundary_cases(id)
    assert cases
    for name, known in cases.items():
        solved = Case(known.instance)
        for kind, shares in known.known.items():
            if kind.lowest == 1:
                assert solved.shares(kind.parts) == shares, name


def test_one_over_t_is_tight_and_can_fail(monkeypatch):
    assert "1/2 of a 2-piece" in verify(example("one-half"), ["one-over-t"])["one-over-t"].evidence
    monkeypatch.setattr(
        "exactcake.paper.claims.bundles.allocate", unfair(about_allocations.allocate)
    )
    assert not reproduce(["one-over-t"])


def test_the_further_statements_hold_in_every_family():
    from exactcake.paper import sweep

    quick = [id for id, claim in FURTHER.items() if claim.polynomial]
    assert [finding.status for finding in sweep(quick, 12)] == ["holds"] * len(quick)
