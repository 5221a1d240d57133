"""Decide whether demands for allowed pieces can be met on a grid.

All the constraints come down to one primitive, `earliest_end`: the first point at which an allowed
piece that starts at x or later can end, and have the worth that is demanded. It never falls as x
rises. That is all that the arguments in `passes` and `orders` use, so they hold here as they stand.
Worths are whole numbers, so a strict demand is just one unit more.

Any piece of a pie can be taken as the first, and it starts at a grid point. So one agent goes
first, and every grid point is an opening. A later opening finishes no sooner, so the openings that
are more than a lap before a finish are skipped. Now let all the demands be one, and let them be met
somewhere on the pie. Serve one from the point 0, and let the next piece be free to start at z. Some
piece of that allocation starts from 0 to z: the first to start at 0 or later either does, or could
be swapped for the one just served. So only those openings are tried.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from exactcake.checker.lemmas.turns import Turns
from exactcake.model.progress import tick
from exactcake.model.slots import GridDemand, Slots


def earliest_end(slots: Slots, demand: GridDemand, x: int) -> int | None:
    """The first end of an allowed piece from `x` on that meets the demand; None if there is none.

    From x, the piece must reach some end to have the worth and the least length. From a later start
    it must reach at least as far. So if it is too long, or broken, the next start to try is the
    first from which it would not be.
    """
    levels, _, first_starts = demand.agent
    points = len(levels)
    while x < points:
        end = max(bisect_left(levels, levels[x] + demand.worth), slots.first_ends[x])
        if end >= points:
            return None
        if first_starts[end] <= x:
            return end
        x = first_starts[end]
    return None


def can_meet_repeatedly(slots: Slots, demand: GridDemand, times: int) -> bool:
    """Whether one demand can be met so many times."""

    def last_end(opening: int) -> int | None:
        tick(lambda: "checking a greedy pass on the grid")
        end = earliest_end(slots, demand, opening)
        for _ in range(times - 1):
            if end is None:
                return None
            end = earliest_end(slots, demand, slots.next_starts[end])
        return end

    first_end = earliest_end(slots, demand, 0)
    return first_end is not None and _fits(slots, last_end, slots.next_starts[first_end])


def can_meet_on_grid(
    slots: Slots, demands: Sequence[GridDemand], order: Sequence[int] | None = None
) -> bool:
    """Whether the demands can be met with one piece each: in some order, or in the given one."""
    turns = turns_for(demands, order)

    def last_end(opening: int) -> int | None:
        starts = {0: opening}
        ends: dict[int, int] = {}
        for _ in demands:
            ends = _one_more_served(slots, demands, turns, starts)
            starts = {served: slots.next_starts[end] for served, end in ends.items()}
        return ends.get(turns.everyone)

    return _fits(slots, last_end, slots.count)


def _one_more_served(
    slots: Slots, demands: Sequence[GridDemand], turns: Turns, starts: dict[int, int]
) -> dict[int, int]:
    """From the next start after each set of k agents, find the earliest end of each larger set."""
    ends: dict[int, int] = {}
    for served, start in starts.items():
        tick(lambda: "checking all orders on the grid", search=len(starts) > 1)
        for i, larger in followers(slots, turns, served):
            end = earliest_end(slots, demands[i], start)
            if end is not None:
                ends[larger] = min(end, ends.get(larger, end))
    return ends


def _fits(slots: Slots, last_end: Callable[[int], int | None], last_opening: int) -> bool:
    """Whether the pieces end in time from the cake's start, or from some opening of the pie."""
    if not slots.setting.is_pie:
        return last_end(0) is not None
    opening = 0
    while opening <= min(last_opening, slots.count - 1):
        end = last_end(opening)
        if end is None:
            return False
        if end <= slots.last_end(opening):
            return True
        opening = slots.next_starts[end] - slots.count
    return False


def turns_for(demands: Sequence[GridDemand], order: Sequence[int] | None) -> Turns:
    """The orders to try. Agents with the same levels, constraints and demand could swap pieces."""
    if order is not None:
        return Turns.fixed(order)
    return Turns.any_order(demands.index(demand) for demand in demands)


def followers(slots: Slots, turns: Turns, served: int) -> Iterator[tuple[int, int]]:
    """Who may come after a set, with the larger set. On a pie, only one agent is tried first."""
    is_opening = served == 0 and slots.setting.is_pie
    return islice(turns.next_agents(served), 1 if is_opening else None)
