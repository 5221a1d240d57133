"""How fair somebody's allocation is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.display.units import SENTENCES, shows_own_units
from exactcake.model.axis import Axis
from exactcake.model.geometry import Partition, left_to_right
from exactcake.model.setting import Setting, Shape
from exactcake.results.parts import (
    UNSTATED_SETTING,
    constraint_notes,
    describe_setting,
    named,
    piece_cells,
)
from exactcake.results.rota import Dividing

ALLOWED = "allowed"
PARETO_OPTIMAL = "pareto-optimal"
PROPERTIES = (
    "separated",
    ALLOWED,
    "exactly-separated",
    "connected",
    "mms-fair",
    "proportional",
    "envy-free",
    "equitable",
    PARETO_OPTIMAL,
)
VERDICT_WORDS = {True: "yes", False: "no", None: "undecided"}


def properties_table(properties: Mapping[str, bool | None], witnesses: Mapping[str, str]) -> Table:
    """List whether each property holds, with any witness against it."""
    rows = [[name, VERDICT_WORDS[x], witnesses.get(name, "")] for name, x in properties.items()]
    notes = [SENTENCES] if shows_own_units() else []
    return Table("Properties", ["property", "holds", "witness"], rows, notes)


@dataclass(frozen=True)
class Standing:
    """An agent's `pieces`, their `value` to her, and her 1-out-of-n `share`.

    `ratio` is the value over the share, or None if that is 0. `envy` is how much more she would
    have with the best of the others' pieces, or 0. `queries` counts what a protocol asked her.
    """

    agent: str
    pieces: Partition
    value: mpq
    share: mpq
    ratio: mpq | None
    envy: mpq
    queries: int | None = None
    #: :meta private:
    given: Partition | None = field(default=None, kw_only=True, compare=False, repr=False)

    @property
    def as_given(self) -> Partition:
        """Her pieces before those that touch were joined, and before they were placed on a pie.

        :meta private:
        """
        return self.pieces if self.given is None else self.given


class SmallestK(NamedTuple):
    """The least k for which everyone has her 1-out-of-k share, or None; and how to say so."""

    k: int | None
    sentence: str

    @classmethod
    def of(cls, k: int | None) -> Self:
        """This k, with the usual sentence."""
        if k is None:
            return cls(None, "No k was found for which everyone has her 1-out-of-k share.")
        return cls(k, f"Everyone has her 1-out-of-k share from k = {k} on.")


@dataclass(frozen=True)
class Assessment(Dividing):
    """Which `properties` hold: True, False, or None where a limit left one undecided.

    `witnesses` says why, for each that is not True. If the allocation is not Pareto optimal,
    `better` maps the agents to pieces that improve on it. `agents` has a `Standing` for each; index
    by name. `welfare` sums the agents' values, and `waste` their values for what nobody gets.
    It is true under `bool` if all the `required` properties hold.
    """

    properties: Mapping[str, bool | None]
    witnesses: Mapping[str, str]
    agents: tuple[Standing, ...]
    welfare: mpq
    waste: mpq
    better: Mapping[str, Partition] | None
    required: tuple[str, ...]
    separation: mpq
    shape: Shape
    _smallest: SmallestK = field(repr=False)
    _better_values: Mapping[str, mpq] = field(repr=False)
    clock: bool = field(default=False, kw_only=True)
    calendar: Axis | None = field(default=None, kw_only=True, repr=False)
    tolerance: mpq | None = field(default=None, kw_only=True)
    #: :meta private:
    setting: Setting = field(default=UNSTATED_SETTING, kw_only=True, compare=False, repr=False)

    @property
    def smallest_k(self) -> int | None:
        """The least k for which everyone has her 1-out-of-k share; None if none was found."""
        return self._smallest.k

    @property
    def better_values(self) -> Mapping[str, mpq]:
        """Each agent's value in the `better` allocation. A file need not state them.

        :meta private:
        """
        return self._better_values

    @property
    def queries(self) -> int | None:
        """The queries that the protocol asked in all, if a protocol made the allocation."""
        counts = [standing.queries for standing in self if standing.queries is not None]
        return sum(counts) if counts else None

    @property
    def unmet(self) -> list[str]:
        """A sentence for each required property that is not known to hold."""
        return [
            f"{name}: {self.witnesses[name]}" for name in self.required if name in self.witnesses
        ]

    def __bool__(self) -> bool:
        return not self.unmet

    def __iter__(self) -> Iterator[Standing]:
        return iter(self.agents)

    def __getitem__(self, agent: str | int) -> Standing:
        return named(self.agents, agent)

    def owned(self) -> dict[str, Partition]:
        """Each agent's pieces.

        :meta private:
        """
        return {standing.agent: standing.pieces for standing in self}

    def table(self) -> Table:
        columns = ["agent", "value", "share", "ratio", "envy"]
        rows: list[list[Cell]] = [[a.agent, a.value, a.share, a.ratio, a.envy] for a in self]
        notes = [
            f"Each share is the agent's 1-out-of-{self.setting.unpinned(len(rows))} maximin share"
            + (", or the value of her pin. " if self.setting.constraints.pin else ". ")
            + self._smallest.sentence,
            f"The values add up to {brief(self.welfare)}, and the agents' values for what nobody "
            f"gets to {brief(self.waste)}.",
        ]
        notes += constraint_notes(self.setting, self.axis)
        if self.queries is not None:
            columns.append("queries")
            rows = [[*row, standing.queries] for row, standing in zip(rows, self)]
            notes.append(f"Queries asked: {self.queries:,}.")
        if not self.properties["separated"]:
            notes.append("These pieces are not separated, so they cannot all be handed out.")
        title = f"An allocation of {describe_setting(self.setting, self.axis)}"
        return Table(title, columns, rows, notes, values=["value", "share", "envy"])

    def tables(self) -> list[Table]:
        tables = [
            self.table(),
            self.pieces_table("Pieces"),
            *self.rota(),
            properties_table(self.properties, self.witnesses),
        ]
        if self.better is not None:
            rows = [[*row, self.better_values.get(str(row[0]))] for row in self._rows(self.better)]
            title = "Better for someone and worse for nobody"
            columns = ["agent", "start", "end", "total value"]
            tables.append(Table(title, columns, rows, values=["total value"]))
        return tables

    def pieces_table(self, title: str) -> Table:
        """List the pieces from left to right.

        :meta private:
        """
        return Table(title, ["agent", "start", "end"], self._rows(self.owned()))

    def _rows(self, bundles: Mapping[str, Partition]) -> list[list[Cell]]:
        owned = [(piece, agent) for agent, pieces in bundles.items() for piece in pieces]
        owned.sort(key=lambda pair: left_to_right(pair[0]))
        return [[agent, *piece_cells(piece, self.axis)] for piece, agent in owned]
