"""Find the columns that a form or another program adds to what people have entered."""

import re

from exactcake.io.positions import headings, vocabulary
from exactcake.io.positions.stamps import as_stamp
from exactcake.io.tables.fields import Field
from exactcake.io.tables.layouts import lists, rows
from exactcake.io.tables.roles import headed_sides
from exactcake.io.tables.table import HeadedTable

_ADDRESS = re.compile(r"\S+@\S+\.\w+")
_ODD_TIME = re.compile(r":\d[1-46-9]|:\d\d:(?!00)")


def own_columns(table: HeadedTable) -> dict[Field, str]:
    """Find those to which the user has given no role, each with the reason to leave it out."""
    fields = table.unnamed()
    if {"subject", "all day event"} <= {field.heading.lower() for field in table.fields}:
        # Outlook and Google Calendar export events so. The subject is the agent.
        used = [f for f in fields if headings.side(f.heading) or headings.names_values(f.heading)]
        extras = [f for f in fields if f not in used and f.heading.lower() != "subject"]
        return dict.fromkeys(extras, "it describes the event")

    dates = [field for field in fields if field.kind == "date"]
    details = [field for field in fields if _is_id_or_address(field, bool(dates))]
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
        is_form = stamps and (are_lists or all(headed_sides(times)))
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


def _seems_sent(field: Field) -> bool:
    """People choose round times, but they send a form at any second."""
    is_headed_so = not vocabulary.SENDING.isdisjoint(headings.words(field.heading))
    return is_headed_so or any(_ODD_TIME.search(str(cell)) for cell in field.sample)


def _is_id_or_address(field: Field, beside_dates: bool) -> bool:
    if not field.sample:  # An anonymous form leaves its own column of names empty.
        return rows.is_headed_as_names(field)
    first = str(field.sample[0])
    is_id = field.heading == "#" or headings.names_code(field.heading)
    is_id = is_id and (beside_dates or field.kind == "number")
    # Under Phone, a short number is more likely a worth.
    is_headed = len(first) > 6 and bool(vocabulary.ADDRESSES & set(headings.words(field.heading)))
    is_one = is_id or is_headed or _ADDRESS.fullmatch(first) is not None
    return is_one and not headings.names_agents(field.heading)


def with_dates_joined(table: HeadedTable) -> HeadedTable:
    """Write whole dates into a column of days or months, if the rest of each is beside it."""
    fields = table.without(table.ignored()).unnamed()
    by_word = {" ".join(headings.words(f.heading)): f for f in fields if f.kind == "number"}
    for year, month, day in vocabulary.DATES_IN_PARTS:
        if year in by_word and month in by_word and all(f.kind != "date" for f in fields):
            parts = [by_word[word] for word in (year, month, day) if word in by_word]
            rows_of_parts = zip(*(part.cells for part in parts))
            dates = [
                "-".join(f"{x}".removesuffix(".0").zfill(2) for x in xs) for xs in rows_of_parts
            ]
            joined = Field(parts[-1].title, parts[-1].number, dates, parts[-1].places)
            if joined.kind == "date":
                return table._replace(
                    fields=[joined if f is parts[-1] else f for f in table.fields]
                )
    return table
