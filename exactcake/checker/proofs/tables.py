"""Verify the tables of a dynamic program for the highest total score.

For each set S of agents, a table bounds their total when they take the leftmost pieces and the last
of those ends at y. It is enough to check one step at a time: if the table for S is right, and a
further piece never takes its total above the table for the larger set, that one is right too.

On a pie one set of tables may cover a whole range of openings. Whatever function the table for the
empty set is, it is added at the start and taken off again a lap later.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import chain, groupby, pairwise

from gmpy2 import mpq

from exactcake.checker.certificates import Cover, Lines, Tables
from exactcake.checker.claims.welfare import Taker, Welfare, WelfareClaim
from exactcake.checker.lemmas.passes import Demand, latest_start, next_start
from exactcake.checker.lemmas.turns import Turns
from exactcake.display.notation import brief
from exactcake.model.progress import tick


def tables_fault(claim: WelfareClaim, proof: Tables) -> str | None:
    """What is wrong with the proof, or None if it proves the claim."""
    for rotation, (turns, starts) in enumerate(claim.welfare.openings()):
        left = set(starts)
        for cover in (cover for cover in proof.covers if cover.rotation == rotation):
            if not starts[0] <= cover.low <= cover.high <= starts[-1]:
                return "it has tables for openings that are not there"
            if fault := _cover_fault(claim, turns, cover):
                return fault
            left -= set(starts[bisect_left(starts, cover.low) : bisect_right(starts, cover.high)])
        if left:
            return f"it skips the start at {brief(min(left))}"
    return None


def _cover_fault(claim: WelfareClaim, turns: Turns, cover: Cover) -> str | None:
    welfare, tables, s = claim.welfare, cover.tables, claim.welfare.setting.separation
    lap = welfare.setting.cut_open().length + s
    if any(not table.xs or list(table.xs) != _merged([table.xs]) for table in tables.values()):
        return "a table is not in order"
    if 0 not in tables or tables[0].xs[0] != cover.low - s:
        return "the first table does not begin at the opening"
    latest = _latest_ends(welfare, turns, cover.high + lap - s)
    for served, table in tables.items():
        last_end = min(
            latest.get(served, table.xs[0] - 1), cover.high - s if served == 0 else cover.high + lap
        )
        for i, larger in turns.next_agents(served) if table.xs[0] <= last_end else ():
            tick(lambda: f"checking {len(tables):,} tables", search=welfare.order is None)
            if larger in latest and not _step_holds(
                table, last_end, welfare.takers[i], tables.get(larger), latest[larger], s
            ):
                return f"a piece for agent {i + 1} beats the table for the set {larger:b}"
    whole, empty = tables.get(turns.everyone), tables[0]
    if whole is not None:
        low, high = max(whole.xs[0], cover.low + lap - s), cover.high + lap - s
        ends = _between(low, high, whole.xs, [x + lap for x in empty.xs])
        for start, end in pairwise([*ends, high] if low <= high else []):
            (a, b), (c, d) = whole.line(start), empty.line(start - lap)
            if any(
                a * y + b - c * (y - lap) - d > claim.value * welfare.unit for y in (start, end)
            ):
                return "its last table allows a higher total"
    return None


def _latest_ends(welfare: Welfare, turns: Turns, end: mpq) -> dict[int, mpq]:
    """For each set, the latest end of its pieces that leaves room for all the others' floors."""
    layers, s = [{0}], welfare.setting.separation
    for _ in welfare.agents[1:]:
        layers.append({larger for served in layers[-1] for _, larger in turns.next_agents(served)})
    latest = {turns.everyone: end}
    for served in chain.from_iterable(reversed(layers)):
        starts = (
            latest_start(
                Demand(welfare.takers[i].agent, welfare.takers[i].worth, False), latest[larger]
            )
            for i, larger in turns.next_agents(served)
            if larger in latest
        )
        if (start := max((x for x in starts if x is not None), default=None)) is not None:
            latest[served] = start - s
    return latest


def _step_holds(
    before: Lines, previous_end: mpq, taker: Taker, after: Lines | None, last_end: mpq, s: mpq
) -> bool:
    """Whether before(x - s) + score(y) - score(x) <= after(y) for every piece [x, y] she accepts.

    Call the terms in x the gain, and those in y the excess. Between neighbouring `ends`, the latest
    start that she accepts moves linearly and passes none of the `starts`. So the largest gain is
    at one of the starts so far or at that latest start, and only the two ends need testing.
    """
    v, worth, score = taker
    demand, first_start, last_start = Demand(v, worth, False), before.xs[0] + s, previous_end + s
    kinks = v.kinks if worth else []
    starts = _between(first_start, last_start, [x + s for x in before.xs], score.xs, kinks)
    reaches = [next_start(demand, (x, False), mpq(0), last_end) for x in starts] if worth else []
    earliest = (
        [y for y, _ in filter(None, reaches)] if worth else [x for x in starts if x <= last_end]
    )
    if not earliest:
        return True
    if after is None or after.xs[0] > earliest[0]:
        return False
    gains, best = list[tuple[mpq, mpq]](), list[mpq]()  # its line after each start; its top so far
    for x in starts[: len(earliest)]:
        (a, b), (c, d) = before.line(x - s), score.line(x)
        slope, intercept = a - c, b - a * s - d
        top = slope * x + intercept
        if gains:
            earlier_slope, earlier_intercept = gains[-1]
            if earlier_slope > 0 and before.xs[bisect_right(before.xs, x - s) - 1] == x - s:
                top = max(top, earlier_slope * x + earlier_intercept)  # the table might jump down
            top = max(top, best[-1])
        gains.append((slope, intercept))
        best.append(top)
    ends, k = _between(earliest[0], last_end, earliest, after.xs, score.xs, kinks), 0
    for y0, y1 in pairwise([*ends, last_end]):
        while k + 1 < len(earliest) and earliest[k + 1] <= y0:
            k += 1
        (a, b), (c, d), (slope, intercept) = score.line(y0), after.line(y0), gains[k]
        rate, spare = a - c, d - b
        if best[k] + rate * (y1 if rate > 0 else y0) > spare:
            return False
        if slope > 0 and starts[k] < last_start:
            for y, x in zip((y0, y1), _latest_starts(demand, y0, y1)):
                if slope * x + rate * y > spare - intercept:
                    return False
    return True


def _latest_starts(demand: Demand, y0: mpq, y1: mpq) -> tuple[mpq, mpq]:
    """The latest start of a piece that ends at `y0`, and its limit as the end nears `y1`."""
    v, worth, _ = demand
    if worth == 0:
        return y0, y1
    low, high = v.level(y0) - worth, v.level(y1) - worth
    first, last = v.point(low, rightmost=True), v.point(high, rightmost=high == low)
    assert first is not None and last is not None
    return first, last


def _between(low: mpq, high: mpq, *lists: Sequence[mpq]) -> list[mpq]:
    """`low`, `high`, and the points of the sorted lists that lie between them."""
    inside = (xs[bisect_right(xs, low) : bisect_left(xs, high)] for xs in lists)
    return _merged([[low], *inside, [high]])


def _merged(lists: Iterable[Sequence[mpq]]) -> list[mpq]:
    return [x for x, _ in groupby(sorted(chain.from_iterable(lists)))]
