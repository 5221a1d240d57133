"""What every result can do: show itself as tables. Each renderer is imported when it is needed."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import whole_fractions
from exactcake.display.table import Table
from exactcake.display.units import Agents, in_units, units_of
from exactcake.model.errors import missing_extra


class Caveat(NamedTuple):
    """A `sentence` that goes wherever the figures go. CSV has the `columns` in its place."""

    sentence: str
    columns: dict[str, mpq]


class Tabular(ABC):
    """A result that defines `table`, and so can be shown as text, HTML, CSV, LaTeX or a frame."""

    @abstractmethod
    def table(self) -> Table:
        """Return the main table.

        :meta private:
        """

    def tables(self) -> list[Table]:
        """Return the main table, followed by any that add detail.

        :meta private:
        """
        return [self.table()]

    def all_tables(self) -> list[Table]:
        """Return `tables`, followed by any that are too long to print unasked.

        :meta private:
        """
        return self.tables()

    def caveat(self) -> Caveat | None:
        """Return what a reader of the figures must also know, if there is anything.

        :meta private:
        """
        return None

    def footnotes(self) -> list[str]:
        """Return the sentences that go under the main table, whatever kind of result it is.

        :meta private:
        """
        caveat = self.caveat()
        return [] if caveat is None else [caveat.sentence]

    def shown(self, complete: bool) -> list[Table]:
        """Return `tables`, or with `complete` `all_tables`, with the footnotes under the first.

        :meta private:
        """
        first, *others = map(in_units, self.all_tables() if complete else self.tables())
        return [replace(first, notes=[*first.notes, *self.footnotes()]), *others]

    def _flat(self) -> Table:
        """Return the main table with the caveat in columns, for forms that have no notes."""
        table = in_units(self.table())
        caveat = self.caveat()
        if caveat is not None:
            rows = [[*row, *caveat.columns.values()] for row in table.rows]
            table = replace(table, columns=[*table.columns, *caveat.columns], rows=rows)
        return table

    def to_text(
        self, exact: bool = False, width: int | None = None, *, own_units: Agents | None = None
    ) -> str:
        """Return what `print` shows, for this `width`; with `exact`, every fraction whole.

        With the instance as `own_units`, values are in each agent's own units. That holds for
        `to_csv`, `to_frame` and `to_latex` too.
        """
        from exactcake.display.text import to_text

        with whole_fractions(exact), units_of(own_units):
            return to_text(self.shown(exact), width)

    def to_csv(self, *, own_units: Agents | None = None) -> str:
        """Return the main table as CSV, with exact fractions, decimals and readable times."""
        from exactcake.display.csv import to_csv

        with units_of(own_units):
            return to_csv(self._flat())

    def to_frame(self, *, own_units: Agents | None = None) -> Any:
        """Return the main table as a pandas frame of floats and times.

        The columns that end in "(exact)" have the same numbers as ``Fraction``.
        """
        from exactcake.display.frames import to_frame

        try:
            import pandas  # noqa: F401
        except ImportError:
            raise missing_extra("a frame needs", "pandas") from None
        with units_of(own_units):
            return to_frame(self._flat())

    def to_latex(
        self, exact: bool = False, *, bare: bool = False, own_units: Agents | None = None
    ) -> str:
        """Return LaTeX that needs no package; with `exact`, every fraction whole.

        With `bare`, it is the main table's ``tabular`` alone.
        """
        from exactcake.display.latex import to_latex, to_tabular

        with whole_fractions(exact), units_of(own_units):
            if not bare:
                return "\n".join(map(to_latex, self.shown(complete=True)))
            comments = "".join(f"% {sentence}\n" for sentence in self.footnotes())
            return comments + to_tabular(in_units(self.table()))

    def __str__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        from exactcake.display.html import to_html

        return "\n".join(map(to_html, self.shown(complete=False)))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self), "text/html": self._repr_html_()}
