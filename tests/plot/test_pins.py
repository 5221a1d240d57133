"""Pins and entitlements in pictures, on pages and in the widget."""

import re

import pytest
from gmpy2 import mpq
from matplotlib.colors import same_color
from matplotlib.figure import Figure

from exactcake import InputError, Instance, allocate, assess, example, explore, save
from exactcake.plot import draw
from exactcake.plot.days import rota_of
from exactcake.plot.style import PIN
from exactcake.plot.web.stops import divide_at, separations_for
from tests.plot.test_pages import PLANS
from tests.plot.test_widget import send

FAIR = example("street-fair")
WEEK = example("lab-week").replace(separation="30min", grid="30min", closed="unlisted")
PINNED = {
    "cake": FAIR.replace(pin="Books=10-20"),
    "pie": FAIR.replace(shape="pie", pin="Books=90-10"),
    "days": WEEK.replace(pin="Ash=Mon 09:00-12:00"),
    "street": Instance({f"S{i}": [1] * 40 for i in range(9)}, 1, grid=1, pin="S3=4-6"),
}


def bars(page):
    """List the left and right ends of each pin's bar, in thousandths of the stage."""
    found = re.findall(r'<polygon class="ec-pin"[^>]*points="([^"]*)"', page)
    across = [[float(corner.split(",")[0]) for corner in bar.split()] for bar in found]
    return [(min(xs), max(xs)) for xs in across]


@pytest.fixture
def page_of(cli, tmp_path):
    def run(command, instance, *words):
        save(instance, tmp_path / "i.json")
        status, _, err = cli(command, tmp_path / "i.json", *words, "--out", tmp_path / "p.html")
        assert status == 0, err
        return (tmp_path / "p.html").read_text()

    return run


@pytest.mark.parametrize("kind", PINNED)
@pytest.mark.parametrize("is_pinned", [True, False])
def test_a_pin_has_a_bar_and_a_line_in_the_legend(kind, is_pinned, page_of):
    instance = PINNED[kind] if is_pinned else PINNED[kind].replace(pin=False)
    ax = draw(instance, allocate(instance), Figure().subplots())
    fills = [patch.get_facecolor() for patch in ax.patches]
    strokes = [colour for lines in ax.collections for colour in lines.get_edgecolor()]
    assert sum(same_color(colour, PIN) for colour in fills + strokes) == is_pinned
    assert ("pinned" in [text.get_text() for text in ax.get_legend().get_texts()]) == is_pinned
    page = page_of("allocate", instance)
    assert len(bars(page)) == page.count("</svg> pinned</li>") == is_pinned


def test_a_bar_lies_along_its_pin(page_of):
    assert bars(page_of("mms", PINNED["cake"])) == [(100, 200)]
    assert bars(page_of("show", PINNED["cake"])) == [(100, 200)]
    assert bars(page_of("allocate", PINNED["days"])) == [(83.3, 333.3)]
    ((left, right),) = bars(page_of("allocate", PINNED["pie"]))
    assert left < 500 and left + right == pytest.approx(1000)


def test_a_pin_pauses_overnight_and_follows_its_agent_into_an_overlap():
    instance = WEEK.replace(pin={"Birch": ("Mon 18:00", "Tue 10:00")})
    plan = {name: [] for name in instance.names}
    plan |= {"Ash": ("Mon 08:00", "Mon 19:00"), "Birch": ("Mon 18:00", "Tue 10:00")}
    rows = rota_of(instance, assess(instance, plan)).rows
    pinned = {row.name: row.pinned for row in rows if row.pinned}
    assert pinned == {"Mon (overlap)": [(18 * 60, 20 * 60)], "Tue": [(8 * 60, 10 * 60)]}


@pytest.mark.parametrize("line", ["allocate --rule leximin", "mms", "best-ratio"])
def test_entitlements_have_a_column(line, page_of, tab):
    command, *words = line.split()
    assert "entitlement" not in page_of(command, FAIR, *words)
    tab.set_content(page_of(command, FAIR, *words, "--entitlements", "Flowers=3,Bakery=2"))
    rows = [row.split("\t") for row in tab.locator("table").first.inner_text().splitlines()]
    last = {row[0]: row[-1] for row in rows}
    assert last == {"agent": "entitlement", "Bakery": "2", "Books": "1", "Flowers": "3"}


@pytest.mark.parametrize(
    ("shape", "pin", "last"),
    [
        ("cake", "Books=10-20,Bakery=26-30", 6),
        ("pie", "Books=2-20,Bakery=60-97", 5),
        ("cake", "Books=0-20,Bakery=40-100", 10),  # Flowers must fit between them.
    ],
)
def test_the_slider_stops_where_the_pins_leave_no_allocation(shape, pin, last):
    instance = FAIR.replace(shape=shape, pin=pin)
    separations = separations_for(instance)
    assert separations[-1] == last
    assert all(stop.allocation for stop in divide_at(separations[-2:], instance, "mms", {}))


def test_a_page_says_why_pins_that_touch_allow_no_gap(page_of):
    page = page_of("explore", FAIR.replace(separation=0, pin="Books=10-20,Bakery=20-30"))
    assert page.count("No allocation: pin:") == 1 and len(bars(page)) == 4


def test_the_widget_offers_only_the_rules_that_work_with_pins():
    assert explore(PINNED["cake"])._controls["rules"] == ["mms", "balanced", "leximin"]
    with pytest.raises(InputError, match="rule must be one of"):
        explore(PINNED["cake"], "equitable")


@pytest.mark.parametrize(
    ("instance", "shape", "reason"),
    [
        (PINNED["pie"], "cake", "leaves the cake"),
        (FAIR.replace(shape="pie", closed="95-5"), "cake", "is not after the start"),
        (FAIR.replace(pin="Books=0-20,Bakery=80-100"), "pie", "are 0 apart"),
    ],
)
def test_the_widget_refuses_a_shape_that_the_constraints_do_not_suit(instance, shape, reason):
    widget = explore(instance)
    send(widget, stop=widget._controls["stop"], rule="mms", shape=shape)
    assert reason in widget._refusal
    assert (widget.instance, widget.allocation) == (instance, allocate(instance))
    assert len(bars(widget._picture)) == len(instance.constraints.pin)


def test_a_cut_that_leaves_its_pin_is_judged_and_the_pin_stays():
    widget = explore(PINNED["cake"])
    assert widget.allocation["Books"].start <= 10
    send(widget, handle="cut 1 0", spot=[0.15, 0.5])
    assert widget.assessment["Books"].pieces[0].start == mpq(15)
    assert widget.assessment.properties["allowed"] is False
    assert bars(widget._picture) == [(100, 200)]


def test_the_footer_tells_long_names_apart(cli, tmp_path):
    cli("mms", PLANS / "long-names.csv", "--separation", "30min", "--out", tmp_path / "p.html")
    assert "Read ...(Müller group), ...(Søn group)," in (tmp_path / "p.html").read_text("utf-8")
