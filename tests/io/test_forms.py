"""A form's own columns, the words in cells, languages, hours and hidden sheets."""

# Each table stays on one line where it can, so that it is seen whole.
# ruff: noqa: E501

import io
import re
import shlex
import warnings
import zipfile

import openpyxl
import pandas as pd
import pytest

from exactcake import InputError, InputWarning, from_frame, show
from exactcake.model.names import entries_of
from tests.io.test_reading import FREE, KM, TABLES, WEEK, same_values
from tests.io.test_tables import saved, workbook

pytestmark = pytest.mark.filterwarnings("ignore::exactcake.InputWarning")


@pytest.fixture
def account(tmp_path):
    def run(content, **options):
        (tmp_path / "t").write_bytes(content.encode() if isinstance(content, str) else content)
        return show(tmp_path / "t", **options)

    return run


def assert_same(found, wanted):
    assert (found.names, found.axis, found.span) == (wanted.names, wanted.axis, wanted.span)
    assert same_values(found, wanted)


LAYOUTS = {
    "wide": WEEK,
    "long": FREE,
    "rows": "Band,Mon 9:00,Mon 10:00,Tue 9:00\nIda,1,1,0\nOlaf,0,1,1\n",
    "free": "Band,Day,From,To\nIda,Mon,9:00,11:00\nIda,Tue,9:00,10:00\nOlaf,Mon,10:00,11:00\n",
    "lists": "Band,Frei [Montag],Frei [Dienstag]\nIda,9h-11h,9h-10h\nOlaf,10h-11h,\n",
}
OWN_COLUMNS = {
    "Timestamp,Username": "6/1/2031 10:00:00,{name}@example.org",
    "ID,Start time,Completion time,Email,Name": "{j},2/17/31 9:14:0{j},2/17/31 9:16:4{j},anonymous,",
    "Tidstämpel,Phone": "2031-06-01 10:07,555010{j}",
}


@pytest.mark.parametrize("own", OWN_COLUMNS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_forms_own_columns_are_left_out_in_every_layout(account, layout, own):
    header, *rows = LAYOUTS[layout].splitlines()
    rows = [f"{OWN_COLUMNS[own].format(j=j, name=row[:3])},{row}" for j, row in enumerate(rows, 1)]
    found = account("\n".join([f"{own},{header}", *rows]))
    assert_same(found.instance, account(LAYOUTS[layout]).instance)
    assert [use.text for use in found.columns if use.role == "left out"] == own.split(",")


def test_addresses_name_the_agents_if_nothing_else_does_or_on_request(account):
    form = "ID,Timestamp,Email,Mon,Tue\n1,6/1/2031 10:00:07,i@example.org,1,2\n"
    assert account(form).instance.names == ("i@example.org",)
    teams = "Email,Floor,Mon,Tue\ni@example.org,top,1,2\no@example.org,top,2,1\n"
    assert account(teams).instance.names == ("i@example.org", "o@example.org")
    assert account("Code,Floor,Mon,Tue\nA1,top,1,2\nB2,low,2,1\n").instance.names == ("A1", "B2")
    free = "Name,Email,From,To\nIda,i@example.org,9:00,10:00\n"
    assert account(free).instance.names == ("Ida",)
    assert account(free, ignore="Name").instance.names == ("i@example.org",)
    assert "columns=['agent=NAME']" in show(TABLES / "form_email_a.csv").notes[0]
    found = show(TABLES / "form_email_a.csv", columns="agent=Email Address")
    assert found.instance.names == ("k@example.org", "m@example.org", "o@example.org")


@pytest.mark.parametrize(
    "table",
    [
        "Timestamp,Sun,Phone,site\n2031-07-07 09:14:02,1,2,a\n2031-07-07 09:15:02,2,1,b\n",
        "Who,Start time,End time,Phone\nSun,2031-07-07 09:14:02,2031-07-07 09:16:02,3\n",
    ],
)  # fmt: skip
def test_timestamps_that_place_the_rows_stay(account, table):
    found = account(table)
    assert found.instance.axis.kind == "date" and "Sun" in found.instance.names
    assert [use.role for use in found.columns if use.text == "Phone"] == ["value"]


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("date,year,month,day,A\n31 Mar 2031,2031,3,31,5\n1 Apr 2031,2031,4,1,2\n", "A"),
        ("Zeit;Jahr;Tag;A\n2031-03-31 09:00;2031;31;5\n2031-03-31 10:00;2031;31;2\n", "A"),
        ("year,month,day,hour,A\n2031,3,17,9,5\n2031,3,17,10,2\n", "A"),
        ("who,date,year\nA,2031-03-30,2031\nA,2031-03-31,2031\n", "A"),
        ("datum,rok,A\n2031-03-30,2031,5\n2031-03-31,2031,2\n", "A"),
        ("date,Day,A\n2031-03-30,4,5\n2031-03-31,4,2\n", "Day A"),
    ],
)
def test_parts_of_a_date_are_no_agents(account, table, names):
    found = account(table)
    assert found.instance.names == tuple(names.split())
    assert [use.text for use in found.columns if use.role == "value"] in ([], names.split())


