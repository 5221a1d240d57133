"""Tables as people save them."""

import datetime
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
import sympy
from gmpy2 import mpq

from exactcake import (
    InputError,
    InputWarning,
    Instance,
    Valuation,
    from_frame,
    from_piecewise,
    maximin_share,
)

PLAIN = "start,end,Zoë,Ben\n0,12.5,0.25,0\n12.5,40,0.5,1500\n40,100,0.25,2\n"
POINTS = [0, "12.5", 40, 100]
EXPECTED = Instance(
    {
        "Zoë": Valuation.from_values(["1/4", "1/2", "1/4"], POINTS),
        "Ben": Valuation.from_values([0, 1500, 2], POINTS),
    },
    4,
)
HEADER, *ROWS = PLAIN.splitlines(keepends=True)
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def workbook(*sheets):
    """Make the bytes of an .xlsx file from the rows of each sheet."""
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book)


CELLS = [
    ["Stalls"],
    [],
    ["Start", "End", "Zoë", "Ben"],
    [0, 12.5, 0.25, None],
    [12.5, 40, "1/2", 1500],
    [40, 100, 0.25, 2],
]
# Each of these files holds the instance EXPECTED.
SAME = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-be"),
    "tabs": PLAIN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": PLAIN.replace("12.5", '"12,5"'),
    "grouped thousands": EUROPEAN.replace("1500", "1.500,0"),
    "spaced thousands": EUROPEAN.replace("1500", "1\xa0500"),
    "settled by other cells": EUROPEAN.replace(";2\n", ";2,000\n"),
    "header": PLAIN.replace("start,end,Zoë", " FROM (m) , To , Zoë "),
    "title": '"Stalls; by metre, 2026"\n\n' + PLAIN,
    "blanks": HEADER + "\n,,,\n" + "".join(ROWS).replace("0.25,0\n", "0.25,\n") + " \n",
    "margins": "".join(f",{line},\n" for line in PLAIN.splitlines()),
    "out of order": HEADER + "".join(reversed(ROWS)),
    "percentages": PLAIN.replace("0.25", "25%").replace("0.5", "50 %"),
    "mixed fraction": PLAIN.replace("12.5", "12 1/2"),
    "old line ends": PLAIN.replace("\n", "\r"),
    "xlsx": workbook(CELLS),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_table(read, name):
    assert read(SAME[name]) == EXPECTED


def test_assumptions_are_announced(read):
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read(PLAIN.encode("cp1252")) == EXPECTED
    with pytest.warns(InputWarning, match="'Notes'"):
        assert read(PLAIN.replace("Ben", "Ben,Notes").replace("1500", "1500,busy")) == EXPECTED
    with pytest.warns(InputWarning, match="'Total' is read as an agent"):
        read(PLAIN.replace("Ben", "Total"))
    with pytest.warns(InputWarning, match="decimal='comma'"):
        read("start\tend\tA\n0\t1\t1.500\n")
    with pytest.warns(InputWarning, match="minutes"):
        assert read(PLAIN, "0:04") == EXPECTED


def test_options_settle_what_is_open(read):
    assert read(PLAIN.replace("Zoë", "Зоя").encode("cp1251"), encoding="cp1251").names[0] == "Зоя"
    assert read(PLAIN.replace("1500", '"1,500"'), decimal="point") == EXPECTED
    assert read("start;end;A\n0;1,234;1\n", decimal="comma").span[1] == mpq(617, 500)
    assert read(workbook([["start", "end", "A"], [0, 1, 1]], CELLS), sheet="Sheet2") == EXPECTED


# A file, and a pattern for the message that refuses it.
BAD = {
    "1,234": ("start;end;A\n0;1;1,234\n", "row 2, agent 'A'.*decimal="),
    "1.234 among semicolons": ("start;end;A\n0;1;1.234\n", "row 2.*decimal="),
    "unquoted comma": ("start,end,A\n0,1,1,234\n", "row 2, column 4.*quotes"),
    "overlap": ("start,end,A\n5,9,1\n0,6,1\n", "row 2 and row 3 overlap, from 5 to 6"),
    "repeated row": ("start,end,A\n0,6,1\n0,6,1\n", "overlap"),
    "backwards": ("start,end,A\n6,0,1\n", "row 2.*not after"),
    "date": ("start,end,A\n0,1,03-Jan\n", "row 2, agent 'A'.*date"),
    "numeric date": ("start,end,A\n0,1/3/2026,1\n", "row 2, end.*date"),
    "date cell": (
        workbook([["start", "end", "A"], [0, 1, datetime.date(2026, 1, 3)]]),
        "row 2.*date",
    ),
    "formula": (workbook([["start", "end", "A"], [0, 1, 1], [1, 2, "=C2"]]), "row 3.*formula"),
    "two sheets": (workbook(CELLS, CELLS), "sheet="),
    "percentages and not": ("start,end,A\n0,1,50%\n1,2,50\n", "row 3, agent 'A'.*percentages"),
    "day and month": ("start;end;A\n0;1;01.02\n", "row 2.*date"),
    "damaged": (workbook(CELLS)[:900], "not a readable"),
    "mixed positions": ("start,end,A\n06:00,7,1\n", "row 2, end.*mix"),
    "late": ("start,end,A\n06:00,24:01,1\n", "row 2.*24:00"),
    "a slip on a cake": ("start,end,A\n10:00,09:00,1\n", "row 2.*not after"),
    "same name": ("start,end,A,A\n0,1,1,1\n", "duplicate.*'A'"),
    "no header": ("0,1,1\n1,2,1\n", "start and end"),
    "binary": (bytes(range(256)), "not text"),
    "empty": ("", "is empty"),
    "repeated key": ('{"agents": [[1]], "agents": [[2]]}', "twice"),
}


