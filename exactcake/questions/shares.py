"""Maximin shares, by whichever method fits the question."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from exactcake.explicit.chain.max_min import cake_share
from exactcake.explicit.optimum import Optimum
from exactcake.files.access import PathLike
from exactcake.model import limits
from exactcake.model.axis import Length, as_separation
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import Progress, ticking
from exactcake.model.rational import Number, count, rationals
from exactcake.model.setting import Setting, ShareKind, as_shape, as_share_kind
from exactcake.model.valuation import Valuation
from exactcake.proofs.searches import share_search
from exactcake.questions.certify import Certifier, certifying, require_instance
from exactcake.questions.options import entitlements_of
from exactcake.results.parts import frame_of, frame_of_valuation
from exactcake.results.shares import METHODS, Share, Shares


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
    with certifying(time_limit, progress, proof) as certified:
        weights = () if entitlements is None else rationals(entitlements, "entitlements")
        kind = as_share_kind(parts, lowest, pieces, weights)
        return certified.first(v, _proposals(v, setting, kind, method))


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
    covers the whole call.
    """
    require_instance(instance)
    kind = as_share_kind(
        len(instance.names) if parts is None else parts,
        lowest,
        pieces,
        entitlements_of(instance, entitlements),
    )
    with certifying(time_limit, progress, proof) as certified:
        shares = []
        for name in ticking(instance.names if agent is None else [agent], "the agents' shares"):
            v, own = instance[name], instance.index(name) if kind.entitlements else 0
            proposals = _proposals(v, instance.setting, kind._replace(own=own), method)
            shares.append(certified.first(v, (replace(share, agent=name) for share in proposals)))
    return Shares(tuple(shares), agent, **frame_of(instance))


def _proposals(v: Valuation, setting: Setting, kind: ShareKind, method: str) -> Iterable[Share]:
    frame = frame_of_valuation(v)

    def as_share(optimum: Optimum) -> Share:
        value, pieces = optimum
        return Share(
            value, pieces, kind.parts, setting.separation, setting.shape, kind.lowest, **frame
        )

    if method not in METHODS:
        raise InputError(f"method must be 'auto' or 'appendix-a', not {quoted(method)}")
    setting.require_fit(kind.parts)
    if method == "appendix-a":
        return [replace(_by_appendix_a(v, setting, kind), **frame)]
    if kind.pieces > 1 or kind.entitlements:
        return [bundle_share(v, setting, kind)]
    if setting.is_pie and kind.lowest == 1:
        from exactcake.explicit.pie.share import pie_proposals

        return map(as_share, pie_proposals(v.cumulative, setting, kind.parts))
    return [as_share(solve_share(v, setting, kind))]


def bundle_share(v: Valuation, setting: Setting, kind: ShareKind) -> Share:
    """The share as bundles, for a caller that has its own result checked."""
    from exactcake.explicit.search.bundles import best_bundles

    if kind.has_bundles:
        count(kind.parts * kind.pieces, "parts times pieces", limits.BUNDLE_PIECES)
        value, owners, pieces = best_bundles(share_search(v.cumulative, setting, kind))
    else:
        (value, pieces), owners = (
            solve_share(v, setting, ShareKind(kind.parts)),
            tuple(range(kind.parts)),
        )
    placed = sorted(zip(map(setting.place, pieces), owners))
    return Share(
        value,
        tuple(piece for piece, _ in placed),
        kind.parts,
        setting.separation,
        setting.shape,
        pieces=kind.pieces,
        entitlements=kind.entitlements,
        own=kind.own,
        owners=tuple(owner for _, owner in placed),
        **frame_of_valuation(v),
    )


def _by_appendix_a(v: Valuation, setting: Setting, kind: ShareKind) -> Share:
    if setting.is_pie or kind != ShareKind(kind.parts):
        raise InputError("appendix A computes only the 1-out-of-k share of a cake")
    from exactcake.explicit.appendix_a.binary_search import appendix_a

    parts, s = (
        count(kind.parts, "parts for appendix-a", limits.APPENDIX_A_PARTS),
        setting.separation,
    )
    trace = appendix_a(v, parts, s)
    return Share(trace.value, trace.partition, parts, s, method="appendix-a", trace=trace)


def solve_share(v: Valuation, setting: Setting, kind: ShareKind) -> Optimum:
    """The share, for a caller that has its own result checked. The pieces must fit."""
    if kind.lowest > 1:
        from exactcake.explicit.search.lowest import lowest_share

        count(kind.parts, "parts of a share with lowest above 1", limits.SEARCH_PARTS)
        start_from = solve_share(v, setting, ShareKind(kind.parts)).pieces
        return lowest_share(v.cumulative, setting, kind, start_from)
    if not setting.is_pie:
        return cake_share(v.cumulative, setting, kind.parts)
    share = Certifier().first(v, _proposals(v, setting, kind, "auto"))
    return Optimum(share.value, share.partition)
