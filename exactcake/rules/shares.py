"""Maximin shares, by whichever method fits the question."""

from dataclasses import replace

from exactcake.explicit.maxmin import cake_share
from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import as_separation, as_shape, require_fit
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.rational import Number, count
from exactcake.model.results import METHODS, Share, Shares
from exactcake.rules.certify import certified, require_instance


def maximin_share(
    valuation: ValuationLike,
    parts: int,
    separation: Number,
    shape: str = "cake",
    lowest: int = 1,
    method: str = "auto",
) -> Share:
    """Return the exact 1-out-of-`parts` maximin share, with a partition that reaches it."""
    v, s, form = as_valuation(valuation), as_separation(separation), as_shape(shape)
    parts, lowest = count(parts, "parts"), count(lowest, "lowest")
    if method not in METHODS:
        raise InputError(f"method must be 'auto' or 'appendix-a', not {quoted(method)}")
    require_fit(v.span, parts, s, form)
    if form != "cake" or lowest > 1:
        raise InputError("only the 1-out-of-k share of a cake can be computed")
    if method == "appendix-a":
        from exactcake.explicit.appendix_a import appendix_a

        trace = appendix_a(v, count(parts, "parts for appendix-a", limits.APPENDIX_A_PARTS), s)
        return certified(
            v, Share(trace.value, trace.partition, parts, s, method=method, trace=trace)
        )
    return certified(v, Share(*cake_share(v, parts, s), parts, s))


def maximin_shares(
    instance: Instance,
    parts: int | None = None,
    lowest: int = 1,
    method: str = "auto",
    *,
    agent: str | None = None,
) -> Shares:
    """Return `maximin_share` for each agent, or just for `agent`."""
    require_instance(instance)
    options = len(instance.names) if parts is None else parts, instance.separation, instance.shape
    shares = tuple(
        replace(maximin_share(instance[name], *options, lowest, method), agent=name)
        for name in (instance.names if agent is None else [agent])
    )
    return Shares(shares, agent, instance.clock)
