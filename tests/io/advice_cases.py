"""Files that draw advice, each with the clean table that following the advice must give."""

# ruff: noqa: E501

import io
from pathlib import Path
from typing import NamedTuple

import exactcake

SHOW = "show FILE"


class Twin(NamedTuple):
    """A clean file that needs options of its own."""

    file: str
    given: str = ""


class Case(NamedTuple):
    """With the options `given`, the `file` draws a message that has the words `doubt`.

    `advice` has every option that the message names, in order, each with its clean twin. What is
    in <angle brackets> is left to the user. "without" marks an option that is to be dropped.
    Where the message asks for a change to the file, the user reruns on the `edited` one.
    """

    doubt: str
    file: object
    advice: dict[str, str | Twin]
    given: str = ""
    command: str = SHOW
    edited: object = None


def workbook(**sheets):
    def content():
        from openpyxl import Workbook

        book = Workbook(write_only=True)
        for title, text in sheets.items():
            sheet = book.create_sheet(title)
            for line in text.splitlines():
                sheet.append(line.split(","))
        book.save(saved := io.BytesIO())
        return saved.getvalue()

    return content


def saved_plan_of_a_pie():
    pie = exactcake.load("plots.csv", 0, "pie")
    exactcake.save(exactcake.assess(pie, {"Ada": (0, 1), "Ben": (2, 3)}), "saved.json")
    return Path("saved.json").read_text()


def calendar(*events, head=""):
    """Each event is a name, and its start and end as they stand after DTSTART and DTEND."""
    body = "".join(
        f"BEGIN:VEVENT\nUID:{name}\nSUMMARY:{name}\nDTSTART{start}\nDTEND{end}\nEND:VEVENT\n"
        for name, start, end in events
    )
    return f"BEGIN:VCALENDAR\nVERSION:2.0\n{head}{body}END:VCALENDAR\n"


PLOTS = "start,end,Ada,Ben\n0,2,3,1\n2,5,1,4"
UNITS = "start,end,Ada,Ben\n0,1,3,1\n1,2,1,4"
MORNING = "start,end,Ada,Ben\n09:00,10:00,3,1\n10:00,11:00,1,4"
WEEK = "start,end,Ada,Ben\nMon 09:00,Mon 10:00,3,1\nTue 09:00,Tue 10:00,1,4"
DAYS = "start,end,Ada,Ben\n2031-07-01,2031-07-04,3,1\n2031-07-04,2031-07-09,1,4"
DATED = "start,end,Ada,Ben\n2031-07-21 09:00,2031-07-21 10:00,3,1\n"
STREETS = "from,to,length,Ada,Ben\nn1,n2,4,3,1\nn2,n3,2,1,4"
LISTED = '{"Ada": {"breakpoints": [0, 2, 5], "values": [3, 1]},'
LISTED += ' "Ben": {"breakpoints": [0, 2, 5], "values": [1, 4]}}'
NETWORK = '{"agents": ["Ada", "Ben"], "edges": [{"from": "n1", "to": "n2", "length": 4,'
NETWORK += ' "values": [3, 1]}, {"from": "n2", "to": "n3", "length": 2, "values": [1, 4]}]}'
SLOPE = "agent,start,end,start value,end value\nAda,0,4,0,4"
AS_NETWORK = "--shape network"
BERLIN = "--zone Europe/Berlin"

BESIDE = {
    "plots.csv": PLOTS,
    "morning.csv": MORNING,
    "line.csv": "start,end,Ada\n0,2,3\n2,5,1",
    "week.csv": "start,end,Ada\nMon 09:00,Mon 12:00,3",
    "days.csv": "start,end,Ada\n2031-01-01,2031-07-04,3\n2031-07-04,2031-07-09,1",
    "dated.csv": "start,end,Ada\n2031-07-21 09:00,2031-07-21 10:00,3",
    "cyrillic.csv": "start,end,Юлия\n0,2,3",
    "streets.csv": STREETS,
}
"""The instances to which the plans belong."""


def plan(doubt, instance, file, advice, edited=None):
    return Case(doubt, file, advice, "", f"assess {instance} FILE --separation 0", edited)


def setting(doubt, file, advice, given="", command="mms FILE --separation 0"):
    return Case(doubt, file, advice, given, command)


