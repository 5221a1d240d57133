"""Pieces and partitions."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.model.rational import sort_key


class Piece(NamedTuple):
    """An interval. On a pie, `end` passes the pie's end where the piece wraps."""

    start: mpq
    end: mpq


Span: TypeAlias = tuple[mpq, mpq]
Partition: TypeAlias = tuple[Piece, ...]


def left_to_right(piece: Piece) -> tuple[object, mpq]:
    """Return a key that sorts pieces quickly even when their ends are very long fractions."""
    return sort_key(piece.start), piece.end


def on_pie(piece: Piece, span: Span) -> Piece:
    """Turn a piece by whole laps so that it starts on the pie."""
    start, end = span
    length = end - start
    laps = (piece.start - start) // length
    turn = length * laps
    return Piece(piece.start - turn, piece.end - turn)


def by_agent(owners: Iterable[int], pieces: Iterable[Piece]) -> Partition:
    """Put pieces in the order of their owners' numbers."""
    return tuple(piece for _, piece in sorted(zip(owners, pieces)))


def pieces_of(owner: int, owners: Iterable[int], pieces: Iterable[Piece]) -> Partition:
    """Return the pieces that belong to `owner`, where piece j belongs to ``owners[j]``."""
    return tuple(piece for number, piece in zip(owners, pieces) if number == owner)
