"""Lengths with a unit of distance, beside headings that name one."""

import pytest
from gmpy2 import mpq

from exactcake import InputError, load


@pytest.fixture
def table(tmp_path):
    def write(headings):
        (tmp_path / "t.csv").write_text(f"{headings},A,B\n0,10,1,2\n10,20,2,1\n")
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize(
    ("headings", "given", "length"),
    [
        ("from_m,to_m", "1m", "1"),
        ("from,to (metres)", "50 cm", "1/2"),
        ("start_km,end_km", "250m", "1/4"),
        ("from_ft,to_ft", "1yd", "3"),
        ("from_hour,to_hour", "30m", "1/2"),
    ],
)
def test_every_length_is_read_in_the_headings_unit(table, headings, given, length):
    instance = load(table(headings), given, grid=given, shortest=given, longest=given)
    grid, shortest, longest = (
        getattr(instance.constraints, name) for name in ("grid", "shortest", "longest")
    )
    assert {instance.separation, grid, shortest, *longest} == {mpq(length)}
    assert instance.replace(separation=0).replace(separation=given) == instance


@pytest.mark.parametrize(
    ("headings", "given", "said"),
    [
        ("from_m,to_m", "1min", "no unit of time;"),
        ("from_m,to_m", "-1m", "negative"),
        ("from_hour,to_hour", "1km", "is a distance, but the positions are times"),
        ("from,to", "1m", "no unit of time or distance"),
        ("from,to", "1km", "no unit of distance"),
    ],
)
def test_a_unit_of_the_wrong_kind_is_refused(table, headings, given, said):
    with pytest.raises(InputError, match=said):
        load(table(headings), given)


def test_the_sliders_end_may_have_a_unit(cli, table, tmp_path):
    cli(
        "explore", table("from_m,to_m"), "--up-to", "2m", "--stops", 1, "--out", tmp_path / "p.html"
    )
    assert '<option label="2"></option></datalist>' in (tmp_path / "p.html").read_text()
