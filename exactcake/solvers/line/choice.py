"""Choose the line for an instance."""

from exactcake.model.instance import Instance
from exactcake.solvers.line.base import Line
from exactcake.solvers.line.continuous import ContinuousLine
from exactcake.solvers.line.grid import GridLine


def line_of(instance: Instance) -> Line:
    """Return the line on which the instance's pieces lie."""
    if instance.setting.has_grid:
        return GridLine(instance.cumulatives, instance.slots)
    return ContinuousLine(instance.cumulatives, instance.setting)
