"""An instance has one time zone, whose rules change its clocks. Calendars are read whole."""

import datetime as dt
import json
import os
import sys
import warnings
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import icalendar
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactcake import (
    InputError,
    LimitError,
    allocate,
    check,
    example,
    from_frame,
    load,
    load_result,
    save,
    show,
)
from exactcake.io.draft import Reading
from exactcake.io.pieces import read_pieces
from exactcake.plot import draw

CALENDARS = Path(__file__).parents[1] / "cases" / "calendars"
BERLIN = ZoneInfo("Europe/Berlin")
pytestmark = pytest.mark.filterwarnings("ignore::exactcake.InputWarning")


def free_times(instance):
    """Each agent's stretches with some value, as the instance writes them."""
    write = instance.axis.position
    return {
        name: [
            f"{write(start)} {write(end)}".replace("2031-", "")
            for start, end, density in zip(v.breakpoints, v.breakpoints[1:], v.densities)
            if density
        ]
        for name, v in zip(instance.names, instance.valuations)
    }


@pytest.fixture
def written(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def calendar(written):
    def write(*events, head=""):
        blocks = [f"BEGIN:VEVENT SUMMARY:Ann {event} END:VEVENT" for event in events]
        return written(
            "\n".join(" ".join(["BEGIN:VCALENDAR", head, *blocks, "END:VCALENDAR"]).split())
        )

    return write


@pytest.mark.parametrize("line_end", [" \n", "\t\r\n", "\r"])
def test_the_ends_of_a_calendars_lines(calendar, written, line_end):
    text = calendar("DTSTART:20310721T090000 DTEND:20310721T100000").read_text()
    instance = load(written(text.replace("\n", line_end)), 0)
    assert free_times(instance) == {"Ann": ["07-21 09:00 07-21 10:00"]}


# Each zone, with the days of 2031 on which its clocks go forward and back.
CHANGES = {
    "Europe/Berlin": [(3, 30), (10, 26)],
    "America/New_York": [(3, 9), (11, 2)],
    "Australia/Lord_Howe": [(10, 5), (4, 6)],
    "America/Havana": [(3, 9), (11, 2)],
}


@pytest.mark.parametrize("way", [0, 1], ids=["forward", "back"])
@pytest.mark.parametrize("name", CHANGES)
@settings(max_examples=3)
@given(
    values=st.lists(st.lists(st.integers(1, 9), min_size=2, max_size=2), min_size=3, max_size=3),
    closes=st.integers(0, 5),
    opens=st.integers(6, 12),
)
def test_a_rota_round_trips_across_a_change(tmp_path_factory, name, way, values, closes, opens):
    zone = ZoneInfo(name)
    first = dt.datetime(2031, *CHANGES[name][way], 12) - dt.timedelta(2)
    noons = pd.DatetimeIndex([(first + dt.timedelta(j)).replace(tzinfo=zone) for j in range(4)])
    frame = pd.DataFrame(values, columns=["Ann", "Ben"]).assign(start=noons[:-1], end=noons[1:])
    instance = from_frame(frame, "30min", grid="30min", closed=f"{closes:02}:30-{opens:02}:00")
    rota = allocate(instance, "utilitarian")

    # Python's own arithmetic says which half hours are closed.
    for j in range(int(instance.setting.length) // 30):
        local = (
            noons[0].to_pydatetime().astimezone(dt.UTC) + dt.timedelta(minutes=30 * j)
        ).astimezone(zone)
        x = instance.span[0] + 30 * j
        assert instance.axis.moment(x).isoformat() == local.isoformat()
        is_closed = any(a <= x < b for a, b in instance.constraints.closed)
        assert is_closed == (dt.time(closes, 30) <= local.time() < dt.time(opens))

    folder = tmp_path_factory.mktemp("rota")
    save(instance, folder / "instance.json")
    again = load(folder / "instance.json")
    assert (again, again.axis.zone) == (instance, name)
    save(rota, folder / "rota.json")
    assert check(again, load_result(folder / "rota.json"))
    booked = sorted((booking.agent, booking.piece) for booking in rota.bookings())
    save(rota, folder / "rota.ics")
    events = icalendar.Calendar.from_ical((folder / "rota.ics").read_bytes()).walk("VEVENT")
    instants = [[e[key].dt.timestamp() for key in ("DTSTART", "DTEND")] for e in events]
    assert sorted(instants) == sorted(
        [instance.axis.moment(x).timestamp() for x in p] for _, p in booked
    )
    assert load(folder / "rota.ics", 0).axis.zone == name
    (folder / "rota.csv").write_text(rota.to_csv())
    save(rota, folder / "rota.xlsx")
    for file in ("rota.ics", "rota.csv", "rota.xlsx"):
        pieces = read_pieces(folder / file, Reading()).pieces(again)
        spans = {agent: (min(own).start, max(own).end) for agent, own in pieces.items()}
        assert spans == {portion.agent: portion.piece for portion in rota}, file


def test_hours_are_closed_by_the_clock_after_it_changes(cli):
    words = "--separation", "1h", "--grid", "1h", "--closed", "18:00-08:00"
    status, out, _ = cli("allocate", CALENDARS / "clock-change.ics", *words)
    assert status == 0 and "Times are in Europe/Berlin." in out
    rota = allocate(load(CALENDARS / "clock-change.ics", "1h", grid="1h", closed="18:00-08:00"))
    hours = {rota.axis.moment(x).hour for booking in rota.bookings() for x in booking.piece}
    assert (min(hours), max(hours)) == (8, 18)


def test_the_zone_is_named_on_the_way_out(cli, tmp_path):
    instance = load(CALENDARS / "clock-change.ics", "1h", grid="1h", closed="18:00-08:00")
    rota = allocate(instance)
    for name in ("rota.html", "rota.tex", "rota.json", "rota.ics"):
        cli("allocate", CALENDARS / "clock-change.ics", "--separation=1h", "--out", tmp_path / name)
        assert "Europe/Berlin" in (tmp_path / name).read_text(), name
    assert json.loads((tmp_path / "rota.json").read_text())["format"] == 3
    assert any("Europe/Berlin" in text.get_text() for text in draw(instance, rota).texts)


@pytest.mark.parametrize("options", [{}, {"step": "1d"}, {"step": "1d", "labels": "end"}])
@pytest.mark.parametrize("zone", ["Europe/Berlin", "dateutil/Europe/Berlin"])
def test_a_day_of_a_frame_lasts_until_midnight(zone, options):
    days = pd.date_range("2031-03-28", periods=3, tz=zone)
    instance = from_frame(pd.DataFrame({"Ann": [1, 2, 3]}, days), "1h", **options)
    assert instance["Ann"].breakpoints == (0, 1440, 2880, 4260)
    assert (instance.axis.zone, instance.axis.position(4260)) == (
        "Europe/Berlin",
        "2031-03-31 00:00+02:00",
    )


def test_a_step_of_a_day_goes_by_the_clock():
    days = pd.date_range("2031-10-24 09:00", periods=3, tz=BERLIN)
    instance = from_frame(pd.DataFrame({"Ann": [3, 1, 2]}, days), "1h", step="1d")
    assert instance["Ann"].breakpoints == (540, 1980, 3480, 4920)


@pytest.mark.parametrize("first", ["2031-03-28 00:10", "2031-03-29 20:00", "2031-07-01 00:10"])
def test_a_long_table_in_a_zone_reads_as_its_frame_does(written, monkeypatch, first):
    times = pd.date_range(first, periods=50, freq="10min", tz=BERLIN)
    frame = pd.DataFrame({"Ann": [j % 7 for j in range(50)]}, times.rename("time"))
    expected = from_frame(frame, 0)
    monkeypatch.setattr("exactcake.model.arrays.LONG", 10)
    monkeypatch.setattr("exactcake.io.tables.bulk.LONG", 10)
    assert load(written(frame.tz_localize(None).to_csv()), 0, zone=BERLIN) == expected


def test_a_day_may_begin_at_one():
    days = pd.date_range("2031-03-08", periods=3)
    days = days.tz_localize("America/Havana", nonexistent="shift_forward")
    assert from_frame(pd.Series([3, 1, 2], days), 0)[0].breakpoints == (0, 1440, 2820, 4260)


@pytest.mark.parametrize("step", [None, "8h"])
@pytest.mark.parametrize(
    ("first", "lengths"),
    [
        ("2031-10-25 14:00", [8, 9, 8]),
        ("2031-03-29 14:00", [8, 7, 8]),
        ("2031-03-29 06:00", [8, 8, 7]),
    ],
)
def test_shifts_go_by_the_clock_and_even_steps_elapse(first, lengths, step):
    for times, hours in (
        (pd.date_range(first, periods=3, freq="8h"), lengths),
        (pd.date_range(first, periods=4, freq="8h", tz=BERLIN), [8] * 4),
    ):
        v = from_frame(pd.Series(5, times), 0, zone=BERLIN, step=step)[0]
        assert [(y - x) / 60 for x, y in pairwise(v.breakpoints)] == hours


def test_whole_dates_take_a_zone_that_is_given(written):
    path = written("start,end,Ann\n2031-03-29,2031-03-30,1")
    assert load(path, 0, inclusive=True).span == (0, 2)
    assert load(path, 0, inclusive=True, zone=BERLIN).span == (0, 47 * 60)
    path = written('{"breakpoints": ["2031-03-29", "2031-03-31"], "values": [1]}', "i.json")
    assert load(path, 0, zone=BERLIN).span == (0, 47 * 60)


def test_a_result_with_other_clocks_names_both(calendar):
    path = calendar("DTSTART:20310707T070000Z DURATION:PT2H", head="X-WR-TIMEZONE:Europe/Berlin")
    report = check(load(path, 0), allocate(load(path, 0, zone="UTC")))
    assert "in UTC, not 2031-07-07 00:00+02:00 in Europe/Berlin" in report.reasons[0]
    plain = allocate(load(calendar("DTSTART:20310707T090000 DURATION:PT2H"), 0))
    path = calendar("DTSTART:20310707T090000 DURATION:PT2H", head="X-WR-TIMEZONE:Europe/Berlin")
    assert load(path, 0).axis.zone == "Europe/Berlin" and check(load(path, 0), plain)
    assert not check(
        load(calendar("DTSTART:20310708T070000Z DURATION:PT2H"), 0, zone=BERLIN), plain
    )


def test_a_plan_in_utc_is_placed_in_a_week_by_the_zone(cli, calendar, tmp_path):
    week = tmp_path / "week.csv"
    week.write_text("start,end,Ann\nSat 00:00,Sun 23:00,1")
    words = "assess", week, calendar("DTSTART:20310329T080000Z DURATION:PT1H"), "--separation=0"
    with warnings.catch_warnings(action="default"):
        _, out, err = cli(*words)
    assert "Sat 08:00" in out and "in UTC; for others, use --zone" in err
    assert "Sat 09:00  Sat 10:00" in cli(*words, "--zone", "Europe/Berlin")[1]


def test_stretches_in_the_hour_that_comes_again(written):
    path = written("start,end,Ann\n2031-10-25 23:00,2031-10-26 05:00,1")
    closed = load(path, 0, zone=BERLIN, closed="2031-10-26 02:15+01:00-02:45").constraints.closed
    assert closed == ((1440 + 195, 1440 + 225),)
    with pytest.raises(InputError, match="02:15 twice"):
        load(path, 0, zone=BERLIN, closed="2031-10-26 02:15-02:45")
    with pytest.raises(InputError, match=r"twice.*with each date and its time in one cell"):
        load(written("date,start,end,Ann\n2031-10-26,01:00,02:30,1"), 0, zone=BERLIN)


def test_closed_days_and_pins_go_by_the_clock():
    load_with = lambda **given: load(CALENDARS / "clock-change.ics", 0, **given)  # noqa: E731
    for closed in ("2031-03-30", "2031-03-29 22:00-04:00", "2031-03-30 00:00 to 2031-03-30 04:00"):
        ((start, end),) = load_with(closed=closed).constraints.closed
        assert end - start == {10: 23 * 60, 22: 5 * 60, 36: 3 * 60}[len(closed)]
    with pytest.raises(InputError, match="skip 2031-03-30 02:30"):
        load_with(pin={"Ann": ("2031-03-30 02:30", "2031-03-30 05:00")})


NIGHT = "start,end,Ann\n2031-10-26 00:00,2031-10-26 02:30,1\n2031-10-26 02:30,2031-10-26 06:00,1"


def test_a_time_that_comes_twice_needs_its_offset(written):
    with pytest.raises(InputError, match=r"row 3.*write 2031-10-26 02:30\+02:00 or .*02:30\+01:00"):
        load(written(NIGHT), 0, zone="Europe/Berlin")
    instance = load(written(NIGHT.replace("02:30", "02:30+01:00")), 0, zone=BERLIN)
    assert instance["Ann"].breakpoints == (0, 210, 420)
    with pytest.raises(InputError, match="some have none; name their zone with zone="):
        load(written(NIGHT.replace("02:30", "02:30+01:00")), 0)


def test_offsets_alone_take_their_change_from_the_zones_that_have_them(written):
    path = written("start,end,Ann\n2031-03-28 08:00+01:00,2031-04-02 18:00+02:00,1")
    axis = load(path, 0).axis
    assert axis == load(CALENDARS / "clock-change.ics", 0).axis and axis.zone is None
    assert "first at 2031-03-30 03:00+02:00; name the zone with zone=" in show(path).notes[0]
    assert not show(path, zone="Europe/Berlin").notes


def test_offsets_that_no_zone_has_are_no_change_of_the_clock(written):
    path = written("start,end,Ann\n2031-07-21 09:00+02:00,2031-07-21 14:00-04:00,1")
    assert free_times(load(path, 0)) == {"Ann": ["07-21 09:00+02:00 07-21 20:00+02:00"]}
    assert "stay at UTC+02:00" in show(path).notes[0]


def test_several_zones_become_one():
    path = CALENDARS / "two-zones.ics"
    assert free_times(load(path, 0))["Ben"][-1].endswith("20:00+02:00")
    assert "'Europe/Berlin'; for another, use zone=" in show(path).notes[0]
    account = show(path, zone="America/New_York")
    assert free_times(account.instance)["Ann"] == ["07-21 03:00-04:00 07-21 11:00-04:00"]
    assert not account.notes


def test_a_zone_that_would_change_nothing_is_refused(written, tmp_path):
    save(load(CALENDARS / "two-zones.ics", 0), tmp_path / "saved.json")
    assert load(tmp_path / "saved.json", zone="Europe/Berlin").axis.zone == "Europe/Berlin"
    for path, zone, message in (
        (tmp_path / "saved.json", "UTC", "has its own clocks"),
        (written("start,end,Ann\n9,10,1"), "UTC", "have no dates"),
        (CALENDARS / "two-zones.ics", "Mars/Olympus", "not a time zone"),
        (CALENDARS / "two-zones.ics", "../x", "not a time zone"),
    ):
        with pytest.raises(InputError, match=message):
            load(path, 0, zone=zone)


@pytest.mark.parametrize(
    ("file", "name", "times"),
    [
        ("revised", "Ann", "07-21 14:00 07-21 16:00"),
        ("exact-duration", "Ann", "03-29 12:00+01:00 03-30 13:00+02:00"),
        ("folded-accent", "Zoë M, x; y", "07-21 09:00 07-21 12:00"),
        ("unused-property", "Ann", "07-21 09:00 07-21 12:00"),
        ("zone-a", "Ann", "07-21 09:00+01:00 07-21 17:00+01:00"),
        ("zone-b", "Ann", "07-21 09:00-05:00 07-21 17:00-05:00"),
    ],
)
def test_known_calendars(file, name, times):
    load(CALENDARS / "zone-a.ics", 0)
    assert free_times(load(CALENDARS / f"{file}.ics", 0))[name] == [times]


@pytest.mark.parametrize("name", ["Own", "EST", "A,B"])
def test_a_zone_comes_from_its_own_file(calendar, tmp_path, name):
    rules = [
        f"BEGIN:{kind} DTSTART:16010101T020000 TZOFFSETFROM:{before} TZOFFSETTO:{after} "
        f"RRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH={month} END:{kind}"
        for kind, before, after, month in [
            ("STANDARD", "+0400", "+0300", 9),
            ("DAYLIGHT", "+0300", "+0400", 5),
        ]
    ]
    event = f'DTSTART;TZID="{name}":20310501T090000 DTEND;TZID="{name}":20310510T090000'
    escaped = name.replace(",", "\\,")
    head = f"BEGIN:VTIMEZONE TZID:{escaped} {' '.join(rules)} END:VTIMEZONE"
    instance = load(calendar(event, head=head), 0)
    axis = instance.axis
    assert (axis.zone, axis.position(axis.offsets[1].since)) == (name, "2031-05-04 03:00+04:00")
    save(allocate(instance), tmp_path / "out.ics")
    again = load(tmp_path / "out.ics", 0)
    assert (again, again.axis.zone) == (instance, name)
    if name != "EST":
        with pytest.raises(InputError, match="neither known nor defined"):
            load(calendar(event), 0)


def test_a_whole_day_lies_in_a_fixed_zone_of_the_file(calendar):
    rule = "BEGIN:STANDARD DTSTART:16010101T000000 TZOFFSETFROM:+0300 TZOFFSETTO:+0300 END:STANDARD"
    events = "DTSTART;VALUE=DATE:20310501", "DTSTART;TZID=Own:20310501T090000 DURATION:PT1H"
    path = calendar(*events, head=f"BEGIN:VTIMEZONE TZID:Own {rule} END:VTIMEZONE")
    assert free_times(load(path, 0)) == {"Ann": ["05-01 00:00+03:00 05-02 00:00+03:00"]}


DAYS = "UID:1 DTSTART;VALUE=DATE:20310324 RRULE:FREQ=DAILY;"
AT = ";TZID=Europe/Berlin:2031"
WEEKLY = f"UID:1 DTSTART{AT}0324T090000 DTEND{AT}0324T100000 RRULE:FREQ=WEEKLY;"
MONDAYS = [
    f"{day} 09:00+0{ahead}:00 {day} 10:00+0{ahead}:00"
    for day, ahead in [("03-24", 1), ("03-31", 2), ("04-07", 2)]
]
MOVED = f"UID:1 RECURRENCE-ID:20310331T070000Z DTSTART{AT}0401T090000 DURATION:PT1H"


@pytest.mark.parametrize(
    ("events", "times"),
    [
        ([WEEKLY + "COUNT=3"], MONDAYS),
        ([WEEKLY + "COUNT=3 STATUS:CANCELLED", MOVED, WEEKLY[6:] + "COUNT=1"], MONDAYS[:1]),
        ([DAYS + f"COUNT=2 EXDATE{AT}0324T000000"], ["03-25 03-26"]),
        ([DAYS + "COUNT=2 EXDATE:20310323T230000Z"], ["03-25 03-26"]),
        (
            [DAYS + "COUNT=1", f"UID:1 RECURRENCE-ID{AT}0324T000000 DTSTART:20310401"],
            ["04-01 04-02"],
        ),
        *(
            ([DAYS + f"UNTIL=2031{until}Z"], ["03-24 03-25", "03-25 03-26"])
            for until in ("0324T230000", "0325T050000", "0325T225959", "0325T235959", "0326T035959")
        ),
        ([WEEKLY + "UNTIL=20310407T070000Z"], MONDAYS),
        ([WEEKLY + "UNTIL=20310407T065959Z"], MONDAYS[:2]),
        ([WEEKLY + "UNTIL=20310407"], MONDAYS),
        ([WEEKLY + f"COUNT=3 EXDATE{AT}0324T090000,20310407T090000"], MONDAYS[1:2]),
        ([WEEKLY + "COUNT=3 EXDATE;VALUE=DATE:20310331"], MONDAYS[::2]),
        ([WEEKLY + f"COUNT=2 RDATE{AT}0407T090000"], MONDAYS),
        ([WEEKLY + "COUNT=2", MOVED], [MONDAYS[0], MONDAYS[1].replace("03-31", "04-01")]),
        ([WEEKLY + "COUNT=3", MOVED + " STATUS:CANCELLED"], MONDAYS[::2]),
        (
            ["DTSTART;VALUE=DATE:20310324 RRULE:FREQ=DAILY;INTERVAL=2;UNTIL=20310326"],
            ["03-24 03-25", "03-26 03-27"],
        ),
        ([f"DTSTART{AT}0329T120000 DURATION:P1DT1H"], ["03-29 12:00+01:00 03-30 13:00+02:00"]),
    ],
)
def test_events_that_recur_and_end(calendar, events, times):
    assert free_times(load(calendar(*events), 0)) == {"Ann": times}


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("BYDAY=MO", "event 1.*recurs without end"),
        ("COUNT=2 EXRULE:FREQ=WEEKLY", "a range of repeats"),
        ("COUNT=2;BYSETPOS=0", "RRULE cannot be read"),
        ("COUNT=2;INTERVAL=0", "RRULE cannot be read"),
    ],
)
def test_repeats_that_are_refused(calendar, rule, message):
    with pytest.raises(InputError, match=message):
        load(calendar(WEEKLY + rule), 0)


def test_a_faulty_occurrence_is_named(calendar):
    moved = MOVED.replace("RECURRENCE-ID:", "RECURRENCE-ID;TZID=Nowhere:").replace("0000Z", "0000")
    with pytest.raises(InputError, match=r"event 2 \('Ann'\): the time zone 'Nowhere'"):
        load(calendar(WEEKLY + "COUNT=2", moved), 0)


def test_too_many_repeats_are_refused(calendar, monkeypatch):
    monkeypatch.setattr("exactcake.model.limits.CALENDAR_LINES", 50)
    with pytest.raises(LimitError, match="50 events"):
        load(calendar(WEEKLY + "COUNT=1000000"), 0)


def test_a_frame_without_pandas_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(InputError, match="pip install pandas") as caught:
        allocate(example("street-fair")).to_frame()
    assert isinstance(caught.value, ModuleNotFoundError)


def test_a_read_only_file_is_refused_before_the_work(refused, written):
    path = written("", "out.json")
    os.chmod(path, 0o444)
    assert "out.json: cannot be written: it is read-only" in refused(
        "allocate", "absent.csv", "--out", path
    )
