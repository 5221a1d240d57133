"""Maximin shares, by whichever method fits the question."""

from dataclasses import replace

from gmpy2 import mpq

from exactcake.explicit.deadline import Deadline, Progress
from exactcake.explicit.maxmin import Optimum, cake_share
from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Shape, as_separation, as_shape, require_fit
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.rational import Number, count
from exactcake.model.results import METHODS, Share, Shares
from exactcake.model.valuation import Valuation
from exactcake.rules.certify import certified, first_certified, require_instance


def maximin_share(
    valuation: ValuationLike,
    parts: int,
    separation: Number,
    shape: str = "cake",
    lowest: int = 1,
    method: str = "auto",
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Share:
    """Return the exact `lowest`-out-of-`parts` maximin share, with a partition that reaches it.

    The share is the most that an agent can secure by cutting the cake or pie into `parts`
    pieces, `separation` apart, and taking the `lowest` worst (Definition 2.1, appendix D).

    `method` is "auto", or "appendix-a" for the paper's linear programs (a cake, `lowest` 1).
    With `lowest` above 1 the search can take exponential time: it passes a line of text to
    `progress` now and then, and raises `TimeLimitError` after `time_limit` seconds.

    Raises `InputError` if the pieces cannot fit.

    >>> v = Valuation([0, "1/3", "2/3", 1], ["6/5", 0, "9/5"])
    >>> share = maximin_share(v, parts=2, separation="1/3")
    >>> share.value, share.partition[0]
    (mpq(2,5), Piece(start=mpq(0,1), end=mpq(1,3)))
    """
    v, s, form = as_valuation(valuation), as_separation(separation), as_shape(shape)
    return _share(v, parts, s, form, lowest, method, Deadline(time_limit, progress))


def maximin_shares(
    instance: Instance,
    parts: int | None = None,
    lowest: int = 1,
    method: str = "auto",
    *,
    agent: str | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Shares:
    """Return `maximin_share` for each agent, or just for `agent`.

    `parts` defaults to the number of agents. The time limit covers the whole call.
    """
    require_instance(instance)
    k = len(instance.names) if parts is None else parts
    options = instance.separation, instance.shape, lowest, method, Deadline(time_limit, progress)
    names = instance.names if agent is None else [agent]
    shares = (replace(_share(instance[name], k, *options), agent=name) for name in names)
    return Shares(tuple(shares), agent, instance.clock)


def _share(
    v: Valuation, parts: int, s: mpq, shape: Shape, lowest: int, method: str, deadline: Deadline
) -> Share:
    parts, lowest = count(parts, "parts"), count(lowest, "lowest")
    if lowest > parts:
        raise InputError(f"lowest is {lowest}, but there are only {parts} parts")
    if method not in METHODS:
        raise InputError(f"method must be 'auto' or 'appendix-a', not {quoted(method)}")
    require_fit(v.span, parts, s, shape)
    if method == "appendix-a":
        if shape != "cake" or lowest > 1:
            raise InputError("appendix A computes only the 1-out-of-k share of a cake")
        from exactcake.explicit.appendix_a import appendix_a

        trace = appendix_a(v, count(parts, "parts for appendix-a", limits.APPENDIX_A_PARTS), s)
        share = Share(trace.value, trace.partition, parts, s, method=method, trace=trace)
        return certified(v, share)
    if shape == "pie" and lowest == 1:
        from exactcake.explicit.pie import pie_proposals

        return first_certified(v, (Share(*p, parts, s, shape) for p in pie_proposals(v, parts, s)))
    return certified(
        v, Share(*solve_share(v, parts, s, shape, lowest, deadline), parts, s, shape, lowest)
    )


def solve_share(
    v: Valuation, parts: int, s: mpq, shape: Shape, lowest: int, deadline: Deadline
) -> Optimum:
    """The share, for a caller that has its own result checked. The pieces must fit."""
    if lowest > 1:
        from exactcake.explicit.lowest import lowest_share

        count(parts, "parts of a share with lowest above 1", limits.SEARCH_PARTS)
        start_from = solve_share(v, parts, s, shape, 1, deadline).pieces
        return lowest_share(v, lowest, start_from, s, shape, deadline)
    if shape == "cake":
        return cake_share(v, parts, s)
    share = _share(v, parts, s, shape, 1, "auto", deadline)
    return Optimum(share.value, share.partition)
