"""An instance written in any layout, with any kind of positions, reads back the same."""

import datetime
import io
import json
import random
import warnings
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest
from gmpy2 import mpq

from exactcake import InputError, InputWarning, Valuation, from_frame, load, save
from tests.io.test_tables import workbook

INPUTS = Path(__file__).parents[1] / "cases" / "inputs"
EXPECTED = list(map(json.loads, (INPUTS / "expected.jsonl").read_text().splitlines()))
pytestmark = pytest.mark.filterwarnings("ignore::exactcake.InputWarning")


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_known_files(cli, case):
    def run(*options):
        words = "--separation", case["separation"], "--parts", 2, "--json", *options
        with warnings.catch_warnings(action="default"):
            status, out, err = cli("mms", INPUTS / case["file"], *words)
        result = json.loads(out) if status == 0 else {"shares": []}
        shares = {entry["agent"]: mpq(entry["share"]) for entry in result["shares"]}
        return shares, mpq(result.get("tolerance", 0)), err

    options = case.get("options", [])
    shares, tolerance, err = run(*options)
    expected = {agent: mpq(share) for agent, share in (case["shares"] or {}).items()}
    assert list(shares) == list(expected), err
    assert all(abs(shares[agent] - expected[agent]) <= tolerance for agent in expected)
    assert (tolerance > 0) == (case["file"] == "sloped.json")
    if options:
        shares, _, err = run()
        assert not shares and options[0] in err


def clock(x):
    return f"{x // 60 % 24:02}:{x % 60:02}"


def stamp(x):
    return datetime.datetime(2031, 1, 25) + datetime.timedelta(minutes=x)


# For each kind of position: where the cake may start, a step, and how a position is written.
KINDS = {
    "number": (-7, 3, lambda x: x),
    "clock": (360, 30, clock),
    "night": (1380, 45, clock),
    "week": (1500, 600, lambda x: f"{stamp(x + 2880):%a %H:%M}"),
    "date": (0, 7, lambda x: f"{stamp(1440 * x):%Y-%m-%d}"),
    "day first": (0, 2, lambda x: f"{stamp(1440 * x):%d.%m.%Y}"),
    "month first": (90, 500, lambda x: f"{stamp(x):%m/%d/%Y %I:%M %p}"),
    "named month": (0, 9, lambda x: f"{stamp(1440 * x):%d %b %Y}"),
    "offset": (60, 480, lambda x: f"{stamp(x):%Y-%m-%dT%H:%M}-05:00"),
}


def layouts(cells, agents):
    """Write the agents' worths in each layout, with these cells as the breakpoints."""
    spans = list(pairwise(cells))
    names = list(agents)
    columns = list(zip(*agents.values()))
    ranges = [f"{start} to {end}" for start, end in spans]
    long = [(name, j, x) for name in names for j, x in enumerate(agents[name]) if x or j < 3]
    return {
        "wide": [["Start Time", "End Time", *names], *([*s, *c] for s, c in zip(spans, columns))],
        "labelled": [
            ["place", *names, "from_pos", "to_pos"],
            *(["north", *c, *s] for s, c in zip(spans, columns)),
        ],
        "one column": [["time", *names], *([a, *c] for a, c in zip(cells, columns))],
        "ranges": [["when", *names], *([r, *c] for r, c in zip(ranges, columns))],
        "long": [["agent", "start", "end", "value"], *([n, *spans[j], x] for n, j, x in long)],
        "long, one column": [
            ["time", "who", "count"],
            *([a, name, x] for a, column in zip(cells, columns) for name, x in zip(names, column)),
        ],
        "rows": [["agent", *cells[:-1]], *([name, *agents[name]] for name in names)],
        "rows of ranges": [["name", *ranges], *([name, *agents[name]] for name in names)],
    }


