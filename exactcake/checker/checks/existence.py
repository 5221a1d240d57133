"""Decide by enumeration whether some allocation on a grid has given properties.

An allocation gives each agent one allowed piece, perhaps a single point, and is separated. The
pieces are laid from left to right. On a pie, the first agent's piece is laid first, from any point.

Two facts spare most of the work. If the pieces must be exactly separated, each starts as soon as
the one before allows. If all the properties survive when a piece grows, each piece may as well
start as early as its end allows.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise
from math import comb, factorial
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.checker.checks.fairness import Worths, definition_of, holds, is_monotone
from exactcake.checker.checks.pareto import contests
from exactcake.checker.checks.plans import Plan
from exactcake.checker.checks.verdicts import GEOMETRIC
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.slots import Slots
from exactcake.results.assessment import PARETO_OPTIMAL

EXACTLY_SEPARATED = "exactly-separated"
_Runs: TypeAlias = dict[int, tuple[int, int]]
"""The numbers of the grid points at which each agent's piece starts and ends."""


def only_rises(required: Sequence[str]) -> bool:
    """Whether an allocation keeps these properties when a piece grows into what nobody has."""
    return all(is_monotone(name) for name in required if name not in (*GEOMETRIC, PARETO_OPTIMAL))


def _leaves_no_slot(instance: Instance, required: Sequence[str]) -> bool:
    """Beside closed time, even an exact gap may be longer than s."""
    return EXACTLY_SEPARATED in required and not instance.constraints.closed


def most_allocations(agents: int, spare: int, openings: int | None, free_ends: int) -> int:
    """Bound their number, if so many ends can move over `spare` slots. A cake has no `openings`."""
    orders = factorial(agents) if openings is None else factorial(agents - 1) * openings
    return orders * comb(max(spare, 0) + free_ends, free_ends)


def size_of(instance: Instance, required: Sequence[str]) -> int:
    """Bound the number of allocations that `first_with` goes through."""
    n = len(instance.names)
    slots = instance.slots
    gap = min(start - end for end, start in enumerate(slots.next_starts[: slots.count]))
    spare = slots.count - gap * instance.setting.separators(n)
    free_ends = n if _leaves_no_slot(instance, required) or only_rises(required) else 2 * n
    return most_allocations(n, spare, slots.count if instance.setting.is_pie else None, free_ends)


def first_with(
    instance: Instance, required: Sequence[str], share: Callable[[int, int], mpq]
) -> Plan | None:
    """Return an allocation with all the properties, or None. ``share(i, k)`` must be right."""
    slots = instance.slots
    n = len(instance.names)
    runs: _Runs = {}

    @cache
    def between(i: int, start: int, end: int) -> mpq:
        levels, total, _, _ = slots.agents[i]
        return mpq(levels[end] - levels[start], total)

    def items(i: int, j: int) -> list[mpq]:
        start, end = runs[j]
        return [between(i, *item) for item in pairwise(range(start, end + 1))]

    parts = instance.setting.unpinned(n)
    worths = Worths(instance.names, parts, lambda i, j: between(i, *runs[j]), share, items)
    definitions = [definition for definition in map(definition_of, required) if definition]
    is_exact = _leaves_no_slot(instance, required)
    tried = 0
    for _ in _allocations(slots, runs, is_exact, only_rises(required)):
        tried += 1
        tick(partial("{:,} allocations tried".format, tried), search=True)
        if not all(holds(definition, worths) for definition in definitions):
            continue
        pieces = [Piece(*(slots.points[x] for x in runs[i])) for i in range(n)]
        plan = Plan(instance, [(instance.setting.place(piece),) for piece in pieces])
        if EXACTLY_SEPARATED in required and GEOMETRIC[EXACTLY_SEPARATED](plan):
            continue
        if PARETO_OPTIMAL not in required or not _can_be_bettered(plan):
            return plan
    return None


def _can_be_bettered(plan: Plan) -> bool:
    rivals = (contest.demands(winner) for contest in contests(plan) for winner in contest.winners)
    return any(map(plan.line.can_meet, rivals))


def _allocations(slots: Slots, runs: _Runs, is_exact: bool, is_rising: bool) -> Iterator[None]:
    """Set `runs` to each allocation in turn. Nothing is yielded, since a copy would take too long.

    An agent may have the piece from `start` to `end` if neither is before the first that the other
    allows her (`model.slots`).
    """

    def pieces(agent: int, free: int, last_end: int) -> Iterator[tuple[int, int]]:
        _, _, first_starts, first_ends = slots.agents[agent]
        for end in range(free, last_end + 1):
            starts = range(max(free, first_starts[end]), end + 1)
            for start in starts[:1] if is_rising else starts:
                if end < first_ends[start] or (is_exact and start > free):
                    break
                yield start, end

    def laid(waiting: Sequence[int], firsts: Sequence[int], free: int, last: int) -> Iterator[None]:
        if not waiting:
            yield
        for agent in firsts:
            others = [other for other in waiting if other != agent]
            for start, end in pieces(agent, free, last):
                runs[agent] = start, end
                yield from laid(others, others, slots.next_starts[end], last)

    agents = range(len(slots.agents))
    if not slots.setting.is_pie:
        yield from laid(agents, agents, 0, slots.count)
        return
    for opening in range(slots.count):
        yield from laid(agents, [0], opening, slots.last_end(opening))
