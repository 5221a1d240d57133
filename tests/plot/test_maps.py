"""Maps of networks: pictures, pages and GeoJSON."""

import json
import math
from itertools import combinations
from xml.etree import ElementTree

import pytest
from gmpy2 import mpq

from exactcake import InputError, allocate, example
from exactcake.api.networks import allocate_network, assess_network, network_shares
from exactcake.io.geojson_output import to_geojson
from exactcake.model.network import Network, NetworkPiece, Stretch
from exactcake.plot import save_page
from exactcake.plot.drawing import render
from exactcake.plot.layout import laid_out
from exactcake.plot.map_scene import map_of
from exactcake.plot.web.pages import result_page

NAMES = ["$a^$", "_<b>&"]
STAR = Network([("hub", leaf, 1, [1, 1]) for leaf in ("a", "b", "$<i>^$")], "1/2", NAMES)
# At this latitude, each leg of the first street is about 111 m long.
TOWN = Network(
    [("a", "b", 222, [1, 1]), ("b", "c", 111, [1, 1])],
    10,
    NAMES,
    courses=[((0, 60), (0.002, 60), (0.002, 60.001)), ((0.002, 60.001), (0.004, 60.001))],
)


def piece(*stretches, nodes=()):
    return NetworkPiece(nodes, tuple(Stretch(j, mpq(a), mpq(b)) for j, a, b in stretches))


def features(result):
    shape = pytest.importorskip("shapely.geometry").shape
    found = json.loads(to_geojson(TOWN, result))["features"]
    return [(x["properties"], x["geometry"] and shape(x["geometry"])) for x in found]


def texts(result, title=True):
    pytest.importorskip("matplotlib")
    svg = ElementTree.fromstring(render(STAR, result, "svg", title))
    return [text.text for text in svg.iterfind(".//{*}text")]


def test_geojson_has_each_portion():
    result = allocate_network(TOWN, "mms")
    found = features(result)
    for (properties, _), portion in zip(found, result, strict=True):
        assert properties["agent"] == portion.agent
        assert properties["value"] == float(portion.value)
        assert mpq(properties["guarantee_exact"]) == portion.guarantee
    assert found[0][1].is_valid and found[0][1].disjoint(found[1][1])


def test_geojson_cuts_by_distance_on_the_ground():
    pieces = [piece((0, 0, 111)), piece(nodes=("c",))]
    (_, line), (_, point) = features(assess_network(TOWN, pieces, ()))
    assert line.bounds == pytest.approx((0, 60, 0.002, 60), abs=1e-6)
    assert (point.geom_type, point.x, point.y) == ("Point", 0.004, 60.001)


def test_geojson_of_scattered_and_empty_pieces():
    pieces = [piece((0, 5, 9), (1, 7, 7)), piece()]
    (_, scattered), (_, empty) = features(assess_network(TOWN, pieces, ()))
    assert [part.geom_type for part in scattered.geoms] == ["MultiLineString", "Point"]
    assert empty is None


def test_geojson_numbers_the_parts_of_shares():
    assert [x["part"] for x, _ in features(network_shares(TOWN, 2, None))] == [1, 2, 1, 2]


def test_geojson_needs_coordinates():
    with pytest.raises(InputError, match="needs coordinates"):
        to_geojson(STAR, allocate_network(STAR, "mms"))


def test_a_picture_keeps_names_as_text():
    result = allocate_network(STAR, "mms")
    assert {*NAMES, *STAR.nodes, "$x^$", "unallocated"} <= set(texts(result, "$x^$"))
    assert f"{NAMES[1]}: {result[1].value}" in texts(result)
    assert f"{NAMES[0]}: 1/4" in texts(network_shares(STAR, 2, None))
    assert set(texts(None, False)) == set(STAR.nodes)


def test_points_show_and_patterns_differ():
    pieces = [piece(nodes=("a",)), piece((1, "1/2", "1/2"))]
    _, first, second = map_of(STAR, assess_network(STAR, pieces, ())).marks
    assert first.shape.points and second.shape.points
    assert first.strokes[1:] != second.strokes[1:]


def test_degrees_have_their_true_proportions():
    a, b, c = map_of(TOWN, None).marks[0].shape.lines[0]
    assert math.dist(a, b) == pytest.approx(math.dist(b, c), rel=1e-3)


def test_a_layout_keeps_lengths():
    network = Network([("hub", k, k, [1]) for k in (2, 3, 4)], 0)
    lengths = [math.dist(*course) for course in laid_out(network)]
    assert [4 * x / lengths[-1] for x in lengths] == pytest.approx([2, 3, 4], rel=0.1)
    assert laid_out(network) == laid_out(network)


def test_loops_parallel_edges_and_components_lie_apart():
    network = Network([(*ends, 1, [1]) for ends in ("ab", "ba", "ab", "aa", "aa", "cc", "de")], 0)
    middles = [course[len(course) // 2] for course in laid_out(network)]
    assert min(math.dist(*pair) for pair in combinations(middles, 2)) > 0.1


def test_a_result_for_something_else_is_refused(tmp_path):
    fair, result = example("street-fair"), allocate_network(STAR, "mms")
    shorter = Network([("x", "y", 1, [1, 1])], "1/2", NAMES)
    for given, shown in [(TOWN, result), (shorter, result), (fair, result), (STAR, allocate(fair))]:
        with pytest.raises(InputError, match="network"):
            save_page(given, shown, tmp_path / "page.html")


def test_a_bare_network_has_a_page():
    assert "&lt;i&gt;" in result_page(STAR, None)


def test_a_page_fits_a_phone_and_folds_long_tables(tab, tmp_path):
    road = Network([(j, j + 1, 1, [1, 1]) for j in range(100)], 2, NAMES)
    save_page(road, allocate_network(road, "mms"), tmp_path / "page.html", title="<Road>")
    tab.set_viewport_size({"width": 390, "height": 800})
    tab.goto((tmp_path / "page.html").as_uri())
    assert tab.inner_text("h1") == "<Road>"
    assert tab.locator(".ec-number").all_inner_texts() == NAMES
    assert tab.locator("table:visible").count() == 1
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390