def random_agents(rng, stretch_count):
    """Choose a few agents, each of whom values the last stretch and about half of the others."""
    agents = {}
    for name in rng.sample(["Ada", "Ben", "Zoë", "West End"], rng.randint(1, 3)):
        worths = [rng.choice([0, rng.randint(1, 99)]) for _ in range(stretch_count - 1)]
        agents[name] = [*worths, rng.randint(1, 9)]
    return agents


def assert_has_agents(instance, agents, points, context):
    assert instance.names == tuple(agents), context
    for v, worths in zip(instance.valuations, agents.values()):
        truth = Valuation.from_values(worths, points)
        assert v.span == truth.span, context
        assert all(v.eval(*span) == truth.eval(*span) for span in pairwise(points)), context


@pytest.mark.parametrize("kind", KINDS)
def test_every_layout_reads_back_the_same(read, tmp_path, kind):
    rng = random.Random(kind)
    first, step, write = KINDS[kind]
    for _ in range(3):
        points = [first + step * j for j in range(rng.randint(4, 7))]
        agents = random_agents(rng, len(points) - 1)
        for layout, rows in layouts(list(map(write, points)), agents).items():
            text = "".join(";".join(map(str, row)) + "\n" for row in rows)
            context = f"{layout}:\n{text}"
            instance = read(text, 0)
            assert_has_agents(instance, agents, points, context)
            assert read(workbook(rows), 0) == instance, context
            assert from_frame(pd.DataFrame(rows[1:], columns=rows[0]), 0) == instance, context
            save(instance, tmp_path / "saved.json")
            assert load(tmp_path / "saved.json") == instance, context


def steps(values, points):
    return Valuation.from_values(values, points)