# fmt: off
FILES = [
    Case("not UTF-8; name", "start,end,Ťapka,Ben\n0,2,3,1".encode("cp1250"),
         {"--encoding <cp1250>": "start,end,Ťapka,Ben\n0,2,3,1"}),
    Case("read as Windows-1252", "start,end,Юлия,Ben\n0,2,3,1".encode("cp1251"),
         {"--encoding <cp1251>": "start,end,Юлия,Ben\n0,2,3,1"}),
    Case("all hold tables", workbook(May=UNITS, June=PLOTS), {"--sheet <June>": PLOTS}),
    Case("could be 1250 or a decimal", 'start,end,Ada\n0,2,"1,250"\n2,5,7',
         {"--decimal point": "start,end,Ada\n0,2,1250\n2,5,7",
          "--decimal comma": "start,end,Ada\n0,2,5/4\n2,5,7"}),
    Case("are read as decimals", "start\tend\tAda\n0\t2\t1.250\n2\t5\t7",
         {"--decimal comma": "start,end,Ada\n0,2,1250\n2,5,7"}),
    Case("is for a table, but", LISTED, {"without --step": PLOTS}, "--step 1"),
    Case("is for tables, and", LISTED, {"without --layout": PLOTS}, "--layout wide"),
    Case("is for tables; here", LISTED, {"without --densities": PLOTS}, "--densities"),
    Case("must be on the same cake", LISTED.replace('[0, 2, 5], "values": [1, ', '[2, 5], "values": ['),
         {"--pad": "start,end,Ada,Ben\n0,2,3,0\n2,5,1,4"}),
    Case("needs more steps", SLOPE,
         {"--tolerance <1/8>": "start,end,Ada\n0,2,2\n2,4,6"}, "--tolerance 1e-20"),
    Case("for slopes, give", '{"Ada": {"breakpoints": [0, 4], "densities": [[0, 4]], "tolerance": 0.125}}',
         {"--tolerance <1/8>": "start,end,Ada\n0,2,2\n2,4,6"}),
]

AGENTS = [
    Case("seems to count the rows", "#,start,end,Ada,Ben\n1,0,2,3,1\n2,2,5,1,4",
         {"--ignore '#'": PLOTS, "--columns 'value=#'": '{"#": {"breakpoints": [0, 2, 5], "values": [1, 2]}, ' + LISTED[1:]}),
    Case("'Row total' is read as an agent", "start,end,Ada,Ben,Cy,Row total\n0,2,3,1,0,4\n2,5,1,4,2,7",
         {"--ignore 'Cy,Row total'": PLOTS}, "--ignore Cy"),
    Case("'Total, all' is read as an agent", 'start,end,Ada,Ben,"Total, all"\n0,2,3,1,4\n2,5,1,4,5',
         {"--ignore '\"Total, all\"'": PLOTS}),
    Case("(kWh)' is read as an agent", 'start,end,Ada,Ben,"Total\n(kWh)"\n0,2,3,1,4\n2,5,1,4,5',
         {"--ignore 5": PLOTS}),
    Case("could be each row's end", "start,upper,Ada\n0,2,3\n2,5,1",
         {"--columns end=upper": "start,end,Ada\n0,2,3\n2,5,1",
          "--columns value=upper": "start,end,upper,Ada\n0,2,2,3\n2,4,5,1"}),
    Case("if it is each row's duration", "km,Ada,span\n10,3,4\n14,1,2",
         {"--columns duration=span": "start,end,Ada\n10,14,3\n14,16,1"}),
    Case("use the heading 'duration (min)'", "time,Ada,span\n09:00,3,60\n10:00,1,30",
         {"": "start,end,Ada\n09:00,10:00,3\n10:00,10:30,1"},
         edited="time,Ada,duration (min)\n09:00,3,60\n10:00,1,30"),
    Case("holds lengths", "start,end,Width,Ada\n0,2,1,3\n2,5,4,1",
         {"--columns value=Width": Twin("start,end,Width,Ada\n0,2,1,3\n2,5,4,1", "--columns value=3"),
          "--ignore Width": "start,end,Ada\n0,2,3\n2,5,1"}),
    Case("'Ben' holds yes and no", "start,end,Ada,Ben\n0,2,3,yes\n2,5,1,no",
         {"--columns value=Ben": "start,end,Ada,Ben\n0,2,3,1\n2,5,1,0"}),
    Case("'Cy' holds yes and no", "start,end,Ada,Ben,Cy\n0,2,3,yes,no\n2,5,1,no,yes",
         {"--columns value=Ben,value=Cy": "start,end,Ada,Ben,Cy\n0,2,3,1,0\n2,5,1,0,1"}, "--columns value=Ben"),
    Case("has numbers where weekdays", "Day,start,end,Ben\n3,09:00,10:00,1\n1,10:00,11:00,4",
         {"--columns value=Day": '{"Day": {"breakpoints": ["09:00", "10:00", "11:00"], "values": [3, 1]},'
                                 ' "Ben": {"breakpoints": ["09:00", "10:00", "11:00"], "values": [1, 4]}}'}),
    Case("if it is not an agent", "start,end,Ada,Ben,Access\n0,2,3,1,2nd door\n2,5,1,4,3rd door",
         {"--ignore Access": PLOTS}),
    Case("values nothing", "start,end,Ada,Ben,O'Neil\n0,2,3,1,0\n2,5,1,4,0",
         {"--ignore \"O'Neil\"": PLOTS}),
    Case("if its cells are rates", "start,end,Ada per m\n0,2,3\n2,5,1",
         {"--densities": Twin("start,end,Ada per m\n0,2,6\n2,5,3", "--no-densities"),
          "--no-densities": '{"Ada per m": {"breakpoints": [0, 2, 5], "values": [3, 1]}}'}),
    Case("unless you use", "start,end,Ada kW\n0,2,3\n2,5,1",
         {"--densities": '{"Ada kW": {"breakpoints": [0, 2, 5], "values": [6, 3]}}'}),
]

