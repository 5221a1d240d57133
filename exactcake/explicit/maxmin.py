"""The max-min chain: the highest level that all links of a chain can get at once.

One valuation repeated k times gives its maximin share of a cake (Theorem 3.10); different
valuations give the equitable value for their order (Theorem 5.5).
"""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.explicit.chain import Chain, Link
from exactcake.explicit.guess import guesses
from exactcake.explicit.parametric import follow
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Partition, equal_lengths
from exactcake.model.rational import ONE, ZERO
from exactcake.model.valuation import Valuation


class Optimum(NamedTuple):
    """The best value, and pieces that reach it."""

    value: mpq
    pieces: Partition


def max_min(chain: Chain) -> Optimum:
    """Return the best level with its greedy pieces, certified by the two passes."""
    low, too_high = ZERO, []
    for r in guesses(chain):
        pieces = chain.greedy(r)
        if pieces is None:
            too_high.append(r)
        elif chain.beatable(r, pieces):
            low = max(low, r)
        else:
            return Optimum(r, pieces)
    return bisect_exactly(chain, low, min([chain.ceiling(), *too_high]))


def bisect_exactly(chain: Chain, low: mpq, high: mpq) -> Optimum:
    """Find the best level between `low`, which can be reached, and `high`, without floats.

    The pass is piecewise linear in the level, and the best level ends one of its finitely many
    linear pieces. Bisection gets into that piece and a jump gets to its end.
    """
    r, jumped = low, False
    while (pieces := chain.greedy(r)) is not None:
        if not chain.beatable(r, pieces):
            return Optimum(r, pieces)
        # `low` stays a short fraction; the ends of linear pieces are long ones.
        middle = (low + high) / 2
        if middle <= r or chain.greedy(middle) is not None:
            low = middle
        else:
            high = middle
        jumped = not (jumped and low > r)
        r = r + (follow(chain, r, ONE).horizon or ZERO) if jumped else low
    raise CertificateError("the exact search left the levels that can be reached")


def cake_share(valuation: Valuation, parts: int, separation: mpq) -> Optimum:
    """Return the 1-out-of-`parts` share of a cake, with an exactly separated partition."""
    chain = Chain([Link(valuation, valuation.total, separation)] * parts, *valuation.span)
    value, pieces = max_min(chain)
    if value == 0:
        return Optimum(value, equal_lengths(valuation.span, parts, separation))
    return Optimum(value, chain.filled(pieces))
