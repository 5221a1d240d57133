"""A maximin share of any kind, by whichever algorithm fits it.

Only `own_share` knows of grids, and takes more pieces than fit the cake. The algorithms that a
small run does not need are imported where they are used.
"""

from bisect import bisect_left
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.claims.searches import SearchClaim, share_search
from exactcake.checker.lemmas.laps import beating_start
from exactcake.model import limits
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import CertificateError
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO, count
from exactcake.model.setting import Setting, ShareKind
from exactcake.solvers.chain.max_min import cake_share
from exactcake.solvers.closed import open_points, trimmed, trimmed_bundles
from exactcake.solvers.optimum import Optimum, Solved


class BundleShare(NamedTuple):
    """A share, and a partition that reaches it. Piece j is in the bundle ``owners[j]``."""

    value: mpq
    partition: Partition
    owners: tuple[int, ...]


def plain_share(v: Cumulative, setting: Setting, parts: int) -> Optimum:
    """Return the 1-out-of-`parts` share of a cake or a pie, with a partition that reaches it."""
    if not setting.is_pie:
        return cake_share(v, setting, parts)
    from exactcake.solvers.pie.share import pie_proposals

    for proposal in pie_proposals(v, setting, parts):
        if beating_start(v, parts, setting.separation, proposal.value) is None:
            return proposal
    raise CertificateError("every proposal for a pie's share can be beaten, which is a bug")


def own_share(instance: Instance, agent: int, parts: int) -> Optimum:
    """Return an agent's 1-out-of-`parts` share under the instance's constraints.

    It is 0, and has no partition, if so many allowed pieces do not fit.
    """
    setting = instance.setting
    if not setting.fits(parts):
        return Optimum(ZERO, ())
    if setting.has_grid:
        from exactcake.solvers.grid.max_min import grid_share
        from exactcake.solvers.grid.tidying import placed

        value, runs = grid_share(instance.slots, instance.slots.agents[agent], parts)
        return Optimum(value, setting.arrange(placed(instance.slots, runs)))
    share = plain_share(instance.valuations[agent].cumulative, setting, parts)
    if not setting.is_constrained:
        return share
    if share.value == 0:
        return Optimum(ZERO, open_points(setting, parts) or ())
    return Optimum(share.value, setting.arrange(trimmed(setting, share.pieces)))


def solve_share(v: Cumulative, setting: Setting, kind: ShareKind) -> Solved[Optimum]:
    """Return the l-out-of-k share, with a partition that reaches it.

    For l above 1 (appendix D), branch-and-bound improves on a 1-out-of-k partition.
    """
    if kind.lowest == 1:
        return Solved(plain_share(v, setting, kind.parts))
    from exactcake.solvers.search.branch_and_bound import maximise

    count(kind.parts, "parts of a share with lowest above 1", limits.SEARCH_PARTS)
    pieces = plain_share(v, setting, kind.parts).pieces
    value = sum(sorted(map(v.value, pieces))[: kind.lowest], ZERO)
    search = share_search(v, setting, kind)
    better, forest = maximise(SearchClaim(search, value))
    if better is not None:
        value = better.score
        pieces = better.pieces
    if setting.is_constrained and value == 0:
        pieces = open_points(setting, kind.parts) or pieces
    pieces = trimmed(setting, pieces, [v] * kind.parts)
    return Solved(Optimum(value, setting.arrange(pieces)), {search: forest})


def solve_bundle_share(v: Cumulative, setting: Setting, kind: ShareKind) -> Solved[BundleShare]:
    """Return the share where a part may have several pieces, or the parts have entitlements."""
    if not kind.has_bundles:
        value, pieces = plain_share(v, setting, kind.parts)
        return Solved(_arranged(v, setting, value, pieces, tuple(range(kind.parts))))
    from exactcake.solvers.search.bundles import best_bundles

    count(kind.parts * kind.pieces, "parts times pieces", limits.BUNDLE_PIECES)
    best, certificates = best_bundles(share_search(v, setting, kind))
    return Solved(_arranged(v, setting, best.score, best.pieces, best.owners), certificates)


def _arranged(
    v: Cumulative, setting: Setting, value: mpq, pieces: Partition, owners: tuple[int, ...]
) -> BundleShare:
    owners, pieces = trimmed_bundles(setting, owners, pieces, [v] * len(pieces))
    placed = sorted(zip(map(setting.place, pieces), owners))
    partition = tuple(piece for piece, _ in placed)
    return BundleShare(value, partition, tuple(owner for _, owner in placed))


def fewest_parts(instance: Instance, agent: int, value: mpq, low: int, enough: int | None) -> int:
    """The least k, from `low` on, whose 1-out-of-k share is at most `value`.

    Shares fall as k grows, so doubling and then bisection find it. `enough` is a k that is known
    to do. The search ends just past the limit on parts.
    """

    def is_enough(k: int) -> bool:
        tick(lambda: f"the 1-out-of-{k} share", search=True)
        if enough is not None and k >= enough:
            return True
        if k > limits.PARTS or k * value >= 1:
            return True
        return value >= own_share(instance, agent, k).value

    high = low
    while not is_enough(high):
        low = high + 1
        high *= 2
    return bisect_left(range(high), True, low, key=is_enough)
