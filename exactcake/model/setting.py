"""Where a division takes place, and which maximin share is meant."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InputError, NoRoomError, quoted
from exactcake.model.geometry import Partition, Piece, Span, on_pie
from exactcake.model.rational import ONE, ZERO, ceiling, count, rational

Shape: TypeAlias = Literal["cake", "pie"]


class ShareKind(NamedTuple):
    """The `lowest`-out-of-`parts` share: cut `parts` bundles, and keep the `lowest` worst.

    A bundle has up to `pieces` pieces. There may be `entitlements`, one for each bundle, of which
    number `own` is the agent's. A bundle's value is then first multiplied by her entitlement, and
    divided by the bundle's.
    """

    parts: int
    lowest: int = 1
    pieces: int = 1
    entitlements: tuple[mpq, ...] = ()
    own: int = 0

    def __str__(self) -> str:
        return f"{self.lowest}-out-of-{self.parts}"

    @property
    def has_bundles(self) -> bool:
        """Whether a bundle may have several pieces, or the entitlements are unequal."""
        return self.pieces > 1 or len(set(self.entitlements)) > 1

    @property
    def weights(self) -> list[mpq]:
        """The value that each bundle must have, as a multiple of the share."""
        if not self.entitlements:
            return [ONE] * self.parts
        own = self.entitlements[self.own]
        return [entitlement / own for entitlement in self.entitlements]

    @property
    def terms(self) -> str:
        """The words that follow the share's name, such as ", with up to 2 pieces each"."""
        terms = []
        if self.pieces > 1:
            terms.append(f"up to {self.pieces} pieces each")
        if self.entitlements:
            terms.append(f"entitlements {', '.join(map(brief, self.entitlements))}")
        return f", with {' and '.join(terms)}" if terms else ""


ROWS = "rows"


@dataclass(frozen=True)
class Pin:
    """The agent with this `name` has a piece that contains this one.

    `agent` is her number in an instance. A saved result does not know it.
    """

    name: str
    piece: Piece
    agent: int = field(default=-1, compare=False)


class Constraints(NamedTuple):
    """Which pieces are allowed, besides the separation. `Instance` describes each constraint.

    The `grid` is a step, or `ROWS`. The `closed` stretches are sorted and apart, and on a pie the
    last may wrap round. `longest` has a length for each agent, or none at all. `shortest` is one
    length for all, unless theirs differ. The `pin` list runs from left to right.
    """

    grid: mpq | str | None = None
    closed: tuple[Span, ...] = ()
    unbroken: bool = False
    shortest: mpq | tuple[mpq, ...] = ZERO
    longest: tuple[mpq, ...] = ()
    pin: tuple[Pin, ...] = ()

    def own(self, agent: int) -> "OwnConstraints":
        """The constraints that may differ from agent to agent."""
        shortest = self.shortest[agent] if isinstance(self.shortest, tuple) else self.shortest
        longest = self.longest[agent] if self.longest else None
        pin = next((pin.piece for pin in self.pin if pin.agent == agent), None)
        return OwnConstraints(shortest, longest, pin)


class OwnConstraints(NamedTuple):
    """One agent's bounds on length, and her pin. If two agents' are equal, so are their pieces."""

    shortest: mpq
    longest: mpq | None
    pin: Piece | None


