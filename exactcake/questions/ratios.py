"""`best_ratio`: how much of their shares can all agents have at once?"""

from collections.abc import Iterable, Mapping

from exactcake.explicit.search.branch_and_bound import Found
from exactcake.explicit.search.bundles import best_bundles
from exactcake.files.access import PathLike
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress
from exactcake.model.rational import ZERO, Number, count
from exactcake.model.setting import as_share_kind
from exactcake.proofs.searches import bundle_search
from exactcake.questions.certify import certifying, require_instance
from exactcake.questions.options import entitlements_of
from exactcake.questions.shares import bundle_share
from exactcake.results.parts import frame_of
from exactcake.results.ratios import Allotment, BestRatio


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
    n, setting = len(instance.names), instance.setting
    kind = as_share_kind(n, 1, pieces, entitlements_of(instance, entitlements))
    count(n * kind.pieces, "agents times pieces", limits.BUNDLE_PIECES)
    setting.require_fit(n)
    with certifying(time_limit, progress, proof) as certified:
        shares = [
            bundle_share(v, setting, kind._replace(own=i))
            for i, v in enumerate(instance.valuations)
        ]
        weights = [share.value for share in shares]
        if any(weights):
            found = best_bundles(
                bundle_search(instance.cumulatives, setting, kind.pieces, [ZERO] * n, weights)
            )
        else:
            found = Found(ZERO, tuple(range(n)), setting.equal_lengths(n))
        bundles = []
        for i, (name, v, share) in enumerate(zip(instance.names, instance.cumulatives, shares)):
            own = setting.arrange(p for j, p in zip(found.owners, found.pieces) if j == i)
            value = sum(map(v.value, own), ZERO)
            bundles.append(Allotment(name, share.value, value, own, share.partition, share.owners))
        ratio, options = found.score if any(weights) else None, (kind.pieces, kind.entitlements)
        result = BestRatio(
            ratio, tuple(bundles), *options, setting.separation, setting.shape, **frame_of(instance)
        )
        return certified(instance, result)
