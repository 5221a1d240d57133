"""Closed stretches: nobody values them, and no piece starts or ends inside one.

A piece may pause over one. Its open parts are its *bookings*. On a pie, the positions here may lie
on any lap.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactcake.model.geometry import Partition, Piece, Span
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


def closed_between(setting: Setting, low: mpq, high: mpq) -> list[Span]:
    """The closed stretches that overlap or touch the interval, whole and from left to right."""
    closed = setting.constraints.closed
    if not closed:
        return []
    shifts = [ZERO]
    if setting.is_pie:
        first_lap = (low - setting.start) // setting.length - 1
        last_lap = (high - setting.start) // setting.length
        shifts = [lap * setting.length for lap in range(first_lap, last_lap + 1)]
    found = []
    for shift in shifts:
        first = bisect_left(closed, low - shift, key=lambda span: span[1])
        past = bisect_right(closed, high - shift, key=lambda span: span[0])
        found += [(start + shift, end + shift) for start, end in closed[first:past]]
    return found


def closed_at(setting: Setting, x: mpq) -> Span:
    """The closed stretch that `x` lies in or touches; or just the point, if there is none."""
    return next(iter(closed_between(setting, x, x)), (x, x))


def is_inside_closed(setting: Setting, x: mpq) -> bool:
    """Whether `x` lies strictly inside a closed stretch."""
    start, end = closed_at(setting, x)
    return start < x < end


def next_open(setting: Setting, x: mpq) -> mpq:
    """The first point from `x` on at which a piece may start or end."""
    start, end = closed_at(setting, x)
    return end if start < x else x


def is_all_closed(setting: Setting, piece: Piece) -> bool:
    """Whether a piece lies strictly inside a closed stretch, so that no part of it is allowed."""
    return next_open(setting, piece.start) > piece.end


def trimmed(setting: Setting, piece: Piece) -> Piece:
    """The piece without closed time at its ends, and placed on the pie. It keeps its value.

    A piece with no open time becomes its first open point. It must not be all closed.
    """
    if setting.constraints.closed:
        x = next_open(setting, piece.start)
        parts = bookings(setting, piece) or [Piece(x, x)]
        piece = Piece(parts[0].start, parts[-1].end)
    return setting.place(piece)


def bookings(setting: Setting, piece: Piece) -> Partition:
    """The open parts of a piece, from left to right. An empty piece has none."""
    found = []
    start = piece.start
    for closes, opens in closed_between(setting, *piece):
        if start < closes:
            found.append(Piece(start, closes))
        start = opens
    if start < piece.end:
        found.append(Piece(start, piece.end))
    return tuple(found)


def pauses(setting: Setting, piece: Piece) -> Partition:
    """The bookings of a piece that pauses over a closed stretch. Any other piece gives none."""
    if not setting.constraints.closed:  # This spares comparing ends that may be very long.
        return ()
    found = bookings(setting, piece)
    return found if len(found) > 1 else ()


def open_length(setting: Setting, piece: Piece) -> mpq:
    """The length of a piece, less what is closed."""
    return sum((end - start for start, end in bookings(setting, piece)), ZERO)


def merged(spans: Iterable[Span]) -> list[Span]:
    """Sort the spans, and join those that overlap or touch."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def within(setting: Setting, spans: Iterable[Span]) -> list[Span]:
    """The parts of the spans that lie on the cake, merged. On a pie, they are wrapped round."""
    parts = []
    for span in spans:
        start, end = setting.place(Piece(*span))
        parts.append((max(start, setting.start), min(end, setting.end)))
        if setting.is_pie:
            parts.append((setting.start, min(end - setting.length, setting.end)))
    return merged((start, end) for start, end in parts if start < end)


def complement(span: Span, parts: Sequence[Span]) -> list[Span]:
    """What remains of a span without some sorted parts of it."""
    low, high = span
    starts = [low, *(end for _, end in parts)]
    ends = [*(start for start, _ in parts), high]
    return [(start, end) for start, end in zip(starts, ends) if start < end]
