"""Unfold lists of free times into a long table, with one range in each row.

A cell may list several ranges. So may a row, in a column for each day or for each agent.
"""

import re

from exactcake.io.positions import headings, vocabulary
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.ranges import ranges_listed
from exactcake.io.positions.weekdays import in_english
from exactcake.io.tables.answers import advice, is_missing, worth_of_answer
from exactcake.io.tables.fields import Field, in_plain_form
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import HeadedTable
from exactcake.model.errors import InputError, located, note, quoted
from exactcake.model.progress import ticking

# This matches a list such as 9-12, 1-5.
_PAST_NOON = re.compile(r"(?<![\d:.])(9|1[012]) ?[,;] ?[1-5] ?- ?\d(?![\d:.])")


def unfolded(table: HeadedTable) -> tuple[HeadedTable, list[Field]]:
    """Return the long table, and the fields that were unfolded. Any other table stays as it is."""
    fields = [field for field in table.fields if field.title is not INDEX or field.is_text]
    with_ranges = [field for field in fields if _has_ranges(field)]
    if not with_ranges:
        return table, []
    days = _days_in_headings(with_ranges, fields)
    # A column under a day is a list whatever it holds. So is one that says only no.
    lists = [field for field in fields if field in with_ranges or field in days or _is_empty(field)]
    others = [field for field in fields if field not in lists]
    if not days and any(map(is_no_label, others)):
        return table, []

    rows, sources, ranges = _each_range(lists)
    places = lists[0].places.subset(rows)
    title = with_ranges[0].title if len(with_ranges) == 1 and not days else "times"
    times = in_plain_form(Field(title, with_ranges[0].number, ranges, places))
    made = [times]
    # A list's heading is a day, or else an agent if the rows name none.
    has_names = any(field.kind == "text" for field in others)
    has_days = any(field.holds_days for field in others)
    if days:
        made.append(Field("day", 0, [days.get(field) for field in sources], places))
    elif not has_names:
        made.append(Field("agent", 0, [field.title for field in sources], places))
    elif len(with_ranges) > 1 and times.start_kind == "clock" and not has_days:
        _question_one_day(with_ranges)

    if has_names:
        unused_rows = set(range(len(lists[0].cells))) - set(rows)
        absent = [lists[0].places.at(i) for i in sorted(unused_rows)]
    else:
        absent = [field.label for field in lists if field not in sources]
    for place in absent:
        note(f"{place} lists no times, and is left out")
    repeated = [field.subset(rows) for field in others]
    return table._replace(fields=repeated + made), lists


def _each_range(lists: list[Field]) -> tuple[list[int], list[Field], list[object]]:
    """List all the ranges, row by row. The first two lists have each one's row and field."""
    rows: list[int] = []
    sources: list[Field] = []
    ranges: list[object] = []
    for i in ticking(range(len(lists[0].cells)), "unfolding the lists", every=256):
        for field in lists:
            own = _ranges_in(field, i)
            rows += [i] * len(own)
            sources += [field] * len(own)
            ranges += own
    return rows, sources, ranges


def has_lists(table: HeadedTable) -> bool:
    """Say whether some cells, below the header, are ranges of times."""
    with_ranges = [field for field in table.fields if _has_ranges(field)]
    has_times = any(field.start_kind != "number" for field in with_ranges)
    return has_times or bool(with_ranges and _days_in_headings(with_ranges, table.fields))


def _has_ranges(field: Field) -> bool:
    """Say whether the field holds ranges, or else has some range of times among its words."""
    if field.kind == "range":
        return True
    if field.kind == "number" or headings.names_remarks(field.heading):
        return False
    firsts = (ranges_listed(cell)[0] for cell in field.sample)
    return any(kind_of(first) == "range" and re.search("[:h]", str(first)) for first in firsts)


def _is_empty(field: Field) -> bool:
    return all(worth_of_answer(cell) == 0 for cell in field.sample)


def is_no_label(field: Field) -> bool:
    """Say whether the field holds worths or positions, so that the table has no mere lists."""
    has_worths = field.kind == "number" or field.holds_answers
    return has_worths or field.start_kind == "clock" or headings.side(field.heading) is not None


def _days_in_headings(with_ranges: list[Field], fields: list[Field]) -> dict[Field, object]:
    """Find the fields that are headed by a day, if those with ranges are."""
    titles = {field: headings.after_question(field.title) for field in fields}
    candidates = [field for field in fields if field in with_ranges or _is_empty(field)]
    english = dict(zip(candidates, in_english([titles[field] for field in candidates])))
    titles |= english
    days = {field: day for field, day in titles.items() if kind_of(day) in ("week", "date")}
    strays = [field for field in with_ranges if field not in days]
    if len(strays) == len(with_ranges):
        return {}
    if strays:
        raise InputError(f"{strays[0].label} has times, but no day as the others do")
    return days


def _ranges_in(field: Field, i: int) -> list[object]:
    cell = field.cells[i]
    if is_missing(cell) or worth_of_answer(cell) == 0:
        return []
    with located(field.column().at(i)):
        ranges = ranges_listed(cell)
        if kind_of(ranges[0]) not in ("range", "date", "week") and not re.search(r"\d", str(cell)):
            remedy = advice(cell, worth="0")
            raise InputError(f"{quoted(cell)} is not a range of times such as 9:00-12:00{remedy}")
    if _PAST_NOON.search(str(cell)):
        note(f"{quoted(cell)} steps back, and is sorted; for the afternoon, write 13:00")
    return ranges


def _question_one_day(lists: list[Field]) -> None:
    """Several columns of times are read as one day, unless their headings may be other days."""
    for field in lists:
        words = headings.words(field.heading)
        has_day_word = any(
            word in vocabulary.DAYS or kind_of(*in_english([word])) == "week" for word in words
        )
        if has_day_word or re.search(r"\d[-/.]\d", field.heading):
            raise InputError(
                f"{field.label} seems to be for one day; head it with just its weekday, or with "
                "its date and year"
            )
    note("the columns of times have no days, so they are all read as times of one day")
