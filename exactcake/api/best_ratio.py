"""`best_ratio`: how much of their shares can all agents have at once?"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from exactcake.api.certifying import certifying, require_instance
from exactcake.checker.certificates import Certificate
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.geometry import pieces_of
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress
from exactcake.model.rational import ONE, Number, count
from exactcake.model.setting import as_share_kind
from exactcake.model.support import (
    Question,
    questions_for,
    require_support,
)
from exactcake.results.parts import instance_fields, setting_fields
from exactcake.results.ratios import Allotment, BestRatio
from exactcake.rules.options import entitlements_of
from exactcake.solvers.bundles import best_bundles
from exactcake.solvers.fitting import require_fit
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.shares import solve_share


def best_ratio(
    instance: Instance,
    pieces: int = 1,
    entitlements: Iterable[Number] | Mapping[Any, Number] | None = None,
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> BestRatio:
    """Return the largest fraction of her maximin share that every agent can have at once.

    The search can take exponential time.

    Parameters
    ----------
    instance : Instance
        The agents, the cake or pie, the separation and any constraints.
    pieces : int
        The most pieces for each agent, in the shares and in the allocation.
    entitlements : list or dict, optional
        One for each agent, in order or by her name or index. The shares follow them.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    BestRatio
        The ratio, with each agent's share and the pieces that reach it.

    Raises
    ------
    InputError
        If the pieces do not fit, or several each are asked for on a grid.
    TimeLimitError
        If the time runs out.

    Examples
    --------
    >>> from exactcake import example
    >>> best_ratio(example("figure-4"), pieces=2).ratio
    mpq(4,5)
    """
    require_instance(instance, "best_ratio")
    n = len(instance.names)
    setting = instance.setting
    kind = as_share_kind(n, 1, pieces, entitlements_of(instance, entitlements))
    count(n * kind.pieces, "agents times pieces", limits.BUNDLE_PIECES)
    setting.require_fit(n)
    require_support(instance.setting, Question("best-ratio"), *questions_for(kind, "best-ratio"))
    with certifying(time_limit, progress, proof) as certifier:
        require_fit(instance)
        line = line_of(instance)
        shares = []
        certificates: dict[Hashable, Certificate] = {}
        for agent in range(n):
            share, for_the_share = solve_share(line, agent, kind._replace(own=agent))
            shares.append(share)
            certificates.update(for_the_share)

        # If all the shares are 0 there is no ratio, and any pieces will do.
        weights = [share.value for share in shares]
        if any(weights):
            best, for_the_ratio = best_bundles(line, range(n), weights, kind.pieces)
        else:
            best, for_the_ratio = best_bundles(line, range(n), [ONE] * n, 1)
        assert best is not None
        certificates.update(for_the_ratio)

        bundles = []
        for agent, (name, share) in enumerate(zip(instance.names, shares)):
            own = pieces_of(agent, *best)
            value = line.agents[agent].bundle_value(own)
            owners = share.owners or tuple(range(len(share.partition)))
            bundles.append(Allotment(name, share.value, value, own, share.partition, owners))
        result = BestRatio(
            min((bundle.value / bundle.share for bundle in bundles if bundle.share), default=None),
            tuple(bundles),
            kind.pieces,
            kind.entitlements,
            **setting_fields(setting),
            **instance_fields(instance),
        )
        return certifier.certify(instance, result, certificates)
