"""Maximin shares. Each records the options that made it, so that it can be checked alone."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from gmpy2 import mpq

from exactcake.display.table import Cell, Table
from exactcake.model.axis import Axis
from exactcake.model.errors import how_to
from exactcake.model.geometry import Partition
from exactcake.model.setting import Setting, Shape, ShareKind
from exactcake.results.parts import (
    UNSTATED_SETTING,
    InSetting,
    OfInstance,
    constraint_notes,
    describe_setting,
    error_growth,
    instance_fields,
    named,
    piece_cells,
)

METHODS = ("auto", "appendix-a")
_PIECES_SHOWN = 60


@dataclass(frozen=True)
class Share(InSetting):
    """A `lowest`-out-of-`parts` maximin share, and a partition that reaches it.

    With ``method="appendix-a"``, `trace` holds the intervals chosen and every linear program.
    With `pieces` above 1 or `entitlements`, piece j is in the bundle numbered ``owners[j]``, and
    the agent's entitlement is the one numbered `own`.
    """

    value: mpq
    partition: Partition
    parts: int
    separation: mpq
    shape: Shape = "cake"
    lowest: int = 1
    method: str = "auto"
    agent: str | None = None
    trace: Any = field(default=None, compare=False, repr=False)
    pieces: int = field(default=1, kw_only=True)
    entitlements: tuple[mpq, ...] = field(default=(), kw_only=True)
    own: int = field(default=0, kw_only=True, repr=False)
    owners: tuple[int, ...] = field(default=(), kw_only=True)
    clock: bool = field(default=False, kw_only=True, repr=False, compare=False)
    calendar: Axis | None = field(default=None, kw_only=True, repr=False, compare=False)
    tolerance: mpq | None = field(default=None, kw_only=True)
    #: :meta private:
    setting: Setting = field(default=UNSTATED_SETTING, kw_only=True, compare=False, repr=False)

    @property
    def kind(self) -> ShareKind:
        """:meta private:"""
        return ShareKind(self.parts, self.lowest, self.pieces, self.entitlements, self.own)

    def _error_growth(self) -> mpq:
        return error_growth(self.kind)

    def table(self) -> Table:
        return Shares((self,), **instance_fields(self)).table()

    def tables(self) -> list[Table]:
        return Shares((self,), **instance_fields(self)).tables()

    def all_tables(self) -> list[Table]:
        return Shares((self,), **instance_fields(self)).all_tables()


@dataclass(frozen=True)
class Shares(OfInstance):
    """The shares of an instance's agents, or of the one that `agent` names. Index by name."""

    shares: tuple[Share, ...]
    agent: str | None = None
    clock: bool = False
    calendar: Axis | None = field(default=None, kw_only=True, repr=False)
    tolerance: mpq | None = field(default=None, kw_only=True)

    @property
    def setting(self) -> Setting:
        """The setting in which the shares were computed.

        :meta private:
        """
        return self.shares[0].setting

    def _error_growth(self) -> mpq:
        return max(error_growth(share.kind) for share in self)

    @property
    def shape(self) -> Shape:
        """Whether these are shares of a cake or a pie."""
        return self.shares[0].shape

    @property
    def separation(self) -> mpq:
        """The separation for which the shares were computed."""
        return self.shares[0].separation

    def __iter__(self) -> Iterator[Share]:
        return iter(self.shares)

    def __len__(self) -> int:
        return len(self.shares)

    def __getitem__(self, agent: str | int) -> Share:
        return named(self.shares, agent)

    def table(self) -> Table:
        first = self.shares[0]
        where = describe_setting(first.setting, self.axis)
        title = f"{first.kind} maximin shares of {where}{first.kind.terms}"
        notes = constraint_notes(first.setting, self.axis)
        if first.setting.constraints.pin:
            notes.append(
                "A pinned agent's share is her pin. The others' pieces keep away from those."
            )
        if any(not share.partition for share in self):
            notes.append(f"A share is 0 where {first.parts} allowed pieces do not fit.")
        return Table(
            title, ["agent", "share"], [[s.agent, s.value] for s in self], notes, values=["share"]
        )

    def tables(self) -> list[Table]:
        if sum(len(share.partition) for share in self) <= _PIECES_SHOWN:
            return self.all_tables()
        hint = how_to("--exact", "to_text(exact=True)")
        table = self.table()
        return [
            replace(table, notes=[*table.notes, f"The partitions are long; {hint} shows them."])
        ]

    def all_tables(self) -> list[Table]:
        rows: list[list[Cell]] = [
            [
                share.agent,
                share.owners[j] + 1 if share.owners else j + 1,
                *piece_cells(piece, self.axis),
            ]
            for share in self
            for j, piece in enumerate(share.partition)
        ]
        columns = ["agent", "bundle" if self.shares[0].owners else "piece", "start", "end"]
        return [self.table(), Table("Partitions that reach them", columns, rows)]