LAYOUTS = [
    Case("if it names each row's agent", "start,end,label,takings\n0,2,Ada,3\n2,5,Ben,4",
         {"--layout long": "agent,start,end,value\nAda,0,2,3\nBen,2,5,4"}),
    Case("both the column", "time,Mon,Tue\n09:00,3,1\n10:00,1,4",
         {"--layout rows": '{"09:00": {"breakpoints": ["Mon", "Tue", "Wed"], "values": [3, 1]},'
                           ' "10:00": {"breakpoints": ["Mon", "Tue", "Wed"], "values": [1, 4]}}',
          "--layout wide": "start,end,Mon,Tue\n09:00,10:00,3,1\n10:00,11:00,1,4"}),
    Case("if each row belongs to one agent", "start,end,stall,takings\n0,2,7,3\n0,2,9,1\n2,5,7,1\n2,5,9,4",
         {"--layout long": LISTED.replace("Ada", "7").replace("Ben", "9")}),
    Case("holds them", "a,b,Ada\n0,2,3\n2,7,1",
         {"--positions number": "start,end,b,Ada\n0,2,2,3\n2,4,7,1",
          "--columns start=<a>,end=<b>": "start,end,Ada\n0,2,3\n2,7,1",
          "--layout wide": "start,end,a,b,Ada\n0,1,0,2,3\n1,2,2,7,1"}),
    Case("if each row is an agent", "stall,north side,south side\nAda,3,1\nFish Co,1,4",
         {"--layout rows": UNITS.replace("Ben", "Fish Co"), "--layout wide": "start,end,north side,south side\n0,1,3,1\n1,2,1,4"}),
    Case("is an agent; if it holds positions", "mark,Ada,Ben\n10,3,1\n15,1,4",
         {"--positions number": "start,end,Ada,Ben\n10,15,3,1\n15,20,1,4"}, "--layout wide"),
    Case("as start and end would", "agent,left edge,right edge,value\nAda,0,2,3\nBen,2,5,4",
         {"--columns 'start=<left edge>,end=<right edge>'": "agent,start,end,value\nAda,0,2,3\nBen,2,5,4"}, "--layout long"),
    Case("is read as each row's agent", "start,end,Owner,Demand\n0,2,3,1\n2,5,1,4",
         {"--layout wide": '{"Owner": {"breakpoints": [0, 2, 5], "values": [3, 1]},'
                           ' "Demand": {"breakpoints": [0, 2, 5], "values": [1, 4]}}'}),
    Case("could both hold the values", "team,start,end,Ada,Ben\nred,0,2,3,1\nred,2,5,1,4",
         {"--columns value=<Ben>": "agent,start,end,value\nred,0,2,1\nred,2,5,4", "--layout wide": PLOTS},
         "--layout long"),
    Case("is read as each row's value", "agent,start,end,seats\nAda,0,2,30\nBen,1,5,12",
         {"--ignore seats": "agent,start,end,value\nAda,0,2,2\nBen,1,5,4"}),
    Case("or only label the rows", "stall,start,end,value,paid\nAda,0,2,3,9\nFish Co,2,5,4,9",
         {"--layout long": "agent,start,end,value\nAda,0,2,3\nFish Co,2,5,4",
          "--ignore paid,stall": "start,end,value\n0,2,3\n2,5,4"}, "--ignore paid"),
    Case("could both name the agents", "stall,mood,start,end\nAda,very keen,0,2\nFish Co,yes,1,5\nFish Co,very keen,5,6",
         {"--columns agent=<stall>": "agent,start,end\nAda,0,2\nFish Co,1,5\nFish Co,5,6",
          "--answers 'very keen=<3>'": "agent,start,end,value\nAda,0,2,3\nFish Co,1,5,1\nFish Co,5,6,3"}),
    Case("does not seem to be a stretch", "name,09:00,10:00,Total\nAda,3,1,4\nBen,1,4,5\nCy,1,1,2",
         {"--ignore Cy,Total": MORNING}, "--ignore Cy"),
    Case("'Total' is read as an agent", "name,09:00,10:00,fee\nAda,3,1,9\nTotal,4,5,9\nBen,1,4,9",
         {"--ignore fee,Total": MORNING}, "--ignore fee"),
    Case("'id' seems to count the rows", "name,09:00,10:00,11:00,12:00\nid,1,2,3,4\nAda,3,1,0,2",
         {"--ignore id": "time,Ada\n09:00,3\n10:00,1\n11:00,0\n12:00,2"}),
    Case("'Length' holds lengths", "agent,start,end,Length,value\nAda,0,2,2,3\nBen,2,5,3,4",
         {"--columns value=<Length>": "agent,start,end,value\nAda,0,2,2\nBen,2,5,3",
          "--ignore Length": "agent,start,end,value\nAda,0,2,3\nBen,2,5,4"}),
    Case("'paid' holds yes and no", "agent,start,end,value,paid\nAda,0,2,3,yes\nBen,2,5,4,yes",
         {"--columns value=<paid>": "agent,start,end,value\nAda,0,2,1\nBen,2,5,1"}, "--columns value=value"),
]

