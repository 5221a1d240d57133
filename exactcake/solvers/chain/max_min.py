"""The max-min chain: the highest target that all links of a chain can get at once.

One valuation repeated k times gives its maximin share of a cake (Theorem 3.10); different
valuations give the equitable value for their order (Theorem 5.5). Floats guess the target, and the
two exact passes certify it. If no guess passes, an exact search takes over.
"""

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.bottleneck import guesses
from exactcake.solvers.chain.greedy import Chain
from exactcake.solvers.chain.parametric import Run, highest_target
from exactcake.solvers.optimum import Optimum

_PARTS_PER_SEGMENT = 40


def max_min(chain: Chain) -> Optimum:
    """Return the best target with its greedy pieces, certified by the two passes."""
    low, too_high = ZERO, []
    for r in ticking(guesses(chain), "a chain"):
        pieces = chain.greedy(r)
        if pieces is None:
            too_high.append(r)
        elif chain.beatable(r, pieces):
            low = max(low, r)
        else:
            return Optimum(r, pieces)
    return bisect_exactly(chain, low, min([chain.ceiling(), *too_high]))


def bisect_exactly(chain: Chain, low: mpq, high: mpq) -> Optimum:
    """Find the best target between `low`, which can be reached, and `high`, without floats."""
    r = highest_target([Run(*link) for link in chain.links], (chain.start, chain.end), low, high)
    pieces = chain.greedy(r)
    if pieces is None:
        raise CertificateError("the exact search left the targets that can be reached")
    return Optimum(r, pieces)


def cake_share_value(v: Cumulative, cake: Setting, parts: int) -> mpq:
    """The share alone. With many more parts than segments, most pieces need not be cut."""
    if parts < _PARTS_PER_SEGMENT * v.segments:
        return max_min(Chain.repeating(v, parts, cake)).value
    runs = [Run(v, v.total, cake.separation, times=parts)]
    return highest_target(runs, cake.span, ZERO, ONE / parts)


def cake_share(v: Cumulative, cake: Setting, parts: int) -> Optimum:
    """Return the 1-out-of-`parts` share of a cake, with an exactly separated partition."""
    chain = Chain.repeating(v, parts, cake)
    value, pieces = max_min(chain)
    if value == 0:
        return Optimum(value, cake.equal_lengths(parts))
    return Optimum(value, chain.filled(pieces))