@pytest.mark.parametrize("name", BAD)
def test_what_is_ambiguous_is_named(read, name):
    content, message = BAD[name]
    with pytest.raises(InputError, match=message):
        read(content)


def test_clock_times(read):
    expected = Instance({"A": Valuation.from_values([1, 2], [390, 780, 1440])}, 20, clock=True)
    times = [datetime.time(6, 30), datetime.time(13), datetime.timedelta(hours=24)]
    for content in (
        "start,end,A\n06:30,13:00,1\n13:00,24:00,2\n",
        "start,end,A\n6:30 AM,1:00 PM,1\n13:00:00,00:00,2\n",
        workbook([["start", "end", "A"], [*times[:2], 1], [*times[1:], 2]]),
        json.dumps(
            {
                "agents": [
                    {"name": "A", "breakpoints": ["06:30", "13:00", "24:00"], "values": [1, 2]}
                ]
            }
        ),
    ):
        assert read(content, "0:20") == expected


def test_a_row_wraps_on_a_pie(read):
    v = read("start,end,A\n22:00,01:00,6\n09:00,10:00,2\n", shape="pie")["A"]
    assert v == Valuation.from_values([2, 0, 2, 0, 4], [0, 60, 540, 600, 1320, 1440])


def test_a_pie_of_clock_times_is_the_whole_day_however_it_comes(read):
    table = "start,end,A\n09:00,10:00,1\n"
    data = {"agents": [{"name": "A", "breakpoints": ["09:00", "10:00"], "values": [1]}]}
    pies = (
        read(table, shape="pie"),
        read(table).replace(shape="pie"),
        read(json.dumps(data), shape="pie"),
    )
    assert {pie["A"] for pie in pies} == {Valuation.from_values([0, 1, 0], [0, 540, 600, 1440])}


def test_merged_cells_are_refused_below_the_header_only(read):
    def merged(cells):
        book = openpyxl.load_workbook(io.BytesIO(workbook(CELLS)))
        book.worksheets[-1].merge_cells(cells)
        return saved(book)

    assert read(merged("A1:D1")) == EXPECTED
    with pytest.raises(InputError, match="C5:D5 are merged"):
        read(merged("C5:D5"))


def test_standard_input_and_clock_output(cli, monkeypatch):
    table = b"start,end,A,B\n06:00,10:20,1,1\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(table)))
    status, out, _ = cli("allocate", "-", "--separation", "0:20")
    assert status == 0 and all(time in out for time in ("06:00", "08:00", "08:20", "10:20"))


def test_numpy_pandas_and_lists():
    frame = pd.read_csv(io.StringIO(PLAIN.replace("0.25,0\n", "0.25,\n")))
    assert from_frame(frame, 4) == EXPECTED
    tenths = np.array([0.4, 0, 0.6], dtype=np.float32)
    narrow = from_frame(pd.DataFrame({"start": [0, 1, 2], "end": [1, 2, 3], "A": tenths}), 1)["A"]
    for values in (tenths, pd.Series([0.4, 0, 0.6]), [2, 0, 3], narrow):
        assert maximin_share(values, np.int64(2), np.float64(1)).value == mpq(2, 5)
    assert Instance(np.array([[1, 2], [2, 1]]), 0) == Instance([[1, 2], [2, 1]], 0)


def test_sympy_piecewise():
    x = sympy.Symbol("x")
    density = sympy.Piecewise(
        (1.2, 3 * x < 1), (0, (x > 0.1) & (x <= sympy.Rational(2, 3))), (1.8, True)
    )
    assert maximin_share(from_piecewise(density), 2, "1/3").value == mpq(2, 5)
    for bad in ((sympy.sin(x), x < 2), (1, x**2 < 2), (1, x < sympy.sqrt(2) / 2), (1, x < 0.5)):
        with pytest.raises(InputError):
            from_piecewise(sympy.Piecewise(bad))


def test_a_nested_piecewise_asks_only_the_branch_that_holds():
    x = sympy.Symbol("x")
    inner = sympy.Piecewise((2, x >= 0.75), (3, x >= 0.5))
    density = 2 * sympy.Piecewise((1, x < 0.5), (inner, True))
    assert from_piecewise(density) == Valuation([0, "1/2", "3/4", 1], [2, 6, 4])


def test_a_piecewise_on_a_tiny_cake():
    for density in (1, sympy.Integer(1), sympy.Symbol("x")):
        assert from_piecewise(density, 0, "1e-5000").span == (0, mpq(1, 10**5000))
