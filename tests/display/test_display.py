import csv
import io
from xml.etree import ElementTree

from gmpy2 import mpq

from exactcake import Instance, allocate

NAMES = ["=1+1", "<b>", "[red]", "a_$b", "_$x$ & \\y"]
AWKWARD = Instance({name: [1, j, 2] for j, name in enumerate(NAMES)}, "1/10")


def test_names_stay_text_in_every_table():
    allocation = allocate(AWKWARD, "envy-free")
    assert all(name in str(allocation) for name in NAMES)
    rows = list(csv.DictReader(io.StringIO(allocation.to_csv())))
    assert {row["agent"] for row in rows} == {"'=1+1", *NAMES[1:]}
    assert {mpq(row["value"]) for row in rows} == {portion.value for portion in allocation}
    page = ElementTree.fromstring(
        f"<body>{allocation._repr_html_().replace('&frasl;', '/')}</body>"
    )
    assert set(NAMES) <= {"".join(cell.itertext()) for cell in page.iter("td")}
    assert page.find(".//b") is None and page.find(".//sup") is not None
    for escaped in (r"\textless{}b\textgreater{}", "{[}red{]}", r"a\_\$b", r"\& \textbackslash{}y"):
        assert escaped in allocation.to_latex()


def test_a_name_cannot_drive_the_terminal():
    assert "\x1b" not in str(allocate(Instance({"\x1b[31mA": [1]}, 0)))
