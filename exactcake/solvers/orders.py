"""The order that meets some demands soonest, by dynamic programming over sets of agents.

Whoever is served first, a piece that ends further left can only help the rest (the argument of
Theorem 3.5). So for each set of agents, only its soonest way to be served matters, and 2^n sets
take the place of n! orders. A set is an integer, in which bit i stands for demand number i.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns, turns_for
from exactcake.model.demand import Demand
from exactcake.model.progress import tick
from exactcake.solvers.line.base import Line, Point, Served, Step


def serve(
    line: Line,
    demands: Sequence[Demand],
    order: Sequence[int] | None = None,
    opening: mpq | None = None,
) -> Served | None:
    """Meet the demands, in `order` and from `opening` if they are given; None if nothing does.

    >>> from exactcake import Instance
    >>> from exactcake.solvers.line.choice import line_of
    >>> line = line_of(Instance([[0, 0, 1], [1, 0, 0]], separation=1))
    >>> serve(line, [Demand(0, mpq(1)), Demand(1, mpq(1))]).order
    [1, 0]
    """
    steps = line.steps(demands)
    kinds = line.kinds(demands) if order is None else ()
    for turns, starts in openings_to_try(line, demands, kinds, order, opening):
        k = 0
        while k < len(starts):
            served = soonest(line, steps, turns, starts[k], line.last_end(starts[-1]))
            if served is None:
                break
            if served.ends[-1] <= line.last_end(starts[k]):
                return served
            k = first_in_time(line, starts, k, served)
    return None


def openings_to_try(
    line: Line,
    demands: Sequence[Demand],
    kinds: Sequence[Hashable],
    order: Sequence[int] | None,
    opening: mpq | None,
) -> Iterable[tuple[Turns, Sequence[Point]]]:
    """Return the line's openings with their orders; or, if one is given, just that."""
    if opening is None:
        return line.openings(demands, kinds, order)
    pinned = [] if line.setting.is_pie else line.pinned(demands)
    return [(turns_for(kinds, order, pinned), [line.point(opening)])]


def first_in_time(line: Line, starts: Sequence[Point], k: int, served: Served | None) -> int:
    """Return the number of the first opening after number k that could meet the same demands.

    `served` is the soonest way from opening k, and a later opening ends no sooner.
    """
    if served is None:
        return len(starts)
    return bisect_left(starts, served.ends[-1], k + 1, key=line.last_end)


def in_order(
    line: Line, steps: Sequence[Step], order: Sequence[int], opening: Point, limit: Point = None
) -> Served | None:
    """Run the greedy pass of Theorem 3.5; None if it passes the limit, by default the last end."""
    tick(lambda: "a greedy pass")
    if limit is None:
        limit = line.last_end(opening)
    ends = []
    start = opening
    for i in order:
        end = steps[i](start)
        if end is None or end > limit:
            return None
        ends.append(end)
        start = line.after(end)
    return Served(opening, order, ends)


def soonest(
    line: Line, steps: Sequence[Step], turns: Turns, opening: Point, limit: Point
) -> Served | None:
    """Serve everyone in the order that ends first; None if even that passes the limit."""
    if turns.order is not None:
        return in_order(line, steps, turns.order, opening, limit)
    # For each set, these are the soonest end of its pieces, and who then comes last.
    ends: dict[int, Point] = {}
    last: dict[int, int] = {}
    starts = {0: opening}

    def status() -> str:
        return f"orders: {len(starts):,} sets of one size"

    for _ in steps:
        layer: dict[int, Point] = {}
        for served, start in starts.items():
            tick(status, search=len(starts) > 1)
            for i, larger in turns.next_agents(served):
                end = steps[i](start)
                if end is None or end > limit:
                    continue
                if larger not in layer or end < layer[larger]:
                    layer[larger] = end
                    last[larger] = i
        starts = {served: line.after(end) for served, end in layer.items()}
        ends |= layer
    if turns.everyone not in ends:
        return None

    sets = [turns.everyone]
    while len(sets) < len(steps):
        sets.append(sets[-1] ^ 1 << last[sets[-1]])
    sets.reverse()
    return Served(opening, [last[served] for served in sets], [ends[served] for served in sets])
