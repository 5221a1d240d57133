"""`best_ratio`: how much of their shares can all agents have at once?"""

from collections.abc import Hashable, Iterable, Mapping

from gmpy2 import mpq

from exactcake.api.certifying import certifying, require_instance
from exactcake.checker.certificates import Certificate
from exactcake.checker.claims.searches import bundle_search
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.geometry import pieces_of
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress
from exactcake.model.rational import ZERO, Number, count
from exactcake.model.setting import as_share_kind
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.results.ratios import Allotment, BestRatio
from exactcake.rules.options import entitlements_of
from exactcake.solvers.optimum import Solved
from exactcake.solvers.search.branch_and_bound import Found
from exactcake.solvers.search.bundles import best_bundles
from exactcake.solvers.shares import BundleShare, solve_bundle_share


def best_ratio(
    instance: Instance,
    pieces: int = 1,
    entitlements: Iterable[Number] | Mapping[str, Number] | None = None,
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> BestRatio:
    """Return the largest fraction of her maximin share that every agent can have at once.

    Both the shares and the allocation have up to `pieces` pieces for each agent, and the shares
    follow the `entitlements`. The search can take exponential time.

    >>> from exactcake import example
    >>> best_ratio(example("figure-4"), pieces=2).ratio
    mpq(4,5)
    """
    require_instance(instance)
    n = len(instance.names)
    setting = instance.setting
    kind = as_share_kind(n, 1, pieces, entitlements_of(instance, entitlements))
    count(n * kind.pieces, "agents times pieces", limits.BUNDLE_PIECES)
    setting.require_fit(n)
    with certifying(time_limit, progress, proof) as certifier:
        shares = []
        certificates: dict[Hashable, Certificate] = {}
        for i, v in enumerate(instance.cumulatives):
            solved = solve_bundle_share(v, setting, kind._replace(own=i))
            shares.append(solved.answer)
            certificates.update(solved.certificates)
        weights = [share.value for share in shares]
        best, for_the_ratio = _best_allocation(instance, kind.pieces, weights)
        certificates.update(for_the_ratio)
        result = BestRatio(
            best.score if any(weights) else None,
            tuple(_allotment(instance, i, share, best) for i, share in enumerate(shares)),
            kind.pieces,
            kind.entitlements,
            **setting_fields(setting),
            **instance_fields(instance),
        )
        return certifier.certify(instance, result, certificates)


def _best_allocation(instance: Instance, pieces: int, shares: list[mpq]) -> Solved[Found]:
    """The bundles with the highest ratio to the shares. If all shares are 0, any will do."""
    n = len(shares)
    setting = instance.setting
    if not any(shares):
        return Solved(Found(ZERO, tuple(range(n)), setting.equal_lengths(n)))
    return best_bundles(bundle_search(instance.cumulatives, setting, pieces, [ZERO] * n, shares))


def _allotment(instance: Instance, agent: int, share: BundleShare, best: Found) -> Allotment:
    own = instance.setting.arrange(pieces_of(agent, best.owners, best.pieces))
    value = instance.cumulatives[agent].bundle_value(own)
    return Allotment(instance.names[agent], share.value, value, own, share.partition, share.owners)