@pytest.mark.parametrize(
    ("parts", "whole"),
    [
        ("year,month,day,A\n2031,3,31,5\n2031,4,1,2\n", "date,A\n2031-03-31,5\n2031-04-01,2\n"),
        ("Tag;Monat;Jahr;A\n31;3;2031;5\n1;4;2031;2\n", "date,A\n2031-03-31,5\n2031-04-01,2\n"),
        ("year,month,A\n2031,12,5\n2032,1,2\n", "start,end,A\n2031-12-01,2032-01-01,5\n2032-01-01,2032-02-01,2\n"),
        ("year,month,day,hour,A\n2031,3,17,23,5\n2031,3,18,0,2\n", "time,A\n2031-03-17 23:00,5\n2031-03-18 00:00,2\n"),
    ],
)  # fmt: skip
def test_a_date_may_be_in_several_columns(account, parts, whole):
    assert account(parts).instance == account(whole).instance


OUTLOOK = "Subject,Start Date,Start Time,End Date,End Time,All day event\n"
LABELS = "Name,Slot 1,Slot 2\nIda,1,2\nOlaf,3,2\n"
HOURS = "".join(f"{j},{j % 5}\n" for j in range(1, 25))


@pytest.mark.parametrize(
    ("table", "clean", "options"),
    [
        (OUTLOOK + "Ida,3/17/2031,9:00 AM,3/17/2031,1:00 PM,False\nOlaf,3/18/2031,9:00 AM,3/18/2031,11:00 AM,False",
         "who,start,end\nIda,2031-03-17 09:00,2031-03-17 13:00\nOlaf,2031-03-18 09:00,2031-03-18 11:00", {}),
        ("Timestamp,Name,Slot 1,Slot 2\n3/14/2031 9:14:02,Ida,1,2\n3/14/2031 10:11:42,Olaf,3,2", LABELS, {}),
        ("name,start,end,Year,Month,value\nIda,0,1,2031,3,5\nOlaf,0,2,2031,3,4", "name,start,end,value\nIda,0,1,5\nOlaf,0,2,4", {}),
        ("name,Year,Month,Email\nIda,2031,2,1\nOlaf,2030,4,5", "name,0,1,2\nIda,2031,2,1\nOlaf,2030,4,5", {"layout": "rows"}),
        ("start_hour,A\n" + HOURS, "start_hour,end_hour,A\n" + "".join(f"{j},{j + 1},{j % 5}\n" for j in range(1, 25)), {}),
        ("Name,Mon\nIda,9:00-10:00;\nOlaf,9:00-10:00;11:00-12:00;", "Name,Mon\nIda,9:00-10:00\nOlaf,9:00-10:00;11:00-12:00", {}),
    ],
)  # fmt: skip
def test_tables_near_the_line_between_a_form_and_none(account, table, clean, options):
    assert_same(account(table, **options).instance, account(clean).instance)


def test_agents_may_be_called_after_the_parts_of_a_date(account):
    table = "start,end,Year,Month,Day\n0,1,3,2,1\n1,2,3,5,1\n"
    assert account(table).instance.names == ("Year", "Month", "Day")
    assert account("Year,Month,Day,A\n24,3,17,3\n24,3,18,4\n").instance.span == (17, 19)


