"""Whether an allocation with some properties exists: for one instance, or for all valuations."""

from dataclasses import dataclass

from exactcake.display.table import Cell, Table
from exactcake.model.instance import Instance
from exactcake.results.assessment import Assessment
from exactcake.results.parts import values_table
from exactcake.results.tabular import Tabular
from exactcake.results.verdicts import PROVED, REFUTED

FORMULA_RESTS_ON_Z3 = "That rests on z3 and on its formula, not on exactcake's checker."


@dataclass(frozen=True)
class Existence(Tabular):
    """The `verdict`: "proved", "refuted" or "undecided". True only if proved.

    The claim is that an allocation with the `required` properties exists, within the `scope`.
    For one instance, a proof is the `assessment` of such an allocation. For all valuations of so
    many `items`, a refutation is a `counterexample`. An undecided verdict has a `reason`.
    """

    verdict: str
    required: tuple[str, ...]
    scope: str
    items: int | None = None
    assessment: Assessment | None = None
    counterexample: Instance | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    def table(self) -> Table:
        notes = [f"Neither proved nor refuted: {self.reason}."]
        if self.verdict == PROVED and self.items is None:
            notes = ["The allocation below has these properties."]
        elif self.verdict == PROVED:
            notes = ["Every additive valuation has such an allocation.", FORMULA_RESTS_ON_Z3]
        elif self.verdict == REFUTED:
            where = "" if self.items is None else " of the instance below"
            notes = [f"By enumeration, no allocation{where} has all these properties."]
        row: list[Cell] = [self.verdict, ", ".join(self.required)]
        title = f"{self.verdict.capitalize()}: existence for {self.scope}"
        return Table(title, ["verdict", "required"], [row], notes)

    def tables(self) -> list[Table]:
        tables = [self.table()]
        if self.counterexample is not None:
            tables.append(values_table("The counterexample", self.counterexample))
        if self.assessment is not None:
            tables += [self.assessment.pieces_table("Pieces"), self.assessment.table()]
        return tables
