"""Pieces, and when they fit on a cake or a pie."""

from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.errors import InputError, quoted
from exactcake.model.notation import brief
from exactcake.model.rational import rational

Shape: TypeAlias = Literal["cake", "pie"]
Span: TypeAlias = tuple[mpq, mpq]


class Piece(NamedTuple):
    """An interval. On a pie, `end` passes the pie's end where the piece wraps."""

    start: mpq
    end: mpq


Partition: TypeAlias = tuple[Piece, ...]


def as_shape(shape: object) -> Shape:
    if shape == "cake":
        return "cake"
    if shape == "pie":
        return "pie"
    raise InputError(f"shape must be 'cake' or 'pie', not {quoted(shape)}")


def as_separation(separation: object) -> mpq:
    if separation is None:
        raise InputError("the separation is missing")
    gap = rational(separation, "separation")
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


def around_pie(pieces: Partition, span: Span) -> Partition:
    """Turn each piece back by whole laps so that it starts on the pie, and sort them."""
    length = span[1] - span[0]
    turns = ((piece.start - span[0]) // length * length for piece in pieces)
    return tuple(sorted(Piece(a - turn, b - turn) for (a, b), turn in zip(pieces, turns)))
