"""Guess, in floats, the weights for the bound of `exactcake.checker.proofs.pooling`."""

from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.claims.searches import Search
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE

_ROUNDS = 150
# Up to so many pieces in all, there are few orders, and better weights are not worth the time.
_FEW_PIECES = 5
_MOST_NUMBERS = 20_000


def pooling_weights(search: Search) -> tuple[mpq, ...]:
    """Weights under which the pool is small beside what the agents need.

    Each round raises the weights of those who win less of the pool than they need.
    """
    if not search.is_plain:
        return ()
    agents, equal = search.agents, (ONE,) * len(search.agents)
    points = sorted({x for v in agents for x in v.kinks})
    alike = len({v.signature for v in agents}) == 1
    if alike or sum(search.pieces) <= _FEW_PIECES or len(points) * len(agents) > _MOST_NUMBERS:
        return equal
    floors = any(condition.floor for condition in search.conditions)
    needs = [float(min(c.floor if floors else c.weight, mpq(10**9))) for c in search.conditions]
    values = [[float(v.value(segment)) for v in agents] for segment in pairwise(points)]
    weights, best, best_ratio = [1.0] * len(agents), equal, float("inf")
    for turn in ticking(range(_ROUNDS), "weighing the agents"):
        won = [0.0] * len(agents)
        for row in values:
            bids = [weight * value for weight, value in zip(weights, row)]
            winner = bids.index(max(bids))
            won[winner] += row[winner]
        needed = sum(weight * need for weight, need in zip(weights, needs))
        if needed == 0:
            break
        ratio = sum(weight * value for weight, value in zip(weights, won)) / needed
        if ratio < best_ratio:
            best, best_ratio = tuple(mpq(round(w * 2**20), 2**20) for w in weights), ratio
        pace = 1 + 2 / (turn + 5)
        weights = [
            w * pace if got < ratio * need else w / pace
            for w, got, need in zip(weights, won, needs)
        ]
        weights = [weight / max(weights) for weight in weights]
    return best
