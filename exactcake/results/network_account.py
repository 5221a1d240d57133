"""An account of what was read from a network's file."""

from dataclasses import dataclass

from exactcake.display.notation import first_few, printable
from exactcake.display.table import Cell, Table
from exactcake.model.network import Network
from exactcake.results.accounts import Layout, Use
from exactcake.results.tabular import Tabular

_MOST_NAMED = 8
_MOST_SHOWN = 20


@dataclass(frozen=True)
class NetworkAccount(Tabular):
    """What `show` found in a file: the `network`, and the `notes` on what was assumed.

    `columns` gives the role of each column or property, and `rows` has the rows or features that
    are no edges, as in `Account`.
    """

    network: Network
    columns: tuple[Use, ...] = ()
    rows: tuple[Use, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def counts(self) -> dict[str, int]:
        """The numbers of edges, nodes, components and independent cycles."""
        edges, nodes, cycles = len(self.network.edges), len(self.network.nodes), self.network.cycles
        parts = nodes - edges + cycles
        return {"edges": edges, "nodes": nodes, "components": parts, "cycles": cycles}

    def line(self) -> str:
        """Sum the reading up in one line.

        :meta private:
        """
        names = first_few(list(map(printable, self.network.names)), _MOST_NAMED)
        counts = [f"{k:,} {noun[:-1] if k == 1 else noun}" for noun, k in self.counts.items()]
        return f"Read {names} on a network of {', '.join(counts)}."

    def table(self, most: int | None = None) -> Table:
        """Return the edges, or the first few.

        :meta private:
        """
        network = self.network
        rows: list[list[Cell]] = [
            [j, *network.labels[j : j + 1], *edge[:3], *edge.values]
            for j, edge in enumerate(network.edges[:most])
        ]
        notes = [self.line(), "A cell is the worth of the whole edge, on the agent's own scale."]
        if len(rows) < len(network.edges):
            notes.append(f"These are the first {len(rows)} edges.")
        notes += (f"Note: {note}." for note in self.notes)
        label = ["label"] if network.labels else []
        return Table("Edges", ["edge", *label, "from", "to", "length", *network.names], rows, notes)

    def tables(self) -> list[Table]:
        """Return the first edges, the valued nodes, and the use of all else.

        :meta private:
        """
        nodes: list[list[Cell]] = [[x, *v] for x, v in self.network.nodes.items() if any(v)]
        uses = {"Columns or properties": self.columns, "Other rows or features": self.rows}
        tables = [self.table(_MOST_SHOWN), Table("Nodes", ["node", *self.network.names], nodes)]
        for title, listed in uses.items():
            tables.append(Table(title, ["number", "text", "role", "why"], [[*x] for x in listed]))
        return [table for table in tables if table.rows]

    def all_tables(self) -> list[Table]:
        """Return `tables`, with every edge.

        :meta private:
        """
        return [self.table(), *self.tables()[1:]]


def network_account(network: Network, layout: Layout | None, notes: list[str]) -> NetworkAccount:
    """Make the account. Only a table or a map has a `layout`."""
    columns, rows = (layout.columns, layout.rows) if layout else ((), ())
    return NetworkAccount(network, columns, rows, tuple(notes))
