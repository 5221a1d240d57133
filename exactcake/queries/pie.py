"""The questions about a pie's share that queries can settle (4.4, 4.6, 4.8)."""

from collections.abc import Iterator

from gmpy2 import mpq

from exactcake.model.geometry import Piece, on_pie
from exactcake.model.rational import ONE, ZERO, ceiling
from exactcake.model.setting import Setting
from exactcake.queries.answers import NO, Decision
from exactcake.queries.cake import greater
from exactcake.queries.narration import narrate
from exactcake.queries.ring import Ring


def proportional(ring: Ring, parts: int, s: mpq) -> Decision:
    """Theorem 4.6 (Algorithm 1): the share is 1/k only if every separator is worthless."""
    for z in _worthless_starts(ring, s):
        pieces: list[Piece] = []
        while len(pieces) < parts and ring.eval(z, z + s) == 0:
            pieces.append(Piece(z + s, ring.cut(z + s, ONE / parts)))
            z = pieces[-1].end
        narrate("  From there, {} of the {} separators are worthless.", len(pieces), parts)
        if len(pieces) == parts:
            return Decision(True, Setting(ring.span, s, "pie").arrange(pieces))
    narrate("No worthless stretch leads to a partition: no.")
    return NO


def worthless_arc(ring: Ring, s: mpq) -> Decision:
    """HasLowValue(s, 0), by the search of Theorem 4.6 (Remark 4.4). The witness is the arc."""
    for z in _worthless_starts(ring, s):
        if ring.eval(z, z + s) == 0:
            return Decision(True, (on_pie(Piece(z, z + s), ring.span),))
    narrate("No worthless stretch is long enough: no.")
    return NO


def positive(ring: Ring, parts: int, s: mpq) -> Decision:
    """Theorem 4.8, for s at most 1/(2k) of the pie."""
    arcs = list(_arcs(ring, 2 * parts))
    for x, y in arcs:
        if ring.eval(x, y) == 0:
            narrate(
                "{} is worthless, so it can be a separator and the rest is a cake.", Piece(x, y)
            )
            # The strict pass's own pieces are worth 0, so they are no witness here.
            return Decision(bool(greater(ring.within(y, x + ring.length), parts, s, ZERO)))
    narrate("All {} equal arcs have value, so every other one can be a piece: yes.", len(arcs))
    return Decision(True, tuple(arcs[::2]))


def _arcs(ring: Ring, number: int) -> Iterator[Piece]:
    (start, _), width = ring.span, ring.length / number
    return (Piece(start + j * width, start + (j + 1) * width) for j in range(number))


def _worthless_starts(ring: Ring, s: mpq) -> Iterator[mpq]:
    """Where each worthless stretch of length `s` or more begins, and perhaps some shorter ones."""
    for arc in _arcs(ring, ceiling(2 * ring.length / s)):
        if ring.eval(*arc) == 0:
            z = ring.cut(arc.start, ONE)
            narrate(
                "{} lies in a worthless stretch that begins at {at}.",
                arc,
                at=on_pie(Piece(z, z), ring.span).start,
            )
            yield z
