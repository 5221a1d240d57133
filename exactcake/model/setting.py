"""Where a division takes place, and which maximin share is meant."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Partition, Piece, Span, on_pie
from exactcake.model.rational import ONE, count, rational

Shape: TypeAlias = Literal["cake", "pie"]


class ShareKind(NamedTuple):
    """The `lowest`-out-of-`parts` share: cut `parts` bundles, and keep the `lowest` worst.

    A bundle has up to `pieces` pieces. With `entitlements`, one for each bundle, its value is
    first scaled by the agent's `own` entitlement, of that number, over its entitlement.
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
        """Whether it is more than a matter of `parts` pieces that count alike."""
        return self.pieces > 1 or len(set(self.entitlements)) > 1

    @property
    def weights(self) -> list[mpq]:
        """What each bundle must be worth, as a multiple of the share."""
        return [w / self.entitlements[self.own] for w in self.entitlements] or [ONE] * self.parts

    @property
    def terms(self) -> str:
        """What a sentence has to add to the share's name."""
        terms = [f"up to {self.pieces} pieces each"] if self.pieces > 1 else []
        if self.entitlements:
            terms.append(f"entitlements {', '.join(map(brief, self.entitlements))}")
        return f", with {' and '.join(terms)}" if terms else ""


class Setting(NamedTuple):
    """A cake or a pie that runs over `span`, whose pieces must lie `separation` apart."""

    span: Span
    separation: mpq
    shape: Shape = "cake"

    @property
    def start(self) -> mpq:
        start, _ = self.span
        return start

    @property
    def end(self) -> mpq:
        _, end = self.span
        return end

    @property
    def length(self) -> mpq:
        return self.end - self.start

    @property
    def is_pie(self) -> bool:
        return self.shape == "pie"

    def separators(self, parts: int) -> int:
        """A pie has one more separator than a cake, even with a single piece."""
        return parts if self.is_pie else parts - 1

    def room(self, parts: int) -> mpq:
        """The length that the separators leave to the pieces."""
        return self.length - self.separators(parts) * self.separation

    def fits(self, parts: int) -> bool:
        """Whether there is room for the pieces, which may be single points."""
        return self.room(parts) >= 0

    def require_fit(self, parts: int) -> None:
        if not self.fits(parts):
            raise InputError(
                f"separation: {parts} pieces cannot fit {brief(self.separation)} apart on a "
                f"{self.shape} of length {brief(self.length)}; the largest separation that fits "
                f"is {brief(self.length / self.separators(parts))}"
            )

    def guaranteed_share(self, agents: int, lowest: int = 1) -> ShareKind:
        return guaranteed_share(self.shape, agents, lowest)

    def cut_open(self) -> "Setting":
        """The cake itself, or what remains of a pie with a separator at its end."""
        return self.opened_at(self.start)

    def opened_at(self, x: mpq) -> "Setting":
        """The cake that remains of a pie with a separator that ends at `x`; or the cake."""
        if not self.is_pie:
            return self
        return Setting((x, x + self.length - self.separation), self.separation)

    def place(self, piece: Piece) -> Piece:
        """The piece, turned by whole laps if need be so that it starts on the pie."""
        return on_pie(piece, self.span) if self.is_pie else piece

    def turned(self, x: mpq) -> mpq:
        """The point, turned by whole laps if need be so that it lies on the pie."""
        return self.place(Piece(x, x)).start

    def arrange(self, pieces: Iterable[Piece]) -> Partition:
        """The pieces, placed and sorted."""
        return tuple(sorted(map(self.place, pieces)))

    def equal_lengths(self, parts: int) -> Partition:
        """Equally long, exactly separated pieces, of which the first is at the start."""
        width = self.room(parts) / parts
        starts = (self.start + j * (width + self.separation) for j in range(parts))
        return tuple(Piece(start, start + width) for start in starts)

    def between_cuts(self, cuts: Iterable[mpq]) -> Partition:
        """The pieces between separators that start at the sorted `cuts`. Piece j ends at cut j.

        On a pie, piece 0 starts after the last cut and wraps round to the first.
        """
        ends = list(cuts)
        starts = [cut + self.separation for cut in ends]
        if self.is_pie:
            starts, ends = [starts[-1], *starts[:-1]], [ends[0] + self.length, *ends[1:]]
        else:
            starts, ends = [self.start, *starts], [*ends, self.end]
        return tuple(self.place(Piece(start, end)) for start, end in zip(starts, ends))


def guaranteed_share(shape: Shape, agents: int, lowest: int = 1) -> ShareKind:
    """The share that so many agents can all have at once (Theorems 3.1, 4.1 and D.1).

    Cutting a pie open may spoil one piece, so it needs one part more than a cake.
    """
    parts = lowest * agents
    return ShareKind(parts + 1 if shape == "pie" else parts, lowest)


def as_shape(shape: object) -> Shape:
    if shape == "cake":
        return "cake"
    if shape == "pie":
        return "pie"
    raise InputError(f"shape must be 'cake' or 'pie', not {quoted(shape)}")


def as_share_kind(
    parts: object, lowest: object = 1, pieces: object = 1, entitlements: Sequence[object] = ()
) -> ShareKind:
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
