"""Rule envy-free: nobody prefers another's piece (Theorem 5.4), so all have their share (5.7)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.table import Cell, Table
from exactcake.model import limits
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import count
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes
from exactcake.rules.placing import (
    OPENING,
    OPENING_DETAIL,
    opened,
    opening_notes,
)
from exactcake.rules.rule import Detail, DetailType, Options, Outcome, Rule

MATRIX = Detail("matrix", DetailType.MATRIX)


class EnvyFree(Rule):
    """The result shows every agent's value for every piece, as `matrix`."""

    name = "envy-free"
    summary = "Nobody prefers another's piece, and only the gaps are left out."
    options = (OPENING,)
    details = (MATRIX, OPENING_DETAIL)

    def solve(self, instance: Instance, options: Options) -> Outcome:
        from exactcake.solvers.envy.search import envy_free

        agents, cake, opening = opened(instance, options.get("opening"))
        count(len(agents), "the number of agents for envy-free", limits.SEARCH_PARTS)
        pieces = envy_free(agents, cake)
        details = {"matrix": matrix_of(instance, pieces), "opening": opening}
        return Outcome(pieces, maximin_guarantees(instance), details)

    def notes(self, allocation: Allocation) -> list[str]:
        return [*maximin_notes(allocation), *opening_notes(allocation)]

    def tables(self, allocation: Allocation) -> list[Table]:
        return matrix_tables(allocation)


def matrix_of(instance: Instance, pieces: Sequence[Piece]) -> tuple[tuple[mpq, ...], ...]:
    """Row i has agent i's value for each of the pieces."""
    return tuple(tuple(map(v.value, pieces)) for v in instance.cumulatives)


def matrix_tables(allocation: Allocation) -> list[Table]:
    """The allocation's matrix of values as a table, if it has one."""
    if allocation.matrix is None:
        return []
    names = [portion.agent for portion in allocation]
    rows: list[list[Cell]] = [[name, *row] for name, row in zip(names, allocation.matrix)]
    title = "Each agent's value (rows) for each agent's piece (columns)"
    return [Table(title, ["agent", *names], rows)]
