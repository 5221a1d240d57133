"""The best target of a chain: the highest that all its links can get at once.

For one valuation repeated k times, this is its maximin share of a cake (Theorem 3.10). For
different valuations, it is the equitable value of their order (Theorem 5.5).

Floats guess the target. A guess is accepted only if the greedy pass reaches it and the strict pass
cannot beat it, so rounding can cost time but never correctness.
"""

from gmpy2 import mpq

from exactcake.checker.lemmas.long_passes import start_after
from exactcake.checker.lemmas.passes import repeatedly
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.greedy import Chain
from exactcake.solvers.chain.guesses import guesses
from exactcake.solvers.chain.parametric import Run, highest_target
from exactcake.solvers.optimum import Optimum

# From so many parts a segment on, skipping runs of equal pieces is quicker than guessing.
_PARTS_PER_SEGMENT = 40


def best_target(chain: Chain) -> Optimum:
    """Return the best target of the chain, with the pieces that the greedy pass cuts for it."""
    too_low = [ZERO]
    too_high = []
    for r in ticking(guesses(chain), "a chain"):
        pieces = chain.greedy(r)
        if pieces is None:
            too_high.append(r)
        elif chain.beatable(r, pieces):
            too_low.append(r)
        else:
            return Optimum(r, pieces)
    high = min([chain.ceiling(), *too_high])
    return bisect_exactly(chain, max(too_low), high)


def bisect_exactly(chain: Chain, low: mpq, high: mpq) -> Optimum:
    """Do what `best_target` does without floats, given a target `low` that can be reached.

    The best target must be at most `high`.
    """
    runs = [Run(link.agent, link.weight, link.gap) for link in chain.links]
    r = highest_target(runs, (chain.start, chain.end), low, high)
    pieces = chain.greedy(r)
    if pieces is None:
        raise CertificateError("the exact search left the targets that can be reached")
    return Optimum(r, pieces)


def best_partition(chain: Chain, setting: Setting) -> Optimum:
    """Return the best target of the chain, with pieces that leave nothing over but the gaps.

    If that target is 0, any partition of the `setting` reaches it, and equal lengths are chosen.
    """
    target, pieces = best_target(chain)
    if target == 0:
        return Optimum(target, setting.equal_lengths(len(pieces)))
    return Optimum(target, chain.filled(pieces))


def cake_share(v: Cumulative, cake: Setting, parts: int) -> Optimum:
    """Return the 1-out-of-`parts` share of a cake, with an exactly separated partition.

    >>> from exactcake import Valuation
    >>> v = Valuation.from_values([2, 1, 1]).cumulative
    >>> share, pieces = cake_share(v, Setting(v.span, mpq(1)), 2)
    >>> print(share, *(f"[{start}, {end}]" for start, end in pieces))
    1/3 [0, 2/3] [5/3, 3]
    """
    return best_partition(Chain.repeating(v, parts, cake), cake)


def cake_share_value(v: Cumulative, cake: Setting, parts: int) -> mpq:
    """Return the 1-out-of-`parts` share of a cake, without a partition.

    That is quicker with many more parts than segments, because most pieces need not be cut. So it
    is where the share is a very long fraction, because that is put in only once.
    """
    if parts >= _PARTS_PER_SEGMENT * v.segments:
        run = Run(v, v.total, cake.separation, times=parts)
        return highest_target([run], cake.span, ZERO, ONE / parts)
    chain = Chain.repeating(v, parts, cake)
    for r in ticking(guesses(chain), "a chain"):
        if _is_share(v, cake, parts, r):
            return r
    return bisect_exactly(chain, ZERO, chain.ceiling()).value


def _is_share(v: Cumulative, cake: Setting, parts: int, r: mpq) -> bool:
    """By Lemma 5.6, equal pieces that fill the cake prove themselves. Others need both passes."""
    worth = r * v.total
    last_start = start_after(v, worth, parts - 1, cake)
    if last_start is not None and v.level(cake.end) - v.level(min(last_start, cake.end)) == worth:
        return True
    return repeatedly(v, r, False, parts, cake) and not repeatedly(v, r, True, parts, cake)
