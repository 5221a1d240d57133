"""Closed stretches with no grid: divide as if they were only worthless, and then trim the pieces.

Trimming closed time off a piece keeps its value to everyone, and only widens the gaps. So the
result is as good as can be. That fails only for a piece with no open time at all, which must become
a single point at an open place. The moving knife and the tables for sums see to that themselves.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from gmpy2 import mpq

from exactcake.checker.lemmas.passes import on_laps
from exactcake.model.closed import bookings, closed_at, is_inside_closed, next_open
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import LimitError, option
from exactcake.model.geometry import Partition, Piece
from exactcake.model.setting import Setting


def trimmed(
    setting: Setting, pieces: Sequence[Piece], owners: Sequence[Cumulative] | None = None
) -> Partition:
    """Return the separated pieces, as listed, without closed time at their ends.

    A piece with no open time moves to an end of its closed stretch. If there is no room there, and
    each piece's owner is given, all the pieces give up what is worthless to their owners. If even
    that leaves no room, raise `LimitError`.
    """
    if not setting.constraints.closed:
        return tuple(pieces)
    found = _nudged(setting, [_trimmed(setting, piece) for piece in pieces])
    if found is None and owners is not None:
        found = _repacked(setting, pieces, owners)
    if found is None:
        raise LimitError(
            "the answer has a piece that lies wholly in closed time, and no open place was found "
            f"for it; the rules mms and utilitarian avoid that, and so does {option('grid', ...)}"
        )
    return tuple(map(setting.place, found))


def trimmed_bundles(
    setting: Setting, owners: Sequence[int], pieces: Sequence[Piece], agents: Sequence[Cumulative]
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
    kept_pieces = trimmed(setting, [pieces[j] for j in kept], [agents[owners[j]] for j in kept])
    return tuple(owners[j] for j in kept), kept_pieces


def _trimmed(setting: Setting, piece: Piece) -> Piece:
    """A piece with no open time becomes a point, at an end of its closed stretch if it has one."""
    parts = bookings(setting, piece)
    if parts:
        return Piece(parts[0].start, parts[-1].end)
    x = next_open(setting, piece.start)
    return Piece(x, x) if x <= piece.end else Piece(piece.start, piece.start)


def _nudged(setting: Setting, pieces: list[Piece]) -> Sequence[Piece] | None:
    """Move each point that is inside a closed stretch to one of its ends."""
    for j, piece in enumerate(pieces):
        if not is_inside_closed(setting, piece.start):
            continue
        others = pieces[:j] + pieces[j + 1 :]
        clear = [x for x in closed_at(setting, piece.start) if _is_clear(setting, x, others)]
        if not clear:
            return None
        pieces[j] = Piece(clear[0], clear[0])
    return pieces


def _repacked(
    setting: Setting, pieces: Sequence[Piece], owners: Sequence[Cumulative]
) -> Sequence[Piece] | None:
    """Shrink the pieces that have some value, and put the others between them as single points."""
    cores = [_core(on_laps(v, setting), setting.place(x)) for v, x in zip(owners, pieces)]
    kept = setting.arrange(core for core in cores if core is not None)
    if not kept:
        return open_points(setting, len(pieces))
    free = list(islice(_points_between(setting, kept), cores.count(None)))
    if len(kept) + len(free) < len(pieces):
        return None
    return [core or free.pop() for core in cores]


def _core(v: Cumulative, piece: Piece) -> Piece | None:
    """The shortest part of a piece that has all its value; None if it has no value."""
    low, high = map(v.level, piece)
    start = v.point(low, rightmost=True)
    end = v.point(high)
    return None if low == high or start is None or end is None else Piece(start, end)


def _points_between(setting: Setting, pieces: Partition) -> Iterator[Piece]:
    """As many open points as fit beside these sorted pieces, each as far left as can be."""
    s = setting.separation
    lows = [piece.end + s for piece in pieces]
    highs = [piece.start - s for piece in pieces]
    if setting.is_pie:
        gaps = zip(lows, [*highs[1:], highs[0] + setting.length])
    else:
        gaps = zip([setting.start, *lows], [*highs, setting.end])
    for low, high in gaps:
        x = next_open(setting, low)
        while x <= high:
            yield Piece(x, x)
            x = next_open(setting, x + s)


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
