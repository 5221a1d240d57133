"""Shares, allocations and assessments on a network."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.model.network import Ball, NetworkPiece
from exactcake.model.rational import ZERO
from exactcake.results.assessment import properties_table
from exactcake.results.parts import named, value_notes
from exactcake.results.tabular import Tabular

NETWORK_RULES = ("mms", "leximin")
NETWORK_PROPERTIES = ("separated", "connected", "mms-fair", "proportional", "envy-free")


@dataclass(frozen=True)
class NetworkShare:
    """A share is `at_least` what the `partition` reaches, and `at_most` what the `balls` leave.

    The partition is empty if no room was found for so many pieces.
    """

    agent: str
    at_least: mpq
    at_most: mpq
    partition: tuple[NetworkPiece, ...] = field(repr=False)
    balls: tuple[Ball, ...] = field(repr=False)

    @property
    def value(self) -> mpq | None:
        """The share itself, if the bounds meet. On a forest they always do."""
        return self.at_least if self.at_least == self.at_most else None


@dataclass(frozen=True)
class NetworkShares(Tabular):
    """The agents' 1-out-of-`parts` `shares` of a network. Index by name, or iterate."""

    shares: tuple[NetworkShare, ...]
    parts: int
    separation: mpq

    def __iter__(self) -> Iterator[NetworkShare]:
        return iter(self.shares)

    def __getitem__(self, agent: str | int) -> NetworkShare:
        return named(self.shares, agent)

    def table(self) -> Table:
        title = f"1-out-of-{self.parts} maximin shares of {_described(self.separation)}"
        if all(share.value is not None for share in self):
            return Table(
                title, ["agent", "share"], [[x.agent, x.value] for x in self], values=["share"]
            )
        rows: list[list[Cell]] = [[x.agent, x.value, x.at_least, x.at_most] for x in self]
        note = "The network has cycles, so a share is known only where its proved bounds meet."
        values = ["share", "at least", "at most"]
        return Table(title, ["agent", *values], rows, [note], values=values)


@dataclass(frozen=True)
class NetworkPortion:
    """An agent's `piece`, its `value` to her, and her `guarantee`.

    The partition `witness` and the `balls` prove that the guarantee is the stated share.
    """

    agent: str
    piece: NetworkPiece = field(repr=False)
    value: mpq
    guarantee: mpq
    witness: tuple[NetworkPiece, ...] = field(repr=False)
    balls: tuple[Ball, ...] = field(repr=False)


@dataclass(frozen=True)
class NetworkAllocation(Tabular):
    """The agents' `portions` of a network under a `rule`. Index by name, or iterate.

    Each guarantee is the 1-out-of-n share of the forest that is left when all that lies within half
    the separation of the `cleared` nodes is taken away. A forest has none.
    """

    portions: tuple[NetworkPortion, ...]
    rule: str
    separation: mpq
    cleared: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[NetworkPortion]:
        return iter(self.portions)

    def __getitem__(self, agent: str | int) -> NetworkPortion:
        return named(self.portions, agent)

    def table(self) -> Table:
        n = len(self.portions)
        rows: list[list[Cell]] = [[x.agent, _length(x.piece), x.value, x.guarantee] for x in self]
        notes = value_notes()
        if self.cleared:
            f = len(self.cleared)
            nodes = f"the node {self.cleared[0]} is" if f == 1 else f"{f} nodes are"
            notes.append(
                f"Each guarantee is the agent's 1-out-of-{n} maximin share of the forest that is "
                f"left once {nodes} cleared. "
                f"That is at least her 1-out-of-{n + f} share of the network."
            )
        else:
            notes.append(f"Each guarantee is the agent's 1-out-of-{n} maximin share.")
        if self.rule == "leximin":
            notes.append(
                f"The smallest value, {brief(min(x.value for x in self))}, is the best that was "
                "found; a higher one may be possible. No piece can take in more."
            )
        title = f"Rule {self.rule} on {_described(self.separation)}"
        values = ["value", "guarantee"]
        return Table(title, ["agent", "length", *values], rows, notes, values=values)

    def tables(self) -> list[Table]:
        return [self.table(), *_piece_tables({x.agent: x.piece for x in self})]


@dataclass(frozen=True)
class NetworkStanding:
    """An agent's `piece`, its `value` to her, and the bounds on her 1-out-of-n `share`."""

    piece: NetworkPiece = field(repr=False)
    value: mpq
    share: NetworkShare

    @property
    def agent(self) -> str:
        """Her name."""
        return self.share.agent


@dataclass(frozen=True)
class NetworkAssessment(Tabular):
    """Which `properties` hold: True, False, or None where the bounds on a share do not settle it.

    `witnesses` says why, for each that is not True. `agents` has each one's standing; index by
    name. It is true under `bool` if all the `required` properties hold.
    """

    properties: Mapping[str, bool | None]
    witnesses: Mapping[str, str]
    agents: tuple[NetworkStanding, ...]
    required: tuple[str, ...]
    separation: mpq

    @property
    def unmet(self) -> list[str]:
        """A sentence for each required property that is not known to hold."""
        unmet = [name for name in self.required if not self.properties.get(name)]
        return [f"{name}: {self.witnesses.get(name)}" for name in unmet]

    def __bool__(self) -> bool:
        return not self.unmet

    def __iter__(self) -> Iterator[NetworkStanding]:
        return iter(self.agents)

    def __getitem__(self, agent: str | int) -> NetworkStanding:
        return named(self.agents, agent)

    def table(self) -> Table:
        columns = ["agent", "value", "share at least", "share at most"]
        rows: list[list[Cell]] = [
            [x.agent, x.value, x.share.at_least, x.share.at_most] for x in self
        ]
        title = f"An allocation of {_described(self.separation)}"
        return Table(title, columns, rows, values=columns[1:])

    def tables(self) -> list[Table]:
        verdicts = properties_table(self.properties, self.witnesses)
        return [self.table(), verdicts, *_piece_tables({x.agent: x.piece for x in self})]


NetworkResult: TypeAlias = NetworkShares | NetworkAllocation | NetworkAssessment


def _described(separation: mpq) -> str:
    return f"a network with separation {brief(separation)}"


def _length(piece: NetworkPiece) -> mpq:
    return sum((end - start for _, start, end in piece.stretches), ZERO)


def _piece_tables(pieces: Mapping[str, NetworkPiece]) -> list[Table]:
    """List each agent's stretches, and then her nodes."""
    stretches: list[list[Cell]] = [[who, *x] for who in pieces for x in pieces[who].stretches]
    nodes: list[list[Cell]] = [[who, node] for who in pieces for node in pieces[who].nodes]
    tables = [
        Table("Stretches", ["agent", "edge", "start", "end"], stretches),
        Table("Nodes", ["agent", "node"], nodes),
    ]
    return [table for table in tables if table.rows]