ANSWERS = [
    Case("or a known answer", "name,09:00,10:00\nAda,ideal,yes\nBen,yes,Very good",
         {"--answers 'ideal=3,Very good=<4>'": MORNING}, "--answers ideal=3"),
    Case("'Fine, thanks' is not a number", 'name,09:00,10:00\nAda,"Fine, thanks",yes\nBen,yes,4',
         {"--answers '\"Fine, thanks=<3>\"'": MORNING}),
    Case("if x means no", "name,09:00,10:00\nAda,✓,x\nBen,x,✓", {"--answers x=0": "start,end,Ada,Ben\n09:00,10:00,1,0\n10:00,11:00,0,1"}),
    Case("is text, and is left out", "start,end,Ada,Ben,Cy\n0,2,3,1,keen\n2,5,1,4,keen",
         {"--answers keen=<2>": "start,end,Ada,Ben,Cy\n0,2,3,1,2\n2,5,1,4,2"}),
    Case("a column of numbers for each", "start,end,Ada,Ben\n0,2,keen,\n2,5,,keen",
         {"--answers keen=<2>": "start,end,Ada,Ben\n0,2,2,0\n2,5,0,2"}, "--layout wide"),
    Case("'busy' stands for a worth", "name,Mon,Tue\nAda,9:00-10:00,busy\nBen,9:00-10:00,9:00-10:00",
         {"--answers busy=0": "name,Mon,Tue\nAda,9:00-10:00,\nBen,9:00-10:00,9:00-10:00"}),
    Case("a form's own columns", "Email,Name,09:00,10:00\na@example.org,Ada,3,1\nb@example.org,Ben,1,4",
         {"--columns agent=<Email>": MORNING.replace("Ada,Ben", "a@example.org,b@example.org")}),
]