# A table, its options, and the first agent's name, values and breakpoints.
READ = {
    "day column": ("day,start,end,A\nMon,08:00,09:00,1\nTue,23:00,01:00,2\n", {},
                   [1, 0, 2], [480, 540, 2820, 2940]),
    "date and hour": ("date,hour,A\n2031-07-05,23,1\n2031-07-06,0,2\n", {},
                      [1, 2], [1380, 1440, 1500]),
    "four columns": ("Start Date,Start Time,End Date,End Time,A\n"
                     "25/07/2031,09:00,27/07/2031,10:00,1\n", {}, [1], [540, 3480]),
    "clocks change": ("time,A\n2031-03-30T01:00+01:00,1\n2031-03-30T03:00+02:00,2\n", {},
                      [1, 2], [60, 120, 180]),
    "UTC+2": ("time,A\n5 July 2031 08:00 UTC+2,1\n5 July 2031 07:00 UTC,2\n", {},
              [1, 2], [480, 540, 600]),
    "24:00": ("start,end,A\n2031-07-05 23:00,2031-07-05 24:00,1\n", {}, [1], [1380, 1440]),
    "months": ("month,A\n2031-01,1\n2031-02,2\n", {}, [1, 2], [0, 31, 59]),
    "weekdays": ("day,A\nSunday,1\nMonday,2\nTuesday,3\n", {}, [1, 2, 3], [6, 7, 8, 9]),
    "the whole week": ("start,end,A\nSun 23:00,Mon 01:00,2\n", {"shape": "pie"},
                       [1, 0, 1], [0, 60, 10020, 10080]),
    "a range on a day": ("slot,A\nTue 08:00-09:30,1\n", {}, [1], [1920, 2010]),
    "hourly night": ("start,end,A\n23:00,00:00,1\n00:00,01:00,2\n", {}, [1, 2], [1380, 1440, 1500]),
    "shuffled night": ("start,end,A\n02:00,06:00,2\n20:00,22:00,3\n22:00,02:00,1\n", {},
                       [3, 1, 2], [1200, 1320, 1560, 1800]),
    "night in hours": ("hour,A\n23,1\n0,2\n1,3\n", {}, [1, 2, 3], [23, 24, 25, 26]),
    "newest first": ("time,A\n10:00,2\n09:00,1\n", {}, [1, 2], [540, 600, 660]),
    "am and pm": ("time,A\n11 AM,1\n12 PM,2\n", {}, [1, 2], [660, 720, 780]),
    "durations": ("start,duration (min),A\n09:00,30,1\n10:00,90,2\n", {},
                  [1, 0, 2], [540, 570, 600, 690]),
    "inclusive days": ("start,end,A\n2031-07-05,2031-07-05,1\n2031-07-06,2031-07-08,2\n",
                       {"inclusive": True}, [1, 2], [0, 1, 4]),
    "inclusive 23:59": ("start,end,A\n23:00,23:59,1\n", {"inclusive": True}, [1], [1380, 1440]),
    "not inclusive": ("start,end,A\n10:00,10:59,1\n11:00,11:59,1\n", {"inclusive": False},
                      [1, 0, 1], [600, 659, 660, 719]),
    "compact dates": ("start,end,A\n20310125,20310201,1\n", {"positions": "date"}, [1], [0, 7]),
    "serial dates": ("time,A\n48041.3333333333,1\n48041.375,2\n", {"positions": "date"},
                     [1, 2], [480, 540, 600]),
    "names last": ("10:00,09:00,name\n2,1,A\n", {}, [1, 2], [540, 600, 660]),
    "metres after km": ("start_km,length_m,A\n0,500,3\n", {}, [3], [0, "1/2"]),
    "lengths alone": ("reach,length_km,A\nupper,2,3\nlower,5,1\n", {}, [3, 1], [0, 2, 7]),
    "dotted times": ("start,end,A\n8,8.3,1\n8.30,9.15,2\n", {"positions": "clock"},
                     [1, 2], [480, 510, 555]),
    "to_json": ('{"start": {"0": 0, "1": 1}, "end": {"0": 1, "1": 4}, "A": {"0": 5, "1": 2}}', {},
                [5, 2], [0, 1, 4]),
    "really numbers": ("start,end,A\n0900,0930,1\n0930,1000,1\n", {"positions": "number"},
                       [1, 1], [900, 930, 1000]),
    "month first": ("date,A\n01/02/2031,1\n01/03/2031,1\n", {"date_order": "month-first"},
                    [1, 1], [0, 1, 2]),
    "a pandas index": (",start,end,A\n0,0,1,5\n1,1,4,2\n", {}, [5, 2], [0, 1, 4]),
    "1,200 beside 3.5": ('start,end,A\n0,1,"1,200"\n1,2,3.5\n', {}, [1200, "3.5"], [0, 1, 2]),
    "a note of two lines": ('start,end,A,notes\n0,1,1,"wet,\nbring 2, or 3"\n', {}, [1], [0, 1]),
    "Owner is an agent": ("start,end,A,Owner\n0,1,1,1\n1,2,5,1\n", {}, [1, 5], [0, 1, 2]),
    "any key": ("stall,start,end,takings\nA,0,2,1\nB,0,2,4\n", {}, [1], [0, 2]),
    "a missing row": ("agent,hour,value\nA,9,1\nA,11,2\nB,9,1\nB,10,1\nB,11,1\n", {},
                      [1, 0, 2], [9, 10, 11, 12]),
    "no positions": ("A,B\n3,1\n1,1\n", {"layout": "wide"}, [3, 1], [0, 1, 2]),
    "on its side": ("start,0,1\nend,1,4\nA,5,2\n", {}, [5, 2], [0, 1, 4]),
    "names to lists": ('{"A": [3, 1], "B": [1, 1]}', {}, [3, 1], [0, 1, 2]),
    "JSON columns": ('{"start": [0, 1], "end": [1, 4], "A": [5, 2]}', {}, [5, 2], [0, 1, 4]),
    "JSON rows": ('[{"hour": 9, "A": 5}, {"hour": 10, "A": 2}]', {}, [5, 2], [9, 10, 11]),
    "JSON night": ('{"name": "A", "breakpoints": ["22:00", "02:00"], "values": [1]}', {},
                   [1], [1320, 1560]),
}  # fmt: skip


