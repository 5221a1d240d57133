"""Values in each agent's own units. Results hold fractions of the whole, which are scaled here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

from gmpy2 import mpq

from exactcake.display.table import Table

SENTENCES = "Sentences count each agent's whole as 1, so that agents can be compared."
_whole_of: ContextVar[Callable[[object], mpq] | None] = ContextVar("whole_of", default=None)


@runtime_checkable
class Agents(Protocol):
    """An instance or a network, which knows what the whole is worth to each agent."""

    @property
    def totals(self) -> list[mpq]: ...
    def index(self, agent: Any, /) -> int: ...


@contextmanager
def units_of(agents: Agents | None) -> Iterator[None]:
    """Within this block, values are shown in these agents' own units. None changes nothing."""
    if agents is None:
        yield
        return
    if not isinstance(agents, Agents):
        raise TypeError("own_units must be the instance that the result is for")
    totals = agents.totals
    token = _whole_of.set(lambda agent: totals[agents.index(agent)])
    try:
        yield
    finally:
        _whole_of.reset(token)


def shows_own_units() -> bool:
    """Whether a `units_of` block is in force."""
    return _whole_of.get() is not None


def whole_of(agent: object) -> mpq:
    """Return what the whole is worth to the agent, in the units that are shown."""
    own = _whole_of.get()
    return mpq(1) if own is None else own(agent)


def amount(value: mpq, agent: object, write: Callable[[mpq], str]) -> str:
    """Write an agent's value for a picture. In her own units it is such as "4 of 10"."""
    if not shows_own_units():
        return write(value)
    whole = whole_of(agent)
    return f"{write(value * whole)} of {write(whole)}"


def in_units(table: Table) -> Table:
    """Return the table as it is shown. In own units it gains a column and a note that say so."""
    if not (shows_own_units() and table.values):
        return table
    rows = []
    for row in table.rows:
        whole = whole_of(row[table.columns.index("agent")])
        cells = [
            cell * whole if column in table.values and isinstance(cell, mpq) else cell
            for column, cell in zip(table.columns, row)
        ]
        rows.append([*cells, whole])
    notes = [f"Values in the table are in each agent's own units. {SENTENCES}", *table.notes]
    columns = [*table.columns, "whole"]
    added = [*table.added, "whole"]
    return replace(table, columns=columns, rows=rows, notes=notes, added=added, values=())
