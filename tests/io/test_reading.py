"""Every column and row is accounted for, and polls and calendars load as they are exported."""

# Each table stays on one line where it can, so that it is seen whole.
# ruff: noqa: E501

import datetime as dt
import json
import warnings
from pathlib import Path

import pandas as pd
import pytest
from gmpy2 import mpq

from exactcake import InputError, InputWarning, LimitError, TimeLimitError, from_frame, load, show
from exactcake.model import limits
from tests.io.test_tables import workbook

TABLES = Path(__file__).parents[1] / "cases" / "tables"
EXPECTED = list(map(json.loads, (TABLES / "expected.jsonl").read_text().splitlines()))
pytestmark = pytest.mark.filterwarnings("ignore::exactcake.InputWarning")


def outline(instance):
    """The agents' values for each stretch, with positions in minutes or units from the start."""
    unit = instance.axis.unit or 1
    start = instance.span[0]
    return {
        name: [((x - start) * unit, v.eval(start, x)) for x in sorted(instance.row_ends)]
        for name, v in zip(instance.names, instance.valuations)
    }


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_known_file_reads_as_its_clean_form(cli, cli_json, case):
    file, clean = TABLES / case["file"], TABLES / case["clean"]
    gap = "--separation", case["separation"]
    if "plan_for" in case:
        instance = TABLES / case["plan_for"]
        assert cli_json("assess", instance, file, *gap) == cli_json("assess", instance, clean, *gap)
        return
    options = case.get("options", [])
    keywords = {options[0][2:].replace("-", "_"): [*options, True][1]} if options else {}
    found, wanted = load(file, 0, **keywords), load(clean, 0)
    assert outline(found) == outline(wanted)
    if options != ["--week-starts", "Thu"]:  # That clean form has dates.
        assert (found.axis.origin, found.span) == (wanted.axis.origin, wanted.span)
        shares = cli_json("mms", file, *gap, *options)["shares"]
        assert shares == cli_json("mms", clean, *gap)["shares"]
    if options:
        with warnings.catch_warnings(action="default"):
            assert " ".join(options) in cli("mms", file, *gap)[2]


def calendar(*events):
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0"]
    for event in events:
        lines += ["BEGIN:VEVENT", *event.split(), "END:VEVENT"]
    return "\r\n".join([*lines, "END:VCALENDAR", ""])


WEEK = "start,end,Ida,Olaf\nMon 09:00,Mon 10:00,1,0\nMon 10:00,Mon 11:00,1,1\nTue 09:00,Tue 10:00,0,1\n"
DATED = WEEK.replace("Mon", "2031-07-07").replace("Tue", "2031-07-08")
DAYS = "start,end,Ida,Olaf\n2031-07-05,2031-07-12,3,1\n2031-07-19,2031-07-22,1,2\n"
KM = "start,end,Ida,Olaf\n0,2,3,1\n2,5,1,2\n"
HOURS = "start,end,Ida,Olaf\n11:00,13:00,3,1\n13:00,14:30,1,2\n"
FIVE = "name,Mon,Tue,Wed,Thu,Fri\nIda,6,1,1,3,2\nOlaf,2,5,4,1,1\n"
MONTHS = "start,end,A\n2031-01-01,2031-02-01,1\n2031-02-01,2031-03-01,2\n2031-03-01,2031-04-01,3\n"
FREE = "agent,start,end,value\nIda,Mon 09:00,Mon 11:00,120\nIda,Tue 09:00,Tue 10:00,60\nOlaf,Mon 10:00,Mon 11:00,60\n"
IDA = "SUMMARY:Ida DTSTART:20310707T090000 DTEND:20310707T110000"

