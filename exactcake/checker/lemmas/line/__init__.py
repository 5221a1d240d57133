"""The checker's line: where a piece that meets a demand can end, in each kind of setting.

`base` has the interface, and the greedy passes that rest on it. `continuous` and `grid` give the
steps. The solvers have steps of their own, so that a slip in either is caught by the other.
"""

from exactcake.checker.lemmas.line.base import Line
from exactcake.checker.lemmas.line.continuous import ContinuousLine
from exactcake.checker.lemmas.line.grid import GridLine
from exactcake.model.instance import Instance

__all__ = ["ContinuousLine", "GridLine", "Line", "line_of"]


def line_of(instance: Instance) -> Line:
    """The line on which the instance's pieces lie."""
    if instance.setting.has_grid:
        return GridLine(instance.cumulatives, instance.slots)
    return ContinuousLine(instance.cumulatives, instance.setting)
