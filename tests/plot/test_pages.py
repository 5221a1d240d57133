"""Saved pages, as files and in a real browser."""

import json
import re
from itertools import pairwise
from pathlib import Path

import pytest
from gmpy2 import mpq

from exactcake import InputError, Instance, allocate, example, maximin_shares, save
from exactcake.display.table import Table
from exactcake.plot import save_page
from exactcake.plot.web.pages import tables_html
from exactcake.plot.web.stops import divide_at, separations_for

NAMES = ['<img src=x onerror="document.title=1">', "</script><b>$x$ & $y$"]
ROTA = ["--example", "lab-week", "--grid", "30min", "--closed", "unlisted", "--rule", "balanced"]
PLANS = Path(__file__).parents[1] / "cases" / "plans"
LONG_NAMES = [PLANS / "long-names.csv", "--separation", "30min", "--grid", "30min"]
LONG_NAMES += ["--closed", "unlisted"]


@pytest.fixture
def opened(tab, cli, tmp_path):
    """Open the page that a command writes. It must load nothing else, and raise no error."""
    faults = []
    tab.on("request", lambda request: request.url.endswith("/p.html") or faults.append(request.url))
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("console", lambda message: faults.append(message.text))

    def run(*words):
        status, _, err = cli(*words, "--out", tmp_path / "p.html")
        assert status == 0, err
        tab.goto((tmp_path / "p.html").as_uri())
        return tab

    yield run
    assert faults == []


@pytest.mark.parametrize(
    "command",
    [
        "show",
        "mms --shape pie",
        "mms --method appendix-a --trace",
        "allocate",
        "curve",
        "feasible --demands 1/5",
        "feasible --demands 1",
        "best-ratio",
        "compare --epsilon 1/8",
        "protocol moving-knife",
    ],
)
def test_every_result_has_a_page_with_a_picture_and_tables(command, cli, tmp_path):
    status, out, err = cli(*command.split(), "--example", "plateau", "--out", tmp_path / "p.html")
    assert (status, out) == (0, ""), err
    page = (tmp_path / "p.html").read_text()
    assert "<polyline" in page and "<table>" in page and "Alice" in page
    assert not re.search(r"<script|https?:|url\(|\bnan\b", page)


def test_a_page_from_python(tmp_path):
    fair = example("street-fair")
    save_page(fair, allocate(fair), tmp_path / "p.html")
    assert "Bakery: value" in (tmp_path / "p.html").read_text()
    save_page(fair, allocate(fair), tmp_path / "p.html", title="May fair")
    assert "<h1>May fair</h1>" in (tmp_path / "p.html").read_text()
    with pytest.raises(InputError, match="save_page"):
        save(allocate(fair), tmp_path / "p.html")


