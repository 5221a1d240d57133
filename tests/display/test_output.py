import csv
import datetime
import io
import os
import re
import subprocess
import sys
from fractions import Fraction

import gmpy2
import openpyxl
import pandas
import pytest
from gmpy2 import mpq
from rich.cells import cell_len

import exactcake as ec
from exactcake.display.notation import decimal
from tests.display.commands import COMMANDS, write_files


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path)
    return tmp_path


@pytest.mark.parametrize("command", [*COMMANDS, "examples", "check --example jfk result.json"])
def test_every_command_fits_80_columns(cli, folder, command):
    status, out, err = cli(*command.split())
    assert status in (0, 1), err
    assert max(map(cell_len, out.splitlines())) <= 80 and not re.search(r"\d\.\.\.\d|…", out)


def test_one_line_a_row_and_whole_fractions_on_request(cli):
    allocation = ec.allocate(ec.example("jfk"))
    rows = [line for line in str(allocation).splitlines() if line.startswith("Delta")]
    assert [row.split() for row in rows] == [
        ["Delta", "~08:14:58", "~11:22:43", "~03:07:45", "~0.164966", "~0.164966"]
    ]
    whole = cli("allocate", "--example", "jfk", "--exact")[1]
    for text in (whole, allocation.to_text(exact=True)):
        assert all(str(x) in text for p in allocation for x in (p.start, p.value, p.guarantee))
    assert max(map(len, allocation.to_text(width=40).splitlines())) <= 40


def test_what_is_left_to_nobody(cli):
    text = " ".join(str(ec.allocate(ec.Instance([[1] * 10] * 2, 1, "pie"))).split())
    assert "Left to nobody: 16/3 (~53.3% of the pie), of which the gaps need only 2." in text
    assert "--rule leximin" in cli("allocate", "--example", "street-fair")[1]


def test_csv_keeps_its_released_columns_and_gains_times():
    header, first, *_ = csv.reader(io.StringIO(ec.allocate(ec.example("jfk")).to_csv()))
    released = [
        name + kind
        for name in ("start", "end", "value", "guarantee")
        for kind in ("", " (decimal)")
    ]
    assert header[:9] == ["agent", *released]
    assert dict(zip(header, first))["end (time)"] == "07:54:58"


def test_frames_and_workbooks_have_times_as_times(cli, cli_json, folder):
    allocation = ec.allocate(ec.Instance({"=1+1": [1] * 600, "Ben": [1] * 600}, 60, clock=True))
    frame = allocation.to_frame()
    assert list(frame["end"]) == [pandas.Timedelta("4:30:00"), pandas.Timedelta("10:00:00")]
    assert list(frame["value (exact)"]) == [Fraction(9, 20)] * 2 and frame["value"].sum() == 0.9
    ec.save(allocation, "day.xlsx")
    sheet = openpyxl.load_workbook("day.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet["C2"].value) == (
        "=1+1",
        "s",
        datetime.time(4, 30),
    )
    dated = ["dates.csv", "--separation", "2h"]
    cli("allocate", *dated, "--out", "dates.xlsx")
    assert pandas.read_excel("dates.xlsx")["start"][0] == pandas.Timestamp("2031-03-10")
    assert cli_json("assess", *dated, "dates.xlsx")["properties"]["exactly-separated"]
    start = ec.allocate(ec.load("dates.csv", "2h")).to_frame()["start"][0]
    assert start == pandas.Timestamp("2031-03-09T23:00Z")


@pytest.mark.parametrize("name", ["street-fair", "jfk", "figure-1"])
def test_an_example_as_csv(cli, folder, name):
    status, _, err = cli("examples", name, "--out", "ex.csv")
    old = ec.example(name)
    new = ec.load("ex.csv", old.separation, old.shape)
    assert status == 0 and f"--separation {old.separation}" in err
    assert [v.signature for v in new.cumulatives] == [v.signature for v in old.cumulatives]


def test_the_callers_gmpy2_context_does_not_leak_in():
    def work():
        fair = ec.example("street-fair")
        pie = ec.example("jfk", shape="pie")
        results = [ec.allocate(fair, rule) for rule in ("balanced", "envy-free", "utilitarian")]
        results += [ec.maximin_shares(pie), ec.share_curves(fair), ec.compare(fair, "1/9")]
        results += [ec.maximin_shares(fair, method="appendix-a"), ec.assess(fair, results[0])]
        return [decimal(mpq(2, 5)), *(str(r) + r.to_csv() + r.to_latex() for r in results)]

    usual = work()
    with gmpy2.context(round=gmpy2.RoundUp, precision=5, trap_inexact=True):
        assert work() == usual and usual[0] == "0.4"


def test_files_keep_what_they_have(refused, cli, folder):
    words = ["allocate", "--example", "plateau", "--out"]
    log = folder / "log"
    log.write_text("earlier\n")
    with log.open("a") as stream:
        subprocess.run(
            [sys.executable, "-m", "exactcake", *words, "/dev/stdout"], stdout=stream, check=True
        )
    assert log.read_text().startswith("earlier\nRule mms")
    if os.geteuid() == 0:
        os.chown(log, 1234, 1234)
    before = log.stat()
    assert cli(*words, log)[0] == cli(*words, "山" * 82 + ".json")[0] == 0
    assert (log.stat().st_uid, log.stat().st_mode) == (before.st_uid, before.st_mode)
    log.chmod(0o444)
    assert "read-only" in refused(*words, log, "--json") and log.read_text().startswith("Rule")


def test_lp_files_keep_their_optimum_far_from_0(cli, folder):
    import highspy

    v = ec.Valuation([10**9 + x for x in (0, 1, 3, 4, 7)], [5, 1, 4, 2])
    ec.save(ec.Instance([v], "1/2"), "far.json")
    cli("mms", "far.json", "--parts", 3, "--method", "appendix-a", "--write-lps", "lps")
    steps = ec.maximin_share(v, 3, "1/2", method="appendix-a").trace.steps
    solved = [(n, step) for n, step in enumerate(steps, 1) if step.optimum is not None]
    for number, step in solved:
        path = folder / f"lps/agent1-step{number}.lp"
        solver = highspy.Highs()
        solver.silent()
        solver.readModel(str(path))
        solver.run()
        assert solver.getObjectiveValue() == pytest.approx(float(step.optimum), abs=1e-7)
        assert max(map(abs, solver.getLp().col_upper_)) <= 1
    assert solved


def test_pictures_without_a_title_or_a_font(cli, folder):
    status, _, err = cli("allocate", "awkward.json", "--plot", "a.png")
    assert status == 0 and err.count("note:") <= 1
    for option in ([], ["--no-title"]):
        cli("allocate", "--example", "plateau", "--plot", "a.svg", *option)
        assert ("Rule mms" in (folder / "a.svg").read_text()) != bool(option)
