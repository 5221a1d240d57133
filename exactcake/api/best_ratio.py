"""`best_ratio`: how much of their shares can all agents have at once?"""

from collections.abc import Hashable, Iterable, Mapping

from gmpy2 import mpq

from exactcake.api.certifying import certifying, require_instance
from exactcake.checker.certificates import Certificate
from exactcake.checker.claims.searches import bundle_search
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.constraints import refuse_on_grid
from exactcake.model.geometry import pieces_of
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress
from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.model.setting import ShareKind, as_share_kind
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.results.ratios import Allotment, BestRatio
from exactcake.rules.options import entitlements_of
from exactcake.solvers.closed import open_points, trimmed_bundles
from exactcake.solvers.fitting import require_fit
from exactcake.solvers.grid.max_min import max_min
from exactcake.solvers.grid.tidying import handed_out
from exactcake.solvers.optimum import Solved
from exactcake.solvers.search.branch_and_bound import Found
from exactcake.solvers.search.bundles import best_bundles
from exactcake.solvers.shares import BundleShare, own_share, solve_bundle_share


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
    follow the `entitlements`. A grid takes neither. The search can take exponential time.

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
    if kind.pieces > 1 or kind.entitlements:
        refuse_on_grid(setting, "a share with several pieces or entitlements")
    with certifying(time_limit, progress, proof) as certifier:
        require_fit(instance)
        shares = []
        certificates: dict[Hashable, Certificate] = {}
        for agent in range(n):
            solved = _share(instance, agent, kind._replace(own=agent))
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


def _share(instance: Instance, agent: int, kind: ShareKind) -> Solved[BundleShare]:
    if instance.setting.is_constrained and kind.pieces == 1 and not kind.entitlements:
        return Solved(BundleShare(*own_share(instance, agent, kind.parts), owners=()))
    return solve_bundle_share(instance.cumulatives[agent], instance.setting, kind)


def _best_allocation(instance: Instance, pieces: int, shares: list[mpq]) -> Solved[Found]:
    """The bundles with the highest ratio to the shares. If all shares are 0, any will do."""
    n = len(shares)
    setting = instance.setting
    everyone = tuple(range(n))
    if setting.has_grid:
        slots = instance.slots
        floors = [agent.at_least(ZERO) for agent in slots.agents]
        best = max_min(slots, floors, shares if any(shares) else [ONE] * n, None)
        assert best is not None
        return Solved(Found(best.ratio, everyone, handed_out(slots, best.runs)))
    if not any(shares):
        any_pieces = open_points(setting, n) if setting.is_constrained else setting.equal_lengths(n)
        return Solved(Found(ZERO, everyone, any_pieces or ()))
    search = bundle_search(instance.cumulatives, setting, pieces, [ZERO] * n, shares)
    found, certificates = best_bundles(search)
    allowed = trimmed_bundles(setting, found.owners, found.pieces, instance.cumulatives)
    return Solved(Found(found.score, *allowed), certificates)


def _allotment(instance: Instance, agent: int, share: BundleShare, best: Found) -> Allotment:
    own = instance.setting.arrange(pieces_of(agent, best.owners, best.pieces))
    value = instance.cumulatives[agent].bundle_value(own)
    return Allotment(instance.names[agent], share.value, value, own, share.partition, share.owners)
