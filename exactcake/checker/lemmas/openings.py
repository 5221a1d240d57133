"""The finitely many places at which a pie has to be cut open.

Fix the segment of every endpoint of n exactly separated pieces. Meeting n demands with as much as
possible to spare is then a linear program in n cuts and the spare amount, with one constraint for
each piece. A vertex needs n + 1 tight constraints, so at some optimum an endpoint lies on a
breakpoint of its owner. That piece can be taken as the first, or as the last.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.lemmas.polylines import Polyline, compose, flat_until
from exactcake.checker.lemmas.turns import Turns, rotations
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.setting import Setting


def openings(
    functions: Sequence[Iterable[Cumulative]],
    setting: Setting,
    order: Sequence[int] | None,
    kinds: Sequence[Hashable],
) -> Iterator[tuple[Turns, list[mpq]]]:
    """The orders to try, with the sorted places where their first piece may start.

    The breakpoints of ``functions[i]`` are those that matter for agent i. A cake has one start.
    """

    def kinks(agents: Iterable[int]) -> set[mpq]:
        return {x for v in {v for i in agents for v in functions[i]} for x in v.kinks}

    def starts(firsts: Iterable[int], lasts: Iterable[int]) -> list[mpq]:
        places = kinks(firsts) | {x + setting.separation for x in kinks(lasts)}
        return sorted({x if x < setting.end else x - setting.length for x in places})

    everyone = range(len(functions))
    if not setting.is_pie:
        yield Turns.any_order(kinds) if order is None else Turns.fixed(order), [setting.start]
    elif order is None:
        yield Turns.any_order(kinds), starts(everyone, everyone)
    else:
        for turned in rotations(order):
            yield Turns.fixed(turned), starts(turned[:1], turned[-1:])


def tight_openings(
    agents: Sequence[Cumulative], values: Sequence[mpq], setting: Setting, turns: Turns
) -> set[mpq]:
    """The isolated starts from which pieces worth exactly `values` go exactly once round a pie.

    These are the vertices at which no endpoint need be on a breakpoint. Any agent may be first on
    a pie, so only one is tried there.
    """
    start, end = setting.span
    steps = [_step(v, value * v.total, setting) for v, value in zip(agents, values)]
    first, served = next(turns.next_agents(0))
    stack = [(served, compose(Polyline([start, end], [start, end]), steps[first]))]
    found = set()
    while stack:
        tick(lambda: "the orders in which every guarantee could be tight", search=len(stack) > 1)
        served, lap = stack.pop()
        stack += ((larger, compose(lap, steps[i])) for i, larger in turns.next_agents(served))
        if served == turns.everyone:
            overshoots = [y - x - setting.length for x, y in zip(*lap)]
            for (a, b), (at_a, at_b) in zip(pairwise(lap.xs), pairwise(overshoots)):
                if at_a != at_b and min(at_a, at_b) <= 0 <= max(at_a, at_b):
                    found.add(setting.turned(a + (b - a) * at_a / (at_a - at_b)))
    return found


def _step(v: Cumulative, worth: mpq, setting: Setting) -> Polyline:
    """From the start of a piece with this worth to that of the next.

    Past two laps it is too late.
    """
    s, laps = setting.separation, v.two_laps
    too_late = laps.end + s + setting.length
    if worth == 0:
        return flat_until(
            Polyline([laps.start, laps.end], [laps.start + s, laps.end + s]), too_late
        )
    to_level = Polyline(laps.points, laps.levels)
    to_start = Polyline([y - worth for y in laps.levels], [x + s for x in laps.points])
    return flat_until(compose(to_level, flat_until(to_start, laps.total)), too_late)
