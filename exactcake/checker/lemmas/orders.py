"""Decide whether demands can be met with one piece each, in any order, on a cake or a pie.

Of all the ways to give a set of agents the leftmost pieces, the one that ends soonest leaves the
most to the rest. So one position for each set is enough, and a set's position follows from those
of the sets with one agent fewer, by one step of a greedy pass. A pie is cut open at each of its
`openings` in turn.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.passes import Demand, Reach, next_start, on_laps
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.progress import tick
from exactcake.model.setting import Setting


def can_meet(
    demands: Sequence[Demand], setting: Setting, order: Sequence[int] | None = None
) -> bool:
    """Whether the demands can be met in some order, or in the given one."""
    cakes = cakes_that_meet(demands, setting, order, kinds_of(demands))
    return next(cakes, None) is not None


def kinds_of(demands: Sequence[Demand]) -> list[Hashable]:
    """Agents are of one kind if they accept the same pieces. Who asks for nothing accepts any."""
    return [
        (v.signature, worth / v.total, strict) if worth or strict else None
        for v, worth, strict in demands
    ]


def cakes_that_meet(
    demands: Sequence[Demand],
    setting: Setting,
    order: Sequence[int] | None,
    kinds: Sequence[Hashable],
) -> Iterator[tuple[Setting, Turns]]:
    """Yield each cake on which the demands can be met, with the turns that were allowed there.

    That is the cake itself, or the pie cut open at one of its `openings`.
    """
    functions = [[demand.agent] for demand in demands]
    lapping = [demand._replace(agent=on_laps(demand.agent, setting)) for demand in demands]
    for turns, starts in openings(functions, setting, order, kinds):
        for cake in _cakes_among(starts, lapping, setting, turns):
            yield cake, turns


def _cakes_among(
    starts: list[mpq], demands: Sequence[Demand], setting: Setting, turns: Turns
) -> Iterator[Setting]:
    """The cakes, opened at these sorted starts, on which the demands can be met."""
    s = setting.separation
    k = 0
    while k < len(starts):
        cake = setting.opened_at(starts[k])
        finish = _soonest_finish(demands, turns, cake.start, s)
        if finish is None:
            return
        if finish <= (cake.end + s, False):
            yield cake
        # A later start finishes no sooner, so it fails unless this finish is within a lap of it.
        position, _ = finish
        k = bisect_left(starts, position - setting.length, k + 1)


def _soonest_finish(demands: Sequence[Demand], turns: Turns, x: mpq, s: mpq) -> Reach | None:
    """Serve everyone from `x` on, and return where a further piece could start at the earliest.

    Return None if the agents' functions end before that.
    """
    end = demands[0].agent.end
    soonest: dict[int, Reach] = {0: (x, False)}
    for _ in demands:
        soonest = _one_more_served(soonest, demands, turns, s, end)
    return soonest.get(turns.everyone)


def _one_more_served(
    soonest: dict[int, Reach], demands: Sequence[Demand], turns: Turns, s: mpq, end: mpq
) -> dict[int, Reach]:
    """From the soonest finish of each set of k agents, find that of each set of k + 1."""

    def status() -> str:
        return f"checking all orders: {len(soonest):,} subsets of one size"

    following: dict[int, Reach] = {}
    for served, start in soonest.items():
        tick(status, search=len(soonest) > 1)
        for i, larger in turns.next_agents(served):
            finish = next_start(demands[i], start, s, end)
            if finish is not None and (larger not in following or finish < following[larger]):
                following[larger] = finish
    return following
