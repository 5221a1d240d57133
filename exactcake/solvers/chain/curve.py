"""A cake share as an exact piecewise linear function of the separation.

A slope is guessed from a nearby exact share. The two passes of Theorems 3.5 and 3.8, run along
that line, then prove it up to the first point at which either changes segment.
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


def corners(v: Cumulative, parts: int) -> tuple[list[tuple[mpq, mpq]], Stops]:
    """The corners (s, share), from s = 0 to the largest s that fits, and their proof."""
    if parts == 1:
        return [(ZERO, ONE), (v.length, ONE)], Stops([ZERO, v.length])
    largest = v.length / (parts - 1)
    s, share, slope, probe = ZERO, ONE / parts, None, largest
    points, stops, pace = [(s, share)], [s], 8

    def proved_for(rate: mpq) -> mpq | None:
        runs = [Run(v, v.total, s, times=parts)]
        weak = follow(runs, v.span, share, rate, ONE)
        if weak.room < 0:
            return None
        strict = follow(runs, v.span, share, rate, ONE, rightmost=True)
        if strict.room > 0:
            return None
        return min(h for h in (weak.horizon, strict.horizon, largest - s) if h is not None)

    def status() -> str:
        return f"curve: {len(points):,} corners, up to s = {decimal(s)} of {decimal(largest)}"

    while share > 0:
        tick(status, search=True)
        stretch = None if slope is None else proved_for(slope)
        if stretch is not None:
            points.pop()  # the line goes straight on, so that was no corner
        while slope is None or stretch is None:
            tick(status, search=True)
            step = min(probe, largest - s)
            slope = (cake_share_value(v, Setting(v.span, s + step), parts) - share) / step
            stretch = proved_for(slope)
            if stretch is None:  # closing in ever faster copes with very close corners
                probe, pace = step / pace, 2 * pace
            else:
                probe, pace = 2 * step, 8
        s, share = s + stretch, share + slope * stretch
        points.append((s, share))
        stops.append(s)
    if s < largest:
        points.append((largest, ZERO))
        stops.append(largest)
    return points, Stops(stops)
