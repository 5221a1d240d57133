"""Pieces, and when they fit on a cake or a pie."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.clock import is_clock, minutes
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.notation import brief
from exactcake.model.rational import rational, sort_key

Shape: TypeAlias = Literal["cake", "pie"]
Span: TypeAlias = tuple[mpq, mpq]


class Piece(NamedTuple):
    """An interval. On a pie, `end` passes the pie's end where the piece wraps."""

    start: mpq
    end: mpq


Partition: TypeAlias = tuple[Piece, ...]


def left_to_right(piece: Piece) -> tuple[object, mpq]:
    """The key that sorts pieces quickly even when their ends are very long fractions."""
    return sort_key(piece[0]), piece[1]


def as_shape(shape: object) -> Shape:
    if shape == "cake":
        return "cake"
    if shape == "pie":
        return "pie"
    raise InputError(f"shape must be 'cake' or 'pie', not {quoted(shape)}")


def as_separation(separation: object) -> mpq:
    if separation is None:
        raise InputError("the separation is missing")
    with located("separation"):
        gap = minutes(str(separation)) if is_clock(separation) else rational(separation)
    if gap < 0:
        raise InputError(f"separation: {brief(gap)} is negative")
    return gap


def separators(parts: int, shape: Shape) -> int:
    """A pie has one more separator than a cake, even with a single piece."""
    return parts if shape == "pie" else parts - 1


def fits(span: Span, parts: int, separation: mpq, shape: Shape = "cake") -> bool:
    """Whether there is room for the pieces, which may be single points."""
    return separators(parts, shape) * separation <= span[1] - span[0]


def require_fit(span: Span, parts: int, separation: mpq, shape: Shape = "cake") -> None:
    if not fits(span, parts, separation, shape):
        gaps, length = separators(parts, shape), span[1] - span[0]
        raise InputError(
            f"separation: {parts} pieces cannot fit {brief(separation)} apart on a {shape} of "
            f"length {brief(length)}; the largest separation that fits is {brief(length / gaps)}"
        )


def cut_open(span: Span, separation: mpq, shape: Shape) -> Span:
    """The cake itself, or what remains of a pie with a separator at its end (section 5)."""
    return (span[0], span[1] - separation) if shape == "pie" else span


def equal_lengths(span: Span, parts: int, separation: mpq) -> Partition:
    """Divide an interval into equally long, exactly separated pieces."""
    stride = (span[1] - span[0] + separation) / parts
    starts = (span[0] + j * stride for j in range(parts))
    return tuple(Piece(start, start + stride - separation) for start in starts)


def on_pie(piece: Piece, span: Span) -> Piece:
    """Turn a piece by whole laps so that it starts on the pie."""
    length = span[1] - span[0]
    turn = length * ((piece.start - span[0]) // length)
    return Piece(piece.start - turn, piece.end - turn)


def around_pie(pieces: Iterable[Piece], span: Span) -> Partition:
    """The pieces on the pie, sorted."""
    return tuple(sorted(on_pie(piece, span) for piece in pieces))


def by_agent(owners: Iterable[int], pieces: Iterable[Piece]) -> Partition:
    """Put pieces in the order of their owners' numbers."""
    return tuple(piece for _, piece in sorted(zip(owners, pieces)))


def between_cuts(cuts: Iterable[mpq], span: Span, separation: mpq, shape: Shape) -> Partition:
    """The pieces left by separators that start at the sorted `cuts`, ending at each in turn.

    On a pie the first piece is the one that ends at the first cut, a lap later.
    """
    ends = list(cuts)
    starts = [cut + separation for cut in ends]
    if shape == "cake":
        return tuple(map(Piece, [span[0], *starts], [*ends, span[1]]))
    ends[0] += span[1] - span[0]
    return tuple(on_pie(piece, span) for piece in map(Piece, [starts[-1], *starts], ends))
