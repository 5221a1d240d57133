"""A cake share as an exact piecewise linear function of the separation.

A slope is guessed from a nearby exact share. The two passes of Theorems 3.5 and 3.8, run along
that line, then prove it up to the first point at which either changes segment.
"""

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.explicit.chain.greedy import Chain
from exactcake.explicit.chain.max_min import max_min
from exactcake.explicit.chain.parametric import follow
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting


def corners(v: Cumulative, parts: int) -> list[tuple[mpq, mpq]]:
    """The corners (s, share), from s = 0 to the largest s that fits."""
    if parts == 1:
        return [(ZERO, ONE), (v.length, ONE)]
    largest = v.length / (parts - 1)
    s, share, slope, probe = ZERO, ONE / parts, None, largest
    points, pace = [(s, share)], 8

    def chain(separation: mpq) -> Chain:
        return Chain.repeating(v, parts, Setting(v.span, separation))

    def proved_for(rate: mpq) -> mpq | None:
        weak = follow(chain(s), share, rate, ONE)
        if weak.room < 0:
            return None
        strict = follow(chain(s), share, rate, ONE, rightmost=True)
        if strict.room > 0:
            return None
        return min(h for h in (weak.horizon, strict.horizon, largest - s) if h is not None)

    def status() -> str:
        return f"curve: {len(points):,} corners, up to s = {decimal(s)} of {decimal(largest)}"

    while share > 0:
        tick(status)
        stretch = None if slope is None else proved_for(slope)
        if stretch is not None:
            points.pop()  # the line goes straight on, so that was no corner
        while slope is None or stretch is None:
            tick(status)
            step = min(probe, largest - s)
            slope = (max_min(chain(s + step)).value - share) / step
            stretch = proved_for(slope)
            if stretch is None:  # closing in ever faster copes with very close corners
                probe, pace = step / pace, 2 * pace
            else:
                probe, pace = 2 * step, 8
        s, share = s + stretch, share + slope * stretch
        points.append((s, share))
    return points if s == largest else [*points, (largest, ZERO)]
