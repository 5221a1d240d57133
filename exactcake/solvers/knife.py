"""The moving knife of Theorems 3.1 and 4.1, for valuations that are known in full.

Every waiting agent marks the earliest end of an allowed piece that is worth her share. The leftmost
mark wins, its agent takes that piece, and the knife moves on by one separation. Such a step spoils
at most one piece of anyone else's maximin partition, so the cake lasts until everyone is served.
docs/allowed.rst shows that no constraint changes this.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns
from exactcake.model.demand import Demand
from exactcake.model.progress import tick
from exactcake.solvers.line.base import Line, Served
from exactcake.solvers.orders import serve


def knife(line: Line, demands: Sequence[Demand], opening: mpq | None = None) -> Served | None:
    """Serve the demands from the `opening`; or else from the start, or a pie's first pin.

    A tie goes to the agent listed first. Return None if the knife runs out, which it cannot if the
    demands are the guaranteed shares, and each agent's own partition fits.

    >>> from exactcake import Instance
    >>> from exactcake.solvers.line.choice import line_of
    >>> line = line_of(Instance([[1, 1, 1], [2, 1, 0]], separation=1))
    >>> knife(line, [Demand(0, mpq(1, 3)), Demand(1, mpq(1, 6))]).order
    [1, 0]
    """
    steps = line.steps(demands)
    contenders = line.contenders(demands)
    # Agents of one kind always mark alike, so only the first of them who still waits need mark.
    after = Turns.any_order(line.kinds(demands)).after
    waiting = [i for i, predecessor in enumerate(after) if predecessor is None]
    successors = {predecessor: i for i, predecessor in enumerate(after)}

    if opening is None:
        pins = line.setting.constraints.pin
        opening = pins[0].piece.start if pins and line.setting.is_pie else line.setting.start
    first = line.point(opening)
    last_end = line.last_end(first)
    order: list[int] = []
    ends = []
    start = first
    while waiting:
        tick(lambda: f"the knife: {len(order):,} of {len(demands):,} agents served")
        marks = [(steps[i](start), i) for i in contenders(waiting, start)]
        if any(mark is None for mark, _ in marks):
            return None
        mark, winner = min(marks)
        if mark > last_end:
            return None
        order.append(winner)
        ends.append(mark)
        start = line.after(mark)
        waiting.remove(winner)
        if winner in successors:
            waiting.append(successors[winner])
    return Served(first, order, ends)


def serve_somehow(line: Line, demands: Sequence[Demand]) -> Served | None:
    """Meet the demands by the knife; or, if that runs out, by trying all orders and openings."""
    return knife(line, demands) or serve(line, demands)