@pytest.mark.parametrize("name", READ)
def test_what_people_write(read, name):
    content, options, values, points = READ[name]
    instance = read(content, 0, **options)
    assert (instance.names[0], instance["A"]) == ("A", steps(values, points))


# A table, and a pattern for the message that refuses it.
REFUSED = {
    "day or month": ("date,A\n01/02/2031,1\n01/03/2031,1\n", "row 2.*date_order='day-first'"),
    "both orders": ("date,A\n13/02/2031,1\n02/14/2031,1\n", "mix two orders: row 2.*row 3"),
    "no such date": ("date,A\n2031-13-01,1\n2031-02-30,1\n", "row 2.*not a date"),
    "no year": ("date,A\n5 July,1\n6 July,1\n", "row 2.*no year"),
    "named zone": ("time,A\n2031-07-05 08:00 IST,1\n2031-07-05 09:00 IST,1\n", "offset"),
    "half with offsets": ("time,A\n2031-07-05T08:00Z,1\n2031-07-05T09:00,1\n", "row 3.*offset"),
    "compact dates": ("start,end,A\n20310125,20310201,1\n", "positions='date'"),
    "inclusive days": ("start,end,A\n2031-07-05,2031-07-11,1\n2031-07-12,2031-07-18,1\n",
                       "inclusive=True"),
    "days beside numbers": ("day,start,end,A\nMon,8,9,1\nTue,10,11,1\n", "start_hour.*ignore"),
    "labels or agents": ("street,start,end,value\nElm,0,1,1\nOak,1,2,1\n", "layout='long'"),
    "rows or columns": ("block,Agent 1,Agent 2\nnorth,1,2\nsouth,2,1\n", "layout='rows'"),
    "no positions": ("A,B\n1,5\n2,3\n3,1\n", "positions='number'.*layout='wide'"),
    "a row taken for a header": ("Ada,1,2,3\nBen,3,0,1\n", "layout='rows'"),
    "a total among stretches": ("name,9:00,10:00,Total\nAda,1,2,3\n", "ignore=.'Total'"),
    "two values": ("agent,start,end,cost,gain\nA,0,1,1,2\nB,0,1,1,2\n", "both hold the values"),
    "units in cells": ("start,end,A,B\n0,1,1,3 kW\n", "row 2, agent 'B'"),
    "a quote over rows": ('start,end,A,notes\n0,1,1,"a\n1,2,1,b"\n2,3,1,c\n', "row 2, column 4"),
    "the same position twice": ("hour,A\n9,1\n9,2\n10,1\n", "row 2 and row 3 overlap"),
    "days by hours": ("date,09:00,10:00\n2031-07-05,1,2\n2031-07-06,2,1\n", "layout='rows'"),
    "14/3": ("date,A\n14/3,1\n15/3,3\n", "no year"),
    "08.30": ("start,end,A\n08.00,08.30,1\n08.30,09.00,1\n", "positions='clock'"),
    "afternoon": ("time,A\n11:00,1\n12:00,1\n1:00,1\n", "afternoon"),
    "clocks went back": ("time,A\n2031-10-26 02:00,1\n2031-10-26 02:00,1\n2031-10-26 03:00,1\n",
                         "went back"),
    "one row": ("hour,A\n9,1\n", "where the row ends"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_what_can_mean_two_things_is_refused(read, name):
    content, message = REFUSED[name]
    with pytest.raises(InputError, match=message) as caught:
        read(content, 0)
    assert "--" not in str(caught.value).partition("table: ")[2]


# A table, a pattern for its note, and the first agent's values and breakpoints.
NOTED = {
    "gaps of 1": ("start,end,A\n0,1,4\n2,3,6\n", "inclusive=True", [4, 0, 6], [0, 1, 2, 3]),
    "padded": ("start,end,A\n0000,0250,1\n", "positions='clock'", [1], [0, 250]),
    "a rate?": ("start,end,A rate\n0,1,1\n1,3,1\n", "densities=True", [1, 1], [0, 1, 3]),
    "counts up": ("A,start,end\n1,0,1\n2,1,2\n", "ignore=.'A'", [1, 2], [0, 1, 2]),
    "serial dates": ("date,A\n48041,1\n48042,1\n", "positions='date'",
                     [1, 1], [48041, 48042, 48043]),
    "serial starts": ("start,end,A\n48041,48042,1\n", "positions='date'", [1], [48041, 48042]),
    "spellings": ("agent,start,end,value\nAda,0,1,1\nada.,0,1,1\n", "two agents", [1], [0, 1]),
    "a sum": ("hour,A,B,Load\n0,2,3,5\n1,5,4,9\n", "sum of the others", [2, 5], [0, 1, 2]),
    "a length": ("from,to,A,length_km\n0,2,3,2\n", "ignore=.'length_km'", [3], [0, 2]),
    "an id": ("from,to,A,Route_ID\n0,2,3,17\n", "ignore=.'Route_ID'", [3], [0, 2]),
    "1430": ("start,end,A\n600,1430,3\n", "positions='clock'", [3], [600, 1430]),
    "fractions": ("from,to,A\n1/7,14/7,1\n", "no year", [1], ["1/7", 2]),
    "uneven": ("km,A\n0,1\n1,1\n3,1\n", "uneven", [1, 1, 1], [0, 1, 3, 5]),
    "one day": ("start,end,A\n22:00,23:00,1\n01:00,02:00,2\n", "one day",
                [2, 0, 1], [60, 120, 1320, 1380]),
}  # fmt: skip


@pytest.mark.parametrize("name", NOTED)
def test_a_doubt_is_noted(read, name):
    content, message, values, points = NOTED[name]
    with pytest.warns(InputWarning, match=message):
        assert read(content, 0).valuations[0] == steps(values, points)


def test_an_unknown_column_cannot_be_ignored(read):
    with pytest.raises(InputError, match="no column 'Bne'"):
        read("start,end,Ada,Ben\n0,1,1,1\n", ignore="Bne")


def test_frames_with_an_index():
    hours = pd.date_range("2031-03-30", periods=3, freq="h", tz="Europe/Berlin")
    frame = pd.DataFrame({"A": [1, 2, 3], "B": [2, 0, 1]}, index=hours)
    instance = from_frame(frame, pd.Timedelta("30min"))
    assert (instance["A"], instance.separation) == (steps([1, 2, 3], [0, 60, 120, 180]), 30)
    long = frame.rename_axis(index="time", columns="agent").stack().rename("value")
    assert from_frame(long, "30min") == from_frame(frame.T, "0:30") == instance
    saved = pd.DataFrame({"start": [0, 1], "end": [1, 4], "A": [5, 2]}).to_csv()
    assert from_frame(pd.read_csv(io.StringIO(saved)), 0).names == ("A",)
    assert from_frame(pd.DataFrame({"A": [3, 1]}), 0)["A"] == steps([3, 1], [0, 1, 2])


@pytest.mark.parametrize("labels", [[9, 10], [9, 10, 11, 12]])
def test_a_split_frame_needs_a_label_for_each_row(read, labels):
    frame = {"columns": ["Ann", "Ben"], "index": labels, "data": [[1, 2], [3, 4], [5, 6]]}
    with pytest.raises(InputError, match=f"has {len(labels)} labels, but 'data' has 3 rows"):
        read(json.dumps(frame), 0)


def test_a_short_column_in_json_gets_a_note(read):
    with pytest.warns(InputWarning, match="'Ann' fills 2 of 3 rows"):
        instance = read('{"hour": [9, 10, 11], "Ann": [1, 2], "Ben": [1, 2, 3]}', 0)
    assert instance["Ann"].eval(*instance["Ann"].breakpoints[:3:2]) == 1
