from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from exactcake import (
    Instance,
    allocate,
    assess,
    compare,
    example,
    feasible,
    maximin_share,
    save,
    share_curve,
)
from exactcake.display.notation import told_apart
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


def drawn(instance, result, **options):
    return draw(instance, result, Figure().subplots(), **options)


def key_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_title_stays_text(cli, tmp_path):
    title = r"$\frac$ <b> & $5"
    cli("curve", "--example", "plateau", "--title", title, "--plot", tmp_path / "p.svg")
    assert title in ElementTree.parse(tmp_path / "p.svg").getroot().itertext()


def test_only_a_rota_has_a_plain_heading_and_percentages():
    plain = Instance({"Ann": [1, 0], "Ben": [1, 1]}, 0)
    assert drawn(plain, allocate(plain)).get_title("left").startswith("Rule mms on a cake")
    stalls = plain.replace(grid=1)
    ax = drawn(stalls, allocate(stalls, "leximin"))
    assert ax.get_title("left") == "Who goes where"
    assert ax.get_yticklabels()[1].get_text() == "Ben\n1 to 2, value 50%"
    day = Instance({"Ann": [1] * 60, "Ben": [1] * 60}, 0, "pie", clock=True)
    ax = drawn(day, assess(day, {"Ann": (0, 30), "Ben": (30, 60)}), title="Gates")
    assert ax.get_title("left") == "Gates" and "Ben" in [text.get_text() for text in ax.texts]
    assert key_of(ax)[0] == "Ann, value 50%"


def test_many_stalls_are_drawn_along_their_street():
    street = Instance({name: [1] * 40 for name in "ABCDEFGHIJ"}, 1, grid=1, longest=3)
    ax = drawn(street, allocate(street))
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["from 0", "from 20"]
    assert "F\n20\N{EN DASH}23" in [text.get_text() for text in ax.texts]


def test_pieces_that_overlap_on_a_pie_stay_in_their_own_rings():
    day = Instance({"Ann": [1] * 4, "Ben": [1] * 4}, 0, "pie", grid=1)
    ax = drawn(day, assess(day, {"Ann": (0, 2), "Ben": (0, 2)}))
    places = {text.get_text(): text.get_position() for text in ax.texts}
    assert places["Ann"] != places["Ben"] and "This plan cannot be used" in ax.get_title("left")


@pytest.mark.parametrize("ends", [["A", "B", "B 2"], ["", "x" * 50], ["a" * 40, "a" * 41, "b"]])
def test_names_that_start_alike_have_different_labels(ends):
    names = [f"Department of Molecular Neurobiology {end}" for end in ends]
    assert all(len(set(told_apart(names, room))) == len(names) for room in range(8, 90))


def test_a_rotas_faults_speak_of_no_cake_and_include_what_was_required():
    stalls = Instance({"Ann": [1] * 4, "Ben": [1] * 4}, 0, grid=1)
    found = assess(stalls, {"Ann": (0, 1), "Ben": (1, 5)}, ["envy-free"])
    title = " ".join(drawn(stalls, found).get_title("left").split())
    assert "goes beyond" in title and "not shown to be envy-free" in title and "cake" not in title
