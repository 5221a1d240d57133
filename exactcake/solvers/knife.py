"""The moving knife of Theorems 3.1 and 4.1, for valuations that are known in full.

Every waiting agent marks where a piece worth her share would end. The leftmost mark wins, its
agent takes that piece, and the knife moves on by one separation. Such a step spoils at most one
piece of anyone else's maximin partition, so the cake lasts until everyone is served.

The pieces are those of `exactcake.queries.knife`. But the knife's place soon becomes a very long
fraction, so two shortcuts spare most agents an exact mark: see `_lookalikes` and `_contenders`.
"""

from collections import Counter
from collections.abc import Hashable, Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns
from exactcake.model.closed import next_open
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Partition, Piece, Span
from exactcake.model.progress import tick
from exactcake.model.setting import Setting

# A coarse rounding of the knife's place rules out most agents, and a fine one the near-ties.
_ROUNDING_BITS = (30, 240)


class _Marker:
    """The agent with this `number`, who waits for a piece worth her share."""

    def __init__(self, number: int, v: Cumulative, share: mpq, setting: Setting) -> None:
        self.setting = setting
        self.number = number
        self.v = v
        self.worth = share * v.total
        self._rounded_worths = {
            bits: _rounded(self.worth, v.total / 2**bits) for bits in _ROUNDING_BITS
        }

    def mark(self, start: mpq) -> mpq:
        """Return the end of the shortest piece from `start` that gives her her share."""
        if not self.worth:
            return next_open(self.setting, start)
        end = self.v.point(self.v.level(start) + self.worth)
        if end is None:
            raise CertificateError("the knife ran out of cake")
        return end

    def mark_bound(self, starts: Span, bits: int, side: int) -> mpq:
        """Return a short fraction at or left of her mark, or with `side` 1 at or right of it.

        The true start lies between the two `starts`.
        """
        start = min(starts[side], self.v.end)
        if not self.worth:
            return next_open(self.setting, start)
        end = self.v.point(self.v.level(start) + self._rounded_worths[bits][side])
        return self.v.end if end is None else end


def _rounded(number: mpq, grain: mpq) -> Span:
    """Return the multiples of `grain` on either side of the number."""
    below = grain * (number // grain)
    return below, below + grain


def knife(agents: Sequence[Cumulative], shares: Sequence[mpq], setting: Setting) -> Partition:
    """Return each agent's piece. The shares must be ones that the theorems guarantee.

    A tie goes to the agent listed first. On a cake, the last to be served takes all that is left.

    >>> from exactcake import Instance
    >>> instance = Instance([[1, 1, 1], [2, 1, 0]], separation=1)
    >>> knife(instance.cumulatives, [mpq(1, 3), mpq(1, 6)], instance.setting)
    (Piece(start=mpq(5,4), end=mpq(3,1)), Piece(start=mpq(0,1), end=mpq(1,4)))
    """
    cake = setting.cut_open()
    markers = [_Marker(i, v, shares[i], setting) for i, v in enumerate(agents)]
    turns = _lookalikes(agents, shares)
    waiting = [marker for marker, before in zip(markers, turns.after) if before is None]
    next_alike = dict(zip(turns.after, markers))

    pieces: dict[int, Piece] = {}
    start = cake.start
    while waiting:
        tick(lambda: f"the knife: {len(pieces):,} of {len(agents):,} agents served")
        contenders = _contenders(waiting, start, cake)
        mark, winner = min((marker.mark(start), marker.number) for marker in contenders)
        is_last = len(pieces) == len(agents) - 1
        takes_the_rest = is_last and not setting.is_pie
        end = cake.end if takes_the_rest else mark
        pieces[winner] = Piece(start, end)
        start = mark + cake.separation
        waiting.remove(markers[winner])
        if winner in next_alike:
            waiting.append(next_alike[winner])
    return tuple(pieces[i] for i in range(len(agents)))


def _lookalikes(agents: Sequence[Cumulative], shares: Sequence[mpq]) -> Turns:
    """Line up the agents who always mark alike, so that only the first in each line need mark."""
    holders = Counter(shares)
    kinds: list[Hashable] = []
    for v, share in zip(agents, shares):
        # A signature is slow to compute, and a share that nobody else has makes it needless.
        kind = (v.signature, share) if holders[share] > 1 else share
        kinds.append(kind)
    return Turns.any_order(kinds)


def _contenders(markers: list[_Marker], start: mpq, cake: Setting) -> list[_Marker]:
    """Return the markers whose mark from `start` could be the leftmost.

    A mark can only move right as the start and the worth grow. So rounding both down and up gives
    bounds on it, and an agent whose lower bound is past somebody's upper bound cannot win.
    """
    for bits in _ROUNDING_BITS:
        if len(markers) <= 2:
            break
        below, above = _rounded(start - cake.start, cake.length / 2**bits)
        starts = cake.start + below, cake.start + above
        lower_bounds = [marker.mark_bound(starts, bits, side=0) for marker in markers]
        favourite = markers[lower_bounds.index(min(lower_bounds))]
        cutoff = favourite.mark_bound(starts, bits, side=1)
        markers = [marker for marker, bound in zip(markers, lower_bounds) if bound <= cutoff]
    return markers
