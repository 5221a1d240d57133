"""All the agents' valuations in floating point, as tables with a row for each wall.

The cake is scaled to [0, 1]. A *wall* is a place for a cut at which one end of its separator is on
a kink of some agent. Between two walls, every value is linear in the cut.
"""

from typing import Any, NamedTuple

import numpy

from exactcake.solvers.envy.cells import Cake

NOISE = 1e-13
# So much of each valuation is spread evenly, so that no cut is free to slide along a plateau.
_EVEN_PART = 1e-7


class CutSide(NamedTuple):
    """For each wall and agent: her `level` at one side of a cut there, and its `slope` after it.

    That slope holds from the wall `since` to the wall `until`.
    """

    level: Any
    slope: Any
    since: Any
    until: Any


class FloatCake:
    """The `walls`, with the sides of a cut at which a piece `ends` and the next `starts`."""

    def __init__(self, cake: Cake) -> None:
        setting = cake.setting
        self.n = len(cake.agents)
        self.gap = float(setting.separation / setting.length)
        self._kinks = [
            numpy.array([float((x - setting.start) / setting.length) for x in v.kinks])
            for v in cake.agents
        ]
        self._values = [[float(v.level(x) / v.total) for x in v.kinks] for v in cake.agents]
        kinks = numpy.concatenate(self._kinks)
        walls = numpy.unique(numpy.concatenate([kinks, kinks - self.gap]).clip(0, 1 - self.gap))
        self.walls = walls[numpy.diff(walls, prepend=-1) > NOISE]
        self.ends = self._side(0.0)
        self.starts = self._side(self.gap)

    def _side(self, shift: float) -> CutSide:
        places = self.walls + shift
        numbers = numpy.arange(len(places) - 1)
        levels = []
        since = []
        until = []
        for kinks, values in zip(self._kinks, self._values):
            own = numpy.interp(places, kinks, values)
            levels.append(own + _EVEN_PART * (places - own))
            own_walls = places.searchsorted(kinks - NOISE).clip(0, len(places) - 1)
            following = own_walls.searchsorted(numbers, side="right").clip(1, len(kinks) - 1)
            since.append(own_walls[following - 1])
            until.append(own_walls[following])
        level = numpy.array(levels).T
        slope = numpy.diff(level, axis=0) / numpy.diff(places)[:, None]
        return CutSide(level, slope, numpy.array(since).T, numpy.array(until).T)

    def left_walls(self, cuts: Any) -> Any:
        """Return the number of the wall on the left of each cut."""
        return self.walls[1:-1].searchsorted(cuts)

    def values(self, cuts: Any) -> Any:
        """Return each piece's value to each agent."""
        walls = self.left_walls(cuts)
        past_wall = (cuts - self.walls[walls])[:, None]
        at_ends = self.ends.level[walls] + past_wall * self.ends.slope[walls]
        at_starts = self.starts.level[walls] + past_wall * self.starts.slope[walls]
        return by_piece(at_ends, at_starts, 1.0)


def by_piece(at_ends: Any, at_starts: Any, at_last_end: float) -> Any:
    """From a row for each cut's two sides, make a row for each piece: its end less its start."""
    pieces = numpy.full((len(at_ends) + 1, at_ends.shape[1]), at_last_end)
    pieces[:-1] = at_ends
    pieces[1:] -= at_starts
    return pieces
