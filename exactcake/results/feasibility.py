"""The answer to whether given demands can all be met."""

from dataclasses import dataclass, field

from gmpy2 import mpq

from exactcake.display.table import Cell, Table
from exactcake.model.axis import Axis
from exactcake.model.geometry import Partition
from exactcake.model.setting import Setting, Shape
from exactcake.results.parts import (
    UNSTATED_SETTING,
    constraint_notes,
    describe_setting,
    piece_cells,
)
from exactcake.results.rota import Dividing

DEMANDS_ARE_FRACTIONS = (
    "Demands are fractions of 1, so one above 1 is never met; for percentages, write 60%."
)


@dataclass(frozen=True)
class Bundle:
    """What an agent demands and, if all demands can be met, her pieces and their value."""

    agent: str
    demand: mpq
    pieces: Partition = ()
    value: mpq | None = None


@dataclass(frozen=True)
class Feasibility(Dividing):
    """True under `bool` if every demand can be met with at most `pieces` pieces per agent."""

    feasible: bool
    bundles: tuple[Bundle, ...]
    pieces: int
    separation: mpq
    shape: Shape = "cake"
    clock: bool = False
    calendar: Axis | None = field(default=None, kw_only=True, repr=False)
    tolerance: mpq | None = field(default=None, kw_only=True)
    #: :meta private:
    setting: Setting = field(default=UNSTATED_SETTING, kw_only=True, compare=False, repr=False)

    def __bool__(self) -> bool:
        return self.feasible

    def owned(self) -> dict[str, Partition]:
        """Each agent's pieces.

        :meta private:
        """
        return {bundle.agent: bundle.pieces for bundle in self.bundles}

    def table(self) -> Table:
        each = "one piece" if self.pieces == 1 else f"up to {self.pieces} pieces"
        where = f"on {describe_setting(self.setting, self.axis)}, with {each} each"
        allowed = constraint_notes(self.setting, self.axis)
        if not self.feasible:
            demands: list[list[Cell]] = [[b.agent, b.demand] for b in self.bundles]
            title = f"No: these demands cannot be met {where}"
            notes = [DEMANDS_ARE_FRACTIONS] if max(b.demand for b in self.bundles) > 1 else []
            return Table(title, ["agent", "demand"], demands, [*allowed, *notes], values=["demand"])
        rows: list[list[Cell]] = [
            [b.agent, *piece_cells(piece, self.axis), b.value, b.demand]
            for b in self.bundles
            for piece in b.pieces
        ]
        columns = ["agent", "start", "end", "total value", "demand"]
        title = f"Yes: these demands can be met {where}"
        return Table(title, columns, rows, allowed, values=columns[3:])

    def tables(self) -> list[Table]:
        return [self.table(), *self.rota()]
