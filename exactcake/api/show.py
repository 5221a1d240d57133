"""`show`: what was read from a file?"""

from typing import Any

from exactcake.io.draft import reading_of
from exactcake.io.instances import from_draft, load_stating
from exactcake.model.axis import Length
from exactcake.model.errors import collecting_notes
from exactcake.model.progress import watch
from exactcake.model.rational import Number
from exactcake.results.accounts import Account, account_of


def show(
    source: Any,
    separation: Length = 0,
    shape: str | None = None,
    *,
    time_limit: Number | None = None,
    **options: Any,
) -> Account:
    """Read a file or a pandas frame with the options of `load`, and give an account of it.

    That has the agents, the stretches, each column's role, and all that was left out or assumed.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"Von": [0, 2], "Bis": [2, 3], "Ida": ["ja", "nein"]})
    >>> [(column.text, column.role) for column in show(frame).columns]
    [('', 'left out'), ('Von', 'start'), ('Bis', 'end'), ('Ida', 'value')]
    """
    reading = reading_of(shape, options)
    with watch(time_limit), collecting_notes() as notes:
        if hasattr(source, "iloc"):
            from exactcake.io.tables.frames import draft_from_frame

            draft = draft_from_frame(source, reading)
            instance = from_draft(draft, separation, reading, "the frame")
            ledger = draft.ledger
        else:
            instance, stated = load_stating(source, separation, reading)
            ledger = stated.ledger
    return account_of(instance, ledger, notes)
