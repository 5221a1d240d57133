"""Closed stretches with no grid: divide as if they were only worthless, and then trim the pieces.

Trimming closed time off a piece keeps its value to everyone, and only widens the gaps. So the
result is as good as can be. That fails only for a piece with no open time at all, which must become
a single point at an open place. The moving knife and the tables for sums see to that themselves.
"""

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactcake.model.closed import bookings, closed_at, is_inside_closed, next_open
from exactcake.model.errors import LimitError, option
from exactcake.model.geometry import Partition, Piece
from exactcake.model.setting import Setting


def trimmed(setting: Setting, pieces: Sequence[Piece], keep_order: bool = True) -> Partition:
    """Return the separated pieces, as listed, without closed time at their ends.

    Raise `LimitError` if one has no open time, and there is no open place for it.
    """
    if not setting.constraints.closed:
        return tuple(pieces)
    found = [_trimmed(setting, piece) for piece in pieces]
    for j, piece in enumerate(found):
        if not is_inside_closed(setting, piece.start):
            continue
        others = found[:j] + found[j + 1 :]
        places = _places(setting, piece, others, keep_order)
        x = next((x for x in places if _is_clear(setting, x, others)), None)
        if x is None:
            raise LimitError(
                "the answer has an empty piece, and no open place is left for it; "
                f"with {option('grid', ...)} the closed stretches are met exactly"
            )
        found[j] = Piece(x, x)
    return tuple(map(setting.place, found))


def trimmed_bundles(
    setting: Setting, owners: Sequence[int], pieces: Sequence[Piece]
) -> tuple[tuple[int, ...], Partition]:
    """Return the owners and their trimmed pieces. Whoever has open time keeps no empty piece."""
    if not setting.constraints.closed:
        return tuple(owners), tuple(pieces)
    is_empty = [not bookings(setting, piece) for piece in pieces]
    served = {owner for owner, empty in zip(owners, is_empty) if not empty}
    kept = []
    for j, owner in enumerate(owners):
        if not is_empty[j] or owner not in served:
            kept.append(j)
            served.add(owner)
    kept_pieces = trimmed(setting, [pieces[j] for j in kept], keep_order=False)
    return tuple(owners[j] for j in kept), kept_pieces


def _trimmed(setting: Setting, piece: Piece) -> Piece:
    """A piece with no open time becomes a point, at an end of its closed stretch if it has one."""
    parts = bookings(setting, piece)
    if parts:
        return Piece(parts[0].start, parts[-1].end)
    x = next_open(setting, piece.start)
    return Piece(x, x) if x <= piece.end else Piece(piece.start, piece.start)


def _places(setting: Setting, piece: Piece, others: list[Piece], keep_order: bool) -> Iterator[mpq]:
    yield from closed_at(setting, piece.start)
    if not keep_order:
        yield next_open(setting, setting.start)
        yield from (next_open(setting, other.end + setting.separation) for other in others)


def _is_clear(setting: Setting, x: mpq, others: list[Piece]) -> bool:
    s = setting.separation
    if not setting.is_pie:
        return x <= setting.end and all(x <= start - s or x >= end + s for start, end in others)
    length = setting.length
    return all(end - start + s <= (x - start) % length <= length - s for start, end in others)


def open_points(setting: Setting, parts: int) -> Partition | None:
    """So many separated single points, none inside a closed stretch; None if they do not fit.

    On a pie, the points can be turned back until one is at the end of a closed stretch.
    """
    firsts = [end for _, end in setting.constraints.closed] if setting.is_pie else [setting.start]
    for first in firsts:
        points = [first]
        while len(points) < parts:
            points.append(next_open(setting, points[-1] + setting.separation))
        if points[-1] <= setting.opened_at(first).end:
            return setting.arrange(Piece(x, x) for x in points)
    return None
