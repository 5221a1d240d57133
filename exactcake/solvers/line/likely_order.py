"""The dynamic program of `solvers.orders` in floating point, which only suggests an order.

NumPy extends all sets of one size at once. A set is an integer, in which bit i stands for
agent i, and is also its own index in the arrays.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.setting import Setting

_Array: TypeAlias = Any


class _FloatDemand(NamedTuple):
    """An agent's breakpoints and their levels, and the worth that she demands."""

    points: _Array
    levels: _Array
    worth: float

    def cut(self, starts: _Array) -> _Array:
        """Return where her piece from each start ends, or infinity where the cake runs out."""
        if not self.worth:
            return starts
        end_levels = np.interp(starts, self.points, self.levels) + self.worth
        return np.interp(end_levels, self.levels, self.points, right=np.inf)


def likely_order(demands: Sequence[tuple[Cumulative, mpq]], cake: Setting) -> list[int] | None:
    """Return the order that seems to end soonest, where each demand is an agent and a worth.

    Return None if no order seems to fit, or if the numbers are outside the range of floats.
    """
    in_floats = []
    for v, worth in demands:
        if v.rounded is None:
            return None
        points, levels = (np.array(list(marks)) for marks in v.rounded)
        in_floats.append(_FloatDemand(points, levels, float(worth)))
    n = len(demands)
    s = float(cake.separation)
    end = float(cake.end)
    sets = np.arange(2**n)
    sizes = sum((sets >> i) & 1 for i in range(n))
    # After the soonest serving of a set: where the next piece starts, and who came last.
    next_start = np.full(2**n, np.inf)
    last_agent = np.zeros(2**n, dtype=int)
    next_start[0] = float(cake.start)

    for size in range(n):
        tick(lambda: "orders, in floats", search=True)
        layer = sets[(sizes == size) & (next_start <= end)]
        for i, demand in enumerate(in_floats):
            without_her = layer[(layer >> i) & 1 == 0]
            with_her = without_her | (1 << i)
            starts = demand.cut(next_start[without_her]) + s
            is_sooner = starts < next_start[with_her]
            improved = with_her[is_sooner]
            next_start[improved] = starts[is_sooner]
            last_agent[improved] = i

    served = 2**n - 1
    if next_start[served] - s > end:
        return None
    backward = []
    while served:
        backward.append(int(last_agent[served]))
        served ^= 1 << backward[-1]
    return backward[::-1]