class Setting(NamedTuple):
    """A cake or a pie that runs over `span`, whose pieces must lie `separation` apart.

    Its methods about room take no account of the `constraints`.
    """

    span: Span
    separation: mpq
    shape: Shape = "cake"
    constraints: Constraints = Constraints()

    @property
    def is_constrained(self) -> bool:
        """Whether anything but the separation limits the pieces."""
        return any(self.constraints)

    @property
    def has_grid(self) -> bool:
        """Whether pieces must start and end on a grid."""
        return self.constraints.grid is not None

    @property
    def start(self) -> mpq:
        """The position at which the cake or pie starts."""
        start, _ = self.span
        return start

    @property
    def end(self) -> mpq:
        """The position at which it ends. On a pie this is the same point as the start."""
        _, end = self.span
        return end

    @property
    def length(self) -> mpq:
        """The length of the cake, or of one lap of the pie."""
        return self.end - self.start

    @property
    def is_pie(self) -> bool:
        """Whether the two ends are joined."""
        return self.shape == "pie"

    def separators(self, parts: int) -> int:
        """Count the gaps among so many pieces. A pie has one more, even with a single piece."""
        return parts if self.is_pie else parts - 1

    def room(self, parts: int) -> mpq:
        """Return the length that the separators leave to the pieces."""
        return self.length - self.separators(parts) * self.separation

    def fits(self, parts: int) -> bool:
        """Whether there is room for the pieces, which may be single points."""
        return self.room(parts) >= 0

    def require_fit(self, parts: int) -> None:
        """Raise `NoRoomError` unless there is room for the pieces."""
        if not self.fits(parts):
            raise NoRoomError(
                f"separation: {parts} pieces cannot fit {brief(self.separation)} apart on a "
                f"{self.shape} of length {brief(self.length)}; the largest separation that fits "
                f"is {brief(self.length / self.separators(parts))}"
            )

    def unpinned(self, agents: int) -> int:
        """Count those of so many agents who have no pin, but at least one: the k of their share."""
        return max(1, agents - len(self.constraints.pin))

    def guaranteed_share(self, agents: int, lowest: int = 1) -> ShareKind:
        """Return the share that all the agents can have at once (Theorems 3.1, 4.1 and D.1).

        Cutting a pie open may spoil one piece, so it needs one part more, unless it has a pin.
        """
        is_cut_open = self.is_pie and not self.constraints.pin
        return ShareKind(lowest * self.unpinned(agents) + is_cut_open, lowest)

    def entitled_shares(self, names: Sequence[str], entitlements: Sequence[mpq]) -> list[ShareKind]:
        """Return each agent's guaranteed share, where a small entitlement may need more parts.

        Only the unpinned agents' entitlements count towards the whole.
        """
        if not entitlements:
            return [self.guaranteed_share(len(names))] * len(names)
        pinned = {pin.name for pin in self.constraints.pin}
        whole = sum((w for name, w in zip(names, entitlements) if name not in pinned), ZERO)
        # She is served as if so many unpinned agents shared the line.
        sharers = [max(self.unpinned(len(names)), ceiling(whole / w)) for w in entitlements]
        return [self.guaranteed_share(len(pinned) + m) for m in sharers]

    def cut_open(self) -> "Setting":
        """Return the cake that remains of a pie with a separator at its end, or the cake itself."""
        return self.opened_at(self.start)

    def opened_at(self, x: mpq) -> "Setting":
        """Return the cake that remains of a pie with a separator that ends at `x`.

        A cake needs no opening, and is returned as it is.
        """
        if not self.is_pie:
            return self
        return Setting((x, x + self.length - self.separation), self.separation)

    def place(self, piece: Piece) -> Piece:
        """Return the piece, turned by whole laps if need be so that it starts on the pie."""
        return on_pie(piece, self.span) if self.is_pie else piece

    def turned(self, x: mpq) -> mpq:
        """Return the point, turned by whole laps if need be so that it lies on the pie."""
        return self.place(Piece(x, x)).start

    def arrange(self, pieces: Iterable[Piece]) -> Partition:
        """Place the pieces, and sort them from left to right."""
        return tuple(sorted(map(self.place, pieces)))

    def equal_lengths(self, parts: int) -> Partition:
        """Return equally long, exactly separated pieces, of which the first is at the start."""
        width = self.room(parts) / parts
        starts = (self.start + j * (width + self.separation) for j in range(parts))
        return tuple(Piece(start, start + width) for start in starts)

    def between_cuts(self, cuts: Iterable[mpq]) -> Partition:
        """Return the pieces between separators that start at the sorted `cuts`.

        Piece j ends at cut j. On a pie, piece 0 starts after the last cut and wraps round to the
        first.
        """
        ends = list(cuts)
        starts = [cut + self.separation for cut in ends]
        if self.is_pie:
            starts = [starts[-1], *starts[:-1]]
            ends[0] += self.length
        else:
            starts = [self.start, *starts]
            ends.append(self.end)
        return tuple(self.place(Piece(start, end)) for start, end in zip(starts, ends))


def as_shape(shape: object) -> Shape:
    """Check that a user's shape is "cake" or "pie"."""
    if shape == "cake":
        return "cake"
    if shape == "pie":
        return "pie"
    raise InputError(f"shape must be 'cake' or 'pie', not {quoted(shape)}")


def as_share_kind(
    parts: object, lowest: object = 1, pieces: object = 1, entitlements: Sequence[object] = ()
) -> ShareKind:
    """Check and convert a user's description of a share."""
    weights = tuple(rational(entitlement, "entitlements") for entitlement in entitlements)
    kind = ShareKind(
        count(parts, "parts"), count(lowest, "lowest"), count(pieces, "pieces"), weights
    )
    if kind.lowest > kind.parts:
        raise InputError(f"lowest is {kind.lowest}, but there are only {kind.parts} parts")
    if weights and (len(weights) != kind.parts or min(weights) <= 0):
        raise InputError(f"entitlements: give {kind.parts} positive numbers, one for each part")
    if kind.lowest > 1 and (kind.pieces > 1 or weights):
        raise InputError("lowest does not combine with pieces or entitlements")
    return kind
