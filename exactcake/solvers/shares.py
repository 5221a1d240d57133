"""A maximin share of any kind. The line has the 1-out-of-k share, and the others build on it."""

from bisect import bisect_left
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.claims.searches import SearchClaim, share_search
from exactcake.model import limits
from exactcake.model.geometry import Partition, pieces_of
from exactcake.model.progress import tick
from exactcake.model.rational import ZERO, count
from exactcake.model.setting import ShareKind
from exactcake.solvers.bundles import Bundles, best_bundles
from exactcake.solvers.line.base import Line
from exactcake.solvers.optimum import Solved


class Share(NamedTuple):
    """A share, and a partition that reaches it; or 0 and no partition, if its pieces do not fit.

    With several pieces or with entitlements, piece j is in the bundle ``owners[j]``.
    """

    value: mpq
    partition: Partition
    owners: tuple[int, ...] = ()


def solve_share(line: Line, agent: int, kind: ShareKind) -> Solved[Share]:
    """Return the share of this kind, for the line's agent with this number."""
    v = line.agents[agent]
    if kind.has_bundles:
        count(kind.parts * kind.pieces, "parts times pieces", limits.BUNDLE_PIECES)
        best, certificates = best_bundles(line, [agent] * kind.parts, kind.weights, kind.pieces)
        if best is None:
            return Solved(Share(ZERO, ()))
        values = [v.bundle_value(pieces_of(bundle, *best)) for bundle in range(kind.parts)]
        value = min(value / weight for value, weight in zip(values, kind.weights))
        return Solved(Share(value, best.pieces, best.owners), certificates)

    if kind.lowest > 1:
        count(kind.parts, "parts of a share with lowest above 1", limits.SEARCH_PARTS)
    value, partition = line.share(agent, kind.parts)
    if kind.lowest == 1 or not partition:
        owners = tuple(range(len(partition))) if kind.entitlements else ()
        return Solved(Share(value, partition, owners))

    # For an l-out-of-k share (appendix D), branch-and-bound improves on that partition.
    from exactcake.solvers.search.branch_and_bound import maximise

    value = sum(sorted(map(v.value, partition))[: kind.lowest], ZERO)
    search = share_search(v, line.setting, kind)
    better, forest = maximise(SearchClaim(search, value))
    if better is not None:
        value = better.score
        partition = Bundles.of(line.setting, better.owners, better.pieces).pieces
    return Solved(Share(value, partition), {search: forest})


def fewest_parts(line: Line, agent: int, value: mpq, low: int, enough: int | None) -> int:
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
        return value >= line.guarantee(agent, k).value

    high = low
    while not is_enough(high):
        low = high + 1
        high *= 2
    return bisect_left(range(high), True, low, key=is_enough)
