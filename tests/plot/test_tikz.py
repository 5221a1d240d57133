import re
import shutil
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import pytest

from exactcake import (
    InputError,
    Instance,
    LimitError,
    Valuation,
    allocate,
    assess,
    example,
    load,
    maximin_shares,
    share_curves,
)
from exactcake.plot import save_picture
from tests.display.commands import AWKWARD

FAIR = example("street-fair")


def figure(folder, instance, result=None, **options):
    save_picture(instance, result, folder / "figure.tex", **options)
    return (folder / "figure.tex").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """The printed text of each figure. All are compiled at once, and must fit a plain article."""
    tools = all(map(shutil.which, ["pdflatex", "pdftotext", "kpsewhich"]))
    if not tools or subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("needs pdflatex, TikZ and pdftotext")
    folder = tmp_path_factory.mktemp("tikz")
    (folder / "days.csv").write_text("start,end,Ann\n2031-03-10T08:30,2031-04-10T08:30,3\n")
    days = load(folder / "days.csv", "1h", zone="Europe/Berlin")
    names = Instance({name: [1] for name in [*AWKWARD[:3], "\\end{scope}\n^^M"]}, 0)
    pie = Instance({"A": [1, 2, 3], "B": [3, 0, 1]}, "1/4", "pie")
    far = Instance({"A": Valuation.from_values([1, 3**40], [10**9, 10**9 + 1, 10**9 + 7])}, 0)
    figures = {
        "fair": (FAIR, None, {"own_units": True}),
        "plateau": (example("plateau"), maximin_shares(example("plateau"), agent="Bob"), {}),
        "names": (names, None, {"title": AWKWARD[1]}),
        "pie": (pie, assess(pie, {"A": ("5/2", "7/2"), "B": (1, 1)}), {}),
        "far": (far, None, {}),
        "days": (days, None, {}),
        "slope": (Instance({"A": Valuation([0, "1/1000"], [(0, 1)])}, 0), None, {}),
    }
    body = ""
    for name, (instance, result, options) in figures.items():
        save_picture(instance, result, folder / f"{name}.tex", **options)
        body += f"\\noindent\\input{{{name}}}\\newpage\n"
    preamble = r"\documentclass{article}\usepackage{tikz}\pagestyle{empty}\begin{document}"
    (folder / "all.tex").write_text(preamble + body + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]
    text = subprocess.check_output(["pdftotext", "-layout", "all.pdf", "-"], cwd=folder, text=True)
    return dict(zip(figures, text.split("\f")))


def numbers_under(page, name):
    """The two lines of numbers that follow an agent's name: her values and her positions."""
    _, *lines = filter(str.strip, page[page.index(name) :].splitlines())
    return [list(map(Fraction, line.split())) for line in lines[:2]]


def test_a_reader_recovers_the_instance(pages):
    separation = re.search(r"cake with separation (\d+)", pages["fair"])[1]
    read = {name: Valuation.from_values(*numbers_under(pages["fair"], name)) for name in FAIR.names}
    assert Instance(read, separation) == FAIR


def test_values_are_exact_fractions_of_the_whole(pages):
    values, positions = numbers_under(pages["plateau"], "Bob: share 2/5")
    assert values == [example("plateau")["Bob"].eval(*piece) for piece in pairwise(positions)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("names", "=1+1"),
        ("names", "5% #1"),
        ("names", "[U+5C71]"),
        ("names", r"\end{scope}\n"),
        ("pie", "5/2"),
        ("pie", "B: value 0"),
        ("far", "1000000007"),
        ("far", "≈"),
        ("days", "2031-04-10"),
        ("days", "Times are in Europe/Berlin."),
        ("slope", "values and ends are left out"),
        ("slope", "is averaged"),
        ("slope", "within 1e-06 of the slopes"),
    ],
)
def test_what_is_printed(pages, name, text):
    assert text in " ".join(pages[name].split())


def test_commands_are_in_the_instances_own_positions(tmp_path):
    plateau = example("plateau")
    lines = figure(tmp_path, plateau, allocate(plateau)).splitlines()
    assert {"% Alice", r"  \path[piece, strip={0}{1/3}];"} <= set(lines)
    assert [line for line in lines if "path[gap, strip" in line] == [
        r"  \path[gap, strip={1/3}{2/3}];"
    ]


def test_pins_and_closed_stretches_are_drawn(cli, tmp_path):
    line = "show --example street-fair --closed 30-35 --pin Books=50-55 --plot"
    cli(*line.split(), tmp_path / "f.tex")
    text = (tmp_path / "f.tex").read_text()
    assert "closed, block={30}{35}" in text and "pinned, core={50}{55}" in text


def test_show_states_the_files_separation(cli, tmp_path):
    cli("show", "--example", "figure-1", "--plot", tmp_path / "f.tex")
    assert "a pie with separation 3/8" in (tmp_path / "f.tex").read_text()


def test_many_agents_are_cut_short_visibly(tmp_path):
    many = Instance({f"A{i}": [1] for i in range(30)}, 0)
    assert "the first 24 of 30 agents" in figure(tmp_path, many)
    with pytest.raises(LimitError, match="too many parts"):
        figure(tmp_path, FAIR, maximin_shares(FAIR.replace(separation=0), 1000))


def test_matplotlib_is_not_needed(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    line = "exists --example street-fair --grid 20 --require separated --plot"
    assert cli(*line.split(), tmp_path / "f.tex")[::2] == (0, "")
    assert "path[piece" in (tmp_path / "f.tex").read_text()


@pytest.mark.parametrize(
    "line",
    ["curve --example plateau", "compare --example plateau --epsilon 1/8", "mms --example harbour"],
)
def test_charts_and_networks_are_refused_before_any_work(refused, tmp_path, line):
    assert "TikZ is for" in refused(*line.split(), "--plot", tmp_path / "f.tex")


def test_python_refuses_a_chart_too(tmp_path):
    with pytest.raises(InputError, match="TikZ is for"):
        figure(tmp_path, FAIR, share_curves(FAIR))
