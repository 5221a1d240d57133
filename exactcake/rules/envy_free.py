"""Rule envy-free: nobody prefers another's piece (Theorem 5.4), so all have their share (5.7)."""

from exactcake.display.table import Cell, Table
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.rational import count
from exactcake.results.allocation import Allocation
from exactcake.rules.guarantees import maximin_guarantees, maximin_notes
from exactcake.rules.rule import Detail, Form, Options, Outcome, Rule


class EnvyFree(Rule):
    name = "envy-free"
    summary = "Nobody prefers another's piece, and only the gaps are left out."
    details = (Detail("matrix", Form.MATRIX),)

    def solve(self, instance: Instance, options: Options) -> Outcome:
        from exactcake.explicit.envy.search import envy_free

        agents = instance.cumulatives
        count(len(agents), "the number of agents for envy-free", limits.SEARCH_PARTS)
        pieces = envy_free(agents, instance.setting.cut_open())
        matrix = tuple(tuple(map(v.value, pieces)) for v in agents)
        return Outcome(pieces, maximin_guarantees(instance), {"matrix": matrix})

    def notes(self, allocation: Allocation) -> list[str]:
        return maximin_notes(allocation)

    def tables(self, allocation: Allocation) -> list[Table]:
        names = [portion.agent for portion in allocation]
        rows: list[list[Cell]] = [[name, *row] for name, row in zip(names, allocation.matrix or ())]
        title = "Each agent's value (rows) for each agent's piece (columns)"
        return [Table(title, ["agent", *names], rows, longest=19)]
