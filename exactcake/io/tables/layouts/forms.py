"""Deal with the columns that a form or another program adds to what people have entered."""

import re
from dataclasses import replace

from exactcake.io.draft import NamedColumn
from exactcake.io.positions import headings, vocabulary
from exactcake.io.positions.stamps import as_stamp
from exactcake.io.tables.accounting import worth_fields
from exactcake.io.tables.fields import Field
from exactcake.io.tables.layouts import lists, rows
from exactcake.io.tables.roles import headed_sides
from exactcake.io.tables.table import HeadedTable
from exactcake.model.clock import DAY

_ADDRESS = re.compile(r"\S+@\S+\.\w+")
_ODD_TIME = re.compile(r":\d[1-46-9]|:\d\d:(?!00)")


def own_columns(table: HeadedTable) -> dict[Field, str]:
    """Find those to which the user has given no role, each with the reason to leave it out."""
    fields = table.unnamed()
    if _is_calendar(table):
        used = [f for f in fields if headings.side(f.heading) or headings.names_values(f.heading)]
        return {field: "it describes the event" for field in fields if field not in used}

    dates = [field for field in fields if field.kind == "date"]
    details = [field for field in fields if _is_id_or_address(field, bool(dates), fields[0])]
    if key := _key_among(details, table.without(dates)):
        details.remove(key)

    # Dates say when a form was sent only if the stretches are found without them.
    titles = rows.times_in_headings(table.without(dates + details))
    are_lists = lists.has_lists(table)
    only_lists = are_lists and not any(map(lists.is_no_label, table.fields))
    has_days = any(as_stamp(str(title)).day for title in titles)
    stamps = [field for field in dates if has_days or not field.holds_days]
    if not titles and not only_lists:
        stamps = list(filter(_seems_sent, stamps))
        times = [field for field in table.without(stamps).fields if field.holds_times]
        is_form = stamps and (are_lists or all(headed_sides(times)) or _has_a_row_each(table))
        if not is_form:  # Then only e-mail addresses are left out.
            stamps = []
            details = [field for field in details if "@" in str(field.sample[:1])]
    own = dict.fromkeys(stamps, "it says when the form was sent")
    return own | dict.fromkeys(details, "it is an id or an address")


def _key_among(details: list[Field], table: HeadedTable) -> Field | None:
    """Return the id or the address that has to tell the agents apart, if no field has names."""
    keys = [field for field in details if field.kind == "text"]
    if not keys and table.reading.layout:
        keys = details
    if not keys or table.the("agent"):
        return None
    # Names are headed so, or else come first and tell as many people apart as the key does.
    entered = table.without(details).fields
    names = [field for field in entered[:1] if field.variety >= keys[0].variety]
    names += filter(rows.is_headed_as_names, entered)
    has_names = any(field.kind == "text" and not field.holds_answers for field in names)
    return None if has_names else keys[0]


def _has_a_row_each(table: HeadedTable) -> bool:
    """Say whether each row has a name of its own and several answers, as no log of values has."""
    names = [f for f in table.fields if f.holds_names and f.variety == len(f.sample) > 1]
    return bool(names) and len(worth_fields(table, table.without(names).fields)) > 1


def _seems_sent(field: Field) -> bool:
    """People choose round times, but they send a form at any second."""
    is_headed_so = not vocabulary.SENDING.isdisjoint(headings.words(field.heading))
    return is_headed_so or any(_ODD_TIME.search(str(cell)) for cell in field.sample)


def _is_id_or_address(field: Field, beside_dates: bool, first_field: Field) -> bool:
    if not field.sample:  # An anonymous form leaves its own column of names empty.
        return rows.is_headed_as_names(field)
    first = str(field.sample[0])
    is_id = field.heading == "#" or headings.names_code(field.heading)
    is_id = is_id and (beside_dates or (field.kind == "number" and field is first_field))
    # Under Phone, a short number is more likely a worth.
    is_headed = len(first) > 6 and bool(vocabulary.ADDRESSES & set(headings.words(field.heading)))
    is_one = is_id or is_headed or _ADDRESS.fullmatch(first) is not None
    return is_one and not headings.names_agents(field.heading)


def _is_calendar(table: HeadedTable) -> bool:
    """Outlook and Google Calendar export events with these headings."""
    return {"subject", "all day event"} <= {field.heading.lower() for field in table.fields}


def completed(table: HeadedTable) -> HeadedTable:
    """Make a calendar's subjects its agents, and join a date that stands in several columns."""
    fields = table.without(table.ignored()).unnamed()
    by_word = {" ".join(headings.words(field.heading)): field for field in fields}
    if _is_calendar(table) and "subject" in by_word and not table.the("agent"):
        columns = (*table.reading.columns, NamedColumn("agent", by_word["subject"].heading))
        return table._replace(reading=replace(table.reading, columns=columns))
    if table.reading.layout == "rows":  # Then Year and Month head stretches.
        return table

    for year, month, day in vocabulary.DATES_IN_PARTS:
        parts = [by_word[word] for word in (year, month, day) if word in by_word]
        if year in by_word and month in by_word and _make_the_date(parts, fields):
            texts = ([str(x).removesuffix(".0").zfill(2) for x in part.cells] for part in parts)
            last = parts[-1]
            joined = Field(last.title, last.number, list(map("-".join, zip(*texts))), last.places)
            return table._replace(fields=[joined if f is last else f for f in table.fields])
    return table


def _make_the_date(parts: list[Field], fields: list[Field]) -> bool:
    """A year and a month must be the only positions. With a day, there may be times of day too."""
    are_years = all(re.fullmatch(r"(19|2\d)\d\d(\.0)?", str(x).strip()) for x in parts[0].sample)
    if not (are_years and all(part.kind == "number" and part.sample for part in parts)):
        return False
    rivals = [field for field in fields if field not in parts]
    rivals = [f for f in rivals if f.holds_times or headings.names_positions(f.heading)]
    are_times = (
        f.start_kind == "clock" or (headings.unit_in(f.caption) or DAY) < DAY for f in rivals
    )
    return all(are_times) if len(parts) == 3 else not rivals
