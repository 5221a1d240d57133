"""Calendars: their titles and repeats, and how a changed rota updates the old one."""

import datetime as dt
from pathlib import Path

import icalendar
import pytest

from exactcake import InputError, assess, load, save

pytestmark = pytest.mark.filterwarnings("ignore::exactcake.InputWarning")

WEEK = "start,end,Ann,Ben,Cy\nMon 08:00,Mon 12:00,1,2,1\nTue 08:00,Tue 12:00,2,1,1\n"
OPTIONS = ["--separation", "0", "--grid", "1h", "--closed", "unlisted"]
PLAN = {"Ann": ("Mon 08:00", "Mon 10:00"), "Ben": ("Mon 10:00", "Tue 09:00")}
SHORTER = {"Ann": ("Mon 08:00", "Mon 09:00"), "Ben": ("Tue 08:00", "Tue 09:00")}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("week.csv").write_text(WEEK)


def calendar(path="rota.ics"):
    return icalendar.Calendar.from_ical(Path(path).read_bytes())


def written(plan, path="rota.ics", from_="2031-07-21", **options):
    """Save the plan, and return each event's agent, day, revision and status, by its id."""
    week = load("week.csv", 0, grid="1h", closed="unlisted")
    save(assess(week, plan), path, from_=from_, **options)
    events = calendar(path).walk("VEVENT")
    found = {e["uid"]: (e["summary"], e.start.day, e["sequence"], e["status"]) for e in events}
    assert len(found) == len(events)
    return found


def test_writing_over_a_calendar_updates_it():
    first = written(PLAN)
    assert written(PLAN) == first
    second = written(SHORTER)
    assert [second[uid] for uid in first] == [
        ("Ann", 21, 1, "CONFIRMED"),
        ("Ben", 21, 1, "CANCELLED"),
        ("Ben", 22, 0, "CONFIRMED"),
    ]
    assert written(SHORTER) == second
    third = written(PLAN | {"Cy": ("Tue 10:00", "Tue 11:00")})
    assert [third.pop(uid)[2:] for uid in first] == [(n, "CONFIRMED") for n in (2, 2, 0)]
    assert list(third.values()) == [("Cy", 22, 0, "CONFIRMED")]


def test_a_booking_keeps_its_id_on_another_day():
    (uid,) = written({"Ann": PLAN["Ann"]})
    assert written({"Ann": SHORTER["Ben"]}) == {uid: ("Ann", 22, 1, "CONFIRMED")}


@pytest.mark.parametrize("repeat", [None, 3])
def test_what_is_cancelled_is_not_read_back(cli_json, repeat):
    written(PLAN | {"Cy": ("Tue 10:00", "Tue 11:00")}, repeat=repeat)
    written(SHORTER, repeat=repeat)
    agents = cli_json("assess", "week.csv", "rota.ics", *OPTIONS)["agents"]
    assert [agent["pieces"] for agent in agents] == [[["480", "540"]], [["1920", "1980"]], []]


@pytest.mark.parametrize(
    ("plan", "options"),
    [
        (PLAN, {"from_": "2031-07-28", "title": "Microscope"}),
        (PLAN, {"title": "Telescope"}),
        ({"Cy": PLAN["Ann"]}, {"title": "Microscope"}),
        (PLAN, {"path": "other.ics"}),
    ],
)
def test_different_rotas_share_no_id(plan, options):
    assert written(PLAN, title="Microscope").keys().isdisjoint(written(plan, **options))


def test_only_a_title_ties_a_changed_rota_in_a_new_file_to_the_old():
    assert written(PLAN, "a.ics").keys().isdisjoint(written(SHORTER, "b.ics"))
    assert written(PLAN, "c.ics", title="T").keys() > written(SHORTER, "d.ics", title="T").keys()


@pytest.mark.parametrize(
    ("old", "new"), [("-//exactcake//", "-//other//"), ("END:V", ""), ("SEQUENCE:", "SEQUENCE:x")]
)
def test_a_file_that_is_not_ours_is_replaced(old, new):
    written(PLAN)
    Path("rota.ics").write_text(Path("rota.ics").read_text().replace(old, new))
    assert written(SHORTER) == written(SHORTER, "new.ics")


@pytest.mark.parametrize("time", ["", "T00:00+02:00"])
def test_whole_days_and_offsets_are_updated_too(time):
    days = [f"2031-07-0{day}{time}" for day in (1, 2, 3)]
    Path("days.csv").write_text(f"start,end,A,B\n{days[0]},{days[2]},1,1\n")
    instance = load("days.csv", 0, inclusive=False)
    start, end = instance.span
    plan = {"A": (start, (start + end) / 2), "B": ((start + end) / 2, end)}
    save(assess(instance, plan), "rota.ics")
    before = [(event.start, event.end) for event in calendar().walk("VEVENT")]
    save(assess(instance, {"A": plan["A"]}), "rota.ics")
    after = calendar().walk("VEVENT")
    assert [(event.start, event.end) for event in after] == before
    assert [event["sequence"] for event in after] == [0, 1]


def test_a_title_and_a_repeat(cli):
    options = ["--out", "rota.ics", "--from", "2031-07-21", "--repeat", "4"]
    assert cli("allocate", "week.csv", *OPTIONS, *options, "--title", "A, b;\nEND:X")[0] == 0
    assert r"X-WR-CALNAME:A\, b\;\\nEND:X" in Path("rota.ics").read_text().splitlines()
    for event in calendar().walk("VEVENT"):
        assert event["rrule"] == {"FREQ": ["WEEKLY"], "COUNT": [4]}


def test_a_repeating_rota_is_updated_from_a_later_week_on():
    first = written(PLAN, repeat=4)
    assert written(PLAN, from_=dt.date(2031, 8, 4), repeat=2).keys() == first.keys()


def test_a_faulty_plans_calendar_says_so():
    written({"Ann": PLAN["Ann"], "Ben": PLAN["Ann"]})
    assert calendar()["x-wr-calname"] == "Rota for the week"
    assert calendar()["x-wr-caldesc"].startswith("This plan cannot be used")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("lab-week --repeat 2", "needs --out FILE.ics"),
        ("lab-week --repeat 0 --out r.ics --from 2031-07-21", "whole number"),
        ("lab-week --repeat 521 --out r.ics --from 2031-07-21", "limit of 520"),
        ("lab-week --repeat 9 --out r.ics --from 9999-12-01", "past the dates"),
        ("jfk --repeat 2 --out r.ics --from 2031-07-21", "only a week's rota"),
    ],
)
def test_refusals(cli, line, said):
    status, _, err = cli("allocate", "--example", *line.split())
    assert status == 2 and said in err and not Path("r.ics").exists()


@pytest.mark.parametrize("keyword", [{"title": "T"}, {"repeat": 2}])
def test_a_calendars_keywords_are_refused_elsewhere(keyword):
    with pytest.raises(InputError, match="only for a calendar"):
        save(load("week.csv", 0), "week.json", **keyword)