def test_the_answers_on_a_scale_are_no_names(account):
    table = "Mon,Tue,Name\n5 - Ideal,1 - Poor,Ida\n3 - Fine,5 - Ideal,Olaf\n"
    assert_same(account(table).instance, account("Name,Mon,Tue\nIda,5,1\nOlaf,3,5").instance)
    assert account("Room,Floor,Mon\n1 - East,top,1\n2 - West,low,4").instance.names[0] == "1 - East"
    assert account("start,end,A,B\n0,1,5 - Ideal,2\n1,2,1 - Poor,7").instance.names == ("A", "B")
    with pytest.raises(InputError):
        account("Mon,Tue\n5 - Ideal,1 - Poor\n3 - Fine,5 - Ideal\n")


def test_a_list_that_steps_back_at_noon_is_questioned(account):
    assert "write 13:00" in account('name,free\nIda,"9-12, 1-5"\nOlaf,10-11').notes[0]


def test_a_part_of_the_date_is_an_agent_on_request(account):
    table = "date,Day,A\n2031-03-30,30,5\n2031-03-31,31,2\n"
    assert "columns=['value=Day']" in account(table).notes[0]
    assert account(table, columns="value=Day").instance.names == ("Day", "A")


def test_a_name_may_start_with_a_digit(account):
    assert (
        account("name,Mon\n4 Seasons,9:00-11:00\nBen,9:00-10:00\n").instance.names[0] == "4 Seasons"
    )


SCALE = "start,end,Ida,Olaf\n0,2,Ideal,Poor\n2,5,Poor,Fine\n"
WORTHS = {"Ideal": 3, "Fine": 2, "Poor": 1, "Yes, gladly": 3, "Busy": 0, "x": 0}


@pytest.mark.parametrize(
    ("table", "clean"),
    [
        (SCALE, KM),
        ("start,end,Ida,Olaf\n0,2,Ideal,1\n2,5,Poor,2\n", KM),
        ("start,end,Ida,Olaf\n0,2,Ideal,yes\n2,5,1,Fine\n", KM),
        ('name,0-2,2-5\nIda,"Yes, gladly",yes\nOlaf,yes,Fine\n', KM),
        ("name,start,end,wish\nIda,0,2,Ideal\nIda,2,5,Poor\nOlaf,0,2,Poor\nOlaf,2,5,Fine\n", KM),
        ("name,Mon,Tue\nIda,9:00-11:00,9:00-10:00\nOlaf,10:00-11:00,Busy\n", FREE),
        ("name,Mon 9:00,Mon 10:00,Tue 9:00\nIda,✓,✓,x\nOlaf,x,✓,✓\n", WEEK),
    ],
)
def test_following_the_advice_on_words_gives_the_right_table(cli, cli_json, tmp_path, table, clean):
    (tmp_path / "t").write_text(table)
    (tmp_path / "clean").write_text(clean)
    options = []
    for _ in WORTHS:
        with warnings.catch_warnings(action="default"):
            _, out, err = cli("show", tmp_path / "t", *options)
        assert "--ignore" not in err
        advised = re.search(r"--answers ('.*?'|\S+)", " ".join((out + err).split()))
        if not advised:
            break
        (entry,) = shlex.split(advised[1].rstrip("."))
        worth = WORTHS[entries_of(entry)[-1].rpartition("=")[0]]
        options += "--answers", entry.replace("=N", f"={worth}")
    assert options
    shares = [
        cli_json("mms", tmp_path / name, "--separation", 0, "--parts", 3, *own)["shares"]
        for name, own in (("t", options), ("clean", []))
    ]
    assert shares[0] == shares[1]


def test_answers_replace_the_usual_ones_and_may_be_symbols(account):
    table = "start,end,Ida,Olaf\n0,2,++,-\n2,5,MAYBE,?\n"
    answers = {"++": 3, "-": 1, "maybe": 1, "?": 2}
    found = account(table, answers=answers)
    assert found.instance == account(KM).instance and not found.notes
    assert from_frame(pd.read_csv(io.StringIO(table)), 0, answers=answers) == found.instance
    assert account(KM, answers="Idael=3").notes == ("answers: 'idael' matches no cell",)


@pytest.mark.parametrize("answers", ["Ideal", "=3", "1=3", "a=high", "a=-1", "a=1,A=2", "a=1,5", 7])
def test_a_bad_answer_is_refused(account, answers):
    with pytest.raises(InputError, match="answers: '"):
        account(SCALE, answers=answers)