ROLES = [
    Case("the hours 1 to 24", "hour,Ada\n" + "".join(f"{k},{k % 5}\n" for k in range(1, 25)),
         {"--labels end": "start_hour,end_hour,Ada\n" + "".join(f"{k - 1},{k},{k % 5}\n" for k in range(1, 25)),
          "--labels start": "start_hour,end_hour,Ada\n" + "".join(f"{k},{k + 1},{k % 5}\n" for k in range(1, 25))}),
    Case("is part of the date", "start,end,Ada,Ben\n2031-07-01,2031-07-04,3,2031\n2031-07-04,2031-07-09,1,2031",
         {"--columns value=Ben": "start,end,Ada,Ben\n2031-07-01,2031-07-04,3,2.031e3\n2031-07-04,2031-07-09,1,2.031e3"}),
    Case("gives each row's end", "until,Ada,Ben\n09:00,3,1\n10:00,1,4", {"--labels start": MORNING}),
    Case("exactly one start", "start,start,end,Ada,Ben\n08:45,09:00,10:00,3,1\n09:45,10:00,11:00,1,4",
         {"--columns start=<2>,end=<end>": MORNING}),
    Case("is read as the starts, and", "leaves,comes,Ada,Ben\n17:00,09:00,3,1",
         {"--columns start=<comes>,end=<leaves>": "start,end,Ada,Ben\n09:00,17:00,3,1"}),
    Case("but has no role", "start,end,doors,Ada,Ben\n09:00,10:00,08:45,3,1\n10:00,11:00,09:45,1,4",
         {"--columns start=<start>,end=<end>": MORNING, "--ignore doors": MORNING}),
    Case("'over' holds times", "start,length (min),over,Ada,Ben\n09:00,50,10:00,3,1\n10:00,50,11:00,1,4",
         {"--columns start=<start>,end=<over>": MORNING,
          "--ignore over": "start,end,Ada,Ben\n09:00,09:50,3,1\n10:00,10:50,1,4"}, "--columns duration=2"),
    Case("is not a weekday or a date", "Day,start,end,Ada,Ben\nopen day,09:00,10:00,3,1\nopen day,10:00,11:00,1,4",
         {"--ignore Day": MORNING}),
    Case("which column has the rows' days", "booked,held,time,Ada,Ben\nFri,Mon,09:00,3,1\nSat,Tue,09:00,1,4",
         {"--columns day=<held> --ignore <booked>": WEEK}, "--step 1h"),
    Case("are not times of day", "surveyed,start,end,Ada,Ben\n2031-07-21,0,2,3,1\n2031-07-22,2,5,1,4",
         {"--ignore <surveyed>": PLOTS}),
    Case("holds times of day too", "date,time,Ada,Ben\n2031-07-21 09:00,09:00,3,1",
         {"--ignore <time>": DATED}, "--columns day=date --step 1h"),
]

POSITIONS = [
    Case("or plain numbers; say which", "time,Ada\n0900,3\n0930,1\n1000,2",
         {"--positions clock": "start,end,Ada\n09:00,09:30,3\n09:30,10:00,1\n10:00,10:30,2",
          "--positions number": "start,end,Ada\n9e2,930,3\n930,1000,1\n1000,1070,2"}),
    Case("are read as plain numbers", "start,end,Ada,Ben\n20310701,20310704,3,1\n20310704,20310709,1,4",
         {"--positions date": DAYS}),
    Case("dates with no year", "day,Ada\n1.5,3\n2.5,1",
         {"--positions number": "start,end,Ada\n3/2,2.5,3\n2.5,3.5,1"}),
    Case("is not a time of day", "day,start_hour,end_hour,Ada,Ben\nMon,900,1000,3,1\nTue,900,1000,1,4",
         {"--positions clock": WEEK}),
    Case("looks like a date or a time", "start;end;Ada;Ben\n09.00;10.00;3;1\n10.00;11.00;1;4",
         {"--positions clock": MORNING}),
    Case("the day or the month first", "start,end,Ada\n01/07/2031,02/07/2031,3",
         {"--date-order day-first": Twin("start,end,Ada\n2031-07-01,2031-07-02,3", "--no-inclusive"),
          "--date-order month-first": Twin("start,end,Ada\n2031-01-07,2031-02-07,3", "--no-inclusive")}),
    Case("is for weekdays that have no dates", MORNING, {"without --week-starts": MORNING}, "--week-starts Thu"),
    Case("to start as the rows do", "day,Ada\nThu,3\nFri,1\nMon,2\nTue,5",
         {"--week-starts Thu": Twin("start,end,Ada\nMon,Tue,2\nTue,Wed,5\nThu,Fri,3\nFri,Sat,1", "--week-starts Thursday")}),
    Case("runs past Sunday", "day,Ada\nSat,3\nSun,1\nMon,2",
         {"--week-starts Mon": "day,Ada\nMon,2\nSat,3\nSun,1"}),
]

