"""The max-min chain: the highest target that all links of a chain can get at once.

One valuation repeated k times gives its maximin share of a cake (Theorem 3.10); different
valuations give the equitable value for their order (Theorem 5.5). Floats guess the target, and the
two exact passes certify it. If no guess passes, an exact search takes over.
"""

from gmpy2 import mpq

from exactcake.explicit.chain.bottleneck import guesses
from exactcake.explicit.chain.greedy import Chain
from exactcake.explicit.chain.parametric import follow
from exactcake.explicit.optimum import Optimum
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting


def max_min(chain: Chain) -> Optimum:
    """Return the best target with its greedy pieces, certified by the two passes."""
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
    """Find the best target between `low`, which can be reached, and `high`, without floats.

    The pass is piecewise linear in the target, and the best target ends one of its finitely many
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
        if jumped and low > r:
            r, jumped = low, False
        else:
            r, jumped = r + (follow(chain, r, ONE).horizon or ZERO), True
    raise CertificateError("the exact search left the targets that can be reached")


def cake_share(v: Cumulative, cake: Setting, parts: int) -> Optimum:
    """Return the 1-out-of-`parts` share of a cake, with an exactly separated partition."""
    chain = Chain.repeating(v, parts, cake)
    value, pieces = max_min(chain)
    if value == 0:
        return Optimum(value, cake.equal_lengths(parts))
    return Optimum(value, chain.filled(pieces))
