"""The dynamic program of `subsets` in floating point, which only suggests an order.

NumPy extends all subsets of one size at once. A subset is an integer, in which bit i stands for
agent i, and is also its own index in the arrays.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from exactcake.model.progress import tick
from exactcake.model.setting import Setting
from exactcake.solvers.orders.subsets import Need

_Array: TypeAlias = Any


class _FloatNeed(NamedTuple):
    """An agent's breakpoints and their levels, and the worth that she needs."""

    points: _Array
    levels: _Array
    worth: float

    def cut(self, starts: _Array) -> _Array:
        """Return where her piece from each start ends, or infinity where the cake runs out."""
        if not self.worth:
            return starts
        end_levels = np.interp(starts, self.points, self.levels) + self.worth
        return np.interp(end_levels, self.levels, self.points, right=np.inf)


def likely_order(needs: Sequence[Need], cake: Setting) -> list[int] | None:
    """Return the order that seems to end soonest.

    Return None if no order seems to fit, or if the numbers are outside the range of floats.
    """
    float_needs = _in_floats(needs)
    if float_needs is None:
        return None
    n = len(needs)
    s = float(cake.separation)
    end = float(cake.end)
    subsets = np.arange(2**n)
    sizes = sum((subsets >> i) & 1 for i in range(n))
    # After the soonest serving of a subset: where the next piece starts, and who came last.
    next_start = np.full(2**n, np.inf)
    last_agent = np.zeros(2**n, dtype=int)
    next_start[0] = float(cake.start)

    for size in range(n):
        tick(lambda: "orders, in floats", search=True)
        layer = subsets[(sizes == size) & (next_start <= end)]
        for i, need in enumerate(float_needs):
            without_her = layer[(layer >> i) & 1 == 0]
            with_her = without_her | (1 << i)
            starts = need.cut(next_start[without_her]) + s
            is_sooner = starts < next_start[with_her]
            improved = with_her[is_sooner]
            next_start[improved] = starts[is_sooner]
            last_agent[improved] = i

    everyone = 2**n - 1
    if next_start[everyone] - s > end:
        return None
    return _order_of(everyone, last_agent)


def _in_floats(needs: Sequence[Need]) -> list[_FloatNeed] | None:
    float_needs = []
    for need in needs:
        rounded = need.agent.rounded
        if rounded is None:
            return None
        points = np.array(list(rounded.points))
        levels = np.array(list(rounded.levels))
        float_needs.append(_FloatNeed(points, levels, float(need.worth)))
    return float_needs


def _order_of(subset: int, last_agent: _Array) -> list[int]:
    """Return the agents of a subset from left to right, by taking off the last again and again."""
    backward = []
    while subset:
        agent = int(last_agent[subset])
        backward.append(agent)
        subset ^= 1 << agent
    return backward[::-1]
