"""The greedy passes that bound a max-min value from both sides (Theorems 3.5 and 3.8)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.geometry import Span
from exactcake.model.valuation import Valuation

Demand = tuple[Valuation, mpq, bool]
"""A valuation, the unscaled worth that it wants, and whether it wants strictly more."""


def demand(v: Valuation, value: mpq, strict: bool) -> Demand:
    return v, value * v.total, strict


def earliest_end(wish: Demand, x: mpq, end: mpq) -> mpq | None:
    """Where a piece from `x` can end at the earliest; a strict wish needs a little more."""
    v, worth, strict = wish
    if x > end:
        return None
    y = v._point(v._level(x) + worth, rightmost=strict)
    return None if y is None else y if worth else max(x, y)


def in_order(wishes: Sequence[Demand], s: mpq, span: Span) -> bool:
    """Whether the wishes can be met from left to right."""
    x, end = span
    for wish in wishes:
        y = earliest_end(wish, x, end)
        if y is None:
            return False
        x = y + s
    return _room(x - s, end, wishes)


def in_any_order(wishes: Sequence[Demand], s: mpq, span: Span) -> bool:
    """Whether the wishes can be met in some order: each subset ends as early as it can."""
    starts = {0: span[0]}
    for _ in wishes:
        following: dict[int, mpq] = {}
        for subset, x in starts.items():
            for i, wish in enumerate(wishes):
                if not subset >> i & 1 and (y := earliest_end(wish, x, span[1])) is not None:
                    larger = subset | 1 << i
                    following[larger] = min(y + s, following.get(larger, y + s))
        starts = following
    return any(_room(x - s, span[1], wishes) for x in starts.values())


def _room(finish: mpq, end: mpq, wishes: Sequence[Demand]) -> bool:
    # After a strict wish, every later position stands for one a little further right.
    return finish < end if any(strict for _, _, strict in wishes) else finish <= end
