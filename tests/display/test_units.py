import csv
import io
from fractions import Fraction

import pytest
from matplotlib.figure import Figure

from exactcake import InputError, Instance, allocate, assess, example, maximin_share, share_curves
from exactcake.plot import draw, save_page

UNEVEN = Instance({"Ann": [4, 0, 6], "Ben": [100, 100, 100]}, 1)


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("mms --example figure-4", {"share"}),
        ("allocate --example jfk", {"value", "guarantee"}),
        ("protocol moving-knife --example figure-4", {"value", "share", "envy"}),
        ("feasible --example figure-4 --demands 1/4", {"total value", "demand"}),
        ("feasible --example figure-4 --demands 1", {"demand"}),
        ("best-ratio --example figure-4", {"total value", "share"}),
        ("curve --example figure-4", {"share", "cost"}),
        ("compare --example figure-4 --epsilon 1/8", {"answer", "exact", "error"}),
        ("mms --example harbour", {"share", "at least", "at most"}),
        ("allocate --example harbour", {"value", "guarantee"}),
    ],
)
def test_only_values_are_scaled(cli, line, values):
    instance = example(line.split("--example ")[1].split()[0])
    plain, own = (
        csv.DictReader(io.StringIO(cli(*line.split(), "--csv", *more)[1]))
        for more in ([], ["--own-units"])
    )
    for before, after in zip(plain, own, strict=True):
        whole = instance.totals[instance.index(before["agent"])]
        assert Fraction(after["whole"]) == whole != 1
        for column, cell in before.items():
            if column in values and cell[:1].isdigit():
                assert Fraction(after[column]) == Fraction(cell) * whole
            elif "decimal" not in column:
                assert after[column] == cell
    assert plain.line_num > 1


def test_sentences_say_that_they_stay_fractions():
    result = allocate(UNEVEN, "utilitarian")
    own = " ".join(result.to_text(own_units=UNEVEN).split())
    assert "whole as 1, so that" in own and "worth 1 to her" not in own
    assert "worth 1 to her" in str(result)
    found = assess(UNEVEN, {"Ann": (0, 1), "Ben": (2, 3)})
    assert "whole as 1" in found.to_latex(own_units=UNEVEN).partition("Properties")[2]


def test_a_matrix_is_in_the_units_of_its_rows():
    result = allocate(UNEVEN, "envy-free")
    row = ["Ben", *(str(300 * x) for x in result.matrix[1]), "300"]
    assert row in [line.split() for line in result.to_text(own_units=UNEVEN).splitlines()]


def test_json_is_unchanged_and_a_note_says_so(cli):
    line = ["allocate", "--example", "street-fair", "--json"]
    _, out, err = cli(*line, "--own-units")
    assert out == cli(*line)[1] and "leaves JSON" in err


def test_pictures():
    top, bottom = Figure().subplots(2)
    draw(UNEVEN, allocate(UNEVEN), top, own_units=True)
    assert top.get_yticklabels()[1].get_text() == "Ben\nvalue 100 of 300"
    draw(UNEVEN, share_curves(UNEVEN), bottom, own_units=True)
    assert bottom.lines[1].get_ydata()[0] == 150


def test_a_rotas_page_has_no_percentages(tmp_path):
    day = example("jfk")
    save_page(day, allocate(day), tmp_path / "p.html", own_units=True)
    page = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert f" of {day.totals[0]}" in page and "%</td>" not in page


def test_the_units_must_be_those_of_the_results_agents():
    with pytest.raises(TypeError, match="must be the instance"):
        allocate(UNEVEN).to_text(own_units=True)
    for result in (allocate(example("plateau")), maximin_share(UNEVEN["Ben"], 2, 1)):
        with pytest.raises(InputError):
            result.to_text(own_units=UNEVEN)
