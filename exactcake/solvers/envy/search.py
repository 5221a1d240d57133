"""Run the two searches side by side, and take the first answer."""

from collections.abc import Sequence

from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition
from exactcake.model.progress import tick
from exactcake.model.setting import Setting
from exactcake.solvers.envy.cells import Cake
from exactcake.solvers.envy.pivoting import follow_ties
from exactcake.solvers.envy.simplicial import refine

# Refinement nearly always wins at once. Near-ties stall it, and its pivots are the cheaper.
_HEAD_START, _PIVOTS_PER_TIE = 5_000, 4


def envy_free(agents: Sequence[Cumulative], setting: Setting) -> Partition:
    """Return each agent's piece. Turns go by steps, not time, so the answer is reproducible."""
    n = len(agents)
    if n == 1 or setting.room(n) == 0:
        return setting.equal_lengths(n)
    pieces, step = None, 0

    def status() -> str:
        return f"envy-free search: {step:,} steps"

    cake = Cake(agents, setting)
    pivots, ties = refine(cake), follow_ties(cake)
    while pieces is None:
        step += 1
        tick(status, search=True)
        pieces = next(ties if step > _HEAD_START and step % _PIVOTS_PER_TIE == 0 else pivots)
    return pieces
