"""`maximin_share` and `maximin_shares`: what can an agent secure by cutting, and choosing last?"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactcake.api.certifying import certifying, require_instance
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.axis import Length, as_separation
from exactcake.model.constraints import refuse_on_grid
from exactcake.model.errors import InputError, option, quoted
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import Progress, ticking
from exactcake.model.rational import Number, count, rationals
from exactcake.model.setting import Setting, ShareKind, as_shape, as_share_kind
from exactcake.model.valuation import Valuation
from exactcake.results.parts import instance_fields, setting_fields, valuation_fields
from exactcake.results.shares import METHODS, Share, Shares
from exactcake.rules.options import entitlements_of
from exactcake.solvers.closed import trimmed
from exactcake.solvers.fitting import require_fit
from exactcake.solvers.optimum import Solved
from exactcake.solvers.shares import own_share, solve_bundle_share, solve_share

if TYPE_CHECKING:
    from exactcake.solvers.appendix_a.trace import Trace


def maximin_share(
    valuation: ValuationLike,
    parts: int,
    separation: Length,
    shape: str = "cake",
    lowest: int = 1,
    method: str = "auto",
    *,
    pieces: int = 1,
    entitlements: Iterable[Number] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Share:
    """Return the exact `lowest`-out-of-`parts` maximin share, with a partition that reaches it.

    The share is the most that an agent can secure by cutting the cake or pie into `parts`
    pieces, `separation` apart, and taking the `lowest` worst (Definition 2.1, appendix D).

    `method` is "auto", or "appendix-a" for the paper's linear programs (a cake, `lowest` 1).
    With `pieces`, each part is a bundle of up to so many pieces. With `entitlements`, one for
    each part and the agent's own first, each part's value is scaled by hers over its entitlement.
    These, and `lowest` above 1, can take exponential time.

    Like every function that takes them, this passes a line of text to `progress` now and then,
    raises `TimeLimitError` after `time_limit` seconds, and saves its proof in the file `proof`.

    Raises `InputError` if the pieces cannot fit.

    >>> v = Valuation([0, "1/3", "2/3", 1], ["6/5", 0, "9/5"])
    >>> share = maximin_share(v, parts=2, separation="1/3")
    >>> share.value, share.partition[0]
    (mpq(2,5), Piece(start=mpq(0,1), end=mpq(1,3)))
    """
    v = as_valuation(valuation)
    setting = Setting(v.span, as_separation(separation, v.axis), as_shape(shape))
    weights = () if entitlements is None else rationals(entitlements, "entitlements")
    kind = as_share_kind(parts, lowest, pieces, weights)
    with certifying(time_limit, progress, proof) as certifier:
        return certifier.first_valid(v, _proposals(v, setting, kind, method))


def maximin_shares(
    instance: Instance,
    parts: int | None = None,
    lowest: int = 1,
    method: str = "auto",
    *,
    agent: str | None = None,
    pieces: int = 1,
    entitlements: Iterable[Number] | Mapping[str, Number] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Shares:
    """Return `maximin_share` for each agent, or just for `agent`.

    `parts` defaults to the number of agents, and `entitlements` has one for each. The time limit
    covers the whole call. The pieces are those that the instance's constraints allow. A share
    is 0 if they leave no room for `parts` pieces, but a separation that leaves none is an error.
    On a grid, there are only 1-out-of-k shares.
    """
    require_instance(instance)
    if parts is None:
        parts = len(instance.names)
    kind = as_share_kind(parts, lowest, pieces, entitlements_of(instance, entitlements))
    names = instance.names if agent is None else [agent]
    shares = []
    with certifying(time_limit, progress, proof) as certifier:
        for name in ticking(names, "the agents' shares"):
            if kind.entitlements:
                kind = kind._replace(own=instance.index(name))
            v = instance[name]
            if instance.setting.is_constrained:
                share, certificates = _allowed_share(instance, name, kind, method)
                shares.append(certifier.certify(instance, share, certificates))
            else:
                proposals = _proposals(v, instance.setting, kind, method, name)
                shares.append(certifier.first_valid(v, proposals))
        if instance.setting.is_constrained and kind.parts >= len(instance.names):
            require_fit(instance)
    return Shares(tuple(shares), agent, **instance_fields(instance))


def _allowed_share(instance: Instance, name: str, kind: ShareKind, method: str) -> Solved[Share]:
    """One agent's share of an instance that has constraints."""
    setting = instance.setting
    v = instance[name]
    setting.require_fit(kind.parts)
    if kind == ShareKind(kind.parts) and method == "auto":
        value, partition = own_share(instance, instance.index(name), kind.parts)
        fields: dict[str, Any] = {**setting_fields(setting), **valuation_fields(v)}
        return Solved(Share(value, partition, agent=name, **kind._asdict(), **fields))
    refuse_on_grid(setting, "this kind of share" if method == "auto" else option("method", method))
    share, certificates = next(_proposals(v, setting, kind, method, name))
    if method == "appendix-a":
        partition = trimmed(setting, share.partition, [v.cumulative] * kind.parts)
        share = replace(share, partition=setting.arrange(partition))
    return Solved(share, certificates)


def _proposals(
    v: Valuation, setting: Setting, kind: ShareKind, method: str, agent: str | None = None
) -> Iterator[Solved[Share]]:
    """Yield answers for the checker to judge. Only a pie's first answer is ever in doubt."""
    if method not in METHODS:
        raise InputError(f"method must be 'auto' or 'appendix-a', not {quoted(method)}")
    setting.require_fit(kind.parts)

    def as_share(value: mpq, partition: Partition, **further: Any) -> Share:
        return Share(
            value,
            partition,
            agent=agent,
            **kind._asdict(),
            **setting_fields(setting),
            **valuation_fields(v),
            **further,
        )

    if method == "appendix-a":
        trace = _run_appendix_a(v, setting, kind)
        yield Solved(as_share(trace.value, trace.partition, method=method, trace=trace))
    elif kind.pieces > 1 or kind.entitlements:
        share, certificates = solve_bundle_share(v.cumulative, setting, kind)
        yield Solved(as_share(share.value, share.partition, owners=share.owners), certificates)
    elif setting.is_pie and kind.lowest == 1:
        from exactcake.solvers.pie.share import pie_proposals

        for optimum in pie_proposals(v.cumulative, setting, kind.parts):
            yield Solved(as_share(optimum.value, optimum.pieces))
    else:
        optimum, certificates = solve_share(v.cumulative, setting, kind)
        yield Solved(as_share(optimum.value, optimum.pieces), certificates)


def _run_appendix_a(v: Valuation, setting: Setting, kind: ShareKind) -> "Trace":
    if setting.is_pie or kind != ShareKind(kind.parts):
        raise InputError("appendix A computes only the 1-out-of-k share of a cake")
    from exactcake.solvers.appendix_a.binary_search import appendix_a

    parts = count(kind.parts, "parts for appendix-a", limits.APPENDIX_A_PARTS)
    return appendix_a(v, parts, setting.separation)