ENDS = [
    Case("is for a single column", PLOTS, {"without --step": PLOTS}, "--step 1"),
    Case("needs a column of ends", "time,Ada,Ben\n09:00,3,1\n10:00,1,4", {"without --inclusive": MORNING}, "--inclusive"),
    Case("whole numbers or decimals", "start,end,Ada\n0,100/3,3\n100/3,50,1",
         {"without --inclusive": "start,end,Ada\n0,33 1/3,3\n33 1/3,50,1"}, "--inclusive"),
    Case("a day before the next", "start,end,Ada,Ben\n2031-07-01,2031-07-03,3,1\n2031-07-04,2031-07-08,1,4",
         {"--inclusive": DAYS,
          "--no-inclusive": "start,nights,Ada,Ben\n2031-07-01,2,3,1\n2031-07-04,4,1,4"}),
    Case("as its last day begins", "start,end,Ada\n2031-07-01,2031-07-03,3",
         {"--inclusive": "start,nights,Ada\n2031-07-01,3,3"}),
    Case("the ends may be inclusive", "start,end,Ada\n09:00,09:59,3\n11:00,11:59,1",
         {"--inclusive": "start,end,Ada\n09:00,10:00,3\n11:00,12:00,1"}),
    Case("one short of the next", "start,end,Ada,Ben\n0,1,3,1\n2,4,1,4", {"--inclusive": PLOTS}),
    Case("is not after the start", "start,end,Ada\n1,1,3\n2,4,1\n7,8,2",
         {"--inclusive": "start,end,Ada\n1,2,3\n2,5,1\n7,9,2"}),
    Case("each date is read as that day alone", "date,Ada\n2031-07-01,yes\n2031-07-04,no\n2031-07-09,yes",
         {"--step <3d>": "start,end,Ada\n2031-07-01,2031-07-04,1\n2031-07-04,2031-07-07,0\n2031-07-09,2031-07-12,1"}),
    Case("the last days of months", "date,Ada\n2031-06-30,3\n2031-07-31,1",
         {"--labels end": "start,end,Ada\n2031-06-01,2031-07-01,3\n2031-07-01,2031-08-01,1",
          "--labels start": "start,end,Ada\n2031-06-30,2031-07-31,3\n2031-07-31,2031-08-31,1"}),
    Case("its row's first day", "date,Ada\n2031-07-13,3\n2031-07-20,1",
         {"--labels end": "start,end,Ada\n2031-07-07,2031-07-14,3\n2031-07-14,2031-07-21,1",
          "--step 1d": "start,nights,Ada\n2031-07-13,1,3\n2031-07-20,1,1"}),
    Case("one position does not say", "time,Ada\n09:00,3", {"--step <1h>": "start,end,Ada\n09:00,10:00,3"}),
    Case("list different positions", "agent,time,value\nAda,09:00,3\nAda,10:00,1\nBen,10:30,4",
         {"--step <30min>": "agent,start,end,value\nAda,09:00,09:30,3\nAda,10:00,10:30,1\nBen,10:30,11:00,4"}),
    Case("the steps are uneven", "km,Ada\n0,3\n2,1\n7,4", {"--step <2>": "start,end,Ada\n0,2,3\n2,4,1\n7,9,4"}),
    Case("each day has one time", "time,Ada\nMon 09:00,3\nTue 14:00,1",
         {"--step <1h>": "start,end,Ada\nMon 09:00,Mon 10:00,3\nTue 14:00,Tue 15:00,1"}),
    Case("through the night", "time,Ada,Ben\nMon 09:00,3,1\nTue 09:00,1,4", {"--step <1h>": WEEK}),
]

