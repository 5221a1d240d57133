"""Lengths of time go in, and results come out in the form that came in."""

import datetime
import io
import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from gmpy2 import mpq
from matplotlib.figure import Figure

from exactcake import (
    InputError,
    InputWarning,
    Instance,
    LimitError,
    Valuation,
    allocate,
    example,
    feasible,
    from_frame,
    load_result,
    maximin_share,
    maximin_shares,
    save,
    share_curves,
)
from exactcake.model import limits
from exactcake.plot import draw
from tests.io.test_tables import workbook

pytestmark = pytest.mark.filterwarnings("ignore::exactcake.InputWarning")

# A row's start and end, a separation, and texts that the allocation should show.
FORMS = [
    ("2031-07-05,2031-07-12", "1d", ["2031-07-08", "2031-07-09", "separation 1d"]),
    ("25/07/2031,29/07/2031", "12h", ["26/07/2031 18:00", "27/07/2031 06:00"]),
    ("Mon 08:00,Tue 09:00", "1h", ["Mon 20:00", "Mon 21:00", "Tue 09:00"]),
    ("22:00,06:00", "2h", ["22:00", "01:00 +1d", "06:00 +1d"]),
    ("2031-03-30T00:00+01:00,2031-03-30T06:00+02:00", "60min", ["00:00+01:00", "06:00+02:00"]),
]


@pytest.mark.parametrize(("row", "separation", "shown"), FORMS)
def test_results_keep_the_form_of_the_positions(read, tmp_path, row, separation, shown):
    instance = read(f"start,end,A,B\n{row},1,1\n", separation)
    for result in (allocate(instance), maximin_shares(instance), feasible(instance, "0.1")):
        save(result, tmp_path / "r.json")
        again = load_result(tmp_path / "r.json")
        assert (again, str(again)) == (result, str(result))
    assert all(text in str(allocate(instance)) for text in shown)
    for shape in ("cake", "pie"):
        shaped = instance.replace(shape=shape)
        assert draw(shaped, allocate(shaped), Figure().subplots()).has_data()
    assert draw(instance, share_curves(instance), Figure().subplots()).has_data()


@pytest.mark.parametrize(
    "gap",
    ["30min", "0.5 h", "0:30", "1800s", datetime.timedelta(minutes=30), np.timedelta64(30, "m")],
)
def test_a_separation_with_a_unit(read, gap):
    assert read("start_hour,end_hour,A\n6,8,1\n", gap).separation == mpq(1, 2)
    assert read("start,end,A\n06:00,08:00,1\n", gap).separation == 30
    assert read("start,end,A\n2031-07-05,2031-07-08,1\n", gap).separation == mpq(1, 48)
    assert example("jfk", gap).separation == 30
    if gap != "0:30":
        with pytest.raises(InputError, match="no unit of time"):
            read("from_km,to_km,A\n6,8,1\n", gap)


def test_a_separation_whose_unit_is_in_doubt_names_the_remedy(read):
    with pytest.warns(InputWarning, match="hours, use separation='1/2'"):
        read("start,end,A\n6,80,1\n", "0:30")
    with pytest.warns(InputWarning, match="read as 2d"):
        read("start,end,A\n2031-07-05,2031-07-08,1\n", 2)


def test_a_night_as_a_pie_is_the_whole_day(read):
    table = "start,end,A\n22:00,02:00,4\n02:00,06:00,1\n"
    assert read(table).replace(shape="pie") == read(table, shape="pie")


def test_a_series_keeps_its_index_and_its_decimals():
    uneven = pd.Series([1, 1], pd.IntervalIndex.from_breaks([0, 1, 4]))
    assert maximin_share(uneven, 2, 1).value == mpq(3, 8)
    assert maximin_share(pd.Series([0.4, 0, 0.6], dtype="float32"), 2, 1).value == mpq(2, 5)
    hourly = pd.Series([1, 1], pd.date_range("2031-07-05 08:00", periods=2, freq="h"))
    share = maximin_share(hourly, 2, "30min")
    assert share.value == mpq(3, 8) and "2031-07-05 08:45" in str(share)
    assert "2031-07-05 09:15" in str(allocate(Instance({"A": hourly, "B": hourly}, "30min")))
    labelled = pd.Series([3, 1], ["north", "south"])
    assert Valuation.from_values(labelled) == Valuation.from_values([3, 1])


def test_durations_are_not_rounded():
    edges = pd.to_timedelta(["0.4s", "1.000000001s"])
    frame = pd.DataFrame({"start": edges[:1], "end": edges[1:], "A": [1]})
    assert from_frame(frame, 0).span == (mpq(1, 150), mpq(10**9 + 1, 60 * 10**9))


def written(rows, formats=None, **options):
    """Write a workbook by XlsxWriter, which calculates no formulas. `formats` are by cell."""
    formats = formats or {}
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate([["start", "end", "A"], *rows]):
            for j, cell in enumerate(row):
                style = book.add_format({"num_format": formats.get((i, j), "General")})
                sheet.write(i, j, cell, style)
    return file.getvalue()


def test_what_a_workbook_hides(read):
    with pytest.raises(InputError, match=r"row 3.*=2\+3"):
        read(written([[0, 1, 1], [1, 2, "=2+3"]]))
    with pytest.raises(InputError, match=r"row 3.*percentages"):
        read(written([[0, 1, 0.5], [1, 2, 50]], {(1, 2): "0%"}))
    times = {(1, 0): "hh:mm", (1, 1): "hh:mm"}
    for in_1904 in (False, True):
        assert read(written([[0.5, 1, 1]], times, date_1904=in_1904)).span == (720, 1440)
    tenths = written([[0, 1.5 / 86400, 1]], dict.fromkeys(times, "[h]:mm:ss.0"))
    assert read(tenths, 0).span == (0, mpq(1, 40))


def test_a_date_cell(read):
    rows = [["day", "A"], [datetime.date(2031, 7, 5), 1], [datetime.date(2031, 7, 6), 2]]
    assert read(workbook(rows), "1d") == read("day,A\n2031-07-05,1\n2031-07-06,2\n", "1d")


def test_demands_as_percentages(cli):
    status, out, _ = cli("feasible", "--example", "street-fair", "--demands", "60,50,1")
    assert status == 0 and "fractions of 1" in out
    assert feasible(example("street-fair"), "50%").bundles[0].demand == mpq(1, 2)


@pytest.mark.parametrize("form", ["json", "csv", "exponents"])
def test_numbers_that_would_outgrow_memory_are_refused(read, monkeypatch, form):
    monkeypatch.setattr(limits, "EXACT_BYTES", 2**20)
    cells = ["1e9999" if form == "exponents" else f"1/{10**6 + j}" for j in range(3000)]
    rows = "".join(f"{j},{j + 1},{cell}\n" for j, cell in enumerate(cells))
    with pytest.raises(LimitError, match="1 MiB"):
        read(json.dumps(cells) if form == "json" else "start,end,A\n" + rows)


def test_a_table_past_the_row_limit_is_not_read_to_its_end(refused, monkeypatch):
    stream = io.BytesIO(b"start,end,A\n" + b"0,1,1\n" * 10**6)
    monkeypatch.setattr(limits, "SEGMENTS", 1000)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(stream))
    assert "1,000 rows" in refused("mms", "-", "--separation", 0)
    assert stream.tell() < 2 * 10**6
