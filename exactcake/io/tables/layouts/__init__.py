"""The layouts of a table, one module each, and the choice between them.

- `wide` has a row for each stretch, and a column for each agent.
- `long` has a row for each agent and stretch. `keys` finds its column of agents. Without values,
  it says when each agent is free, and `lists` unfolds such times where a cell has several.
- `rows` has a row for each agent, and a column for each stretch.
"""

from collections.abc import Callable

from exactcake.io.draft import Draft, Reading
from exactcake.io.tables.answers import answering
from exactcake.io.tables.fields import headings_of
from exactcake.io.tables.layouts import forms, long, rows, wide
from exactcake.io.tables.sheet import Sheet
from exactcake.io.tables.table import HeadedTable, table_of
from exactcake.model.errors import note
from exactcake.results.accounts import LEFT_OUT, Use

LAYOUTS: dict[str, Callable[[HeadedTable], Draft | None]] = {
    "rows": rows.read,
    "long": long.read,
    "wide": wide.read,
}
"""The readers, in the order in which they are tried. The last takes whatever is left.

Each returns None if the table is in another layout, unless the user has named its own. Where that
is in doubt, it raises an error that names the option.
"""


def draft_from_sheet(sheet: Sheet, reading: Reading) -> Draft:
    """Read the sheet in the layout that the user names, or else in the first that fits."""
    with answering(reading.answers):
        table = forms.completed(table_of(sheet, reading))
        own = forms.own_columns(table.without(table.ignored()))
        if own:
            remedy = f"to read one, give it a role, as in {table.naming(agent=None)}"
            note(f"a form's own columns are left out: {headings_of(list(own))}; {remedy}")
        names = [reading.layout] if reading.layout else list(LAYOUTS)
        attempts = (LAYOUTS[name](table.without(own)) for name in names)
        draft = next(draft for draft in attempts if draft is not None)
    assert draft.layout is not None
    # A layout accounts for every field that it sees. It never sees those, or the ignored ones.
    reasons = dict.fromkeys(table.fields, "as asked") | own
    uses = {f.number: Use(f.number, f.heading, LEFT_OUT, reasons[f]) for f in table.fields}
    uses |= {use.number: use for use in draft.layout.columns if use.number in uses}
    other_rows = sorted([*table.other_rows, *draft.layout.rows])
    layout = draft.layout._replace(columns=tuple(uses.values()), rows=tuple(other_rows))
    return draft._replace(layout=layout)
