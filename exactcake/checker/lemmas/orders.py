"""Decide whether demands can be met with one piece each, in any order, on a cake or a pie."""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.passes import Demand, Reach, next_start
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.progress import tick
from exactcake.model.setting import Setting


def can_meet(
    demands: Sequence[Demand], setting: Setting, order: Sequence[int] | None = None
) -> bool:
    """Whether the demands can be met in some order, or in the given one."""
    return any(True for _ in cakes_that_meet(demands, setting, order, kinds_of(demands)))


def cakes_that_meet(
    demands: Sequence[Demand],
    setting: Setting,
    order: Sequence[int] | None,
    kinds: Sequence[Hashable],
) -> Iterator[tuple[Setting, Turns]]:
    """The cake if they can be met on it. For a pie, each of its `openings` at which they can."""
    s, agents = setting.separation, [demand.agent for demand in demands]
    if setting.is_pie:
        demands = [demand._replace(agent=demand.agent.two_laps) for demand in demands]
    for turns, starts in openings([[v] for v in agents], setting, order, kinds):
        k = 0
        while k < len(starts):
            cake = setting.opened_at(starts[k])
            end = setting.end + setting.length if setting.is_pie else cake.end
            finish = _soonest(demands, turns, cake.start, s, end)
            if finish is None:
                break
            if finish <= (cake.end + s, False):
                yield cake, turns
            # A later start ends no sooner, so it must be at least a lap before this finish.
            x, _ = finish
            k = bisect_left(starts, x - setting.length, k + 1)


def kinds_of(demands: Sequence[Demand]) -> list[Hashable]:
    """Agents with the same kind of demand could swap pieces."""
    return [
        (v.signature, worth / v.total, strict) if worth or strict else None
        for v, worth, strict in demands
    ]


def _soonest(demands: Sequence[Demand], turns: Turns, x: mpq, s: mpq, end: mpq) -> Reach | None:
    """Serve each subset as early as it can be. Return where a further piece could then start."""
    starts: dict[int, Reach] = {0: (x, False)}

    def status() -> str:
        return f"checking all orders: {len(starts):,} subsets of one size"

    for _ in demands:
        following: dict[int, Reach] = {}
        for served, start in starts.items():
            tick(status, search=len(starts) > 1)
            for i, larger in turns.next_agents(served):
                reach = next_start(demands[i], start, s, end)
                if reach is not None and (larger not in following or reach < following[larger]):
                    following[larger] = reach
        starts = following
    return starts.get(turns.everyone)
