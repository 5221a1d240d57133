"""The dynamic program over subsets in floating point, with NumPy. It only suggests an order."""

from collections.abc import Sequence

import numpy as np

from exactcake.model.progress import tick
from exactcake.model.setting import Setting
from exactcake.solvers.orders.subsets import Need


def likely_order(needs: Sequence[Need], cake: Setting) -> list[int] | None:
    """The order that seems to end soonest; None if it seems not to fit, or floats do not serve."""
    arrays = [need.agent.rounded for need in needs if need.agent.rounded]
    if len(arrays) < len(needs):
        return None
    n, s = len(needs), float(cake.separation)
    sets = np.arange(2**n)
    sizes = sum((sets >> i) & 1 for i in range(n))
    starts, lasts = np.full(2**n, np.inf), np.zeros(2**n, dtype=int)
    starts[0] = float(cake.start)
    curves = [(np.array(list(points)), np.array(list(levels))) for points, levels in arrays]
    for size in range(n):
        tick(lambda: "orders, in floats", search=True)
        layer = sets[(sizes == size) & (starts <= float(cake.end))]
        for i, (points, levels) in enumerate(curves):
            served = layer[(layer >> i) & 1 == 0]
            wanted = np.interp(starts[served], points, levels) + float(needs[i].worth)
            ends = (
                np.interp(wanted, levels, points, right=np.inf)
                if needs[i].worth
                else starts[served]
            )
            sooner = ends + s < starts[served | (1 << i)]
            larger = served[sooner] | (1 << i)
            starts[larger], lasts[larger] = ends[sooner] + s, i
    order, served = [], 2**n - 1
    if starts[served] - s > float(cake.end):
        return None
    while served:
        order.append(int(lasts[served]))
        served ^= 1 << order[-1]
    return order[::-1]