ZONES = [
    Case("are in several zones",
         calendar(("Ada", ";TZID=Europe/London:20310721T080000", ";TZID=Europe/London:20310721T090000"),
                  ("Ben", ";TZID=Europe/Berlin:20310721T100000", ";TZID=Europe/Berlin:20310721T110000")),
         {"--zone <Europe/Berlin>": Twin("agent,start,end\nAda,2031-07-21 09:00,2031-07-21 10:00\n"
                                         "Ben,2031-07-21 10:00,2031-07-21 11:00", BERLIN)}),
    Case("is unknown; use", calendar(("Ada", ":20310721T070000Z", ":20310721T080000Z"), head="X-WR-TIMEZONE:Campus\n"),
         {"--zone <Europe/Berlin>": Twin("agent,start,end\nAda,2031-07-21 09:00,2031-07-21 10:00", BERLIN)}),
    Case("some have none", "start,end,Ada,Ben\n2031-07-21T07:00Z,2031-07-21 10:00,3,1",
         {"--zone <Europe/Berlin>": Twin(DATED, BERLIN)}),
    Case("several offsets", "start,end,Ada\n2031-03-29T22:00+01:00,2031-03-30T06:00+02:00,1",
         {"--zone <Europe/Berlin>": Twin("start,end,Ada\n2031-03-29 22:00,2031-03-30 06:00,1", BERLIN)}),
    Case("the positions have no dates", PLOTS, {"without --zone": PLOTS}, BERLIN),
    Case("has its own clocks",
         '{"calendar": {"kind": "date", "unit": "minute", "origin": "2031-07-21"}, "agents": {'
         '"Ada": {"breakpoints": [540, 600], "values": [3]}, "Ben": {"breakpoints": [540, 600], "values": [1]}}}',
         {"without --zone": DATED}, BERLIN),
]

NETWORKS = [
    Case("the edges of a network", STREETS, {"--shape network": NETWORK}),
    Case("is read as one line", "from,to,length,Ada\n1,2,40,3\n2,3,25,1",
         {"--shape network": '{"agents": ["Ada"], "edges": [{"from": "1", "to": "2", "length": 40, "values": [3]},'
                             ' {"from": "2", "to": "3", "length": 25, "values": [1]}]}'}),
    Case("has no heading; add one", "from,to,length,Ada,Ben,Cy,\nn1,n2,4,3,1,2,7\nn2,n3,2,1,4,2,9",
         {"--ignore 'Cy,column 7'": NETWORK}, AS_NETWORK + " --ignore Cy"),
    Case("only adds the others up", "from,to,length,Ada,Ben,Cy,Total\nn1,n2,4,3,1,2,6\nn2,n3,2,1,4,2,7",
         {"--ignore Cy,Total": NETWORK}, AS_NETWORK + " --ignore Cy"),
    Case("may number the edges", "no,from,to,length,Ada,Cy\n" + "".join(f"{k},hub,{k},4,3,1\n" for k in range(6)),
         {"--ignore Cy,no": Twin("from,to,length,Ada\n" + "".join(f"hub,{k},4,3\n" for k in range(6)), AS_NETWORK)},
         AS_NETWORK + " --ignore Cy"),
    Case("or for GeoJSON", NETWORK, {"without --ignore": Twin(STREETS, AS_NETWORK)}, "--ignore Ben"),
    Case("leave that option out", STREETS, {"without --grid": NETWORK}, AS_NETWORK + " --grid 1"),
    setting("the separation is missing", NETWORK, {"--separation <1>": '{"separation": 1, ' + NETWORK[1:]},
            command="mms FILE"),
]

SETTINGS = [
    setting("the separation is missing", PLOTS, {"--separation <1>": '{"separation": 1, ' + LISTED[1:]},
            command="mms FILE"),
    setting("if they are hours", PLOTS, {"--separation 1/2": '{"separation": 0.5, ' + LISTED[1:]},
            "--separation 0:30", "mms FILE"),
    setting("needs a grid, such as", MORNING,
            {"without --shortest": MORNING, "--grid 15min": Twin(MORNING, "--grid 0:15 --shortest 0:30"),
             "--grid rows": Twin(MORNING, "--grid ROWS --shortest 30")}, "--shortest 30min"),
    setting("is not a step", PLOTS,
            {"--grid 1": '{"grid": 1, ' + LISTED[1:], "--grid rows": '{"grid": "rows", ' + LISTED[1:]}, "--grid hourly"),
    setting("exists needs a grid", PLOTS,
            {"--grid 1": '{"grid": 1, ' + LISTED[1:], "--grid rows": '{"grid": "rows", ' + LISTED[1:]},
            command="exists FILE --separation 0 --require mms-fair"),
    setting("changes nothing", PLOTS, {"without --unbroken": '{"grid": 1, ' + LISTED[1:]}, "--grid 1 --unbroken"),
    Case("closes nothing", PLOTS, {"without --closed": PLOTS}, "--closed unlisted"),
    setting("does not work on a pie", PLOTS,
            {"without --method": '{"shape": "pie", ' + LISTED[1:], "--shape cake": Twin(LISTED, "--method appendix-a")},
            "--shape pie --method appendix-a"),
]

