"""Constraints as users meet them: options, files, refusals, and the rota in each of its forms."""

import datetime as dt
import json
from pathlib import Path

import icalendar
import openpyxl
import pytest
from gmpy2 import mpq
from matplotlib.figure import Figure

import exactcake
from exactcake import Instance, allocate, load, load_result, save
from exactcake.plot import draw

LAB = ["--example", "lab-week"]
WEEK = [*LAB, "--grid", "15min", "--closed", "unlisted"]
ROTA = ["allocate", *WEEK, "--rule", "leximin"]
DATES = """start,end,=Ann;\\,"B,en"
2031-03-29T20:00+01:00,2031-03-30T01:00+01:00,1,2
2031-03-30T04:00+02:00,2031-03-30T10:00+02:00,4,1
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def events(path):
    with open(path, "rb") as file:
        return icalendar.Calendar.from_ical(file.read()).walk("VEVENT")


def words(text):
    return " ".join(text.split())


def test_the_least_value_of_the_lab_week(cli_json):
    assert f"{float(mpq(cli_json(*ROTA)['sorted_values'][0])):.6f}" == "0.208686"


def test_the_rota_has_a_row_for_each_booking(cli):
    out = words(cli(*ROTA)[1])
    assert "Hazel Mon 16:15 Tue 12:45 8h 30min" in out
    assert "Mon 16:15 20:00 3h 45min Hazel Tue 08:00 12:45 4h 45min Hazel" in out
    assert "Fri 08:00 09:30 1h 30min Cedar" in out


def test_the_workbook_has_the_rota(cli):
    cli(*ROTA, "--out", "rota.xlsx")
    header, first, *others = openpyxl.load_workbook("rota.xlsx")["Rota"].values
    assert header == ("day", "start", "end", "length", "agent") and len(others) == 9
    assert openpyxl.load_workbook("rota.xlsx").active.title == "Rota"
    assert (first[0], first[4]) == ("Mon", "Birch")


def test_the_calendar_reads_back(cli):
    assert cli(*ROTA, "--out", "rota.ics", "--from", "2031-07-21")[0] == 0
    found = events("rota.ics")
    assert len(found) == 10
    assert (found[2]["summary"], found[2].start, found[2].end) == (
        "Hazel",
        dt.datetime(2031, 7, 22, 8),
        dt.datetime(2031, 7, 22, 12, 45),
    )
    cli(*ROTA, "--out", "again.ics", "--from", "2031-07-21")
    cli(*ROTA, "--out", "next.ics", "--from", "2031-07-28")
    ids = [{e["uid"] for e in events(name)} for name in ("rota.ics", "again.ics", "next.ics")]
    assert len(ids[0]) == 10 and ids[0] == ids[1] and not ids[0] & ids[2]


def test_a_week_begins_on_its_own_first_day(cli):
    _, _, err = cli(*ROTA, "--out", "rota.ics", "--from", "2031-07-19")
    assert "2031-07-21" in err and events("rota.ics")[0].start == dt.datetime(2031, 7, 21, 8)


def test_the_calendar_keeps_offsets_and_names(tmp_path):
    (tmp_path / "dates.csv").write_text(DATES)
    instance = load("dates.csv", "1h", grid="1h", closed="unlisted")
    save(allocate(instance, "leximin"), "rota.ics")
    first, *_, last = found = events("rota.ics")
    assert first.start.isoformat() == "2031-03-29T20:00:00+01:00"
    assert last.end.isoformat() == "2031-03-30T10:00:00+02:00"
    assert {str(event["summary"]) for event in found} == set(instance.names)


def test_rounding_reverses_no_event_on_a_calendar_with_offsets(tmp_path):
    (tmp_path / "dates.csv").write_text(DATES)
    instance = load("dates.csv", "1h")
    start, _ = instance.span
    second = 1 / (60 * instance.axis.unit)
    plan = {instance.names[0]: (start + second / 4, start + second / 2)}
    with pytest.warns(exactcake.InputWarning):
        save(exactcake.assess(instance, plan), "rota.ics")
    (event,) = events("rota.ics")
    assert event.start.isoformat() == event.end.isoformat() == "2031-03-29T20:00:01+01:00"


def test_whole_days_are_whole_day_events(tmp_path):
    (tmp_path / "days.csv").write_text("date,A,B\n2031-07-01,2,1\n2031-07-02,1,1\n2031-07-03,1,2\n")
    save(allocate(load("days.csv", "1d", grid="1d"), "leximin"), "rota.ics")
    spans = [(event.start, event.end) for event in events("rota.ics")]
    assert spans == [(dt.date(2031, 7, day), dt.date(2031, 7, day + 1)) for day in (1, 3)]


def test_the_picture_names_every_booking():
    week = exactcake.example("lab-week")
    instance = Instance(week.given, 30, names=week.names, grid=15, closed="20:00-08:00")
    ax = draw(instance, allocate(instance, "leximin"), Figure().subplots())
    assert [tick.get_text() for tick in ax.get_yticklabels()] == ["Mon", "Tue", "Wed", "Thu", "Fri"]
    assert len(ax.texts) == 10 and "Birch\n08:00\N{EN DASH}15:45" in [
        t.get_text() for t in ax.texts
    ]


@pytest.mark.parametrize("shape", ["cake", "pie"])
def test_other_pictures_show_what_is_closed(shape):
    instance = Instance([[1] * 6] * 2, 1, shape, closed="2-3")
    ax = draw(instance, allocate(instance), Figure().subplots())
    assert "closed" in [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    "command",
    [
        "mms",
        "allocate --rule nash",
        "allocate --rule balanced --shape pie",
        "feasible --demands 1/10",
        "feasible --demands 1/2",
        "best-ratio",
    ],
)
def test_a_saved_result_brings_its_constraints(cli, command):
    bounds = ["--shortest", "1h", "--longest", "11h"]
    cli(*command.split(), *WEEK, *bounds, "--out", "result.json")
    saved = json.loads(Path("result.json").read_text())
    assert (saved["format"], saved["grid"], saved["longest"]) == (2, "15", ["660"] * 6)
    assert cli("check", *LAB, "result.json")[0] == 0
    status, out, _ = cli("check", *LAB, "result.json", "--longest", "10h")
    assert status == 1 and "other constraints: longest" in out
    save(load_result("result.json"), "again.json")
    assert json.loads(Path("again.json").read_text()) == saved


def test_a_plan_is_assessed_under_the_constraints(cli, cli_json, tmp_path):
    cli(*ROTA, "--out", "result.json")
    required = ["--require", "allowed,connected,mms-fair,pareto-optimal"]
    assert cli("assess", *LAB, "result.json", *required, "--out", "found.json")[0] == 0
    assert cli("check", *LAB, "found.json")[0] == 0
    (tmp_path / "plan.csv").write_text("agent,start,end\nAsh,Mon 08:00,Mon 20:30\n")
    found = cli_json("assess", *WEEK, "plan.csv")
    assert "ends in closed time" in found["witnesses"]["allowed"]


TABLES = {
    "clock": "start,end,A,B\n22:00,02:00,3,1\n03:00,07:00,1,2\n",
    "nights": "start,end,A,B\nFri 22:00,Sat 06:00,5,1\nSat 16:00,Sun 00:00,1,2\n",
    "dates": "start,end,A,B\n2031-07-25 20:00,2031-07-26 08:00,5,1\n"
    "2031-07-27 08:00,2031-07-27 18:00,2,6\n",
    "offsets": DATES,
    "weekdays": "day,A,B\nMon,3,1\nTue,3,1\nWed,1,1\nThu,1,3\nFri,1,3\n",
    "days": "date,A,B\n" + "".join(f"2031-07-2{j},{j},{6 - j}\n" for j in range(1, 6)),
    "metres": "start,end,A,B\n0,10,3,1\n12,20,1,2\n",
}


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
@pytest.mark.parametrize("kind", TABLES)
def test_a_saved_rota_is_read_back_as_it_was(cli, cli_json, kind, suffix):
    Path("table.csv").write_text(TABLES[kind])
    step = {"weekdays": "1d", "days": "1d", "metres": "1"}.get(kind, "1h")
    options = ["--separation", step, "--grid", step, "--closed", "unlisted"]
    saved = cli_json("allocate", "table.csv", *options, "--rule", "nash")["allocation"]
    cli("allocate", "table.csv", *options, "--rule", "nash", "--out", f"rota.{suffix}")
    found = cli_json("assess", "table.csv", f"rota.{suffix}", *options)["agents"]
    assert [agent["pieces"] for agent in found] == [[[p["start"], p["end"]]] for p in saved]


def test_whole_days_are_given_as_the_first_and_the_last(cli):
    Path("table.csv").write_text(TABLES["weekdays"])
    out = cli("allocate", "table.csv", "--separation", "1d", "--grid", "1d", "--rule", "nash")[1]
    assert "Mon Tue 2d A Thu Fri 2d B" in words(out)


@pytest.mark.parametrize(("cell", "time"), [("C2", dt.time(15, 7)), ("C3", dt.time(21, 7))])
def test_an_edited_rota_is_judged_as_edited(cli, cli_json, cell, time):
    cli(*ROTA, "--out", "rota.xlsx")
    book = openpyxl.load_workbook("rota.xlsx")
    book["Rota"][cell] = time
    book.save("rota.xlsx")
    assert (
        f"Mon {time:%H:%M}] ends" in cli_json("assess", *WEEK, "rota.xlsx")["witnesses"]["allowed"]
    )


@pytest.mark.parametrize("edited", ["Mon 15:07", "Tue 15:45"])
def test_an_edit_beside_an_exact_column_is_not_ignored(cli, refused, edited):
    Path("rota.csv").write_text(cli(*ROTA, "--csv")[1].replace("Mon 15:45", edited))
    assert "row 2: 'end' says Mon 15:45, but 'end (time)'" in refused("assess", *WEEK, "rota.csv")


@pytest.mark.parametrize(
    ("closed", "spans"),
    [
        ("Sat", [(1440, 2880)]),
        ("Sat 06:00-Sun 09:00", [(1800, 3420)]),
        ("Thu-Fri", [(1200, 1440)]),
        ("Sun 12:00-13:00", [(3600, 3660)]),
    ],
)
def test_weekdays_are_closed_among_dates(closed, spans):
    Path("table.csv").write_text(TABLES["dates"])
    assert list(load("table.csv", 0, closed=closed).constraints.closed) == spans


def test_doubtful_constraints_get_a_note(cli):
    assert "on the next day" in cli("mms", *LAB, "--closed", "13:00-12:00")[2]
    assert "Fir, Hazel get nothing" in words(cli(*ROTA, "--longest", "10min")[1])
    Path("dates.csv").write_text(DATES)
    assert "when the clocks do" in cli("mms", "dates.csv", "--separation", "0", "--grid", "2h")[2]


def test_a_week_that_comes_round_begins_on_any_day(cli):
    cli(*ROTA, "--shape", "pie", "--out", "rota.ics", "--from", "2031-07-23")
    assert {event.start.day for event in events("rota.ics")} == {23, 24, 25, 28, 29}


def test_the_example_is_saved_with_its_nights_unlisted(cli):
    assert "--separation 30min" in cli("examples", "lab-week", "--out", "week.csv")[2]
    assert len(load("week.csv", "30min", closed="unlisted").constraints.closed) == 4


def test_only_an_instance_with_constraints_is_format_2(cli):
    plain = Instance([[1, 2, 3, 4]] * 2, 0)
    constrained = Instance(plain.valuations, 0, grid="rows", closed=[(1, 2)], longest=[2, 1])
    for instance, version in ((plain, 1), (constrained, 2)):
        save(instance, "instance.json")
        assert json.loads(Path("instance.json").read_text())["format"] == version
        assert load("instance.json") == instance
    assert load("instance.json", longest=2).constraints.longest == (2, 2)
    cli("allocate", "instance.json", "--longest", "2", "--out", "result.json")
    assert "another longest" in cli("check", "instance.json", "result.json")[2]


def test_the_output_says_which_option_would_help(cli):
    out = words(cli("allocate", *LAB, "--rule", "balanced")[1])
    assert "--closed unlisted" in out and "--grid 15min" in out
    assert "add --" not in words(cli(*ROTA)[1])


@pytest.mark.parametrize(
    ("closed", "spans"),
    [
        ("12:00-13:00", [(day * 1440 + 720, day * 1440 + 780) for day in range(5)]),
        ("Tue", [(1440, 2880)]),
        ("Tue 10:00-12:00", [(2040, 2160)]),
        ("Tue 10:00-Wed 09:00", [(2040, 3420)]),
        ("22:00-06:00", [(day * 1440 + 1320, day * 1440 + 1800) for day in range(4)]),
    ],
)
def test_closed_stretches_as_people_write_them(cli_json, closed, spans):
    found = cli_json("mms", *LAB, "--closed", closed)["closed"]
    assert found == [[str(start), str(end)] for start, end in spans]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("allocate --grid 15min --closed unlisted --shortest 10h", "shortest: 6 pieces cannot fit"),
        (
            "allocate --grid 15min --closed 12:00-13:00,unlisted --shortest 7.5h --unbroken",
            "unbroken:",
        ),
        ("allocate --grid 2d", "grid: 6 pieces cannot fit"),
        ("allocate --grid 1h --shortest 3h --longest 2h", "less than the shortest"),
        ("allocate --grid 1h --longest 2h,3h", "2 entries for 6 agents"),
        ("allocate --grid 11min --shape pie", "does not divide the pie"),
        ("allocate --grid 0.001s", "past the limit"),
        ("allocate --grid 0", "more than 0"),
        ("allocate --longest 2h", "needs a grid, such as --grid 15min"),
        ("allocate --shortest 2h", "needs a grid"),
        ("allocate --closed unlisted --unbroken", "needs a grid"),
        ("allocate --rule nash", "add --grid 15min"),
        ("allocate --closed 00:00-24:00", "whole cake is closed"),
        ("allocate --closed lunch", "not a stretch"),
        ("allocate --closed 1200-1300", "write times, as in 12:00-13:00"),
        ("allocate --grid row", "--grid rows"),
        ("allocate --grid 1h --rule envy-free", "one of the rules mms, balanced, utilitarian"),
        ("allocate --grid 1h --out rota.ics", "--from"),
        ("allocate --grid 1h --out rota.ics --from soon", "not a date"),
        ("allocate --grid 1h --from 2031-07-21", "needs --out"),
        ("mms --grid 1h --out rota.ics", "gives the agents pieces"),
    ],
)
def test_refusals(refused, line, said):
    assert said in refused(*line.split(), *LAB)
