"""Unfold lists of free times into a long table, with one range in each row.

A cell may list several ranges. So may a row, in a column for each day or for each agent.
"""

from exactcake.io.positions.column import Places
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.ranges import ranges_listed
from exactcake.io.positions.weekdays import in_english
from exactcake.io.tables.answers import is_missing, worth_of_word
from exactcake.io.tables.fields import Field, in_plain_form
from exactcake.io.tables.sheet import INDEX
from exactcake.io.tables.table import HeadedTable
from exactcake.model.errors import InputError, note, quoted
from exactcake.model.progress import ticking


def unfolded(table: HeadedTable) -> tuple[HeadedTable, list[Field]]:
    """Return the long table, and the fields that were unfolded. Any other table stays as it is."""
    fields = [field for field in table.fields if field.title is not INDEX or field.is_text]
    lists = [field for field in fields if not field.sample or _lists_ranges(field)]
    others = [field for field in fields if field not in lists]
    has_worths = any(field.kind == "number" or field.holds_answers for field in others)
    has_sides = any(field.holds_times and not field.holds_days for field in others)
    if has_worths or has_sides or not any(field.sample for field in lists):
        return table, []
    rows = []
    titles = []
    ranges = []
    for i in ticking(range(len(lists[0].cells)), "unfolding the lists", every=256):
        for field in lists:
            cell = field.cells[i]
            own = [] if is_missing(cell) or worth_of_word(cell) == 0 else ranges_listed(cell)
            rows += [i] * len(own)
            titles += [field.title] * len(own)
            ranges += own
    places = lists[0].places.subset(rows)
    made = [in_plain_form(Field(lists[0].title, lists[0].number, ranges, places))]
    has_names = any(field.kind == "text" for field in others)
    made += _field_of_headings(titles, places, has_names)
    _note_absent(lists, titles, rows, has_names)
    return table._replace(fields=[field.subset(rows) for field in others] + made), lists


def _lists_ranges(field: Field) -> bool:
    has_list = field.holds_times and any(len(ranges_listed(cell)) > 1 for cell in field.sample)
    return field.kind == "range" or has_list


def _field_of_headings(titles: list[object], places: Places, has_names: bool) -> list[Field]:
    """Make a field of what the lists' headings say: their agents, their days, or nothing."""
    if not has_names:
        return [Field("agent", 0, titles, places)]
    distinct = list(dict.fromkeys(titles))
    days = dict(zip(distinct, in_english(distinct)))
    strays = [title for title in distinct if kind_of(days[title]) not in ("week", "date")]
    if not strays:
        return [Field("day", 0, [days[title] for title in titles], places)]
    if len(strays) < len(distinct):
        raise InputError(f"the column {quoted(strays[0])} has times, but no day as the others do")
    return []


def _note_absent(
    lists: list[Field], titles: list[object], rows: list[int], has_names: bool
) -> None:
    """Say so if somebody is never free, as she is then no agent."""
    if has_names:
        empty_rows = sorted(set(range(len(lists[0].cells))) - set(rows))
        absent = [lists[0].places.at(i) for i in empty_rows]
    else:
        absent = [field.label for field in lists if field.title not in titles]
    for place in absent:
        note(f"{place} lists no times, and is left out")
