"""A bound that holds for all orders at once.

Give each agent a weight, and each point of the cake to whoever has the highest weighted density
there. No bundles have a higher weighted sum than that pool, less what the separators cover of it.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from gmpy2 import mpq

from exactcake.checker.claims.searches import SearchClaim
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting


def ruled_out_from(claim: SearchClaim, weights: Sequence[mpq]) -> int | None:
    """The least number of pieces from which on these weights prove the claim, if there is one."""
    search = claim.search
    if not search.is_plain or len(weights) != len(search.agents) or min(weights) < 0:
        return None
    pool = _pool(search.agents, weights)
    spare = pool.total - sum((w * c.floor for w, c in zip(weights, search.conditions)), ZERO)
    weight = sum((w * c.weight for w, c in zip(weights, search.conditions)), ZERO)
    cheapest = _cheapest_separator(pool, search.setting)
    for length in search.lengths():
        if claim.follows_from(spare - search.setting.separators(length) * cheapest, weight):
            return length
    return None


def _pool(agents: Sequence[Cumulative], weights: Sequence[mpq]) -> Cumulative:
    points = sorted({x for v in agents for x in v.kinks})
    scaled = [(v, weight / v.total) for v, weight in dict.fromkeys(zip(agents, weights))]
    densities = [
        max(scale * v.densities[v.segment(x)] for v, scale in scaled)
        for x in ticking(points[:-1], "pooling the valuations")
    ]
    worths = (density * (b - a) for density, (a, b) in zip(densities, pairwise(points)))
    return Cumulative(points, densities, list(accumulate(worths, initial=ZERO)), None)


def _cheapest_separator(pool: Cumulative, setting: Setting) -> mpq:
    """Its worth is linear in its place until one of its ends meets a breakpoint."""
    s = setting.separation
    starts = [x - back for x in pool.points for back in (ZERO, s, s - setting.length)]
    last = setting.end if setting.is_pie else setting.end - s
    worths = (pool.lap_level(x + s) - pool.level(x) for x in starts if setting.start <= x <= last)
    return min(worths, default=ZERO)
