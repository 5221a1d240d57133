"""Rule envy-free: nobody prefers another's piece (Theorem 5.4), so all have their share (5.7)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.table import Cell, Table
from exactcake.model import limits
from exactcake.model.closed import is_all_closed
from exactcake.model.errors import InputError
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import count
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes
from exactcake.rules.placing import (
    OPENING,
    OPENING_DETAIL,
    chosen_opening,
    opening_notes,
)
from exactcake.rules.rule import Detail, DetailType, Options, Outcome, Rule
from exactcake.solvers.line.choice import line_of

MATRIX = Detail("matrix", DetailType.MATRIX)


class EnvyFree(Rule):
    """The result shows every agent's value for every piece, as `matrix`."""

    name = "envy-free"
    summary = "Nobody prefers another's piece, and only the gaps are left out."
    options = (OPENING,)
    details = (MATRIX, OPENING_DETAIL)

    def solve(self, instance: Instance, options: Options) -> Outcome:
        from exactcake.solvers.envy.search import envy_free

        setting = instance.setting
        count(len(instance.names), "the number of agents for envy-free", limits.SEARCH_PARTS)
        opening = chosen_opening(options)
        start = setting.start if opening is None else opening
        agents = [v.from_start(start) for v in instance.cumulatives]
        pieces: Partition | None = envy_free(agents, setting.opened_at(start))
        if any(is_all_closed(setting, piece) for piece in pieces or ()):
            from exactcake.solvers.welfare.envy_free import envy_free_in_open_time

            pieces = envy_free_in_open_time(instance.cumulatives, setting, opening)
            if pieces and setting.is_pie and opening is None:
                opening = min(piece.start for piece in pieces)
        if pieces is None:
            raise no_envy_free_allocation("" if opening is None else " from this opening")
        details = {"matrix": matrix_of(instance, pieces), "opening": opening}
        return Outcome(pieces, maximin_guarantees(line_of(instance)), details)

    def notes(self, allocation: Allocation) -> list[str]:
        return [*maximin_notes(allocation), *opening_notes(allocation)]

    def tables(self, allocation: Allocation) -> list[Table]:
        return matrix_tables(allocation)


def no_envy_free_allocation(where: str = "") -> InputError:
    """The error for closed stretches that rule out envy-freeness."""
    return InputError(
        f"no envy-free allocation exists{where} that leaves out only the gaps, since each has a "
        "piece wholly in closed time; the rules balanced and leximin always have an answer"
    )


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
