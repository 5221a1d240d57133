"""Shares and allocations. Each records the options that made it, so it can be checked alone."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol, TypeVar

from gmpy2 import mpq

from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Partition, Piece, Shape, left_to_right
from exactcake.model.notation import brief, clock_time
from exactcake.model.table import Cell, Position, Table, Tabular

RULES = ("mms", "balanced", "equitable", "envy-free", "approx-mms", "ordinal")
METHODS = ("auto", "appendix-a")
ALL_ORDERS, KNIFE_ORDER = "all", "theorem-3.1"
_PIECES_SHOWN = 60


class _OfAgent(Protocol):
    @property
    def agent(self) -> str | None: ...


_Entry = TypeVar("_Entry", bound=_OfAgent)


def named(entries: Iterable[_Entry], agent: str) -> _Entry:
    for entry in entries:
        if entry.agent == agent:
            return entry
    raise InputError(f"the result has no agent named {quoted(agent)}")


def setting(shape: Shape, separation: mpq, clock: bool) -> str:
    return f"a {shape} with separation {clock_time(separation) if clock else brief(separation)}"


def piece_cells(piece: Piece, clock: bool) -> list[Cell]:
    return [Position(piece.start, clock), Position(piece.end, clock)]


@dataclass(frozen=True)
class Share(Tabular):
    """A `lowest`-out-of-`parts` maximin share, and a partition that reaches it.

    With ``method="appendix-a"``, `trace` holds the intervals chosen and every linear program.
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

    def _table(self) -> Table:
        return Shares((self,))._table()

    def _tables(self) -> list[Table]:
        return Shares((self,))._tables()


@dataclass(frozen=True)
class Shares(Tabular):
    """The shares of an instance's agents, or of the one that `agent` names. Index by name."""

    shares: tuple[Share, ...]
    agent: str | None = None
    clock: bool = False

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

    def __getitem__(self, agent: str) -> Share:
        return named(self.shares, agent)

    def _table(self) -> Table:
        first = self.shares[0]
        where = setting(first.shape, first.separation, self.clock)
        title = f"{first.lowest}-out-of-{first.parts} maximin shares of {where}"
        hidden = first.parts * len(self) > _PIECES_SHOWN
        notes = ["The partitions are too long to show; the JSON output has them."] * hidden
        return Table(title, ["agent", "share"], [[s.agent, s.value] for s in self], notes, 50)

    def _tables(self) -> list[Table]:
        if self.shares[0].parts * len(self) > _PIECES_SHOWN:
            return [self._table()]
        rows: list[list[Cell]] = [
            [share.agent, j, *piece_cells(piece, self.clock)]
            for share in self
            for j, piece in enumerate(share.partition, 1)
        ]
        columns = ["agent", "piece", "start", "end"]
        return [self._table(), Table("Partitions that reach them", columns, rows)]


@dataclass(frozen=True)
class Portion:
    """One agent's piece, its value to her, and the value that the rule guarantees her.

    Where the guarantee is a share that `check` cannot find a partition for by itself (on a pie,
    or with `lowest` above 1), `witness` is such a partition.
    """

    agent: str
    start: mpq
    end: mpq
    value: mpq
    guarantee: mpq
    lowest: int = 1
    witness: Partition = field(default=(), repr=False)

    @property
    def piece(self) -> Piece:
        """The interval from `start` to `end`."""
        return Piece(self.start, self.end)


@dataclass(frozen=True)
class Allocation(Tabular):
    """One `Portion` for each agent, in the instance's order. Index by name.

    The optional fields belong to particular rules: `order` to equitable; `matrix` to envy-free,
    where ``matrix[i][j]`` is agent i's value for agent j's piece; `ratio` and `orders` to
    balanced; `epsilon` to approx-mms; `queries` to approx-mms and ordinal.
    """

    portions: tuple[Portion, ...]
    rule: str
    separation: mpq
    shape: Shape = "cake"
    clock: bool = False
    order: tuple[str, ...] | None = None
    matrix: tuple[tuple[mpq, ...], ...] | None = None
    ratio: mpq | None = None
    orders: str | None = None
    epsilon: mpq | None = None
    queries: int | None = None

    def __iter__(self) -> Iterator[Portion]:
        return iter(self.portions)

    def __len__(self) -> int:
        return len(self.portions)

    def __getitem__(self, agent: str) -> Portion:
        return named(self.portions, agent)

    def _table(self) -> Table:
        rows: list[list[Cell]] = [
            [p.agent, *piece_cells(p.piece, self.clock), p.value, p.guarantee]
            for p in sorted(self, key=lambda portion: left_to_right(portion.piece))
        ]
        title = f"Rule {self.rule} on {setting(self.shape, self.separation, self.clock)}"
        return Table(title, ["agent", "start", "end", "value", "guarantee"], rows, self._notes())

    def _tables(self) -> list[Table]:
        if self.matrix is None:
            return [self._table()]
        names = [portion.agent for portion in self]
        rows: list[list[Cell]] = [[name, *row] for name, row in zip(names, self.matrix)]
        title = "Each agent's value (rows) for each agent's piece (columns)"
        return [self._table(), Table(title, ["agent", *names], rows, longest=19)]

    def _notes(self) -> list[str]:
        opened = ["The pie was cut open at its end; another opening may do better."]
        opened *= self.shape == "pie"
        if self.rule == "equitable":
            return ["The guarantee is the common value for this order.", *opened]
        parts = partial(benchmark_parts, self.rule, self.shape, len(self))
        kinds = {p.agent: f"{p.lowest}-out-of-{parts(p.lowest)}" for p in self}
        if len(set(kinds.values())) > 1:
            return [
                f"The guarantee of {agent} is the {kind} maximin share."
                for agent, kind in kinds.items()
            ]
        share = f"the agent's {kinds[self.portions[0].agent]} maximin share"
        if self.epsilon is not None:
            share = f"at least {share} less {brief(self.epsilon)}"
        notes = [f"Each guarantee is {share}."]
        if self.orders is not None:
            where = "over all orders" if self.orders == ALL_ORDERS else "in Theorem 3.1's order"
            notes.append(
                f"All guarantees are 0, so the smallest value is maximised instead, {where}."
                if self.ratio is None
                else f"The smallest ratio of value to guarantee is {brief(self.ratio)}, "
                f"the best {where}."
            )
            notes += opened
        if self.queries is not None:
            notes.append(f"Queries used: {self.queries:,}.")
        return notes


def benchmark_parts(rule: str, shape: Shape, agents: int, lowest: int = 1) -> int:
    """The k of the `lowest`-out-of-k share that a rule guarantees."""
    parts = 2 * agents - 1 if rule == "ordinal" else lowest * agents
    return parts + (shape == "pie")
