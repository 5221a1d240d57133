"""What every result can do: show itself as tables. Each renderer is imported when it is needed."""

from abc import ABC, abstractmethod

from exactcake.display.table import Table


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

    def to_csv(self) -> str:
        """Return the result as CSV, with exact fractions and decimals."""
        from exactcake.display.csv import to_csv

        return to_csv(self.table())

    def to_latex(self) -> str:
        """Return the result as LaTeX ``tabular`` environments."""
        from exactcake.display.latex import to_latex

        return "\n".join(map(to_latex, self.tables()))

    def __str__(self) -> str:
        from exactcake.display.text import to_text

        return "\n\n".join(map(to_text, self.tables()))

    def _repr_html_(self) -> str:
        from exactcake.display.html import to_html

        return "\n".join(map(to_html, self.tables()))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self), "text/html": self._repr_html_()}
