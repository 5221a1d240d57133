"""Maximin shares, by whichever method fits the question."""

from collections.abc import Iterable
from dataclasses import replace

from exactcake.explicit.chain.max_min import cake_share
from exactcake.explicit.optimum import Optimum
from exactcake.files.access import PathLike
from exactcake.model import limits
from exactcake.model.axis import Length, as_separation
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import Progress, ticking
from exactcake.model.rational import Number, count
from exactcake.model.setting import Setting, ShareKind, as_shape, as_share_kind
from exactcake.model.valuation import Valuation
from exactcake.questions.certify import Certifier, certifying, require_instance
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
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Share:
    """Return the exact `lowest`-out-of-`parts` maximin share, with a partition that reaches it.

    The share is the most that an agent can secure by cutting the cake or pie into `parts`
    pieces, `separation` apart, and taking the `lowest` worst (Definition 2.1, appendix D).

    `method` is "auto", or "appendix-a" for the paper's linear programs (a cake, `lowest` 1).
    With `lowest` above 1 the search can take exponential time.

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
        return certified.first(v, _proposals(v, setting, as_share_kind(parts, lowest), method))


def maximin_shares(
    instance: Instance,
    parts: int | None = None,
    lowest: int = 1,
    method: str = "auto",
    *,
    agent: str | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Shares:
    """Return `maximin_share` for each agent, or just for `agent`.

    `parts` defaults to the number of agents. The time limit covers the whole call.
    """
    require_instance(instance)
    kind = as_share_kind(len(instance.names) if parts is None else parts, lowest)
    with certifying(time_limit, progress, proof) as certified:
        shares = []
        for name in ticking(instance.names if agent is None else [agent], "the agents' shares"):
            v = instance[name]
            proposals = _proposals(v, instance.setting, kind, method)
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
    if setting.is_pie and kind.lowest == 1:
        from exactcake.explicit.pie.share import pie_proposals

        return map(as_share, pie_proposals(v.cumulative, setting, kind.parts))
    return [as_share(solve_share(v, setting, kind))]


def _by_appendix_a(v: Valuation, setting: Setting, kind: ShareKind) -> Share:
    if setting.is_pie or kind.lowest > 1:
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
