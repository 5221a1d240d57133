"""Rule envy-free: nobody prefers another's piece (Theorem 5.4), so all have their share (5.7)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.table import Cell, Table
from exactcake.model import limits
from exactcake.model.closed import is_all_closed
from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import count
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes
from exactcake.rules.placing import (
    OPENING,
    OPENING_DETAIL,
    chosen_opening,
    first_start,
    opening_notes,
    stated_opening,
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
        chosen = chosen_opening(options)
        opening = first_start(setting, chosen)
        agents = [v.from_start(opening) for v in instance.cumulatives]
        pieces = envy_free(agents, setting.opened_at(opening))
        if any(is_all_closed(setting, piece) for piece in pieces):
            from exactcake.solvers.welfare.envy_free import envy_free_in_open_time

            fixed = None if chosen is None else opening
            found = envy_free_in_open_time(instance.cumulatives, setting, fixed)
            if found is None:
                raise no_envy_free_allocation(is_opened=fixed is not None)
            pieces = found
            if fixed is None:
                opening = min(piece.start for piece in pieces)
        details = {
            "matrix": matrix_of(instance, pieces),
            "opening": stated_opening(setting, opening, chosen),
        }
        return Outcome(pieces, maximin_guarantees(line_of(instance)), details)

    def notes(self, allocation: Allocation) -> list[str]:
        return [*maximin_notes(allocation), *opening_notes(allocation)]

    def tables(self, allocation: Allocation) -> list[Table]:
        return matrix_tables(allocation)


def no_envy_free_allocation(is_opened: bool = False) -> InputError:
    """The error for closed stretches that rule out envy-freeness, or do so from one opening."""
    where = " from this opening" if is_opened else ""
    remedy = "leave the opening out" if is_opened else "the rule balanced has an answer"
    return InputError(
        f"no envy-free allocation exists{where} that leaves out only the gaps, since each has a "
        f"piece wholly in closed time; {remedy}"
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
    return [Table(title, ["agent", *names], rows, values=names)]