# A table, its clean form, and any options.
MESSY_TABLES = {
    "a poll of slots": ("Day,Time,Ida,Olaf\nMon,9:00,✓,\nMon,10:00,✓,✓\nTue,9:00,,✓\n", WEEK),
    "slots by their ends": ("time,Ida,Olaf\nMon 10:00,1,0\nMon 11:00,1,1\nTue 10:00,0,1\n", WEEK,
                            {"labels": "end"}),
    "headed as ends": ("end,Ida,Olaf\nMon 10:00,1,0\nMon 11:00,1,1\nTue 10:00,0,1\n", WEEK),
    "a step": ("time,A\nMon 9:00,1\nTue 14:00,2\n",
               "start,end,A\nMon 9:00,Mon 9:15,1\nTue 14:00,Tue 14:15,2\n", {"step": "15min"}),
    "lunch": ("time,A\n9:00,1\n10:00,2\n14:00,3\n15:00,4\n",
              "time,A\n9:00,1\n10:00,2\n11:00,0\n12:00,0\n13:00,0\n14:00,3\n15:00,4\n"),
    "a weekend": ("date,A\n2031-07-10,1\n2031-07-11,2\n2031-07-14,3\n",
                  "start,end,A\n2031-07-10,2031-07-11,1\n2031-07-11,2031-07-12,2\n2031-07-14,2031-07-15,3\n"),
    "every other day": ("day,A\nMon,1\nWed,2\n", "day,A\nMon,1\nTue,0\nWed,2\n"),
    "months": ("month,A\nJanuar 2031,1\nFebruar 2031,2\nMärz 2031,3\n", MONTHS),
    "months' ends": ("date,A\n2031-01-31,1\n2031-02-28,2\n2031-03-31,3\n", MONTHS),
    "nights": ("Arrival,Nights,Ida,Olaf\n2031-07-05,7,3,1\n2031-07-19,3,1,2\n", DAYS),
    "check-out": ("Check-in,Check-out,Ida,Olaf\n5 lug 2031,12 lug 2031,3,1\n19 lug 2031,22 lug 2031,1,2\n", DAYS),
    "Spanish": ("Desde;Hasta;Ida;Olaf\n5 de julio de 2031;12 de julio de 2031;3;1\n"
                "sáb., 19 jul. 2031;martes, 22 de julio de 2031;1;2\n", DAYS),
    "Russian": ("start;end;Ida;Olaf\n5 июля 2031 г.;12 июля 2031 г.;3;1\n19 июля 2031;22 июля 2031;1;2\n", DAYS),  # noqa: RUF001
    "last days": ("first day,last day,Ida,Olaf\n2031-07-05,2031-07-11,3,1\n2031-07-19,2031-07-21,1,2\n", DAYS),
    "Durée": ("Début;Durée (min);Ida;Olaf\n11h;120;3;1\n13h;90;1;2\n", HOURS),
    "1h30": ("Heure;Durée;Ida;Olaf\n11h;2h;3;1\n13h;1h30;1;2\n", HOURS),
    "Hours": ("Start,Hours,Ida,Olaf\n11:00,2,3,1\n13:00,1.5,1,2\n", HOURS),
    "90 min": ("Start,For,Ida,Olaf\n11:00,120 min,3,1\n13:00,90 min,1,2\n", HOURS),
    "a spare length": ("start,end,duration,Ida,Olaf\n11:00,13:00,2:00,3,1\n13:00,14:30,1:30,1,2\n", HOURS),
    "one PM for both": ("slot,Ida,Olaf\n11-1 PM,3,1\n1:00-2:30 P.M.,1,2\n", HOURS),
    "Uhr": ("Zeit;Ida;Olaf\n11 bis 13 Uhr;3;1\nvon 13.00 - 14.30 Uhr;1;2\n", HOURS),
    "towns": ("From,To,Departs,Arrives,Ida,Olaf\nOslo,Moss,11:00,13:00,3,1\nMoss,Oslo,13:00,14:30,1,2\n", HOURS),
    "De and À": ("De;À;Ida;Olaf\n0;2;3;1\n2;5;1;2\n", KM),
    "km in the cells": ("from,to,Ida,Olaf\n0 km,2 km,3,1\n2 km,5 km,1,2\n", KM),
    "a row of units": ("start,end,Ida,Olaf\nkm,km,EUR,points\n0,2,3,1\n2,5,1,2\n", KM),
    "totals on top": ("start,end,Ida,Olaf\nSumme,,4,3\n0,2,3,1\n2,5,1,2\n", KM),
    "totals of agents": ("name,0-2,2-5\nIda,3,1\nOlaf,1,2\nTotal,4,3\n", KM),
    "named columns": ("a,b,Ida,Olaf\n0,2,3,1\n2,5,1,2\n", KM, {"columns": "start=a,end=b"}),
    "numbered columns": (",,Ida,Olaf\n0,2,3,1\n2,5,1,2\n", KM, {"columns": {"start": 1, "end": 2}}),
    "all named": ("p,q,r,s,t\n9,0,2,Ida,3\n9,2,3,Ida,1\n9,0,2,Olaf,1\n9,2,3,Olaf,2\n", KM,
                  {"columns": "start=q,duration=r,agent=s,value=t"}),
    "initials": (FIVE.replace("Mon,Tue,Wed,Thu,Fri", "M,T,W,Th,F"), FIVE),
    "Spanish initials": (FIVE.replace("Mon,Tue,Wed,Thu,Fri", "L,M,X,J,V"), FIVE),
    "Portuguese": (FIVE.replace("Mon,Tue,Wed,Thu,Fri", "segunda-feira,terça-feira,quarta-feira,quinta-feira,sexta-feira"), FIVE),
    "days with times": ("slot,Ida,Olaf\nMo 9-10 Uhr,ja,nein\nMo 10-11 Uhr,ja,ja\nDi 9-10 Uhr,nein,ja\n", WEEK),
    "dates with ranges": ("slot,Ida,Olaf\n2031-07-07 09:00-10:00,1,0\n2031-07-07 10:00-11:00,1,1\n"
                          "2031-07-08 09:00-10:00,0,1\n", DATED),
    "a weekday too": ("wd,time,Ida,Olaf\nMon,2031-07-07 09:00,1,0\nMon,2031-07-07 10:00,1,1\nTue,2031-07-08 09:00,0,1\n", DATED),
    "ctime": ("time,Ida,Olaf\nMon Jul  7 09:00:00 2031,1,0\nMon Jul  7 10:00:00 2031,1,1\nTue Jul  8 09:00:00 2031,0,1\n", DATED),
    "every day above": (",Mon,Mon,Tue\n,9:00,10:00,9:00\nIda,1,1,0\nOlaf,0,1,1\n", WEEK),
    "three levels": ("Our poll\n\n,July 2031,,\n,Mon 7,,Tue 8\n,9 AM - 10 AM,10 AM - 11 AM,9 AM - 10 AM\n"
                     "Ida,OK,OK,\nOlaf,,OK,OK\nCount,1,2,1\n", DATED),
    "levels in a workbook": (workbook([["Name", dt.date(2031, 7, 7), None, dt.date(2031, 7, 8)],
                                       [None, dt.time(9), dt.time(10), dt.time(9)],
                                       ["Ida", True, True, False], ["Olaf", False, True, True]]), DATED),
    "a form": ("Timestamp,Name,Free? [Mon 9:00],Free? [Mon 10:00],Free? [Tue 9:00]\n"
               "6/1/2031 10:00:00,Ida,Yes,Yes,No\n6/2/2031 11:00:00,Olaf,No,Yes,Yes\n", WEEK),
    "x marks": ("name,Mon 9:00,Mon 10:00,Tue 9:00\nIda,x,x,\nOlaf,,x,x\n", WEEK),
    "long answers": ("name,day,time,free\nIda,Mon,9:00,yes\nIda,Mon,10:00,yes\nIda,Tue,9:00,no\n"
                     "Olaf,Mon,10:00,yes\nOlaf,Tue,9:00,yes\n", WEEK),
    "maybe": ("from,to,A\n0,1,If need be\n1,2,yes\n2,3,peut-être\n", "from,to,A\n0,1,1\n1,2,2\n2,3,1\n"),
    "free times that overlap": ("who,day,from,to\nIda,Mon,9:00,10:30\nIda,Mon,10:00,11:00\nIda,Tue,9:00,10:00\n"
                                "Olaf,Mon,10:00,11:00\n", FREE),
    "lists": ('name,free\nIda,"Mon 9:00-11:00, Tue 9:00-10:00"\nOlaf,Mon 10:00-11:00\n', FREE),
    "lists by day": ("name,Montag,Dienstag\nIda,9h-10h; 10h-11h,9h-10h\nOlaf,10h-11h,-\n", FREE),
    "lists by agent": ("day,Ida,Olaf\nMon,9:00-11:00,10:00-11:00\nTue,9:00-10:00,\n", FREE),
    "days off": ("name,Mon,Tue,Wed,Hours\nIda,9:00-11:00,9:00-10:00,OFF,3\nOlaf,10:00-11:00,no,OFF,1\n", FREE),
    "lists in a form": ("Timestamp,Your name,Free? [Monday],Free? [Tuesday]\n6/1/2031 10:00:00,Ida,9am-11am,9am-10am\n"
                        "6/2/2031 11:00:00,Olaf,10am-11am,\n", FREE),
    "a day written once": ("day,time,Ida,Olaf\nMon,9:00,1,0\n,10:00,1,1\nTue,9:00,0,1\n", WEEK),
    "departure first": ("Departure,Arrival,Ida,Olaf\n2031-07-12,2031-07-05,3,1\n2031-07-22,2031-07-19,1,2\n", DAYS),
    "a gap between levels": (",Mon,,Tue\n\n,9:00,10:00,9:00\nIda,1,1,0\nOlaf,0,1,1\n", WEEK),
    "a poll of days": ("date,A\n2031-07-01,yes\n2031-07-03,yes\n2031-07-06,yes\n",
                       "date,A\n" + "".join(f"2031-07-0{j},{int(j in (1, 3, 6))}\n" for j in range(1, 7))),
    "dashes for units": (KM.replace("Olaf\n", "Olaf\n,,-,-\n"), KM),
    "events": (calendar(IDA, "SUMMARY:Olaf DTSTART:20310707T100000 DURATION:PT1H",
                        "SUMMARY:Ida DTSTART:20310708T090000 DTEND:20310708T100000",
                        IDA.replace("Ida", "Cy") + " STATUS:CANCELLED"),
               FREE.replace("Mon", "2031-07-07").replace("Tue", "2031-07-08")),
    "whole days": (calendar("SUMMARY:A DTSTART;VALUE=DATE:20310705", "SUMMARY:A DTSTART;VALUE=DATE:20310707 DTEND;VALUE=DATE:20310709"),
                   "date,A\n2031-07-05,1\n2031-07-06,0\n2031-07-07,1\n2031-07-08,1\n"),
    "a zone": (calendar("SUMMARY:A DTSTART;TZID=Europe/Oslo:20311026T000000 DURATION:PT7H"),
               "start,end,A\n2031-10-26 00:00 CEST +02:00,2031-10-26 06:00 +0100 (CET),1\n"),
    "two digits": ("start,end,A\n25 Jul 75,26/07/75,1\n", "start,end,A\n1975-07-25,1975-07-26,1\n"),
}  # fmt: skip


