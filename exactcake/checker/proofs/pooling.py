"""A bound on a plain search that holds for all orders at once.

Give each agent a weight that is not negative. The *pool* has, at each point, the highest weighted
density of any agent. Whoever gets a point, it adds no more to the weighted sum of the values than
it adds to the pool. The separators go to nobody. So with m separators,

    sum of weight * value  <=  the whole pool - m * (the least that a separator covers of it).

Each value is at least its floor plus a multiple of the score z, so this bounds z. The bound only
falls as m grows. If it proves a claim for some number of pieces, it does so for all higher numbers.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.claims.searches import SearchClaim
from exactcake.model.cumulative import Cumulative, step_function
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


def ruled_out_from(claim: SearchClaim, weights: Sequence[mpq]) -> int | None:
    """The least number of pieces from which on these weights prove the claim, if there is one."""
    search = claim.search
    if not search.is_plain or len(weights) != len(search.agents) or min(weights) < 0:
        return None
    pool = _pool(search.agents, weights)
    floors = sum((w * condition.floor for w, condition in zip(weights, search.conditions)), ZERO)
    rate = sum((w * condition.weight for w, condition in zip(weights, search.conditions)), ZERO)
    cheapest = _cheapest_separator(pool, search.setting)
    for length in search.lengths():
        available = pool.total - search.setting.separators(length) * cheapest
        if claim.follows_from(available - floors, rate):
            return length
    return None


def _pool(agents: Sequence[Cumulative], weights: Sequence[mpq]) -> Cumulative:
    """The highest weighted density at each point, where each agent's whole cake has the value 1."""
    points = sorted({x for v in agents for x in v.kinks})
    scaled = {(v, weight / v.total) for v, weight in zip(agents, weights)}
    densities = []
    for x in ticking(points[:-1], "pooling the valuations"):
        densities.append(max(scale * v.densities[v.segment(x)] for v, scale in scaled))
    return step_function(points, densities)


def _cheapest_separator(pool: Cumulative, setting: Setting) -> mpq:
    """The least worth of a separator, or 0 if none fits.

    That worth is linear in the separator's place until one of its ends meets a breakpoint. So it
    is least for a separator that starts on a breakpoint, or ends on one, perhaps after wrapping.
    """
    s = setting.separation
    starts = list(pool.points)
    starts += [x - s for x in pool.points]
    starts += [x - s + setting.length for x in pool.points]
    last = setting.end if setting.is_pie else setting.end - s
    worths = [pool.lap_level(x + s) - pool.level(x) for x in starts if setting.start <= x <= last]
    return min(worths, default=ZERO)
