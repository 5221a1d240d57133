"""Maximise the least ratio of value to weight. docs/balanced.rst has the proof.

The line finds the best ratio in one order from one opening. The search over orders then looks for
an order that beats that ratio, with a strict demand for each agent (Theorem 3.8). The ratio rises
each time, so no order comes twice, and the last is the best.

With one agent k times over, the best ratio is her maximin share. An agent whose weight is 0 has no
ratio, and needs only her floor.
"""

import random
from collections.abc import Hashable, Sequence

from gmpy2 import mpq

from exactcake.model.demand import Demand, raised
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.line.base import Line, MaxMin
from exactcake.solvers.optimum import Optimum
from exactcake.solvers.orders import first_in_time, in_order, openings_to_try, soonest


def max_min(
    line: Line,
    floors: Sequence[Demand],
    weights: Sequence[mpq],
    order: Sequence[int] | None = None,
    opening: mpq | None = None,
    first_guess: Sequence[int] | None = None,
) -> MaxMin | None:
    """Return the best ratio among pieces that meet the floors; None if no pieces do.

    The pieces keep to the `order` and the `opening`, if they are given. Some weight must be
    positive. A good `first_guess` at the order saves time.

    >>> from exactcake import Instance
    >>> from exactcake.solvers.line.choice import line_of
    >>> line = line_of(Instance([[1, 1, 1, 1], [1, 1, 1, 1]], separation=1))
    >>> max_min(line, [Demand(0), Demand(1)], [mpq(1, 4), mpq(1, 8)]).ratio
    mpq(2,1)
    """
    best = None
    demands = list(floors)
    steps = line.steps(demands)
    kinds = kinds_for(line, floors, weights) if order is None else ()
    for turns, starts in openings_to_try(line, floors, kinds, order, opening):
        is_alive = bytearray([1]) * len(starts)
        limit = line.last_end(starts[-1])
        # In a random order, only a few openings beat all those before them.
        waiting = [*reversed(random.Random(0).sample(range(len(starts)), len(starts))), 0]
        while waiting:
            k = waiting.pop()
            if not is_alive[k]:
                continue
            # A guess at the order costs one greedy pass, and may spare a pass over all sets.
            served = None
            if turns.order is None:
                guess = line.likely_order(demands, starts[k]) if best else first_guess
                served = in_order(line, steps, guess or range(len(floors)), starts[k])
            served = served or soonest(line, steps, turns, starts[k], limit)
            if served is None or served.ends[-1] > line.last_end(starts[k]):
                past = first_in_time(line, starts, k, served)
                is_alive[k:past] = bytes(past - k)
                continue
            best = line.best_in_order(floors, weights, served, best.ratio if best else ZERO)
            demands = raised(floors, weights, best.ratio, strict=True)
            steps = line.steps(demands)
            # Another order may do better still from this opening, if there is another.
            is_alive[k] = turns.order is None
            waiting.append(k)
    return best


def kinds_for(line: Line, floors: Sequence[Demand], weights: Sequence[mpq]) -> list[Hashable]:
    """Return keys that are equal for two floors only if the same pieces meet both at each ratio."""
    alike = line.kinds(raised(floors, weights, ONE))
    return list(zip(alike, (floor.value for floor in floors), weights))


def max_min_share(line: Line, agent: int, parts: int) -> Optimum:
    """Return the agent's 1-out-of-`parts` share with its partition; 0 with none if none fits."""
    pin = line.setting.constraints.own(agent).pin
    if pin is not None:
        return Optimum(line.agents[agent].value(pin), (pin,))
    floors = [Demand(agent)] * parts
    best = max_min(line, floors, [ONE] * parts)
    if best is None:
        return Optimum(ZERO, ())
    return Optimum(best.ratio, line.setting.arrange(line.pieces(floors, best.served)))
