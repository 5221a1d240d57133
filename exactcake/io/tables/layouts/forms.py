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
    entered = table.without(dates + details).fields
    keys = [f for f in details if f.kind == "text"] or (details if table.reading.layout else [])
    # Names are headed so, or else come first and tell as many people apart as such a key does.
    names = [f for f in entered[:1] if all(f.variety >= key.variety for key in keys[:1])]
    names += filter(rows.is_headed_as_names, entered)
    if keys and not table.the("agent") and all(f.kind != "text" or f.holds_answers for f in names):
        details.remove(keys[0])

    # Dates say when a form was sent only if the stretches are found without them.
    titles = rows.times_in_headings(table.without(dates + details))
    are_lists = lists.has_lists(table)
    only_lists = are_lists and not any(map(lists.is_no_label, table.fields))
    has_days = any(as_stamp(str(title)).day for title in titles)
    stamps = [field for field in dates if has_days or not field.holds_days]
    if not titles and not only_lists:
        stamps = list(filter(_seems_sent, stamps))
        times = [field for field in table.without(stamps).fields if field.holds_times]
        if not stamps or not (are_lists or all(headed_sides(times))):
            stamps = []
            details = [field for field in details if "@" in str(field.sample[:1])]
    own = dict.fromkeys(stamps, "it says when the form was sent")
    return own | dict.fromkeys(details, "it is an id or an address")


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
