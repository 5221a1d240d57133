"""An allocation: one piece for each agent, and whatever its rule adds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Protocol, Self

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.table import Cell, Table
from exactcake.model.axis import Axis
from exactcake.model.closed import open_length
from exactcake.model.constraints import grid_advice
from exactcake.model.errors import option
from exactcake.model.geometry import Partition, Piece, Span, left_to_right
from exactcake.model.setting import Setting, Shape
from exactcake.results.parts import (
    UNSTATED_SETTING,
    UNSTATED_SPAN,
    constraint_notes,
    describe_setting,
    length_cell,
    named,
    piece_cells,
    value_notes,
)
from exactcake.results.rota import Dividing

# These details are public arguments of the constructor, so they have fields of their own.
# No other detail needs one.
_RELEASED_DETAILS = ("order", "matrix", "ratio", "orders", "epsilon", "queries")


@dataclass(frozen=True)
class Portion:
    """One agent's piece, its value to her, and the value that the rule guarantees her.

    Where the guarantee is a share that `check` cannot find a partition for by itself (on a pie,
    or with `lowest` above 1), `witness` is such a partition. If the piece pauses over closed
    stretches, `bookings` lists its open parts; otherwise it is empty.
    """

    agent: str
    start: mpq
    end: mpq
    value: mpq
    guarantee: mpq
    lowest: int = 1
    witness: Partition = field(default=(), repr=False)
    bookings: Partition = field(default=(), kw_only=True, repr=False)

    @property
    def piece(self) -> Piece:
        """The interval from `start` to `end`."""
        return Piece(self.start, self.end)


class Commentary(Protocol):
    """What a rule has to say about its allocation."""

    def notes(self, allocation: "Allocation") -> list[str]:
        """The sentences under the allocation's table."""

    def tables(self, allocation: "Allocation") -> list[Table]:
        """Any further tables."""


