from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from exactcake import (
    Instance,
    allocate,
    compare,
    example,
    feasible,
    maximin_share,
    save,
    share_curve,
)
from exactcake.plot import draw
from tests.display.test_display import AWKWARD, NAMES


@pytest.mark.parametrize(
    "line",
    [
        "allocate",
        "allocate --shape pie",
        "mms --shape pie",
        "mms",
        "curve",
        "compare --epsilon 0.01",
    ],
)
def test_names_stay_text_in_pictures(cli, tmp_path, line):
    save(AWKWARD, tmp_path / "i.json")
    assert cli(*line.split(), tmp_path / "i.json", "--plot", tmp_path / "p.svg")[::2] == (0, "")
    text = "\n".join(ElementTree.parse(tmp_path / "p.svg").getroot().itertext())
    assert all(name in text for name in NAMES)


@pytest.mark.parametrize(("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_picture_formats(cli, tmp_path, suffix, magic):
    cli("allocate", "--example", "plateau", "--plot", tmp_path / f"p.{suffix}")
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(magic)


def test_an_unknown_picture_format_is_refused_before_any_work(refused):
    assert ".svg" in refused("allocate", "--example", "plateau", "--plot", "p.bmp")


def test_drawing_onto_given_axes():
    instance = example("plateau")
    cake, curve, errors, *others = Figure().subplots(6)
    assert draw(instance, allocate(instance), cake) is cake
    spans = {(round(p.get_x(), 6), round(p.get_width(), 6)) for p in cake.patches}
    assert spans == {(0, 0.333333), (0.333333, 0.333333), (0.666667, 0.333333)}
    draw(instance, share_curve(instance["Bob"], 2), curve)
    assert list(curve.lines[0].get_ydata()) == [0.5, 0.4, 0.4, 0]
    draw(instance, compare(instance, "1/8"), errors)
    assert list(errors.lines[-1].get_xydata().flat) == [2, 0.5, 4, 0.25, 6, 0.125]
    for ax, result in zip(
        others, (None, feasible(instance, 0), maximin_share(instance["Bob"], 2, "1/3"))
    ):
        assert draw(instance, result, ax).collections


def test_a_clock_face():
    day = example("jfk")
    instance = Instance(day.valuations, 20, "pie", clock=True)
    ax = draw(instance, allocate(instance), Figure().subplots())
    assert {"00:00", "06:00", "21:00"} <= {text.get_text() for text in ax.texts}


def test_the_legend_says_that_the_bounds_number_is_a_results():
    plateau = example("plateau")
    ax = draw(plateau, compare(plateau, epsilon="1/8"), Figure().subplots())
    assert ax.get_legend().get_texts()[-1].get_text() == "the paper's bound (result 3.6)"


def test_a_weeks_axis_has_each_noon():
    ax = draw(example("lab-week"), None, Figure().subplots())
    labels = [tick.get_text() for tick in ax.get_xticklabels()]
    assert labels[:3] == ["Mon\n12:00", "Tue\n00:00", "Tue\n12:00"]
