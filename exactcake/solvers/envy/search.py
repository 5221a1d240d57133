"""Run the searches for envy-free cuts side by side, and take the first answer.

Simplicial refinement always ends, and nearly always at once, but near-ties stall it. Following
ties exactly is not slowed by them, but its pivots cost more. Both take very many steps with many
agents, so then a search in floats, which is not sure to end, gets most of the time.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition
from exactcake.model.progress import tick
from exactcake.model.setting import Setting
from exactcake.solvers.envy.cells import Cake
from exactcake.solvers.envy.pivoting import follow_ties
from exactcake.solvers.envy.simplicial import refine

# Refinement has so many steps to itself.
_HEAD_START = 5_000
# After that, one step in so many goes to the path of ties.
_STEPS_PER_TIE = 4
# From so many agents on, each step comes with so many of the search in floats.
_MANY_AGENTS = 13
_EVENTS_PER_STEP = 20


def envy_free(agents: Sequence[Cumulative], setting: Setting) -> Partition:
    """Return each agent's piece in an exactly separated envy-free allocation (Theorem 5.4).

    The searches alternate by steps and not by time, so a slow machine gets the same answer.
    """
    n = len(agents)
    if n == 1 or setting.room(n) == 0:
        return setting.equal_lengths(n)
    cake = Cake(agents, setting)
    refinement = refine(cake)
    ties = follow_ties(cake)
    prices: Iterator[Partition | None] = iter(())
    if n >= _MANY_AGENTS:
        from exactcake.solvers.envy.prices import lower_prices

        prices = lower_prices(cake)
    steps = 0

    def status() -> str:
        return f"envy-free search: {steps:,} steps"

    pieces = None
    while pieces is None:
        steps += 1
        tick(status, search=True)
        if steps > _HEAD_START and steps % _STEPS_PER_TIE == 0:
            pieces = next(ties)
        else:
            pieces = next(refinement)
        pieces = pieces or next(filter(None, islice(prices, _EVENTS_PER_STEP)), None)
    return pieces
