"""Networks are read from JSON, tables, GeoJSON and graphs, and never misread in silence."""

import json
import warnings

import networkx as nx
import pytest
from gmpy2 import mpq
from openpyxl import Workbook

from exactcake import InputError, InputWarning, Network, assess, example, load, save, show

TABLE = "from,to,length,Ann,Ben\na,b,1.5,1,\nb,c,2,1/3,4\n"
PATH = Network([("a", "b", "3/2", [1, 0]), ("b", "c", 2, ["1/3", 4])], 1, ["Ann", "Ben"])


@pytest.fixture
def write(tmp_path):
    def written(content):
        path = tmp_path / "input.txt"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return path

    return written


def line(points, kind="LineString", **properties):
    geometry = {"type": kind, "coordinates": points}
    return {"type": "Feature", "properties": {"Ann": 1, **properties}, "geometry": geometry}


def streets(*features):
    return {"type": "FeatureCollection", "features": features}


def test_a_saved_network_keeps_its_map(tmp_path):
    harbour = example("harbour")
    save(harbour, tmp_path / "n.json")
    again = load(tmp_path / "n.json")
    assert (again, again.courses, again.labels) == (harbour, harbour.courses, harbour.labels)


@pytest.mark.parametrize(
    "text", [TABLE, "Streets\n\n" + TABLE, TABLE.replace(",", ";").replace(".", ",")]
)
def test_a_table(write, text):
    assert load(write(text), 1, "network") == PATH


def test_two_spellings_of_a_node_get_a_note(write):
    with pytest.warns(InputWarning, match="'b' and 'B' are read as two nodes"):
        load(write(TABLE.replace("b,c", "B,c")), 1, "network")


def test_a_workbook(tmp_path):
    book = Workbook()
    for row in ["From", "To", "Length (m)", "Ann"], [1, 2, 0.1, 3], [2.0, 3, 2, None]:
        book.active.append(row)
    book.save(tmp_path / "n.xlsx")
    expected = Network([(1, 2, "1/10", [3]), (2, 3, 2)], 0, ["Ann"])
    assert load(tmp_path / "n.xlsx", 0, "network") == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.5", "0", "row 2: the length is not positive"),
        (",4", ",4x", "row 3, Ben"),
        (",4", ",4,5", "column 6 has no heading"),
        ("b,c", "b,", "row 3: the node under to is missing"),
        ("length", "Cy", "one column headed length"),
        ("Ben", "Ann", "two columns"),
    ],
)
def test_a_faulty_table(write, old, new, message):
    with pytest.raises(InputError, match=message):
        load(write(TABLE.replace(old, new)), 1, "network")


def test_a_table_of_edges_needs_its_shape(write):
    with pytest.raises(InputError, match="use shape='network'"):
        load(write(TABLE), 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"separation": None}, "the separation is missing"),
        ({"nodes": [{"name": "z", "values": [1]}]}, "node 'z' is unknown"),
        ({"nodes": [{"name": "a"}, {"name": "a"}]}, "listed twice"),
        ({"edges": [{"from": "a", "to": "b", "length": -1}]}, "edge 0: .* not positive"),
        ({"edges": [{"from": "a", "to": "b", "length": 1, "value": 1}]}, "mean 'values'"),
    ],
)
def test_faulty_json(write, change, message):
    edges = [{"from": "a", "to": "b", "length": 1, "values": [1]}]
    with pytest.raises(InputError, match=message):
        load(write({"shape": "network", "separation": 1, "edges": edges} | change))


def test_lines_meet_at_their_ends_and_are_measured(write):
    parts = [[[1, 0], [1, 1]], [[1, 1], [2, 1]]]
    features = line([[0, 0], [1, 0]], name="Quay"), line(parts, "MultiLineString", length=0.1)
    with pytest.warns(InputWarning, match="1 of the lines have no length"):
        network = load(write(streets(*features)), 1)
    edges = [edge[:3] for edge in network.edges]
    assert edges == [("n1", "n2", mpq("111319.491")), ("n2", "n3", mpq(1, 10))]
    assert network.labels == ("Quay", "") and len(network.courses[1]) == 3