def same_values(found, wanted):
    points = sorted(found.row_ends | wanted.row_ends)
    return all(
        found[name].eval(points[0], x) == wanted[name].eval(points[0], x)
        for name in wanted.names
        for x in points
    )


@pytest.mark.parametrize("name", MESSY_TABLES)
def test_it_reads_as_its_clean_form(read, name):
    content, clean, *options = MESSY_TABLES[name]
    found, wanted = read(content, 0, **dict(*options)), read(clean, 0)
    assert (found.names, found.axis, found.span) == (wanted.names, wanted.axis, wanted.span)
    assert same_values(found, wanted)


def dated(start, end="2031-07-26 10:00"):
    return f'start,end,A\n"{start}",{end},1\n'


# A table, a pattern for the message that refuses it, and any options.
REFUSED = {
    "an end in Italian": ("Start;Fine;Ida\n0;10;3\n10;20;1\n", "end=Fine.*value=Fine"),
    "lengths in Italian": ("date,Notti,A\n2031-07-05,2,1\n2031-07-07,3,1\n2031-07-10,1,4\n", r"'Notti'.*duration \(days\)"),
    "a third time": ("start,end,booked,A\n9:00,10:00,7:15,1\n", "'booked' holds times.*ignore="),
    "dates beside km": ("from_km,to_km,seen,A\n0,1,2031-07-05 10:00,1\n", "'seen' holds times"),
    "the wrong weekdays": ("wd,date,A\nMon,2031-07-08,1\nTue,2031-07-09,1\n", "'wd' holds times"),
    "days that are none": ("Tag,start,end,A\nerster,8:00,9:00,1\nzweiter,9:00,10:00,1\n", "row 2.*not a weekday"),
    "numbered days": ("day,start,end,A\n1,8:00,9:00,1\n2,9:00,10:00,1\n", "weekdays or dates are needed"),
    "dates beside agents": ("name,date,9:00,10:00\nIda,2031-07-05,1,2\nOlaf,2031-07-06,2,1\n", "'date' holds times"),
    "two languages": ("day,time,A\nDi,8:00,1\nDi,9:00,1\n", "German or French"),
    "a day above some": (",,Tue\n,9:00,10:00\nIda,1,1\n", "row 1, column 2.*no day above"),
    "one time a day": ("time,A\nMon 9:00,1\nTue 14:00,2\nWed 9:00,1\n", "step="),
    "a slip among answers": ("from,to,A,B\n0,1,yes,no\n1,2,yse,yes\n2,3,no,no\n", "row 3, agent 'A'"),
    "no position": ("from,to,A\n0,1,1\nn/a,2,1\n", "row 3, start"),
    "a wrong weekday": (dated("Mon 25 Jul 2031 08:00"), "wrong weekday.*Friday"),
    "a word after it": (dated("25 Jul 2031 08:00 sharp"), "ends in 'sharp'"),
    "a bare number": (dated("25 Jul 2031 8"), "not a date"),
    "decimal minutes": (dated("2031-07-25 08:30.5"), "not a date"),
    "13 PM": (dated("25 Jul 2031 13:00 PM"), "not a date"),
    "31 June": (dated("31 June 2031"), "not a date"),
    "two months": (dated("5 listopad 2031"), "two months"),
    "EST+5": (dated("2031-07-25 08:00 EST+5"), "not a date"),
    "am for one side": ("slot,A\n9 AM - 5:00,1\n", "after the end too"),
    "nine to five": ("day,from,to,A\nMon,9:00,5:00,1\n", "row 2.*next morning"),
    "a word among lists": ("name,Mon,Tue\nIda,9:00-12:00,all day\nOlaf,9:00-10:00,\n", "row 2, the column 'Tue'"),
    "days by number": ("name,Day 1,Day 2\nIda,9:00-12:00,9:00-10:00\n", "'Day 1' seems to be for one day"),
    "after a night": ('name,free\nIda,"Fri 22:00-02:00, 03:00-04:00"\n', "its own day"),
    "words in the first row": ("slot,A,B\nmorning,high,low\n12:00-14:00,3,1\n14:00-16:00,1,2\n", "row 2.*'morning'"),
    "chainage": ("Start chainage,End chainage,A\n0+000,0+250,1\n", "row 2, start"),
    "a day left out at night": ("day,time,A\nMon,23:00,1\n,00:00,1\n", "row 3.*steps back"),
    "hours with no colon": ("name,Mon,Tue\nIda,9-12,10-12\n", "write them as 09:00"),
    "recurring": (calendar(IDA + " RRULE:FREQ=WEEKLY"), "event 1 .'Ida'.*recurs"),
    "no summary": (calendar(IDA, IDA.replace("SUMMARY:Ida", "")), "event 2.*no summary"),
    "no end": (calendar("SUMMARY:A DTSTART:20310707T090000"), "no end"),
    "an unknown zone": (calendar(IDA.replace("DTSTART", "DTSTART;TZID=Nowhere")), "'Nowhere'"),
    "a damaged date": (calendar(IDA.replace("0707T09", "0737T09")), "DTSTART|not a readable"),
    "cut short": (calendar(IDA)[:-15], "cut short"),
    "no events": (calendar(), "no events"),
    "far down": ("title\n" * 101 + KM, "limit of 100 rows"),
    "no such column": (KM, "no column 'Von' to be the start", {"columns": "start=Von"}),
    "no such role": (KM, "the roles are", {"columns": "begin=start"}),
    "two roles": (KM, "named twice", {"columns": "start=Ida,end=Ida"}),
    "a step beside ends": (KM, "single column", {"step": 1}),
    "a week beside km": (KM, "is for weekdays", {"week_starts": "Thu"}),
    "no such day": (FIVE, "not a weekday", {"week_starts": "soon"}),
    "not a table": ("[[1, 2]]", "is for a table", {"labels": "end"}),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_the_cause(read, name):
    content, message, *options = REFUSED[name]
    with pytest.raises(InputError, match=message):
        read(content, 0, **dict(*options))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MESSY_TABLES["maybe"][0], "'If need be' is read as 1/2"),
        (MESSY_TABLES["check-out"][0], "'Check-out' as the ends"),
        (MESSY_TABLES["lunch"][0], "01:00 long.*step="),
        (MESSY_TABLES["months' ends"][0], "labels='start'"),
        (MESSY_TABLES["totals of agents"][0], "row 4 holds totals"),
        (MESSY_TABLES["a form"][0], "own columns are left out: 'Timestamp'"),
        (MESSY_TABLES["events"][0], "event 4 is cancelled"),
        ("from,to,A\n0,1,n/a\n1,2,3\n", "'n/a' is read as 0"),
        ("from,to,A\n0,1,x\n1,2,✓\n", "x and a tick"),
        ("from,to,A,paid\n0,1,7,yes\n", "'paid' holds yes and no.*value=paid"),
        ("time,A\nMon 9:00,1\nTue 9:00,1\n", "through the night"),
        ("hour,A,B\n0,1,5\n1,2,3\n", "if it is each row's end"),
        ("day,from,to,A\nMon,9:00,12:00,1\nMon,1:00,5:00,1\n", "before dawn"),
        (
            "name,from,to,Room\nIda,9:00,12:00,101\nOlaf,9:00,10:00,2\n",
            "'Room' is read as each row's value",
        ),
        ("KW,Von,Bis,A\n10,8:00,9:00,1\n", "'KW' is read as an agent"),
        ("Von;Bis;A\n9,30;12,00;1\n", "may be clock times"),
        ("day,Ida,Olaf\nMon,9:00-12:00,x\n", "'Ida' is read as the positions"),
        ("dag,start,end,A\nma,9:00,10:00,1\ndi,9:00,10:00,1\n", "read as French"),
        ("shift,A\n9-12,1\n1-5,2\n", "for the afternoon"),
        ("from,to,A\n0,1,5 (Ideal)\n", "'5 .Ideal.' is read as 5"),
        ("Mon,Tue\n" + KM, "row 1 has times or days"),
    ],
)
def test_what_is_assumed_is_noted(read, content, message):
    with pytest.warns(InputWarning, match=message):
        read(content, 0)


