"""A pie in arrays of floats, on which passes run for many openings at once. It decides nothing."""

from typing import Any

import numpy

from exactcake.solvers.chain.float_passes import FloatChain
from exactcake.solvers.chain.newton import approach_best_target


class FloatPie:
    """The chain's links run for two laps; `points` and `levels` run for one more at each end."""

    def __init__(self, chain: FloatChain) -> None:
        self.chain = chain
        points, levels, self.total, self.gap = chain.links[0]
        segments = len(points) // 2
        self.start = points[0]
        self.length = points[segments] - points[0]
        self.breakpoints = numpy.fromiter(points, float, segments)
        laps = numpy.arange(-1, 3)[:, None]
        self.points = (self.breakpoints + laps * self.length).ravel()
        self.levels = (numpy.fromiter(levels, float, segments) + laps * self.total).ravel()

    def turned(self, xs: Any) -> Any:
        """Turn the positions by whole laps, so that they lie on the pie."""
        return xs - self.length * numpy.floor((xs - self.start) / self.length)

    def share_from(self, opening: float, low: float) -> float:
        """Return the share of the cake that starts here, or 0 if it is not above `low`."""
        start = float(opening)
        end = min(start + self.length - self.gap, self.chain.links[0].points[-1])
        reached = approach_best_target(self.chain._replace(start=start, end=end), low)
        return 0.0 if reached is None else float(reached.r)

    def passes(self, openings: Any, r: float) -> tuple[Any, Any]:
        """Return the earliest and the latest start of piece i, in row i, for each opening.

        The last row is for the first piece again, a lap later.
        """
        # Both passes run in one array. Each cuts a piece, and then leaves a gap.
        signs = numpy.repeat([1.0, -1.0], len(openings))
        worths = signs * (r * self.total)
        gaps = signs * self.gap
        knives = [numpy.concatenate([openings, openings + self.length - self.gap])]
        for _ in self.chain.links:
            levels = numpy.interp(knives[-1], self.points, self.levels) + worths
            knives.append(numpy.interp(levels, self.levels, self.points) + gaps)
        from_left, from_right = numpy.hsplit(numpy.array(knives), 2)
        return from_left, from_right[::-1] + self.gap

    def covered(self, xs: Any, arc_starts: Any, arc_ends: Any) -> Any:
        """Say which of the sorted positions `xs` lie on some arc."""
        starts = self.turned(arc_starts)
        ends = numpy.sort(starts + (arc_ends - arc_starts), axis=None)
        twice = numpy.concatenate([xs, xs + self.length])
        opened = numpy.searchsorted(numpy.sort(starts, axis=None), twice, "right")
        closed = numpy.searchsorted(ends, twice, "left")
        return (opened > closed).reshape(2, -1).any(axis=0)