@pytest.mark.parametrize(
    ("feature", "said"),
    [
        (line([[1, 0], [2, 0]], osm_id=7), "'osm_id' is left out"),
        (line([[1, 0], [2, 0]], Ben="7"), "written as text"),
        (line([[1.000001, 0], [2, 0]]), "nearly meet"),
        (line([[1, -1], [1, 0], [1, 1]]), "nearly meet"),
        (line([1, 0], "Point"), "1 Point"),
    ],
)
def test_what_is_left_out_of_a_map_gets_a_note(write, feature, said):
    account = show(write(streets(line([[0, 0], [1, 0]]), feature)))
    assert account.network.names == ("Ann",) and said in account.notes[0]


@pytest.mark.parametrize(
    "feature",
    [
        line([[1, 0], [2, 0]], Ann="many"),
        line([[1, 0], [1, 0]]),
        line([[1, 0]]),
        line([[[1, 0], [2, 0]], [[3, 0], [4, 0]]], "MultiLineString"),
        "street",
    ],
)
def test_a_faulty_feature(write, feature):
    with pytest.raises(InputError, match=r"features\[1\]"):
        load(write(streets(line([[0, 0], [1, 0]]), feature)), 1)


def test_ignore(write):
    path = write(streets(line([[0, 0], [1, 0]], Ben=2)))
    assert load(path, 1, ignore="Ann").names == ("Ben",)
    with pytest.raises(InputError, match="no 'Cy' to ignore"):
        load(path, 1, ignore="Cy")


def test_the_two_directions_of_a_street_are_one_edge():
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((k, {"x": k, "y": 0, "street_count": 2}) for k in (1, 2))
    graph.add_edge(1, 2, osmid=[5, 6], length=0.3, lanes=2, oneway=False, Ann=1)
    graph.add_edge(2, 1, osmid=[6, 5], length=0.1 + 0.2, lanes=2, oneway=False, Ann=1)
    graph.add_edge(2, 1, osmid=7, length=0.3, oneway=True, Ann=2)
    with warnings.catch_warnings(action="ignore"):
        network = Network.from_networkx(graph, 0)
    assert network == Network([(1, 2, "0.3", [1]), (2, 1, "0.3", [2])], 0, ["Ann"])
    assert network.courses[1] == ((2, 0), (1, 0))
    graph[2][1][0]["Ann"] = 3
    with pytest.raises(InputError, match="different values"):
        Network.from_networkx(graph, 0)


def test_lines_that_touch_without_a_common_end_get_a_note(write):
    street = line([[0, 0], [0.002, 0]])
    with pytest.warns(InputWarning, match="nearly meet"):
        load(write(streets(street, line([[0.001, 0], [0.001, 0.001]]))), 1)
    crossing = [line([[0, 0], [1, 1], [2, 2]]), line([[0, 2], [1, 1], [2, 0]])]
    with pytest.warns(InputWarning, match="share on their way"):
        load(write(streets(*crossing)), 1)


def test_properties_that_describe_a_line_are_no_agents(write):
    with pytest.warns(InputWarning, match="'source' is left out"):
        network = load(write(streets(line([[0, 0], [1, 1]], length_m=5, source=3))), 1)
    assert network.names == ("Ann",) and network.edges[0].length == 5


def test_what_a_graph_might_lose_gets_a_note():
    graph = nx.DiGraph([("a", "b", {"length": 3, "Ann": 1}), ("b", "a", {"length": 4, "Ann": 1})])
    graph.nodes["a"]["Ben"] = 5
    with pytest.warns(InputWarning) as notes:
        Network.from_networkx(graph, 1)
    said = " ".join(str(x.message) for x in notes)
    assert "stay two edges" in said and "'Ben' is no agent" in said


def test_a_table_of_numbered_nodes_is_not_a_line_in_silence(write):
    with pytest.warns(InputWarning) as notes:
        load(write("from,to,length,Ann,Ben\n1,2,1,3,1\n2,3,1,1,2\n"), 0)
    assert any("network" in str(x.message) for x in notes)


def test_a_piece_is_closed_where_there_is_a_gap():
    network = Network([("a", "b", 1, [1]), ("b", "c", 1, [2])], "1/2", nodes={"b": [9]})
    found = assess(network, {"Agent 1": {"stretches": [[0, 0, 1], [1, 0, "1/2"]]}})
    assert found.properties["connected"] and found[0].value == mpq(11, 12)
