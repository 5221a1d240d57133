"""How much of their shares all agents can have at once."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.model.axis import Axis
from exactcake.model.geometry import Partition
from exactcake.model.setting import Setting, Shape, ShareKind
from exactcake.results.parts import (
    UNSTATED_SETTING,
    constraint_notes,
    describe_setting,
    error_growth,
    named,
    piece_cells,
)
from exactcake.results.rota import Dividing


@dataclass(frozen=True)
class Allotment:
    """An agent's `share`, her `pieces`, and their `value` to her.

    `partition` reaches the share, with piece j in the bundle of the agent numbered ``owners[j]``.
    """

    agent: str
    share: mpq
    value: mpq
    pieces: Partition
    partition: Partition = field(repr=False)
    owners: tuple[int, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class BestRatio(Dividing):
    """All agents can have `ratio` times their share at once, and no more. Index by name.

    `ratio` is None if all the shares are 0. `bundles` has an `Allotment` for each agent.
    """

    ratio: mpq | None
    bundles: tuple[Allotment, ...]
    pieces: int
    entitlements: tuple[mpq, ...]
    separation: mpq
    shape: Shape
    clock: bool = field(default=False, kw_only=True)
    calendar: Axis | None = field(default=None, kw_only=True, repr=False)
    tolerance: mpq | None = field(default=None, kw_only=True)
    #: :meta private:
    setting: Setting = field(default=UNSTATED_SETTING, kw_only=True, compare=False, repr=False)

    def kind(self, agent: int) -> ShareKind:
        """Which share the agent with this number has.

        :meta private:
        """
        return ShareKind(len(self.bundles), 1, self.pieces, self.entitlements, agent)

    def _error_growth(self) -> mpq:
        return max(error_growth(self.kind(agent)) for agent in range(len(self.bundles)))

    def __iter__(self) -> Iterator[Allotment]:
        return iter(self.bundles)

    def __getitem__(self, agent: str | int) -> Allotment:
        return named(self.bundles, agent)

    def owned(self) -> dict[str, Partition]:
        """Each agent's pieces.

        :meta private:
        """
        return {bundle.agent: bundle.pieces for bundle in self}

    def table(self) -> Table:
        rows: list[list[Cell]] = [
            [b.agent, *piece_cells(piece, self.axis), b.value, b.share]
            for b in self
            for piece in b.pieces
        ]
        kind = self.kind(0)
        notes = [f"Each share is the agent's {kind} maximin share{kind.terms}."]
        notes += constraint_notes(self.setting, self.axis)
        if self.ratio is None:
            notes.append("All the shares are 0, so there is no ratio.")
        else:
            notes.append(
                f"All can have {brief(self.ratio)} times their share at once, and no more."
            )
        title = f"The best ratio on {describe_setting(self.setting, self.axis)}"
        values = ["total value", "share"]
        return Table(title, ["agent", "start", "end", *values], rows, notes, values=values)

    def tables(self) -> list[Table]:
        return [self.table(), *self.rota()]
