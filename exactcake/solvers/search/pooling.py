"""Guess, in floats, the weights for the bound of `exactcake.checker.proofs.pooling`.

That bound auctions the cake: each segment goes to the agent whose value for it, times her weight,
is highest. The weighted sum of what they win is the *pool*, and no allocation has a higher weighted
sum. This holds for any weights, so a poor guess only costs time. The bound is the more useful, the
smaller the pool is beside the weighted sum of what the agents need.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from operator import mul

from gmpy2 import mpq

from exactcake.checker.claims.searches import Search
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE

_ROUNDS = 150
# Up to so many pieces in all, there are few orders, and better weights are not worth the time.
_FEW_PIECES = 5
# With more values than this, one for each agent and segment, the rounds would take too long.
_MOST_NUMBERS = 20_000
# Needs are capped at this, so that they fit in floats.
_GREATEST_NEED = mpq(10**9)
# Weights are rounded to this denominator, to keep the proof short.
_DENOMINATOR = 2**20


def pooling_weights(search: Search) -> tuple[mpq, ...]:
    """Return a weight for each agent, or none at all if pooling does not apply to the search."""
    if not search.is_plain:
        return ()
    agents = search.agents
    points = sorted({x for v in agents for x in v.kinks})
    all_alike = len({v.signature for v in agents}) == 1
    is_small = sum(search.pieces) <= _FEW_PIECES
    is_large = len(points) * len(agents) > _MOST_NUMBERS
    if all_alike or is_small or is_large:
        return (ONE,) * len(agents)
    values = []
    for segment in pairwise(points):
        values.append([float(v.value(segment)) for v in agents])
    weights = _best_weights(values, _needs(search))
    return tuple(mpq(round(weight * _DENOMINATOR), _DENOMINATOR) for weight in weights)


def _needs(search: Search) -> list[float]:
    """Return the agents' floors; or if there are none, what each needs for a score of 1."""
    needs = [condition.floor for condition in search.conditions]
    if not any(needs):
        needs = [condition.weight for condition in search.conditions]
    return [float(min(need, _GREATEST_NEED)) for need in needs]


def _best_weights(values: Sequence[Sequence[float]], needs: Sequence[float]) -> list[float]:
    """Hold rounds of auctions, and return the weights with the least ratio of pool to need."""
    weights = [1.0] * len(needs)
    best = weights
    best_ratio = inf
    for round_number in ticking(range(_ROUNDS), "weighing the agents"):
        needed = sum(map(mul, weights, needs))
        if needed == 0:
            break
        won = _auction(values, weights)
        ratio = sum(map(mul, weights, won)) / needed
        if ratio < best_ratio:
            best = weights
            best_ratio = ratio
        due = [ratio * need for need in needs]
        # The steps shrink, so that the weights settle down.
        pace = 1 + 2 / (round_number + 5)
        weights = _adjusted(weights, won, due, pace)
    return best


def _auction(values: Sequence[Sequence[float]], weights: Sequence[float]) -> list[float]:
    """Return the value that each agent wins, where ``values[j][i]`` is agent i's for segment j."""
    won = [0.0] * len(weights)
    for segment_values in values:
        bids = list(map(mul, weights, segment_values))
        winner = bids.index(max(bids))
        won[winner] += segment_values[winner]
    return won


def _adjusted(
    weights: Sequence[float], won: Sequence[float], due: Sequence[float], pace: float
) -> list[float]:
    """Raise the weights of those who won less than their due, and lower the others'."""
    adjusted = []
    for i, weight in enumerate(weights):
        if won[i] < due[i]:
            adjusted.append(weight * pace)
        else:
            adjusted.append(weight / pace)
    largest = max(adjusted)
    return [weight / largest for weight in adjusted]
