"""Look for an order that fits, by the pass over sets of agents with only the best sets kept.

At the relaxation's prices, a piece *wastes* what it costs beyond its agent's cheapest. All the
pieces together can waste only what the load leaves of 1. So a set is judged by the waste so far,
and by the least that each waiting agent must waste in what is left of the line.
"""

import numpy

from exactcake.model.progress import tick
from exactcake.solvers.crowd.prices import Cells, Relaxation

# So many times more sets than are kept have their waiting agents looked at.
_SHORTLIST = 6


def beam_order(cells: Cells, relaxation: Relaxation, width: int) -> list[int] | None:
    """Return an order that ends within the lap, keeping so many sets of each size; or None."""
    before, cheapest = relaxation
    count = cells.in_lap
    n = len(cheapest)
    # A further column stands for the lap's end, and a further price for all that is past it.
    next_cells = numpy.column_stack([cells.next_cells, cells.next_cells[:, -1]]).clip(0, count + 1)
    waste = numpy.append(before, numpy.inf)[next_cells] - before - cheapest[:, None]
    least_waste_from = numpy.minimum.accumulate(waste[:, ::-1], axis=1)[:, ::-1].T.clip(0, 1)
    # A set's key is the exclusive or of its agents' keys. A clash can only lose a set.
    agent_keys = numpy.random.default_rng(0).integers(2**62, size=n)

    is_waiting = numpy.ones((1, n), bool)
    starts = numpy.zeros(1, int)
    paid = numpy.zeros(1)
    keys = numpy.zeros(1, numpy.int64)
    choices = []
    for _ in range(n):
        tick(lambda: "a search over orders", search=True)
        sets, agents = numpy.nonzero(is_waiting)
        following = next_cells[agents, starts[sets]]
        fits = following <= count
        if not fits.any():
            return None
        sets, agents, following = sets[fits], agents[fits], following[fits]
        wasted = before[following] - paid[sets] - cheapest[agents]

        # Of several ways to one set, the first in this order ends soonest.
        shortlist = numpy.lexsort((following, wasted))[: _SHORTLIST * width]
        larger_keys = keys[sets] ^ agent_keys[agents]
        shortlist = shortlist[numpy.unique(larger_keys[shortlist], return_index=True)[1]]
        waiting = is_waiting[sets[shortlist]]
        waiting[numpy.arange(len(shortlist)), agents[shortlist]] = False
        outlook = wasted[shortlist] + (waiting * least_waste_from[following[shortlist]]).sum(axis=1)
        best = numpy.argsort(outlook, kind="stable")[:width]

        kept = shortlist[best]
        choices.append((sets[kept], agents[kept]))
        is_waiting = waiting[best]
        starts = following[kept]
        paid = paid[sets[kept]] + cheapest[agents[kept]]
        keys = larger_keys[kept]

    order = []
    j = 0
    for sets, agents in reversed(choices):
        order.append(int(agents[j]))
        j = sets[j]
    return order[::-1]