def test_answers_are_for_the_table_and_not_for_a_plan_or_a_network(refused, tmp_path):
    table, plan = tmp_path / "table", tmp_path / "plan"
    table.write_text(WEEK)
    plan.write_text("name,Mon,Tue\nIda,9:00-10:00,Busy\nOlaf,,9:00-10:00\n")
    error = refused("assess", table, plan, "--separation", 0)
    assert "'Busy' is not a range" in error and "--answers" not in error
    table.write_text("from,to,length,Ida\na,b,1,Ideal\n")
    assert "--answers" in refused("show", table, "--shape", "network", "--answers", "Ideal=3")


@pytest.mark.parametrize("question", ["Free [Monday],Free [Tuesday]", "Frei [Mo],Frei [Di]"])
def test_named_times_are_not_placed_by_when_the_form_was_sent(account, question):
    table = f'Timestamp,Name,{question}\n2/17/2031 9:14:02,Ida,"Morning, Afternoon",\n2/18/2031 16:40:55,Olaf,Evening,Morning\n'
    with pytest.raises(InputError, match=r"'Morning, Afternoon' is not.*answers="):
        account(table)
    found = account(table, answers='"Morning, Afternoon=2",Evening=1,Morning=1')
    assert found.instance == account("name,Mon,Tue\nIda,2,0\nOlaf,1,1\n").instance


@pytest.mark.parametrize(
    ("table", "clean"),
    [
        ("deň,A\npo,1\nut,2\nst,3\npi,4\n", "day,A\nMon,1\nTue,2\nWed,3\nFri,4\n"),
        ("deň,A\nUt,1\nSt,2\nŠt,3\n", "day,A\nTue,1\nWed,2\nThu,3\n"),
        ("start,end,A\nst 14.5.2031,št 15.5.2031,1\n", "start,end,A\n14.5.2031,15.5.2031,1\n"),
        ("start,end,A\n14 października 2031,14 listopada 2031,1\n", "start,end,A\n2031-10-14,2031-11-14,1\n"),
        ("start,end,A\n14 rujna 2031,14 listopada 2031,1\n", "start,end,A\n2031-09-14,2031-10-14,1\n"),
        ("start,end,A\n14 out 2031,15 out 2031,1\n", "start,end,A\n2031-10-14,2031-10-15,1\n"),
    ],
)  # fmt: skip
def test_a_column_has_one_language(read, table, clean):
    assert read(table, 0) == read(clean, 0)


@pytest.mark.parametrize(("form", "hour"), [("{}", 1), ("{:02}:00", 60)])
def test_hours_from_1_to_24_are_ends(read, form, hour):
    table = "hour,A\n" + "".join(f"{form.format(j)},{j % 5}\n" for j in range(1, 25))
    with pytest.warns(InputWarning, match="labels='start'"):
        ends = read(table, 0)
    starts = read(table, 0, labels="start")
    assert [x / hour for x in (*ends.span, *starts.span)] == [0, 24, 1, 25]


def test_only_a_true_sum_is_called_one(account):
    def notes(last):
        rows = (f"{j},{j + 1},{'0,0,0' if j < 60 else last}\n" for j in range(70))
        return account("start,end,A,B,C\n" + "".join(rows)).notes

    assert notes("1,2,4") == ()
    assert [note[:25] for note in notes("1,2,3")] == ["the column 'C' is the sum"]


def test_a_hidden_sheet_is_read_only_on_request(account):
    book = openpyxl.load_workbook(io.BytesIO(workbook([["start", "end", "Old"], [0, 1, 1]], [["name", "8:00", "9:00"], ["Cy", 1, 2]])))  # fmt: skip
    book["Sheet1"].sheet_state = "veryHidden"
    found = account(saved(book))
    assert found.instance.names == ("Cy",) and re.search("only the sheet 'Sheet2'", found.notes[0])
    assert account(saved(book), sheet="Sheet1").instance.names == ("Old",)


def test_merged_cells_are_found_in_any_quotes(account):
    source = zipfile.ZipFile(io.BytesIO(workbook([["start", "end", "A", "B"], [0, 1, 1]])))
    merged = b"</sheetData><mergeCells><mergeCell  ref = 'C2:D2'/></mergeCells>"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</sheetData>", merged))
    with pytest.raises(InputError, match="C2:D2 are merged"):
        account(file.getvalue())
