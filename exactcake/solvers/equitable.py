"""An exactly separated equitable allocation for a given order (Theorem 5.5).

Of two exactly separated partitions, each has a piece that contains its counterpart in the other
(Lemma 5.6). So an order has only one common value, which is the best least value in that order.

The greedy pass for that value may leave cake over, where worthless stretches give a choice of
cuts. So the pieces are placed backward from the cake's end. Each starts as early as its value
allows, but no earlier than in the greedy pass, which leaves enough for the agents before it. Such a
piece holds an open point, since it takes in either the greedy piece or the start of a plateau.
"""

from exactcake.checker.lemmas.passes import on_laps
from exactcake.model.demand import Demand
from exactcake.model.geometry import Piece, by_agent
from exactcake.model.rational import ONE, ZERO
from exactcake.solvers.line.base import Line, Served
from exactcake.solvers.optimum import Optimum


def equitable(line: Line, served: Served) -> Optimum:
    """Return the common value, and each agent's piece. The line must be continuous.

    The order and the opening are those of `served`, in which everyone has a single point.
    """
    n = len(served.order)
    value, greedy = line.best_in_order(list(map(Demand, range(n))), [ONE] * n, served, ZERO)
    if value == 0:
        greedy = served
    greedy_starts = [greedy.opening, *map(line.after, greedy.ends[:-1])]
    pieces = []
    end = line.position(line.last_end(served.opening))
    for i, greedy_start in zip(reversed(served.order), reversed(greedy_starts)):
        v = on_laps(line.agents[i], line.setting)
        leftmost = v.point(v.level(end) - value * line.agents[i].total)
        assert leftmost is not None
        start = max(leftmost, line.position(greedy_start))
        pieces.append(Piece(start, end))
        end = start - line.setting.separation
    return Optimum(value, by_agent(reversed(served.order), pieces))
