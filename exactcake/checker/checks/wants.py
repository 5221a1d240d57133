"""Whether some agents can each have one allowed piece with a value that they want.

This chooses between the passes for a grid and those for a continuous cake.
With closed stretches and no grid, the continuous passes allow an empty piece in closed time. So a
"no" from here is always right, and that is the only answer on which the checker accepts anything.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.lemmas.grid_passes import can_meet_on_grid
from exactcake.checker.lemmas.orders import can_meet
from exactcake.checker.lemmas.passes import Demand
from exactcake.model.instance import Instance


class Want(NamedTuple):
    """The agent with this number wants this `value`; or, if `strict`, more than that."""

    agent: int
    value: mpq
    strict: bool = False


def can_have(instance: Instance, wants: Sequence[Want], order: Sequence[int] | None = None) -> bool:
    """Whether the wants can all be met at once: in some order, or in the given one of them."""
    if not instance.setting.has_grid:
        agents = instance.cumulatives
        demands = [Demand(agents[i], value * agents[i].total, strict) for i, value, strict in wants]
        return can_meet(demands, instance.setting, order)
    on_grid = instance.slots.agents
    grid_demands = [
        on_grid[i].more_than(value) if strict else on_grid[i].at_least(value)
        for i, value, strict in wants
    ]
    return can_meet_on_grid(instance.slots, grid_demands, order)