@dataclass(frozen=True)
class Allocation(Dividing):
    """One `Portion` for each agent, in the instance's order. Index by name.

    `details` holds what the rule adds, under the names that the JSON output uses. Each is an
    attribute too: `order` for equitable; `matrix` for envy-free, where ``matrix[i][j]`` is agent
    i's value for agent j's piece; `ratio` for balanced; `orders`, and with many agents any `bound`,
    for balanced and leximin; `epsilon` for approx-mms; `queries` for approx-mms and ordinal.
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
    calendar: Axis | None = field(default=None, kw_only=True, repr=False)
    tolerance: mpq | None = field(default=None, kw_only=True)
    #: :meta private:
    setting: Setting = field(default=UNSTATED_SETTING, kw_only=True, compare=False, repr=False)
    #: :meta private:
    span: Span | None = field(default=None, kw_only=True, compare=False, repr=False)
    _details: Mapping[str, Any] = field(default_factory=dict, kw_only=True, hash=False, repr=False)
    _has_unlisted: bool = field(default=False, kw_only=True, compare=False, repr=False)
    _unserved: str | None = field(default=None, kw_only=True, compare=False, repr=False)
    _commentary: Commentary | None = field(default=None, kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.span is not None:  # Like the separation, the span may be given by itself.
            object.__setattr__(self, "setting", self.setting._replace(span=self.span))

    def _error_growth(self) -> mpq:
        return mpq(max((portion.lowest for portion in self), default=1))

    @property
    def details(self) -> dict[str, Any]:
        """What the rule adds to the pieces, by name."""
        released = {name: getattr(self, name) for name in _RELEASED_DETAILS}
        found = released | dict(self._details)
        return {name: detail for name, detail in found.items() if detail is not None}

    def with_details(self, commentary: Commentary, details: Mapping[str, Any]) -> Self:
        """The same pieces with these details, which `commentary` explains.

        :meta private:
        """
        released: dict[str, Any] = {name: details.get(name) for name in _RELEASED_DETAILS}
        others = {
            name: detail
            for name, detail in details.items()
            if name not in released and detail is not None
        }
        return replace(self, **released, _details=others, _commentary=commentary)

    if TYPE_CHECKING:
        # A type checker is told of the rules' details one by one, so that it sees a misspelling.

        @property
        def opening(self) -> mpq: ...
        @property
        def openings(self) -> str: ...
        @property
        def fair(self) -> str: ...
        @property
        def objective(self) -> mpq: ...
        @property
        def unconstrained(self) -> mpq: ...
        @property
        def sorted_values(self) -> tuple[mpq, ...]: ...
        @property
        def unconstrained_values(self) -> tuple[mpq, ...]: ...
        @property
        def unconstrained_pieces(self) -> tuple[tuple[mpq, mpq], ...]: ...
        @property
        def price(self) -> mpq: ...
        @property
        def bound(self) -> mpq: ...
        @property
        def entitlements(self) -> tuple[mpq, ...]: ...

    else:

        def __getattr__(self, name):
            details = vars(self).get("_details", {})  # While it is unpickled, it has no fields yet.
            if name not in details:
                raise AttributeError(f"this allocation has no {name!r}")
            return details[name]

    def __iter__(self) -> Iterator[Portion]:
        return iter(self.portions)

    def __len__(self) -> int:
        return len(self.portions)

    def __getitem__(self, agent: str | int) -> Portion:
        return named(self.portions, agent)

    def owned(self) -> dict[str, Partition]:
        """Each agent's pieces.

        :meta private:
        """
        return {portion.agent: (portion.piece,) for portion in self}

    def table(self) -> Table:
        rows: list[list[Cell]] = [
            [
                p.agent,
                *piece_cells(p.piece, self.axis),
                length_cell(
                    open_length(self.setting, p.piece), self.axis, self.setting.is_constrained
                ),
                p.value,
                p.guarantee,
            ]
            for p in sorted(self, key=lambda portion: left_to_right(portion.piece))
        ]
        title = f"Rule {self.rule} on {describe_setting(self.setting, self.axis)}"
        notes = self._commentary.notes(self) if self._commentary else []
        columns = ["agent", "start", "end", "length", "value", "guarantee"]
        notes = [
            *value_notes(),
            *constraint_notes(self.setting, self.axis),
            *notes,
            *self._left_over(),
            *self._advice(),
        ]
        return Table(title, columns, rows, notes, added=["length"], values=columns[4:])

    def _left_over(self) -> list[str]:
        """Say how much nobody gets, and how much of that the gaps need."""
        setting = self.setting
        if setting.span == UNSTATED_SPAN:
            return []
        write = self.axis.length
        whole = open_length(setting, Piece(*setting.span))
        free = whole - sum(open_length(setting, portion.piece) for portion in self)
        if free == 0:
            return ["Left to nobody: nothing."]
        if setting.is_constrained:  # A gap may lie in closed time, or be rounded up to the grid.
            percent = decimal(100 * free / whole, 3)
            return [f"Left to nobody: {self.axis.open_time(free)} ({percent}% of what is open)."]
        needed = setting.separators(len(self)) * setting.separation
        gaps = (
            "all in the gaps" if free == needed else f"of which the gaps need only {write(needed)}"
        )
        percent = decimal(100 * free / setting.length, 3)
        return [f"Left to nobody: {write(free)} ({percent}% of the {self.shape}), {gaps}."]

    def _advice(self) -> list[str]:
        """Name the options that would make the pieces fit to be handed out."""
        axis = self.axis
        advice = [self._unserved] if self._unserved else []
        if self._has_unlisted and not self.setting.constraints.closed:
            advice.append(
                "The table leaves some stretches unlisted, and pieces may lie in them. If they "
                f"cannot be used, add {option('closed', 'unlisted')}."
            )
        unit = None if axis.kind == "number" else axis.unit
        cuts = [x for portion in self for x in portion.piece]
        if unit and not self.setting.has_grid and any((x * unit).denominator > 1 for x in cuts):
            advice.append(
                f"Some cuts fall on odd seconds. For round times, add {grid_advice(axis)}."
            )
        return advice

    def tables(self) -> list[Table]:
        others = self._commentary.tables(self) if self._commentary else []
        return [self.table(), *self.rota(), *others]
