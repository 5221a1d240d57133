"""An account of what was read from a file: the instance, and the use of each column and row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import first_few, printable, told_apart
from exactcake.display.table import Cell, Table
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.results.parts import piece_cells
from exactcake.results.tabular import Tabular

LEFT_OUT = "left out"
_MOST_NAMED = 4
_MOST_SHOWN = 40
_LONGEST_NAME = 24
_LAYOUTS = {
    "wide": "a column for each agent",
    "long": "a row for each agent and stretch",
    "rows": "a row for each agent",
    "free": "the times at which each agent is free, every moment of which is worth the same",
}


class Use(NamedTuple):
    """The column or row with this `number` and `text` has this `role`, for some `reason`."""

    number: int
    text: str
    role: str
    reason: str = ""


class Layout(NamedTuple):
    """A table's layout: its `name`, and the use of each column and of each row that is not data."""

    name: str
    columns: tuple[Use, ...]
    rows: tuple[Use, ...]


@dataclass(frozen=True)
class Account(Tabular):
    """What `show` found in a file: the `instance`, and the `notes` on what was assumed.

    For a table, `columns` gives every column's ``number``, ``text`` (its heading), ``role`` and
    ``reason``. `rows` gives the same for each row that is neither data nor blank.
    """

    instance: Instance
    layout: str | None = None
    columns: tuple[Use, ...] = ()
    rows: tuple[Use, ...] = ()
    notes: tuple[str, ...] = ()

    def stretches(self) -> list[tuple[Piece, list[mpq], bool]]:
        """List each stretch, its worth to each agent, and whether some row lists it.

        :meta private:
        """
        gaps = iter(self.instance.unlisted)
        gap = next(gaps, None)
        found = []
        for piece, worths in self.instance.stretches():
            while gap is not None and gap[1] <= piece.start:
                gap = next(gaps, None)
            found.append((piece, worths, gap is None or piece.start < gap[0]))
        return found

    def line(self) -> str:
        """Sum the reading up in one line.

        :meta private:
        """
        by_role: dict[str, list[str]] = {}
        for use in self.columns:
            by_role.setdefault(use.role, []).append(use.text or f"column {use.number}")
        for use in self.rows:
            if use.role == LEFT_OUT:
                by_role.setdefault(LEFT_OUT, []).append(f"row {use.number}")
        agents_are_columns = self.layout == "wide"
        implied = ("stretch", "value") if agents_are_columns else ("stretch",)
        roles = [
            f"{role}: {_some_of(headings)}"
            for role, headings in by_role.items()
            if role not in implied and headings != [role]
        ]
        return "; ".join([f"Read {self._agents_and_span()}", *roles]).removesuffix(".") + "."

    def _agents_and_span(self) -> str:
        start, end = map(self.instance.axis.brief, self.instance.span)
        return f"{_some_of(self.instance.names)} from {start} to {end}"

    def table(self) -> Table:
        """Return the stretches.

        :meta private:
        """
        return self._stretches_table(most=None)

    def tables(self) -> list[Table]:
        """Return the first and last stretches, the columns and the other rows.

        :meta private:
        """
        return [self._stretches_table(_MOST_SHOWN), *self._tables_of_uses()]

    def all_tables(self) -> list[Table]:
        """Return `tables`, with every stretch.

        :meta private:
        """
        return [self.table(), *self._tables_of_uses()]

    def _stretches_table(self, most: int | None) -> Table:
        instance = self.instance
        stretches = self.stretches()
        notes = ["A cell is the worth of the whole stretch, on the agent's own scale."]
        if self.layout is not None:
            notes.append(f"The table has {_LAYOUTS[self.layout]}.")
        title = f"{_counted(len(instance.names), 'agent')}, {self._agents_and_span()}"
        notes += instance.axis.about_zone()
        if most is not None and len(stretches) > most:
            notes.append(f"These are the first and last of {len(stretches):,} stretches.")
            stretches = stretches[: most // 2] + stretches[-most // 2 :]
        has_gaps = bool(instance.unlisted)
        rows: list[list[Cell]] = []
        for piece, worths, is_listed in stretches:
            remark = ["" if is_listed else "unlisted"] if has_gaps else []
            rows.append([*piece_cells(piece, instance.axis), *worths, *remark])
        notes += (f"Note: {note}." for note in self.notes)
        columns = ["start", "end", *instance.names, *(["remark"] if has_gaps else [])]
        return Table(title, columns, rows, notes)

    def _tables_of_uses(self) -> list[Table]:
        parts = [
            ("Columns", "column", "heading", self.columns),
            ("Other rows", "row", "text", self.rows),
        ]
        return [
            Table(title, [number, text, "role", "why"], [list(use) for use in uses])
            for title, number, text, uses in parts
            if uses
        ]


def account_of(instance: Instance, layout: Layout | None, notes: Iterable[str] = ()) -> Account:
    """Make the account of an instance. Only one from a table has a `layout`."""
    if layout is None:
        return Account(instance, notes=tuple(notes))
    return Account(instance, *layout, notes=tuple(notes))


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _some_of(names: Sequence[str]) -> str:
    """List the names, or the first few of many."""
    shown = _MOST_NAMED if len(names) <= _MOST_NAMED else _MOST_NAMED - 1
    return first_few(list(map(printable, told_apart(names, _LONGEST_NAME))), shown)
