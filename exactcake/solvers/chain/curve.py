"""A cake share as an exact piecewise linear function of the separation.

From a known point of the curve, an exact share at a slightly larger separation suggests a slope.
The two passes of Theorems 3.5 and 3.8 then run along that line. If the first succeeds and the
second fails, the line is the share until either pass changes segment. The share is continuous in
the separation, so the end of that stretch is again a known point. See docs/cake-shares.rst.
"""

from gmpy2 import mpq

from exactcake.checker.certificates import Stops
from exactcake.display.notation import decimal
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.chain.max_min import cake_share_value
from exactcake.solvers.chain.parametric import Run, follow

# The first probe that overshoots a corner is followed by one that is so many times shorter.
_FIRST_SHRINK = 8


def corners(v: Cumulative, parts: int) -> tuple[list[tuple[mpq, mpq]], Stops]:
    """Return the corners (s, share) of the 1-out-of-`parts` share, and their certificate.

    They run from s = 0 to the largest separation that fits.

    >>> from exactcake import Valuation
    >>> points, _ = corners(Valuation.from_values([1, 0, 1]).cumulative, 2)
    >>> print(*(f"({s}, {share})" for s, share in points))
    (0, 1/2) (1, 1/2) (3, 0)
    """
    if parts == 1:
        return [(ZERO, ONE), (v.length, ONE)], Stops([ZERO, v.length])
    walk = _CurveWalk(v, parts)
    walk.run()
    return walk.corners, Stops(walk.stops)


class _CurveWalk:
    """A walk along the curve, which has got as far as the point (`s`, `share`).

    `stops` are the ends of the stretches proved so far, and `corners` those where the curve bends.
    """

    def __init__(self, v: Cumulative, parts: int) -> None:
        self.v = v
        self.parts = parts
        self.largest = v.length / (parts - 1)
        self.s = ZERO
        self.share = ONE / parts
        self.corners = [(self.s, self.share)]
        self.stops = [self.s]
        self.probe = self.largest  # The next slope is measured over this distance.

    def run(self) -> None:
        """Walk to the largest separation that fits."""
        slope = None
        while self.share > 0:
            tick(self._status, search=True)
            stretch = None if slope is None else self._proved_stretch(slope)
            if slope is None or stretch is None:
                slope, stretch = self._find_slope()
            else:
                self.corners.pop()  # The line goes straight on, so its last end was no corner.
            self._advance(slope, stretch)
        if self.s < self.largest:
            self._advance(ZERO, self.largest - self.s)

    def _advance(self, slope: mpq, stretch: mpq) -> None:
        self.s += stretch
        self.share += slope * stretch
        self.corners.append((self.s, self.share))
        self.stops.append(self.s)

    def _find_slope(self) -> tuple[mpq, mpq]:
        """Return the curve's slope to the right of here, and how far that is proved to hold."""
        shrink = _FIRST_SHRINK
        while True:
            tick(self._status, search=True)
            step = min(self.probe, self.largest - self.s)
            cake = Setting(self.v.span, self.s + step)
            slope = (cake_share_value(self.v, cake, self.parts) - self.share) / step
            stretch = self._proved_stretch(slope)
            if stretch is not None:
                self.probe = 2 * step
                return slope, stretch
            # The probe went past a corner. Closing in ever faster copes with very close ones.
            self.probe = step / shrink
            shrink *= 2

    def _proved_stretch(self, slope: mpq) -> mpq | None:
        """Return how far the line from here is proved to be the share, or None if it is not."""
        v = self.v
        runs = [Run(v, v.total, self.s, times=self.parts)]
        greedy = follow(runs, v.span, self.share, dr=slope, dgap=ONE)
        if greedy.room < 0:  # The line is too high.
            return None
        strict = follow(runs, v.span, self.share, dr=slope, dgap=ONE, rightmost=True)
        if strict.room > 0:  # The line is too low.
            return None
        horizons = (greedy.horizon, strict.horizon, self.largest - self.s)
        return min(horizon for horizon in horizons if horizon is not None)

    def _status(self) -> str:
        reached = f"s = {decimal(self.s)} of {decimal(self.largest)}"
        return f"curve: {len(self.corners):,} corners, up to {reached}"
