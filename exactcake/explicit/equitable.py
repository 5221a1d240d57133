"""An exactly separated equitable allocation for a given order (Theorem 5.5)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.explicit.chain import Chain
from exactcake.explicit.maxmin import Optimum, max_min
from exactcake.model.geometry import Piece, Span
from exactcake.model.valuation import Valuation


def equitable(valuations: Sequence[Valuation], s: mpq, span: Span) -> Optimum:
    """Return the common value, and pieces from left to right that are worth exactly that.

    The common value is the chain's max-min value. The greedy pass gives the earliest start of
    each piece; going backward, each piece starts as early as that and its value allow.
    """
    value, earliest = max_min(Chain.of(valuations, s, span))
    pieces = []
    end = span[1]
    for v, (bound, _) in zip(reversed(valuations), reversed(earliest)):
        start = v._point(v._level(end) - value * v.total)
        assert start is not None
        pieces.append(Piece(max(start, bound), end))
        end = pieces[-1].start - s
    return Optimum(value, tuple(reversed(pieces)))