@pytest.mark.parametrize(
    "name", ["Fin", "Von", "Mo", "Di", "Sam", "May", "Miles", "Total", "X", "Mar"]
)
def test_a_name_that_is_also_a_word_stays_an_agent(read, name):
    wide = f"start,end,{name},Olaf\n0,2,3,1\n2,5,1,2\n"
    slots = f"time,{name},Olaf\n9:00,3,1\n10:00,1,2\n"
    long = f"name,start,end,value\n{name},0,2,3\nOlaf,0,2,1\n"
    rows = f"name,9:00,10:00\n{name},yes,no\nOlaf,yes,yes\n"
    assert {read(table, 0).names for table in (wide, slots, long, rows)} == {(name, "Olaf")}


def test_frames():
    times = pd.to_datetime(["11:00", "13:00", "14:30"], format="%H:%M")
    frame = pd.DataFrame({"start": times[:2], "end": times[1:], "A": [3, 1]})
    assert from_frame(frame, 0).span == (660, 870)
    daily = pd.DataFrame({"A": 1}, pd.date_range("2031-01-01", "2031-03-31"))
    monthly = from_frame(daily.resample("ME").sum(), 0)
    assert (monthly.axis.origin, monthly["A"].breakpoints) == (dt.date(2031, 1, 1), (0, 31, 59, 90))
    weekly = from_frame(daily.resample("W").sum(), 0, labels="end")
    assert weekly.axis.origin == dt.date(2030, 12, 30)
    levels = pd.MultiIndex.from_product([["Mon", "Tue"], ["9:00", "10:00"]])
    poll = pd.DataFrame([[True, True, False, True]], ["Ida"], levels)
    assert from_frame(poll, 0)["Ida"].eval(540, 660) == mpq(2, 3)
    by_day = pd.DataFrame({"start": ["9:00"] * 2, "end": ["10:00"] * 2, "A": 1}, ["Mo", "Di"])
    assert from_frame(by_day, 0).span == (540, 2040)


