"""The record of a run of appendix A, which a user can print or inspect step by step."""

from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq

from exactcake.display.table import Cell, Table
from exactcake.model.errors import InputError
from exactcake.model.geometry import Partition
from exactcake.results.tabular import Tabular
from exactcake.solvers.lp.floating import conditioned, to_pulp
from exactcake.solvers.lp.program import Program, Solution

_COLUMNS = ("step", "seeks", "segment", "program", "optimum", "repair", "answer")
_MOVES = {True: "go right", False: "stop", None: None}


@dataclass(frozen=True)
class Step:
    """One probe of segment number `segment` in the search for `goal`: l(k), r(k) or the share.

    `answer` is True where the search went on to the right. ``print(step.program)`` shows the
    exact program; the search for r(1) needs none.
    """

    goal: str
    segment: int
    program: Program | None
    solution: Solution | None
    answer: bool | None

    @property
    def optimum(self) -> mpq | None:
        """The program's exact optimum; None if it is infeasible or there is none."""
        return None if self.solution is None else self.solution.optimum

    @property
    def repaired(self) -> bool:
        """Whether exact pivots had to finish what the float solver began."""
        return self.solution is not None and self.solution.repaired

    def to_pulp(self, scaled: bool = False) -> Any:
        """Return a float copy of the program as a ``pulp.LpProblem``; ``writeLP`` saves it.

        With `scaled`, each variable runs from 0 to 1 between its bounds, which floats can follow
        even where positions are large. The optimum is the same.
        """
        if self.program is None:
            raise InputError("the search for r(1) solves no linear program")
        program = conditioned(self.program) if scaled else self.program
        return to_pulp(program)


@dataclass(frozen=True)
class Trace(Tabular):
    """Appendix A's answer, the segments (l(k), r(k)) chosen for each piece, and every step."""

    value: mpq
    partition: Partition
    intervals: tuple[tuple[int, int], ...]
    steps: tuple[Step, ...]

    def table(self) -> Table:
        """Return a row for each step, with a note on the segments that were chosen."""
        rows: list[list[Cell]] = []
        for number, step in enumerate(self.steps, 1):
            name = None if step.program is None else step.program.name
            optimum = "infeasible" if name and step.optimum is None else step.optimum
            repair = "exact pivots" if step.repaired else None
            move = _MOVES[step.answer]
            rows.append([number, step.goal, step.segment, name, optimum, repair, move])
        if self.intervals:
            chosen = ", ".join(f"{left}-{right}" for left, right in self.intervals)
            note = f"Segments l(k)-r(k) of the pieces: {chosen}."
        else:
            note = "Theorem 3.8 shows that the share is 0, so no program is needed."
        return Table("Appendix A", list(_COLUMNS), rows, [note])
