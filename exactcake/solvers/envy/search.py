"""Run the two searches for envy-free cuts side by side, and take the first answer.

Simplicial refinement always ends, and nearly always at once, but near-ties stall it. Following
ties exactly is not slowed by them, but its pivots cost more.
"""

from collections.abc import Sequence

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


def envy_free(agents: Sequence[Cumulative], setting: Setting) -> Partition:
    """Return each agent's piece in an exactly separated envy-free allocation (Theorem 5.4).

    The searches alternate by steps and not by time, so the answer is the same on every machine.
    """
    n = len(agents)
    if n == 1 or setting.room(n) == 0:
        return setting.equal_lengths(n)
    cake = Cake(agents, setting)
    refinement = refine(cake)
    ties = follow_ties(cake)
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
    return pieces