@pytest.mark.parametrize(
    "words, cause",
    [
        ("allocate --json --out p.html", "a page cannot hold"),
        ("curve --formula --out p.html", "cannot be a page"),
        ("allocate --title T", "none is being written"),
        ("allocate --title= --out p.html", "title must be some text"),
        ("allocate --title T --no-title --plot p.png", "only one of them"),
        ("allocate --pieces 2", "best-ratio --pieces"),
        ("explore --pieces=2 --out p.html", "best-ratio --pieces"),
        ("explore", "--out"),
        ("explore --out p.txt", "must end in .html"),
        ("explore --out p.html --stops 501", "stops"),
        ("explore --out p.html --up-to 0", "too small"),
        ("explore --out p.html --rule nash", "add --grid"),
    ],
)
def test_refusals(words, cause, refused, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cause in refused(*words.split(), "--example", "plateau")
    assert not list(tmp_path.iterdir())


def test_the_stops_are_round_and_include_the_instances_own():
    instance = Instance([[1, 2], [2, 1]], "1/3")
    assert list(map(str, separations_for(instance, most=4))) == ["0", "1/3", "1/2", "1", "3/2", "2"]
    assert list(map(str, separations_for(instance, "0.7", 2))) == ["0", "1/3", "1/2", "7/10"]


def test_a_pies_stops_have_the_share_for_one_more_and_say_where_nothing_fits():
    pie = example("street-fair").replace(shape="pie")
    near, far = divide_at([pie.separation, 40], pie, "mms", {})
    assert near.shares == maximin_shares(pie, 4)
    assert far.allocation is None and "cannot fit" in far.refusal


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_the_slider_works_from_the_keyboard(shape, opened):
    page = opened("explore", "--example", "street-fair", "--shape", shape, "--stops", 10)
    assert page.inner_text("output") == "4"
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("output") == "5"
    assert f"on a {shape} with separation 5" in page.inner_text("main")
    assert "with separation 4" not in page.inner_text("main")
    assert page.locator(".ec-stage polygon.ec-piece:visible").count() == 3


def test_pieces_are_drawn_where_they_lie(opened):
    page = opened("allocate", "--example", "street-fair")
    stage = page.locator(".ec-stage").bounding_box()
    bars = page.locator("polygon.ec-piece").all()
    for bar, portion in zip(bars, allocate(example("street-fair")), strict=True):
        box = bar.evaluate("bar => bar.getBoundingClientRect().toJSON()")
        ends = [100 * (box[side] - stage["x"]) / stage["width"] for side in ("left", "right")]
        assert ends == pytest.approx(list(map(float, portion.piece)), abs=0.3)


@pytest.mark.parametrize("command", ["explore --stops 2", "allocate --shape pie", "curve"])
def test_names_stay_text(command, opened, tmp_path):
    agents = [{"name": name, "values": [1, 2]} for name in NAMES]
    (tmp_path / "i.json").write_text(json.dumps({"separation": "1/4", "agents": agents}))
    page = opened(*command.split(), tmp_path / "i.json")
    assert page.locator("img, b").count() == 0
    assert all(name in page.inner_text("main") for name in NAMES)


def test_a_rota_comes_first_and_fits_a_phone(opened):
    page = opened("allocate", *ROTA)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator(".ec-table strong").first.inner_text() == "Bookings"
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator(".ec-table").first.evaluate("t => t.scrollWidth <= t.clientWidth")
    assert page.locator(".ec-booking").count() == page.locator("tbody").first.locator("tr").count()


def test_the_key_of_a_rota_names_closed_time_only_if_some_is_drawn(opened):
    assert "closed" not in opened("allocate", *ROTA).locator(".ec-key").inner_text()
    with_lunch = opened("allocate", *ROTA, "--closed", "12:00-13:00")
    assert "closed" in with_lunch.locator(".ec-key").inner_text()


def test_a_rota_speaks_plainly_until_it_says_how_it_was_decided(opened):
    page = opened("allocate", *ROTA)
    first, reasons = page.inner_text("main").split("How it was decided")
    assert page.title() == page.inner_text("h1") == "Rota for the week"
    assert not re.search(r"cake|pie\b|[Rr]ule|agent|\d Birch", first)
    assert "Rule balanced" in reasons and len(re.findall(r"\t~?[\d.]+%", reasons)) == 12
    assert page.locator("sup").count() == 0
    assert opened("allocate", *ROTA, "--exact").locator("sup").count() > 0


@pytest.mark.parametrize("command", ["allocate", "explore --stops 2"])
def test_a_title_heads_the_page_as_text(command, opened):
    page = opened(*command.split(), "--example", "plateau", "--title", NAMES[1])
    assert page.title() == page.inner_text("h1") == NAMES[1]


def test_a_faulty_plan_shows_its_fault_first_and_hides_no_booking(opened):
    page = opened("assess", *LONG_NAMES, PLANS / "double-booked.csv")
    assert re.match("This plan cannot be used: .* overlap", page.inner_text("h1 + *"))
    boxes = [booking.bounding_box() for booking in page.locator(".ec-booking").all()]
    assert len(boxes) == 4
    assert all(a["y"] + a["height"] <= b["y"] for a, b in pairwise(boxes))


@pytest.mark.parametrize("command", [["mms"], ["assess", PLANS / "double-booked.csv"]])
def test_a_phone_cuts_off_no_caption_and_no_column(command, opened):
    page = opened(command[0], *LONG_NAMES, *command[1:])
    page.set_viewport_size({"width": 390, "height": 700})
    parts = page.locator("html, .ec-table, .ec-name")
    assert parts.evaluate_all("parts => parts.every(p => p.scrollWidth <= p.clientWidth)")
    picture = page.inner_text(".ec-stage")
    assert "Müller" in picture and "Søn" in picture


def test_the_slider_runs_only_over_separations_that_fit():
    week = example("lab-week", closed="unlisted")
    *_, widest = separations_for(week)
    fits, too_wide = divide_at([widest, widest + 15], week, "mms", {})
    assert widest == 12 * 60 and fits.allocation and not too_wide.allocation
    assert separations_for(week, up_to="20h")[-1] == widest


def test_a_page_explains_a_number_that_is_rounded_only_to_match_its_column():
    table = Table("T", ["name", "x"], [["a", mpq("0.12345")], ["b", mpq(1, 3)]])
    written = tables_html([table])
    assert "~0.333333" in written and "~ marks a rounded number" in written
