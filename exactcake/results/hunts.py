"""What a hunt found."""

from dataclasses import dataclass

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.display.tabular import Tabular
from exactcake.model.instance import Instance
from exactcake.results.parts import describe_setting, piece_cells


@dataclass(frozen=True)
class Hunt(Tabular):
    """The `measure` is exactly `value` on `instance`, the lowest found in so many `steps`."""

    measure: str
    value: mpq
    instance: Instance
    steps: int
    seed: int

    def table(self) -> Table:
        instance, axis = self.instance, self.instance.axis
        rows: list[list[Cell]] = [
            [*piece_cells(piece, axis), *worths] for piece, worths in instance.stretches()
        ]
        setting = describe_setting(instance.setting, axis)
        notes = [
            f"That is the lowest found in {self.steps:,} steps with seed {self.seed}. "
            "It bounds the least possible value from above."
        ]
        title = f"{self.measure} is {brief(self.value)} on {setting}"
        return Table(title, ["start", "end", *instance.names], rows, notes)
