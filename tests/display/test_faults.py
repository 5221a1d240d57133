"""Output that once misled, each with its right value."""

import os
import pty
import subprocess
import sys
import termios
import warnings

import pytest
from gmpy2 import mpq

import exactcake
from exactcake import Instance, LimitError, allocate, assess, check, example, load, save
from exactcake.display.html import to_html
from exactcake.display.latex import to_latex
from exactcake.display.table import Table
from exactcake.display.text import to_text
from exactcake.model import limits
from exactcake.model.axis import Axis
from exactcake.solvers.search import branch_and_bound


def test_a_table_too_long_for_a_workbook_is_refused(tmp_path, monkeypatch):
    result = allocate(example("street-fair"))
    monkeypatch.setattr(limits, "SHEET_ROWS", 3)
    with pytest.raises(LimitError, match="3 rows"):
        save(result, tmp_path / "r.xlsx")
    monkeypatch.setattr(limits, "SHEET_ROWS", 4)
    save(result, tmp_path / "r.xlsx")


@pytest.mark.parametrize(
    "options, seconds",
    [
        ({}, 20),
        ({"require": "separated"}, 1),
        ({"require": "pareto-optimal"}, 20),
        ({"require": "separated", "time_limit": 20}, 20),
    ],
)
def test_assess_spends_little_on_a_search_that_nobody_required(options, seconds, monkeypatch):
    module = sys.modules[assess.__module__]
    watch = module.watch
    given = []
    monkeypatch.setattr(module, "watch", lambda s, **more: given.append(s) or watch(s, **more))
    assess(example("plateau"), allocate(example("plateau")), **options)
    assert given == [seconds, seconds]


def test_the_first_better_allocation_ends_the_search(monkeypatch):
    search = branch_and_bound._BranchAndBound
    visit = search._visit
    found_before = []

    def watched(self, node):
        found_before.append(self.found)
        return visit(self, node)

    monkeypatch.setattr(search, "_visit", watched)
    instance = Instance({"Ann": [1, 0, 0, 1], "Ben": [0, 1, 1, 0]}, 0)
    plan = {"Ann": [(0, 1), ("2.9", 4)], "Ben": (1, "2.9")}
    assert assess(instance, plan).properties["pareto-optimal"] is False
    assert found_before and not any(found_before)


def test_a_true_result_with_the_wrong_proof_is_not_called_invalid(tmp_path):
    fair = example("street-fair")
    allocate(fair, "mms", proof=tmp_path / "other.json")
    result = allocate(fair, "utilitarian")
    report = check(fair, result, proof=tmp_path / "other.json")
    assert not report and str(report).startswith("NOT PROVED")
    other = fair.replace(separation=9)
    assert str(check(other, result, proof=tmp_path / "other.json")).startswith("NOT VALID")


def test_durations_have_one_style():
    lengths = [Axis("week", mpq(1)).length(mpq(x)) for x in (45, 73, 150, 300, 1560)]
    assert lengths == ["45min", "1h 13min", "2h 30min", "5h", "1d 2h"]


def test_a_column_has_fractions_or_decimals_but_not_both():
    rows = [["x", mpq(1, 4), mpq(1, 4)], ["y", mpq(1, 3**12), mpq(2, 3)]]
    table = Table("T", ["name", "long", "short"], rows)
    assert "x 0.25 1/4" in " ".join(to_text([table]).split())
    assert "<td>0.25</td><td><sup>1</sup>" in to_html(table)
    assert r"$0.25$ & $\frac{1}{4}$" in to_latex(table)


def test_bare_latex_is_one_tabular(cli, refused):
    out = cli("allocate", "--example", "jfk", "--latex", "--bare")[1]
    assert out.startswith(r"\begin{tabular}") and out.endswith("\\end{tabular}\n")
    assert out.count("{tabular}") == 2 and "JetBlue" in out
    assert "needs --latex" in refused("allocate", "--example", "jfk", "--bare")


def test_help_opens_with_the_commands_own_options(cli):
    out = cli("assess", "--help")[1]
    assert out.startswith("usage: exactcake assess [OPTIONS] [FILE] PIECES\n")
    assert out.index("--require") < out.index("--json") < out.index("  --layout")


def test_a_note_points_at_the_users_own_line(tmp_path):
    (tmp_path / "t.csv").write_text("start,end,Ann,comment\n0,1,2,some text\n1,2,3,more\n")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = load(tmp_path / "t.csv", 0)
        assess(instance, {})
    assert len(caught) > 1 and {warning.filename for warning in caught} == {__file__}


def test_the_status_line_fits_the_terminal_of_standard_error():
    code = "from exactcake.display import status; status._show('x' * 200); status._clear()"
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 40))
    subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=theirs, check=True)
    assert os.read(ours, 4096).count(b"x") == 39
    os.close(ours)
    os.close(theirs)


def test_the_manual_lists_every_public_name(request):
    words = (request.config.rootpath / "docs/api.rst").read_text().split()
    assert set(exactcake.__all__) <= set(words)


SPACED_NAMES = ["山田\u3000太郎", "Ann\xa0Lee", "نیک\u200cبخت"]


@pytest.mark.parametrize("name", SPACED_NAMES)
def test_the_spaces_and_joiners_of_a_name_are_kept(name, tmp_path, cli_json):
    instance = Instance([[1, 2], [2, 1]], 0, names=[name, "Ann Lee"])
    result = allocate(instance)
    assert name in result.to_text()
    assert name in to_html(result.table())
    save(result, tmp_path / "plan.xlsx")
    save(instance, tmp_path / "instance.json")
    read_back = cli_json("assess", tmp_path / "instance.json", tmp_path / "plan.xlsx")
    values = {entry["agent"]: mpq(entry["value"]) for entry in read_back["agents"]}
    assert values == {portion.agent: portion.value for portion in result}


def test_latex_gets_plain_spaces_and_a_terminal_no_control_character():
    table = Table("", ("agent",), [("Ann\xa0B\u2003Lee",), ("a\u202eb\u2028c\x1b",)])
    assert "Ann B Lee" in to_latex(table)
    assert r"a\u202eb\u2028c\x1b" in to_text([table])


@pytest.mark.parametrize(
    ("absent", "ending"),
    [(1, "'1'; her value is 0"), (2, "'2'; their values are 0"), (14, "'12' and 2 more; their")],
)
def test_the_note_on_agents_without_pieces_counts_them_all(absent, ending):
    instance = Instance([[1]] * (absent + 1), 0, names=map(str, range(absent + 1)))
    with pytest.warns(UserWarning, match=ending):
        assess(instance, {"0": (0, 1)})