PLANS = [
    plan("save it as UTF-8", "cyrillic.csv", "agent,start,end\nЮлия,0,1".encode("cp1251"),
         {"": "agent,start,length\nЮлия,0,1"}, edited="agent,start,end\nЮлия,0,1"),
    plan("no column gives positions", "plots.csv", "agent,left,right\nAda,0,2\nBen,2,5",
         {"--plan-columns start=<left>,end=<right>": "agent,start,end\nAda,0,2\nBen,2,5"}),
    plan("but has no role", "morning.csv", "agent,start,end,doors\nAda,09:00,10:00,08:45\nBen,10:00,11:00,09:45",
         {"--plan-columns start=<start>,end=<end>": "agent,start,end\nAda,09:00,10:00\nBen,10:00,11:00"}),
    plan("end on whole days", "days.csv", "agent,start,end\nAda,2031-07-01,2031-07-03",
         {"--ends inclusive": "agent,start,nights\nAda,2031-07-01,3", "--ends exclusive": "agent,start,nights\nAda,2031-07-01,2"}),
    plan("can wrap round only", "plots.csv", "agent,start,end\nAda,4,1\nBen,1,4",
         {"--shape pie": Twin("agent,start,end\nAda,4,6\nBen,1,4", "--shape pie")}),
    plan("which column has the rows' days", "week.csv",
         "agent,booked,paid,held,start,end\nAda,Fri,Sat,Mon,09:00,10:00",
         {"--plan-columns day=<held>": "agent,start,end\nAda,Mon 09:00,Mon 10:00"},
         edited="agent,held,start,end\nAda,Mon,09:00,10:00"),
    plan("leave the column out of the file", "line.csv", "agent,signed,start,end,fee\nAda,2031-07-21,0,2,40",
         {"": "agent,start,length\nAda,0,2"}, edited="agent,start,end,fee\nAda,0,2,40"),
    plan("name the one to read 'Rota'", "line.csv", workbook(May="agent,start,end\nAda,0,1", June="agent,start,end\nAda,0,2"),
         {"": "agent,start,end\nAda,0,2"},
         edited=workbook(May="agent,start,end\nAda,0,1", Rota="agent,start,end\nAda,0,2")),
    plan("looks like a date or a time", "morning.csv", "agent;start;end\nAda;09.00;10.00\nBen;10.00;11.00",
         {"--positions clock": "agent,start,end\nAda,09:00,10:00\nBen,10:00,11:00"}),
    plan("the day or the month first", "days.csv", "agent,start,nights\nAda,01/07/2031,2",
         {"--date-order day-first": "agent,start,nights\nAda,2031-07-01,2",
          "--date-order month-first": "agent,start,nights\nAda,2031-01-07,2"}),
    plan("by their times in UTC", "week.csv", calendar(("Ada", ":20310721T090000Z", ":20310721T093000Z")),
         {"--zone <Etc/GMT-1>": "agent,start,end\nAda,Mon 10:00,Mon 10:30"}),
    plan("has no time zone", "dated.csv", calendar(("Ada", ":20310721T070000Z", ":20310721T073000Z")),
         {"--zone <Europe/Berlin>": Twin("agent,start,end\nAda,2031-07-21 09:00,2031-07-21 09:30", BERLIN)}),
    setting("the plan is of a pie", saved_plan_of_a_pie,
            {"--shape pie": Twin("agent,start,end\nAda,0,1\nBen,2,3", "--shape pie")},
            command="mms plots.csv --separation 0 --keep FILE"),
]
# fmt: on

CASES = [
    *FILES,
    *AGENTS,
    *LAYOUTS,
    *ANSWERS,
    *ROLES,
    *POSITIONS,
    *ENDS,
    *ZONES,
    *NETWORKS,
    *SETTINGS,
    *PLANS,
]
