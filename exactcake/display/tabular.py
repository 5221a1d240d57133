"""What every result can do: show itself as tables. Each renderer is imported when it is needed."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.table import Table


class Caveat(NamedTuple):
    """A `sentence` that goes wherever the figures go. CSV has a `column` with its `number`."""

    column: str
    number: mpq
    sentence: str


class Tabular(ABC):
    @abstractmethod
    def table(self) -> Table:
        """The main table.

        :meta private:
        """

    def tables(self) -> list[Table]:
        """The main table, with any that add detail.

        :meta private:
        """
        return [self.table()]

    def caveat(self) -> Caveat | None:
        """:meta private:"""
        return None

    def _shown(self) -> list[Table]:
        first, *others = self.tables()
        if caveat := self.caveat():
            first = replace(first, notes=[*first.notes, caveat.sentence])
        return [first, *others]

    def to_csv(self) -> str:
        """Return the result as CSV, with exact fractions and decimals."""
        from exactcake.display.csv import to_csv

        table = self.table()
        if caveat := self.caveat():
            rows = [[*row, caveat.number] for row in table.rows]
            table = replace(table, columns=[*table.columns, caveat.column], rows=rows)
        return to_csv(table)

    def to_latex(self) -> str:
        """Return the result as LaTeX ``tabular`` environments."""
        from exactcake.display.latex import to_latex

        return "\n".join(map(to_latex, self._shown()))

    def __str__(self) -> str:
        from exactcake.display.text import to_text

        return "\n\n".join(map(to_text, self._shown()))

    def _repr_html_(self) -> str:
        from exactcake.display.html import to_html

        return "\n".join(map(to_html, self._shown()))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self), "text/html": self._repr_html_()}
