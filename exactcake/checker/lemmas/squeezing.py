"""Narrow the cuts of an l-out-of-k share by greedy passes.

Let t be the l-th lowest value of a partition that beats the share z. Then t is more than z / l, all
but l - 1 pieces are worth at least t, and each of those is worth more than z - (l - 1) t. So a
range of t gives every piece one of two demands, and passes from both sides bound every cut.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.certificates import Squeeze
from exactcake.checker.claims.lineups import Box, Lineup
from exactcake.checker.claims.searches import Search, SearchClaim
from exactcake.checker.lemmas.passes import Demand, latest_start, next_start
from exactcake.model.rational import ONE, ZERO

# On a pie, the bounds on the last cut also bound the first piece, so they go round a few times.
_LAPS = 4


class Thresholds(NamedTuple):
    """The range of t."""

    low: mpq
    high: mpq


def all_thresholds(search: Search) -> Thresholds:
    return Thresholds(ZERO, ONE / (len(search.pieces) - search.lowest + 1))


def tightest(claim: SearchClaim, levels: Thresholds) -> Squeeze:
    """The highest demands that follow."""
    lowest, z = claim.search.lowest, claim.value
    return Squeeze(max(levels.low, z / lowest), max(ZERO, z - (lowest - 1) * levels.high))


def squeezed(search: Search, lineup: Lineup, box: Box, demands: Squeeze) -> Box | None:
    """The box without the cuts that cannot meet the demands; None if nothing is left of it."""
    (v,), setting = search.agents, search.setting
    s, shift = setting.separation, setting.length if setting.is_pie else ZERO
    usual, least = (
        Demand(v.two_laps if setting.is_pie else v, r * v.total, False) for r in demands
    )
    # Piece j runs from ends[j] + s to ends[j + 1]. On a pie, all but the first are a lap later.
    ends = [(cut.kinks[a] + shift, cut.kinks[b] + shift) for cut, (a, b) in zip(lineup.cuts, box)]
    if setting.is_pie:
        ends.insert(0, (ends[-1][0] - shift, ends[-1][1] - shift))
    else:
        ends = [(setting.start - s, setting.start - s), *ends, (setting.end, setting.end)]

    def forward(demand: Demand, x: mpq, low: mpq, high: mpq) -> mpq | None:
        reach = next_start(demand, (x + s, False), ZERO, high)
        return None if reach is None else max(low, reach[0])

    def backward(demand: Demand, y: mpq, low: mpq, high: mpq) -> mpq | None:
        x = latest_start(demand, y)
        return None if x is None or x - s < low else min(high, x - s)

    for _ in range(_LAPS if setting.is_pie else 1):
        (first, _), (_, last) = before = ends[0], ends[-1]
        earliest = _pass(first, ends[1:], forward, min, (usual, least), search.lowest)
        latest = _pass(last, ends[-2::-1], backward, max, (usual, least), search.lowest)[::-1]
        for j, (lefts, rights) in enumerate(zip(earliest, latest)):
            # So many low pieces before this end leave the rest of the l - 1 for after it.
            ranges = [
                (a, b)
                for a, b in zip(lefts, rights[::-1])
                if a is not None and b is not None and a <= b
            ]
            if not ranges:
                return None
            ends[j] = min(a for a, _ in ranges), max(b for _, b in ranges)
        if setting.is_pie:
            (a, b), (c, d) = ends[0], ends[-1]
            low, high = max(a, c - shift), min(b, d - shift)
            if low > high:
                return None
            ends[0], ends[-1] = (low, high), (low + shift, high + shift)
        if (ends[0], ends[-1]) == before:
            break
    narrowed = []
    for cut, (left, right), (low, high) in zip(lineup.cuts, box, ends[1:]):
        left = bisect_right(cut.kinks, low - shift, left + 1, right) - 1
        narrowed.append((left, bisect_left(cut.kinks, high - shift, left + 1, right)))
    return narrowed


def _pass(
    origin: mpq,
    ranges: Iterable[tuple[mpq, mpq]],
    step: Callable[[Demand, mpq, mpq, mpq], mpq | None],
    best: Callable[[list[mpq]], mpq],
    demands: tuple[Demand, Demand],
    lowest: int,
) -> list[list[mpq | None]]:
    """For each end, its best place after at most 0, 1, ..., l - 1 low pieces, or None."""
    usual, least = demands
    rows: list[list[mpq | None]] = [[origin] * lowest]
    for low, high in ranges:
        previous, row = rows[-1], list[mpq | None]()
        for count in range(lowest):
            ways = [(usual, previous[count]), *([(least, previous[count - 1])] if count else [])]
            places = [step(demand, x, low, high) for demand, x in ways if x is not None]
            found = [place for place in places if place is not None]
            row.append(best(found) if found else None)
        rows.append(row)
    return rows