def test_show_accounts_for_every_column_and_row(cli, cli_json, tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(
        "Stalls\nVon;Bis;Ida;Olaf;Notiz;Cy\nm;m;€;€;;€\n0;2;3;1;nass;1\n# wet\n3;5;1;2;;1\nSumme;;4;3;;2\n"
    )
    found = cli_json("show", path, "--ignore", "Cy")
    assert (found["agents"], found["span"], found["layout"]) == (
        ["Ida", "Olaf"],
        ["0", "5"],
        "wide",
    )
    assert [use["role"] for use in found["columns"]] == [
        "start",
        "end",
        "value",
        "value",
        "left out",
        "left out",
    ]
    assert [(use["number"], use["role"]) for use in found["rows"]] == [
        (1, "left out"), (2, "header"), (3, "units"), (5, "left out"), (7, "left out"),
    ]  # fmt: skip
    assert found["stretches"][1] == {
        "start": "2",
        "end": "3",
        "worths": ["0", "0"],
        "listed": False,
    }
    account = show(path, ignore="Cy")
    assert [note[:20] for note in account.notes] == [note[:20] for note in found["notes"]] != []
    status, out, err = cli("show", path, "--plot", tmp_path / "t.svg")
    assert (status, err) == (0, "") and "it holds totals" in out and "unlisted" in out
    assert "Olaf" in (tmp_path / "t.svg").read_text()
    with pytest.raises(TypeError, match="'colums'"):
        show(path, colums="start=Von")


@pytest.mark.parametrize(
    "command", ["mms", "allocate", "curve", "best-ratio", "feasible --demands 0.1"]
)
def test_a_text_result_ends_with_the_reading(cli, command):
    words = *command.split(), TABLES / "day_column_dropped_a.csv", "--separation", "1h"
    assert (
        cli(*words)[1].splitlines()[-1] == "Read Ida, Olaf from Mon 08:00 to Fri 18:00; day: Tag."
    )
    assert "Read Ida" not in cli(*words, "--csv")[1]


PLANS = [
    "agent,time\nIda,Mon 9:00-10:30\nOlaf,Tue 9-10am\n",
    "Wer;Tag;Von;Bis\nIda;Montag;9 Uhr;10.30 Uhr\nOlaf;Dienstag;9 Uhr;10 Uhr\n",
    "start,minutes,group,room\nMon 9:00,90,Ida,A\nTue 9:00,60,Olaf,B\n",
    "name,Mon,Tue\nIda,9:00-10:00; 10:00-10:30,\nOlaf,,9:00-10:00\n",
    "Our plan\n\nname,date,from,to\nIda,7 Jul 2031,9:00,10:30\nOlaf,8 Jul 2031,9:00,10:00\n",
    calendar(
        IDA.replace("T11", "T1030")[:-2], "SUMMARY:Olaf DTSTART:20310708T090000 DURATION:PT1H"
    ),
]


@pytest.mark.parametrize("plan", PLANS)
def test_a_plan_is_read_like_any_table(cli_json, tmp_path, plan):
    (tmp_path / "plan").write_text(plan)
    for table in (WEEK, DATED) if "2031" in plan else (WEEK,):
        (tmp_path / "table").write_text(table)
        found = cli_json("assess", tmp_path / "table", tmp_path / "plan", "--separation", "0")
        assert [agent["pieces"] for agent in found["agents"]] == [
            [["540", "630"]],
            [["1980", "2040"]],
        ]


def test_a_plan_drops_no_times_either(cli_json, refused, tmp_path):
    (tmp_path / "table").write_text(HOURS)
    (tmp_path / "plan").write_text("who,a,b,c\nIda,9:00,11:00,12:00\n")
    words = "assess", tmp_path / "table", tmp_path / "plan", "--separation", "0"
    assert "--plan-columns" in refused(*words)
    found = cli_json(*words, "--plan-columns", "start=b,end=c")
    assert found["agents"][0]["pieces"] == [["660", "720"]]


def test_a_plan_has_its_own_unit_and_may_have_single_days(cli_json, refused, tmp_path):
    table, plan = tmp_path / "table", tmp_path / "plan"
    words = "assess", table, plan, "--separation", "0"
    table.write_text(KM.replace("start,end", "from_km,to_km"))
    plan.write_text("agent,from_m,to_m\nIda,0,500\nOlaf,600,1000\n")
    assert cli_json(*words)["agents"][0]["pieces"] == [["0", "1/2"]]
    table.write_text(FIVE)
    plan.write_text("agent,start,end\nIda,Mon,Tue\nOlaf,Wed,Wed\n")
    assert "--ends inclusive" in refused(*words)


def test_json_within_its_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "JSON_CONTAINERS", 100)
    with pytest.raises(LimitError, match="100 lists and objects"):
        read("[" + "[[[]]]," * 40 + "[]]")
    monkeypatch.setattr(limits, "JSON_AGENTS", 2)
    with pytest.raises(LimitError, match="agents are past the limit of 2"):
        read("[[1], [1], [1]]")
    for deep in ("[" * 33 + "]" * 33, "[" * 90, '[{"a":' * 17 + "1" + "}]" * 17):
        with pytest.raises(LimitError, match="nested"):
            read(deep)
    name = '\\"' + "[" * 40
    assert read(f'{{"{name}": [1, 2]}}', 0).names == ('"' + "[" * 40,)


@pytest.mark.parametrize("content", [KM, "[[1, 2]]", calendar(IDA)])
def test_reading_heeds_the_time_limit(read, content):
    with pytest.raises(TimeLimitError):
        read(content, 0, time_limit="1e-9")
